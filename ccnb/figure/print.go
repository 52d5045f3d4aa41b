package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/ccnb-go/corrclust/internal/atomicfile"
	"github.com/ccnb-go/corrclust/internal/canvas"
)

// Save writes the figure in the format of the path's extension: .svg, .pdf or .png.
func (f *Figure) Save(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error { return f.Write(w, formatOf(path)) })
}

func formatOf(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// Write writes the figure at its Size as "svg", "pdf" or "png".
func (f *Figure) Write(w io.Writer, format string) error {
	s, err := f.scene()
	if err != nil {
		return err
	}
	const maxPixels = 2e8
	p := newPress(s, f.Size)
	switch format {
	case "svg":
		return p.write(w, canvas.SVG(p.width, p.height, 1, f.Title))
	case "pdf":
		return p.write(w, canvas.PDF(p.width, p.height, f.Title))
	case "png":
		if wide, high := p.width.Dots(float64(p.dpi)), p.height.Dots(float64(p.dpi)); wide*high > maxPixels {
			return fmt.Errorf("a PNG of %.0f × %.0f pixels is too large; lower Size.DPI", wide, high)
		}
		return p.write(w, canvas.PNG(p.width, p.height, p.dpi))
	}
	return fmt.Errorf("a figure is written as svg, pdf or png, and not as %q", format)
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
		plots[i] = p.plot(fr)
		for _, k := range fr.keys() {
			if k.label != "" {
				plots[i].Legend.Add(k.label, thumbnail{k, p})
			}
		}
	}
	return plots, nil
}

// press lays a scene out on a page.
type press struct {
	*scene
	width, height vg.Length
	// em is the size of axis labels. Every other length follows it.
	em         vg.Length
	dpi        int
	legendRows [][]key
	// cell is the room of one panel.
	cell vg.Point
}

func newPress(s *scene, size Size) *press {
	preset := TwoColumns
	if s.columns == 1 {
		preset = OneColumn
	}
	p := &press{scene: s, dpi: cmp.Or(size.DPI, 300), em: vg.Points(cmp.Or(size.Font, 8)), width: vg.Length(cmp.Or(size.Width, preset.Width)) * vg.Inch}
	p.legendRows = p.wrapLegend()
	p.cell.X = (p.width - 2*p.margin() - vg.Length(s.columns-1)*p.gutter()) / vg.Length(s.columns)
	for _, fr := range s.frames {
		p.cell.Y = max(p.cell.Y, p.naturalHeight(fr))
	}
	rows := vg.Length(s.rows())
	around := 2*p.margin() + p.legendHeight() + (rows-1)*p.gutter()
	if size.Height > 0 {
		p.cell.Y = max((vg.Length(size.Height)*vg.Inch-around)/rows, 0)
	}
	p.height = cmp.Or(vg.Length(size.Height)*vg.Inch, around+rows*p.cell.Y)
	return p
}

func (p *press) margin() vg.Length { return 0.3 * p.em }
func (p *press) gutter() vg.Length { return 1.1 * p.em }

func (p *press) naturalHeight(fr frame) (height vg.Length) {
	switch {
	case fr.Matrix != nil:
		height = min(p.cell.X-colorBarRoom*p.em, 45*p.em)
	case fr.Network != nil:
		height = min(0.9*p.cell.X, 55*p.em)
	default:
		height = min(0.5*p.cell.X+4.5*p.em, 28*p.em)
	}
	if fr.Title != "" {
		height += 1.5 * p.em
	}
	return height
}

func (p *press) write(w io.Writer, page vg.CanvasWriterTo) error {
	if min(p.cell.X, p.cell.Y) < 7*p.em {
		return fmt.Errorf("figure %q: %d × %d panels and their legend do not fit in %.2g × %.2g inches; choose a larger Size, a smaller font or other Columns",
			p.Title, p.rows(), p.columns, p.width/vg.Inch, p.height/vg.Inch)
	}
	c := draw.New(page)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, p.margin(), -p.margin(), p.margin(), -p.margin())
	p.drawLegend(c)

	plots, cells := make([]*plot.Plot, len(p.frames)), make([]draw.Canvas, len(p.frames))
	for i, fr := range p.frames {
		left := c.Min.X + vg.Length(i%p.columns)*(p.cell.X+p.gutter())
		top := c.Max.Y - p.legendHeight() - vg.Length(i/p.columns)*(p.cell.Y+p.gutter())
		plots[i] = p.plot(fr)
		cells[i] = draw.Canvas{Canvas: page, Rectangle: vg.Rectangle{Min: vg.Point{X: left, Y: top - p.cell.Y}, Max: vg.Point{X: left + p.cell.X, Y: top}}}
	}
	p.align(plots, cells)
	for i, panel := range plots {
		// Gonum centres a title on the cell, and the eye wants it over the data.
		if area := panel.DataCanvas(cells[i]); panel.Title.Text != "" {
			panel.Title.TextStyle.XAlign += text.XAlignment((area.Center().X - cells[i].Center().X) / max(panel.Title.TextStyle.Width(panel.Title.Text), 1))
		}
		panel.Draw(cells[i])
	}
	_, err := page.WriteTo(w)
	return err
}

