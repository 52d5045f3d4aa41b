package signed

import (
	"fmt"
	"math/rand/v2"
	"slices"
)

// Subgraph returns the instance induced by the given nodes, in that order, with
// their names, ground truth and attributes. Of a modularity instance it gives that of the
// induced graph, with its own degrees and the same γ.
func (in *Instance) Subgraph(nodes []int) (*Instance, error) {
	seen := make(map[int]bool, len(nodes))
	for _, u := range nodes {
		if u < 0 || u >= in.Nodes() {
			return nil, fmt.Errorf("node %d is not among the %d nodes", u, in.Nodes())
		}
		if seen[u] {
			return nil, fmt.Errorf("node %q is chosen twice", in.names[u])
		}
		seen[u] = true
	}
	return in.induce(nodes), nil
}

func (in *Instance) induce(nodes []int) *Instance {
	if in.modular != nil {
		return in.Graph().induce(nodes).modularAt(in.modular.Resolution)
	}
	index := make(map[int32]int32, len(nodes))
	names := make([]string, len(nodes))
	for i, u := range nodes {
		index[int32(u)], names[i] = int32(i), in.names[u]
	}
	var pairs []Pair
	for i, u := range nodes {
		neighbors, weights := in.Neighbors(u)
		for k, v := range neighbors {
			if j, kept := index[v]; kept && int32(i) < j {
				pairs = append(pairs, Pair{int32(i), j, weights[k]})
			}
		}
	}
	out := (&Instance{names: names, title: in.title, attributes: in.attributesOf(nodes)}).withPairs(sortPairs(len(nodes), pairs), in.absent)
	if in.truth != nil {
		out.truth = &Truth{make(Clustering, len(nodes)), in.truth.Classes}
		for i, u := range nodes {
			out.truth.Labels[i] = in.truth.Labels[u]
		}
	}
	return out
}

// Ball returns the subgraph on size nodes found by breadth-first search over
// the listed positive pairs, from a random node and in random order. When a
// component runs out, the search restarts elsewhere; nodes with no positive
// pair come last. A size beyond 0…n is clamped to that range.
func (in *Instance) Ball(size int, src rand.Source) *Instance {
	size = min(max(size, 0), in.Nodes())
	rng, graph := rand.New(src), in.Graph()
	var linked, lonely []int
	for _, u := range rng.Perm(in.Nodes()) {
		if _, weights := graph.Neighbors(u); slices.ContainsFunc(weights, func(w float64) bool { return w > 0 }) {
			linked = append(linked, u)
		} else {
			lonely = append(lonely, u)
		}
	}
	var queue []int
	reached := make([]bool, in.Nodes())
	for _, start := range append(linked, lonely...) {
		if reached[start] {
			continue
		}
		reached[start] = true
		queue = append(queue, start)
		for head := len(queue) - 1; head < len(queue) && len(queue) < size; head++ {
			neighbors, weights := graph.Neighbors(queue[head])
			for _, k := range rng.Perm(len(neighbors)) {
				if v := neighbors[k]; weights[k] > 0 && !reached[v] {
					reached[v] = true
					queue = append(queue, int(v))
				}
			}
		}
	}
	slices.Sort(queue[:size])
	return in.induce(queue[:size])
}
