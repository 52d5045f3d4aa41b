package ccnb

import (
	"fmt"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/internal/draw/markup"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// Table returns the cost, its certified bound and the size of the certificate, in one row.
// Given a solve of the same instance, it adds what CC-LP's bound alone would say.
func (p *Proof) Table(beside ...*Solution) *figure.Table {
	b := p.bound()
	t := newFacts("Proof for " + p.Instance.label() + ": " + markup.Literal(b.String()))
	p.call.Shows(t.Title)
	t.count("clusters", "", p.Clusters)
	t.modularityBounds(b, costDigits)
	t.cost(b)
	t.lower("lower bound", b)
	t.gap(b)
	t.text("status", string(p.Status))
	t.countInequalities(p.Certificate)
	t.note(p.Notes...)
	t.Clock = p.cutShort()
	same := p.ofSameInstance(beside)
	if len(same) < len(beside) {
		t.note("A solve that is not of this instance was left out.")
	}
	for _, s := range same {
		t.note(fmt.Sprintf("CC-LP alone has the bound %s: %s.", bound.AtLeast(s.Lower), p.boundBy(s.Lower)))
		t.Clock = t.Clock || s.cutShort()
	}
	return t.Table
}

// ofSameInstance leaves out the solves whose bounds say nothing of this proof.
func (p *Proof) ofSameInstance(solutions []*Solution) []*Solution {
	if len(solutions) == 0 {
		return nil
	}
	digest := p.Instance.Digest()
	return slices.DeleteFunc(slices.Clone(solutions), func(s *Solution) bool {
		return s == nil || s.Solution == nil || !s.Instance.is(p.Instance, digest)
	})
}

func (f facts) countInequalities(c *cluster.Certificate) {
	f.count("cycles", "cycle inequalities", len(c.Cycles.Multipliers))
	f.count("partitions", "2-partition inequalities", len(c.Partitions.Multipliers))
}

// Figure returns both bounds, on Q for a modularity instance, and their gap over time. Given a solve of the same
// instance, it marks where CC-LP's bound ends. A proof from a file has no history, and draws its clusters.
func (p *Proof) Figure(beside ...*Solution) *figure.Figure {
	if len(p.History) == 0 {
		return p.Clustering.Figure()
	}
	shown, axis, ofBound, ofClustering := func(cost float64) float64 { return cost }, "bounds on the optimum", "lower bound", "cost of the clustering"
	if p.Instance.Modular() != nil {
		shown, axis, ofBound, ofClustering = p.bound().QAt, "bounds on the greatest modularity", "upper bound", "Q of the clustering"
	}
	var seconds, costs, lowers, gaps []float64
	open := 0
	for _, b := range p.History {
		gap := math.NaN() // a closed gap has no place on a logarithmic axis
		if b.Cost-b.Lower > 1e-9*b.Cost {
			gap = (b.Cost - b.Lower) / b.Cost
			open++
		}
		seconds, costs, lowers, gaps = append(seconds, b.Seconds), append(costs, shown(b.Cost)), append(lowers, shown(b.Lower)), append(gaps, gap)
	}
	clock := figure.Axis{Label: "seconds"}
	bounds := figure.Panel{X: clock, Y: figure.Axis{Label: axis},
		Series: []figure.Series{figure.Line(ofBound, seconds, lowers), figure.Line(ofClustering, seconds, costs)}}
	gap := figure.Panel{X: clock, Y: figure.Axis{Label: "(cost − lower)/cost", Log: true}, Series: []figure.Series{figure.Line("gap", seconds, gaps)}}
	for _, s := range p.ofSameInstance(beside) {
		bounds.Rules = append(bounds.Rules, figure.Rule{Label: "CC-LP", At: shown(s.Lower)})
		if s.Lower < p.Cost {
			gap.Rules = append(gap.Rules, figure.Rule{Label: "CC-LP", At: 1 - s.Lower/p.Cost})
		}
	}
	f := &figure.Figure{Title: "Both bounds over time on " + p.Instance.label(), Panels: []figure.Panel{bounds}, Clock: true}
	if open > 1 {
		f.Panels = append(f.Panels, gap)
	}
	return f
}

// View is what Show draws: the table, the figure and the timings.
func (p *Proof) View() figure.View { return figure.View{p.Table(), p.Figure(), p.Timings()} }
