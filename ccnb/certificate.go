package ccnb

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/internal/base/numeral"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/certfile"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// Verified holds what a checker computed from a certificate.
type Verified struct {
	// Lower and Upper bound LP* for a solve, and the optimum for a clustering, whose cost is Upper.
	Lower, Upper float64
	// Solution or Proof, by the certificate's kind, has those bounds and the status that follows from them. The other is nil.
	Solution *Solution
	Proof    *Proof

	clock bool // the certificate comes from work that was cut short
}

// Verify recomputes both bounds from their evidence, with a checker that shares
// no code with the engines. It is an error if they fall short of the stated ones.
func (s *Solution) Verify(options ...Option) (*Verified, error) {
	given, err := settingsOf("Verify", options)
	if err != nil {
		return nil, err
	}
	t := given.beginReading("Checking the certificate of " + s.Instance.Title())
	defer t.end()
	lower, upper, err := lp.Verify(t.ctx, s.Instance.Instance, s.Solution)
	if err != nil {
		return nil, err
	}
	checked := *s.Solution
	checked.Lower, checked.Upper, checked.Status = lower, upper, lp.Bounded
	if checked.Gap() <= lp.OptimalGap {
		checked.Status = lp.Optimal
	} else if s.Status == lp.Optimal && checked.Gap() > 1.01*lp.OptimalGap { // the engine's own gap has rounding errors
		return nil, notOptimal(checked.Gap())
	}
	return &Verified{Lower: lower, Upper: upper, Solution: &Solution{&checked, s.Instance}, clock: s.cutShort()}, nil
}

func notOptimal(gap float64) error {
	return fmt.Errorf("the status is stated as optimal, but the certificate leaves a gap of %.2g", gap)
}

// Verify recomputes the cost, and the bound of the certificate, in exact arithmetic
// with a checker that shares no code with Prove. It is an error if there is no
// certificate, or if the cost or the certified bound is not as stated.
func (c *Clustering) Verify() (*Verified, error) {
	if c.Certificate == nil {
		return nil, fmt.Errorf("the clustering of the method %s has no certificate; Prove with Start makes one", c.Method)
	}
	checked, err := cluster.Verify(c.Instance.Instance, c.Labels, c.Certificate)
	if err != nil {
		return nil, err
	}
	// A cost may be a sum with rounding errors, and an optimal clustering's bound may have them too.
	rounding := certcheck.Describe(c.Instance.Instance, checked.Cost).Tolerance(checked.Cost)
	switch {
	case !(math.Abs(c.Cost-checked.Cost) <= rounding) && c.Cost != c.Instance.Cost(c.Labels):
		return nil, fmt.Errorf("the cost is stated as %s, but the clustering costs %s", numeral.Cost(c.Cost), numeral.Cost(checked.Cost))
	case !(c.Certified <= checked.Lower) && !(checked.Status == cluster.Optimal && c.Certified <= checked.Cost+rounding):
		return nil, fmt.Errorf("the lower bound is stated as %v, but the certificate proves only %v", c.Certified, checked.Lower)
	}
	c.weaken(checked)
	return &Verified{Lower: checked.Lower, Upper: checked.Cost, Proof: newProof(c.Instance, checked), clock: c.cutShort()}, nil
}

// Table returns the checked bounds and the size of their evidence, in one row.
func (v *Verified) Table() *figure.Table {
	var t facts
	if s := v.Solution; s != nil {
		t = newFacts("Checked certificate of " + s.Instance.label())
		t.lower("proven lower bound", s.bound())
		t.upper("proven upper bound", s.bound())
		t.count("paths", "paths in the dual solution", len(s.Certificate.Sizes))
		t.count("links", "links of the metric", len(s.X.Length))
		t.note(s.Instance.warnings()...)
	} else {
		t = newFacts("Checked proof for " + v.Proof.Instance.label())
		b := v.Proof.bound()
		t.modularityBounds(b, 9)
		t.cost(b)
		t.lower("proven lower bound", b)
		t.text("status", string(v.Proof.Status))
		t.countInequalities(v.Proof.Certificate)
		t.note(v.Proof.Instance.warnings()...)
	}
	t.Clock = v.clock
	return t.Table
}

// View lets Show draw the table.
func (v *Verified) View() figure.View { return figure.View{v.Table()} }

