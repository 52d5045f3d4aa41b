package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"os"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
	"github.com/ccnb-go/corrclust/internal/draw/canvas"
	"github.com/ccnb-go/corrclust/internal/draw/markup"
)

// Save writes the figure in the format of the path's extension: .svg, .pdf or .png.
func (f *Figure) Save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return f.Write(w, formatOf(path)) })
}

func formatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// Write writes the figure at its Size as "svg", "pdf" or "png". If a letter is in
// no font of this machine, it says so on standard error.
func (f *Figure) Write(w io.Writer, format string) error {
	s, err := f.scene()
	if err != nil {
		return err
	}
	return newPress(s, f.Size).writeAs(w, format, 1)
}

// writeAs warns of letters that the file cannot show. Zoom enlarges an SVG.
func (p *press) writeAs(w io.Writer, format string, zoom float64) (err error) {
	const maxPixels = 2e8
	switch fonts := p.theme.fonts; format {
	case "svg":
		return p.write(w, canvas.SVG(p.width, p.height, zoom, p.Title, fonts)) // its viewer has fonts of its own
	case "pdf":
		err = p.write(w, canvas.PDF(p.width, p.height, p.Title, fonts))
	case "png":
		if wide, high := p.width.Dots(float64(p.dpi)), p.height.Dots(float64(p.dpi)); wide*high > maxPixels {
			return fmt.Errorf("a PNG of %.0f × %.0f pixels is too large; lower Size.DPI", wide, high)
		}
		err = p.write(w, canvas.PNG(p.width, p.height, p.dpi))
	default:
		return fmt.Errorf("a figure is written as svg, pdf or png, and not as %q", format)
	}
	if warning := p.theme.fonts.Warning(); warning != "" {
		fmt.Fprintf(os.Stderr, "ccnb: in the %s of figure %q, %s.\n", strings.ToUpper(format), markup.Plain(p.Title), warning)
	}
	return err
}

// Plots returns a gonum plot for each panel, with its own legend, to be drawn
// by gonum. To change a panel and keep the figure, use EditPlot.
func (f *Figure) Plots() ([]*plot.Plot, error) {
	s, err := f.scene()
	if err != nil {
		return nil, err
	}
	p := newPress(s, f.Size)
	plots := make([]*plot.Plot, len(s.frames))
	for i, fr := range s.frames {
		fr.Title = strings.TrimSpace(fr.letter + " " + fr.Title)
		plots[i] = p.plot(fr, p.theme.Legend != LegendNone)
	}
	return plots, nil
}

// press lays a scene out on a page.
type press struct {
	*scene
	width, height vg.Length
	// em is the size of axis labels. Every other length follows it.
	em     vg.Length
	dpi    int
	shared legendBox
	// ownLegend marks the panels whose EditPlot has taken their legend over.
	ownLegend []bool
	// panelLegends holds a box for each panel. They are empty, and take no room, unless the panels are unrelated.
	panelLegends    []legendBox
	panelLegendRoom vg.Length
	// above and below are lines of text around the figure.
	above, below []string
	// cell is the room of one panel.
	cell vg.Point
}

func newPress(s *scene, size Size) *press {
	width := s.theme.TextWidth
	if s.theme.Span == 1 || s.theme.Span == 0 && s.columns == 1 {
		width = s.theme.ColumnWidth
	}
	p := &press{scene: s, dpi: cmp.Or(size.DPI, 300), em: vg.Points(s.theme.FontSize), width: vg.Length(cmp.Or(size.Width, width)) * vg.Inch}
	p.cell = vg.Point{X: p.width, Y: p.width} // for now, since the legend asks each panel's plot
	p.arrangeLegend()
	beside := p.legendRoom()
	p.cell.Y = 0
	gutters := vg.Length(vg.Length(s.columns-1) * p.gutter())
	p.cell.X = (p.width - vg.Length(2*p.margin()) - beside.X - p.rowLabelRoom() - gutters) / vg.Length(s.columns)
	p.arrangePanelLegends()
	for _, fr := range s.frames {
		p.cell.Y = max(p.cell.Y, p.naturalHeight(fr)+p.panelLegendRoom)
	}
	rows := vg.Length(s.rows())
	around := vg.Length(2*p.margin()) + beside.Y + vg.Length((rows-1)*p.gutter())
	// The figure and a caption must fit on a page, unless that would leave the panels unreadable.
	const pageHeight, leastHeight, largestInPaper = 6.8 * vg.Inch, 10, 10 // a poster has larger letters, and more room
	if rows > 1 {
		p.cell.Y = min(p.cell.Y, max((vg.Length(pageHeight*max(p.em/largestInPaper, 1))-around)/rows, leastHeight*p.em))
	}
	if beside.X > 0 {
		p.cell.Y = max(p.cell.Y, p.shared.size().Y/rows)
	}
	if size.Height > 0 {
		p.cell.Y = max((vg.Length(vg.Length(size.Height)*vg.Inch)-around)/rows, 0)
	}
	p.height = cmp.Or(vg.Length(size.Height)*vg.Inch, around+vg.Length(rows*p.cell.Y))
	return p
}

