package experiment

import (
	"context"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/internal/base/highs"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
	"github.com/ccnb-go/corrclust/internal/testkit/near"
)

func TestTheRule(t *testing.T) {
	for _, c := range []struct {
		claim     target
		low, high float64
		want      Verdict
	}{
		{printed("100", 10), 104, 104, Agrees},
		{printed("100", 10), 106, 106, Differs},
		{printed("100", 10), 104, 150, Consistent},
		{printed("100", 10), 70, 130, NotDetermined},
		{printed("100", 10), 10, 94, Differs},
		{printed("100", 10), math.NaN(), math.NaN(), NotDetermined},
		{printed("-0.50", 10), -0.6, -0.48, Consistent},
		{printed("0.000", 10), 0.0001, 0.0004, Agrees},
		{printed("0.000", 10), 0.001, 0.002, Differs},
		{atMost(1), 0.2, 1, Agrees},
		{atMost(1), 0.999, 1.001, NotDetermined},
		{atMost(1), 1.001, 1.002, Differs},
		{atLeast(1), 1.5, 9, Agrees},
		{atLeast(1), 0, 0.9, Differs},
	} {
		if got := c.claim.judge(c.low, c.high); got != c.want {
			t.Errorf("%v to %v against %s: %s", c.low, c.high, c.claim.text, got)
		}
	}
}

func TestIntervalsAreStudents(t *testing.T) {
	const quantile = 2.776445 // 97.5% at 4 degrees of freedom
	m := trialsOf([]float64{1, 2, math.NaN(), 3, 4, 5})
	_, _, high := m.interval(0)
	near.Check(t, "the confidence limit", high, 3+quantile*math.Sqrt(2.5/5), 1e-5)
	_, low, _ := m.interval(10)
	near.Check(t, "the prediction limit", low, 3-quantile*math.Sqrt(2.5/5+2.5/10), 1e-5)
	if _, low, _ := trialsOf([]float64{1}).interval(0); !math.IsNaN(low) {
		t.Error("one trial gives an interval")
	}
}

func TestAClaimWeighsAllItsReadings(t *testing.T) {
	var (
		within   = reading{"within", printed("100", 10), trialsOf([]float64{100, 100.1, 99.9})}
		overlaps = reading{"overlaps", printed("100", 10), trialsOf([]float64{103, 105, 107})}
		misses   = reading{"misses", printed("100", 10), trialsOf([]float64{50, 51, 52})}
		constant = reading{"constant", printed("100", 10), trialsOf([]float64{50, 50, 50 + 1e-12})}
		exact    = reading{"exact", printed("100", 10), exactly(50)}
	)
	for want, readings := range map[Verdict][]reading{
		Agrees: {within, within}, Consistent: {within, overlaps}, Differs: {misses, exact}, DependsOnReading: {misses, misses, overlaps}, NotDetermined: {constant},
	} {
		var a auditor
		if a.openClaim("", "", readings...); a.audit.Claims[0].Verdict != want {
			t.Errorf("want %s: %+v", want, a.audit.Claims[0])
		}
	}
}

// audit is Claims on the witness experiment and on small instances of the others, with no HiGHS and no facebook.
func audit(t *testing.T, tamper func(*Result)) *Audit {
	t.Helper()
	return must.Get(Claims(t.Context(), Parameters{Seed: 1, Load: without("facebook")}, func(ctx context.Context, name string, p Parameters) (*Result, error) {
		switch name {
		case "constraints":
			return nil, fmt.Errorf("solving: %w", highs.ErrMissing)
		case "witness":
		case "lower-bound":
			p.Repetitions, p.Draws = 2, 2
		default:
			p.Sizes, p.Repetitions, p.Clusterings = []int{10}, 2, 5
		}
		r, err := Run(ctx, name, p)
		tamper(r)
		return r, err
	}))
}

func TestVerdictsFollowTheMeasurements(t *testing.T) {
	honest := audit(t, func(*Result) {})
	halved := audit(t, func(r *Result) {
		for i, trial := range r.trials {
			r.trials[i] = trial.with(numbers{colFraction: trial.number(colFraction) / 2})
		}
	})
	checked := 0
	for i, c := range honest.Claims {
		switch {
		case c.Topic == "witness" && strings.HasSuffix(c.Statement, "m = 0.5n^1.5"):
			checked++
			near.Check(t, c.Statement, c.Measured, 1-1/math.E, 0.03)
			if c.Verdict != Agrees && c.Verdict != Consistent || halved.Claims[i].Verdict != Differs {
				t.Errorf("%+v, and halved %+v", c, halved.Claims[i])
			}
		case c.Topic == "constraints", strings.Contains(c.Statement, "facebook"):
			checked++
			if c.Verdict != NotDetermined || !strings.HasPrefix(c.Remark, "missing: ") {
				t.Errorf("%+v", c)
			}
		case c.Source == "thm:vc-dim" && c.Verdict != Agrees, c.Trials == 0 && c.Verdict != NotDetermined:
			t.Errorf("%+v", c)
		}
	}
	if checked != 4+19+2 || missingNames(honest.Missing) != "facebook, HiGHS" {
		t.Errorf("%d claims were checked, and %v is missing", checked, honest.Missing)
	}
	if text := csvOf(t, honest.Table()); strings.Contains(text, "NaN") || regexp.MustCompile(`\b(tab|fig|thm|lem|sec|alg|prop):`).MatchString(text) {
		t.Error("the table holds NaN or a LaTeX label")
	}
	view := honest.View()
	if len(view.Tables()) != 10 || view.Figures()[0].Validate() != nil || slices.ContainsFunc(view.Tables(), func(t *figure.Table) bool { return t.Validate() != nil }) {
		t.Error("the view is not a figure, the claims that differ, and a table for each topic")
	}
}
