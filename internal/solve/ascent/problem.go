package ascent

import (
	"cmp"
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// problem is the instance as the ascent sees it. Nodes are renumbered so that
// close ones have close numbers, and weights are moved towards 0 where that
// helps. No clustering costs more here than in the instance, so a bound carries over.
type problem struct {
	original []int32       // by node: its index in the instance
	number   []int32       // the inverse
	listed   []signed.Pair // sorted, with U < V
	first    []int32       // by node: its first listed pair
	absent   float64       // never positive; an absent pair weighs it times the mass of both nodes
	mass     []float64     // by node: its degree in a modularity instance, and otherwise 1
	sparse   bool          // some pairs are absent, and weigh 0
}

// newProblem caps each weight at heaviest, which keeps the numbers in range.
func newProblem(in *signed.Instance, heaviest float64) *problem {
	p := &problem{original: closeNodesTogether(in), number: make([]int32, in.Nodes())}
	p.mass = slices.Repeat([]float64{1}, in.Nodes())
	for u, index := range p.original {
		if p.number[index] = int32(u); in.Modular() != nil {
			p.mass[u] = in.Modular().Degrees[index]
		}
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
		if p.absent = min(in.Absent(), 0); in.Modular() == nil {
			p.absent = max(p.absent, -heaviest)
		}
		p.sparse = p.absent == 0
	}
	return p
}

func (p *problem) nodes() int { return len(p.original) }

func comparePairs(a, b signed.Pair) int {
	return cmp.Compare(int64(a.U)<<32|int64(a.V), int64(b.U)<<32|int64(b.V))
}

func (p *problem) indexPairs() {
	p.first = make([]int32, p.nodes()+1)
	for _, pair := range p.listed {
		p.first[pair.U+1]++
	}
	for u := range p.nodes() {
		p.first[u+1] += p.first[u]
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
	return &out, p.absent * p.mass[pair.U] * p.mass[pair.V]
}

// someAbsentPairs lists absent pairs of a positive weight: all if they are few,
// and otherwise paths of two that go round the negative pairs. The rest count as 0.
func someAbsentPairs(in *signed.Instance) (pairs []signed.Pair) {
	n, most := in.Nodes(), max(16*len(in.Pairs()), 200_000)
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
	q := &byShare{share: make([]float64, n), nodes: make([]int32, n), at: make([]int, n)}
	degree := make([]float64, n)
	for u := range n {
		q.nodes[u], q.at[u] = int32(u), u
		_, weights := in.Neighbors(u)
		for _, weight := range weights {
			if weight > 0 {
				degree[u]++
			}
		}
	}
	order := make([]int32, 0, n)
	for q.Len() > 0 {
		u := q.nodes[0]
		heap.Pop(q)
		order, q.at[u] = append(order, u), -1
		neighbors, weights := in.Neighbors(int(u))
		for i, v := range neighbors {
			if weights[i] > 0 && q.at[v] >= 0 {
				q.share[v] += 1 / (degree[v] + 1)
				heap.Fix(q, q.at[v])
			}
		}
	}
	return order
}

// byShare is a heap of nodes that knows where each stands. It only shrinks.
type byShare struct {
	share []float64
	nodes []int32
	at    []int
}

func (q *byShare) Len() int           { return len(q.nodes) }
func (q *byShare) Less(i, j int) bool { return q.share[q.nodes[i]] > q.share[q.nodes[j]] }
func (q *byShare) Swap(i, j int) {
	q.nodes[i], q.nodes[j] = q.nodes[j], q.nodes[i]
	q.at[q.nodes[i]], q.at[q.nodes[j]] = i, j
}
func (q *byShare) Push(any) {}
func (q *byShare) Pop() any {
	q.nodes = q.nodes[:len(q.nodes)-1]
	return nil
}
