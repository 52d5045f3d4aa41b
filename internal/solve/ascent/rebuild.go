package ascent

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/base/rows"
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

func (v *variables) clear() {
	v.pairs, v.y, v.weight, v.levels = v.pairs[:0], v.y[:0], v.weight[:0], v.levels[:0]
}

func (v *variables) append(more *variables) {
	v.pairs, v.y = append(v.pairs, more.pairs...), append(v.y, more.y...)
	v.weight, v.levels = append(v.weight, more.weight...), append(v.levels, more.levels...)
}

// builder is the scratch space of rebuild. Each pair is handled at its lower
// node, in dense rows, so the terms of the cuts need no hashing and no storage.
type builder struct {
	terms   rows.Buckets[term]
	members rows.Buckets[member]
	// spans holds, for each node of each long cut, where its variables stand in its batch's found.
	spans   []span
	batches []batch
	rows    []*denseRow // by thread
	visited int         // terms of long cuts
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
	variables
	first   []int32 // by node: its first variable
	found   []int32 // 2·variable, plus 1 for a negative coefficient
	offset  int32   // of its variables among all
	bound   float64
	visited int
}

const nodesPerBatch = 16

// denseRow holds the pairs from one node to all later ones.
type denseRow struct {
	pairs   []pairState
	touched []int32
	// The absent pair to v weighs perMass·mass[v].
	perMass float64
	mass    []float64
}

type pairState struct {
	// load is the sum of the multipliers of the cuts in which the pair's coefficient is −1 and 1.
	// expected is how much more that could be by the end of the round.
	load, expected [2]float64
	weight, y      float64
	variable       int32
	seen, needed   bool
}

// rebuild chooses the variables for the pool's cuts, computes their levels anew from
// the multipliers, and returns the bound that the multipliers prove.
func (a *Ascent) rebuild() (bound float64) {
	b, n := &a.builder, a.nodes()
	if b.batches == nil {
		b.batches, b.rows = make([]batch, (n+nodesPerBatch-1)/nodesPerBatch), make([]*denseRow, parallel.Workers(a.threads))
	}
	a.inParallel(2, func(_, job int) {
		if job == 0 {
			a.sortTerms()
		} else {
			a.sortMembers()
		}
	})
	a.inParallel(len(b.batches), func(worker, i int) {
		if b.rows[worker] == nil {
			b.rows[worker] = &denseRow{pairs: make([]pairState, n), mass: a.Mass}
		}
		out := &b.batches[i]
		out.clear()
		out.first, out.found, out.bound, out.visited = out.first[:0], out.found[:0], 0, 0
		for u := i * nodesPerBatch; u < min(n, (i+1)*nodesPerBatch); u++ {
			a.rebuildNode(b.rows[worker], out, int32(u))
		}
	})
	a.clear()
	a.firstVariable, b.visited = a.firstVariable[:0], 0
	for i := range b.batches {
		out := &b.batches[i]
		out.offset = int32(len(a.y))
		for _, first := range out.first {
			a.firstVariable = append(a.firstVariable, out.offset+first)
		}
		a.append(&out.variables)
		bound, b.visited = bound+out.bound, b.visited+out.visited
	}
	a.firstVariable = append(a.firstVariable, int32(len(a.y)))
	a.inParallel(len(b.batches), func(_, i int) {
		for _, t := range b.terms.Between(int32(i*nodesPerBatch), int32(min(n, (i+1)*nodesPerBatch))) {
			a.shortIDs[t.position] = b.batches[i].offset + t.code
		}
	})
	a.listLongCuts()
	for _, r := range a.pool.rows {
		bound -= float64(r.dual * float64(r.limit))
	}
	return bound
}

// inParallel runs jobs that cannot be left half done.
func (a *Ascent) inParallel(jobs int, job func(worker, i int)) {
	_ = parallel.For(context.Background(), a.threads, jobs, func(worker, i int) { // fails only if the context ends
		a.pulse.beat(worker)
		job(worker, i)
	})
}

func (a *Ascent) eachCut(long bool, visit func(i int, c cuts.Cut)) {
	for region := range regions {
		from, to := a.pool.block(region, long)
		for i := from; i < to; i++ {
			visit(i, a.pool.At(i))
		}
	}
}

// sortTerms hands each term of the short cuts to its lower node, and gives it a position among the ids.
func (a *Ascent) sortTerms() {
	terms := &a.builder.terms
	terms.Reset(a.nodes())
	a.eachCut(false, func(_ int, c cuts.Cut) {
		c.Terms(func(u, v int32, _ bool) { terms.Count(min(u, v)) })
	})
	terms.Allocate()
	a.shortIDs = resized(a.shortIDs, len(terms.Values))
	next := int32(0)
	a.eachCut(false, func(i int, c cuts.Cut) {
		r := &a.pool.rows[i]
		r.from, r.split = next, next+int32(c.PositiveTerms())
		front, back := r.from, r.split
		c.Terms(func(u, v int32, positive bool) {
			t := term{r.dual, 2 * max(u, v), back}
			if positive {
				t.code, t.position = t.code+1, front
				front++
			} else {
				back++
			}
			terms.Put(min(u, v), t)
		})
		r.to, next = back, back
	})
}

