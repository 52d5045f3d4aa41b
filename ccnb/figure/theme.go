package figure

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/draw/typeface"
)

// theme is a figure's style, checked, with every default filled in.
type theme struct {
	Style
	colors []color.NRGBA
	fonts  *typeface.Fonts
}

// The default size of axis labels in points, and the default widths of lines and markers in those ems.
const defaultFontSize, defaultLineWidth, defaultMarkerSize = 8, 0.14, 0.48

var legendPlaces = []string{
	LegendAbove, LegendBelow, LegendRight, LegendTopLeft, LegendTopRight, LegendBottomLeft, LegendBottomRight, LegendNone,
}

func (f *Figure) theme() (*theme, error) {
	s := f.Style
	if base := programStyle.Load(); base != nil {
		s = s.over(*base)
	}
	s.FontSize = cmp.Or(f.Size.Font, s.FontSize, defaultFontSize)
	s = s.over(Style{LineWidth: defaultLineWidth * s.FontSize, MarkerSize: defaultMarkerSize * s.FontSize,
		Legend: LegendAbove, Letters: "none", ColumnWidth: OneColumn.Width, TextWidth: TwoColumns.Width})
	if err := s.validate(); err != nil {
		return nil, err
	}
	s.MinFontSize = min(s.MinFontSize, s.FontSize) // a size that was asked for holds
	t := &theme{Style: s}
	for _, text := range s.Colors {
		c, err := parseColor(text)
		if err != nil {
			return nil, fmt.Errorf("in Colors: %w", err)
		}
		t.colors = append(t.colors, c)
	}
	if t.colors == nil {
		t.colors = slices.Concat(palette[:], moreColors[:], ownMethodColors[:])
	}
	var fallbacks []string
	for _, name := range s.Fallbacks {
		fallbacks = append(fallbacks, carried(name))
	}
	var err error
	t.fonts, err = typeface.Open(carried(s.Font), fallbacks...)
	return t, err
}

// carriedFonts remembers carried, since every use of a figure asks for its fonts.
var carriedFonts sync.Map

// carried tells a report of a font that is a file, and returns the name by which to open it.
func carried(font string) string {
	if !typeface.IsFile(font) {
		return font
	}
	path, _ := carriedFonts.LoadOrStore(font, sync.OnceValue(func() string { return provenance.Input(font) }))
	return path.(func() string)()
}

func (s Style) validate() error {
	for _, length := range []struct {
		name, unit       string
		value, low, high float64
	}{
		{"FontSize", "points", s.FontSize, 2, 72}, {"LineWidth", "points", s.LineWidth, 0.05, 20}, {"MarkerSize", "points", s.MarkerSize, 0.1, 40},
		{"MinFontSize", "points", s.MinFontSize, 0, 72},
		{"ColumnWidth", "inches", s.ColumnWidth, 1, 100}, {"TextWidth", "inches", s.TextWidth, 1, 100}, {"Span", "columns", float64(s.Span), 0, 2},
	} {
		if !(length.value >= length.low && length.value <= length.high) {
			return fmt.Errorf("%s is %g; it must be from %g to %g %s", length.name, length.value, length.low, length.high, length.unit)
		}
	}
	for _, r := range []Range{s.X, s.Y} {
		if !(r.Min <= r.Max) {
			return fmt.Errorf("a range runs from %g to %g; it must rise", r.Min, r.Max)
		}
	}
	for _, l := range s.Series {
		if _, err := parseColor(l.Color); l.Color != "" && err != nil {
			return fmt.Errorf("the look of %q: %w", l.Label, err)
		}
		if l.Marker != "" && !slices.Contains(markerNames[:], l.Marker) {
			return fmt.Errorf("the look of %q: %q is not a marker; choose among %q", l.Label, l.Marker, markerNames)
		}
	}
	if !slices.Contains(legendPlaces, s.Legend) {
		return fmt.Errorf("%q is not a place for the legend; choose among %q", s.Legend, legendPlaces)
	}
	if s.Letters != "none" && strings.Count(strings.ToLower(s.Letters), "a") != 1 {
		return fmt.Errorf(`%q is not the letter of a first panel, such as "(a)" or "A", nor "none"`, s.Letters)
	}
	return nil
}

func parseColor(text string) (color.NRGBA, error) {
	digits, marked := strings.CutPrefix(text, "#")
	if len(digits) == 3 {
		digits = string([]byte{digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]})
	}
	value, err := strconv.ParseUint(digits, 16, 32)
	if !marked || len(digits) != 6 || err != nil {
		return color.NRGBA{}, fmt.Errorf(`%q is not a colour such as "#0072b2"`, text)
	}
	return color.NRGBA{uint8(value >> 16), uint8(value >> 8), uint8(value), 0xFF}, nil
}

// forScreen brings the lettering of a poster, or of small print, to a size that a notebook can show.
func (t *theme) forScreen() *theme {
	shown, factor := *t, min(max(t.FontSize, 7), 11)/t.FontSize
	shown.FontSize, shown.LineWidth, shown.MarkerSize = factor*t.FontSize, factor*t.LineWidth, factor*t.MarkerSize
	shown.MinFontSize, shown.Outlines = factor*t.MinFontSize, false
	return &shown
}

func (t *theme) nthLook(n int) look {
	return look{color: t.colors[n%len(t.colors)], marker: markers[n%len(markers)]}
}

// letter returns the letter of the panel of an index: a to z, then aa, bb and so on.
func (t *theme) letter(index int) string {
	at := strings.IndexAny(t.Letters, "aA")
	if at < 0 {
		return ""
	}
	return t.Letters[:at] + strings.Repeat(string(rune(t.Letters[at])+rune(index%26)), 1+index/26) + t.Letters[at+1:]
}
