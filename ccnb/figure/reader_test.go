package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit/browser"
	"github.com/ccnb-go/corrclust/internal/testkit/mouse"
)

// These tests use the charts as a reader does, with the mouse and with fingers.

func startReading(t *testing.T, page *browser.Page, parts map[string]Part) {
	t.Helper()
	open(t, page, true, parts)
	t.Cleanup(func() {
		if problems := page.Problems(); len(problems) > 0 {
			t.Errorf("problems: %q", problems)
		}
	})
}

func pixelsApart(a, b mouse.Point) float64 { return math.Hypot(a.X-b.X, a.Y-b.Y) }

// powerLaw has the points (0.2, 5) and (2, 50), among others.
func powerLaw(logX, logY bool) *Figure {
	line := Line("y = 25x", []float64{0.02, 0.1, 0.2, 1, 2}, []float64{0.5, 2.5, 5, 25, 50})
	return New("", Panel{X: Axis{Log: logX}, Y: Axis{Log: logY}, Series: []Series{line}})
}

// tickValues returns the numbers below the plot, and those beside it.
func tickValues(c mouse.Chart) (xs, ys []float64) {
	texts, lowest := c.Texts(), 0.0
	for _, text := range texts {
		lowest = max(lowest, text.Top)
	}
	for _, text := range texts {
		value, _ := strconv.ParseFloat(strings.Replace(text.Text, "−", "-", 1), 64)
		if text.Top == lowest {
			xs = append(xs, value)
		} else {
			ys = append(ys, value)
		}
	}
	return xs, ys
}

func TestZoomKeepsThePointUnderThePointer(t *testing.T) {
	page := browser.Start(t)
	parts := map[string]Part{"logX": powerLaw(true, false), "logY": powerLaw(false, true), "neither": powerLaw(false, false),
		"frames": Sweep("", powerLaw(true, true), powerLaw(true, true))}
	startReading(t, page, parts)
	mouse.Find(page, byID("frames")).ClickStop(1)
	for name := range parts {
		c := mouse.Find(page, byID(name))
		point, far := c.Locate(0.2, 5), c.Locate(2, 50)
		point = mouse.Point{X: math.Round(point.X), Y: math.Round(point.Y)}
		c.Wheel(point, 10)
		// The pointer is up to half a pixel off, and the zoom magnifies that.
		zoom := pixelsApart(c.Locate(0.2, 5), c.Locate(2, 50)) / pixelsApart(point, far)
		if drift := pixelsApart(point, c.Locate(0.2, 5)); zoom < 2 || drift > zoom+1 {
			t.Errorf("%s: at a zoom of %.1f the point has moved by %.0f pixels", name, zoom, drift)
			continue
		}
		xs, ys := tickValues(c)
		if len(xs) < 2 || len(ys) < 2 || slices.Max(xs) > 1 || slices.Max(ys) > 25 {
			t.Errorf("%s: around (0.2, 5) the ticks are %v and %v", name, xs, ys)
		}
		before := c.Locate(0.2, 5)
		c.Drag(point, point.Plus(40, -30))
		if off := pixelsApart(before.Plus(40, -30), c.Locate(0.2, 5)); off > 2 {
			t.Errorf("%s: after a drag the point is %.0f pixels from the pointer", name, off)
		}
		if c.DoubleClick(); pixelsApart(far, c.Locate(2, 50)) > 1 {
			t.Errorf("%s: a double click does not bring the whole plot back", name)
		}
	}
}

