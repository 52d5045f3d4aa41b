package lab

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/ccnb-go/corrclust/internal/testkit/browser"
	"github.com/ccnb-go/corrclust/internal/testkit/mouse"
)

// With -artifacts this leaves a screenshot to look at.
func TestSliderSearchAndStyleInJupyterLab(t *testing.T) {
	lab, page, dir := realLab(t), browser.Start(t), t.TempDir()
	const styleCell = `import "github.com/ccnb-go/corrclust/ccnb/figure"
func init_style() { figure.SetStyle(figure.Article, figure.Style{Colors: []string{"#123456", "#e69f00"}}) }`
	writeNotebook(filepath.Join(dir, "sweep.ipynb"), styleCell, mouse.SweepCell)
	tab := openNotebook(page, serve(t, lab, dir), "sweep.ipynb")
	tab.run(0)
	tab.run(1)
	chart := mouse.Find(page, cell(1)+".node")
	if color := browser.Eval[string](page, chart.Instance+".getOption().series[0].categories[1].itemStyle.color"); color != "#123456" {
		t.Errorf("the style of an earlier cell did not hold: the first cluster is %s", color)
	}

	browser.Eval[bool](page, panel+".sessionContext.shutdown().then(() => true)")
	page.WaitFor("!" + panel + ".sessionContext.session")
	mouse.UseSweep(t, page, cell(1)+".node")
	if cells := browser.Eval[int](page, panel+".content.widgets.length"); cells != 2 {
		t.Errorf("typing in the search field left %d cells", cells)
	}
	chart.Search("cy", "Cy")
	page.Screenshot(filepath.Join(t.ArtifactDir(), "sweep.png"))
}

func TestJupyterLabKeepsItsShortcutsAfterAControlIsUsed(t *testing.T) {
	lab, page, dir := realLab(t), browser.Start(t), t.TempDir()
	writeNotebook(filepath.Join(dir, "keys.ipynb"), mouse.SweepCell, "// the next cell")
	tab := openNotebook(page, serve(t, lab, dir), "keys.ipynb")
	controls := map[string]func(mouse.Chart){
		"the slider":       func(c mouse.Chart) { c.ClickStop(2) },
		"the search field": func(c mouse.Chart) { c.Search("cy", "Cy") },
	}
	tab.command("docmanager:toggle-autosave", "") // off, or that would do the saving
	tab.run(0)
	for name, use := range controls {
		t.Log("after", name)
		tab.choose(0)
		use(mouse.Find(page, cell(0)+".node"))
		page.WaitFor(panel + ".context.model.dirty")
		page.Do(chromedp.KeyEvent("s", chromedp.KeyModifiers(chromedp.ModifierCtrl)))
		page.WaitFor("!" + panel + ".context.model.dirty")
		runs := browser.Eval[int](page, cell(0)+".model.executionCount")
		page.Do(chromedp.KeyEvent(kb.Enter, chromedp.KeyModifiers(chromedp.ModifierShift)))
		page.WaitFor(fmt.Sprintf("%s.model.executionCount > %d && %s.content.activeCellIndex == 1", cell(0), runs, panel))
	}
}
