package replay

import (
	"math/rand/v2"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
)

// spoiled returns a worse clustering that keeps the rules, with a weaker bound.
// What a notebook shows just the same with it does not follow from the call.
func (c Call) spoiled(fresh *cluster.Result) *cluster.Result {
	const fewestMoves, mostUnderRules = 8, 200 // a check of the rules reads all labels
	labels, rng := slices.Clone(fresh.Labels), rand.New(rand.NewPCG(1, 1))
	n := len(labels)
	moves := min(n, 1) * (n + fewestMoves)
	if !c.Rules.Empty() {
		moves = min(moves, mostUnderRules)
	}
	for move := range moves {
		u, v := rng.IntN(n), rng.IntN(n)
		ofU, ofV := labels[u], labels[v]
		switch move % 8 {
		case 0:
			labels[u] = n + move // alone
		case 1, 2, 3, 4:
			labels[u] = ofV
		default:
			labels[u], labels[v] = ofV, ofU
		}
		if !c.Rules.Empty() && c.checkLabels(labels) != nil {
			labels[u], labels[v] = ofU, ofV
		}
	}
	r := *fresh
	r.Labels, r.Cost, r.Status = labels.Canonical(), c.Instance.Cost(labels.Canonical()), cluster.Finished
	r.Lower, r.Certified = r.Lower/2, r.Certified/2
	return &r
}
