package figure

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/go-echarts/go-echarts/v2/charts"
	"github.com/go-echarts/go-echarts/v2/opts"
	"github.com/go-echarts/go-echarts/v2/types"
)

func (fr frame) matrixChart() *charts.HeatMap {
	m := fr.Matrix
	if m.isCrossTable() {
		return fr.crossChart()
	}
	names := make([]string, len(m.Values))
	var cells, blocks []numbers
	for r, row := range m.Values {
		names[r] = inert(m.name(r))
		for c, value := range row {
			if finite(value) {
				rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 3, 64), 64)
				cells = append(cells, numbers{float64(c), float64(r), rounded})
			}
		}
	}
	for _, block := range m.outlines() {
		blocks = append(blocks, numbers{0, 0, block[0], block[1]})
	}
	chart := charts.NewHeatMap().SetXAxis(names)
	chart.XAxisList[0] = opts.XAxis{Type: "category", Data: names, Show: opts.Bool(false)}
	chart.YAxisList[0] = opts.YAxis{Type: "category", Data: names, Inverse: opts.Bool(true),
		Show: opts.Bool(len(m.Names) > 0), AxisLabel: &opts.AxisLabel{Width: 100, Overflow: "truncate"}}
	chart.DataZoomList = zoomBothAxes()
	chart.VisualMapList = []opts.VisualMap{m.colorScale().visualMap()}
	chart.MultiSeries = charts.MultiSeries{
		{Id: seriesID("data", 0, 0), Name: inert(m.Label), Type: types.ChartHeatMap, Data: cells},
		{Id: seriesID("aid", 0, 0), Type: types.ChartCustom, RenderItem: script(drawOutline), Data: blocks},
	}
	type stretch struct {
		Value     numbers `json:"value"`
		VisualMap bool    `json:"visualMap"` // false keeps the colour scale off it
	}
	for i, class := range fr.strip {
		var data []stretch
		for _, rows := range class.stretches {
			data = append(data, stretch{Value: numbers{0, 0, rows[0], rows[1]}})
		}
		chart.MultiSeries = append(chart.MultiSeries, charts.SingleSeries{Id: seriesID("strip", i, 0), Name: inert(class.label),
			Type: types.ChartCustom, RenderItem: script(drawStretch), Color: hex(class.look.color), Data: data})
		chart.YAxisList[0].AxisLabel.Margin = 20
	}
	return chart
}

// chartEdges is the most edges that a browser redraws fast enough to follow a drag.
const chartEdges = 5000

// graphNode is opts.GraphNode, but keeps a coordinate of 0.
type graphNode struct {
	Name     string  `json:"name"`
	X        float64 `json:"x"`
	Y        float64 `json:"y"`
	Category int     `json:"category"`
	Value    string  `json:"value,omitempty"` // the group, where its colour does not tell
}

// shownEdges returns about chartEdges random edges, and all those of a kind that has few.
func (g *styledNetwork) shownEdges() (shown [len(edgeKinds)][]Edge, total int) {
	rng := rand.New(rand.NewPCG(1, 1))
	for kind, edges := range g.edges {
		if kept := max(len(edges)*chartEdges/max(g.drawnEdges(), 1), chartEdges/10); kept < len(edges) {
			edges = slices.Clone(edges)
			rng.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
			edges = edges[:kept]
		}
		shown[kind], total = edges, total+len(edges)
	}
	return shown, total
}

func (g *styledNetwork) chart(t *theme) *charts.Graph {
	if g.ring != nil {
		return g.ringChart(t)
	}
	extent := 0.0
	for _, n := range g.Nodes {
		extent = max(extent, math.Abs(n.X-g.Nodes[0].X), math.Abs(n.Y-g.Nodes[0].Y))
	}
	steps := 5000 / max(extent, 1e-300)
	var nodes []graphNode
	index := make([]int, len(g.Nodes))
	for _, grey := range []bool{true, false} { // which puts the coloured nodes on top
		for u, n := range g.Nodes {
			if grey == (g.classOf[u] == greyClass) {
				node := graphNode{Name: inert(n.Name), X: math.Round((n.X - g.Nodes[0].X) * steps), Y: math.Round((g.Nodes[0].Y - n.Y) * steps), Category: g.classOf[u]}
				if g.isPale(u) {
					node.Category += len(g.classes)
				}
				if grey || !g.named {
					node.Value = inert(g.groupName(n))
				}
				index[u], nodes = len(nodes), append(nodes, node)
			}
		}
	}
	// The commonest kind takes the series' style, so that few links need their own.
	shown, _ := g.shownEdges()
	var styles [len(shown)]*opts.LineStyle
	commonest := 0
	for kind, edges := range shown {
		opacity := g.edgeOpacity(&shown, kind)
		if g.floods(kind) {
			opacity *= 0.4
		}
		styles[kind] = &opts.LineStyle{Color: hex(edgeKinds[kind].color), Opacity: opts.Float(float32(math.Round(100*opacity) / 100))}
		if len(edges) > len(shown[commonest]) {
			commonest = kind
		}
	}
	common := styles[commonest]
	common.Width, styles[commonest] = float32(0.45*pixelsPerPoint*t.LineWidth), nil
	links := []opts.GraphLink{}
	for kind, edges := range shown {
		for _, edge := range edges {
			links = append(links, opts.GraphLink{Source: index[edge.U], Target: index[edge.V], LineStyle: styles[kind]})
		}
	}
	chart := charts.NewGraph()
	chart.MultiSeries = charts.MultiSeries{{Id: seriesID("data", 0, 0), Type: types.ChartGraph, Layout: "none", Roam: opts.Bool(true),
		Data: nodes, Links: links, Categories: g.categories(), LineStyle: common,
		Label: &opts.Label{Show: opts.Bool(len(nodes) <= namedNodes), Position: "top"}}}
	return chart
}

// category is the look of a class of nodes.
type category struct {
	opts.GraphCategory
	Symbol     string  `json:"symbol"`
	SymbolSize float64 `json:"symbolSize"`
}

// categories returns a look for each class, and in a crowded network then a pale one for each.
func (g *styledNetwork) categories() (categories []category) {
	for class, k := range g.classes {
		categories = append(categories, category{opts.GraphCategory{Name: inert(k.label), ItemStyle: &opts.ItemStyle{Color: hex(k.look.color)}},
			k.look.marker.symbol(), math.Round(10_000*g.nodeRadius(class)) / 10})
	}
	if !g.crowded {
		return categories
	}
	for _, pale := range categories {
		pale.ItemStyle = &opts.ItemStyle{Color: pale.ItemStyle.Color, Opacity: opts.Float(paleOpacity)}
		categories = append(categories, pale)
	}
	return categories
}
