package cluster

import (
	"context"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/solve/prove"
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
func Exact(ctx context.Context, in *signed.Instance, options Options) (*Result, error) {
	if err := options.Validate(); err != nil {
		return nil, err
	}
	if !options.Rules.Empty() {
		return exactUnderRules(ctx, in, options)
	}
	given, deadline := roundUp(options.Lower, hasIntegerWeights(in)), deadlineAfter(options.TimeLimit)
	outcome, err := prove.Exact(ctx, in, prove.Options{
		Seed: options.Seed, Threads: options.Threads, Deadline: deadline,
		Enough: func(cost, lower float64) bool {
			options.report(cost, max(lower, given))
			return meets(cost, given)
		},
	})
	if err != nil {
		return nil, err
	}
	result := newResult(ctx, in, outcome.Labels, max(outcome.Lower, given), TimeLimit)
	if outcome.Optimal {
		result.Status = Optimal
	}
	result.Certificate, result.Certified = outcome.Certified.Inequalities, min(outcome.Certified.Lower, result.Lower)
	if outcome.Certified.Optimal {
		result.Certified = result.Lower // they differ by rounding at most
	}
	return result, nil
}
