package search

import "math"

// elimination takes nodes out of a spinGraph, no two of them neighbours, and puts bonds between their neighbours in their place.
// Once the others have camps, each of them joins the camp that its guides lean to.
type elimination struct {
	// place is each node's number in the coarse graph, or none if it is out.
	place []int32
	out   int
	// guides holds bonds from the nodes that are out, those of one node side by side.
	guides []bond

	// The rest is dropped once the coarse graph is made, so that a chain of eliminations takes little memory.
	fine *spinGraph
	// stays marks the neighbours of the nodes that are out.
	stays []bool
	bonds []bond // the new ones, between nodes of the fine graph
}

func newElimination(g *spinGraph) *elimination {
	return &elimination{fine: g, place: make([]int32, g.nodes()), stays: make([]bool, g.nodes()), bonds: make([]bond, 0, len(g.heads)/2)}
}

func (e *elimination) isOpen(u int32) bool { return e.place[u] != none && !e.stays[u] }

// Up to so many neighbours all guide a node. With more, it follows the one that it is tied to.
const mostGuides = 6

func (e *elimination) takeOut(u int32) {
	heads, weights := e.fine.arcs(u)
	for i, v := range heads {
		e.stays[v] = true
		if len(heads) <= mostGuides {
			e.guides = append(e.guides, bond{u, v, weights[i]})
		}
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
	if len(heads) > mostGuides {
		e.guides = append(e.guides, bond{u, to, negatedIf(opposite, 1)})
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

// finish returns the coarse graph.
func (e *elimination) finish() *spinGraph {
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
	coarse := newSpinGraph(int(count), e.bonds, e.fine.tolerance)
	e.fine, e.bonds, e.stays = nil, nil, nil
	return coarse
}

// remaining returns the values of the nodes that an elimination leaves.
func remaining[T any](e *elimination, values []T) []T {
	kept := make([]T, len(e.place)-e.out)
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
	held := 0.0
	for i, guide := range e.guides {
		held += negatedIf(camps[guide.u]^camps[guide.v], guide.weight)
		if i+1 < len(e.guides) && e.guides[i+1].u == guide.u {
			continue
		}
		if held < 0 {
			camps[guide.u] ^= 1
		}
		held = 0
	}
}
