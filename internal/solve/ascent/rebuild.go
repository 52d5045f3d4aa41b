package ascent

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
	"github.com/ccnb-go/corrclust/internal/solve/paths"
)

// variables are the pairs that the sweeps move, sorted by their lower node. Any
// other pair stays at y = 0. Most pairs within a large star never need one.
type variables struct {
	pairs     []paths.Ends
	y, weight []float64
	levels    []level
}

func (v *variables) resize(n int) {
	v.pairs, v.y, v.weight, v.levels = extended(v.pairs, n), extended(v.y, n), extended(v.weight, n), extended(v.levels, n)
}

// extended returns n elements that begin with those of s.
func extended[T any](s []T, n int) []T {
	if n <= cap(s) {
		return s[:n]
	}
	longer := memory.Table[T](max(n, cap(s)+cap(s)/4))[:n]
	copy(longer, s)
	return longer
}

// set copies other variables to the places from at on.
func (v *variables) set(at int32, from *variables) {
	copy(v.pairs[at:], from.pairs)
	copy(v.y[at:], from.y)
	copy(v.weight[at:], from.weight)
	copy(v.levels[at:], from.levels)
}

// builder is the scratch space of rebuild. Each pair is handled at its lower
// node, in dense rows, so the terms of the cuts need no hashing and no storage.
type builder struct {
	terms   byNode[term]
	members byNode[member]
	// spans holds, for each node of each long cut, where its variables stand in its batch's found.
	spans   []span
	batches []batch
	// The batches are made in waves, and only those of one wave hold variables.
	wave []variables
	// last holds the pairs and y from before the rebuild.
	last      variables
	lastFirst []int32
	rows      []*denseRow // by thread
	visited   int         // terms of long cuts
}

// term is one term of a short cut.
type term struct {
	dual float64
	// code is twice the higher node, plus 1 for a positive coefficient. It becomes the variable.
	code, position int32
}

// member is a node of a long cut. The cut's later nodes follow it, up to end.
type member struct {
	dual    float64
	at, end int32
}

type span struct{ from, to int32 }

// batch is what rebuild makes of a few nodes.
type batch struct {
	found   []int32 // 2·variable, plus 1 for a negative coefficient
	offset  int32   // of its variables among all
	bound   float64
	visited int
}

const nodesPerBatch = 16

// rebuild chooses the variables for the pool's cuts, computes their levels anew from
// the multipliers, and returns the bound that the multipliers prove.
func (a *Ascent) rebuild() (bound float64) {
	b, n := &a.builder, a.nodes()
	if workers := parallel.Workers(a.threads); b.batches == nil {
		b.batches, b.rows = make([]batch, (n+nodesPerBatch-1)/nodesPerBatch), make([]*denseRow, workers)
		b.wave = make([]variables, min(32*workers, len(b.batches)))
	}
	a.sortTerms()
	a.sortMembers()
	b.last.pairs, a.pairs, b.last.y, a.y = a.pairs, b.last.pairs, a.y, b.last.y
	b.lastFirst, a.firstVariable = a.firstVariable, resized(b.lastFirst, n+1)
	a.resize(0)
	for first := 0; first < len(b.batches); first += len(b.wave) {
		a.rebuildWave(first, min(len(b.wave), len(b.batches)-first))
	}
	a.firstVariable[n], b.visited = int32(len(a.y)), 0
	for _, out := range b.batches {
		bound, b.visited = bound+out.bound, b.visited+out.visited
	}
	a.listLongCuts()
	for _, r := range a.pool.rows {
		bound -= float64(r.dual * float64(r.limit))
	}
	return bound
}

// rebuildWave makes some batches, and appends their variables.
func (a *Ascent) rebuildWave(first, count int) {
	b := &a.builder
	nodesOf := func(i int) (from, to int32) {
		return int32((first + i) * nodesPerBatch), int32(min(a.nodes(), (first+i+1)*nodesPerBatch))
	}
	a.inParallel(count, func(worker, i int) {
		if b.rows[worker] == nil {
			b.rows[worker] = &denseRow{place: make([]int32, a.nodes())}
		}
		out := &b.batches[first+i]
		*out = batch{found: out.found[:0]}
		b.wave[i].resize(0)
		for u, to := nodesOf(i); u < to; u++ {
			a.rebuildNode(b.rows[worker], out, &b.wave[i], u)
		}
	})
	total := len(a.y)
	for i := range count {
		b.batches[first+i].offset = int32(total)
		total += len(b.wave[i].y)
	}
	a.resize(total)
	a.inParallel(count, func(_, i int) {
		offset := b.batches[first+i].offset
		a.set(offset, &b.wave[i])
		from, to := nodesOf(i)
		for u := from; u < to; u++ {
			a.firstVariable[u] += offset
		}
		for _, t := range b.terms.between(from, to) {
			a.shortIDs[t.position] = offset + t.code
		}
	})
}

