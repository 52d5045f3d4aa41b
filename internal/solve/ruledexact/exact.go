// Package ruledexact finds the cheapest clustering that keeps a user's rules, and proves it so.
package ruledexact

import (
	"context"
	"errors"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
	"github.com/ccnb-go/corrclust/internal/solve/rules"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// Options adjusts Solve.
type Options struct {
	Seed    uint64
	Threads int
	// Deadline, if set, ends the work.
	Deadline time.Time
	// Progress, if not nil, hears both bounds now and then.
	Progress func(cost, lower float64)
}

// Outcome is a clustering that keeps the rules, and a bound on all that do.
type Outcome struct {
	Labels signed.Clustering
	bound.Bound
}

type solver struct {
	Outcome
	ctx     context.Context
	in      *signed.Instance
	plan    *rules.Plan
	options Options
	// linkage and rivals serve a rule of one node per value.
	linkage *linkage
	rivals  rivalPairs
	// wanted, if not 0, is the share of its cost that the gap of a piece may be, for the whole to be optimal.
	wanted float64
	later  laterSearches
}

// Solve works until the bound meets the cost, no way is left, the deadline passes or ctx ends. It starts from the search, and
// then tries ever dearer bounds: by counting pairs, by an instance with no rules that stands in for this one, and by branching.
// Beside them it searches again.
// Under a rule of one node per value it matches what it can, and takes the other components one by one.
// The error is rules.ErrContradiction, or search.ErrNoneFound if the time ran out before either was known.
func Solve(ctx context.Context, in *signed.Instance, plan *rules.Plan, options Options) (*Outcome, error) {
	if !options.Deadline.IsZero() {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, options.Deadline)
		defer cancel()
	}
	s := &solver{ctx: ctx, in: in, plan: plan, options: options}
	began := time.Now()
	if err := s.start(); err != nil {
		return nil, err
	}
	if s.Optimal {
		return &s.Outcome, nil
	}
	s.planSearches(began)
	s.raise(countingBound(in, plan))
	relax := s.proveWithoutLimits
	if s.divides() {
		relax = s.proveByPieces
	}
	if err := s.run(s.proveBySwitching, relax, s.branch, s.searchWhileItGains); err != nil {
		return nil, err
	}
	if ctx.Err() != nil && s.later.labels != nil {
		s.offer(s.later.labels)
	}
	return &s.Outcome, nil
}

// run goes through stages while they have something to prove, and the time.
func (s *solver) run(stages ...func() error) error {
	for _, stage := range stages {
		if s.isSettled() || s.ctx.Err() != nil {
			break
		}
		if err := stage(); err != nil {
			return err
		}
	}
	return nil
}

func (s *solver) start() (err error) {
	if s.linkage, err = link(s.ctx, s.in, s.plan, time.Time{}); err != nil {
		return err
	}
	ctx, cancel := s.share(0.5)
	defer cancel()
	options := search.Options{Seed: s.options.Seed, Threads: s.options.Threads, Enough: func(cost float64) bool {
		s.report(cost, 0)
		return false
	}}
	if len(s.plan.Size) <= fewGroups {
		options.Effort = 0.02 // branching finds the rest sooner
	}
	found, err := searchBeside(ctx, s.in, s.plan, s.linkage, options)
	for work := 1 << 30; errors.Is(err, search.ErrNoneFound) && s.ctx.Err() == nil; work *= 2 {
		placed, refuted := s.plan.Place(s.ctx, work)
		if refuted != nil {
			return refuted
		} else if placed != nil {
			options.Start = s.plan.OfNodes(placed)
			found, err = searchBeside(s.ctx, s.in, s.plan, s.linkage, options)
		}
	}
	if err == nil {
		s.Outcome = *found
	}
	return err
}

// share returns a context that ends after that share of the time left, if there is a deadline.
func (s *solver) share(share float64) (context.Context, context.CancelFunc) {
	if s.options.Deadline.IsZero() {
		return context.WithCancel(s.ctx)
	}
	return context.WithTimeout(s.ctx, time.Duration(share*float64(time.Until(s.options.Deadline))))
}

func (s *solver) report(cost, lower float64) {
	if s.options.Progress != nil {
		s.options.Progress(cost, min(max(lower, s.Lower), cost))
	}
}

// precision returns the share of the cost below which a gap counts as closed.
func (s *solver) precision() float64 {
	own := certcheck.Describe(s.in, s.Cost).Tolerance(s.Cost) / s.Cost
	if s.wanted > 0 {
		return min(own, s.wanted)
	}
	return own
}

// isSettled reports whether no stage could narrow the gap: it is closed, or within their rounding errors.
func (s *solver) isSettled() bool { return s.Optimal || s.Gap() <= 2e-11 }

// raise takes a bound that is a sum of weights, with its rounding errors.
func (s *solver) raise(lower float64) {
	if bound.HidesWeight(s.in, lower) {
		lower = bound.Summed(lower)
	} else {
		lower = bound.Solved(s.in, lower)
	}
	s.Bound = bound.Of(s.in, s.Labels, s.Cost, max(s.Lower, lower))
	s.report(s.Cost, s.Lower)
}

// offer takes a clustering if it keeps the rules and costs less.
func (s *solver) offer(labels signed.Clustering) (taken bool) {
	cost := s.in.Cost(labels)
	if taken = cost < s.Cost && s.plan.Keeps(labels); taken {
		s.Labels, s.Cost = labels.Canonical(), cost
		s.raise(0)
	}
	return taken
}
