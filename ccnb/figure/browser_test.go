package figure

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/cell/display"
	"github.com/ccnb-go/corrclust/internal/host/setup"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/browser"
	"github.com/ccnb-go/corrclust/internal/testkit/mouse"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// open shows the parts on a page, each in an element with its name as the id. ECharts comes last, if at all.
func open(t testing.TB, page *browser.Page, withECharts bool, parts map[string]Part) {
	t.Helper()
	html := `<!doctype html><meta charset="utf-8"><style>.dark{background:#111;color:#eee}</style><body>`
	for _, name := range slices.Sorted(maps.Keys(parts)) {
		html += `<div id="` + name + `">` + must.Get(parts[name].Bundle(false))["text/html"] + "</div>"
	}
	if withECharts {
		dir, err := setup.ECharts.Install(t.Context(), io.Discard)
		if err != nil {
			testkit.Missing(t, "ECharts ("+err.Error()+")")
		}
		html += display.Library(must.Get(os.ReadFile(filepath.Join(dir, "echarts.min.js"))))
	}
	path := filepath.Join(t.TempDir(), "page.html")
	if err := os.WriteFile(path, []byte(html), 0o666); err != nil {
		t.Fatal(err)
	}
	page.Open(path)
}

func byID(name string) string { return "document.getElementById('" + name + "')" }

// With -artifacts this leaves screenshots to look at.
func TestChartsInChromium(t *testing.T) {
	names := NewTable(hostileNames[3], Column{Name: hostileNames[0], Kind: Texts})
	for _, name := range hostileNames {
		names.Add(Text(name))
	}
	parts, page := map[string]Part{"names": names, "note": Note(hostileNames[3]), "results": results()}, browser.Start(t)
	for _, e := range gallery() {
		parts[e.name] = e.Figure
	}

	open(t, page, false, parts)
	if shown := browser.Eval[int](page, `[...document.images].filter(i => i.naturalWidth && i.offsetHeight > 100).length`); shown != len(gallery()) {
		t.Errorf("with no ECharts, %d static pictures show", shown)
	}

	open(t, page, true, parts)
	for _, e := range gallery() {
		chart := mouse.Find(page, byID(e.name))
		inked := browser.Eval[int](page, byID(e.name)+`.querySelectorAll('.ccnb-chart').values().map(box => box.querySelector('canvas'))
			.filter(c => c.getContext('2d').getImageData(0, 0, c.width, c.height).data.filter(v => v).length > 4000).toArray().length`)
		if inked != len(e.Panels) || browser.Eval[bool](page, byID(e.name)+`.querySelector('img').offsetHeight > 0`) {
			t.Errorf("%s: %d of %d panels are drawn, or the picture still shows", e.name, inked, len(e.Panels))
		}
		if !browser.Eval[bool](page, chart.Instance+`.getOption().series.length > 0`) {
			t.Errorf("%s has no series", e.name)
		}
	}
	page.Screenshot(filepath.Join(t.ArtifactDir(), "light.png"))

	lines := mouse.Find(page, byID("lines"))
	// 1 − exp(−4 × 0.5²) at the fifth budget of the first line, with its band.
	if tip := lines.Hover(4); !strings.Contains(tip, "m/n3/2 = 1") || !strings.Contains(tip, "n = 50 0.63212056 (0.6021 to 0.6621)") {
		t.Errorf("the tooltip is %q", tip)
	}
	if tip := mouse.Find(page, byID("levels")).Hover(1); !strings.Contains(tip, "m = 1") || !strings.Contains(tip, "one cluster 7.31") {
		t.Errorf("the tooltip of a line beside levels is %q", tip)
	}
	if tip := mouse.Find(page, byID("boxes")).Hover(1); !strings.Contains(tip, "general") || strings.Count(tip, "quartiles") != 3 {
		t.Errorf("the tooltip of boxes is %q", tip)
	}
	bandAlpha := browser.Eval[int](page, `((c, [x, y]) => c.getContext('2d').getImageData(x, y, 1, 1).data[3])(`+
		lines.Box+`.querySelector('canvas'), `+lines.Instance+`.convertToPixel('grid', [0.7, 0.442]))`)
	if bandAlpha < 10 || bandAlpha > 100 {
		t.Errorf("beside its line, a band has the opacity %d/255", bandAlpha)
	}
	if zoom := lines.Zoom(3, false); zoom != 1 {
		t.Errorf("scrolling past a chart zoomed it %g times", zoom)
	}
	for _, name := range []string{"lines", "matrix", "network"} {
		mouse.Find(page, byID(name)).Zoom(3, true)
	}
	for i, name := range hostileNames[:10] {
		for _, id := range []string{"hostile", "categories"} {
			chart := mouse.Find(page, byID(id))
			chart.Hover(i)
			page.WaitFor(fmt.Sprintf("%s.innerText.includes(%s)", chart.Box, must.Get(json.Marshal(name))))
		}
		if text := browser.Eval[string](page, byID("names")+".innerText"); !strings.Contains(text, name) {
			t.Errorf("%q is not in the table:\n%s", name, text)
		}
	}
	if browser.Eval[bool](page, `!!window.injected`) {
		t.Error("a name ran as code")
	}

	browser.Eval[bool](page, `!!(document.body.className = 'dark')`)
	page.WaitFor(lines.Instance + `.getOption().xAxis[0].axisLabel.color == 'rgb(238, 238, 238)'`)
	page.Screenshot(filepath.Join(t.ArtifactDir(), "dark.png"))
	browser.Eval[bool](page, `!`+byID("lines")+`.querySelector('.ccnb-legend button').click()`)
	page.WaitFor(lines.Instance + `.getOption().legend[0].selected['n = 50'] === false`)
	if problems := page.Problems(); len(problems) > 0 {
		t.Errorf("problems: %q", problems)
	}
}

