// Command pictures draws the manual's pictures into docs/pictures. Run it from the checkout's root:
//
//	go run ./scripts/pictures
//
// With -facebook it also draws the course of a proof on that data set. That picture shows seconds, so draw it on an idle machine.
package main

import (
	"flag"
	"math"
	"path/filepath"
	"strconv"

	"gonum.org/v1/plot"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/signed"
)

func main() {
	withFacebook := flag.Bool("facebook", false, "also draw facebook.png")
	flag.Parse()

	five := ccnb.Must(ccnb.Load("docs/data/five.csv"))
	save("five.png", 4.8, 2.4, drawing(five, nil))
	optimum := ccnb.Must(ccnb.Prove(five, ccnb.NoCache()))
	save("five-clustered.png", 4.8, 2.4, drawing(five, optimum.Labels))

	foods := ccnb.Must(ccnb.Load("docs/data/foods.csv"))
	proof := ccnb.Must(ccnb.Prove(foods, ccnb.NoCache()))
	save("foods-network.png", 4.2, 3.4, proof.Network())
	save("foods-heat-map.png", 4.2, 3.4, proof.HeatMap())

	traders := ccnb.Must(ccnb.Load("bitcoin-otc"))
	camps := ccnb.Must(ccnb.Cluster(traders, ccnb.MaxClusters(2), ccnb.Method(ccnb.MethodExact)))
	save("bitcoin-otc.png", 4.2, 4.2, camps.Network())

	if *withFacebook {
		friends := ccnb.Must(ccnb.Load("facebook"))
		course := ccnb.Must(ccnb.Prove(friends, ccnb.NoCache()))
		relaxed := ccnb.Must(ccnb.Solve(friends, ccnb.Gap(1e-3)))
		save("facebook.png", 6.9, 2.5, course.Figure(relaxed))
	}
}

func save(name string, width, height float64, f *figure.Figure) {
	f.Size = figure.Size{Width: width, Height: height, DPI: 144}
	ccnb.Check(f.Save(filepath.Join("docs", "pictures", name)))
}

// point is where a node of five.csv stands, and how far right and up its name does.
type point struct{ x, y, right, up float64 }

var places = map[string]point{
	"a": {1, 0.7, 0.17, 0.12}, "b": {1, 2, 0, 0.2}, "c": {-0.3, 0, -0.18, 0}, "d": {2.3, 0, 0.1, 0.2}, "e": {3.3, 0, 0.1, 0.2},
}

// drawing shows each pair of five.csv with its weight. With labels, it also shows the clusters and the pairs that they get wrong.
func drawing(in *ccnb.Instance, labels signed.Clustering) *figure.Figure {
	panel := figure.Panel{EditPlot: func(p *plot.Plot) { p.HideAxes() }}
	for _, pair := range in.Pairs() {
		from, to := places[in.Names()[pair.U]], places[in.Names()[pair.V]]
		label := "positive pair"
		if pair.Weight < 0 {
			label = "negative pair"
		}
		if labels != nil && (labels[pair.U] == labels[pair.V]) != (pair.Weight > 0) {
			label = "wrong pair"
		}
		panel.Series = append(panel.Series, figure.Series{Label: label, Mark: figure.Traces, X: []float64{from.x, to.x}, Y: []float64{from.y, to.y}})
		panel.Annotations = append(panel.Annotations, beside(from, to, signedText(pair.Weight)))
	}
	for u, name := range in.Names() {
		at, label := places[name], "node"
		if labels != nil {
			label = "cluster " + strconv.Itoa(labels[u])
		}
		panel.Series = append(panel.Series, figure.Scatter(label, []float64{at.x}, []float64{at.y}))
		panel.Annotations = append(panel.Annotations, figure.Annotation{Text: name, X: at.x + at.right, Y: at.y + at.up})
	}
	f := figure.New("Five nodes", panel)
	f.Style = figure.Style{FontSize: 10, LineWidth: 1.6, MarkerSize: 9, Legend: figure.LegendRight, Series: []figure.Look{
		{Label: "positive pair", Color: "#888"}, {Label: "negative pair", Color: "#d33"}, {Label: "wrong pair", Color: "#83c"},
		{Label: "node", Color: "#222", Marker: figure.MarkerCircle},
		{Label: "cluster 0", Color: "#0072b2", Marker: figure.MarkerCircle},
		{Label: "cluster 1", Color: "#e69f00", Marker: figure.MarkerSquare},
		{Label: "cluster 2", Color: "#009e73", Marker: figure.MarkerDiamond},
	}}
	return f
}

// beside puts a text next to the middle of a line, on the side that faces away from node a.
func beside(from, to point, text string) figure.Annotation {
	dx, dy := to.x-from.x, to.y-from.y
	step := 0.16 / math.Hypot(dx, dy)
	if a := places["a"]; (a.x-from.x)*dy-(a.y-from.y)*dx > 0 {
		step = -step
	}
	return figure.Annotation{Text: text, X: (from.x+to.x)/2 + step*dy, Y: (from.y+to.y)/2 - step*dx}
}

func signedText(weight float64) string {
	if weight < 0 {
		return "−" + strconv.Itoa(int(-weight))
	}
	return "+" + strconv.Itoa(int(weight))
}
