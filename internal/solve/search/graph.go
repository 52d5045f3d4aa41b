package search

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/absent"
	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/base/sets"
)

// graph is an instance whose nodes may stand for groups of nodes. The pair uv
// weighs Absent·Mass[u]·Mass[v], plus the excess of its arc if it has one. So
// absent pairs need no storage at any level. The cheapest clustering is the one
// with the most weight inside its clusters. Masses are positive, and their sums are exact.
type graph struct {
	absent.Weights
	start  []int
	heads  []int32
	excess []float64
	// tolerance is the largest gain that may be a rounding error.
	tolerance float64
	// limits is nil unless the search is under rules.
	limits *limits
}

// withoutArcs returns the nodes of an instance's graph, and the weight of a listed pair that needs no arc.
func withoutArcs(in *signed.Instance) (g *graph, unlisted float64) {
	g = &graph{Weights: absent.Of(in)}
	if modular := in.Modular(); modular != nil {
		g.Mass, g.Absent = massesOf(modular, in.Absent())
		return g, 0
	}
	g.Absent = background(in)
	return g, g.Absent
}

func newGraph(in *signed.Instance) *graph {
	g, unlisted := withoutArcs(in)
	n, pairs := in.Nodes(), in.Graph().Pairs()
	arcs := rows.New(n)
	for _, p := range pairs {
		if p.Weight != unlisted {
			arcs.Count(p.U)
			arcs.Count(p.V)
		}
	}
	count := arcs.Total()
	g.heads, g.excess = make([]int32, count), make([]float64, count)
	for _, p := range pairs {
		if excess := p.Weight - unlisted; excess != 0 {
			forth, back := arcs.Place(p.U), arcs.Place(p.V)
			g.heads[forth], g.excess[forth] = p.V, excess
			g.heads[back], g.excess[back] = p.U, excess
		}
	}
	g.start = arcs.Starts()
	for u := range int32(n) {
		_, excess := g.arcs(u)
		g.tolerance = max(g.tolerance, 1e-14*(floats.Norm(excess, 1)+math.Abs(g.Toward(u, float64(n)))))
	}
	return g
}

// massesOf scales the degrees by a power of 2 to a mean near 1, and the absent weight to match. It rounds
// them to a unit at which every sum is exact, so that a cluster is empty just when its mass is 0.
func massesOf(modular *signed.Modular, factor float64) (masses []float64, absent float64) {
	_, mean := math.Frexp(2 * modular.Edges / float64(len(modular.Degrees)))
	_, total := math.Frexp(float64(len(modular.Degrees)))
	unit := math.Ldexp(1, total-52)
	masses = make([]float64, len(modular.Degrees))
	for u, degree := range modular.Degrees {
		masses[u] = unit * max(math.Round(math.Ldexp(degree, -mean)/unit), 1)
	}
	return masses, math.Ldexp(factor, 2*mean)
}

// background returns the weight that needs no arc. Where every pair is listed
// it is free to choose, and a negative weight that most pairs share makes the graph sparse.
func background(in *signed.Instance) float64 {
	if in.AbsentPairs() > 0 {
		return in.Absent()
	}
	candidate, lead := 0.0, 0
	for _, p := range in.Pairs() { // Boyer and Moore's majority vote
		if lead == 0 {
			candidate = p.Weight
		}
		if lead--; p.Weight == candidate {
			lead += 2
		}
	}
	if 3*lead < len(in.Pairs()) {
		return 0
	}
	return min(candidate, 0)
}

func (g *graph) nodes() int { return len(g.Mass) }

// size measures one pass over the graph.
func (g *graph) size() int { return len(g.Mass) + len(g.heads) }

func (g *graph) arcs(u int32) (heads []int32, excess []float64) {
	from, to := g.start[u], g.start[u+1]
	return g.heads[from:to], g.excess[from:to]
}

// inside returns the weight inside the clusters, less that inside the nodes.
func (g *graph) inside(labels []int32) float64 {
	total, mass := 0.0, make([]float64, len(labels))
	for u, c := range labels {
		heads, excess := g.arcs(int32(u))
		sum := 0.0
		for i, v := range heads {
			if labels[v] == c {
				sum += excess[i]
			}
		}
		total += float64(sum/2) + g.Toward(int32(u), mass[c])
		mass[c] += g.Mass[u]
	}
	return total
}

// contract merges the nodes of each block, numbered from 0 to count − 1. It returns nil if the worker is stopped.
func (w *worker) contract(g *graph, blocks []int32, count int) *graph {
	coarse := &graph{start: make([]int, count+1), tolerance: 4 * g.tolerance}
	coarse.Absent, coarse.Mass = g.Absent, make([]float64, count)
	room := min(len(g.heads), count*count)
	heads, excess := make([]int32, 0, room), make([]float64, 0, room)
	members := rows.GroupBy(blocks, count)
	slot := slices.Repeat([]int{-1}, count) // of the latest arc to each block
	for b := range int32(count) {
		first := len(heads)
		for _, u := range members.Of(b) {
			coarse.Mass[b] += g.Mass[u]
			fineHeads, fineExcess := g.arcs(u)
			if !w.spend(2*len(fineHeads) + 2) {
				return nil
			}
			for i, v := range fineHeads {
				switch other := blocks[v]; {
				case other == b:
				case slot[other] >= first:
					excess[slot[other]] += fineExcess[i]
				default:
					slot[other] = len(heads)
					heads, excess = append(heads, other), append(excess, fineExcess[i])
				}
			}
		}
		coarse.start[b+1] = len(heads)
	}
	if coarse.heads, coarse.excess = heads, excess; g.limits != nil {
		coarse.limits = g.limits.contract(blocks, members, count)
	}
	return coarse
}

// pieces splits the clusters into the parts that positive pairs hold together,
// which never raises the cost. A positive absent weight holds everything together.
func (g *graph) pieces(labels []int32) (blocks []int32, count int) {
	if g.Absent > 0 {
		blocks = slices.Clone(labels)
		return blocks, renumber(blocks)
	}
	joined := sets.New(g.nodes())
	for u, c := range labels {
		heads, excess := g.arcs(int32(u))
		for i, v := range heads {
			if int(v) < u && labels[v] == c && excess[i]+g.Between(int32(u), v) > 0 {
				joined.Join(int32(u), v)
			}
		}
	}
	return numbered(joined)
}