func TestTheTooltipHasThePointUnderThePointer(t *testing.T) {
	// As sample sizes that were rounded, the lines' x differ by less than a pixel.
	lines := Panel{X: Axis{Label: "m", Log: true}, Series: []Series{
		Line("a", []float64{1, 10, 100}, []float64{11, 12, 13}),
		Line("b", []float64{1.001, 10.01, 100}, []float64{21, 22, 23}),
		Line("c", []float64{0.999, 30}, []float64{31, 32}),
	}}
	mixed := Panel{Series: []Series{
		Scatter("dots", []float64{1, 1, 2}, []float64{1, 9, 5}),
		{Label: "trace", Mark: Traces, X: []float64{0, 3}, Y: []float64{4, 6}},
	}}
	page := browser.Start(t)
	startReading(t, page, map[string]Part{"lines": New("", lines), "mixed": New("", mixed)})
	c := mouse.Find(page, byID("lines"))
	for _, s := range lines.Series {
		for k, x := range s.X {
			tip := c.PointAt(c.Locate(x, s.Y[k]))
			if !strings.HasPrefix(tip, fmt.Sprintf("m = %g\n", x)) || !strings.Contains(tip, fmt.Sprint(s.Label, " ", s.Y[k])) {
				t.Errorf("at (%g, %g) the tooltip is %q", x, s.Y[k], tip)
			}
		}
	}
	expect := func(x, y float64, want string) {
		t.Helper()
		if tip := c.PointAt(c.Locate(x, y)); tip != want {
			t.Errorf("at (%g, %g) the tooltip is %q, want %q", x, y, tip, want)
		}
	}
	expect(10, 22, "m = 10.01\nb 22\nm = 10\na 12")
	expect(100, 18, "m = 100\na 13\nb 23")
	expect(18.5, 27, "m = 30\nc 32") // on the screen 30 is the nearest x, though 10.01 is in value
	c.ClickKey("b")
	expect(100, 23, "m = 100\na 13")
	c = mouse.Find(page, byID("mixed"))
	expect(1, 9, "x = 1\ndots 9")
	expect(3, 6, "x = 3\ntrace 6")
}

// zigzag returns a path whose nodes are in three groups, in their order.
func zigzag(names ...string) *Figure {
	g := &Network{Groups: []string{"first", "second", "third"}, Clustered: true}
	for u, name := range names {
		g.Nodes = append(g.Nodes, Node{name, float64(u), float64(u % 2), 3 * u / len(names)})
		if u > 0 {
			g.Edges = append(g.Edges, Edge{U: int32(u - 1), V: int32(u)})
		}
	}
	return New("", Panel{Network: g})
}

func TestHiddenSeriesStayHidden(t *testing.T) {
	page := browser.Start(t)
	names := strings.Fields("a b c d e f g h i")
	startReading(t, page, map[string]Part{"lines": linesOf(false, "kept", "hidden"), "network": zigzag(names...)})
	lines := mouse.Find(page, byID("lines"))
	lines.ClickKey("hidden")
	lines.DoubleClick()
	if tip := lines.PointAt(lines.Locate(2, 5)); tip != "budget = 2\nkept 5" {
		t.Errorf("after a double click the tooltip is %q", tip)
	}

	network := mouse.Find(page, byID("network"))
	drawn := func(filter string) string {
		return browser.Eval[string](page, network.Instance+`.getModel().getSeriesByIndex(0).getGraph().edges
			.filter(e => e.dataIndex >= 0 && `+filter+`).map(e => e.node1.getModel().get('name') + e.node2.getModel().get('name')).sort().join(' ')`)
	}
	expectLit := func(when, want string) {
		t.Helper()
		network.Texts() // which waits for the drawing
		if got := drawn(`e.getGraphicEl().childAt(0).currentStates.includes('emphasis')`); got != want {
			t.Errorf("%s, the edges %q are lit, want %q", when, got, want)
		}
	}
	network.ClickKey("first")
	network.Search("f", "f: second")
	expectLit("with the first group hidden", "ef fg")
	network.ClickKey("wrong")
	expectLit("with the wrong pairs hidden too", "ef")
	if network.DoubleClick(); drawn("true") != "de ef gh hi" {
		t.Errorf("after a double click the edges are %q", drawn("true"))
	}
	network.Search("b", "b: first")
	expectLit("for a hidden node", "")
	answer := browser.Eval[string](page, byID("network")+".querySelector('[role=status]').textContent")
	if !strings.Contains(answer, "hidden") {
		t.Errorf("for a hidden node the search says %q", answer)
	}
}

