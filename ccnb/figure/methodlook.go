package figure

import (
	"image/color"
	"slices"
	"strings"
	"unicode"
)

// methodLabels holds the labels of ccnb's own methods that have a slot of the palette, in the order of their colours.
var methodLabels = [len(palette) + len(moreColors)]string{
	"Sparse-LP-Pivot", "KwikCluster", "Full LP-PIVOT", "PIVOT", "uniform random", "Sparse, intersection", "adaptive sampling",
	"Sparse, witnesses kept", "Sparse, fallback", "search", "all singletons", "one cluster", "short search", "exact", "QECC",
}

// methodMarkers replaces the marker of a slot, where a method that is drawn beside it has the same one.
var methodMarkers = map[string]string{"QECC": MarkerSquare}

// furtherMethods have no slot of the palette. Some take the colour of a variant of Sparse-LP-Pivot, with another marker.
var furtherMethods = [...]struct {
	label  string
	color  color.NRGBA
	marker string
}{
	{"Ask", palette[6], MarkerPlus},
	{"GAEC", palette[5], MarkerSquare},
	{"GAEC + KL", color.NRGBA{0x00, 0x55, 0x5A, 0xFF}, MarkerDown},
	{"MatchFlipPivot", palette[7], MarkerPlus},
	{"ModifiedPivot", color.NRGBA{0x6B, 0xB0, 0x00, 0xFF}, MarkerRight},
	{"Agreement", moreColors[0], MarkerCircle},
	{"QECC-heur", color.NRGBA{0x6A, 0x4C, 0xC0, 0xFF}, MarkerDiamond},
	{"PIVOT + local search", color.NRGBA{0x5F, 0xD0, 0xA0, 0xFF}, MarkerCircle},
}

// methodNames gives the labels of the methods whose names differ from them by more than case and punctuation.
var methodNames = map[string]string{
	"lp-pivot": "Full LP-PIVOT", "random": "uniform random", "adaptive-pivot": "adaptive sampling", "sparse-kept": "Sparse, witnesses kept",
	"singletons": "all singletons", "pivot+local": "PIVOT + local search",
}

// builtInLabels lists the methods that have a fixed look: those with a slot of the palette, and then the others.
var builtInLabels = func() []string {
	labels := slices.Clone(methodLabels[:])
	for _, m := range furtherMethods {
		labels = append(labels, m.label)
	}
	return labels
}()

// builtIn returns the index in builtInLabels of the method that a series stands for, or −1.
// A series that is not marked as a Method must have one of methodLabels, in any case, since "random" and "agreement" can mean other things.
func builtIn(s Series) int {
	if !s.Method {
		return slices.IndexFunc(methodLabels[:], func(label string) bool { return strings.EqualFold(label, s.Label) })
	}
	if label, isName := methodNames[s.Label]; isName {
		return slices.Index(builtInLabels, label)
	}
	own := spelling(s.Label)
	return slices.IndexFunc(builtInLabels, func(label string) bool { return spelling(label) == own })
}

// spelling keeps a label's letters and digits, in lower case.
func spelling(label string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return -1
	}, label)
}

// ownMethodMarkers go with ownMethodColors. No other series has one of them.
var ownMethodMarkers = [len(ownMethodColors)]marker{
	{ // a star
		{0, 1.5}, {-.4, .55}, {-1.43, .46}, {-.65, -.21}, {-.88, -1.21},
		{0, -.68}, {.88, -1.21}, {.65, -.21}, {1.43, .46}, {.4, .55},
	},
	{ // a cross
		{-1.15, -.65}, {-.65, -1.15}, {0, -.5}, {.65, -1.15}, {1.15, -.65}, {.5, 0},
		{1.15, .65}, {.65, 1.15}, {0, .5}, {-.65, 1.15}, {-1.15, .65}, {-.5, 0},
	},
	{{-1.1, -1.15}, {1.1, -1.15}, {.2, 0}, {1.1, 1.15}, {-1.1, 1.15}, {-.2, 0}},                                          // an hourglass
	{{-.38, -1.3}, {.38, -1.3}, {.38, -.22}, {1.32, .32}, {.94, .98}, {0, .44}, {-.94, .98}, {-1.32, .32}, {-.38, -.22}}, // a Y
	{{-1.15, -1.1}, {0, -.2}, {1.15, -1.1}, {1.15, 1.1}, {0, .2}, {-1.15, 1.1}},                                          // a bow tie
}
