package figure

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/draw/canvas"
	"github.com/ccnb-go/corrclust/internal/draw/markup"
)

const (
	// namedNodes is the most nodes that carry their names in a picture.
	namedNodes = 40
	// vectorEdges is the most edges that are printed as lines. More become one image under the nodes.
	vectorEdges = 1500
)

type networkPlotter struct {
	*styledNetwork
	press *press
}

// fit returns the nodes' places in a box, with their proportions kept.
func (g networkPlotter) fit(box vg.Rectangle) []vg.Point {
	low, high := xy{math.Inf(1), math.Inf(1)}, xy{math.Inf(-1), math.Inf(-1)}
	for _, n := range g.Nodes {
		low, high = xy{min(low[0], n.X), min(low[1], n.Y)}, xy{max(high[0], n.X), max(high[1], n.Y)}
	}
	zoom := min(float64(box.Size().X)/(high[0]-low[0]), float64(box.Size().Y)/(high[1]-low[1]))
	if !finite(zoom) {
		zoom = 0
	}
	centre := box.Min.Add(box.Max).Scale(0.5)
	places := make([]vg.Point, len(g.Nodes))
	for u, n := range g.Nodes {
		x, y := n.X-float64(low[0]/2)-float64(high[0]/2), n.Y-float64(low[1]/2)-float64(high[1]/2)
		places[u] = canvas.Add(centre, vg.Point{X: vg.Length(zoom * x), Y: vg.Length(zoom * y)})
	}
	return places
}

func (g networkPlotter) Plot(c draw.Canvas, _ *plot.Plot) {
	if g.crowded {
		c = g.drawOmission(c)
	}
	em := g.press.em
	side := min(c.Size().X, c.Size().Y)
	radius := side * vg.Length(g.nodeRadius(greyClass+1))
	margin := vg.Point{X: 1.5 * radius, Y: 1.5 * radius}
	named := len(g.Nodes) <= namedNodes
	if named {
		margin = canvas.Add(margin, vg.Point{X: 1.5 * em, Y: 0.8 * em})
	}
	places := g.fit(vg.Rectangle{Min: c.Min.Add(margin), Max: c.Max.Sub(margin)})
	if g.drawnEdges() > vectorEdges {
		c.DrawImage(c.Rectangle, g.edgeImage(c.Rectangle, places))
	} else {
		g.drawEdges(c, places)
	}
	centres, pale := make([][]vg.Point, len(g.classes)), make([][]vg.Point, len(g.classes))
	for u, class := range g.classOf {
		if g.isPale(u) {
			pale[class] = append(pale[class], places[u])
		} else {
			centres[class] = append(centres[class], places[u])
		}
	}
	for class, k := range g.classes {
		radius := side * vg.Length(g.nodeRadius(class))
		if len(pale[class]) > 0 {
			c.SetColor(canvas.Translucent(c, k.look.color, paleOpacity))
			canvas.Dots(c, pale[class], radius)
		}
		drawMarkers(c, k.look, centres[class], radius)
	}
	if named {
		g.drawNames(c, places, radius)
	}
}

