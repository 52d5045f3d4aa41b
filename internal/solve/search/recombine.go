package search

import (
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/base/sets"
)

// fuse improves labels with the help of other clusterings, and ends no worse than any. After
// a transplant from each it searches the graph in which everything that all agree on is contracted.
func (w *worker) fuse(g *graph, labels []int32, others [][]int32, sweeps int) {
	agreed := slices.Clone(labels)
	for _, other := range others {
		agreed = overlay(agreed, other)
		w.transplant(g, labels, other)
		if !w.spend(g.size()) {
			return
		}
	}
	blocks, count := g.pieces(overlay(agreed, labels))
	w.onBlocks(g, labels, blocks, count, sweeps)
}

// transplant takes over each independent difference in which the donor is
// better, and so ends no worse than either. On a large graph two clusterings
// differ in many places, and each is better in some. It leaves out those that
// would break the graph's limits, and may then end worse than the donor.
func (w *worker) transplant(g *graph, labels, donor []int32) {
	wanted := align(labels, donor)
	mass := make([]float64, 2*g.nodes())
	for u, c := range labels {
		mass[c] += g.Mass[u]
	}
	var tally *census
	if g.limits != nil {
		tally = newCensus(g.limits, labels, wanted)
	}
	// swap exchanges a node's present and wanted cluster, so a second call undoes the first.
	swap := func(u int32) {
		if tally != nil {
			tally.add(u, labels[u], -1)
			tally.add(u, wanted[u], 1)
		}
		mass[labels[u]] -= g.Mass[u]
		labels[u], wanted[u] = wanted[u], labels[u]
		mass[labels[u]] += g.Mass[u]
	}
	try := func(differences []int32, count int) {
		members := rows.GroupBy(differences, count)
		for d := range int32(count) {
			nodes := members.Of(d)
			if labels[nodes[0]] == wanted[nodes[0]] {
				continue
			}
			gain := 0.0
			for _, u := range nodes {
				from, to := labels[u], wanted[u]
				gain += g.Toward(u, mass[to]-mass[from]+g.Mass[u])
				heads, excess := g.arcs(u)
				for i, v := range heads {
					if c := labels[v]; c == to {
						gain += excess[i]
					} else if c == from {
						gain -= excess[i]
					}
				}
				w.spend(2 * len(heads))
				swap(u)
			}
			refused := gain <= g.tolerance || tally != nil && !tally.allows(nodes, labels)
			for _, u := range nodes {
				if refused {
					swap(u)
				} else {
					wanted[u] = labels[u]
				}
			}
		}
	}
	try(adjacentDifferences(g, labels, wanted))
	if g.Absent != 0 || g.limits != nil {
		try(overlappingDifferences(labels, wanted))
	}
	w.spend(20 * g.nodes())
	renumber(labels)
}

// align returns the donor's clusters under the labels of those that they
// overlap most. A cluster that is left without one gets a label from n on.
func align(labels, donor []int32) []int32 {
	n := len(labels)
	members := rows.GroupBy(donor, n)
	shared := make([]int32, n)
	claims := make([]struct{ by, shared int32 }, n)
	favourite := make([]int32, n)
	for d := range int32(n) {
		most := int32(0)
		for _, u := range members.Of(d) {
			if shared[labels[u]]++; shared[labels[u]] > most {
				favourite[d], most = labels[u], shared[labels[u]]
			}
		}
		for _, u := range members.Of(d) {
			shared[labels[u]] = 0
		}
		if claim := &claims[favourite[d]]; most > claim.shared {
			claim.by, claim.shared = d, most
		}
	}
	aligned := make([]int32, n)
	for u, d := range donor {
		if aligned[u] = favourite[d]; claims[favourite[d]].by != d {
			aligned[u] = int32(n) + d
		}
	}
	return aligned
}

// adjacentDifferences groups the nodes that differ, where an arc joins them and
// their moves touch a common cluster. With an absent weight of 0 the groups do not interact.
func adjacentDifferences(g *graph, labels, wanted []int32) (differences []int32, count int) {
	joined := sets.New(len(labels))
	for u, from := range labels {
		to := wanted[u]
		if from == to {
			continue
		}
		heads, _ := g.arcs(int32(u))
		for _, v := range heads {
			if int(v) > u {
				continue
			}
			if a, b := labels[v], wanted[v]; a != b && (a == from || a == to || b == from || b == to) {
				joined.Join(int32(u), v)
			}
		}
	}
	return numbered(joined)
}

// overlappingDifferences groups the nodes that differ, where their moves touch
// a common cluster. These groups never interact.
func overlappingDifferences(labels, wanted []int32) (differences []int32, count int) {
	joined := sets.New(len(labels))
	toucher := slices.Repeat([]int32{none}, 2*len(labels))
	for u, from := range labels {
		if from == wanted[u] {
			continue
		}
		for _, c := range [2]int32{from, wanted[u]} {
			if toucher[c] != none {
				joined.Join(int32(u), toucher[c])
			}
			toucher[c] = int32(u)
		}
	}
	return numbered(joined)
}
