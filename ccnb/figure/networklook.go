package figure

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"

	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/draw/markup"
)

// styledNetwork is a network with the looks of its nodes and edges settled.
type styledNetwork struct {
	*Network
	// classes holds the looks of the nodes: first grey, then each colour in use.
	classes []key
	classOf []int // by node
	// named says that each colour stands for one group, which its key names.
	named bool
	edges [len(edgeKinds)][]Edge
	// pale marks the nodes of a crowded network that have no wrong pair.
	pale []bool
}

const greyClass = 0

// edgeKinds holds the kinds of edges, in the order of drawing.
var edgeKinds = [...]struct {
	label string
	color color.NRGBA
	wrong bool
}{
	positiveEdge: {"", color.NRGBA{0x70, 0x78, 0x80, 0xFF}, false},
	partedEdge:   {"negative pair, apart", color.NRGBA{0xF0, 0xB8, 0xA8, 0xFF}, false},
	negativeEdge: {"negative pair", conflictColor, false},
	cutEdge:      {"wrong: positive, apart", color.NRGBA{0x6A, 0x4C, 0xC0, 0xFF}, true},
	joinedEdge:   {"wrong: negative, together", color.NRGBA{0xE0, 0x20, 0x18, 0xFF}, true},
}

const (
	positiveEdge = iota
	partedEdge
	negativeEdge
	cutEdge
	joinedEdge
)

func (g *Network) kind(e Edge) int {
	group := g.Nodes[e.U].Group
	together := group != NoGroup && group == g.Nodes[e.V].Group
	switch {
	case !e.Negative && (together || !g.Clustered):
		return positiveEdge
	case !e.Negative:
		return cutEdge
	case !g.Clustered:
		return negativeEdge
	case together:
		return joinedEdge
	}
	return partedEdge
}

// groupExtent is the number of a group's nodes, and their centre.
type groupExtent struct {
	nodes  int
	centre xy
}

func (g *Network) groupExtents() []groupExtent {
	extents := make([]groupExtent, max(len(g.Groups), 1))
	for _, n := range g.Nodes {
		if n.Group != NoGroup {
			e := &extents[n.Group]
			e.nodes++
			e.centre = xy{e.centre[0] + (n.X-e.centre[0])/float64(e.nodes), e.centre[1] + (n.Y-e.centre[1])/float64(e.nodes)}
		}
	}
	return extents
}

// styled gives a few groups a key each. Of more, those of one node are grey, and
// the others share the colours as the countries of a map do.
func (g *Network) styled(t *theme) *styledNetwork {
	s := &styledNetwork{Network: g, classes: []key{{mark: Points, look: look{color: restColor}}}}
	for _, e := range g.Edges {
		s.edges[g.kind(e)] = append(s.edges[g.kind(e)], e)
	}
	if g.ring != nil {
		s.colourDiscs(t)
		return s
	}
	if g.crowded {
		s.keepWrongPairs()
	}
	extents := g.groupExtents()
	few := len(extents) <= len(palette)
	var coloured []int
	for group, e := range extents {
		if e.nodes > 1 || e.nodes == 1 && few {
			coloured = append(coloured, group)
		}
	}
	classOf := map[int]int{} // by group
	if s.named = few || !g.Clustered && len(coloured) <= len(t.colors); s.named {
		for i, group := range coloured {
			k := key{mark: Points, look: t.nthLook(i)}
			if len(g.Groups) > 0 {
				k.label, k.look = groupLabel(g.Groups[group])+" ("+words.Count(extents[group].nodes, "node")+")", t.restyled(k.look, g.Groups[group])
			}
			classOf[group], s.classes = len(s.classes), append(s.classes, k)
		}
	} else {
		for i, c := range colourMap(extents, coloured, len(t.colors)) {
			classOf[coloured[i]] = 1 + c
		}
		label := s.summary(extents, coloured)
		for _, c := range t.colors[:min(len(t.colors), len(coloured))] {
			s.classes = append(s.classes, key{label: label, mark: Points, look: look{color: c}})
		}
	}
	var alone, unlabelled int
	for _, n := range g.Nodes {
		if s.classOf = append(s.classOf, classOf[n.Group]); n.Group == NoGroup {
			unlabelled++
		} else if classOf[n.Group] == greyClass {
			alone++
		}
	}
	if len(g.Groups) > 0 && alone+unlabelled > 0 {
		s.classes[greyClass].label = greyName(alone, unlabelled) + " (" + words.Count(alone+unlabelled, "node") + ")"
	}
	return s
}

