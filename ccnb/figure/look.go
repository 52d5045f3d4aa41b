package figure

import (
	"fmt"
	"image/color"
	"math"
)

// palette is mostly Okabe and Ito's, which colour-blind readers tell apart. Its
// order makes the first five differ in lightness too, for greyscale.
var palette = [...]color.NRGBA{
	{0x00, 0x72, 0xB2, 0xFF}, // blue
	{0xE6, 0x9F, 0x00, 0xFF}, // orange
	{0x7B, 0x1E, 0x4B, 0xFF}, // wine
	{0x00, 0x9E, 0x73, 0xFF}, // green
	{0x8C, 0xCB, 0xF0, 0xFF}, // sky
	{0xC8, 0x4B, 0x00, 0xFF}, // vermilion
	{0x33, 0x22, 0x88, 0xFF}, // indigo
	{0xE0, 0x9C, 0xC8, 0xFF}, // pink
}

// moreColors follow the palette. Beyond eight colours, colour-blind readers need the markers too.
var moreColors = [...]color.NRGBA{
	{0x99, 0x99, 0x33, 0xFF}, // olive
	{0x8C, 0x5A, 0x2B, 0xFF}, // brown
	{0x3C, 0xC8, 0xB8, 0xFF}, // turquoise
	{0x66, 0x77, 0x99, 0xFF}, // slate
	{0xA0, 0x78, 0xE0, 0xFF}, // violet
	{0xF0, 0x80, 0x70, 0xFF}, // salmon
	{0xD8, 0xC0, 0x10, 0xFF}, // yellow
}

// ownMethodColors come last, and are strong, since they are for a user's own methods. Colour-blind readers tell them apart.
var ownMethodColors = [...]color.NRGBA{
	{0x11, 0x11, 0x11, 0xFF}, // black
	{0xE6, 0x19, 0x4B, 0xFF}, // red
	{0xCC, 0x33, 0xBB, 0xFF}, // magenta
	{0x2F, 0x2F, 0xFF, 0xFF}, // royal blue
	{0x5C, 0x44, 0x00, 0xFF}, // umber
}

var (
	inkColor      = color.NRGBA{0x22, 0x22, 0x22, 0xFF}
	theoryColor   = color.NRGBA{0x44, 0x44, 0x44, 0xFF}
	gridColor     = color.NRGBA{0xE6, 0xE6, 0xE6, 0xFF}
	restColor     = color.NRGBA{0x8C, 0x8C, 0x8C, 0xFF} // nodes that are alone or unlabelled
	conflictColor = color.NRGBA{0xD5, 0x3E, 0x30, 0xFF} // negative edges
)

// heatColors runs from the most negative value, through 0, to the most positive.
// Its ends differ in lightness, so the sign shows in greyscale.
var heatColors = [...]color.NRGBA{
	{0xED, 0xB0, 0x48, 0xFF}, {0xF8, 0xD9, 0xA4, 0xFF}, {0xF7, 0xF7, 0xF7, 0xFF}, {0x4A, 0x98, 0xC9, 0xFF}, {0x08, 0x3A, 0x75, 0xFF},
}

// heat returns the colour of a value in [−1, 1].
func heat(value float64) color.NRGBA {
	place := (min(max(value, -1), 1) + 1) * 2
	i := min(int(place), len(heatColors)-2)
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + float64((float64(b)-float64(a))*(place-float64(i)))))
	}
	a, b := heatColors[i], heatColors[i+1]
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 0xFF}
}

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// marker is an outline around the origin with about the unit disc's area. Nil is the disc.
type marker [][2]float64

var markerNames = [len(markers)]string{MarkerCircle, MarkerSquare, MarkerTriangle, MarkerDiamond, MarkerDown, MarkerPlus, MarkerRight}

// The number of markers shares no factor with that of the colours, so that every pair of the two occurs.
var markers = [...]marker{
	nil,
	{{-.9, -.9}, {.9, -.9}, {.9, .9}, {-.9, .9}},
	{{-1.2, -.85}, {1.2, -.85}, {0, 1.3}},
	{{-1.25, 0}, {0, -1.25}, {1.25, 0}, {0, 1.25}},
	{{-1.2, .85}, {0, -1.3}, {1.2, .85}},
	{{-1.2, -.4}, {-.4, -.4}, {-.4, -1.2}, {.4, -1.2}, {.4, -.4}, {1.2, -.4}, {1.2, .4}, {.4, .4}, {.4, 1.2}, {-.4, 1.2}, {-.4, .4}, {-1.2, .4}},
	{{-.85, -1.2}, {1.3, 0}, {-.85, 1.2}},
}

// dashPatterns are in units of the line's width. A shorter dot fades in a PNG.
var dashPatterns = [...][]float64{{5, 3.5}, {1.8, 2.5}, {7, 3, 1.8, 3}, {11, 4}, {5, 2.5, 1.8, 2.5, 1.8, 2.5}}

// look is how one series is drawn.
type look struct {
	color  color.NRGBA
	marker marker
	dashes []float64
}

// key is an entry of the legend.
type key struct {
	label string
	mark  Mark
	look  look
	// swatches holds a few of the colours of a key that stands for many.
	swatches []color.NRGBA
}

// repeats reports whether an earlier key already explains this one.
func (k key) repeats(earlier key) bool {
	return k.label == earlier.label && k.look.color == earlier.look.color && (k.mark == Dashes) == (earlier.mark == Dashes)
}
