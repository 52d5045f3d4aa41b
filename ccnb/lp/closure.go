package lp

import (
	"context"
	"slices"
)

// closure measures x = min(1, shortest path) under the given lengths of the
// positive pairs. It returns the cost of x, and lengths that define the same x.
// Unless z is nil it also finds, for the negative pairs, the shortest cycles
// that those lengths and z violate by more than tolerance.
func (s *separator) closure(ctx context.Context, length, z []float64, tolerance float64) (cost float64, closed []float64, err error) {
	if err := s.graph.setLengths(ctx, s.threads, length); err != nil {
		return 0, nil, err
	}
	closed = slices.Clone(length[:s.positive])
	err = s.eachNode(ctx, func(w *scratch, u int32) {
		if s.pairwise {
			s.cost[u] = s.closePairs(ctx, w, u, z, tolerance)
		} else {
			s.cost[u] = s.closeNode(w, u, closed, z, tolerance)
		}
	})
	if err != nil || ctx.Err() != nil {
		return 0, nil, ctx.Err()
	}
	for _, share := range s.cost {
		cost += share
	}
	for id, x := range closed {
		cost += s.weight[id] * min(x, 1)
	}
	return cost, closed, nil
}

// closeNode handles all the pairs that u owns with one search, and returns the cost of the negative ones.
func (s *separator) closeNode(w *scratch, u int32, closed, z []float64, tolerance float64) (cost float64) {
	w.search.run(s.graph, u)
	w.candidates = w.candidates[:0]
	for _, v := range w.search.reached[1:] {
		if !owns(u, v) {
			continue
		}
		id, weight, violation := w.slot[v], s.absent, 1-w.search.distance[v]
		if id != noVariable {
			if s.isPositive(id) {
				closed[id] = w.search.distance[v]
				continue
			}
			weight = s.weight[id]
		}
		cost += weight * violation
		if z == nil || weight == 0 {
			continue
		}
		if id != noVariable {
			violation -= z[id]
		}
		if violation > tolerance {
			w.candidates = append(w.candidates, candidate{violation, v})
		}
	}
	for _, c := range s.mostViolated(u, w.candidates) {
		s.record(u, c.node, w.slot[c.node], func(path []int32) []int32 { return w.search.appendPath(path, s.ends, c.node) })
	}
	return cost
}

// closePairs is closeNode for a sparse graph, where two searches that meet
// halfway read far less than one that must cover the whole way.
func (s *separator) closePairs(ctx context.Context, w *scratch, u int32, z []float64, tolerance float64) (cost float64) {
	if w.opposite == nil {
		w.opposite = newSearch(s.n)
	}
	for _, id := range s.owned[u] {
		if s.isPositive(id) || s.weight[id] == 0 || ctx.Err() != nil {
			continue
		}
		v := s.ends[id].v
		distance, middle := meet(s.graph, w.search, w.opposite, u, v)
		cost += s.weight[id] * (1 - distance)
		if z != nil && 1-distance-z[id] > tolerance {
			s.record(u, v, id, func(path []int32) []int32 {
				head := len(path)
				path = w.search.appendPath(path, s.ends, middle)
				slices.Reverse(path[head:])
				return w.opposite.appendPath(path, s.ends, middle)
			})
		}
	}
	return cost
}

// meet is bidirectional Dijkstra. It returns min(1, the distance from u to v)
// and, if that is below 1, a node on a shortest path that both searches reached.
func meet(g *graph, near, far *search, u, v int32) (distance float64, middle int32) {
	near.begin(u)
	far.begin(v)
	distance = 1
	for len(near.queue) > 0 && len(far.queue) > 0 && near.queue[0].distance+far.queue[0].distance < distance {
		if len(near.reached) > len(far.reached) {
			near, far = far, near
		}
		next := near.queue.pop()
		if next.distance != near.distance[next.node] {
			continue
		}
		near.relax(g, next.node, distance)
		for _, a := range g.from(next.node) {
			if next.distance+a.length >= distance {
				break
			}
			if through := near.distance[a.to] + far.distance[a.to]; through < distance {
				distance, middle = through, a.to
			}
		}
	}
	return distance, middle
}
