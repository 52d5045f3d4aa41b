package figure

import (
	"github.com/go-echarts/go-echarts/v2/charts"
	"gonum.org/v1/plot"
)

// Figure is one or more panels under a title.
type Figure struct {
	// Title heads the figure on the screen, and Caption follows it there. Files
	// carry neither, since a paper sets its own caption.
	Title, Caption string
	Panels         []Panel
	// Columns is the number of panels in a row. The default is up to three.
	Columns int
	// Size is the size in print. By default the width is that of the Style.
	Size Size
	// Style overrides the style given to SetStyle, field by field.
	Style Style
	// Clock marks numbers that another run will not repeat, as in Table.
	Clock bool
}

// New returns a figure of the given panels.
func New(title string, panels ...Panel) *Figure { return &Figure{Title: title, Panels: panels} }

// Size is the size of a printed figure. Zero fields get a fitting value.
type Size struct {
	// Width and Height are in inches.
	Width, Height float64
	// Font is the size of axis labels, in points. It overrides Style.FontSize.
	Font float64
	// DPI is the resolution of a PNG. The default is 300.
	DPI int
}

// The widths of a two-column paper: one of its columns, and its whole text.
var (
	OneColumn  = Size{Width: 3.3}
	TwoColumns = Size{Width: 6.9}
)

// Panel is one plot: series on two axes, or a matrix, or a network.
type Panel struct {
	Title  string
	X, Y   Axis
	Series []Series
	Rules  []Rule

	Matrix  *Matrix
	Network *Network

	// Frame makes the figure a sweep: the panels of one Frame are shown together, at a stop of a slider.
	Frame string
	// Note joins the figure's caption.
	Note string
	// EditPlot and EditChart may change the panel's gonum plot and its go-echarts
	// chart, each time before one is drawn. A panel whose legend they move, extend
	// or show gets that legend, in place of its share of the figure's.
	// If a panel has EditPlot alone, a page shows the printed picture, which has the edit.
	EditPlot  func(*plot.Plot)
	EditChart func(*charts.BaseConfiguration)
	// Annotations are texts within the axes.
	Annotations []Annotation
}

// Axis describes one axis of a panel.
type Axis struct {
	Label string
	// Log makes the scale logarithmic. Points at or below 0 are then left out, and a note counts them.
	Log bool
	// Min and Max fix the range if they differ. Otherwise it fits the data.
	Min, Max float64
	// Ticks chooses the labelled values. By default they are round ones.
	Ticks []float64
	// Categories names the positions 0, 1, … of an X axis.
	Categories []string
}

// Rule is a reference line across a panel.
type Rule struct {
	Label string
	// At is the line's y, or its x if it is Vertical.
	At       float64
	Vertical bool
}

// Matrix is a heat map of a square matrix over nodes, or with Columns a cross-table.
type Matrix struct {
	// Label names the values on the colour bar.
	Label string
	// Values holds the rows, from the top. The scale is centred on 0 if any value is negative.
	Values [][]float64
	// Names names each row, and the column of the same index. It may be nil.
	Names []string
	// Blocks holds the ends of the clusters along the diagonal, in rows. They are outlined.
	Blocks []float64
	// Truth is drawn as a strip beside the rows. It holds an index into Classes, or
	// NoGroup, for each row, or the same number of them for each. It may be nil.
	Truth   []int
	Classes []string
	// Columns, if there are any, names the columns of a small table that need not be square. Each cell then
	// shows its number unless that is 0, and the labels of the panel's axes say what the rows and columns are.
	Columns []string
	// Range fixes the ends of the colour scale, and values beyond them get the ends' colours. An infinite end fits
	// the data. With a Range, a table of Columns has a colour bar too, and shows its zeros.
	Range Range

	// rowGroups names the clusters of each row. ClusterMatrix sets it.
	rowGroups []string
}

// Network is a drawing of a graph whose nodes are coloured by group.
type Network struct {
	Nodes []Node
	Edges []Edge
	// Groups names the groups. If there are more than eight, those of one node are grey.
	Groups []string
	// Clustered says that the groups are a clustering, so that the edges which it gets wrong are marked.
	Clustered bool

	// communities says that an edge between two groups is no fault, as under modularity.
	communities bool
	// crowded says that only the wrong pairs are drawn.
	crowded bool
	// missing names what ClusterNetwork could not take in, such as the nodes beyond its ball.
	missing []string
	// ring is set by ClusterGraph.
	ring *ring
}

// Node is a node of a Network.
type Node struct {
	Name string
	X, Y float64
	// Group is an index into Network.Groups, or NoGroup.
	Group int
}

// NoGroup marks a node that is in no group. It is grey.
const NoGroup = -1

// Edge joins two nodes of a Network, by index.
type Edge struct {
	U, V     int32
	Negative bool
}