// facebookSized has Facebook's nodes and more than its edges. Random edges compress worse than real ones.
func facebookSized() *Figure {
	return New("large", ClusterNetwork(communities(signed.Numbered(4039), 16, 50)))
}

func TestLargeNetworkIsSmall(t *testing.T) {
	f := facebookSized()
	if g := f.Panels[0].Network; len(g.Nodes) != 4039 || len(g.Edges) < 88234 {
		t.Fatalf("only %d nodes and %d edges", len(g.Nodes), len(g.Edges))
	}
	for name, content := range map[string][]byte{"output": must.Get(json.Marshal(must.Get(f.Bundle(false)))), "svg": written(t, f, "svg"), "pdf": written(t, f, "pdf")} {
		if t.Logf("%s: %d kB", name, len(content)/1000); len(content) > 2e6 {
			t.Errorf("the %s takes %d bytes", name, len(content))
		}
	}
}

// BenchmarkLargeNetworkZoom reports how long Chromium takes to answer one turn of the wheel.
func BenchmarkLargeNetworkZoom(b *testing.B) {
	page := browser.Start(b)
	open(b, page, true, map[string]Part{"large": facebookSized()})
	chart := mouse.Find(page, byID("large"))
	for turn := 0; b.Loop(); turn++ {
		zoomed := browser.Eval[bool](page, fmt.Sprintf(`new Promise(done => {
			const zoom = () => %[3]s.getModel().getSeriesByIndex(0).get('zoom'), before = zoom();
			const box = %[1]s.getBoundingClientRect();
			%[1]s.querySelector('canvas').dispatchEvent(new WheelEvent('mousewheel',
				{bubbles: true, ctrlKey: true, deltaY: %d, clientX: box.left + box.width/2, clientY: box.top + box.height/2}));
			requestAnimationFrame(() => requestAnimationFrame(() => done(zoom() != before)));
		})`, chart.Box, 240*(turn%2)-120, chart.Instance))
		if !zoomed {
			b.Fatal("the wheel did not zoom")
		}
	}
}

func TestTablesDoNotWrapOnAPhone(t *testing.T) {
	table := NewTable("", Column{Name: "method", Kind: Texts}, Column{Name: "remark", Kind: Texts}, Column{Name: "verdict", Kind: Texts})
	table.Add(Text("Sparse, witnesses kept"), Text(strings.Repeat("A sentence that may wrap. ", 4)), Text("depends on the reading"))
	page := browser.Start(t)
	page.Do(chromedp.EmulateViewport(390, 700))
	open(t, page, false, map[string]Part{"table": table})
	lines := browser.Eval[[]int](page, `(document.body.style.width = '340px', [...document.querySelectorAll('td')].map(cell => {
		const range = new Range();
		range.selectNodeContents(cell);
		return range.getClientRects().length;
	}))`)
	if lines[0] != 1 || lines[1] > 4 || lines[2] != 1 || browser.Eval[bool](page, `document.body.scrollWidth > 340`) {
		t.Errorf("the cells take %v lines, or the table widens the page", lines)
	}
}
