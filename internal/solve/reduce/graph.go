package reduce

import (
	"cmp"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/absent"
	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/base/sets"
)

// graph is an instance on groups of nodes, whose mass is their size. Two groups with no link weigh as absent.
type graph struct {
	absent.Weights
	group []int32 // by node
	links [][]link
}

type link struct {
	to, listed int32 // listed counts the pairs of nodes that it stands for
	weight     float64
}

func contract(in *signed.Instance, s sets.Forest) *graph {
	g := merged(s, in.Pairs())
	if in.AbsentPairs() > 0 {
		g.Absent = in.Absent()
	}
	for u, links := range g.links {
		for i, l := range links {
			links[i].weight += float64(g.Absent * (float64(g.Mass[u]*g.Mass[l.to]) - float64(l.listed)))
		}
	}
	return g
}

// merged sums the pairs between each two sets.
func merged(s sets.Forest, pairs []signed.Pair) *graph {
	g := &graph{group: make([]int32, len(s))}
	for u := range int32(len(s)) {
		if s.Find(u) == u {
			g.group[u], g.Mass = int32(len(g.Mass)), append(g.Mass, 0)
		}
	}
	for u := range int32(len(s)) {
		g.group[u] = g.group[s.Find(u)]
		g.Mass[g.group[u]]++
	}
	g.links = make([][]link, len(g.Mass))
	for _, p := range pairs {
		if u, v := g.group[p.U], g.group[p.V]; u != v {
			g.links[u], g.links[v] = append(g.links[u], link{v, 1, p.Weight}), append(g.links[v], link{u, 1, p.Weight})
		}
	}
	at := slices.Repeat([]int{-1}, len(g.Mass))
	for u, links := range g.links {
		sums := links[:0]
		for _, l := range links {
			if i := at[l.to]; i >= 0 {
				sums[i].weight, sums[i].listed = sums[i].weight+l.weight, sums[i].listed+1
			} else {
				at[l.to], sums = len(sums), append(sums, l)
			}
		}
		for _, l := range sums {
			at[l.to] = -1
		}
		g.links[u] = sums
	}
	return g
}

// representatives returns one node of each group.
func (g *graph) representatives() []int32 {
	nodes := make([]int32, len(g.Mass))
	for u, group := range g.group {
		nodes[group] = int32(u)
	}
	return nodes
}

// joinDominant joins each group to a neighbour whose link outweighs all its other pairs
// (Lange, Andres and Swoboda, 2019): moving it there never raises the cost. It reports whether any did.
func (g *graph) joinDominant(s sets.Forest) (joined bool) {
	nodes, component, sizes := g.representatives(), g.components(), make([]float64, len(g.links))
	for u, c := range component {
		sizes[c] += g.Mass[u]
	}
	grown := make([]bool, len(g.links))
	for u, links := range g.links {
		if len(links) == 0 || grown[u] { // the sums of a group that has grown are out of date
			continue
		}
		best := slices.MaxFunc(links, func(a, b link) int { return cmp.Compare(a.weight, b.weight) })
		others, unlinked := 0.0, sizes[component[u]]-g.Mass[u]
		for _, l := range links {
			if component[l.to] == component[u] {
				if unlinked -= g.Mass[l.to]; l.to != best.to {
					others += math.Abs(l.weight)
				}
			}
		}
		if best.weight > 0 && best.weight >= others-g.Toward(int32(u), unlinked) {
			s.Join(nodes[u], nodes[best.to])
			grown[best.to], joined = true, true
		}
	}
	return joined
}

// components labels the groups that positive links connect. Some optimum has no cluster that spans two.
func (g *graph) components() []int32 {
	s := sets.New(len(g.links))
	for u, links := range g.links {
		for _, l := range links {
			if l.weight > 0 {
				s.Join(int32(u), l.to)
			}
		}
	}
	return s.Roots()
}

// instance returns the pairs within the components. Unless absent pairs weigh 0, a group of several nodes
// must list its pair with every other group there. It returns nil if that may add more than most pairs.
func (g *graph) instance(names []string, most int) *signed.Instance {
	component := g.components()
	members := rows.GroupBy(component, len(component))
	completes := func(u int32) bool { return g.Mass[u] > 1 && g.Absent != 0 }
	for u, c := range component {
		if completes(int32(u)) {
			most -= len(members.Of(c))
		}
	}
	if most < 0 {
		return nil
	}
	var pairs []signed.Pair
	linkedTo := slices.Repeat([]int32{-1}, len(component))
	for u := range int32(len(component)) {
		for _, l := range g.links[u] {
			linkedTo[l.to] = u
			if u < l.to && component[u] == component[l.to] && l.weight != g.Absent {
				pairs = append(pairs, signed.Pair{U: u, V: l.to, Weight: l.weight})
			}
		}
		if !completes(u) {
			continue
		}
		for _, v := range members.Of(component[u]) {
			if linkedTo[v] != u && (u < v || !completes(v)) {
				pairs = append(pairs, signed.Pair{U: u, V: v, Weight: g.Between(u, v)})
			}
		}
	}
	return valid(signed.New(names[:len(component)], pairs, g.Absent))
}
