package search

import (
	"cmp"
	"math"
	"slices"
)

// descend moves single nodes while that gains, and reports whether any moved.
// After one pass it returns only to the nodes that their neighbours' moves may have set loose.
func (w *worker) descend(g *graph, labels []int32) (moved bool) {
	n := g.nodes()
	p := newPartition(g, labels)
	queue, queued := w.order(n), slices.Repeat([]bool{true}, n)
	hold := make([]float64, n) // about the least that a move loses
	for head, waiting := 0, n; waiting > 0; head, waiting = (head+1)%n, waiting-1 {
		u := queue[head]
		heads, excess := g.arcs(u)
		if !w.spend(len(heads) + 8) {
			break
		}
		target, gain := p.bestMove(u, w.salt())
		if hold[u] = -gain; gain > g.tolerance*g.mass[u] {
			own, crowding := labels[u], 2*math.Abs(g.absent)*g.mass[u]
			moved, hold[u], target = true, 0, p.move(u, target)
			for i, v := range heads {
				if queued[v] {
					continue
				}
				if hold[v] -= loosening(labels[v], own, target, excess[i]) + crowding*g.mass[v]; hold[v] < 0 {
					queue[(head+waiting)%n], queued[v] = v, true
					waiting++
				}
			}
		}
		queued[u] = false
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
	if !w.spend(2 * g.size()) {
		return
	}
	coarse, coarseLabels := g.contract(blocks, count), restrict(labels, blocks, count)
	before := slices.Clone(coarseLabels)
	switch {
	case count > 1000 && 20*count > 19*g.nodes() && 20*len(coarse.heads) > 19*len(g.heads):
		w.descend(coarse, coarseLabels) // further levels would cost as much as this one, and differ as little
	case sweeps > 0:
		w.descend(coarse, coarseLabels)
		w.reheat(coarse, coarseLabels, sweeps)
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
	blocks, mass := singletons(g.nodes()), slices.Clone(g.mass)
	pull := make([]float64, g.nodes())
	var touched []int32
	for _, u := range w.order(g.nodes()) {
		if mass[u] != g.mass[u] {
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
			best = best.consider(b, pull[b]+g.absent*g.mass[u]*mass[b], salt)
		}
		for _, b := range touched {
			pull[b] = 0
		}
		if best.target != none {
			blocks[u], mass[u] = best.target, 0
			mass[best.target] += g.mass[u]
		}
	}
	return blocks, renumber(blocks)
}

// contractGreedily clusters by greedy additive contraction, in rounds: each
// round merges disjoint pairs, heaviest first. When few pairs are left to
// merge, as around a hub, it stops: single moves finish faster.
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
		for i, v := range heads {
			best = best.consider(v, excess[i]+g.absent*g.mass[u]*g.mass[v], salt)
		}
		if best.target != none {
			merges = append(merges, merge{u, best})
		}
	}
	slices.SortFunc(merges, func(a, b merge) int { return cmp.Compare(b.weight, a.weight) })
	labels, merged := singletons(n), make([]bool, n)
	for _, m := range merges {
		if !merged[m.u] && !merged[m.target] {
			labels[m.u], merged[m.u], merged[m.target] = m.target, true, true
		}
	}
	if count := renumber(labels); w.spend(3*g.size()) && 8*(n-count) > n {
		coarse := g.contract(labels, count)
		coarseLabels := w.contractGreedily(coarse)
		w.descend(coarse, coarseLabels)
		project(labels, labels, coarseLabels)
	}
	return labels
}

// settle ends at a clustering that no single move or merge improves, with no
// cluster that falls apart.
func (w *worker) settle(g *graph, labels []int32) []int32 {
	for {
		var count int
		if labels, count = g.pieces(labels); w.stopped {
			return labels
		}
		if w.descend(g, labels) {
			continue
		}
		merged := singletons(count)
		if w.stopped || !w.descend(g.contract(labels, count), merged) {
			return labels
		}
		project(labels, labels, merged)
	}
}