// drawNames sets each name above its node, or else below or beside it, clear of the earlier names and if possible of
// the nodes. Where it finds no room it tries a shorter form, and at last leaves the name out.
func (g networkPlotter) drawNames(c draw.Canvas, places []vg.Point, radius vg.Length) {
	em, style := g.press.em, g.press.textStyle(0.7, text.XCenter, text.YCenter)
	around := func(centre, half vg.Point) vg.Rectangle {
		return vg.Rectangle{Min: canvas.Sub(centre, half), Max: canvas.Add(centre, half)}
	}
	var markers, names []vg.Rectangle
	for _, place := range places {
		markers = append(markers, around(place, vg.Point{X: radius, Y: radius}))
	}
	try := func(u, letters int, obstacles []vg.Rectangle) bool {
		name := markup.Literal(shorten(g.Nodes[u].Name, letters))
		half := vg.Point{X: vg.Length(style.Width(name)/2) + vg.Length(0.1*em), Y: 0.35 * em}
		reach := canvas.Add(half, vg.Point{X: 1.3 * radius, Y: 1.3 * radius})
		for _, offset := range []vg.Point{{Y: reach.Y}, {Y: -reach.Y}, {X: reach.X}, {X: -reach.X}} {
			centre := places[u].Add(offset)
			centre.X = min(max(centre.X, c.Min.X+half.X), c.Max.X-half.X)
			box := around(centre, half)
			if !slices.ContainsFunc(obstacles, func(other vg.Rectangle) bool { return overlap(box, other) }) {
				c.FillText(style, canvas.Add(centre, vg.Point{Y: 0.08 * em}), name)
				names = append(names, box)
				return true
			}
		}
		return false
	}
	const long, short = 16, 8
	for u, n := range g.Nodes {
		all := slices.Concat(names, markers)
		if n.Name != "" && !try(u, long, all) && !try(u, short, all) {
			try(u, short, names)
		}
	}
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

func (g networkPlotter) drawEdges(c draw.Canvas, places []vg.Point) {
	// A path has one opacity however often it crosses itself, so in a crowd it takes several to show where edges pile up.
	layers := 1
	if g.crowded {
		layers = 12
	}
	for kind, edges := range g.edges {
		paths := make([]vg.Path, min(layers, len(edges)))
		for i, edge := range edges {
			paths[i%layers].Move(places[edge.U])
			paths[i%layers].Line(places[edge.V])
		}
		for _, path := range paths {
			ink := canvas.Translucent(c, edgeKinds[kind].color, g.edgeOpacity(&g.edges, kind))
			c.SetLineStyle(draw.LineStyle{Color: ink, Width: vg.Points(0.4 * g.press.theme.LineWidth)})
			c.Stroke(path)
		}
	}
}

// edgeImage adds up the ink of every edge, with Wu's antialiasing. A pixel has the
// colour of the kind with the most ink there, in one of a few shades, which keeps the image small.
func (g networkPlotter) edgeImage(box vg.Rectangle, places []vg.Point) image.Image {
	const shades, mostPixels = 12, 3000
	density := min(float64(g.press.dpi)/72, mostPixels/float64(max(box.Size().X, box.Size().Y)))
	width, height := int(float64(box.Size().X)*density), int(float64(box.Size().Y)*density)
	pixel := func(u int32) xy {
		return xy{float64(float64(places[u].X-box.Min.X)*density) - 0.5, float64(float64(box.Max.Y-places[u].Y)*density) - 0.5}
	}
	var colors color.Palette
	for i, kind := range edgeKinds {
		deepest := 0.7
		if g.floods(i) {
			deepest = 0.42
		}
		for shade := range shades {
			tint := func(channel uint8) uint8 {
				return uint8(255 - float64(deepest*float64(shade)/(shades-1)*float64(255-channel)))
			}
			colors = append(colors, color.RGBA{tint(kind.color.R), tint(kind.color.G), tint(kind.color.B), 255})
		}
	}
	img := image.NewPaletted(image.Rect(0, 0, width, height), colors)
	ink, most := make([]float32, len(img.Pix)), make([]float32, len(img.Pix))
	for kind, edges := range g.edges {
		if len(edges) == 0 {
			continue
		}
		clear(ink)
		for _, edge := range edges {
			trace(ink, width, pixel(edge.U), pixel(edge.V))
		}
		strength := float32(g.edgeOpacity(&g.edges, kind) * 0.4 * g.press.theme.LineWidth * density)
		for i, amount := range ink {
			if amount = float32(amount * strength); amount > most[i] {
				most[i] = amount
				if shade := uint8(0.5 + (shades-1)*amount/(1+amount)); shade > 0 {
					img.Pix[i] = uint8(kind)*shades + shade
				}
			}
		}
	}
	return img
}

// trace adds a line one pixel wide to an image stored by rows.
func trace(ink []float32, width int, from, to xy) {
	along, across, strides := 0, 1, [2]int{1, width}
	if math.Abs(to[1]-from[1]) > math.Abs(to[0]-from[0]) {
		along, across = 1, 0
	}
	if from[along] > to[along] {
		from, to = to, from
	}
	slope := (to[across] - from[across]) / (to[along] - from[along])
	weight := portable.Hypot(1, slope)
	for step := math.Ceil(from[along]); step < to[along]; step++ {
		at := from[across] + float64(slope*(step-from[along]))
		whole := math.Floor(at)
		if i := int(step)*strides[along] + int(whole)*strides[across]; i >= 0 && i+strides[across] < len(ink) {
			ink[i] += float32(weight * (1 - at + whole))
			ink[i+strides[across]] += float32(weight * (at - whole))
		}
	}
}
