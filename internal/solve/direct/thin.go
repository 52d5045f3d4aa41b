package direct

import (
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
	"github.com/ccnb-go/corrclust/internal/solve/reduce"
)

// sum adds back what each step rounds away (Neumaier, 1974). Its terms are not negative.
type sum struct{ rounded, lost float64 }

func (s *sum) add(term float64) {
	next := s.rounded + term
	s.lost += (max(s.rounded, term) - next) + min(s.rounded, term)
	s.rounded = next
}

func (s *sum) value() float64 { return s.rounded + s.lost }

// arc is one end of a pair.
type arc struct {
	to     int32
	weight float64
}

func arcsOf(g *reduce.Graph) *rows.Buckets[arc] {
	arcs := &rows.Buckets[arc]{}
	arcs.Reset(g.Nodes)
	for _, p := range g.Pairs {
		arcs.Count(p.U)
		arcs.Count(p.V)
	}
	arcs.Allocate()
	for _, p := range g.Pairs {
		arcs.Put(p.U, arc{p.V, p.Weight})
		arcs.Put(p.V, arc{p.U, p.Weight})
	}
	return arcs
}

func (s *Solver) solveThin(g *reduce.Graph, labels []int32) (Outcome, bool) {
	allPositive := !slices.ContainsFunc(g.Pairs, func(p signed.Pair) bool { return p.Weight <= 0 })
	if !IsThin(g.Nodes, len(g.Pairs)) || g.Absent > 0 || g.Absent < 0 && !allPositive {
		return Outcome{}, false
	}
	arcs := arcsOf(g)
	c, isChain := chainOf(arcs, g.Nodes)
	switch {
	case isChain && g.Absent < 0:
		return s.solveChain(g, c, labels)
	case isChain && c.isRing():
		return s.solveRing(g, c, labels), true
	case len(g.Pairs) < g.Nodes && g.Absent < 0:
		return s.solveTree(g, arcs, labels)
	}
	return Outcome{}, false
}

// solveRing takes a ring with one negative pair, where absent pairs weigh 0. The optimum goes against its lightest pair.
func (s *Solver) solveRing(g *reduce.Graph, c chain, labels []int32) Outcome {
	c = c.from(slices.IndexFunc(c.weights, func(w float64) bool { return w < 0 }) + 1)
	lightest := g.Nodes - 1
	for i, w := range c.weights {
		if math.Abs(w) < math.Abs(c.weights[lightest]) {
			lightest = i
		}
	}
	for i, u := range c.nodes {
		labels[u] = 0
		if i > lightest {
			labels[u] = 1
		}
	}
	cost := math.Abs(c.weights[lightest])
	s.add(cuts.Cut{Family: cuts.Cycle, Nodes: c.nodes}, cost)
	return Outcome{Cost: cost, Tight: true, Optimal: true}
}

// solveTree finds the heaviest matching, and prices on the nodes that cover each pair's weight and sum to the matching's.
// While no price passes the size of the absent weight, a star at each node, with its price as the multiplier, proves the matching optimal.
func (s *Solver) solveTree(g *reduce.Graph, arcs *rows.Buckets[arc], labels []int32) (Outcome, bool) {
	parent, upwards := reduce.Rooted(g)
	price, favourite := make([]float64, g.Nodes), slices.Repeat([]int32{-1}, g.Nodes)
	for _, u := range upwards {
		up := slices.IndexFunc(arcs.Of(u), func(a arc) bool { return a.to == parent[u] })
		above, uncovered := parent[u], arcs.Of(u)[up].weight-price[u]
		if uncovered > price[above] || uncovered == price[above] && winsTie(s.Salt, int(u), int(favourite[above])) {
			price[above], favourite[above] = uncovered, u
		}
	}
	if slices.Max(price) > -g.Absent {
		return Outcome{}, false
	}
	for u := range labels {
		labels[u] = int32(u)
	}
	for _, u := range slices.Backward(upwards) {
		if above := parent[u]; favourite[above] == u && labels[above] == above {
			labels[u] = above
		}
	}
	var cost, total sum
	for _, p := range g.Pairs {
		total.add(p.Weight)
		if labels[p.U] != labels[p.V] {
			cost.add(p.Weight)
		}
	}
	var members []int32
	for u := range int32(g.Nodes) {
		if price[u] == 0 || len(arcs.Of(u)) < 2 {
			continue
		}
		members = append(members[:0], 2*u+1)
		for _, a := range arcs.Of(u) {
			members = append(members, 2*a.to)
		}
		slices.Sort(members)
		s.add(cuts.Cut{Family: cuts.Partition, Nodes: members}, price[u])
	}
	return outcomeOf(g, cost.value(), cost.value(), total.value()), true
}
