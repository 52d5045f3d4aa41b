package prove

import (
	"context"
	"math"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/solve/allpairs"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
	"github.com/ccnb-go/corrclust/internal/solve/reduce"
)

// ExactOutcome is the best clustering and the best bound of Exact.
type ExactOutcome struct {
	Labels signed.Clustering
	bound.Bound
	// Certified is the same clustering with the part of the bound that has a certificate.
	Certified *Outcome
}

// Exact works until the bound meets the cost as far as floating point can tell, the deadline passes or ctx ends.
func Exact(ctx context.Context, in *signed.Instance, options Options) (*ExactOutcome, error) {
	ctx, cancel := withDeadline(ctx, options.Deadline)
	defer cancel()
	listed := in
	if in.Absent() > 0 && in.AbsentPairs() > 0 { // the ascent leaves some of them out, and so might never meet the cost
		listed = everyPairListed(ctx, in)
	}
	if listed == nil {
		options.Deadline, _ = ctx.Deadline()
		certified, err := Bound(ctx, in, options)
		return exactOutcome(in, certified, bound.Bound{}, err)
	}
	if pieces := split(listed, nearlyAll); pieces != nil {
		d := newDivided(ctx, pieces, options, true)
		d.raiseCertified(math.Inf(1), (*prover).isSettled)
		d.solve()
		certified, err := certify(ctx, in, d.lift(), d.certifiedDuals()...)
		if err != nil {
			return nil, err
		}
		return exactOutcome(in, certified, d.bound(certified.Labels), nil)
	}
	p := newProver(ctx, listed, options)
	lower := p.solve()
	p.in = in
	certified, err := p.certify()
	return exactOutcome(in, certified, bound.Bound{Lower: bound.Solved(in, lower)}, err)
}

// exactOutcome takes the better of the certified bound and another.
func exactOutcome(in *signed.Instance, certified *Outcome, found bound.Bound, err error) (*ExactOutcome, error) {
	if err != nil {
		return nil, err
	}
	labels := certified.Labels
	if !found.Optimal {
		found = bound.Of(in, labels, in.Cost(labels), max(found.Lower, certified.Lower))
	}
	if certified.Optimal && (!found.Optimal || found.Lower < certified.Lower) { // its bound was rounded down
		found = bound.Checked(certified.Interval).CarriedTo(in, labels)
	}
	return &ExactOutcome{labels, found, certified}, nil
}

// everyPairListed returns nil if a bound on so many pairs would not fit into memory.
func everyPairListed(ctx context.Context, in *signed.Instance) *signed.Instance {
	const leastBytesPerPair = 400
	if pairs := signed.PairCount(in.Nodes()); memory.BudgetOf(ctx).Fit(pairs, leastBytesPerPair) < pairs {
		return nil
	}
	listed, err := signed.New(in.Names(), allpairs.Of(in), 0)
	if err != nil { // the weights add up to more than an instance may have
		return nil
	}
	return listed
}

// isSettled is when the exact method leaves the ascent, which is sooner than Bound does.
func (p *prover) isSettled() bool { return p.ascent.Settled(p.goal(), 15, 0.1) }

// solve makes the clustering optimal, as far as time allows, and returns a lower bound.
func (p *prover) solve() (lower float64) {
	if p.ascent == nil && p.cost > 0 && !ascentFits(p.ctx, p.in) {
		p.search()
		return 0
	}
	for p.running() && !p.isOptimal() {
		settled := p.ascent != nil && p.isSettled()
		switch {
		case p.ascent != nil && (p.searches == 0 && settled || p.searchIsDue()):
			p.search()
		case settled:
			return p.reduceOrBranch()
		default:
			p.round()
		}
	}
	return p.lower()
}

// reduceOrBranch goes on where the ascent has settled short of the cost.
func (p *prover) reduceOrBranch() (lower float64) {
	uniform := p.in
	if p.in.Modular() != nil { // the reductions know only one absent weight
		const mostNodes = 2000
		if p.in.Nodes() > mostNodes {
			return p.branchAndBound()
		} else if uniform = everyPairListed(p.ctx, p.in); uniform == nil {
			return p.branchAndBound()
		}
	}
	reduced, lower := p.ascent.Reduced()
	// The second term covers the rounding errors in the bound and in the reduced weights.
	evidence := reduce.Evidence{Reduced: reduced, Slack: p.cost - lower + float64(1e-9*p.cost)}
	// A piece starts its bound anew, which pays only if it is smaller.
	pieces := reduce.Reduce(p.ctx, uniform, evidence, func(nodes, _ int) bool { return 10*nodes > 9*p.in.Nodes() })
	switch {
	case pieces != nil:
		return p.solvePieces(pieces)
	case p.running():
		return p.branchAndBound()
	}
	return p.lower()
}

// solvePieces solves what the reductions leave. The whole is as far from its optimum as the pieces together.
func (p *prover) solvePieces(pieces *reduce.Pieces) float64 {
	labels := pieces.Project(p.labels)
	// constant is what the whole costs beyond the pieces. The gaps can be nearly as large as the cost, and cancel it.
	constant := float64(p.in.Cost(pieces.Lift(labels)) * (1 - 1e-13))
	for i := range pieces.Len() {
		constant -= pieces.Instance(i).Cost(asClustering(labels.Of(i)))
	}
	options := p.options
	options.Start, options.Precision = p.labels, p.tolerance()/p.cost
	options.Enough = func(_, lower float64) bool {
		p.report(max(p.lower(), p.proven(constant+lower)))
		return p.stopped
	}
	options.Pulse = func(_, _ float64) { p.pulse(p.cost) }
	p.ascent.Rest()
	d := newDivided(memory.BudgetOf(p.ctx).Less(float64(p.ascent.Bytes())).In(p.ctx), pieces, options, false)
	d.solve()
	whole := pieces.Lift(d.labels)
	lower := p.lower()
	p.offer(whole)
	return max(min(lower, p.cost), p.proven(float64(p.in.Cost(whole)*(1-1e-13))-d.provenGap()))
}
