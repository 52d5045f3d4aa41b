package search

import (
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/rows"
)

// spinGraph is a graph whose nodes are to be put in two camps, 0 and 1, and whose absent pairs weigh 0. That is a spin glass.
type spinGraph struct {
	start   []int
	heads   []int32
	weights []float64
	// tolerance is the largest gain that may be a rounding error.
	tolerance float64
}

// bond is a pair of a spinGraph.
type bond struct {
	u, v   int32
	weight float64
}

// newSpinGraph sums the bonds of each pair, and drops loops and sums of 0. It overwrites the bonds.
func newSpinGraph(n int, bonds []bond, tolerance float64) *spinGraph {
	byLesser := rows.New(n)
	for _, b := range bonds {
		byLesser.Count(min(b.u, b.v))
	}
	sorted := make([]bond, byLesser.Total())
	for _, b := range bonds {
		u := min(b.u, b.v)
		sorted[byLesser.Place(u)] = bond{u, b.u ^ b.v ^ u, b.weight}
	}
	latest := make([]int, n) // 1 + the place of the last bond to each node
	bonds = bonds[:0]
	for _, b := range sorted {
		if at := latest[b.v]; at > 0 && bonds[at-1].u == b.u {
			bonds[at-1].weight += b.weight
		} else if b.u != b.v {
			bonds = append(bonds, b)
			latest[b.v] = len(bonds)
		}
	}
	arcs := rows.New(n)
	for _, b := range bonds {
		if b.weight != 0 {
			arcs.Count(b.u)
			arcs.Count(b.v)
		}
	}
	count := arcs.Total()
	g := &spinGraph{heads: make([]int32, count), weights: make([]float64, count), tolerance: tolerance}
	for _, b := range bonds {
		if b.weight != 0 {
			forth, back := arcs.Place(b.u), arcs.Place(b.v)
			g.heads[forth], g.weights[forth] = b.v, b.weight
			g.heads[back], g.weights[back] = b.u, b.weight
		}
	}
	g.start = arcs.Starts()
	return g
}

func (g *spinGraph) nodes() int { return len(g.start) - 1 }

func (g *spinGraph) size() int { return g.nodes() + len(g.heads) }

func (g *spinGraph) arcs(u int32) (heads []int32, weights []float64) {
	from, to := g.start[u], g.start[u+1]
	return g.heads[from:to], g.weights[from:to]
}

// negatedIf returns x if the bit is 0, and −x if it is 1, with no branch.
func negatedIf(bit int32, x float64) float64 {
	return math.Float64frombits(math.Float64bits(x) ^ uint64(bit)<<63)
}

// lean returns how much more weight u has to camp 0 than to camp 1.
func (g *spinGraph) lean(u int32, camps []int32) (lean float64) {
	heads, weights := g.arcs(u)
	for i, v := range heads {
		lean += negatedIf(camps[v], weights[i])
	}
	return lean
}

// inside returns the weight inside the camps, less half of all weight.
func (g *spinGraph) inside(camps []int32) (total float64) {
	for u, camp := range camps {
		total += negatedIf(camp, g.lean(int32(u), camps))
	}
	return total / 4
}

// gain returns what u gains by changing camps.
func (g *spinGraph) gain(u int32, camps []int32) float64 {
	return -negatedIf(camps[u], g.lean(u, camps))
}

// annealCamps is anneal for two camps. It ends where no flip gains, which may be worse than the start.
func (w *worker) annealCamps(g *spinGraph, camps []int32, heat float64, sweeps int) {
	if !w.spend(4 * g.size()) {
		return
	}
	temperature := w.temperatureOf(g.nodes(), g.tolerance, heat, func(u int32) float64 { return g.gain(u, camps) })
	w.cool(newFlipper(g, camps), g.size(), temperature, sweeps)
	w.descendCamps(g, camps)
}

// descendCamps flips single nodes while that gains.
func (w *worker) descendCamps(g *spinGraph, camps []int32) {
	waiting, queued := singletons(len(camps)), slices.Repeat([]bool{true}, len(camps))
	for ; len(waiting) > 0; waiting = waiting[1:] {
		u := waiting[0]
		heads, _ := g.arcs(u)
		if !w.spend(len(heads) + 4) {
			return
		}
		queued[u] = false
		if g.gain(u, camps) <= g.tolerance {
			continue
		}
		camps[u] ^= 1
		for _, v := range heads {
			if !queued[v] {
				waiting, queued[v] = append(waiting, v), true
			}
		}
	}
}

// transplantCamps takes over each connected difference in which the donor is better, and so ends no worse than either.
// The camps have no names, so the nodes on which both agree are a difference too.
func (w *worker) transplantCamps(g *spinGraph, camps, donor []int32) {
	differs := make([]int32, len(camps))
	for u := range differs {
		differs[u] = camps[u] ^ donor[u]
	}
	seen := make([]bool, len(camps))
	var nodes []int32
	for _, side := range [2]int32{1, 0} {
		for first := range int32(len(camps)) {
			if seen[first] || differs[first] != side {
				continue
			}
			nodes, seen[first] = append(nodes[:0], first), true
			loss := 0.0
			for i := 0; i < len(nodes); i++ {
				heads, weights := g.arcs(nodes[i])
				for k, v := range heads {
					if differs[v] != side {
						loss += negatedIf(camps[nodes[i]]^camps[v], weights[k])
					} else if !seen[v] {
						nodes, seen[v] = append(nodes, v), true
					}
				}
			}
			if loss < -g.tolerance {
				for _, u := range nodes {
					camps[u] ^= 1
				}
			}
		}
	}
	w.spend(2 * g.size())
}
