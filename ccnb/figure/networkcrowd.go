package figure

import (
	"slices"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/draw/canvas"
)

// A clustering's network is crowded if it has more than scatteredNodes nodes and chartEdges edges. The pairs
// that are right would hide the wrong ones, so it draws only those, and the nodes that have none are pale.

// paleOpacity is that of a node with no wrong pair.
const paleOpacity = 0.3

// wrongNeighbors lists for each node the other ends of its wrong pairs.
func (g *Network) wrongNeighbors() [][]int32 {
	neighbors := make([][]int32, len(g.Nodes))
	for _, e := range g.Edges {
		if edgeKinds[g.kind(e)].wrong {
			neighbors[e.U] = append(neighbors[e.U], e.V)
			neighbors[e.V] = append(neighbors[e.V], e.U)
		}
	}
	return neighbors
}

// keepWrongPairs takes the other pairs out of the picture.
func (s *styledNetwork) keepWrongPairs() {
	for kind := range s.edges {
		if !edgeKinds[kind].wrong {
			s.edges[kind] = nil
		}
	}
	for _, neighbors := range s.wrongNeighbors() {
		s.pale = append(s.pale, len(neighbors) == 0)
	}
}

func (s *styledNetwork) isPale(u int) bool { return s.crowded && s.pale[u] }

func (s *styledNetwork) drawnEdges() (total int) {
	for _, edges := range s.edges {
		total += len(edges)
	}
	return total
}

// omission says what a crowded picture leaves out. It is a part of the panel, since a saved figure has no notes.
func (s *styledNetwork) omission() string {
	if !s.crowded {
		return ""
	}
	left := len(s.Edges) - s.drawnEdges()
	correct, lacking := words.Count(left, "correct pair"), "no wrong pair"
	if s.communities {
		correct, lacking = words.Count(left, "edge")+" within clusters", "no other edge"
	}
	omitted := s.missing
	if len(omitted) > 0 {
		lacking += " in the picture"
	}
	if left > 0 {
		omitted = append([]string{correct}, omitted...)
	}
	var sentences []string
	if len(omitted) > 0 {
		sentences = append(sentences, "Not drawn: "+strings.Join(omitted, "; ")+".")
	}
	if slices.Contains(s.pale, true) {
		sentences = append(sentences, "Pale nodes have "+lacking+".")
	}
	return strings.Join(sentences, " ")
}

// drawOmission sets the omission at the foot of a panel, and returns the room above it.
func (g networkPlotter) drawOmission(c draw.Canvas) draw.Canvas {
	style := g.press.textStyle(smallText, text.XCenter, text.YBottom)
	lines := wrap(g.omission(), func(line string) bool { return style.Width(line) <= c.Size().X })
	foot, lineHeight := c.Min.Y, vg.Length(legendLine*g.press.em)
	for i, line := range lines {
		c.FillText(style, vg.Point{X: canvas.Centre(c.Rectangle).X, Y: foot + vg.Length(vg.Length(len(lines)-1-i)*lineHeight)}, line)
		c.Min.Y += lineHeight
	}
	return c
}
