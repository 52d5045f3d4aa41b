package figure

import (
	"image/color"
	"reflect"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ccnb-go/corrclust/internal/draw/canvas"
)

// The legend's measures, in ems.
const (
	keyWidth   = 2.0
	keyGap     = 0.35
	entryGap   = 1.0
	legendLine = 1.25
)

// legendBox is the legend that the panels share, in rows of aligned columns.
type legendBox struct {
	press *press
	style text.Style
	rows  [][]key
}

// arrangeLegend sets the keys of the panels that have no legend of their own in the fewest rows that fit.
func (p *press) arrangeLegend() {
	p.shared = legendBox{press: p, style: p.textStyle(smallText, text.XLeft, text.YCenter)}
	var sharing []frame
	for _, fr := range p.frames {
		own := p.takesLegend(fr)
		if p.ownLegend = append(p.ownLegend, own); !own && p.theme.Legend != LegendNone {
			sharing = append(sharing, fr)
		}
	}
	if !p.hasUnrelatedPanels() {
		p.shared = p.shared.filled(p.legend(sharing...), p.width-vg.Length(2*p.margin()))
	}
}

// filled returns the box with keys in the fewest rows that fit a width.
func (b legendBox) filled(keys []key, width vg.Length) legendBox {
	for n := 1; n <= len(keys); n++ {
		b.rows = slices.Collect(slices.Chunk(keys, (len(keys)+n-1)/n))
		if (b.press.theme.Legend == LegendAbove || b.press.theme.Legend == LegendBelow) && b.size().X <= width {
			break
		}
	}
	return b
}

// arrangePanelLegends gives unrelated panels a legend each, once their width is known.
func (p *press) arrangePanelLegends() {
	p.panelLegends = make([]legendBox, len(p.frames))
	if !p.hasUnrelatedPanels() {
		return
	}
	for i, fr := range p.frames {
		if !p.ownLegend[i] {
			p.panelLegends[i] = p.shared.filled(p.legend(fr), p.cell.X)
			p.panelLegendRoom = max(p.panelLegendRoom, p.panelLegends[i].size().Y+vg.Length(0.45*p.em))
		}
	}
}

// drawPanelLegend sets a panel's own legend in its cell, and returns the room that is left for the panel.
func (p *press) drawPanelLegend(index int, cell draw.Canvas) draw.Canvas {
	box := p.panelLegends[index]
	left := max(canvas.Centre(cell.Rectangle).X-vg.Length(box.size().X/2), cell.Min.X)
	if p.theme.Legend == LegendBelow {
		cell.Min.Y += p.panelLegendRoom
		box.draw(cell, vg.Point{X: left, Y: cell.Min.Y - vg.Length(0.45*p.em)})
		return cell
	}
	cell.Max.Y -= p.panelLegendRoom
	box.draw(cell, vg.Point{X: left, Y: cell.Max.Y + box.size().Y + vg.Length(0.45*p.em)})
	return cell
}

// takesLegend tries a panel's EditPlot, and reports whether it moves, extends or
// replaces the legend. A change of font or colour alone goes to the shared legend.
func (p *press) takesLegend(fr frame) (takes bool) {
	edit := fr.EditPlot
	if edit == nil {
		return false
	}
	// From two opposite corners, so that any corner which it names is a change from one.
	for _, corner := range []bool{false, true} {
		fr.EditPlot = func(trial *plot.Plot) {
			trial.Legend.Top, trial.Legend.Left = corner, corner
			before := trial.Legend
			edit(trial)
			after := trial.Legend
			restyled := !reflect.DeepEqual(before.TextStyle, after.TextStyle)
			before.TextStyle = after.TextStyle
			if takes = takes || !reflect.DeepEqual(before, after); restyled && !takes && corner {
				p.shared.style.Font, p.shared.style.Color = after.TextStyle.Font, after.TextStyle.Color
			}
		}
		p.plot(fr, false)
	}
	return takes
}

func (b legendBox) labelStyle(k key) text.Style {
	return shrunk(b.style, k.label, b.press.width-vg.Length(4*b.press.em))
}

func (b legendBox) lineHeight() vg.Length { return legendLine * b.style.Font.Size / smallText }

// keyWidth returns the width of the widest thumbnail in a column, so that its labels line up.
func (b legendBox) keyWidth(column int) vg.Length {
	for _, row := range b.rows {
		if column < len(row) && (row[column].mark.isLine() || row[column].swatches != nil) {
			return keyWidth * b.press.em
		}
	}
	return 0.9 * b.press.em
}

func (b legendBox) columnWidth(column int) (width vg.Length) {
	for _, row := range b.rows {
		if column < len(row) {
			width = max(width, b.labelStyle(row[column]).Width(row[column].label))
		}
	}
	return b.keyWidth(column) + width + vg.Length((keyGap+entryGap)*b.press.em)
}

