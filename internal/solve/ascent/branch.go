package ascent

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
	"github.com/ccnb-go/corrclust/internal/solve/paths"
)

// Undecided returns the pairs to branch on, best first: y is near ½, and so are many other pairs at both nodes.
// They are in the ascent's own numbering, which its branches share.
func (a *Ascent) Undecided() []paths.Ends {
	doubt := make([]float64, a.nodes())
	for id, pair := range a.pairs {
		amount := float64(min(a.y[id], 1-a.y[id]) * max(math.Abs(a.weight[id]), a.lightest))
		doubt[pair.U] += amount
		doubt[pair.V] += amount
	}
	var ids []int
	scores := make([]float64, len(a.y))
	for id, pair := range a.pairs {
		y := a.y[id]
		scores[id] = y * (1 - y) * min(doubt[pair.U], doubt[pair.V])
		if scores[id] > 0 && !slices.Contains(a.fixed, pair) {
			ids = append(ids, id)
		}
	}
	slices.SortStableFunc(ids, func(i, j int) int { return cmp.Compare(scores[j], scores[i]) })
	var pairs []paths.Ends
	for _, id := range ids {
		if scores[id] >= scores[ids[0]]/100 {
			pairs = append(pairs, a.pairs[id])
		}
	}
	return pairs
}

// Branch returns a copy for one thread that bounds only the clusterings in which a pair
// from Undecided is together, or only those in which it is apart. It gives the
// pair the weight heavy, which must exceed the cost of the best clustering.
func (a *Ascent) Branch(pair paths.Ends, together bool, heavy float64) *Ascent {
	weight, y := -heavy, 0.0
	if together {
		weight, y = heavy, 1
	}
	problem, before := a.with(signed.Pair{U: pair.U, V: pair.V, Weight: weight})
	child := &Ascent{
		problem: problem, threads: 1, rng: rand.New(rand.NewPCG(a.rng.Uint64(), 2)), separator: cuts.NewSeparator(a.nodes(), 1),
		plan: a.plan, firstVariable: slices.Clone(a.firstVariable), stride: 2 * firstStride, typical: a.typical, lightest: a.lightest,
		floor: a.floor, ration: a.ration,
		fixed: append(slices.Clone(a.fixed), pair), offset: a.offset, lower: a.lower,
	}
	if together != (before > 0) {
		child.offset += math.Abs(before)
	}
	// The fixed pair breaks inequalities by much, which should come before those broken by little.
	child.plan.partitions.Least = max(child.plan.partitions.Least, 0.01)
	child.plan.cycles.Toll = max(child.plan.cycles.Toll, 0.001)
	child.resize(len(a.y))
	child.set(0, &a.variables)
	id := slices.Index(a.pairs, pair)
	child.weight[id], child.y[id] = weight, y
	for i, r := range a.pool.rows {
		child.pool.add(a.pool.At(i), r.dual)
	}
	return child
}

// Reduced returns a bound, and pairs with positive reduced weights, on the instance's own node
// indices. A clustering costs at least the bound plus the reduced weights of those that it cuts.
func (a *Ascent) Reduced() (pairs []signed.Pair, bound float64) {
	a.pool.arrange(a.nodes(), a.rng)
	bound = a.offset + a.rebuild()
	for id, pair := range a.pairs {
		// Going back from the height costs a rounding error of one unit in y.
		if l := a.levels[id]; l.height-a.y[id] > 1e-6 {
			pairs = append(pairs, signed.Pair{U: a.original[pair.U], V: a.original[pair.V], Weight: (l.height - a.y[id] - 1e-15) / l.rate})
		}
	}
	return pairs, bound
}
