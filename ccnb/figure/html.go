package figure

import (
	"bytes"
	_ "embed" // for the styles
	"encoding/base64"
	"fmt"
	"hash/fnv"
	"html"
	"math"
	"strings"

	"github.com/ccnb-go/corrclust/internal/draw/markup"
)

var (
	//go:embed web/figure.css
	figureStyle string
	//go:embed web/table.css
	tableStyle string
)

// noMath holds the classes that keep MathJax from reading "$" in a name as a formula.
const noMath = "tex2jax_ignore mathjax_ignore"

func heading(title string) string {
	if title == "" {
		return ""
	}
	return `<p class="ccnb-title"><b>` + markup.HTML(title) + "</b></p>"
}

func footnotes(notes []string) string {
	var out strings.Builder
	for _, note := range notes {
		out.WriteString(`<p class="ccnb-note">` + markup.HTML(note) + "</p>")
	}
	return out.String()
}

// screenZoom enlarges the printed layout, whose text is too small for a screen.
const screenZoom = 1.4

func (s *scene) screenPress() *press {
	size := Size{Width: max(TwoColumns.Width, 1.6*float64(s.columns)), DPI: int(math.Round(96 * screenZoom))}
	if s.columns == 1 {
		size.Width = 4.6
	}
	if s.theme.Legend == LegendRight {
		size.Width += 1.5
	}
	return newPress(s, size)
}

// Bundle returns the figure as HTML, as SVG and as text. The HTML shows the SVG
// until its script, if it may run and finds ECharts, draws the interactive chart.
// A static bundle is a PNG with its title, and text, since an untrusted notebook shows no bare SVG.
func (f *Figure) Bundle(static bool) (map[string]string, error) {
	s, err := f.scene()
	if err != nil {
		return nil, err
	}
	s.theme = s.theme.forScreen()
	p := s.screenPress()
	var picture bytes.Buffer
	if static {
		p.addCaptions()
		err := p.writeAs(&picture, "png", 1)
		return map[string]string{"image/png": base64.StdEncoding.EncodeToString(picture.Bytes()), "text/plain": s.describe()}, err
	}
	if err := p.writeAs(&picture, "svg", screenZoom); err != nil {
		return nil, err
	}
	spec, err := s.chartSpec()
	if err != nil {
		return nil, fmt.Errorf("figure %q: %w", f.Title, err)
	}
	id := fnv.New64a()
	id.Write(spec)
	var page strings.Builder
	fmt.Fprintf(&page, `<div class="ccnb-figure %s" data-ccnb-id="%x"><style>%s</style>%s<img class="ccnb-static" alt="%s" src="data:image/svg+xml;base64,%s">%s`,
		noMath, id.Sum64(), figureStyle, heading(f.Title), html.EscapeString(s.describe()), base64.StdEncoding.EncodeToString(picture.Bytes()), footnotes(s.screenNotes()))
	if spec != nil {
		fmt.Fprintf(&page, "<script>%s(\"%x\",%s,{%s})</script>", compact(chartScript), id.Sum64(), spec, s.controls())
	}
	page.WriteString("</div>")
	return map[string]string{"text/html": page.String(), "image/svg+xml": picture.String(), "text/plain": s.describe()}, nil
}
