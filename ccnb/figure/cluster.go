package figure

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/draw/graphlayout"
)

const (
	// matrixRows is the most rows of a heat map of an instance.
	matrixRows = 150
	// networkNodes is the most nodes in a picture of an instance.
	networkNodes = 6000
	// stripSamples is the most nodes of a heat map's row whose classes its strip shows.
	stripSamples = 4
	// scatteredNodes is the most nodes among which colours alone show many clusters.
	scatteredNodes = 150
	// absentEdges is the most absent pairs that a picture draws as wrong.
	absentEdges = 200_000
)

// grouping numbers an instance's groups from the largest to the smallest.
type grouping struct {
	of    []int // by node; NoGroup for a node with no class
	names []string
}

// newGrouping groups by c, or by the ground truth if c is nil.
func newGrouping(in *signed.Instance, c signed.Clustering) grouping {
	if c != nil && len(c) != in.Nodes() {
		panic(fmt.Sprintf("figure: a clustering of %d nodes for an instance of %d", len(c), in.Nodes()))
	}
	g, truth := grouping{of: make([]int, in.Nodes())}, in.Truth()
	name := func(label int) string { return "cluster " + strconv.Itoa(label) }
	byTruth := c == nil && truth != nil
	if byTruth {
		c, name = truth.Labels, func(label int) string { return truth.Classes[label] }
	}
	sizes := map[int]int{}
	var labels []int
	for _, label := range c {
		if sizes[label]++; sizes[label] == 1 && (!byTruth || label != signed.Unlabelled) {
			labels = append(labels, label)
		}
	}
	slices.SortStableFunc(labels, func(a, b int) int { return cmp.Compare(sizes[b], sizes[a]) })
	ranks := map[int]int{signed.Unlabelled: NoGroup}
	for i, label := range labels {
		ranks[label], g.names = i, append(g.names, name(label))
	}
	for u, label := range c {
		g.of[u] = ranks[label]
	}
	return g
}

// drawable returns the instance, or under modularity its edges alone. The other weights follow from the degrees, and would hide the graph.
func drawable(in *signed.Instance) *signed.Instance {
	if in.Modular() == nil {
		return in
	}
	edges, _ := in.WithAbsent(0) // only a weight that is too large is refused
	return edges
}

// ClusterMatrix returns a heat map of the weights, with the nodes ordered by
// cluster from the largest to the smallest. A nil clustering stands for the
// ground truth, if there is one; a strip shows it in either case. Beyond 150 nodes,
// a cell is the mean over a block of pairs. Under modularity it shows the graph's edges.
// It takes O(n log n + m) time. Like Instance.Cost, it panics on a clustering of the wrong length.
func ClusterMatrix(in *signed.Instance, c signed.Clustering) Panel {
	g, n := newGrouping(in, c), in.Nodes()
	order := make([]int, n)
	for u := range order {
		order[u] = u
	}
	// As unsigned numbers, the nodes of no group come last.
	slices.SortStableFunc(order, func(u, v int) int { return cmp.Compare(uint(g.of[u]), uint(g.of[v])) })

	span := max((n+matrixRows-1)/matrixRows, 1)
	m := &Matrix{Label: "weight"}
	if in.Modular() != nil {
		m.Label = "edge weight"
	}
	rowOf := make([]int, n)
	var sizes []int
	for members := range slices.Chunk(order, span) {
		var groups []int
		for _, u := range members {
			rowOf[u], groups = len(sizes), append(groups, g.of[u])
		}
		if len(g.names) > 0 {
			m.rowGroups = append(m.rowGroups, joinedNames(groups, g.names))
		}
		name := in.Names()[members[0]]
		if len(members) > 1 {
			name += fmt.Sprintf(" and %d more", len(members)-1)
		}
		sizes, m.Names = append(sizes, len(members)), append(m.Names, name)
	}
	m.Values = meanWeights(drawable(in), rowOf, sizes)
	for i, u := range order {
		if len(g.names) > 0 && g.of[u] != NoGroup && (i == n-1 || g.of[order[i+1]] != g.of[u]) {
			m.Blocks = append(m.Blocks, float64(i+1)/float64(span))
		}
	}
	if in.Truth() != nil {
		truth, perRow := newGrouping(in, nil), min(span, stripSamples)
		m.Classes = truth.names
		for members := range slices.Chunk(order, span) {
			for i := range perRow {
				m.Truth = append(m.Truth, truth.of[members[i*len(members)/perRow]])
			}
		}
	}
	panel := Panel{Matrix: m}
	if span > 1 {
		m.Label, panel.Note = "mean "+m.Label, fmt.Sprintf("A cell of the heat map is the mean over %d × %d pairs.", span, span)
	}
	return panel
}

