package cluster

import (
	"context"
	"fmt"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/check/rulecheck"
	"github.com/ccnb-go/corrclust/internal/solve/ruledexact"
	"github.com/ccnb-go/corrclust/internal/solve/rules"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// Rules restricts the clusterings of an instance, and its zero value allows all. MaxClusters and MaxSize
// limit the clusters and the nodes in each, unless they are 0. Together and Apart hold sets of node indexes: the nodes
// of a set all share a cluster, or no two of them do. Its method Check tells of the first rule that labels break.
type Rules = rulecheck.Rules

var (
	// ErrContradiction is wrapped by an error that proves, and says why, no clustering keeps the rules.
	ErrContradiction = rules.ErrContradiction
	// ErrNoneFound means that no clustering that keeps the rules was found, though there may be one.
	ErrNoneFound = search.ErrNoneFound
)

func searchUnderRules(ctx context.Context, in *signed.Instance, options Options, settings search.Options, status Status) (*Result, error) {
	plan, err := rules.New(options.Rules, in.Names())
	if err != nil {
		return nil, err
	}
	labels, err := search.RunUnder(ctx, in, plan, settings)
	if err != nil {
		return nil, withInterrupt(ctx, err)
	}
	return ruledResult(ctx, in, options.Rules, labels, options.Lower, status)
}

func exactUnderRules(ctx context.Context, in *signed.Instance, options Options) (*Result, error) {
	plan, err := rules.New(options.Rules, in.Names())
	if err != nil {
		return nil, err
	}
	outcome, err := ruledexact.Solve(ctx, in, plan, ruledexact.Options{
		Seed: options.Seed, Threads: options.Threads, Deadline: deadlineAfter(options.TimeLimit), Progress: options.Progress,
	})
	if err != nil {
		return nil, withInterrupt(ctx, err)
	}
	status := TimeLimit
	if outcome.OutOfReach {
		status = Finished
	}
	return ruledResult(ctx, in, options.Rules, outcome.Labels, max(outcome.Lower, options.Lower), status)
}

// withInterrupt adds to an error that ctx has ended, if it has.
func withInterrupt(ctx context.Context, err error) error {
	if ctx.Err() == nil {
		return err
	}
	return fmt.Errorf("%w: %w", err, ctx.Err())
}

// ruledResult has the checker confirm that the labels keep the rules.
func ruledResult(ctx context.Context, in *signed.Instance, r Rules, labels signed.Clustering, lower float64, status Status) (*Result, error) {
	if err := r.Check(in.Names(), labels); err != nil {
		return nil, fmt.Errorf("a fault in ccnb gave a clustering that breaks the rules: %w", err)
	}
	result := newResult(ctx, in, labels, lower, status)
	result.UnderRules = result.Lower > 0
	return result, nil
}
