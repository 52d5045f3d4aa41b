package cluster

import (
	"context"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
	"github.com/ccnb-go/corrclust/internal/solve/heavy"
	"github.com/ccnb-go/corrclust/internal/solve/prove"
	"github.com/ccnb-go/corrclust/internal/solve/ruledexact"
	"github.com/ccnb-go/corrclust/internal/solve/rules"
)

// Exact returns a clustering that is proven optimal, or at the time limit the
// best one and a lower bound. The problem is NP-hard: expect a proof where the
// data has clusters, and for only about fifty nodes where the weights are random.
//
// It begins as Prove does, which is often enough. Then it joins the nodes that
// the reduced weights or the weights themselves keep together, splits the rest into
// independent pieces, and branches on pairs. That part of the bound has no
// certificate: Result.Certified says how much has one.
//
// Under Rules no part has a certificate. Limits on the clusters that bind put a proof out of reach from a few dozen nodes,
// except for two clusters of any size. If it has no way left to close the gap, it ends with the status Finished.
// It may also do so where a few weights are many orders of magnitude above the rest, and no round number divides them.
func Exact(ctx context.Context, in *signed.Instance, options Options) (*Result, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	plan, err := rules.New(options.Rules, in.Names())
	if err != nil {
		return nil, err
	}
	if ctx, err = grantMemory(ctx, in); err != nil {
		return nil, err
	}
	e := &exactRun{ctx: ctx, options: options, plan: plan}
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		e.ctx, cancel = context.WithTimeout(ctx, options.TimeLimit)
		defer cancel()
	}
	if err := e.solve(in, bound.Target(in, options.Lower), options.report); err != nil {
		return nil, withInterrupt(ctx, err)
	}
	result := &Result{Labels: e.labels, Cost: e.bound.Cost, Lower: e.bound.Lower, Status: Finished}
	switch {
	case e.bound.Optimal:
		result.Status = Optimal
	case ctx.Err() != nil:
		result.Status = Interrupted
	case e.ctx.Err() != nil:
		result.Status = TimeLimit
	}
	result.Tighten(in, options.Lower)
	result.ShortOfMemory = memory.BudgetOf(ctx).Short()
	if !options.Rules.Empty() {
		return underRules(in, options.Rules, result)
	}
	if err := e.certify(in, result); err != nil {
		return nil, err
	}
	return result, nil
}

// exactRun is one call of Exact.
type exactRun struct {
	ctx     context.Context // ends at the time limit too
	options Options
	plan    *rules.Plan

	labels signed.Clustering
	bound  bound.Bound
	// certified is nil under rules. If stale, it is of a lighter instance or of other labels.
	certified *prove.Outcome
	stale     bool
}

// solve may end once the cost is at most target.
func (e *exactRun) solve(in *signed.Instance, target float64, report func(cost, lower float64)) (err error) {
	if lighter := heavy.Lighten(in); lighter != nil {
		err = e.solve(lighter.Instance, 0, func(cost, lower float64) { report(lighter.Original(cost), lighter.Original(lower)) })
		if err == nil {
			e.bound, e.stale = lighter.Restore(e.labels, e.bound), true
		}
	} else {
		err = e.solveInFloats(in, target, report)
	}
	if err != nil || e.bound.Optimal || e.bound.Cost <= target || e.ctx.Err() != nil {
		return err
	}
	labels, complete := heavy.Enumerate(e.ctx, in, e.plan, e.labels)
	if complete {
		e.bound = bound.Attained(in, labels)
	} else {
		e.bound = bound.Of(in, labels, in.Cost(labels), e.bound.Lower)
	}
	e.labels, e.stale = labels, true
	return nil
}

func (e *exactRun) solveInFloats(in *signed.Instance, target float64, report func(cost, lower float64)) error {
	seed, threads := e.options.Seed, e.options.Threads
	if !e.options.Rules.Empty() {
		outcome, err := ruledexact.Solve(e.ctx, in, e.plan, ruledexact.Options{
			Seed: seed, Threads: threads, Deadline: deadlineAfter(e.options.TimeLimit), Progress: report,
		})
		if err == nil {
			e.labels, e.bound = outcome.Labels, outcome.Bound
		}
		return err
	}
	outcome, err := prove.Exact(e.ctx, in, prove.Options{Seed: seed, Threads: threads, Pulse: report, Enough: func(cost, lower float64) bool {
		report(cost, lower)
		return cost <= target
	}})
	if err == nil {
		e.labels, e.bound, e.certified = outcome.Labels, outcome.Bound, outcome.Certified
	}
	return err
}

// certify gives the result the part of its bound that has a certificate.
func (e *exactRun) certify(in *signed.Instance, result *Result) (err error) {
	certificate, interval := e.certified.Inequalities, e.certified.Interval
	if e.stale {
		if interval, err = certcheck.Optimum(in, e.labels, certificate); err != nil {
			return err
		}
	}
	// A lighter instance's certificate says little of a cost that holds heavy weights.
	if interval.Cost > 2*e.certified.Cost && e.ctx.Err() == nil {
		outcome, err := prove.Bound(e.ctx, in, prove.Options{Seed: e.options.Seed, Threads: e.options.Threads, Start: e.labels})
		if err != nil {
			return err
		}
		certificate = outcome.Inequalities
		if interval, err = certcheck.Optimum(in, e.labels, certificate); err != nil {
			return err
		}
	}
	result.Certificate, result.Certified = certificate, min(interval.Lower, result.Lower)
	if interval.Optimal {
		result.Certified = result.Lower // they differ by rounding at most
	}
	return nil
}
