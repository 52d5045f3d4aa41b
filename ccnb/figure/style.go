package figure

import (
	"cmp"
	"slices"
	"sync/atomic"
)

// Style is how figures look, on the screen and in print. A zero field of a
// figure's Style takes the value given to SetStyle, and else the default.
type Style struct {
	// Colors replaces the palette. Each is written "#0072b2" or "#07b".
	Colors []string
	// Series lists the labels that keep one look in every figure of this style.
	Series []Look

	// Font is "Liberation Sans" (the default, with Helvetica's widths), "Liberation Serif"
	// (with Times's), "Latin Modern" (LaTeX's own), an installed family, or a .ttf, .otf or .ttc file.
	Font string
	// Fallbacks names fonts for the letters that Font lacks. The system's fonts come after them.
	Fallbacks []string
	// FontSize is that of axis labels, in points; the default is 8. LineWidth and
	// MarkerSize, a marker's width, are in points too, and follow it by default.
	FontSize, LineWidth, MarkerSize float64

	// Legend is "above" (the default), "below" or "right" of the panels; "top left",
	// "top right", "bottom left" or "bottom right" within the first; or "none".
	Legend string
	// Letters is the letter of the first of several panels, such as "(a)", "a" or "A.", or "none" (the default).
	Letters string
	// X and Y fix the numeric axes of every panel.
	X, Y Range

	// ColumnWidth and TextWidth are the widths of a paper's column and of its whole text, in inches.
	ColumnWidth, TextWidth float64
	// Span is 1 for a figure as wide as a column, and 2 for one as wide as the
	// text. By default a figure with one panel in a row spans 1.
	Span int

	// MinFontSize is the size in points below which no text is printed, superscripts and small names included.
	MinFontSize float64
	// Outlines prints letters as shapes, so that a file holds no font. Its text can then not be searched or copied.
	Outlines bool
}

// Look fixes how the series of one label are drawn.
type Look struct {
	Label string
	// Color is written as in Style.Colors. If it is empty, the label gets a colour of the palette for itself.
	Color string
	// Marker is "circle", "square", "triangle", "diamond", "down", "plus" or "right". It may be empty.
	Marker string
}

// Range is the extent of an axis. It is unset if its ends are equal. An end that
// is infinite, or that a logarithmic axis cannot show, fits the data.
type Range struct{ Min, Max float64 }

// The styles of the usual venues: their widths, and a font that matches their text.
var (
	// Article is LaTeX's class article with the option twocolumn.
	Article = Style{ColumnWidth: 3.17, TextWidth: 6.48, Font: FontLatinModern, Letters: "(a)", MinFontSize: 6}
	// ACM is the class acmart with the option sigconf, as at KDD and the Web Conference.
	ACM = Style{ColumnWidth: 3.33, TextWidth: 7, Font: FontSerif, Letters: "(a)", MinFontSize: 6}
	// IEEE is the class IEEEtran.
	IEEE = Style{ColumnWidth: 3.48, TextWidth: 7.13, Font: FontSerif, Letters: "(a)", MinFontSize: 6}
	// ICML also fits AISTATS.
	ICML = Style{ColumnWidth: 3.25, TextWidth: 6.75, Font: FontSerif, Letters: "(a)", MinFontSize: 6}
	// NeurIPS also fits ICLR. Like LIPIcs and LNCS it has one column, so a lone panel keeps the default width.
	NeurIPS = Style{TextWidth: 5.5, Font: FontSerif, Letters: "(a)", MinFontSize: 6}
	// LIPIcs is the style of ESA, ICALP and APPROX.
	LIPIcs = Style{TextWidth: 5.5, Font: FontLatinModern, Letters: "(a)", MinFontSize: 6}
	// LNCS is Springer's class llncs.
	LNCS = Style{TextWidth: 4.8, Font: FontLatinModern, Letters: "(a)", MinFontSize: 6}
	// Nature has columns of 89 and 183 mm, and lettering of 5 to 7 points.
	Nature = Style{ColumnWidth: 3.5, TextWidth: 7.2, FontSize: 7, Letters: "a", MinFontSize: 5}
)

var programStyle atomic.Pointer[Style]

// SetStyle sets the style of every figure that is drawn from now on. Later
// arguments override earlier ones, and with none the defaults return.
//
// Each cell of a notebook is a program of its own. To style them all, call it
// from a function that each of them runs:
//
//	func init_style() { figure.SetStyle(figure.ACM, figure.Style{Legend: "below"}) }
func SetStyle(styles ...Style) {
	var merged Style
	for _, s := range styles {
		merged = s.over(merged)
	}
	programStyle.Store(&merged)
}

// over returns s with its zero fields taken from base. Their Series add up.
func (s Style) over(base Style) Style {
	if len(s.Colors) == 0 {
		s.Colors = base.Colors
	}
	s.Series, s.Fallbacks = slices.Concat(base.Series, s.Series), slices.Concat(s.Fallbacks, base.Fallbacks)
	s.Font, s.Legend, s.Letters = cmp.Or(s.Font, base.Font), cmp.Or(s.Legend, base.Legend), cmp.Or(s.Letters, base.Letters)
	s.FontSize, s.LineWidth, s.MarkerSize = cmp.Or(s.FontSize, base.FontSize), cmp.Or(s.LineWidth, base.LineWidth), cmp.Or(s.MarkerSize, base.MarkerSize)
	s.X, s.Y = cmp.Or(s.X, base.X), cmp.Or(s.Y, base.Y)
	s.ColumnWidth, s.TextWidth, s.Span = cmp.Or(s.ColumnWidth, base.ColumnWidth), cmp.Or(s.TextWidth, base.TextWidth), cmp.Or(s.Span, base.Span)
	s.MinFontSize, s.Outlines = cmp.Or(s.MinFontSize, base.MinFontSize), s.Outlines || base.Outlines
	return s
}
