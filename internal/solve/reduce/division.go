package reduce

import (
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/sets"
)

// division gives each node and each pair that matters to one part, which is named by one of its nodes.
// It takes memory for the nodes alone, so that an instance that does not split loses none.
type division struct {
	component []int32
	// part is the component, or where blocks are found the block of the pair from a node to its parent.
	part []int32
	// These two are nil unless blocks are found. They describe a spanning forest of the positive pairs.
	parent, preorder []int32
}

// divide finds the components of the positive pairs, since some optimum has no cluster that spans two.
// Where absent pairs weigh 0 it goes on to their blocks, which touch in single nodes and so can be clustered alone.
func divide(in *signed.Instance) *division {
	n, pairs := in.Nodes(), in.Graph().Pairs()
	if absentWeight(in) > 0 {
		all := make([]int32, n)
		return &division{component: all, part: all}
	}
	components, left := sets.New(n), n
	var spanning *forest
	if absentWeight(in) == 0 && in.Modular() == nil {
		spanning = &forest{degree: make([]int32, n), neighbors: make([]int32, n)}
	}
	for _, p := range pairs {
		if p.Weight <= 0 || components.Find(p.U) == components.Find(p.V) {
			continue
		}
		components.Join(p.V, p.U)
		if spanning != nil {
			spanning.add(p.U, p.V)
		}
		if left--; left == 1 {
			break
		}
	}
	d := &division{component: components.Roots()}
	d.part = d.component
	if spanning != nil {
		d.findBlocks(spanning, pairs)
	}
	return d
}

// absentWeight is 0 if no pair has it.
func absentWeight(in *signed.Instance) float64 {
	if len(in.Graph().Pairs()) == signed.PairCount(in.Nodes()) {
		return 0
	}
	return in.Absent()
}

// partOf returns the part that holds a pair, or −1 if the pair costs nothing in some optimum.
func (d *division) partOf(p signed.Pair) int32 {
	switch {
	case d.component[p.U] != d.component[p.V]:
		return -1
	case d.preorder == nil:
		return d.part[p.U]
	case p.Weight == 0:
		return -1
	case d.preorder[p.U] > d.preorder[p.V]:
		return d.part[p.U]
	}
	return d.part[p.V]
}

// findBlocks is the method of Tarjan and Vishkin (1985), which reads the pairs once, in any order.
func (d *division) findBlocks(spanning *forest, pairs []signed.Pair) {
	upwards := spanning.root()
	d.parent = spanning.neighbors
	size := d.number(upwards)
	// lowest and highest are the preorder numbers that the pairs from a node's subtree reach.
	blocks, lowest, highest := sets.New(len(size)), slices.Clone(d.preorder), slices.Clone(d.preorder)
	for _, p := range pairs {
		u, v := p.U, p.V
		if p.Weight == 0 || d.component[u] != d.component[v] {
			continue
		}
		if d.preorder[u] > d.preorder[v] {
			u, v = v, u
		}
		lowest[v], highest[u] = min(lowest[v], d.preorder[u]), max(highest[u], d.preorder[v])
		if d.preorder[v] >= d.preorder[u]+size[u] { // neither is above the other
			blocks.Join(v, u)
		}
	}
	for _, u := range upwards {
		parent := d.parent[u]
		if lowest[u] < d.preorder[parent] || highest[u] >= d.preorder[parent]+size[parent] {
			blocks.Join(u, parent)
		}
		lowest[parent], highest[parent] = min(lowest[parent], lowest[u]), max(highest[parent], highest[u])
	}
	d.part = blocks.Roots()
}

// number sets the preorder, and returns the size of each subtree.
func (d *division) number(upwards []int32) (size []int32) {
	n := len(d.parent)
	size, d.preorder = slices.Repeat([]int32{1}, n), make([]int32, n)
	for _, u := range upwards {
		d.preorder[u] = size[d.parent[u]] // for now, counted from the parent
		size[d.parent[u]] += size[u]
	}
	for _, u := range slices.Backward(upwards) {
		d.preorder[u] += d.preorder[d.parent[u]]
	}
	return size
}

// forest keeps for each node its degree, and the exclusive or of its neighbours. At a leaf that is the one neighbour.
type forest struct{ degree, neighbors []int32 }

func (f *forest) add(u, v int32) {
	f.degree[u]++
	f.degree[v]++
	f.neighbors[u] ^= v
	f.neighbors[v] ^= u
}

// root takes off leaves until none is left, and returns them in that order.
// Then neighbors holds each node's parent, and a root is its own.
func (f *forest) root() (upwards []int32) {
	const takenOff = -1
	upwards = make([]int32, 0, len(f.degree))
	for start := range int32(len(f.degree)) {
		for u := start; f.degree[u] == 1; u = f.neighbors[u] {
			parent := f.neighbors[u]
			f.degree[u] = takenOff
			f.degree[parent]--
			f.neighbors[parent] ^= u
			upwards = append(upwards, u)
		}
	}
	for u, degree := range f.degree {
		if degree != takenOff {
			f.neighbors[u] = int32(u)
		}
	}
	return upwards
}

// Rooted returns the parents in a forest, in which a root is its own, and the other nodes with each before its parent.
func Rooted(g *Graph) (parent, upwards []int32) {
	f := &forest{degree: make([]int32, g.Nodes), neighbors: make([]int32, g.Nodes)}
	for _, p := range g.Pairs {
		f.add(p.U, p.V)
	}
	return f.neighbors, f.root()
}
