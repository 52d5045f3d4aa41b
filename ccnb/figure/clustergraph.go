package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/draw/numeral"
	"github.com/ccnb-go/corrclust/internal/explore"
)

const (
	// ringClusters and ringEdges are the most clusters and edges in a graph of clusters.
	ringClusters, ringEdges = 20, 60
	// labelledEdges is the most edges that carry their weights.
	labelledEdges = 10
)

// ring is what a Network of clusters has beyond others. Its nodes lie on the unit circle.
type ring struct {
	sizes   []int     // by node
	radii   []float64 // by node
	weights []float64 // by edge
	// others counts the clusters that the node of NoGroup stands for.
	others int
}

// ClusterGraph returns a picture with a disc for each cluster, whose area follows its size, and between two discs a line
// whose width follows the root of their listed pairs' net weight. Under modularity those are the graph's edges.
// Of more than 20 clusters, one grey disc holds those beyond the 20 largest, and those of a single node. The 60
// heaviest lines are drawn. Like Instance.Cost, it panics on a clustering of the wrong length.
func ClusterGraph(in *signed.Instance, c signed.Clustering) Panel {
	p := explore.NewPartition(in, c)
	shown := p.BySize()
	if len(shown) > ringClusters {
		shown = shown[:ringClusters]
		if alone := slices.IndexFunc(shown, func(k int) bool { return len(p.Members[k]) == 1 }); alone > 0 {
			shown = shown[:alone]
		}
	}
	sizes, weights := p.Quotient(shown)
	g := &Network{ring: &ring{sizes: sizes, others: len(p.Members) - len(shown)}}
	for group, k := range shown {
		label := strconv.Itoa(c[p.Members[k][0]])
		g.Nodes, g.Groups = append(g.Nodes, Node{Name: label, Group: group}), append(g.Groups, "cluster "+label)
	}
	if g.ring.others > 0 {
		g.Nodes = append(g.Nodes, Node{Name: "others", Group: NoGroup})
	}
	g.placeOnRing(chain(weights))
	panel := Panel{Network: g}
	if all := g.joinHeaviest(weights); all > len(g.Edges) {
		panel.Note = fmt.Sprintf("The %d heaviest of %d lines are drawn.", len(g.Edges), all)
	}
	return panel
}

// chain orders nodes from the first on, so that each is followed by the one that it has most weight with.
func chain(weights [][]float64) []int {
	order := make([]int, len(weights))
	for u := range order {
		order[u] = u
	}
	for i := 1; i < len(order); i++ {
		to := weights[order[i-1]]
		slices.SortFunc(order[i:], func(u, v int) int { return cmp.Or(cmp.Compare(to[v], to[u]), u-v) })
	}
	return order
}

// placeOnRing sizes the discs, and sets them clockwise from the left with equal gaps.
func (g *Network) placeOnRing(order []int) {
	// Even the smallest disc takes the room that its label needs.
	const largest, smallest, leastRoom, filled = 0.3, 0.022, 0.11, 0.85
	r := g.ring
	if len(order) == 0 {
		return
	}
	r.radii = make([]float64, len(order))
	taken := math.Inf(1)
	for scale := largest; taken > filled*2*math.Pi; scale *= 0.95 {
		taken = 0
		for u, size := range r.sizes {
			r.radii[u] = max(scale*math.Sqrt(float64(size)/float64(slices.Max(r.sizes))), smallest)
			taken += 2 * max(r.radii[u], leastRoom)
		}
	}
	gap, angle := (2*math.Pi-taken)/float64(len(order)), math.Pi+max(r.radii[order[0]], leastRoom)
	for _, u := range order {
		room := max(r.radii[u], leastRoom)
		g.Nodes[u].Y, g.Nodes[u].X = math.Sincos(angle - room)
		angle -= 2*room + gap
	}
}

// joinHeaviest adds the heaviest edges, the lightest of them first, and returns how many there were to choose from.
func (g *Network) joinHeaviest(weights [][]float64) (all int) {
	for u, row := range weights {
		for v, weight := range row[:u] {
			if weight != 0 {
				g.Edges = append(g.Edges, Edge{int32(v), int32(u), weight < 0})
			}
		}
	}
	slices.SortStableFunc(g.Edges, func(a, b Edge) int { return cmp.Compare(math.Abs(weights[a.U][a.V]), math.Abs(weights[b.U][b.V])) })
	all = len(g.Edges)
	g.Edges = g.Edges[max(all-ringEdges, 0):]
	for _, edge := range g.Edges {
		g.ring.weights = append(g.ring.weights, weights[edge.U][edge.V])
	}
	return all
}

// colourDiscs gives a few clusters the colours that they have in ClusterNetwork, and more of them one colour.
func (s *styledNetwork) colourDiscs(t *theme) {
	s.named = len(s.Groups) <= len(palette)
	var sizes []int
	for u, n := range s.Nodes {
		class := len(s.classes)
		switch {
		case n.Group == NoGroup:
			class, s.classes[greyClass].label = greyClass, s.describeDisc(u)
		case s.named:
			own := t.restyled(t.nthLook(n.Group), s.groupName(n))
			s.classes = append(s.classes, key{label: s.describeDisc(u), mark: Points, look: look{color: own.color}})
		default:
			sizes = append(sizes, s.ring.sizes[u])
		}
		s.classOf = append(s.classOf, class)
	}
	if len(sizes) > 0 {
		s.classes = append(s.classes, key{label: sizeRange("cluster", sizes), mark: Points, look: look{color: t.colors[0]}})
	}
}

// describeDisc returns a text such as "cluster 3 (12 nodes)".
func (g *Network) describeDisc(u int) string {
	return cmp.Or(g.groupName(g.Nodes[u]), counted(g.ring.others, "other cluster")) + " (" + counted(g.ring.sizes[u], "node") + ")"
}

// edgeLabel names a kind of edges by the weight of its widest.
func (r *ring) edgeLabel(kind int) string {
	if kind == negativeEdge {
		return "net weight down to " + weightLabel(slices.Min(r.weights))
	}
	return "net weight up to " + weightLabel(slices.Max(r.weights))
}

func weightLabel(weight float64) string { return numeral.Round(weight, 3) }

// lineWidth returns the width of an edge, in units of the style's lines.
func (r *ring) lineWidth(edge int) float64 {
	const thinnest, widest = 0.3, 4
	return max(widest*math.Sqrt(math.Abs(r.weights[edge]/r.weights[len(r.weights)-1])), thinnest)
}

// ringOpacity lets the lines of a graph of clusters show through each other.
const ringOpacity = 0.6