// SaveCertificate writes the bounds, their evidence and the history as JSON,
// gzipped if path ends in ".gz".
func (s *Solution) SaveCertificate(path string) error {
	if err := s.Instance.checkOutput(path); err != nil {
		return err
	}
	if err := certfile.SaveSolution(path, s.Instance.Instance, s.Solution); err != nil {
		return err
	}
	provenance.Certificate(path, s.Instance)
	return nil
}

// SaveCertificate writes the clustering and the inequalities that prove the bound
// Certified as JSON, gzipped if path ends in ".gz". It fails where Verify does.
func (c *Clustering) SaveCertificate(path string) error {
	if err := c.Instance.checkOutput(path); err != nil {
		return err
	}
	verified, err := c.Verify()
	if err != nil {
		return fmt.Errorf("writing %s: %w", path, err)
	}
	p := verified.Proof
	err = certfile.SaveProof(path, c.Instance.Instance, &cluster.Result{Labels: p.Labels, Cost: p.Cost, Lower: p.Lower, Status: p.Status, Certificate: p.Certificate})
	if err == nil {
		c.call.Shows(filepath.Base(path))
		provenance.Certificate(path, c.Instance)
	}
	return err
}

// CheckCertificate reads the certificate of a proof or of a solve, and computes its bounds again in exact arithmetic.
// It is an error if the file states more than it proves. The instance may list its nodes and pairs in another order.
// It has no options of its own.
//
// See also [Clustering.SaveCertificate], [Clustering.Verify] and [LoadCertificate].
func CheckCertificate(path string, in *Instance, options ...Option) (*Verified, error) {
	if in == nil || in.Instance == nil {
		return nil, errors.New("there is no instance to check the certificate against")
	}
	path = provenance.Input(path)
	stated, err := certfile.Load(path, in.Instance)
	if err != nil {
		return nil, err
	}
	var verified *Verified
	if stated.Solution != nil {
		verified, err = checkSolution(in, stated.Solution, options)
	} else if _, err = settingsOf("Verify", options); err == nil {
		verified, err = checkProof(in, stated.Proof)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	verified.clock = false // the same file always gives the same bounds
	provenance.Certificate(path, in)
	return verified, nil
}

// checkSolution also refuses a history that passes the proven bounds by more than the rounding of the heaviest weights explains.
func checkSolution(in *Instance, stated *lp.Solution, options []Option) (*Verified, error) {
	verified, err := (&Solution{stated, in}).Verify(options...)
	if err != nil {
		return nil, err
	}
	positive, negative := in.Totals()
	rounding := float64(certcheck.NegligibleGap * (positive + negative))
	for _, r := range stated.History {
		if r.Lower > verified.Lower+rounding || r.Upper < verified.Upper-rounding {
			return nil, fmt.Errorf("round %d of its history states %s, which is more than the certificate proves", r.Round,
				bound.Bound{Cost: r.Upper, Lower: r.Lower}.Interval("LP*", string(r.Engine)))
		}
	}
	return verified, nil
}

func checkProof(in *Instance, stated *cluster.Result) (*Verified, error) {
	stated.Certified = stated.Lower
	verified, err := newProof(in, stated).Verify()
	if err != nil || stated.Status != cluster.Optimal || verified.Proof.Status == cluster.Optimal {
		return verified, err
	}
	// The format lets "optimal" stand for any negligible gap below the lightest weight, which beside huge weights the checker does not.
	interval, err := certcheck.Optimum(in.Instance, stated.Labels, stated.Certificate)
	weights := certcheck.Describe(in.Instance, interval.Cost)
	weights.Usual = math.Inf(1)
	if err != nil || !weights.Closes(interval.Cost, interval.Gap) {
		return nil, cmp.Or(err, notOptimal(interval.Gap/interval.Cost))
	}
	return verified, nil
}

// LoadCertificate is CheckCertificate for a solve of CC-LP. The bounds and the status
// are those that the checker computed. The counts, the times and the notes are as the file states them.
func LoadCertificate(path string, in *Instance, options ...Option) (*Solution, error) {
	verified, err := CheckCertificate(path, in, options...)
	if err != nil {
		return nil, err
	} else if verified.Solution == nil {
		return nil, fmt.Errorf("%s: it is the proof of a clustering, and not a solve of CC-LP; CheckCertificate reads both", path)
	}
	return verified.Solution, nil
}
