package search

import (
	"math"
	"slices"
)

// elimination takes nodes out of a spinGraph, no two of them neighbours, and puts bonds between their neighbours in their place.
// Once the others have camps, each of them joins the camp that it leans to.
type elimination struct {
	fine, coarse *spinGraph
	// place is each node's number in the coarse graph, or none if it is out.
	place []int32
	// stays marks the neighbours of the nodes that are out.
	stays []bool
	out   int
	bonds []bond // the new ones, between nodes of the fine graph
}

func newElimination(g *spinGraph) *elimination {
	return &elimination{fine: g, place: make([]int32, g.nodes()), stays: make([]bool, g.nodes()), bonds: make([]bond, 0, len(g.heads)/2)}
}

func (e *elimination) isOpen(u int32) bool { return e.place[u] != none && !e.stays[u] }

func (e *elimination) takeOut(u int32) {
	heads, _ := e.fine.arcs(u)
	for _, v := range heads {
		e.stays[v] = true
	}
	e.place[u] = none
	e.out++
}

// tie takes u out by binding it to a neighbour: in the same camp, or if opposite is 1 in the other.
func (e *elimination) tie(u, to, opposite int32) {
	heads, weights := e.fine.arcs(u)
	for i, v := range heads {
		if v != to {
			e.bonds = append(e.bonds, bond{to, v, negatedIf(opposite, weights[i])})
		}
	}
	e.takeOut(u)
}

// tryExactly takes u out if that loses no optimum: if it has at most three neighbours, or one bond outweighs all its others.
func (e *elimination) tryExactly(u int32) {
	heads, weights := e.fine.arcs(u)
	if len(heads) <= 3 {
		// The star-triangle transformation: u's best response is a constant plus a term for each pair of its neighbours.
		var star [3]float64
		copy(star[:], weights)
		for i := range heads {
			for k := range i {
				third := math.Abs(star[3-i-k])
				together, apart := max(math.Abs(star[i]+star[k]), third), max(math.Abs(star[i]-star[k]), third)
				e.bonds = append(e.bonds, bond{heads[i], heads[k], (together - apart) / 2})
			}
		}
		e.takeOut(u)
		return
	}
	heaviest, total := 0, 0.0
	for i, weight := range weights {
		total += math.Abs(weight)
		if math.Abs(weight) > math.Abs(weights[heaviest]) {
			heaviest = i
		}
	}
	if 2*math.Abs(weights[heaviest]) >= total {
		e.tie(u, heads[heaviest], int32(math.Float64bits(weights[heaviest])>>63))
	}
}

// eliminateExactly begins an elimination with the nodes that tryExactly can take.
func (w *worker) eliminateExactly(g *spinGraph) *elimination {
	e := newElimination(g)
	for _, u := range w.order(g.nodes()) {
		if e.isOpen(u) {
			e.tryExactly(u)
		}
	}
	w.spend(16 * g.size()) // with what follows
	return e
}

// finish makes the coarse graph.
func (e *elimination) finish() {
	count := int32(0)
	for u, place := range e.place {
		if place != none {
			e.place[u] = count
			count++
		}
	}
	for i, b := range e.bonds {
		e.bonds[i] = bond{e.place[b.u], e.place[b.v], b.weight}
	}
	for u, place := range e.place {
		if place == none {
			continue
		}
		heads, weights := e.fine.arcs(int32(u))
		for i, v := range heads {
			if e.place[v] > place {
				e.bonds = append(e.bonds, bond{place, e.place[v], weights[i]})
			}
		}
	}
	e.coarse = newSpinGraph(int(count), e.bonds, e.fine.tolerance)
	e.bonds, e.stays = nil, nil
}

// remaining returns the values of the nodes that an elimination leaves.
func remaining[T any](e *elimination, values []T) []T {
	kept := make([]T, e.coarse.nodes())
	for u, place := range e.place {
		if place != none {
			kept[place] = values[u]
		}
	}
	return kept
}

// expand sets the camps of the fine graph from those of the coarse one. A node that leans to neither camp keeps its own.
func (e *elimination) expand(camps, coarse []int32) {
	for u, place := range e.place {
		if place != none {
			camps[u] = coarse[place]
		}
	}
	for u, place := range e.place {
		if place == none && negatedIf(camps[u], e.fine.lean(int32(u), camps)) < 0 {
			camps[u] ^= 1
		}
	}
}

// collapse improves two camps at every scale, and never raises the cost. It takes out what it can exactly. Where that is little,
// it ties firmly held nodes to a neighbour, as they stand now, which opens the way for more exact steps, until no node is left.
//
// Bit i of a node's dissent says that another clustering, i, has it in the other camp. Two nodes are tied only if their dissent is
// the same, so all those clusterings stay within reach. What then remains is annealed for that many sweeps.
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
	e.finish()
	coarse := remaining(e, camps)
	w.collapse(e.coarse, coarse, remaining(e, dissent), sweeps)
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
			if hold := negatedIf(camps[u]^camps[v], weights[i]) * (1 + luck); hold > firmest && dissent[u] == dissent[v] {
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
