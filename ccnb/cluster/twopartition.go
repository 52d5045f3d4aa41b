package cluster

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

// The sides of a 2-partition inequality: for disjoint sets S and T,
//
//	y(S, T) − y(within S) − y(within T) ≤ |S|.
//
// One node in S and two in T make a triangle inequality.
const (
	inS     = -1
	outside = 0
	inT     = 1
)

// twoPartition is such an inequality, and how far y is from satisfying it.
type twoPartition struct {
	s, t  []int32
	depth float64
}

// brokenPartitions runs a short tabu search for broken 2-partition inequalities
// from each node's pairs, and returns the deepest.
func (s support) brokenPartitions(ctx context.Context) (cuts []inequality) {
	const mostStarts = 30
	n := len(s.links)
	walk := &partitionWalk{support: s, side: make([]int, n), lean: make([]float64, n), frozenUntil: make([]int, n)}
	seen := map[string]bool{}
	for centre, links := range s.links {
		var found []twoPartition
		for _, first := range links[:min(len(links), mostStarts)] {
			if ctx.Err() != nil {
				return cuts
			}
			if best := walk.from(int32(centre), first.to); best.depth > 0 {
				found = append(found, best)
			}
		}
		slices.SortStableFunc(found, func(a, b twoPartition) int { return cmp.Compare(b.depth, a.depth) })
		kept := 0
		for _, p := range found {
			if key := fmt.Sprint(p.s, p.t); kept < cutsPerNode && !seen[key] {
				seen[key], cuts, kept = true, append(cuts, s.inequalityOf(p)), kept+1
			}
		}
	}
	return cuts
}

func (s support) inequalityOf(p twoPartition) inequality {
	cut, nodes := inequality{limit: float64(len(p.s))}, slices.Concat(p.s, p.t)
	for i, u := range nodes {
		for j, v := range nodes[:i] {
			coefficient := -1.0
			if j < len(p.s) && i >= len(p.s) {
				coefficient = 1
			}
			cut.columns, cut.coefficients = append(cut.columns, s.column(u, v)), append(cut.coefficients, coefficient)
		}
	}
	return cut
}

// partitionWalk is the state of the tabu search.
type partitionWalk struct {
	support
	side        []int
	lean        []float64 // y(u, T) − y(u, S)
	frozenUntil []int     // 0 for a node that is not yet a candidate
	candidates  []int32
	members     []int32
	violation   float64
}

// worth is what a node adds to the violation on a side.
func (w *partitionWalk) worth(u int32, side int) float64 {
	if side == inS {
		return w.lean[u] - 1
	}
	return -float64(side) * w.lean[u]
}

func (w *partitionWalk) put(u int32, side int) {
	w.violation += w.worth(u, side) - w.worth(u, w.side[u])
	for _, l := range w.links[u] {
		w.lean[l.to] += float64(side-w.side[u]) * l.y
		if w.frozenUntil[l.to] == 0 {
			w.frozenUntil[l.to], w.candidates = 1, append(w.candidates, l.to)
		}
	}
	w.members = slices.DeleteFunc(w.members, func(v int32) bool { return v == u })
	if w.side[u] = side; side != outside {
		w.members = append(w.members, u)
	}
}

// from returns the deepest inequality that it meets with centre in S.
func (w *partitionWalk) from(centre, first int32) (best twoPartition) {
	const steps, tenure, mostMembers = 20, 4, 16
	w.put(centre, inS)
	w.put(first, inT)
	w.frozenUntil[centre], w.frozenUntil[first] = steps+1, tenure
	for step := 1; step <= steps; step++ {
		node, side, gain := int32(unassigned), outside, math.Inf(-1)
		for _, u := range w.candidates {
			if w.frozenUntil[u] > step {
				continue
			}
			// A newcomer goes to the side that it leans away from, and only if it leans.
			to := outside
			if w.side[u] == outside {
				if len(w.members) == mostMembers || math.Abs(w.lean[u]) < 1e-6 {
					continue
				}
				if to = inT; w.lean[u] > 0.5 {
					to = inS
				}
			}
			if to == inS && !w.beyondStars {
				continue
			}
			if change := w.worth(u, to) - w.worth(u, w.side[u]); change > gain && (to == outside || w.staysSparse(u)) {
				node, side, gain = u, to, change
			}
		}
		if node == unassigned {
			break
		}
		w.put(node, side)
		w.frozenUntil[node] = step + tenure
		// Small inequalities keep the LP sparse, and raise the bound faster than large ones.
		size := float64(len(w.members))
		if depth := w.violation / (size * size * size); w.violation > 1e-2 && depth > best.depth {
			best = twoPartition{w.membersIn(inS), w.membersIn(inT), depth}
		}
	}
	for _, u := range w.candidates {
		w.side[u], w.lean[u], w.frozenUntil[u] = outside, 0, 0
	}
	w.candidates, w.members, w.violation = w.candidates[:0], w.members[:0], 0
	return best
}

func (w *partitionWalk) membersIn(side int) []int32 {
	nodes := slices.DeleteFunc(slices.Clone(w.members), func(u int32) bool { return w.side[u] != side })
	slices.Sort(nodes)
	return nodes
}

// staysSparse refuses pairs of weight 0 in a sparse graph, which their variables would fill.
func (w *partitionWalk) staysSparse(u int32) bool {
	if w.in.Absent() != 0 || w.in.AbsentPairs() <= len(w.in.Pairs()) {
		return true
	}
	return !slices.ContainsFunc(w.members, func(v int32) bool { return w.in.Weight(int(u), int(v)) == 0 })
}