func (p *press) margin() vg.Length { return vg.Length(0.3 * p.em) }
func (p *press) gutter() vg.Length { return vg.Length(1.1 * p.em) }

// rowLabelRoom is the width of a Y label if each row's panels have the same, which is then set once. Otherwise it is 0.
func (p *press) rowLabelRoom() vg.Length {
	for i, fr := range p.frames {
		if p.columns == 1 || fr.Y.Label == "" || fr.Y.Label != p.frames[i-i%p.columns].Y.Label {
			return 0
		}
	}
	return p.textStyle(1, text.XCenter, text.YBottom).Height("y") + vg.Length(labelPadding*p.em)
}

func (p *press) naturalHeight(fr frame) (height vg.Length) {
	switch {
	case fr.Matrix.isCrossTable():
		layout := crossPlotter{fr, p}.layout(vg.Point{X: p.cell.X, Y: 55 * p.em})
		height = max(layout.size().Y+layout.bottom, smallestPanel*p.em)
	case fr.Matrix != nil:
		layout := matrixPlotter{fr, p}.layout(vg.Point{X: p.cell.X, Y: 55 * p.em})
		height = max(layout.top+layout.side+layout.bottom, smallestPanel*p.em)
	case fr.Network != nil && fr.Network.ring != nil:
		height = max(ringPlotter{fr.network, p}.naturalHeight(p.cell.X), smallestPanel*p.em)
	case fr.Network != nil:
		height = min(0.9*p.cell.X, 55*p.em)
	default:
		height = min(vg.Length(0.45*p.cell.X)+vg.Length(6*p.em), 28*p.em)
	}
	if fr.Title != "" || fr.letter != "" {
		height += vg.Length(1.5 * p.em)
	}
	return height
}

func (p *press) write(w io.Writer, page vg.CanvasWriterTo) error {
	if min(p.cell.X, p.cell.Y-p.panelLegendRoom) < smallestPanel*p.em {
		return fmt.Errorf("figure %q: %d × %d panels and their legend do not fit in %.2g × %.2g inches; choose a larger Size, a smaller font or other Columns",
			p.Title, p.rows(), p.columns, p.width/vg.Inch, p.height/vg.Inch)
	}
	c := draw.New(page)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, p.margin(), -p.margin(), p.margin(), -p.margin())
	c = p.drawCaptions(c)
	c = p.drawOuterLegend(c)

	panels := make([]placedPanel, len(p.frames))
	for i, fr := range p.frames {
		left := c.Min.X + p.rowLabelRoom() + vg.Length(vg.Length(i%p.columns)*(p.cell.X+p.gutter()))
		top := c.Max.Y - vg.Length(vg.Length(i/p.columns)*(p.cell.Y+p.gutter()))
		cell := vg.Rectangle{Min: vg.Point{X: left, Y: top - p.cell.Y}, Max: vg.Point{X: left + p.cell.X, Y: top}}
		if i%p.columns == 0 {
			cell.Min.X -= p.rowLabelRoom()
		} else if p.rowLabelRoom() > 0 {
			fr.y.Label = ""
		}
		room := p.drawPanelLegend(i, draw.Canvas{Canvas: page, Rectangle: cell})
		panels[i] = p.place(p.plot(fr, p.ownLegend[i]), fr.letter, room)
	}
	for i, panel := range panels {
		panel.draw(p.alignedArea(panels, i))
	}
	p.drawInnerLegend(draw.Canvas{Canvas: page, Rectangle: p.alignedArea(panels, 0)})
	_, err := page.WriteTo(w)
	return err
}

func (p *press) labels() canvas.Labels {
	return canvas.Labels{Fonts: p.theme.fonts, Least: vg.Points(p.theme.MinFontSize), Outlines: p.theme.Outlines}
}

// textStyle returns the style of text of a size in ems.
func (p *press) textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: inkColor, XAlign: x, YAlign: y, Handler: p.labels(),
		Font: font.From(p.theme.fonts.Main, max(size*p.em, vg.Points(p.theme.MinFontSize)))}
}

// shrunk returns a style in which the label is no wider than room, within reason.
func shrunk(style text.Style, label string, room vg.Length) text.Style {
	if width := style.Width(label); width > room {
		style.Font.Size *= max(room/width, 0.6)
	}
	return style
}

// smallestPanel is the least width and height of a panel, in ems.
const smallestPanel = 7

// The size of ticks' labels and of legends, and the gap beside an axis's label, in ems.
const smallText, labelPadding = 0.88, 0.4
