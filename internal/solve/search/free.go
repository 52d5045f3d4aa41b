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
	labels := slices.Clone(parent)
	w.anneal(s.graph, labels, w.randomHeat(), sweeps)
	labels, _ = s.pieces(labels) // a piece that annealing has cut off can then move by itself
	w.cycle(s.graph, labels, coarser(sweeps))
	if !w.stopped {
		w.transplant(s.graph, labels, parent)
	} else if s.inside(labels) < s.inside(parent) {
		return parent
	}
	return labels
}

func (*freeSearch) onGraph(labels []int32) []int32 { return labels }

// coarser returns the sweeps for each contracted graph, in a job that gives the graph itself so many.
func coarser(sweeps int) int { return min(sweeps/4, 100) }
