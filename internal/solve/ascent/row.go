package ascent

import (
	"slices"

	"github.com/ccnb-go/corrclust/internal/solve/paths"
)

// denseRow holds the pairs from one node to the later ones.
type denseRow struct {
	place []int32 // by node: its place among pairs, or 0
	pairs []pairState
	// The absent pair to v weighs perMass·mass[v].
	perMass float64
	mass    []float64
}

type pairState struct {
	// load is the sum of the multipliers of the cuts in which the pair's coefficient is −1 and 1.
	// expected is how much more that could be by the end of the round.
	load, expected [2]float64
	weight, y      float64
	to             int32
	needed         bool
}

// touch returns the pair to v, which is valid until the next call.
func (w *denseRow) touch(v int32) *pairState {
	if w.place[v] == 0 {
		w.place[v] = int32(len(w.pairs))
		w.pairs = append(w.pairs, pairState{weight: w.perMass * w.mass[v], to: v})
	}
	return &w.pairs[w.place[v]]
}

// rebuildNode handles the pairs from u to the later nodes. It numbers their variables within the batch.
func (a *Ascent) rebuildNode(w *denseRow, out *batch, made *variables, u int32) {
	visited := a.loadRow(w, u)
	a.firstVariable[u], out.visited = int32(len(made.y)), out.visited+visited
	variableOf := w.place // the places are no longer needed
	for i := range w.pairs[1:] {
		p := &w.pairs[1+i]
		reduced := p.weight + p.load[0] - p.load[1]
		if p.weight > 0 { // written so that a heavy pair's weight cannot swallow its load
			out.bound += min(p.load[1]-p.load[0], p.weight)
		} else {
			out.bound -= max(reduced, 0)
		}
		variableOf[p.to] = -1
		// A negative pair gets a variable before its load comes near its weight.
		if p.needed || p.expected[1] > 0 || reduced+p.expected[0] > 0.2*p.weight {
			variableOf[p.to] = int32(len(made.y))
			rate := a.rate(p.weight)
			made.pairs, made.levels = append(made.pairs, paths.Ends{U: u, V: p.to}), append(made.levels, level{p.y + float64(rate*reduced), rate})
			made.y, made.weight = append(made.y, p.y), append(made.weight, p.weight)
		}
	}

	terms, codes := a.builder.terms.of(u), a.pool.Nodes()
	for i, t := range terms {
		terms[i].code = variableOf[t.code>>1]
	}
	size := int32(len(out.found))
	found := slices.Grow(out.found, visited+1)[:int(size)+visited+1]
	for _, m := range a.builder.members.of(u) {
		from, side := size, codes[m.at]
		for _, code := range codes[m.at+1 : m.end] {
			variable := variableOf[code>>1]
			found[size] = 2*variable + (code^side^1)&1
			size += 1 + variable>>31 // overwritten next, if there is no variable
		}
		a.builder.spans[m.at] = span{from, size}
	}
	out.found = found[:size]
	for i := range w.pairs[1:] {
		w.place[w.pairs[1+i].to] = 0
	}
}

// loadRow gathers the weights, y and loads of the pairs from u, and returns the number of terms of long cuts among them.
func (a *Ascent) loadRow(w *denseRow, u int32) (visited int) {
	b := &a.builder
	w.pairs, w.perMass, w.mass = append(w.pairs[:0], pairState{}), a.Toward(u, 1), a.Mass
	for _, pair := range a.listed[a.first[u]:a.first[u+1]] {
		p := w.touch(pair.V)
		p.weight, p.needed = pair.Weight, pair.Weight > 0 || a.sparse
	}
	listed := len(w.pairs)
	for id := b.lastFirst[u]; id < b.lastFirst[u+1]; id++ {
		if y := b.last.y[id]; y > 0 {
			p := w.touch(b.last.pairs[id].V)
			p.y, p.needed = y, p.needed || p.weight != 0 // a pair of weight 0 lasts only while a cut names it
		}
	}
	for _, t := range b.terms.of(u) {
		p := w.touch(t.code >> 1)
		p.load[t.code&1] += t.dual
		p.needed = true
	}
	codes := a.pool.Nodes()
	for _, m := range b.members.of(u) {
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
	for i := listed; a.packed != nil && i < len(w.pairs); i++ {
		w.pairs[i].weight += a.packed.load(u, w.pairs[i].to)
	}
	return visited
}