// align crops the cells so that the axes of a row, and of a column, line up.
func (p *press) align(plots []*plot.Plot, cells []draw.Canvas) {
	areas := make([]vg.Rectangle, len(plots))
	for i := range plots {
		areas[i] = plots[i].DataCanvas(cells[i]).Rectangle
	}
	for i, own := range areas {
		shared := own
		for j, other := range areas {
			if len(p.frames[i].layers) == 0 || len(p.frames[j].layers) == 0 {
				continue
			}
			if i%p.columns == j%p.columns {
				shared.Min.X, shared.Max.X = max(shared.Min.X, other.Min.X), min(shared.Max.X, other.Max.X)
			}
			if i/p.columns == j/p.columns {
				shared.Min.Y, shared.Max.Y = max(shared.Min.Y, other.Min.Y), min(shared.Max.Y, other.Max.Y)
			}
		}
		cells[i] = draw.Crop(cells[i], shared.Min.X-own.Min.X, shared.Max.X-own.Max.X, shared.Min.Y-own.Min.Y, shared.Max.Y-own.Max.Y)
	}
}

// textStyle returns the style of text of a size in ems.
func (p *press) textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: inkColor, XAlign: x, YAlign: y, Handler: canvas.Labels{},
		Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size * p.em}}
}

// shrunk returns a style in which the label is no wider than room, within reason.
func shrunk(style text.Style, label string, room vg.Length) text.Style {
	if width := style.Width(label); width > room {
		style.Font.Size *= max(room/width, 0.6)
	}
	return style
}

const smallText = 0.88

func (p *press) plot(fr frame) *plot.Plot {
	out := plot.New()
	out.BackgroundColor, out.TextHandler = nil, canvas.Labels{}
	out.Title.Text, out.Title.Padding = fr.Title, 0.35*p.em
	out.Title.TextStyle = shrunk(p.textStyle(1, text.XCenter, text.YTop), fr.Title, p.cell.X-3*p.em)
	out.Legend.Top, out.Legend.ThumbnailWidth = true, keyWidth*p.em
	out.Legend.TextStyle = p.textStyle(smallText, text.XLeft, text.YBottom)
	switch {
	case fr.Matrix != nil:
		hideAxes(out)
		out.Add(matrixPlotter{fr.Matrix, p})
	case fr.Network != nil:
		hideAxes(out)
		out.Add(networkPlotter{fr.Network, p})
	default:
		out.X.Tick.Label, out.Y.Tick.Label = p.textStyle(smallText, text.XCenter, text.YTop), p.textStyle(smallText, text.XRight, text.YCenter)
		p.setAxis(&out.X, fr.x, p.cell.X-3*p.em, true)
		p.setAxis(&out.Y, fr.y, p.cell.Y-2*p.em, false)
		out.Add(seriesPlotter{fr, p})
	}
	if fr.EditPlot != nil {
		fr.EditPlot(out)
	}
	return out
}

func hideAxes(out *plot.Plot) {
	out.HideAxes()
	out.X.Padding, out.Y.Padding = 0, 0
}

func (p *press) setAxis(axis *plot.Axis, s scale, room vg.Length, horizontal bool) {
	axis.Min, axis.Max, axis.Padding = s.Min, s.Max, 0
	if s.Log {
		axis.Scale = plot.LogScale{}
	}
	axis.Label.Text, axis.Label.Padding = s.Label, 0.3*p.em
	axis.Label.TextStyle = shrunk(p.textStyle(1, text.XCenter, text.YBottom), s.Label, room)
	axis.LineStyle = draw.LineStyle{Color: inkColor, Width: 0.07 * p.em}
	axis.Tick.LineStyle, axis.Tick.Length = axis.LineStyle, 0.36*p.em

	wanted := min(max(int(room/(3.2*p.em)), 4), 7)
	crowded := func() bool {
		labelled := slices.DeleteFunc(s.ticks(s.Min, s.Max, wanted), plot.Tick.IsMinor)
		return slices.ContainsFunc(labelled, func(t plot.Tick) bool {
			return axis.Tick.Label.Width(t.Label)+0.5*p.em > (room-p.em)/vg.Length(len(labelled))
		})
	}
	if len(s.Categories) > 0 && crowded() {
		axis.Tick.Label.Rotation, axis.Tick.Label.XAlign, axis.Tick.Label.YAlign = math.Pi/5, text.XRight, text.YCenter
		axis.Tick.Label.YAlign -= 0.3
	}
	for horizontal && len(s.Categories) == 0 && wanted > 2 && crowded() {
		wanted--
	}
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick { return s.ticks(low, high, wanted) })
}
