package mouse

import (
	"context"
	"fmt"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/input"
	"github.com/chromedp/chromedp"

	"github.com/ccnb-go/corrclust/internal/testkit/browser"
)

// Point is a place in the window, in pixels.
type Point struct{ X, Y float64 }

// Plus returns the point moved to the right and down.
func (p Point) Plus(dx, dy float64) Point { return Point{p.X + dx, p.Y + dy} }

// Locate scrolls to the chart, and returns where a value of its axes is.
func (c Chart) Locate(x, y float64) Point {
	left, top := c.onScreen(c.Box, fmt.Sprintf("%s.convertToPixel({seriesIndex: 0}, [%g, %g])", c.Instance, x, y))
	return Point{left, top}
}

// settle waits until ECharts has answered the events so far. It holds a zoom back for up to 100 ms.
func (c Chart) settle() {
	browser.Eval[bool](c.page, `new Promise(done =>
		setTimeout(() => requestAnimationFrame(() => requestAnimationFrame(() => done(true))), 110))`)
}

// Tooltip returns the text of the tooltip that shows now, if any.
func (c Chart) Tooltip() string {
	c.settle()
	return browser.Eval[string](c.page, c.Box+".innerText.trim()")
}

// PointAt moves the mouse to a point, and returns the tooltip's text.
func (c Chart) PointAt(p Point) string {
	c.page.Do(chromedp.MouseEvent(chromedp.MouseMoved, p.X, p.Y))
	return c.Tooltip()
}

// Wheel clicks a point, and turns the wheel there by some notches, which zoom in if they are positive.
func (c Chart) Wheel(p Point, notches int) {
	c.page.Do(chromedp.MouseEvent(chromedp.MouseMoved, p.X, p.Y), chromedp.MouseClickXY(p.X, p.Y))
	for range max(notches, -notches) {
		c.page.Do(turnWheel(p, float64(-120*notches/max(notches, -notches))))
	}
	c.settle()
}

func turnWheel(p Point, delta float64) chromedp.Action[chromedp.Void] {
	// Chromium insists on a DeltaX, and one of 0 would not be sent.
	turn := func(event *input.DispatchMouseEventParams) { event.DeltaX, event.DeltaY = 0.001, delta }
	return chromedp.MouseEvent(input.DispatchMouseEventTypeMouseWheel, p.X, p.Y, turn)
}

// Drag moves the mouse with its button down.
func (c Chart) Drag(from, to Point) {
	c.page.Do(chromedp.MouseEvent(chromedp.MouseMoved, from.X, from.Y),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMousePressed, from.X, from.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)),
		chromedp.MouseEvent(chromedp.MouseMoved, (from.X+to.X)/2, (from.Y+to.Y)/2, chromedp.ButtonLeft),
		chromedp.MouseEvent(chromedp.MouseMoved, to.X, to.Y, chromedp.ButtonLeft),
		chromedp.MouseEvent(input.DispatchMouseEventTypeMouseReleased, to.X, to.Y, chromedp.ButtonLeft, chromedp.ClickCount(1)))
	c.settle()
}

// Middle scrolls to the chart, and returns its centre.
func (c Chart) Middle() Point {
	x, y := c.onScreen(c.Box, fmt.Sprintf("[%[1]s.offsetWidth / 2, %[1]s.offsetHeight / 2]", c.Box))
	return Point{x, y}
}

// DoubleClick clicks the middle of the chart twice.
func (c Chart) DoubleClick() {
	p := c.Middle()
	c.page.Do(chromedp.MouseClickXY(p.X, p.Y), chromedp.MouseClickXY(p.X, p.Y, chromedp.ClickCount(2)))
	c.settle()
}

// ClickKey clicks the key of the legend whose text begins as given.
func (c Chart) ClickKey(text string) {
	keys := c.Box + ".closest('.ccnb-figure').querySelectorAll('.ccnb-legend button')"
	c.page.Do(chromedp.MouseClickXY(c.onScreen(fmt.Sprintf("[...%s].find(key => key.textContent.startsWith(%q))", keys, text), "[8, 6]")))
	c.settle()
}

// ClickPlay clicks the button at the left of the figure's slider.
func (c Chart) ClickPlay() {
	slider := c.control(".ccnb-slider")
	c.page.Do(chromedp.MouseClickXY(c.onScreen(slider, fmt.Sprintf(`echarts.getInstanceByDom(%s).getZr().storage.getDisplayList()
		.find(shape => shape.onclick && shape.style.fill && shape.getBoundingRect().width > 10).transformCoordToGlobal(9, 0)`, slider))))
}

// Stroke is the way of one finger.
type Stroke struct{ From, To Point }

// Touch puts down a finger for each stroke, moves them all, and lifts them. A stroke that goes nowhere is a tap.
func (c Chart) Touch(strokes ...Stroke) {
	const steps = 8
	send := func(kind input.DispatchTouchEventType, strokes []Stroke, share float64) {
		event := input.DispatchTouchEventParams{Type: kind, TouchPoints: []*input.TouchPoint{}}
		for i, s := range strokes {
			at := s.From.Plus(float64(share*(s.To.X-s.From.X)), float64(share*(s.To.Y-s.From.Y)))
			id := float64(i)
			event.TouchPoints = append(event.TouchPoints, &input.TouchPoint{X: at.X, Y: at.Y, ID: &id})
		}
		c.page.Do(chromedp.Func(func(ctx context.Context, target *chromedp.Target) error {
			_, err := cdp.Call(ctx, target, input.DispatchTouchEvent, event)
			return err
		}))
	}
	send(input.DispatchTouchEventTypeTouchStart, strokes, 0)
	if strokes[0].From != strokes[0].To {
		for step := range steps {
			send(input.DispatchTouchEventTypeTouchMove, strokes, float64(step+1)/steps)
		}
		c.settle() // the fingers rest, so that the page does not fly on
	}
	send(input.DispatchTouchEventTypeTouchEnd, nil, 1)
	c.settle()
}

// Text is a line of text that a chart draws, with its ends in pixels from the chart's corner.
type Text struct {
	Text                     string
	Left, Right, Top, Bottom float64
}

// Texts returns all the text that the chart draws now.
func (c Chart) Texts() []Text {
	c.settle()
	return browser.Eval[[]Text](c.page, c.Instance+`.getZr().storage.getDisplayList(true).filter(shape => shape.type == 'tspan').map(shape => {
		const box = shape.getBoundingRect().clone();
		box.applyTransform(shape.getComputedTransform());
		return {Text: shape.style.text, Left: box.x, Right: box.x + box.width, Top: box.y, Bottom: box.y + box.height};
	})`)
}
