package cluster

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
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
	// Progress, if not nil, hears the best cost and bound now and then.
	Progress func(cost, lower float64)
}

// Validate returns an error if an option is out of range.
func (o Options) Validate() error {
	switch {
	case o.TimeLimit < 0:
		return fmt.Errorf("the time limit is %v; it must not be negative", o.TimeLimit)
	case math.IsNaN(o.Lower) || math.IsInf(o.Lower, 0):
		return fmt.Errorf("the lower bound is %v; it must be finite", o.Lower)
	}
	return nil
}

func (o Options) report(cost, lower float64) {
	if o.Progress != nil {
		o.Progress(cost, lower)
	}
}

// Search returns the best clustering that it can find. A population starts from
// greedy contraction and multilevel moves, and is improved by annealing and
// recombination. Memory is linear in the nodes and the listed pairs.
//
// With no time limit it does a fixed amount of work, and the result does not
// depend on the threads. With one it goes on until the limit, unless it meets
// the bound. When ctx ends it returns the best clustering so far, and no error.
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
	settings, status := options.forSearch(in), Finished
	if settings.Start = start; options.TimeLimit > 0 {
		settings.Deadline, status = time.Now().Add(options.TimeLimit), TimeLimit
	}
	if !options.Rules.Empty() {
		return searchUnderRules(ctx, in, options, settings, status)
	}
	return newResult(ctx, in, search.Run(ctx, in, settings), options.Lower, status), nil
}

func (o Options) forSearch(in *signed.Instance) search.Options {
	lower := roundUp(o.Lower, hasIntegerWeights(in))
	return search.Options{Seed: o.Seed, Threads: o.Threads, Enough: func(cost float64) bool {
		o.report(cost, lower)
		return meets(cost, lower)
	}}
}
