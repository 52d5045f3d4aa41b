package figure

import (
	"slices"

	xfont "golang.org/x/image/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The legend's measures, in ems.
const (
	keyWidth   = 2.0
	keyGap     = 0.35
	entryGap   = 1.0
	legendLine = 1.25
)

func (p *press) legendStyle(k key) text.Style {
	return shrunk(p.textStyle(smallText, text.XLeft, text.YCenter), k.label, p.width-4*p.em)
}

func (k key) width() vg.Length {
	if k.mark == Lines || k.mark == Dashes {
		return keyWidth
	}
	return 0.9
}

func (p *press) entryWidth(k key) vg.Length {
	return (k.width()+keyGap+entryGap)*p.em + p.legendStyle(k).Width(k.label)
}

// columnWidths returns the width of each column of a legend, and their sum.
func (p *press) columnWidths(rows [][]key) (widths []vg.Length, total vg.Length) {
	widths = make([]vg.Length, len(rows[0]))
	for i := range widths {
		for _, row := range rows {
			if i < len(row) {
				widths[i] = max(widths[i], p.entryWidth(row[i]))
			}
		}
		total += widths[i]
	}
	return widths, total - entryGap*p.em
}

// wrapLegend sets the keys in the fewest rows that fit, in aligned columns.
func (p *press) wrapLegend() (rows [][]key) {
	for n := 1; n <= len(p.legend); n++ {
		rows = slices.Collect(slices.Chunk(p.legend, (len(p.legend)+n-1)/n))
		if _, total := p.columnWidths(rows); total <= p.width-2*p.margin() {
			break
		}
	}
	return rows
}

func (p *press) legendHeight() vg.Length {
	if len(p.legendRows) == 0 {
		return 0
	}
	return (vg.Length(len(p.legendRows))*legendLine + 0.45) * p.em
}

// drawLegend sets one legend above all panels, where it hides no data.
func (p *press) drawLegend(c draw.Canvas) {
	if len(p.legendRows) == 0 {
		return
	}
	widths, total := p.columnWidths(p.legendRows)
	for r, row := range p.legendRows {
		x, y := max(c.Center().X-total/2, c.Min.X), c.Max.Y-(vg.Length(r)+0.5)*legendLine*p.em
		for i, k := range row {
			box := vg.Rectangle{Min: vg.Point{X: x, Y: y - 0.35*p.em}, Max: vg.Point{X: x + k.width()*p.em, Y: y + 0.35*p.em}}
			thumbnail{k, p}.Thumbnail(&draw.Canvas{Canvas: c, Rectangle: box})
			c.FillText(p.legendStyle(k), vg.Point{X: box.Max.X + keyGap*p.em, Y: y + 0.1*p.em}, k.label)
			x += widths[i]
		}
	}
}

// thumbnail is a plot.Thumbnailer for a key.
type thumbnail struct {
	key
	press *press
}

func (t thumbnail) Thumbnail(c *draw.Canvas) {
	centre := c.Center()
	switch t.mark {
	case Bars, Bins:
		c.SetColor(t.look.color)
		c.Fill(c.Path())
	case Lines, Dashes:
		c.StrokeLine2(t.press.lineStyle(t.look), c.Min.X, centre.Y, c.Max.X, centre.Y)
	}
	if t.mark == Lines || t.mark == Points {
		drawMarkers(*c, t.look, []vg.Point{centre}, markerRadius*t.press.em)
	}
}

// addCaptions makes room for the title and the notes, in a picture that stands alone.
func (p *press) addCaptions() {
	fitsAt := func(size vg.Length) func(string) bool {
		return func(line string) bool { return p.textStyle(size, text.XLeft, text.YTop).Width(line) <= p.width-p.em }
	}
	p.above = wrap(p.Title, fitsAt(1.12)) // bold is wider
	for _, note := range p.notes {
		p.below = append(p.below, wrap(note, fitsAt(smallText))...)
	}
	p.height += p.captionHeight(p.above) + p.captionHeight(p.below)
}

func (p *press) captionHeight(lines []string) vg.Length {
	if len(lines) == 0 {
		return 0
	}
	return (vg.Length(len(lines))*legendLine + 0.5) * p.em
}

// drawCaptions returns the room between them.
func (p *press) drawCaptions(c draw.Canvas) draw.Canvas {
	title := p.textStyle(1, text.XLeft, text.YTop)
	title.Font.Weight = xfont.WeightBold
	for i, line := range p.above {
		c.FillText(title, vg.Point{X: c.Min.X, Y: c.Max.Y - vg.Length(i)*legendLine*p.em}, line)
	}
	for i, line := range p.below {
		c.FillText(p.textStyle(smallText, text.XLeft, text.YTop), vg.Point{X: c.Min.X, Y: c.Min.Y + vg.Length(len(p.below)-i)*legendLine*p.em}, line)
	}
	return draw.Crop(c, 0, 0, p.captionHeight(p.below), -p.captionHeight(p.above))
}