// inParallel runs jobs that cannot be left half done.
func (a *Ascent) inParallel(jobs int, job func(worker, i int)) {
	_ = parallel.For(context.Background(), a.threads, jobs, func(worker, i int) { // fails only if the context ends
		a.pulse.beat(worker)
		job(worker, i)
	})
}

func (a *Ascent) eachCut(long bool, visit func(i int, c cuts.Cut)) {
	for tile := range a.pool.tiles {
		from, to := a.pool.block(tile, long)
		for i := from; i < to; i++ {
			visit(i, a.pool.At(i))
		}
	}
}

// sortTerms hands each term of the short cuts to its lower node, and gives it a position among the ids.
func (a *Ascent) sortTerms() {
	next := int32(0)
	a.eachCut(false, func(i int, c cuts.Cut) {
		r := &a.pool.rows[i]
		r.from, r.split, r.to = next, next+int32(c.PositiveTerms()), next+int32(c.TermCount())
		next = r.to
	})
	a.shortIDs = resized(a.shortIDs, int(next))
	terms := &a.builder.terms
	count := func(_ int, c cuts.Cut, cursor []int32) {
		c.Terms(func(u, v int32, _ bool) { cursor[min(u, v)]++ })
	}
	terms.fill(a, false, count, func(i int, c cuts.Cut, cursor []int32) {
		r := a.pool.rows[i]
		front, back := r.from, r.split
		c.Terms(func(u, v int32, positive bool) {
			t := term{r.dual, 2 * max(u, v), back}
			if positive {
				t.code, t.position = t.code+1, front
				front++
			} else {
				back++
			}
			terms.values[cursor[min(u, v)]] = t
			cursor[min(u, v)]++
		})
	})
}

// sortMembers tells each node of the long cuts that it is in.
func (a *Ascent) sortMembers() {
	members := &a.builder.members
	count := func(_ int, c cuts.Cut, cursor []int32) {
		for _, code := range c.Nodes[:len(c.Nodes)-1] {
			cursor[code>>1]++
		}
	}
	members.fill(a, true, count, func(i int, c cuts.Cut, cursor []int32) {
		start := a.pool.Start(i)
		for k, code := range c.Nodes[:len(c.Nodes)-1] {
			members.values[cursor[code>>1]] = member{a.pool.rows[i].dual, start + int32(k), start + int32(len(c.Nodes))}
			cursor[code>>1]++
		}
	})
	if len(members.values) > 0 {
		a.builder.spans = resized(a.builder.spans, len(a.pool.Nodes()))
	}
}

// listLongCuts gathers each long cut's variables from the batches, padded for the vector code.
func (a *Ascent) listLongCuts() {
	b := &a.builder
	spansOf := func(i int, c cuts.Cut) []span { return b.spans[a.pool.Start(i):][:len(c.Nodes)-1] }
	next := int32(0)
	a.eachCut(true, func(i int, c cuts.Cut) {
		positive, all := int32(c.PositiveTerms()), int32(0)
		for _, s := range spansOf(i, c) {
			all += s.to - s.from
		}
		r := &a.pool.rows[i]
		r.from, r.split = next, next+padded(positive)
		r.to = r.split + padded(all-positive)
		next = r.to
	})
	a.longIDs = resized(a.longIDs, int(next))
	for tile := range a.pool.tiles {
		// The padding is a variable that never moves. Each tile's has a cache line of its own.
		padding := int32(len(a.levels) + 4)
		a.levels = append(a.levels, slices.Repeat([]level{{height: -1}}, 5)...)
		from, to := a.pool.block(tile, true)
		const cutsPerJob = 256
		a.inParallel((to-from+cutsPerJob-1)/cutsPerJob, func(_, job int) {
			for i := from + job*cutsPerJob; i < min(to, from+(job+1)*cutsPerJob); i++ {
				c, r, ids := a.pool.At(i), &a.pool.rows[i], a.longIDs
				front, back := r.from, r.split
				for k, s := range spansOf(i, c) {
					source := &b.batches[c.Nodes[k]>>1/nodesPerBatch]
					for _, code := range source.found[s.from:s.to] {
						negative := code & 1
						ids[front+(back-front)&-negative] = source.offset + code>>1
						front, back = front+1-negative, back+negative
					}
				}
				for ; front < r.split; front++ {
					ids[front] = padding
				}
				for ; back < r.to; back++ {
					ids[back] = padding
				}
			}
		})
	}
}
