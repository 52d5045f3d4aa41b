package search

import (
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// freeSearch is the breeder with no rules.
type freeSearch struct {
	*graph
	start signed.Clustering // or nil
}

func (s *freeSearch) found(w *worker, i int, first bool) []int32 {
	labels, coarseSweeps := singletons(s.nodes()), 0
	switch {
	case first && i == 0 && s.start != nil:
		labels = fromClustering(s.start)
	case i%2 == 1 && s.Absent == 0 && s.nodes() > cachedNodes:
		labels, coarseSweeps = w.contractGreedily(s.graph), 10
	case i%4 == 1 && s.Absent <= 0:
		labels = w.contractGreedily(s.graph)
	case i%2 == 1:
		clear(labels)
	}
	w.cycle(s.graph, labels, coarseSweeps)
	if s.nodes() <= cachedNodes { // beyond that its scattered reads cost more than annealing
		w.kernighanLin(s.graph, labels)
	}
	return labels
}

func (s *freeSearch) cross(w *worker, parent []int32, mates [][]int32, sweeps int) []int32 {
	labels := slices.Clone(parent)
	w.fuse(s.graph, labels, mates, coarser(sweeps))
	return labels
}

func (s *freeSearch) vary(w *worker, parent []int32, sweeps int) []int32 {
	labels := s.shake(w, parent, w.randomHeat(), sweeps, coarser(sweeps))
	if s.hasManySmallClusters(labels) {
		labels = s.melt(w, labels, sweeps)
		w.drift(s.graph, labels, sweeps/2)
	}
	return labels
}

// hasManySmallClusters reports whether absent pairs have broken the graph into many spots, each with a problem of its own.
func (s *freeSearch) hasManySmallClusters(labels []int32) bool {
	const manyNodes, smallCluster = 2000, 16
	return s.Absent < 0 && s.nodes() >= manyNodes && smallCluster*renumber(labels) >= s.nodes()
}

// melt gives every spot a new start by a short, hot run, again and again while some gain, for about that many sweeps in all.
func (s *freeSearch) melt(w *worker, labels []int32, sweeps int) []int32 {
	const meltSweeps = 30
	inside := s.inside(labels)
	for run := 0; run <= sweeps/meltSweeps && !w.isLate(); run++ {
		labels = s.shake(w, labels, hottest*(1+float64(w.rng.Float64()))/2, min(sweeps, meltSweeps), 0)
		before := inside
		if inside = s.inside(labels); inside <= before+s.tolerance {
			break
		}
	}
	return labels
}

// shake anneals, and returns the better of the parent and the outcome in each place where they differ.
func (s *freeSearch) shake(w *worker, parent []int32, heat float64, sweeps, coarseSweeps int) []int32 {
	labels := slices.Clone(parent)
	w.anneal(s.graph, labels, heat, sweeps)
	labels, _ = s.pieces(labels) // a piece that annealing has cut off can then move by itself
	w.cycle(s.graph, labels, coarseSweeps)
	if !w.stopped {
		w.transplant(s.graph, labels, parent)
	} else if s.inside(labels) < s.inside(parent) {
		return slices.Clone(parent)
	}
	return labels
}

func (*freeSearch) onGraph(labels []int32) []int32 { return labels }

// coarser returns the sweeps for each contracted graph, in a job that gives the graph itself so many.
func coarser(sweeps int) int { return min(sweeps/4, 100) }
