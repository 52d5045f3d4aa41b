package direct

import (
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
	"github.com/ccnb-go/corrclust/internal/solve/reduce"
)

// chain is a path or a ring. weights[i] is that of the pair from nodes[i] to the next node.
type chain struct {
	nodes   []int32
	weights []float64
}

// chainOf returns false if some node of a connected piece has more than two pairs.
func chainOf(arcs *rows.Buckets[arc], n int) (c chain, ok bool) {
	u := int32(0)
	for v := range int32(n) {
		if degree := len(arcs.Of(v)); degree > 2 {
			return c, false
		} else if degree == 1 {
			u = v
		}
	}
	c = chain{make([]int32, 0, n), make([]float64, 0, n)}
	for before := int32(-1); len(c.nodes) < n; {
		c.nodes = append(c.nodes, u)
		if onward := slices.IndexFunc(arcs.Of(u), func(a arc) bool { return a.to != before }); onward >= 0 {
			c.weights = append(c.weights, arcs.Of(u)[onward].weight)
			before, u = u, arcs.Of(u)[onward].to
		}
	}
	return c, true
}

func (c chain) isRing() bool { return len(c.weights) == len(c.nodes) }

// from returns the same ring, begun at another place.
func (c chain) from(i int) chain {
	return chain{slices.Concat(c.nodes[i:], c.nodes[:i]), slices.Concat(c.weights[i:], c.weights[:i])}
}

// solveChain takes positive pairs and a negative absent weight. On a path its clustering and its bound meet.
// A ring is opened where a first pass finds that no harm, which is nearly always right.
func (s *Solver) solveChain(g *reduce.Graph, c chain, labels []int32) (Outcome, bool) {
	repulsion, opened, packed := -g.Absent, c, c
	starts := c.cheapestRuns(repulsion, s.Salt)
	if c.isRing() && starts != nil {
		opened = c.from(starts[len(starts)/2])
		starts = opened.cheapestRuns(repulsion, s.Salt)
		packed = c.from(c.uncrossed(repulsion))
	}
	if starts == nil {
		return Outcome{}, false
	}
	var cost, lower, size sum
	end := g.Nodes
	for _, start := range starts {
		cost.add(runCost(end-start, repulsion))
		if end <= len(opened.weights) {
			cost.add(opened.weights[end-1])
		}
		for _, u := range opened.nodes[start:end] {
			labels[u] = int32(start)
		}
		end = start
	}
	if c.isRing() && len(starts) == 1 { // one cluster cuts nothing
		cost = sum{rounded: runCost(g.Nodes, repulsion) - repulsion}
	}
	pack := packed.pack
	if c.isRing() && slices.Min(c.weights) == slices.Max(c.weights) {
		pack = packed.packEvenly
	}
	twice := slices.Repeat(packed.nodes, 2)
	pack(repulsion, func(first, last int, amount float64) {
		s.add(cuts.Cut{Family: cuts.Cycle, Nodes: twice[first : last+1]}, amount)
		lower.add(amount)
		size.add(float64(amount * float64(last-first)))
	})
	return outcomeOf(g, cost.value(), lower.value(), size.value()), true
}

// runCost returns the weight of the absent pairs among so many nodes in a row.
func runCost(nodes int, repulsion float64) float64 {
	return float64(repulsion * float64(signed.PairCount(nodes-1)))
}

// cheapestRuns returns where the clusters of the best clustering of the path begin, the last first.
// It returns nil if they are so long that this would take more than linear time.
func (c chain) cheapestRuns(repulsion float64, salt uint64) (starts []int) {
	n := len(c.nodes)
	// Of the first j nodes, cost[j] is the least cost with the pair after them cut, and begin[j] is where the last cluster begins.
	cost, begin, steps := make([]float64, n+1), make([]int, n+1), 1000*n
	earliest := 0 // a run's cost is convex, so the earliest of the best beginnings never moves back
	for j := 1; j <= n; j++ {
		cost[j] = math.Inf(1)
		for i := earliest; i < j; i++ {
			if total := cost[i] + runCost(j-i, repulsion); total < cost[j] {
				cost[j], begin[j], earliest = total, i, i
			} else if total == cost[j] && winsTie(salt, i, begin[j]) {
				begin[j] = i
			}
		}
		if steps -= j - earliest; steps < 0 {
			return nil
		}
		if j < n {
			cost[j] += c.weights[j-1]
		}
	}
	for j := n; j > 0; j = begin[j] {
		starts = append(starts, begin[j])
	}
	return starts
}

// pack shares out the weights among the cycles that absent pairs close, in the order of their ends and the shortest first.
// On a path no packing has more. On a ring the places go on past the last node. It stops early if the cycles grow too many.
func (c chain) pack(repulsion float64, take func(first, last int, amount float64)) {
	n, left := len(c.nodes), slices.Clone(c.weights)
	end, longest, room := n, n, mostPacked(n)
	if c.isRing() {
		end, longest = n+n/2, (n-1)/2 // no pair closes a cycle on both sides
	}
	for last := 2; last < end && room > 0; last++ {
		free := left[(last-1)%n]
		for first := last - 2; first >= max(last-longest, 0); first-- {
			free = min(free, left[first%n])
			if room--; free <= 0 || room <= 0 {
				break
			}
			if first >= n {
				continue
			}
			amount := min(free, repulsion)
			for i := first; i < last; i++ {
				left[i%n] -= amount
			}
			free, room = free-amount, room-(last-first)
			take(first, last, amount)
		}
	}
}

// packEvenly is pack for a ring of equal weights, where it is best to give all cycles of one length the same.
func (c chain) packEvenly(repulsion float64, take func(first, last int, amount float64)) {
	n, left := len(c.nodes), c.weights[0]
	for length := 2; 2*length < n && left > 0 && n*length*length/2 <= mostPacked(n); length++ {
		amount := min(left/float64(length), repulsion)
		for first := range n {
			take(first, first+length, amount)
		}
		if left -= float64(amount * float64(length)); amount < repulsion {
			return
		}
	}
}

// mostPacked limits the nodes on the cycles of a packing, which keeps the certificate linear.
func mostPacked(nodes int) int { return 100*nodes + 1_000_000 }

// uncrossed returns a place in the ring's second half that no cycle of a packing passes through, or 0.
func (c chain) uncrossed(repulsion float64) int {
	n := len(c.nodes)
	crossed := make([]bool, n)
	c.pack(repulsion, func(first, last int, _ float64) {
		for i := first + 1; i < last; i++ {
			crossed[i%n] = true
		}
	})
	if i := slices.Index(crossed[n/2:], false); i >= 0 {
		return n/2 + i
	}
	return 0
}
