package ascent

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/absent"
	"github.com/ccnb-go/corrclust/internal/base/heap"
)

// problem is the instance as the ascent sees it. Nodes are renumbered so that
// close ones have close numbers, and weights are moved towards 0 where that
// helps. No clustering costs more here than in the instance, so a bound carries over.
type problem struct {
	absent.Weights // Absent is never positive

	original []int32       // by node: its index in the instance
	number   []int32       // the inverse
	listed   []signed.Pair // sorted, with U < V
	first    []int32       // by node: its first listed pair
	sparse   bool          // some pairs are absent, and weigh 0
	needed   int           // listed pairs that always have a variable
	// packed, if not nil, holds stars whose load is taken off the weights, the absent ones too.
	packed *packing
}

// newProblem caps each weight at heaviest, which keeps the numbers in range.
func newProblem(in *signed.Instance, heaviest float64) *problem {
	p := &problem{original: closeNodesTogether(in), number: make([]int32, in.Nodes())}
	mass := absent.Of(in).Mass
	p.Mass = make([]float64, in.Nodes())
	for u, index := range p.original {
		p.number[index], p.Mass[u] = int32(u), mass[index]
	}
	pairs := in.Pairs()
	if in.Absent() > 0 {
		pairs = slices.Concat(pairs, someAbsentPairs(in))
	}
	p.listed = make([]signed.Pair, len(pairs))
	for i, pair := range pairs {
		u, v := p.number[pair.U], p.number[pair.V]
		p.listed[i] = signed.Pair{U: min(u, v), V: max(u, v), Weight: min(max(pair.Weight, -heaviest), heaviest)}
	}
	slices.SortFunc(p.listed, comparePairs)
	p.indexPairs()
	if len(pairs) < signed.PairCount(in.Nodes()) {
		if p.Absent = min(in.Absent(), 0); in.Modular() == nil {
			p.Absent = max(p.Absent, -heaviest)
		}
		p.sparse = p.Absent == 0
	}
	for _, pair := range p.listed {
		if pair.Weight > 0 || p.sparse {
			p.needed++
		}
	}
	return p
}

func (p *problem) nodes() int { return len(p.original) }

func comparePairs(a, b signed.Pair) int {
	return cmp.Compare(int64(a.U)<<32|int64(a.V), int64(b.U)<<32|int64(b.V))
}

func (p *problem) indexPairs() {
	p.first = make([]int32, p.nodes()+1)
	for u := range p.first {
		first, _ := slices.BinarySearchFunc(p.listed, signed.Pair{U: int32(u)}, comparePairs)
		p.first[u] = int32(first)
	}
}

// with returns a copy in which one pair has another weight, and the weight that it had.
func (p *problem) with(pair signed.Pair) (changed *problem, before float64) {
	out := *p
	out.listed = slices.Clone(p.listed)
	at, listed := slices.BinarySearchFunc(p.listed, pair, comparePairs)
	if listed {
		out.listed[at] = pair
		return &out, p.listed[at].Weight
	}
	out.listed = slices.Insert(out.listed, at, pair)
	out.indexPairs()
	return &out, p.Between(pair.U, pair.V) + p.packed.load(pair.U, pair.V)
}

func mostAbsentListed(in *signed.Instance) int { return max(16*len(in.Pairs()), 200_000) }

// someAbsentPairs lists absent pairs of a positive weight: all if they are few,
// and otherwise paths of two that go round the negative pairs. The rest count as 0.
func someAbsentPairs(in *signed.Instance) (pairs []signed.Pair) {
	n, most := in.Nodes(), mostAbsentListed(in)
	add := func(u, v int32) {
		neighbors, _ := in.Neighbors(int(u))
		if _, listed := slices.BinarySearch(neighbors, v); !listed && u != v {
			pairs = append(pairs, signed.Pair{U: min(u, v), V: max(u, v), Weight: in.Absent()})
		}
	}
	if in.AbsentPairs() <= most {
		for u := range int32(n) {
			for v := range u {
				add(u, v)
			}
		}
		return pairs
	}
	wanted := func(pair signed.Pair) float64 { return min(math.Ceil(-2*pair.Weight/in.Absent())+1, 2*float64(n)) }
	negative := slices.DeleteFunc(slices.Clone(in.Pairs()), func(pair signed.Pair) bool { return pair.Weight >= 0 })
	total, rng := 0.0, rand.New(rand.NewPCG(1, 3))
	for _, pair := range negative {
		total += 2 * wanted(pair)
	}
	for _, pair := range negative {
		for range int(math.Ceil(wanted(pair) * min(float64(most)/total, 1))) {
			middle := rng.Int32N(int32(n))
			add(pair.U, middle)
			add(pair.V, middle)
		}
	}
	slices.SortFunc(pairs, comparePairs)
	return slices.Compact(pairs)
}

// closeNodesTogether orders the nodes so that communities come out in one piece:
// the next is the one with the greatest share of its positive pairs to those before.
func closeNodesTogether(in *signed.Instance) []int32 {
	n := in.Nodes()
	degree := make([]float64, n)
	for u := range n {
		_, weights := in.Neighbors(u)
		for _, weight := range weights {
			if weight > 0 {
				degree[u]++
			}
		}
	}
	order, waiting := make([]int32, n), heap.NewIndexed(n) // the key is minus the share
	for place := range order {
		order[place] = waiting.Pop()
		neighbors, weights := in.Neighbors(int(order[place]))
		for i, v := range neighbors {
			if weights[i] > 0 {
				waiting.Lower(v, 1/(degree[v]+1))
			}
		}
	}
	return order
}
