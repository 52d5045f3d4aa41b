package sample

import (
	"cmp"
	"context"
	"math/rand/v2"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/solve/allpairs"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// worstEffort keeps the search cheap enough to run in every trial of an experiment.
const worstEffort = 0.01

// bytesPerSearchedPair allows for a pair in an instance, in the difference, and in the search's graphs.
const bytesPerSearchedPair = 150

// WorstClustering searches for the clustering on which a coreset errs most, and
// returns it with its CoresetError. The paper's theorem bounds the supremum of
// that error, which random clusterings miss by far. This is a local search, so
// it too gives a lower bound on the supremum.
//
// A cost is W⁺ less the weight inside clusters. So the error is largest at an
// optimum of the instance whose weights are the difference of the two, or at
// one of its negation. It takes some hundred passes over the listed pairs, and
// over all pairs of a modularity instance.
func WorstClustering(ctx context.Context, in, coreset *signed.Instance, src rand.Source) (worst signed.Clustering, share float64, err error) {
	if err := checkSameNodes("the coreset", coreset.Nodes(), "the instance", in.Nodes()); err != nil {
		return nil, 0, err
	}
	for _, order := range [2][2]*signed.Instance{{in, coreset}, {coreset, in}} {
		gap, err := difference(order[0], order[1])
		if err != nil {
			return nil, 0, err
		}
		labels := search.Run(ctx, gap, search.Options{Seed: src.Uint64(), Threads: 1, Effort: worstEffort})
		found, err := CoresetError(in, coreset, labels)
		if err := cmp.Or(err, ctx.Err()); err != nil {
			return nil, 0, err
		}
		if worst == nil || found > share {
			worst, share = labels, found
		}
	}
	return worst, share, nil
}

// difference returns the instance in which each pair weighs a's weight less b's.
func difference(a, b *signed.Instance) (*signed.Instance, error) {
	const work = "the search for the worst clustering"
	a, errA := allpairs.Plain(a, work, bytesPerSearchedPair)
	b, errB := allpairs.Plain(b, work, bytesPerSearchedPair)
	if err := cmp.Or(errA, errB); err != nil {
		return nil, err
	}
	first, second := a.Pairs(), b.Pairs()
	pairs := make([]signed.Pair, 0, max(len(first), len(second)))
	rank := func(rest []signed.Pair) int {
		if len(rest) == 0 {
			return signed.PairCount(a.Nodes())
		}
		return rankOf(a.Nodes(), int(rest[0].U), int(rest[0].V))
	}
	for len(first)+len(second) > 0 {
		var pair signed.Pair
		fromA, fromB, order := a.Absent(), b.Absent(), cmp.Compare(rank(first), rank(second))
		if order <= 0 {
			pair, fromA, first = first[0], first[0].Weight, first[1:]
		}
		if order >= 0 {
			pair, fromB, second = second[0], second[0].Weight, second[1:]
		}
		pair.Weight = fromA - fromB
		pairs = append(pairs, pair)
	}
	return signed.New(a.Names(), pairs, a.Absent()-b.Absent())
}
