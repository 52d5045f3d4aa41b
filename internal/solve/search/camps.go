package search

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/base/sets"
)

// campSearch is the breeder for two clusters of any size, where absent pairs weigh 0. Its members
// give camps to the kernel: the graph that is left when foes are tied and nodes are taken out exactly.
type campSearch struct {
	*spinGraph
	// tied gives each node its component of foes. Its camp is that of the component, or the other one if opposite is 1.
	tied, opposite []int32
	eliminations   []*elimination
	start          []int32 // or nil
}

func suitsCamps(g *graph) bool {
	return g.limits.maxClusters == 2 && !g.limits.limitsSize() && g.Absent == 0
}

// campMates is how many others a member is crossed with. The more there are, the more of the graph is left open.
const campMates = 3

// newCampSearch needs a search that has its fallback.
func newCampSearch(ctx context.Context, r *ruledSearch) *campSearch {
	g, w := r.strict, newWorker(ctx, rand.NewPCG(1, 1))
	s := &campSearch{opposite: slices.Clone(r.fallback)}
	if r.start != nil {
		s.opposite = r.found(w, 0, true)
	}
	renumber(s.opposite)
	components := sets.New(g.nodes())
	for u, foes := range g.limits.foes {
		for _, v := range foes {
			components.Join(int32(u), v)
		}
	}
	var count int
	s.tied, count = numbered(components)
	bonds := make([]bond, 0, len(g.heads)/2)
	for u, component := range s.tied {
		heads, excess := g.arcs(int32(u))
		for i, v := range heads {
			if int(v) < u {
				bonds = append(bonds, bond{component, s.tied[v], negatedIf(s.opposite[u]^s.opposite[v], excess[i])})
			}
		}
	}
	s.spinGraph = newSpinGraph(count, bonds, 4*g.tolerance)
	s.shrink(w)
	if r.start != nil { // all in camp 0 is the clustering that opposite was taken from
		s.start = make([]int32, s.nodes())
	}
	return s
}

// shrink takes nodes out exactly, while those are enough to pay for another copy of the graph.
func (s *campSearch) shrink(w *worker) {
	for !w.stopped {
		e := w.eliminateExactly(s.spinGraph)
		if 64*e.out <= s.nodes() {
			return
		}
		s.spinGraph, s.eliminations = e.finish(), append(s.eliminations, e)
	}
}

func (s *campSearch) onGraph(camps []int32) []int32 {
	for _, e := range slices.Backward(s.eliminations) {
		fine := make([]int32, len(e.place))
		e.expand(fine, camps)
		camps = fine
	}
	labels := make([]int32, len(s.tied))
	for u, component := range s.tied {
		labels[u] = camps[component] ^ s.opposite[u]
	}
	return labels
}

// A sweep of flips is so cheap that a job takes this many for each one that it is given.
const flipSweeps = 20

// campHeat spans the temperatures at which two camps freeze. Hotter sweeps only cost more.
func (w *worker) campHeat() float64 {
	const coolest, hottest = 0.02, 0.15
	return coolest * portable.Pow(hottest/coolest, w.rng.Float64())
}

func (s *campSearch) found(w *worker, i int, first bool) []int32 {
	const sweeps = 50
	camps := slices.Clone(s.start)
	if !first || i > 0 || camps == nil {
		camps = make([]int32, s.nodes())
		for u := range camps {
			camps[u] = w.rng.Int32N(2)
		}
		w.descendCamps(s.spinGraph, camps)
		w.annealCamps(s.spinGraph, camps, w.campHeat(), sweeps)
	}
	w.collapse(s.spinGraph, camps, make([]uint8, len(camps)), sweeps)
	return camps
}

func (s *campSearch) cross(w *worker, parent []int32, mates [][]int32, sweeps int) []int32 {
	camps := slices.Clone(parent)
	w.transplantCamps(s.spinGraph, camps, mates[0])
	w.collapse(s.spinGraph, camps, dissentOf(camps, append([][]int32{parent}, mates...)), 2*sweeps)
	return camps
}

func (s *campSearch) vary(w *worker, parent []int32, sweeps int) []int32 {
	camps := slices.Clone(parent)
	w.annealCamps(s.spinGraph, camps, w.campHeat(), flipSweeps*sweeps)
	annealed := slices.Clone(camps)
	w.transplantCamps(s.spinGraph, camps, parent)
	w.collapse(s.spinGraph, camps, dissentOf(camps, [][]int32{parent, annealed}), 2*sweeps)
	return camps
}
