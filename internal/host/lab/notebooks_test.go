package lab

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/host/setup"
	"github.com/ccnb-go/corrclust/internal/testkit/browser"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// isTrusted asks the server, as JupyterLab does when it opens a notebook.
func isTrusted(url, name string) bool {
	response := must.Get(http.Get(strings.Replace(url, "/lab?", "/api/contents/"+name+"?", 1)))
	defer response.Body.Close()
	var model struct {
		Content struct {
			Cells []struct{ Metadata struct{ Trusted bool } }
		}
	}
	must.Do(json.NewDecoder(response.Body).Decode(&model))
	return model.Content.Cells[1].Metadata.Trusted // the first code cell
}

func TestOurCopiesAreTrustedAndNoOtherFile(t *testing.T) {
	lab, page, dir := realLab(t), browser.Start(t), t.TempDir()
	names := must.Get(CopyNotebooks(setup.Notebooks(), dir))
	changed := filepath.Join(dir, "coreset.ipynb")
	foreign := bytes.Replace(must.Get(os.ReadFile(changed)), []byte("Additive"), []byte("Foreign"), 1)
	must.Do(os.WriteFile(changed, foreign, 0o666))
	must.Do(os.WriteFile(filepath.Join(dir, "mine.ipynb"), foreign, 0o666))
	must.Do(lab.Trust(t.Context(), setup.Notebooks()))
	url := serve(t, lab, dir)
	for _, name := range append(names, "mine.ipynb") {
		if want := name != "coreset.ipynb" && name != "mine.ipynb"; isTrusted(url, name) != want {
			t.Errorf("%s: trusted is %v", name, !want)
		}
	}

	// The user turns the tour's first cell into a chart. The other cells keep the outputs that they came with.
	tab := openNotebook(page, url, "tour.ipynb")
	browser.Eval[bool](page, fmt.Sprintf("!%s.model.sharedModel.setSource(%s)", cell(1), must.Get(json.Marshal(importCell+"\n"+lineCell))))
	tab.run(1)
	tab.command("docmanager:save", "")
	openNotebook(page, url, "tour.ipynb").choose(1)
	useChart(t, page, "after a reload")
}
