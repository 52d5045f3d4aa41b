package search

import (
	"container/heap"
	"math"
	"slices"
)

// offer is a node and at most what its best move gains.
type offer struct {
	node int32
	gain float64
}

type offers []offer

func (o offers) Len() int           { return len(o) }
func (o offers) Less(i, j int) bool { return o[i].gain > o[j].gain }
func (o offers) Swap(i, j int)      { o[i], o[j] = o[j], o[i] }
func (o *offers) Push(x any)        { *o = append(*o, x.(offer)) }
func (o *offers) Pop() any {
	last := (*o)[len(*o)-1]
	*o = (*o)[:len(*o)-1]
	return last
}

// kernighanLin is one pass in the manner of Kernighan and Lin (1970): it makes
// the best move even if that loses, moves no node twice, and then goes back to
// the best clustering on the way.
func (w *worker) kernighanLin(g *graph, labels []int32) {
	const patience = 50 // losing moves since the best clustering
	if !w.spend(2 * g.size()) {
		return
	}
	p := newPartition(g, labels)
	bound := make([]float64, g.nodes()) // the gain of each node's latest offer; NaN once it has moved
	var queue offers
	for _, u := range w.order(g.nodes()) {
		_, bound[u] = p.bestMove(u, w.salt())
		queue = append(queue, offer{u, bound[u]})
	}
	heap.Init(&queue)
	var sinceBest []step
	for gained, losses := 0.0, 0; queue.Len() > 0 && losses < patience; {
		top := heap.Pop(&queue).(offer)
		u := top.node
		if top.gain != bound[u] {
			continue
		}
		heads, excess := g.arcs(u)
		target, gain := p.bestMove(u, w.salt())
		if !w.spend(2*len(heads)+64) || math.IsInf(top.gain, -1) {
			break
		}
		if gain < top.gain {
			bound[u] = gain
			heap.Push(&queue, offer{u, gain})
			continue
		}
		own := labels[u]
		target, bound[u], sinceBest = p.move(u, target), math.NaN(), append(sinceBest, step{node: u, from: own})
		if gained += gain; gained >= 0 {
			gained, losses, sinceBest = 0, 0, sinceBest[:0]
		} else if gain < 0 {
			losses++
		}
		for i, v := range heads {
			if rise := loosening(labels[v], own, target, excess[i]); rise > 0 && !math.IsNaN(bound[v]) {
				bound[v] = max(bound[v]+rise, -math.MaxFloat64)
				heap.Push(&queue, offer{v, bound[v]})
			}
		}
	}
	for _, s := range slices.Backward(sinceBest) {
		labels[s.node] = s.from
	}
}
