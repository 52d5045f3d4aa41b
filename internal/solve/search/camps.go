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

// newCampSearch needs a clustering that keeps the foes apart. If isStart, the search starts from it.
func newCampSearch(ctx context.Context, g *graph, valid []int32, isStart bool) *campSearch {
	s := &campSearch{opposite: slices.Clone(valid)}
	renumber(s.opposite)
	components := sets.New(g.nodes())
	for u, foes := range g.limits.foes {
		for _, v := range foes {
			components.Join(int32(u), v)
		}
	}
	var count int
	s.tied, count = numbered(components)
	var bonds []bond
	for u, component := range s.tied {
		heads, excess := g.arcs(int32(u))
		for i, v := range heads {
			if int(v) < u {
				bonds = append(bonds, bond{component, s.tied[v], negatedIf(s.opposite[u]^s.opposite[v], excess[i])})
			}
		}
	}
	s.spinGraph = newSpinGraph(count, bonds, 4*g.tolerance)
	s.shrink(newWorker(ctx, rand.NewPCG(1, 1)))
	if isStart {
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
		e.finish()
		s.spinGraph, s.eliminations = e.coarse, append(s.eliminations, e)
	}
}

func (s *campSearch) onGraph(camps []int32) []int32 {
	for _, e := range slices.Backward(s.eliminations) {
		fine := make([]int32, e.fine.nodes())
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
