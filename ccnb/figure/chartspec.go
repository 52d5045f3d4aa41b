package figure

import (
	"cmp"
	_ "embed" // for the scripts
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"

	"github.com/ccnb-go/corrclust/internal/draw/canvas"
	"github.com/ccnb-go/corrclust/internal/draw/markup"
	"github.com/ccnb-go/corrclust/internal/draw/typeface"
)

var (
	//go:embed web/chart.js
	chartScript string
	//go:embed web/zoom.js
	zoomScript string
	//go:embed web/hover.js
	hoverScript string
	//go:embed web/slider.js
	sliderScript string
	//go:embed web/search.js
	searchScript string
)

// compact drops a script's comments and indentation, since every output repeats it.
func compact(script string) string {
	var out strings.Builder
	for line := range strings.Lines(script) {
		if line = strings.TrimLeft(line, " "); !strings.HasPrefix(line, "//") && line != "\n" {
			out.WriteString(line)
		}
	}
	return strings.TrimSuffix(out.String(), "\n")
}

// controls returns the scripts that the figure has a use for, as the members of an object.
func (s *scene) controls() string {
	members := "zoom:" + compact(zoomScript) + ","
	if slices.ContainsFunc(s.frames, func(fr frame) bool { return fr.network == nil && fr.Matrix == nil }) {
		members += "hover:" + compact(hoverScript) + ","
	}
	if len(s.stops) > 1 {
		members += "slider:" + compact(sliderScript) + ","
	}
	if slices.ContainsFunc(s.frames, func(fr frame) bool { return fr.network != nil }) {
		members += "search:" + compact(searchScript)
	}
	return members
}

// chartSpec is what chart.js draws.
type chartSpec struct {
	Columns int              `json:"columns"`
	Options []map[string]any `json:"options"`
	Letters []string         `json:"letters"`
	Stops   []stop           `json:"stops"`
	Legend  string           `json:"legend"`
	// Unrelated gives each panel a legend of its own.
	Unrelated bool `json:"unrelated,omitempty"`
	// EdgeLabels names the kinds of a network's edges, by their colours.
	EdgeLabels map[string]string `json:"edgeLabels"`
	Remark     string            `json:"remark,omitempty"`
	// Omissions says, by panel, what a crowded network leaves out.
	Omissions map[int]string `json:"omissions,omitempty"`
	// FontFile, if there is one, comes before the Families. FontSize is in pixels.
	Families string  `json:"families"`
	FontFile []byte  `json:"fontFile,omitempty"`
	FontSize float64 `json:"fontSize"`
}

// The most points and cells that a browser is asked to draw at once, and to hold for a slider. A larger figure stays static.
const chartValues, sweepValues = 200_000, 1_000_000

// chartValues returns a panel's weight for a browser, in points.
func (fr frame) chartValues() (values int) {
	if fr.Matrix != nil {
		return len(fr.Matrix.Values) * max(len(fr.Matrix.Values), len(fr.Matrix.Columns))
	}
	if fr.Network != nil {
		return 10 * len(fr.Network.Nodes)
	}
	for _, l := range fr.layers {
		values += len(l.X)
	}
	return values
}

func (s *scene) fitsABrowser() bool {
	total := 0
	for _, at := range s.stops {
		values := 0
		for _, i := range at.Panels {
			values += s.frames[i].chartValues()
		}
		if total += values; values > chartValues || total > sweepValues {
			return false
		}
	}
	return true
}

// isEditedInPrintAlone reports whether a chart would lack what some EditPlot adds.
func (s *scene) isEditedInPrintAlone() bool {
	return slices.ContainsFunc(s.frames, func(fr frame) bool { return fr.EditPlot != nil && fr.EditChart == nil })
}

// screenNotes returns the notes, and says where the page differs from the chart or the print that one would expect.
func (s *scene) screenNotes() []string {
	switch {
	case s.isEditedInPrintAlone():
		return append(slices.Clip(s.notes), "This is the printed picture, since a chart cannot show what EditPlot changes.")
	case slices.ContainsFunc(s.frames, func(fr frame) bool { return fr.EditChart != nil }):
		return append(slices.Clip(s.notes), "EditChart changes only the chart, and EditPlot only a saved figure.")
	}
	return s.notes
}

// chartSpec returns the JSON of a chartSpec, or nil if it would be too much to draw, or would lack an edit.
func (s *scene) chartSpec() ([]byte, error) {
	if !s.fitsABrowser() || s.isEditedInPrintAlone() {
		return nil, nil
	}
	spec := chartSpec{Columns: s.columnsFor(len(s.stops[0].Panels)), Legend: s.theme.Legend, EdgeLabels: map[string]string{},
		Families: canvas.Families(s.theme.fonts.Main), FontSize: pixelsPerPoint * s.theme.FontSize, Unrelated: s.hasUnrelatedPanels()}
	for _, at := range s.stops {
		spec.Stops = append(spec.Stops, stop{markup.Plain(at.Name), at.Panels})
	}
	spec.Omissions = map[int]string{}
	for i, fr := range s.frames {
		if g := fr.network; g != nil {
			if _, shown := g.shownEdges(); shown < g.drawnEdges() {
				spec.Remark = fmt.Sprintf("The chart draws a random sample of about %s edges. A saved figure draws all.", count(chartEdges))
				if g.crowded {
					spec.Remark = fmt.Sprintf("The chart draws a random sample of about %s of the marked pairs. A saved figure draws them all.",
						count(chartEdges))
				}
			}
			if g.crowded {
				spec.Omissions[i] = g.omission()
			}
			for _, k := range g.edgeKeys() {
				spec.EdgeLabels[hex(k.look.color)] = k.label
			}
		}
		_, base := fr.chart(s.theme)
		spec.Options, spec.Letters = append(spec.Options, base.JSON()), append(spec.Letters, fr.letter)
	}
	encoded, err := json.Marshal(spec) // which escapes <, > and &
	if err != nil || cmp.Or(s.theme.Font, typeface.Sans) == typeface.Sans && len(s.theme.Fallbacks) == 0 {
		return encoded, err
	}
	spec.FontFile = s.theme.fontFor(string(encoded))
	return json.Marshal(spec)
}

// fontFor returns the theme's font with the letters of a text, and those of any number that a zoomed axis may show.
func (t *theme) fontFor(text string) []byte {
	subset, main := typeface.Subset{}, font.DefaultCache.Lookup(t.fonts.Main, 0).Face
	for _, letter := range text + "0123456789.,−×⁻⁰¹²³⁴⁵⁶⁷⁸⁹<>&… " + stripLabel {
		if _, added := subset[letter]; added {
			continue
		}
		if glyph, found := t.fonts.Own(main, letter); found && !glyph.Contextual() {
			subset.Add(glyph)
		}
	}
	return subset.TrueType("ccnb")
}
