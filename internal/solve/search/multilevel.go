package search

import (
	"cmp"
	"math"
	"slices"
)

// descend moves single nodes while that gains, and reports whether any moved.
// After one pass it returns only to the nodes that their neighbours' moves may have set loose.
func (w *worker) descend(g *graph, labels []int32) (moved bool) {
	if w.stopped {
		return false
	}
	if g.limits != nil {
		return w.descendWithin(g, labels)
	}
	n := g.nodes()
	p := newPartition(g, labels)
	queued := slices.Repeat([]bool{true}, n)
	hold := make([]float64, n) // about the least that a move loses
	for round, next := w.order(n), []int32(nil); len(round) > 0; round, next = next, round[:0] {
		for _, u := range round {
			heads, excess := g.arcs(u)
			if !w.spend(len(heads) + 8) {
				return moved
			}
			target, gain := p.bestMove(u, w.salt())
			if queued[u], hold[u] = false, -gain; gain <= g.tolerance*max(g.Mass[u], 1) {
				continue
			}
			own, crowding := labels[u], 2*math.Abs(g.Absent)*g.Mass[u]
			moved, hold[u], target = true, 0, p.move(u, target)
			for i, v := range heads {
				if queued[v] {
					continue
				}
				if hold[v] -= loosening(labels[v], own, target, excess[i]) + float64(crowding*g.Mass[v]); hold[v] < 0 {
					next, queued[v] = append(next, v), true
				}
			}
		}
		if n > cachedNodes {
			slices.Sort(next)
		}
	}
	return moved
}

// cycle improves labels at every scale. As in the Leiden algorithm (Traag,
// Waltman and van Eck, 2019) it contracts parts of clusters, so that on the
// coarser graph one move carries a whole part, or merges two clusters. With
// sweeps above 0 it also anneals each coarser graph. It never raises the cost.
func (w *worker) cycle(g *graph, labels []int32, sweeps int) {
	w.descend(g, labels)
	n, clusters := g.nodes(), renumber(labels)
	if clusters == n || w.stopped {
		return
	}
	blocks, count := w.parts(g, labels)
	if 8*(n-count) < n-clusters {
		blocks, count = slices.Clone(labels), clusters
	}
	w.onBlocks(g, labels, blocks, count, sweeps)
}

// onBlocks improves labels by moving whole blocks, and then single nodes.
func (w *worker) onBlocks(g *graph, labels, blocks []int32, count, sweeps int) {
	coarse := w.contract(g, blocks, count)
	if coarse == nil {
		return
	}
	coarseLabels := restrict(labels, blocks, count)
	before := slices.Clone(coarseLabels)
	switch {
	case count > 1000 && 20*count > 19*g.nodes() && 20*len(coarse.heads) > 19*len(g.heads):
		w.descend(coarse, coarseLabels) // further levels would cost as much as this one, and differ as little
	case sweeps > 0:
		w.descend(coarse, coarseLabels)
		w.reheat(coarse, coarseLabels, sweeps)
		coarseLabels, _ = coarse.split(coarseLabels)
		fallthrough
	default:
		w.cycle(coarse, coarseLabels, sweeps)
	}
	if renumber(coarseLabels); !slices.Equal(before, coarseLabels) {
		project(labels, blocks, coarseLabels)
		w.descend(g, labels)
	}
}

// parts splits each cluster: in random order, a node that is still alone joins
// the part of its cluster that attracts it most.
func (w *worker) parts(g *graph, labels []int32) (blocks []int32, count int) {
	blocks, mass := singletons(g.nodes()), slices.Clone(g.Mass)
	pull := make([]float64, g.nodes())
	var touched []int32
	for _, u := range w.order(g.nodes()) {
		if mass[u] != g.Mass[u] {
			continue
		}
		heads, excess := g.arcs(u)
		if !w.spend(len(heads) + 8) {
			break
		}
		touched = touched[:0]
		for i, v := range heads {
			if labels[v] == labels[u] {
				if pull[blocks[v]] == 0 {
					touched = append(touched, blocks[v])
				}
				pull[blocks[v]] += excess[i]
			}
		}
		best, salt := choice{none, g.tolerance}, w.salt()
		for _, b := range touched {
			best = best.consider(b, pull[b]+g.Toward(u, mass[b]), salt)
		}
		for _, b := range touched {
			pull[b] = 0
		}
		if best.target != none {
			blocks[u], mass[u] = best.target, 0
			mass[best.target] += g.Mass[u]
		}
	}
	return blocks, renumber(blocks)
}

// contractGreedily clusters by greedy additive contraction, in rounds: each round merges disjoint pairs, heaviest first.
// When few pairs are left to merge, as around a hub, it stops: single moves finish faster.
//
// Where absent pairs weigh 0, nothing bounds a cluster, and a wrong merge is hard to undo. So the lighter half of the pairs
// wait, as they may be outweighed once their ends have grown. In return, several nodes may join one.
func (w *worker) contractGreedily(g *graph) []int32 {
	type merge struct {
		u int32
		choice
	}
	n := g.nodes()
	var merges []merge
	for _, u := range w.order(n) {
		best, salt := choice{none, g.tolerance}, w.salt()
		heads, excess := g.arcs(u)
		if !w.spend(len(heads) + 8) {
			return singletons(n)
		}
		for i, v := range heads {
			best = best.consider(v, excess[i]+g.Between(u, v), salt)
		}
		if best.target != none {
			merges = append(merges, merge{u, best})
		}
	}
	slices.SortFunc(merges, func(a, b merge) int { return cmp.Compare(b.weight, a.weight) })
	labels, merged := singletons(n), make([]bool, n)
	waits, leastShare := g.Absent == 0, 8
	if waits {
		merges, leastShare = merges[:min(len(merges), len(merges)/2+8)], 32
	}
	for _, m := range merges {
		if !merged[m.u] && (waits || !merged[m.target]) {
			labels[m.u], merged[m.u], merged[m.target] = labels[m.target], true, true
		}
	}
	if count := renumber(labels); leastShare*(n-count) > n {
		if coarse := w.contract(g, labels, count); coarse != nil {
			coarseLabels := w.contractGreedily(coarse)
			w.descend(coarse, coarseLabels)
			project(labels, labels, coarseLabels)
		}
	}
	return labels
}

// settle ends at a clustering that no single move or merge improves, with no
// cluster that falls apart.
func (w *worker) settle(g *graph, labels []int32) []int32 {
	for {
		var count int
		if labels, count = g.split(labels); !w.spend(g.size()) {
			return labels
		}
		if w.descend(g, labels) {
			continue
		}
		merged := singletons(count)
		if coarse := w.contract(g, labels, count); coarse == nil || !w.descend(coarse, merged) {
			return labels
		}
		project(labels, labels, merged)
	}
}
