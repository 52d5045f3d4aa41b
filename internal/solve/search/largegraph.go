package search

import (
	"math"
	"math/bits"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
)

// newGraph gives the same graph as the function of that name, on all threads, for an instance with absent pairs.
//
// Writing each pair to the row of its V would miss the cache every time. So it first
// deals the pairs by V into buckets of nodes whose rows fit the cache, and then fills each bucket's rows.
// It deals them into the arena, which must have room for two arcs a pair.
func (c *crew) newGraph(in *signed.Instance) *graph {
	g, unlisted := withoutArcs(in)
	n, pairs := in.Nodes(), in.Graph().Pairs()
	const bucketPairs, mostBucketBits = 1 << 14, 11
	shift := max(bits.Len(uint(n-1))-min(bits.Len(uint(len(pairs)/bucketPairs)), mostBucketBits), 0)
	buckets := (n-1)>>shift + 1
	starts, arcStarts := c.deal(pairs, unlisted, shift, buckets)

	g.start = memory.Table[int](n + 1)
	g.heads, g.excess = memory.Table[int32](arcStarts[buckets]), memory.Table[float64](arcStarts[buckets])
	g.start[n] = len(g.heads)
	norms := make([]float64, buckets)
	c.each(buckets, func(_ *tally, b int) {
		first, end := b<<shift, min((b+1)<<shift, n)
		byV := dealt{c.arena.heads[2*starts[b] : 2*starts[b+1]], c.arena.excess[starts[b]:starts[b+1]]}
		norms[b] = g.fill(first, end, arcStarts[b], byV, pairs[firstFrom(pairs, first):firstFrom(pairs, end)], unlisted)
	})
	g.tolerance = 1e-14 * slices.Max(norms)
	return g
}

// firstFrom returns the place of the first pair whose U is at least u.
func firstFrom(pairs []signed.Pair, u int) int {
	at, _ := slices.BinarySearchFunc(pairs, u, func(p signed.Pair, u int) int { return int(p.U) - u })
	return at
}

// dealt is pairs in the arena: the two ends of each in turn, and their weights.
type dealt struct {
	ends    []int32
	weights []float64
}

// deal puts the pairs that need arcs into the arena, by the bucket V>>shift and otherwise
// in their order. It returns where each bucket starts among them, and among the graph's arcs.
func (c *crew) deal(pairs []signed.Pair, unlisted float64, shift, buckets int) (starts, arcStarts []int) {
	part := func(i int) []signed.Pair { return pairs[i*len(pairs)/c.threads : (i+1)*len(pairs)/c.threads] }
	next, byU := make([][]int, c.threads), make([][]int, c.threads)
	c.each(c.threads, func(_ *tally, i int) {
		ofU, ofV := make([]int, buckets), make([]int, buckets)
		for _, p := range part(i) {
			if p.Weight != unlisted {
				ofU[p.U>>shift]++
				ofV[p.V>>shift]++
			}
		}
		byU[i], next[i] = ofU, ofV
	})
	starts, arcStarts = make([]int, buckets+1), make([]int, buckets+1)
	for b := range buckets {
		starts[b+1], arcStarts[b+1] = starts[b], arcStarts[b]
		for i, ofV := range next {
			size := ofV[b]
			ofV[b] = starts[b+1]
			starts[b+1] += size
			arcStarts[b+1] += size + byU[i][b]
		}
	}
	ends, weights := c.arena.heads[:2*starts[buckets]], c.arena.excess[:starts[buckets]]
	c.each(c.threads, func(_ *tally, i int) {
		places := next[i]
		for _, p := range part(i) {
			if p.Weight != unlisted {
				at := places[p.V>>shift]
				ends[2*at], ends[2*at+1], weights[at] = p.U, p.V, p.Weight
				places[p.V>>shift]++
			}
		}
	})
	return starts, arcStarts
}

// fill writes the rows of the nodes from first up to end, from the arc at on. It takes the
// pairs whose V is among them and those whose U is, and returns the greatest weight around a node.
func (g *graph) fill(first, end, at int, byV dealt, byU []signed.Pair, unlisted float64) (most float64) {
	next := make([]int, end-first)
	for i := range byV.weights {
		next[int(byV.ends[2*i+1])-first]++
	}
	for _, p := range byU {
		if p.Weight != unlisted {
			next[int(p.U)-first]++
		}
	}
	for i, degree := range next {
		g.start[first+i], next[i] = at, at
		at += degree
	}
	put := func(u, v int32, weight float64) {
		place := &next[int(u)-first]
		g.heads[*place], g.excess[*place] = v, weight-unlisted
		*place++
	}
	for i, weight := range byV.weights {
		put(byV.ends[2*i+1], byV.ends[2*i], weight)
	}
	for _, p := range byU {
		if p.Weight != unlisted {
			put(p.U, p.V, p.Weight)
		}
	}
	for i, rowEnd := range next {
		u := first + i
		most = max(most, floats.Norm(g.excess[g.start[u]:rowEnd], 1)+math.Abs(g.Toward(int32(u), float64(g.nodes()))))
	}
	return most
}
