package corrclust_test

import (
	"os/exec"
	"strings"
	"testing"
)

// layers lists the folders from the top down. A package belongs to the longest folder that holds it.
var layers = [][]string{
	{"cmd", "scripts", "bench", "docs", "notebooks", "internal/testkit"},
	{"internal/host", "."},
	{"ccnb"},
	{"ccnb/experiment", "internal/certfile", "internal/replay", "internal/ask", "internal/study"},
	{"ccnb/cluster", "ccnb/lp", "ccnb/sample", "datasets"},
	{"ccnb/figure", "connectors", "internal/solve"},
	{"internal/cell", "internal/load", "internal/explore", "internal/check", "internal/draw", "internal/batch"},
	{"ccnb/signed", "internal/base"},
}

// layerOf returns a package's row in layers, or −1.
func layerOf(pkg string) int {
	row, longest := -1, 0
	for i, folders := range layers {
		for _, folder := range folders {
			holds := pkg == folder || folder != "ccnb" && strings.HasPrefix(pkg, folder+"/")
			if holds && len(folder) > longest {
				row, longest = i, len(folder)
			}
		}
	}
	return row
}

// importsOfPackages returns what each package imports of this module, outside its tests.
func importsOfPackages(t *testing.T) map[string][]string {
	t.Helper()
	const module = "github.com/ccnb-go/corrclust"
	listed, err := exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output()
	if err != nil {
		t.Fatal("go list:", err)
	}
	imports := map[string][]string{}
	for line := range strings.Lines(string(listed)) {
		var own []string
		for _, path := range strings.Fields(line) {
			if path == module {
				own = append(own, ".")
			} else if folder, found := strings.CutPrefix(path, module+"/"); found {
				own = append(own, folder)
			}
		}
		imports[own[0]] = own[1:]
	}
	return imports
}

func TestNoPackageImportsAHigherLayer(t *testing.T) {
	for pkg, imports := range importsOfPackages(t) {
		if layerOf(pkg) < 0 {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, imported := range imports {
			if layerOf(imported) < layerOf(pkg) {
				t.Errorf("%s imports %s, which is in a higher layer", pkg, imported)
			}
		}
	}
}

func TestCheckersShareNoCodeWithTheSolvers(t *testing.T) {
	for pkg, imports := range importsOfPackages(t) {
		for _, imported := range imports {
			if strings.HasPrefix(pkg, "internal/check/") && imported != "ccnb/signed" && !strings.HasPrefix(imported, "internal/check/") {
				t.Errorf("the checker %s imports %s", pkg, imported)
			}
		}
	}
}
