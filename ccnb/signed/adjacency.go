package signed

import "slices"

// adjacency holds each listed pair twice, in compressed sparse rows.
type adjacency struct {
	start   []int
	nodes   []int32
	weights []float64
}

func newAdjacency(n int, sorted []Pair) *adjacency {
	a := &adjacency{make([]int, n+1), make([]int32, 2*len(sorted)), make([]float64, 2*len(sorted))}
	for _, p := range sorted {
		a.start[p.U+1]++
		a.start[p.V+1]++
	}
	for u := range n {
		a.start[u+1] += a.start[u]
	}
	next := slices.Clone(a.start)
	for _, p := range sorted {
		a.nodes[next[p.U]], a.weights[next[p.U]] = p.V, p.Weight
		a.nodes[next[p.V]], a.weights[next[p.V]] = p.U, p.Weight
		next[p.U]++
		next[p.V]++
	}
	return a
}

// Neighbors returns the nodes that share a listed pair with u, in increasing
// order, and the weights of those pairs. The first call builds an index in O(m).
func (in *Instance) Neighbors(u int) (nodes []int32, weights []float64) {
	a := in.links()
	from, to := a.start[u], a.start[u+1]
	return a.nodes[from:to:to], a.weights[from:to:to]
}

// Weight returns the signed weight of the pair, listed or absent, in O(log d).
// It is 0 when u = v.
func (in *Instance) Weight(u, v int) float64 {
	if u == v {
		return 0
	}
	nodes, weights := in.Neighbors(u)
	if i, listed := slices.BinarySearch(nodes, int32(v)); listed {
		return weights[i]
	}
	return in.AbsentWeight(u, v)
}

// Row sets row[v] to Weight(u, v) for every node v, in O(n).
func (in *Instance) Row(u int, row []float64) {
	for v := range in.names {
		row[v] = in.AbsentWeight(u, v)
	}
	nodes, weights := in.Neighbors(u)
	for i, v := range nodes {
		row[v] = weights[i]
	}
	row[u] = 0
}
