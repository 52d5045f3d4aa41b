// Package mouse uses the charts of a page as a reader would, with real input events.
package mouse

import (
	"fmt"

	"github.com/chromedp/chromedp"

	"github.com/ccnb-go/corrclust/internal/testkit/browser"
)

// Chart is one panel on a page.
type Chart struct {
	page *browser.Page
	// Box and Instance are JavaScript for its element and for its ECharts instance.
	Box, Instance string
}

// Find waits for the first panel within the element that a JavaScript expression gives.
func Find(page *browser.Page, within string) Chart {
	box := within + `?.querySelector('[data-ccnb=drawn] .ccnb-chart')`
	page.WaitFor(`(` + within + `?.scrollIntoView({block: 'nearest'}), ` + box + `?.querySelector('canvas'))`)
	return Chart{page, box, "echarts.getInstanceByDom(" + box + ")"}
}

// place scrolls to the chart, and returns where a point of its first series is on the screen.
func (c Chart) place(point int) (x, y float64) {
	return c.onScreen(c.Box, fmt.Sprintf(`(item => %[1]s.convertToPixel({seriesIndex: 0}, 'x' in item ? [item.x, item.y] : item.value ?? item))(%[1]s.getOption().series[0].data[%[2]d])`,
		c.Instance, point))
}

// Hover points at a point of the first series, and returns the tooltip's text.
func (c Chart) Hover(point int) string {
	x, y := c.place(point)
	c.page.Do(chromedp.MouseEvent(chromedp.MouseMoved, x+1, y+1), chromedp.MouseEvent(chromedp.MouseMoved, x, y))
	c.page.WaitFor(c.Box + ".innerText.trim()")
	return browser.Eval[string](c.page, c.Box+".innerText")
}

// Zoom turns the wheel over a point, after a click if click is set, and returns
// the chart's magnification.
func (c Chart) Zoom(point int, click bool) float64 {
	x, y := c.place(point)
	magnification := fmt.Sprintf(`(o => o.dataZoom?.length ? 100 / (o.dataZoom[0].end - o.dataZoom[0].start) : o.series[0].zoom)(%s.getOption())`, c.Instance)
	c.page.Do(chromedp.MouseEvent(chromedp.MouseMoved, x, y))
	if click {
		c.page.Do(chromedp.MouseClickXY(x, y))
	}
	c.page.Do(turnWheel(Point{x, y}, -240))
	if click {
		c.page.WaitFor(magnification + " > 1")
	}
	return browser.Eval[float64](c.page, magnification)
}
