package notebooks

import (
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/host/lab"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/host/report"
	"github.com/ccnb-go/corrclust/internal/host/setup"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/browser"
)

// write reports the notebooks of CCNB_TEST_NOTEBOOKS, or else the given ones.
func write(t *testing.T, names string) (dir string, manifest *report.Manifest) {
	t.Setenv("CCNB_HIGHS", testkit.HiGHS(t).Path)
	t.Setenv("CCNB_DATA", testkit.Shared(t, "datasets"))
	if names = cmp.Or(os.Getenv("CCNB_TEST_NOTEBOOKS"), names); names == "all" {
		names = strings.Join(report.Builtin(), " ")
	}
	dir = t.TempDir()
	manifest, err := report.Write(t.Context(), report.Options{
		Feedback: report.Feedback{Log: t.Output()}, Notebooks: strings.Fields(names), Profile: "quick", Dir: dir,
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, entry := range manifest.Notebooks {
		if entry.Status != report.Complete || len(entry.Exhibits) == 0 {
			t.Fatalf("%s is %s, with %d exhibits: %s %v", entry.Name, entry.Status, len(entry.Exhibits), entry.Error, entry.Missing())
		}
	}
	return dir, manifest
}

func TestTheReport(t *testing.T) {
	dir, manifest := write(t, "all")
	t.Run("opens offline", func(t *testing.T) { expectPages(t, dir, manifest) })
	t.Run("can be read", func(t *testing.T) { expectReadablePages(t, dir, manifest) })
	t.Run("has valid notebooks", func(t *testing.T) {
		const validate = `import glob, json, nbformat
for name in glob.glob("*.ipynb"): nbformat.validate(json.load(open(name, encoding="utf-8"))); print(name)`
		command := exec.Command(testkit.Python(t, "nbformat"), "-W", "error::FutureWarning", "-c", validate)
		command.Dir = dir
		if output, err := command.CombinedOutput(); err != nil || strings.Count(string(output), ".ipynb") != len(manifest.Notebooks) {
			t.Errorf("%v\n%s", err, output)
		}
	})
	t.Run("is what GoNB shows", func(t *testing.T) { expectTheSameFromGoNB(t, dir, manifest) })
}

// Verifying computes everything again, so the default is a few notebooks.
func TestAnHonestReportVerifies(t *testing.T) {
	dir, _ := write(t, "your-data witness")
	verdict, err := report.Verify(t.Context(), dir, "", report.Feedback{Log: t.Output()})
	if err != nil || !verdict.Verified || verdict.Compared == 0 {
		t.Errorf("%+v, %v", verdict, err)
	}
}

// inkedCharts counts the figures that are drawn, and have more than one colour on every canvas.
const inkedCharts = `[...document.querySelectorAll(".ccnb-figure[data-ccnb=drawn]")].filter(figure => {
	const canvases = [...figure.querySelectorAll("canvas")];
	return canvases.length > 0 && canvases.every(canvas => {
		const pixels = new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer);
		return pixels.some(pixel => pixel != pixels[0]);
	});
}).length`

func expectPages(t *testing.T, dir string, manifest *report.Manifest) {
	if _, found := setup.ECharts.Find(); !found {
		testkit.Missing(t, "ECharts")
	}
	page := browser.Start(t)
	expect := func(file string, figures, downloads int) {
		page.Open(filepath.Join(dir, file))
		page.WaitFor(fmt.Sprint(inkedCharts, " == ", figures))
		for selector, want := range map[string]int{".ccnb-figure": figures, ".downloads a": downloads, ".katex-error, .math:not(:has(.katex)), .notice": 0} {
			if got := browser.Eval[int](page, fmt.Sprintf("document.querySelectorAll(%q).length", selector)); got != want {
				t.Errorf("%s has %d of %s, want %d", file, got, selector, want)
			}
		}
		for _, target := range browser.Eval[[]string](page, `[...document.querySelectorAll("nav a, a[download]")].map(a => a.getAttribute("href"))`) {
			if content, err := fs.ReadFile(os.DirFS(dir), target); err != nil || strings.HasSuffix(target, ".pdf") != strings.HasPrefix(string(content), "%PDF") {
				t.Errorf("%s has a bad link to %s: %v", file, target, err)
			}
		}
		if problems := page.Problems(); len(problems) > 0 {
			t.Errorf("%s: %q", file, problems)
		}
	}
	expect("index.html", 0, 0)
	for _, entry := range manifest.Notebooks {
		figures := count(read(t, filepath.Join(dir, entry.Name+".ipynb")), "image/svg+xml")
		expect(entry.Name+".html", figures, len(entry.Exhibits)+figures)
	}
}

// expectTheSameFromGoNB finds the report's results in the cache, and so spends its time on the kernel.
func expectTheSameFromGoNB(t *testing.T, reportDir string, manifest *report.Manifest) {
	for _, program := range []string{"gonb", "goimports"} {
		if _, err := exec.LookPath(program); err != nil {
			t.Skipf("%s is not on PATH", program)
		}
	}
	python, jupyterDir := testkit.Python(t, "nbconvert"), t.TempDir()
	if err := lab.WriteKernel(t.Context(), jupyterDir, t.Output()); err != nil {
		t.Fatal(err)
	}
	for _, entry := range manifest.Notebooks {
		file := entry.Name + ".ipynb"
		path := testkit.WriteFile(t, filepath.Join(t.TempDir(), file), testkit.ReadFile(t, file))
		command := exec.CommandContext(t.Context(), python, "-m", "nbconvert", "--execute", "--inplace", path)
		command.Env = append(os.Environ(), "GOPROXY=off", "JUPYTER_PATH="+jupyterDir, "JUPYTER_DATA_DIR="+jupyterDir, "JUPYTER_CONFIG_DIR="+jupyterDir)
		if output, err := command.CombinedOutput(); err != nil {
			t.Errorf("%s: %v\n%s", file, err, output)
			continue
		}
		ours := read(t, filepath.Join(reportDir, file))
		for i, cell := range read(t, path).Cells {
			if got, want := outline(cell), outline(ours.Cells[i]); got != want {
				t.Errorf("%s, cell %d: GoNB shows %s, and the report %s", file, cell.Number, got, want)
			}
		}
	}
}

// outline counts what a cell shows. The order is left out, since GoNB does not keep it between text and displays.
func outline(cell *notebook.Cell) string {
	alone := &notebook.Notebook{Cells: []*notebook.Cell{cell}}
	lines := 0
	for _, output := range cell.Outputs {
		if output.Name == "stdout" {
			lines += strings.Count(string(output.Text), "\n")
		}
	}
	return fmt.Sprintf("[%d] with %d figures among %d displays, and %d lines", cell.Number, count(alone, "image/svg+xml"), count(alone, "text/plain"), lines)
}
