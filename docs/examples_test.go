package docs

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

func runs(b block) bool { return b.is("run") || b.is("slow") && os.Getenv("CCNB_TEST_MANUAL") == "all" }

// buildPrograms builds ccnb, and the manual's Go as the program "cells". It returns their folder.
func buildPrograms(t *testing.T, pages []page) string {
	t.Helper()
	dir, root := t.TempDir(), testkit.Root(t)
	source := testkit.WriteFile(t, filepath.Join(dir, "cells.go"), programOf(t, pages))
	// The overlay puts the program into the module, and writes nothing to the checkout.
	overlay := map[string]map[string]string{"Replace": {filepath.Join(root, "docs", "cells", "main.go"): source}}
	overlayFile := testkit.WriteFile(t, filepath.Join(dir, "overlay.json"), must.Get(json.Marshal(overlay)))
	build := exec.CommandContext(t.Context(), "go", "build", "-C", root, "-overlay", overlayFile, "-ldflags=-s", "-o", dir, "./cmd/ccnb", "./docs/cells")
	if output, err := build.CombinedOutput(); err != nil {
		t.Fatalf("the manual's Go does not compile: %v\n%s", err, output)
	}
	return dir
}

// reader follows one page from the top, in a copy of the folder data and with no cached result.
type reader struct {
	page
	dir     string
	env     []string
	printed string // by the last block that ran
	ran     bool   // whether the last example did
}

var realData = regexp.MustCompile(`polblogs|facebook|bitcoin-otc`)

func newReader(t *testing.T, p page, programs string) *reader {
	t.Helper()
	r := &reader{page: p, dir: t.TempDir()}
	r.env = append(os.Environ(), "PATH="+programs+":"+os.Getenv("PATH"), "CCNB_RESULTS="+t.TempDir())
	if slices.ContainsFunc(p.blocks, func(b block) bool { return runs(b) && realData.MatchString(b.text) }) {
		r.env = append(r.env, "CCNB_DATA="+testkit.Shared(t, "datasets"))
	}
	if err := os.CopyFS(r.dir, os.DirFS("data")); err != nil {
		t.Fatal(err)
	}
	return r
}

func (r *reader) shell(t *testing.T, b block, script string) string {
	t.Helper()
	var stderr strings.Builder
	command := exec.CommandContext(t.Context(), "bash", "-ec", script)
	command.Dir, command.Env, command.Stderr = r.dir, r.env, &stderr
	stdout, err := command.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s\n%s%s", cellName(r.page, b), err, script, stdout, stderr.String())
	}
	return string(stdout)
}

var ccnbCommand = regexp.MustCompile(`(?m)^ccnb (?:.*\\\n)*.*`)

func (r *reader) follow(t *testing.T, b block) {
	t.Helper()
	switch {
	case b.is("output"):
		if r.ran && !outputPattern(b.text).MatchString(r.printed) {
			t.Errorf("%s shows\n%s\nand the example prints\n%s", cellName(r.page, b), b.text, r.printed)
		}
	case len(b.marks) == 1 && strings.Contains(b.marks[0], "."):
		r.checkOrWriteFile(t, b)
	case !runs(b):
		r.ran = false
		if commands := ccnbCommand.FindAllString(b.text, -1); b.language == "sh" && commands != nil {
			// Before it gives help, ccnb refuses a command or a flag that it does not know.
			r.shell(t, b, `ccnb() { command ccnb "$@" --help; }`+"\n"+strings.Join(commands, "\n"))
		}
	case b.language == "go":
		r.ran, r.printed = true, r.shell(t, b, "cells "+cellName(r.page, b))
	default:
		r.ran, r.printed = true, r.shell(t, b, b.text)
	}
}

// checkOrWriteFile takes a block that is marked with a file's name. If the file is there, the block must show it.
func (r *reader) checkOrWriteFile(t *testing.T, b block) {
	t.Helper()
	path := filepath.Join(r.dir, b.marks[0])
	if content, err := os.ReadFile(path); err != nil {
		testkit.WriteFile(t, path, b.text)
	} else if !outputPattern(b.text).Match(content) {
		t.Errorf("%s shows\n%s\nand %s holds\n%s", cellName(r.page, b), b.text, b.marks[0], content)
	}
}

var duration = regexp.MustCompile(`\b\d+m?s\b`)

// outputPattern matches the text that a page shows. There a duration stands for any other, and … for any text.
func outputPattern(shown string) *regexp.Regexp {
	pattern := duration.ReplaceAllLiteralString(regexp.QuoteMeta(strings.TrimSpace(shown)), `[\d.]+m?s`)
	return regexp.MustCompile(`(?s)^\s*` + strings.ReplaceAll(pattern, "…", ".*") + `\s*$`)
}

func TestAShownOutputAllowsOnlyOtherDurationsAndOmissions(t *testing.T) {
	pattern := outputPattern("cost 3.5\n…\n3 clusters, 10ms\n")
	for printed, want := range map[string]bool{
		"cost 3.5\na\nb\n3 clusters, 1.2s\n":    true,
		"cost 305\na\n3 clusters, 10ms\n":       false,
		"cost 3.5\na\n4 clusters, 10ms\n":       false,
		"cost 3.5\na\n3 clusters, 10ms\nmore\n": false,
	} {
		if pattern.MatchString(printed) != want {
			t.Errorf("%q: want a match to be %v", printed, want)
		}
	}
}

func TestTheExamplesRunAsShown(t *testing.T) {
	t.Setenv("CCNB_HIGHS", testkit.HiGHS(t).Path)
	pages := readManual(t)
	programs := buildPrograms(t, pages)
	for _, p := range pages {
		t.Run(filepath.Base(p.path), func(t *testing.T) {
			r := newReader(t, p, programs)
			for _, b := range p.blocks {
				r.follow(t, b)
			}
		})
	}
}

func TestTheTutorialShowsTheCellsOfItsNotebook(t *testing.T) {
	var shown, stored []string
	for _, b := range readPage(t, "tutorial.md").blocks {
		if b.language == "go" {
			shown = append(shown, strings.TrimSpace(b.text))
		}
	}
	for _, c := range must.Get(notebook.Parse([]byte(testkit.ReadFile(t, "data/foods.ipynb")))).Cells {
		if c.Type == notebook.Code {
			stored = append(stored, string(c.Source))
		}
	}
	if len(shown) == 0 || !slices.Equal(shown, stored) {
		t.Errorf("the tutorial shows %q, and its notebook has %q", shown, stored)
	}
}
