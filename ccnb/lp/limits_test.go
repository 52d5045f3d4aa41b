package lp_test

import (
	"context"
	"runtime/debug"
	"strings"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestASolveCutShortKeepsValidBounds(t *testing.T) {
	testkit.HiGHS(t)
	in := testkit.RandomInstance(t, 7, 70, 0.15, -0.1)
	optimum := solve(t, in, lp.Options{}).Upper
	for _, engine := range []lp.Engine{lp.Auto, lp.HiGHS, lp.FirstOrder} {
		ctx, interrupt := context.WithCancel(t.Context())
		interrupted, err := lp.Solve(ctx, in, lp.Options{Engine: engine, Progress: func(r lp.Round) {
			if r.Round == 2 {
				interrupt()
			}
		}})
		interrupt()
		if err != nil {
			t.Fatal(err)
		}
		if interrupted.Lower <= 0 || interrupted.Rounds != 2 {
			t.Errorf("%s: an interrupt in round 2 leaves the bound %v after %d rounds", engine, interrupted.Lower, interrupted.Rounds)
		}
		for want, s := range map[lp.Status]*lp.Solution{
			lp.Interrupted: interrupted,
			lp.TimeLimit:   solve(t, in, lp.Options{Engine: engine, TimeLimit: time.Nanosecond}),
			lp.RoundLimit:  solve(t, in, lp.Options{Engine: engine, MaxRounds: 2}),
			lp.GapReached:  solve(t, in, lp.Options{Engine: engine, Gap: 0.3}),
		} {
			if _, _, err := lp.Verify(t.Context(), in, s); err != nil {
				t.Errorf("%s, %s: %v", engine, want, err)
			}
			if s.Status != want || s.Lower > optimum || s.Upper < optimum*(1-1e-6) {
				t.Errorf("%s gives [%v, %v], %s; want %s and an interval around %v", engine, s.Lower, s.Upper, s.Status, want, optimum)
			}
		}
	}
}

func TestHistoryTightens(t *testing.T) {
	s := solve(t, testkit.RandomInstance(t, 8, 60, 0.2, 0), lp.Options{Engine: lp.FirstOrder})
	cuts, previous := 0, s.History[0]
	for i, round := range s.History {
		if round.Round != i+1 || round.Lower < previous.Lower*(1-1e-12) || round.Upper > previous.Upper {
			t.Errorf("%+v follows %+v", round, previous)
		}
		cuts, previous = cuts+round.Added, round
	}
	if cuts != s.Cuts || previous.Lower != s.Lower || previous.Upper != s.Upper {
		t.Errorf("the history ends with %+v and %d cuts, and the solution has [%v, %v] and %d", previous, cuts, s.Lower, s.Upper, s.Cuts)
	}
}

func TestDenseWorkThatCannotFitIsRefused(t *testing.T) {
	testkit.HiGHS(t)
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(1 << 30))
	for absent, options := range map[float64]lp.Options{1: {}, -1: {WarmStart: true}} {
		in, err := signed.New(signed.Numbered(100_000), []signed.Pair{{U: 0, V: 1, Weight: -1}}, absent)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := lp.Solve(t.Context(), in, options); err == nil || !strings.Contains(err.Error(), "MB of memory") {
			t.Errorf("absent %v gives %v", absent, err)
		}
	}
}

// One of these limits falls on the round in which a stage of auto ends.
func TestAutoKeepsToEveryRoundLimit(t *testing.T) {
	testkit.HiGHS(t)
	for _, n := range []int{15, 40} {
		in := testkit.RandomInstance(t, 6, n, 1, 0)
		for limit := solve(t, in, lp.Options{}).Rounds; limit > 0; limit-- {
			if s := solve(t, in, lp.Options{MaxRounds: limit}); s.Rounds > limit {
				t.Errorf("%d nodes: %d rounds under a limit of %d", n, s.Rounds, limit)
			}
		}
	}
}