// sortMembers tells each node of the long cuts that it is in.
func (a *Ascent) sortMembers() {
	members := &a.builder.members
	members.Reset(a.nodes())
	a.eachCut(true, func(_ int, c cuts.Cut) {
		for _, code := range c.Nodes[:len(c.Nodes)-1] {
			members.Count(code >> 1)
		}
	})
	members.Allocate()
	a.eachCut(true, func(i int, c cuts.Cut) {
		start := a.pool.Start(i)
		for k, code := range c.Nodes[:len(c.Nodes)-1] {
			members.Put(code>>1, member{a.pool.rows[i].dual, start + int32(k), start + int32(len(c.Nodes))})
		}
	})
	a.builder.spans = resized(a.builder.spans, len(a.pool.Nodes()))
}

func (w *denseRow) touch(v int32) *pairState {
	p := &w.pairs[v]
	if !p.seen {
		p.seen, p.weight, w.touched = true, w.perMass*w.mass[v], append(w.touched, v)
	}
	return p
}

// rebuildNode handles the pairs from u to the later nodes.
func (a *Ascent) rebuildNode(w *denseRow, out *batch, u int32) {
	w.touched, w.perMass = w.touched[:0], a.Toward(u, 1)
	for _, pair := range a.listed[a.first[u]:a.first[u+1]] {
		p := w.touch(pair.V)
		p.weight, p.needed = pair.Weight, pair.Weight > 0 || a.sparse
	}
	for id := a.firstVariable[u]; id < a.firstVariable[u+1]; id++ {
		if y := a.y[id]; y > 0 {
			p := w.touch(a.pairs[id].V)
			p.y, p.needed = y, p.needed || p.weight != 0 // a pair of weight 0 lasts only while a cut names it
		}
	}
	terms, members, codes := a.builder.terms.Of(u), a.builder.members.Of(u), a.pool.Nodes()
	for _, t := range terms {
		p := w.touch(t.code >> 1)
		p.load[t.code&1] += t.dual
		p.needed = true
	}
	visited := 0
	for _, m := range members {
		expected := float64(0.2*m.dual) + float64(0.01*a.typical)
		if m.dual == 0 { // a new cut
			expected = 0.04 * a.typical
		}
		side := codes[m.at]
		for _, code := range codes[m.at+1 : m.end] {
			p, across := w.touch(code>>1), (code^side)&1
			p.load[across] += m.dual
			p.expected[across] += expected
		}
		visited += int(m.end - m.at - 1)
	}

	out.first, out.visited = append(out.first, int32(len(out.y))), out.visited+visited
	for _, v := range w.touched {
		p := &w.pairs[v]
		reduced := p.weight + p.load[0] - p.load[1]
		if p.weight > 0 { // written so that a heavy pair's weight cannot swallow its load
			out.bound += min(p.load[1]-p.load[0], p.weight)
		} else {
			out.bound -= max(reduced, 0)
		}
		p.variable = -1
		// A negative pair gets a variable before its load comes near its weight.
		if p.needed || p.expected[1] > 0 || reduced+p.expected[0] > 0.2*p.weight {
			p.variable = int32(len(out.y))
			rate := a.rate(p.weight)
			out.pairs, out.y, out.weight = append(out.pairs, paths.Ends{U: u, V: v}), append(out.y, p.y), append(out.weight, p.weight)
			out.levels = append(out.levels, level{p.y + float64(rate*reduced), rate})
		}
	}

	for i, t := range terms {
		terms[i].code = w.pairs[t.code>>1].variable
	}
	size := int32(len(out.found))
	found := slices.Grow(out.found, visited+1)[:int(size)+visited+1]
	for _, m := range members {
		from, side := size, codes[m.at]
		for _, code := range codes[m.at+1 : m.end] {
			variable := w.pairs[code>>1].variable
			found[size] = 2*variable + (code^side^1)&1
			size += 1 + variable>>31 // overwritten next, if there is no variable
		}
		a.builder.spans[m.at] = span{from, size}
	}
	out.found = found[:size]
	for _, v := range w.touched {
		w.pairs[v] = pairState{}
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
	for region := range regions {
		// The padding is a variable that never moves. Each region's has a cache line of its own.
		padding := int32(len(a.levels) + 4)
		a.levels = append(a.levels, slices.Repeat([]level{{height: -1}}, 5)...)
		from, to := a.pool.block(region, true)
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
