package report

import (
	"context"
	"encoding/base64"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// rememberingRunner runs each notebook once, so that each forgery is verified alone at little cost.
type rememberingRunner struct {
	runner
	runs map[notebook.Text]*notebook.Notebook
}

var (
	statedFolder   = regexp.MustCompile(`"stated":"([^"]+)"`)
	temporaryProof = regexp.MustCompile(`"proof":"[^"]+"`)
)

func (r rememberingRunner) Run(ctx context.Context, nb *notebook.Notebook, options notebook.Options) error {
	var code notebook.Text
	for _, cell := range nb.Cells {
		code += cell.Source
	}
	// What a cell is told of the report's clusterings decides its results too.
	if dir := statedFolder.FindStringSubmatch(strings.Join(options.Env, " ")); dir != nil {
		for _, path := range must.Get(filepath.Glob(dir[1] + "/*.json")) {
			code += notebook.Text(temporaryProof.ReplaceAll(must.Get(os.ReadFile(path)), nil))
		}
	}
	if earlier, found := r.runs[code]; found {
		*nb = *earlier
		return nil
	}
	r.runs[code] = nb
	return r.runner.Run(ctx, nb, options)
}

func rememberingVerify(t *testing.T) func(t *testing.T, report string) *Verdict {
	t.Setenv("CCNB_HIGHS", testkit.HiGHS(t).Path)
	e, err := startEngine(t.Context(), Feedback{Log: io.Discard}, "quick")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(e.runner.Close)
	e.runner = rememberingRunner{e.runner, map[notebook.Text]*notebook.Notebook{}}
	return func(t *testing.T, report string) *Verdict {
		t.Helper()
		r, err := openStored(report)
		if err != nil {
			t.Fatal(err)
		}
		defer r.close()
		verdict, err := e.verify(t.Context(), r, "")
		if err != nil {
			t.Fatal(err)
		}
		return verdict
	}
}

// forger edits a copy of a report's folder, and keeps every hash in the manifest right.
type forger struct {
	*testing.T
	dir string
	*Manifest
}

func newForger(t *testing.T, original string) *forger {
	f := &forger{T: t, dir: copyOf(t, original)}
	var err error
	if f.Manifest, err = ReadManifest(f.dir); err != nil {
		t.Fatal(err)
	}
	return f
}

func (f *forger) replace(old, replacement string, names ...string) {
	for _, name := range names {
		edit(f.T, filepath.Join(f.dir, name), old, replacement)
	}
}

func (f *forger) study() *Entry { return f.Notebooks[0] }

func (f *forger) finish() string {
	sum := func(name string) string { return hash([]byte(testkit.ReadFile(f, filepath.Join(f.dir, name)))) }
	for name := range f.Files {
		f.Files[name] = sum(name)
	}
	for _, entry := range f.Notebooks {
		for i, exhibit := range entry.Exhibits {
			entry.Exhibits[i].SHA256 = sum(exhibit.Data)
		}
	}
	encoded, err := f.encode()
	if err != nil {
		f.Fatal(err)
	}
	testkit.WriteFile(f, filepath.Join(f.dir, manifestFile), encoded)
	return f.dir
}

const studyPage, studyNotebook = "study.html", "study.ipynb"

// forgeries fit the notebooks in testdata/notebooks, and a report of them by any version.
var forgeries = map[string]struct {
	forge func(*forger)
	want  string
}{
	"a number on the page":  {func(f *forger) { f.replace(">4,321<", ">4,322<", studyPage) }, studyPage},
	"printed text":          {func(f *forger) { f.replace("nodes: 12", "nodes: 13", studyPage) }, studyPage},
	"prose on the page":     {func(f *forger) { f.replace("is cheaper", "is dearer", studyPage) }, studyPage},
	"code on the page":      {func(f *forger) { f.replace(">4321<", ">4320<", studyPage) }, studyPage},
	"a number on the index": {func(f *forger) { f.replace("by 4444", "by 5555", indexFile) }, indexFile},
	"an added claim":        {func(f *forger) { f.replace("</main>", "<p>This is the proven optimum.</p></main>", studyPage) }, studyPage},
	"printed words": {func(f *forger) {
		f.replace("nodes: 12", "optimal nodes: 12", studyPage, studyNotebook)
	}, "prints something else"},
	"a note's words": {func(f *forger) {
		f.replace("share is 17", "share is proven 17", studyPage, studyNotebook)
	}, "shows other notes"},
	"a renamed column": {func(f *forger) { f.replace(",cost", ",optimum", f.study().Exhibits[0].Data) }, "has the column optimum"},
	"a timing with a claim": {func(f *forger) {
		f.replace(">seconds to", ">optimal in seconds to", studyPage, studyNotebook)
	}, "only its seconds"},
	"an added result":   {func(f *forger) { f.replace("</main>", "<p>cost 77</p></main>", studyPage) }, studyPage},
	"page and notebook": {func(f *forger) { f.replace(">4,321<", ">4,322<", studyPage, studyNotebook) }, `"Costs", as it is shown`},
	"page, notebook and data": {func(f *forger) {
		f.replace("4,321", "4,322", studyPage, studyNotebook)
		f.replace("4321", "4322", f.study().Exhibits[0].Data)
	}, `row 1, cost: the report has "4322", and this run "4321"`},
	"a chart's point":     {func(f *forger) { f.replace(",0.625]", ",0.125]", studyPage, studyNotebook) }, `cell 3, "Curve"`},
	"a note by a timing":  {func(f *forger) { f.replace("share is 17", "share is 18", studyPage, studyNotebook) }, "cell 4 shows other notes"},
	"a timing relabelled": {func(f *forger) { f.replace(">seconds to compute", ">cost", studyPage, studyNotebook) }, "shows only its seconds"},
	"the preview":         {func(f *forger) { f.replace("<svg", "<svg id='x'", f.study().previewFile()) }, "is not the first figure"},
	"a dropped exhibit":   {func(f *forger) { f.study().Exhibits = f.study().Exhibits[1:] }, "the manifest lists 0"},
	"a dropped notebook":  {func(f *forger) { f.Notebooks = f.Notebooks[:1] }, "other.html is in the report, but none"},
	"a dropped file":      {func(f *forger) { delete(f.Files, studyPage) }, "study.html is missing from the manifest's files"},
	"a dropped load":      {func(f *forger) { f.study().Steps = f.study().Steps[1:] }, "load points is in this run, and not in the manifest"},
	"another seed":        {func(f *forger) { f.study().Steps[1].Parameters["seed"] = "8" }, "the manifest has the parameters"},
	"a table marked":      {func(f *forger) { f.study().Exhibits[0].Clock = true }, "says that it depends on the clock"},
	"a cell said to lack": {func(f *forger) { f.study().IncompleteCells = []int{2} }, "it loads none that was missing"},
	"a notebook dropped with its files": {func(f *forger) {
		f.Notebooks = f.Notebooks[:1]
		delete(f.Files, "other.html")
		delete(f.Files, "other.ipynb")
	}, "index.html links to other.html"},
}

// claims edit what a report says of the software that wrote it.
var claims = map[string]func(*forger){
	"this version":     func(*forger) {},
	"another source":   func(f *forger) { f.claim(func(v *Versions) { v.Source = "other" }) },
	"a release":        func(f *forger) { f.claim(func(v *Versions) { v.Source = releases[0].source }) },
	"another platform": func(f *forger) { f.claim(func(v *Versions) { v.Platform, v.Go, v.HiGHS = "plan9/arm", "1.0", "none" }) },
}

func (f *forger) claim(change func(*Versions)) {
	shown := func() string { return strings.ReplaceAll(f.Versions.String(), "+", "&#43;") }
	before := shown()
	change(&f.Versions)
	f.replace(before, shown(), indexFile)
}

// drawingForgeries leave all text and data as they are.
var drawingForgeries = map[string]func(*forger){
	"is not the PDF":          func(f *forger) { f.replace("%PDF-1", "%PDF-2", f.study().Exhibits[1].PDF) },
	"its markup":              func(f *forger) { f.replace("</style>\n</head>", "td::after{content:'0'}</style>\n</head>", studyPage) },
	"draws it in another way": func(f *forger) { f.replace("base64,PHN2Zy", "base64,PHN2Zz", studyPage, studyNotebook) },
	"has a PDF of it":         func(f *forger) { f.study().Exhibits[1].PDF = "" },
	`"Costs": its text is the same`: func(f *forger) {
		f.replace("<b>Costs</b>", "<b>Costs</b><style>td{color:white}</style>", studyPage, studyNotebook)
	},
	`"Costs": its text is the same, but`: func(f *forger) { f.replace(">4,321<", "><b>4,321</b><", studyPage, studyNotebook) },
	"has the markup": func(f *forger) {
		f.replace(">seconds to", "><script>forge()</script>seconds to", studyPage, studyNotebook)
	},
	"varies from run to run": func(f *forger) {
		f.replace(`"metadata": {},`+"\n   \"outputs", `"metadata": {"tags": ["clock"]},"outputs`, studyNotebook)
	},
}

func expectForgeriesFail(t *testing.T, verify func(*testing.T, string) *Verdict, original string, prepare func(*forger)) {
	honest := newForger(t, original)
	prepare(honest)
	if verdict := verify(t, honest.finish()); !verdict.Verified || verdict.Compared != 2 || verdict.Texts != 3 {
		t.Fatalf("without a forgery: %+v", verdict)
	}
	for name, forgery := range forgeries {
		t.Run(name, func(t *testing.T) {
			f := newForger(t, original)
			prepare(f)
			forgery.forge(f)
			expectDifferences(t, verify(t, f.finish()), forgery.want)
		})
	}
}

func TestForgeries(t *testing.T) {
	verify, dir := rememberingVerify(t), t.TempDir()
	folder, single := filepath.Join(dir, "report"), filepath.Join(dir, "report.html")
	if _, err := Write(t.Context(), Options{
		Feedback: Feedback{Log: io.Discard}, Profile: "quick", Dir: folder, SingleFile: single,
		Notebooks: []string{"testdata/notebooks/study.ipynb", "testdata/notebooks/other.ipynb"},
	}); err != nil {
		t.Fatal(err)
	}
	t.Run("of this version", func(t *testing.T) { expectForgeriesFail(t, verify, folder, func(*forger) {}) })
	t.Run("that claim another version", func(t *testing.T) { expectForgeriesFail(t, verify, folder, claims["another source"]) })
	t.Run("of the first release", func(t *testing.T) { expectForgeriesFail(t, verify, "testdata/format1-pages", func(*forger) {}) })

	for claim, prepare := range claims {
		for want, forge := range drawingForgeries {
			if claim == "a release" && want == "draws it in another way" {
				want = ""
			}
			f := newForger(t, folder)
			prepare(f)
			forge(f)
			if verdict := verify(t, f.finish()); want != "" {
				t.Run(claim, func(t *testing.T) { expectDifferences(t, verdict, want) })
			} else if verdict.Complete || !strings.Contains(verdict.Summary, "could not compare 1 picture") {
				t.Errorf("a picture that a release may have drawn: %+v", verdict)
			}
		}
	}

	// Only other software can explain these, and the summary says so.
	for _, c := range []struct {
		claim, old, forged, difference, summary string
		exhibit                                 int
	}{
		{"another source", "apart,8765\n", "", "1 row that the report lacks", "shows more than the report", 0},
		{"another platform", "0.625", "0.6250000000000001", "the report has 0.6250000000000001", "rounding error in 1 result", 1},
	} {
		f := newForger(t, folder)
		f.replace(c.old, c.forged, f.study().Exhibits[c.exhibit].Data)
		expectDifferences(t, verify(t, f.finish()), c.difference)
		claims[c.claim](f)
		if verdict := verify(t, f.finish()); !strings.Contains(verdict.Summary, c.summary) {
			t.Errorf("%s: %+v", c.claim, verdict)
		}
	}

	page := testkit.ReadFile(t, single)
	if verdict := verify(t, single); !verdict.Verified || verdict.Compared != 2 {
		t.Errorf("the single file: %+v", verdict)
	}
	encode := func(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }
	const data = "clustering,cost\ntogether,4321\napart,8765\n"
	for want, forged := range map[string]string{
		`report.html shows "together\t4,322"`: strings.Replace(page, ">4,321<", ">4,322<", 1),
		`the report has "4322"`:               strings.Replace(page, encode(data), encode(strings.Replace(data, "4321", "4322", 1)), 1),
		"its markup, pictures or scripts":     page + "<script>document.title = 1</script>",
	} {
		expectDifferences(t, verify(t, testkit.WriteFile(t, filepath.Join(t.TempDir(), "report.html"), forged)), want)
	}
}

// The frozen report is of c63d2c4. It words bounds in every way of that release, and has a figure in the style ICML.
func TestAReleasedReportVerifiesAndCannotClaimMore(t *testing.T) {
	const frozen = "testdata/format2-bounds"
	verify := rememberingVerify(t)
	verdict := verify(t, frozen)
	if !verdict.Verified || verdict.Compared != 6 || verdict.Texts != 1 || !strings.Contains(verdict.Summary, " 1 picture") {
		t.Fatalf("%+v", verdict)
	}
	for old, forged := range map[string]string{
		"within 15% of the optimum":   "the proven optimum",
		"has the bound 14":            "has the bound 15",
		"at most 1.858 × the optimum": "at most 1.851 × the optimum",
		"at most 1.102 × the optimum": "at most 1.002 × the optimum",
		" under the rules (proven":    " (proven",
		"more than 0.265626":          "more than 0.260418",
		"finished":                    "optimal",
		"4.47917":                     "4.54167",
	} {
		f := newForger(t, frozen)
		f.replace(old, forged, studyPage, studyNotebook)
		t.Run(forged, func(t *testing.T) { expectDifferences(t, verify(t, f.finish()), "as it is shown") })
	}
	// Its pages, tables and figures may wear that release's styles and scripts, and no others.
	for want, forgery := range map[string][2]string{
		"its markup, pictures or scripts": {"</style>\n</head>", "td::after{content:'0'}</style>\n</head>"},
		`has the markup ".ccnb-table`:     {".ccnb-table{margin:6px", ".ccnb-table{margin:7px"},
		`has the markup ".ccnb-figure`:    {".ccnb-live{position:relative}", ".ccnb-live{position:fixed}"},
		`has the markup "(`:               {",{})</script>", ",{});forge()</script>"},
		`has the markup "__f__`:           {"#5470c6", "__f__forge()__f__"},
	} {
		f := newForger(t, frozen)
		f.replace(forgery[0], forgery[1], studyPage)
		if !strings.Contains(forgery[0], "</head>") {
			f.replace(forgery[0], forgery[1], studyNotebook)
		}
		t.Run(want, func(t *testing.T) { expectDifferences(t, verify(t, f.finish()), want) })
	}
	// That release drew the figure in another way, so only its data can be compared.
	f := newForger(t, frozen)
	f.replace("y\n", "y\nforged", f.study().Exhibits[6].Data)
	expectDifferences(t, verify(t, f.finish()), `the report has "forged`)
}

func TestAReportWithNothingToCompareIsNotVerified(t *testing.T) {
	dir := t.TempDir()
	path := testkit.WriteFile(t, filepath.Join(dir, "empty.ipynb"), testkit.Notebook(t, "# Only prose", "%env A b"))
	if _, err := Write(t.Context(), Options{Feedback: Feedback{Log: io.Discard}, Profile: "quick", Dir: dir + "/out", Notebooks: []string{path}}); err != nil {
		t.Fatal(err)
	}
	if verdict := verify(t, dir+"/out"); verdict.Verified || !slices.ContainsFunc(verdict.Differences, func(d string) bool { return strings.Contains(d, "nothing was verified") }) {
		t.Errorf("%+v", verdict)
	}
}

func TestATimeLimitExemptsOnlyWhatCameNearIt(t *testing.T) {
	v := &verifier{slowCalls: map[string]bool{}}
	cell := func(limit string, elapsed time.Duration) *notebook.Cell {
		return &notebook.Cell{Steps: []provenance.Step{{Call: "solve", Parameters: map[string]string{"time-limit": limit}}}, Elapsed: elapsed}
	}
	if v.nearsTimeLimit(cell("1m0s", time.Second)) || v.nearsTimeLimit(cell("", time.Hour)) {
		t.Error("a call that was far from any limit is exempt")
	}
	if !v.nearsTimeLimit(cell("10s", time.Second)) || !v.nearsTimeLimit(cell("10s", time.Millisecond)) {
		t.Error("a call that came near its limit is not exempt, or not when the cache answers it")
	}
}
