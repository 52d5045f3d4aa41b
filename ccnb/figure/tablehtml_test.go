package figure

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/browser"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// An untrusted notebook keeps a table's style attributes and drops its style sheet. JupyterLab's own comes with nbconvert.
func TestEachValueStaysWithItsLabelInAnUntrustedNotebook(t *testing.T) {
	const find = `import jupyter_core.paths as p, os
print([f for d in p.jupyter_path("nbconvert") if os.path.exists(f := d + "/templates/lab/static/index.css")][0])`
	styles := strings.TrimSpace(string(must.Get(exec.Command(testkit.Python(t, "nbconvert"), "-c", find).Output())))
	facts := NewTable("Facts")
	var values []Cell
	for i, name := range []string{"nodes", "the pairs whose weight is positive", "negative pairs", "ground-truth classes", "seed"} {
		facts.Columns, values = append(facts.Columns, Column{Name: name, Kind: Ints}), append(values, Int(851+i))
	}
	facts.Add(values...)
	sanitised := regexp.MustCompile(`(?s)<style>.*?</style>`).ReplaceAllString(must.Get(facts.Bundle(false))["text/html"], "")
	const frame = `<!DOCTYPE html><link rel="stylesheet" href="file://%s">` +
		`<div class="jp-OutputArea-output jp-RenderedHTML" style="width:500px">%s</div>`
	page := browser.Start(t)
	page.Open(testkit.WriteFile(t, filepath.Join(t.TempDir(), "table.html"), fmt.Sprintf(frame, styles, sanitised)))
	below := browser.Eval[[]string](page, `[...document.querySelectorAll("dt")].map(label => {
		const {left, bottom} = label.getBoundingClientRect();
		return document.elementFromPoint(left + 2, bottom + 5).textContent;
	})`)
	if got := strings.Join(below, " "); got != "851 852 853 854 855" {
		t.Errorf("below the labels stand %q", below)
	}
}

func TestAMarkAndALabelStayText(t *testing.T) {
	table := NewTable("Runs", Column{Name: `"><b>`, Kind: Texts, Mark: "<failed>"}, Column{Name: "cost", Kind: Ints})
	table.Add(Text("<failed>"), Int(1))
	table.Add(Text("fine"), Int(2))
	got := must.Get(table.Bundle(false))["text/html"]
	if strings.Count(got, "<mark>") != 1 || !strings.Contains(got, `data-label="&#34;&gt;&lt;b&gt;"><mark>&lt;failed&gt;</mark>`) {
		t.Error(got)
	}
}
