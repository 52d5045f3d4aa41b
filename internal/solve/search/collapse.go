package search

import (
	"math"
	"slices"
)

// collapse improves two camps at every scale, and never raises the cost. It takes out what it can exactly. Where that is little,
// it ties firmly held nodes to a neighbour, as they stand now, which opens the way for more exact steps, until no node is left.
//
// Bit i of a node's dissent says that another clustering, i, has it in the other camp. Two nodes are tied only if their dissent is
// the same, so all those clusterings stay within reach. What then remains is annealed for that many sweeps, and one of them is given up.
func (w *worker) collapse(g *spinGraph, camps []int32, dissent []uint8, sweeps int) {
	if len(g.heads) == 0 || w.stopped {
		return
	}
	e := w.eliminateExactly(g)
	if 5*e.out < g.nodes() {
		w.tieFirmest(e, camps, dissent)
	}
	if 16*e.out < g.nodes() {
		before := slices.Clone(camps)
		w.annealCamps(g, camps, w.campHeat(), sweeps)
		w.transplantCamps(g, camps, before)
		if slices.Max(dissent) > 0 {
			for u := range dissent {
				dissent[u] >>= 1
			}
			w.collapse(g, camps, dissent, sweeps)
		}
		return
	}
	coarseGraph := e.finish()
	coarse := remaining(e, camps)
	w.collapse(coarseGraph, coarse, remaining(e, dissent), sweeps)
	e.expand(camps, coarse)
}

// tieFirmest ties nodes to the neighbour that holds them best. Those go first whose bond to it makes most of their weight.
// It takes out less than a third of the nodes, since an exact step may then take the others.
func (w *worker) tieFirmest(e *elimination, camps []int32, dissent []uint8) {
	const grades = 16
	var byGrade [grades][][2]int32
	g := e.fine
	random := w.newNoise()
	random.temperature = 0.5 // so that each call makes other ties
	for _, u := range w.order(g.nodes()) {
		if !e.isOpen(u) {
			continue
		}
		heads, weights := g.arcs(u)
		anchor, firmest, total := int32(none), 0.0, 0.0
		for i, v := range heads {
			total += math.Abs(weights[i])
			luck, _ := random.next()
			hold := negatedIf(camps[u]^camps[v], weights[i]) * (1 + luck)
			if hold > firmest && dissent[u] == dissent[v] {
				anchor, firmest = v, hold
			}
		}
		if anchor != none {
			grade := int(min(grades*firmest/total, grades-1))
			byGrade[grade] = append(byGrade[grade], [2]int32{u, anchor})
		}
	}
	for _, ties := range slices.Backward(byGrade[:]) {
		for _, tie := range ties {
			if u, anchor := tie[0], tie[1]; e.isOpen(u) && 10*e.out < 3*g.nodes() {
				e.tie(u, anchor, camps[u]^camps[anchor])
			}
		}
	}
}

// dissentOf returns what collapse needs to know of up to eight other clusterings. It gives up the last one first.
func dissentOf(camps []int32, others [][]int32) []uint8 {
	dissent := make([]uint8, len(camps))
	for _, other := range others {
		for u, camp := range camps {
			dissent[u] = dissent[u]<<1 | uint8(camp^other[u])
		}
	}
	return dissent
}
