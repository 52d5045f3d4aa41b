package cluster

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
	"github.com/ccnb-go/corrclust/internal/solve/prove"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// Options adjusts Search, Polish and Exact. The zero value is the default.
type Options struct {
	Seed uint64
	// Threads limits the cores in use. 0 is all.
	Threads int
	// TimeLimit ends the work with the best answer so far. 0 is no limit.
	TimeLimit time.Duration
	// Rules restricts the clusterings. If none that keeps them is found, the error is ErrContradiction or ErrNoneFound.
	Rules Rules
	// Lower is a bound on the optimum, under the Rules, that is already proven, such as CC-LP's.
	// The work ends as soon as a clustering meets it.
	Lower float64
	// StopAt ends Search and Polish as Lower does, but their result says nothing of it, and so can be kept for other callers.
	StopAt float64
	// Progress, if not nil, hears the best cost and bound now and then, on one goroutine at a time.
	Progress func(cost, lower float64)
}

// Validate returns an error if an option is out of range.
func (o Options) Validate() error {
	switch {
	case o.TimeLimit < 0:
		return fmt.Errorf("the time limit is %v; it must not be negative", o.TimeLimit)
	case math.IsNaN(o.Lower+o.StopAt) || math.IsInf(o.Lower+o.StopAt, 0):
		return fmt.Errorf("the lower bound is %v; it must be finite", o.Lower+o.StopAt)
	}
	return nil
}

func (o Options) report(cost, lower float64) {
	if o.Progress != nil {
		o.Progress(cost, max(lower, o.Lower))
	}
}

// Search returns the best clustering that it can find. A population starts from
// greedy contraction and multilevel moves, and is improved by annealing and
// recombination. Memory is linear in the nodes and the listed pairs.
//
// It first splits the instance into independent pieces, and proves optimal those where that is cheap.
// So the status may be Optimal, and Lower above 0, with no bound given. That bound has no certificate.
//
// With no time limit its work is counted and not timed, and the result does not
// depend on the threads. With one it goes on until the limit, unless it meets
// the bound. When ctx ends it returns the best clustering so far, and no error.
// Under Rules.OnePer with two values the result is a matching, and Optimal.
func Search(ctx context.Context, in *signed.Instance, options Options) (*Result, error) {
	return searchFrom(ctx, in, nil, options)
}

// Polish is Search from a given clustering, and returns one that costs no more, unless the given one breaks the Rules.
func Polish(ctx context.Context, in *signed.Instance, start signed.Clustering, options Options) (*Result, error) {
	if err := checkNodes(in, "the clustering", len(start)); err != nil {
		return nil, err
	}
	return searchFrom(ctx, in, start, options)
}

func searchFrom(ctx context.Context, in *signed.Instance, start signed.Clustering, options Options) (*Result, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	ctx, err := grantMemory(ctx, in)
	if err != nil {
		return nil, err
	}
	target := bound.Target(in, max(options.Lower, options.StopAt))
	resultOf := func(labels signed.Clustering, cost float64) *Result {
		r := &Result{Labels: labels, Cost: cost, Status: Finished, ShortOfMemory: memory.BudgetOf(ctx).Short()}
		if ctx.Err() != nil {
			r.Status = Interrupted
		} else if options.TimeLimit > 0 && r.Cost > target {
			r.Status = TimeLimit
		}
		r.Tighten(in, options.Lower)
		return r
	}
	deadline := deadlineAfter(options.TimeLimit)
	if options.Rules.Empty() {
		met := bound.Target(in, options.Lower)
		settings := prove.Options{Seed: options.Seed, Threads: options.Threads, Start: start, Deadline: deadline, Pulse: options.report}
		settings.Enough = func(cost, lower float64) bool {
			options.report(cost, lower)
			return cost <= met
		}
		labels, found := prove.Search(ctx, in, settings, target)
		result := resultOf(labels, found.Cost)
		result.Lower = max(result.Lower, min(found.Lower, result.Cost))
		if found.Optimal {
			result.Status = Optimal
		}
		return result, nil
	}
	settings := search.Options{Seed: options.Seed, Threads: options.Threads, Start: start, Deadline: deadline}
	settings.Enough = func(cost float64) bool {
		options.report(cost, 0)
		return cost <= target
	}
	outcome, err := searchUnderRules(ctx, in, options.Rules, settings)
	if err != nil {
		return nil, err
	}
	result := resultOf(outcome.Labels, in.Cost(outcome.Labels))
	result.Lower = max(result.Lower, outcome.Lower)
	if outcome.Optimal {
		result.Status = Optimal
	}
	return underRules(in, options.Rules, result)
}

// grantMemory gives the solvers the memory that is free. It is an error if not even one clustering fits.
func grantMemory(ctx context.Context, in *signed.Instance) (context.Context, error) {
	work := fmt.Sprintf("a clustering of %d nodes and %d pairs", in.Nodes(), len(in.Graph().Pairs()))
	return memory.Grant(ctx, search.LeastBytes(in), work)
}