func (b legendBox) size() vg.Point {
	if len(b.rows) == 0 {
		return vg.Point{}
	}
	size := vg.Point{X: -entryGap * b.press.em, Y: vg.Length(len(b.rows)) * b.lineHeight()}
	for column := range b.rows[0] {
		size.X += b.columnWidth(column)
	}
	return size
}

func (b legendBox) draw(c draw.Canvas, topLeft vg.Point) {
	for r, row := range b.rows {
		em := b.press.em
		x, y := topLeft.X, topLeft.Y-vg.Length((vg.Length(r)+0.5)*b.lineHeight())
		for column, k := range row {
			box := vg.Rectangle{Min: vg.Point{X: x, Y: y - vg.Length(0.35*em)}, Max: vg.Point{X: x + b.keyWidth(column), Y: y + vg.Length(0.35*em)}}
			thumbnail{k, b.press}.Thumbnail(&draw.Canvas{Canvas: c, Rectangle: box})
			c.FillText(b.labelStyle(k), vg.Point{X: box.Max.X + vg.Length(keyGap*em), Y: y + vg.Length(0.1*em)}, k.label)
			x += b.columnWidth(column)
		}
	}
}

// legendRoom returns the width or the height that the shared legend takes from the panels.
func (p *press) legendRoom() (room vg.Point) {
	switch size := p.shared.size(); {
	case size.Y == 0:
	case p.theme.Legend == LegendRight:
		room.X = size.X + entryGap*p.em
	case p.theme.Legend == LegendAbove || p.theme.Legend == LegendBelow:
		room.Y = size.Y + vg.Length(0.45*p.em)
	}
	return room
}

// drawOuterLegend sets a legend that stands beside the panels, and returns the room that is left for them.
func (p *press) drawOuterLegend(c draw.Canvas) draw.Canvas {
	size, room := p.shared.size(), p.legendRoom()
	left := max(canvas.Centre(c.Rectangle).X-vg.Length(size.X/2), c.Min.X)
	switch p.theme.Legend {
	case LegendAbove:
		p.shared.draw(c, vg.Point{X: left, Y: c.Max.Y})
		c.Max.Y -= room.Y
	case LegendBelow:
		p.shared.draw(c, vg.Point{X: left, Y: c.Min.Y + size.Y})
	case LegendRight:
		p.shared.draw(c, vg.Point{X: c.Max.X - size.X, Y: canvas.Centre(c.Rectangle).Y + vg.Length(size.Y/2)})
	}
	return c
}

// drawInnerLegend sets a legend that stands in a corner of a panel's data.
func (p *press) drawInnerLegend(area draw.Canvas) {
	vertical, horizontal, inner := strings.Cut(p.theme.Legend, " ")
	if !inner || len(p.shared.rows) == 0 {
		return
	}
	size, padding := p.shared.size(), vg.Point{X: vg.Length(0.3 * p.em), Y: vg.Length(0.15 * p.em)}
	corner := canvas.Add(area.Min, vg.Point{X: 0.6 * p.em, Y: 0.4 * p.em})
	if horizontal == "right" {
		corner.X = area.Max.X - size.X - padding.X
	}
	if vertical == "top" {
		corner.Y = area.Max.Y - size.Y - padding.Y
	}
	area.SetColor(canvas.Translucent(area, color.NRGBA{0xFF, 0xFF, 0xFF, 0xFF}, 0.85))
	area.Fill(vg.Rectangle{Min: canvas.Sub(corner, padding), Max: canvas.Add(canvas.Add(corner, size), padding)}.Path())
	p.shared.draw(area, corner.Add(vg.Point{Y: size.Y}))
}

// thumbnail is a plot.Thumbnailer for a key.
type thumbnail struct {
	key
	press *press
}

func (t thumbnail) Thumbnail(c *draw.Canvas) {
	centre, radius := canvas.Centre(c.Rectangle), t.press.markerRadius()
	for i, swatch := range t.swatches {
		place := vg.Length(2*i-len(t.swatches)+1) / 2
		drawMarkers(*c, look{color: swatch}, []vg.Point{canvas.Add(centre, vg.Point{X: 0.6 * t.press.em * place})}, radius)
	}
	switch {
	case t.mark.fillsCategory() || t.mark == Bins:
		c.SetColor(t.look.color)
		half := vg.Point{X: 0.45 * t.press.em, Y: 0.35 * t.press.em}
		c.Fill(vg.Rectangle{Min: canvas.Sub(centre, half), Max: canvas.Add(centre, half)}.Path())
	case t.mark.isLine():
		c.StrokeLine2(t.press.lineStyle(t.look), c.Min.X, centre.Y, c.Max.X, centre.Y)
	}
	if t.mark.hasMarkers() && t.swatches == nil {
		drawMarkers(*c, t.look, []vg.Point{centre}, radius)
	}
}