// groupLabel returns a group's name for a legend, in which a bare number would say nothing.
func groupLabel(name string) string {
	if _, err := strconv.Atoi(name); err == nil {
		return "class " + name
	}
	return markup.Literal(shorten(name, 30))
}

func greyName(alone, unlabelled int) string {
	switch {
	case alone == 0:
		return "unlabelled"
	case unlabelled == 0:
		return "alone"
	}
	return "alone or unlabelled"
}

func (s *styledNetwork) summary(extents []groupExtent, groups []int) string {
	noun, sizes := "group", make([]int, len(groups))
	if s.Clustered {
		noun = "cluster"
	}
	for i, group := range groups {
		sizes[i] = extents[group].nodes
	}
	return sizeRange(noun, sizes)
}

// sizeRange returns a text such as "12 clusters of 2 to 40 nodes".
func sizeRange(noun string, sizes []int) string {
	if len(sizes) == 0 {
		return ""
	}
	least, most := slices.Min(sizes), slices.Max(sizes)
	if least == most {
		return words.Count(len(sizes), noun) + " of " + words.Count(most, "node")
	}
	return fmt.Sprintf("%s of %s to %s", words.Count(len(sizes), noun), count(least), words.Count(most, "node"))
}

// colourMap gives each group in turn the colour whose nearest use is farthest from it.
func colourMap(extents []groupExtent, groups []int, colours int) []int {
	chosen := make([]int, len(groups))
	for i, group := range groups {
		nearest, at := slices.Repeat([]float64{math.Inf(1)}, colours), extents[group].centre
		for j, earlier := range groups[:i] {
			dx, dy := at[0]-extents[earlier].centre[0], at[1]-extents[earlier].centre[1]
			nearest[chosen[j]] = min(nearest[chosen[j]], float64(dx*dx)+float64(dy*dy))
		}
		chosen[i] = max(slices.Index(nearest, slices.Max(nearest)), 0)
	}
	return chosen
}

// nodeKeys returns the keys of the colours, and then that of grey.
func (s *styledNetwork) nodeKeys() []key {
	keys := slices.Clone(s.classes[1:])
	if !s.named && len(keys) > 0 {
		for _, k := range keys[:min(len(keys), 3)] {
			keys[0].swatches = append(keys[0].swatches, k.look.color)
		}
		keys = keys[:1]
	}
	return append(keys, s.classes[greyClass])
}

// kindLabel names a kind of edges. The commonest has no name, and so no key.
func (g *Network) kindLabel(kind int) string {
	if g.communities && kind == cutEdge {
		return "edge between clusters"
	}
	return edgeKinds[kind].label
}

func (s *styledNetwork) edgeKeys() (keys []key) {
	for kind, edges := range s.edges {
		if len(edges) == 0 {
			continue
		}
		k := key{label: s.kindLabel(kind), mark: Dashes, look: look{color: edgeKinds[kind].color}}
		if s.ring != nil {
			k.label = s.edgeLabel(kind)
		}
		keys = append(keys, k)
	}
	return keys
}

// nodeRadius is in units of the picture's side. Among many groups, the coloured nodes are larger, and the grey ones smaller.
func (s *styledNetwork) nodeRadius(class int) float64 {
	radius := min(0.065/portable.Pow(float64(len(s.Nodes)+1), 0.37), 0.018)
	switch {
	case s.named || len(s.Nodes) <= scatteredNodes:
		return radius
	case class == greyClass:
		return 0.6 * radius
	}
	return 1.2 * radius
}

// edgeOpacity keeps the ink about the same however many edges are drawn. Wrong
// pairs are counted apart, so that a few of them stand out.
func (s *styledNetwork) edgeOpacity(edges *[len(edgeKinds)][]Edge, kind int) float64 {
	total := 0
	for _, some := range edges {
		total += len(some)
	}
	if s.crowded && !s.floods(kind) {
		return min(6/math.Sqrt(float64(len(edges[kind])+1)), 0.85) // they run in bundles
	}
	if edgeKinds[kind].wrong {
		return min(max(12/math.Sqrt(float64(len(edges[kind])+1)), 0.1), 0.85)
	}
	return min(max(12/math.Sqrt(float64(total+1)), 0.04), 0.6)
}

// floods reports whether the wrong pairs of a kind are so many that they must be pale, or they would drown the clusters.
func (s *styledNetwork) floods(kind int) bool {
	return edgeKinds[kind].wrong && len(s.edges[kind]) > vectorEdges
}
