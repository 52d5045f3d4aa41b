package mouse

import (
	"fmt"
	"slices"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/ccnb-go/corrclust/internal/testkit/browser"
)

// control returns JavaScript for an element of the chart's figure.
func (c Chart) control(selector string) string {
	return c.Box + ".closest('.ccnb-figure').querySelector('" + selector + "')"
}

// onScreen scrolls to an element, and returns where a point of it is, which JavaScript gives as [x, y].
func (c Chart) onScreen(element, point string) (x, y float64) {
	at := browser.Eval[[]float64](c.page, fmt.Sprintf(`(async () => {
		%[1]s.scrollIntoView({block: 'center'});
		await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
		const corner = %[1]s.getBoundingClientRect(), [x, y] = %[2]s;
		return [corner.left + x, corner.top + y];
	})()`, element, point))
	return at[0], at[1]
}

func (c Chart) stopPlace(stop int) (x, y float64) {
	slider := c.control(".ccnb-slider")
	return c.onScreen(slider, fmt.Sprintf(`(chart => chart.getViewOfComponentModel(chart.getModel().getComponent('timeline'))
		._tickSymbols[%d].transformCoordToGlobal(0, 0))(echarts.getInstanceByDom(%s))`, stop, slider))
}

// AwaitStop waits for the slider to stand at a stop, counted from 0.
func (c Chart) AwaitStop(stop int) {
	c.page.WaitFor(fmt.Sprint(c.control(".ccnb-slider"), ".ariaValueNow == ", stop+1))
}

// ClickStop clicks a stop of the figure's slider.
func (c Chart) ClickStop(stop int) {
	c.page.Do(chromedp.MouseClickXY(c.stopPlace(stop)))
	c.AwaitStop(stop)
}

// DragSlider drags the slider's handle from one stop to another.
func (c Chart) DragSlider(from, to int) {
	x, y := c.stopPlace(from)
	end, _ := c.stopPlace(to)
	c.Drag(Point{x, y}, Point{end, y})
	c.AwaitStop(to)
}

// Search types over the text of the figure's search field, and waits for an answer that begins as given.
func (c Chart) Search(keys, answer string) {
	field := c.control(".ccnb-search input")
	c.page.Do(chromedp.MouseClickXY(c.onScreen(field, "[20, 10]")))
	browser.Eval[bool](c.page, "!"+field+".select()")
	c.page.Do(chromedp.KeyEvent(keys))
	c.AwaitAnswer(answer)
}

// AwaitAnswer waits for the search to answer with a text that begins as given, or with none if that is empty.
func (c Chart) AwaitAnswer(answer string) {
	c.page.WaitFor(fmt.Sprintf("(text => %[2]q ? text.startsWith(%[2]q) : !text)(%[1]s.textContent)", c.control("[role=status]"), answer))
}

// Nodes returns the sorted names of a network's nodes that are in one of ECharts' states, such as "emphasis" or "blur".
func (c Chart) Nodes(state string) []string {
	return browser.Eval[[]string](c.page, fmt.Sprintf(`new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => {
		const data = %s.getModel().getSeriesByIndex(0).getData();
		done([...Array(data.count()).keys()].filter(i => data.getItemGraphicEl(i).childAt(0).currentStates.includes(%q)).map(i => data.getName(i)).sort());
	})))`, c.Instance, state))
}

// SweepCell is a notebook's cell that shows a sweep over two triangles joined by an
// edge. Cutting that edge costs 1, and keeping it 8λ, so only λ = 0.05 gives one cluster.
const SweepCell = `import (
	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/signed"
)
%%
var pairs []signed.Pair
for _, ends := range [][2]int32{{0, 1}, {0, 2}, {1, 2}, {2, 3}, {3, 4}, {3, 5}, {4, 5}} {
	pairs = append(pairs, signed.Pair{U: ends[0], V: ends[1], Weight: 1})
}
in := ccnb.Wrap(ccnb.Must(signed.New([]string{"Ada", "Adam", "Bo", "Cy", "Dee", "Zoë"}, pairs, 0)))
ccnb.Show(ccnb.Must(ccnb.SweepResolution(in, []float64{0.05, 0.3, 0.9})).Slider())`

// UseSweep drives the slider and the search of SweepCell's figure, within the element that a JavaScript expression gives.
func UseSweep(t testing.TB, page *browser.Page, within string) {
	t.Helper()
	c := Find(page, within)
	expectClusters := func(when string, want int) {
		t.Helper()
		if got := browser.Eval[int](page, "new Set("+c.Instance+".getOption().series[0].data.map(node => node.category)).size"); got != want {
			t.Errorf("%s, the chart has %d clusters, want %d", when, got, want)
		}
	}
	expectNodes := func(state string, want ...string) {
		t.Helper()
		if got := c.Nodes(state); !slices.Equal(got, want) {
			t.Errorf("the nodes in the state %s are %q, want %q", state, got, want)
		}
	}
	expectClusters("at first", 1)
	c.ClickStop(2)
	expectClusters("after a click on the last stop", 2)
	c.DragSlider(2, 0)
	expectClusters("after a drag to the first stop", 1)
	page.Do(chromedp.KeyEvent(kb.ArrowRight))
	c.AwaitStop(1)
	expectClusters("after the arrow key", 2)

	// In JupyterLab, a and d are shortcuts that add and delete cells.
	c.Search("ad", "2 nodes match")
	expectNodes("emphasis", "Ada", "Adam")
	page.Do(chromedp.KeyEvent(kb.Enter + kb.Enter))
	c.AwaitAnswer("Adam: cluster 0")
	c.Search("zoe", "Zoë: cluster 1")
	expectNodes("emphasis", "Zoë")
	expectNodes("blur", "Ada", "Adam", "Bo")
	c.ClickStop(0)
	c.AwaitAnswer("Zoë: cluster 0")
	expectNodes("emphasis", "Zoë")
	c.Search("dd", "No node")
	expectNodes("emphasis")
	expectNodes("blur")
	c.Search(kb.Backspace, "")
}