func TestAFoundNodeHasItsWholeName(t *testing.T) {
	long := []string{"a-blog-with-a-very-long-name.blogspot.com", "z" + strings.Repeat("-and-longer", 12)}
	// A small network has labels, a larger one has none, and in the largest ECharts draws what is lit on a layer of its own.
	parts := map[string]Part{}
	for _, n := range []int{1, 60, 400} {
		parts[fmt.Sprint(n+2, "nodes")] = zigzag(slices.Concat(long[:1], signed.Numbered(n), long[1:])...)
	}
	page := browser.Start(t)
	startReading(t, page, parts)
	for id := range parts {
		c := mouse.Find(page, byID(id))
		width := browser.Eval[float64](page, c.Instance+".getWidth()")
		for _, name := range long {
			c.Search(name[:2], name)
			var shown string
			for _, text := range c.Texts() {
				if text.Left >= 0 && text.Right <= width && text.Top >= 0 {
					shown += text.Text
				}
			}
			if !strings.Contains(shown, name) {
				t.Errorf("%s: the chart shows %q of %q", id, shown, name)
			}
		}
	}
}

func TestPlayAtTheLastFrameStartsAgain(t *testing.T) {
	page := browser.Start(t)
	startReading(t, page, map[string]Part{"sweep": Sweep("", linesOf(false, "a"), linesOf(false, "b"))})
	c := mouse.Find(page, byID("sweep"))
	c.ClickStop(1)
	browser.Eval[bool](page, `(window.visited = [], !new MutationObserver(([{target}]) => visited.push(target.ariaValueNow))
		.observe(document.querySelector('.ccnb-slider'), {attributeFilter: ['aria-valuenow']}))`)
	c.ClickPlay()
	page.WaitFor("visited.join() == '1,2'")
}

func TestAPhoneScrollsPastCharts(t *testing.T) {
	page := browser.Start(t)
	page.Do(chromedp.EmulateViewport(390, 500, chromedp.EmulateTouch))
	parts := map[string]Part{"lines": powerLaw(true, true), "matrix": fromGallery("matrix"), "network": fromGallery("network")}
	startReading(t, page, parts)
	browser.Eval[string](page, `document.body.style.padding = '500px 0'`)
	for name := range parts {
		c := mouse.Find(page, byID(name))
		from := c.Middle()
		before := browser.Eval[float64](page, "scrollY")
		c.Touch(mouse.Stroke{From: from, To: from.Plus(0, -120)})
		if moved := browser.Eval[float64](page, "scrollY") - before; moved < 80 || c.Tooltip() != "" {
			t.Errorf("%s: a swipe of 120 pixels scrolls the page by %.0f, and leaves the tooltip %q", name, moved, c.Tooltip())
		}
	}
	c := mouse.Find(page, byID("lines"))
	point, far := c.Locate(0.2, 5), c.Locate(2, 50)
	if c.Touch(mouse.Stroke{From: point, To: point}); c.Tooltip() != "x = 0.2\ny = 25x 5" {
		t.Errorf("a tap shows %q", c.Tooltip())
	}
	c.Touch(mouse.Stroke{From: point.Plus(-30, 0), To: point.Plus(-60, 0)}, mouse.Stroke{From: point.Plus(30, 0), To: point.Plus(60, 0)})
	pinched := c.Locate(0.2, 5)
	if zoom := pixelsApart(pinched, c.Locate(2, 50)) / pixelsApart(point, far); zoom < 1.3 || zoom > 2 || pixelsApart(point, pinched) > 5 {
		t.Errorf("a pinch to twice the width zooms %.2f times, and moves its centre from %v to %v", zoom, point, pinched)
	}
	if c.Touch(mouse.Stroke{From: point, To: point.Plus(40, 0)}); math.Abs(c.Locate(0.2, 5).X-pinched.X-40) > 3 {
		t.Errorf("a sideways swipe moves the zoomed chart from %v to %v", pinched, c.Locate(0.2, 5))
	}
}