func meanWeights(in *signed.Instance, rowOf, sizes []int) [][]float64 {
	sums, listed := make([][]float64, len(sizes)), make([][]int, len(sizes))
	for r := range sizes {
		sums[r], listed[r] = make([]float64, len(sizes)), make([]int, len(sizes))
	}
	for _, p := range in.Pairs() {
		r, s := rowOf[p.U], rowOf[p.V]
		sums[r][s] += p.Weight
		sums[s][r] += p.Weight
		listed[r][s]++
		listed[s][r]++
	}
	for r := range sizes {
		for s := range sizes {
			pairs := sizes[r] * sizes[s]
			if r == s {
				pairs -= sizes[r] // a lone node has no pair, and 0/0 leaves its cell blank
			}
			sums[r][s] = (sums[r][s] + float64(in.Absent()*float64(pairs-listed[r][s]))) / float64(pairs)
		}
	}
	return sums
}

// ClusterNetwork returns a picture of the listed pairs, with the nodes coloured
// by cluster and the pairs that the clustering gets wrong marked. A nil clustering
// stands for the ground truth, if there is one, and marks none. Under modularity it
// shows the graph's edges, and marks those between clusters.
//
// The positive pairs place the nodes (the negative ones, if there are none), so
// two clusterings of an instance can be compared. With more than eight clusters
// and 150 nodes, they place the clusters, each as a disc. With more than 150 nodes
// and 5,000 edges the clusters are always discs, only the marked pairs are drawn,
// and a line counts the others. Beyond 6,000 nodes it
// shows a breadth-first ball of that size. Like Instance.Cost, it panics on a
// clustering of the wrong length.
func ClusterNetwork(in *signed.Instance, c signed.Clustering) Panel {
	g := newGrouping(in, c)
	network := &Network{Groups: g.names, Clustered: c != nil, communities: in.Modular() != nil}
	in = drawable(in)
	var notes []string
	if in.Nodes() > networkNodes {
		notes = append(notes, fmt.Sprintf("The picture is a ball of %s of the %s nodes.", count(networkNodes), count(in.Nodes())))
		network.missing = append(network.missing, words.Count(in.Nodes()-networkNodes, "node"))
		byName := make(map[string]int, in.Nodes())
		for u, name := range in.Names() {
			byName[name] = g.of[u]
		}
		in, g.of = in.Ball(networkNodes, rand.NewPCG(1, 1)), nil
		for _, name := range in.Names() {
			g.of = append(g.of, byName[name])
		}
	}
	neighbors := make([][]int32, in.Nodes())
	positive, _ := in.Counts()
	for _, p := range in.Pairs() {
		if p.Weight > 0 || positive == 0 {
			neighbors[p.U], neighbors[p.V] = append(neighbors[p.U], p.V), append(neighbors[p.V], p.U)
		}
		if p.Weight != 0 {
			network.Edges = append(network.Edges, Edge{p.U, p.V, p.Weight < 0})
		}
	}
	for u, name := range in.Names() {
		network.Nodes = append(network.Nodes, Node{Name: name, Group: g.of[u]})
	}
	if network.Clustered {
		wrong, all := wrongAbsentPairs(in, g)
		if network.Edges = append(network.Edges, wrong...); !all {
			notes = append(notes, "The absent pairs that the clustering gets wrong are too many to draw.")
			network.missing = append(network.missing, "the wrong absent pairs")
		}
	}
	network.crowded = network.Clustered && in.Nodes() > scatteredNodes && len(network.Edges) > chartEdges
	var places []graphlayout.Point
	switch {
	case network.crowded:
		places = graphlayout.GatherDisputed(neighbors, network.wrongNeighbors(), g.of)
	case network.Clustered && len(g.names) > len(palette) && in.Nodes() > scatteredNodes:
		places = graphlayout.Gather(neighbors, g.of)
	default:
		places = graphlayout.Place(neighbors)
	}
	for u, at := range places {
		network.Nodes[u].X, network.Nodes[u].Y = at.X, at.Y
	}
	return Panel{Network: network, Note: strings.Join(notes, " ")}
}

// wrongAbsentPairs returns the absent pairs whose weight a clustering pays, or false if they are too many.
func wrongAbsentPairs(in *signed.Instance, g grouping) (wrong []Edge, all bool) {
	if in.Absent() == 0 {
		return nil, true
	}
	negative := in.Absent() < 0
	listed := map[Edge]bool{}
	for _, p := range in.Pairs() {
		if (g.of[p.U] == g.of[p.V]) == negative {
			listed[Edge{min(p.U, p.V), max(p.U, p.V), negative}] = true
		}
	}
	// A negative pair can be wrong only within a cluster, and a positive one among all the nodes.
	sets := make([][]int32, len(g.names))
	for u, group := range g.of {
		if !negative {
			group = 0
		}
		sets[group] = append(sets[group], int32(u))
	}
	for _, set := range sets {
		for i, u := range set {
			for _, v := range set[i+1:] {
				if edge := (Edge{u, v, negative}); (g.of[u] == g.of[v]) == negative && !listed[edge] {
					wrong = append(wrong, edge)
				}
			}
			if len(wrong) > absentEdges {
				return nil, false
			}
		}
	}
	return wrong, true
}
