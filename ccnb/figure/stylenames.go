package figure

import "github.com/ccnb-go/corrclust/internal/draw/typeface"

// The places of a legend, for [Style]. The first three lie outside the panels, and the corners within the first panel.
const (
	LegendAbove       = "above"
	LegendBelow       = "below"
	LegendRight       = "right"
	LegendTopLeft     = "top left"
	LegendTopRight    = "top right"
	LegendBottomLeft  = "bottom left"
	LegendBottomRight = "bottom right"
	LegendNone        = "none"
)

// The markers of a series, for [Look]. Down and right are triangles that point that way.
const (
	MarkerCircle   = "circle"
	MarkerSquare   = "square"
	MarkerTriangle = "triangle"
	MarkerDiamond  = "diamond"
	MarkerDown     = "down"
	MarkerPlus     = "plus"
	MarkerRight    = "right"
)

// The fonts that are built in, for [Style].
const (
	FontSans        = typeface.Sans        // Liberation Sans, with Helvetica's widths; the default
	FontSerif       = typeface.Times       // Liberation Serif, with Times's widths
	FontLatinModern = typeface.LatinModern // LaTeX's own
)
