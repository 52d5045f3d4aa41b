package docs

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// prelude imports all that the examples may use, as GoNB would by itself.
const prelude = `package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"time"

	"github.com/go-echarts/go-echarts/v2/charts"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/experiment"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/sample"
)

var _ = []any{context.Background, fmt.Sprint, math.Pi, rand.Int, strings.Cut, time.Now, charts.NewBar, mat.NewDense, plot.New,
	ccnb.Show, cluster.Methods, experiment.Names, figure.New, sample.Coreset}

var cells = map[string]func(){}

func main() { cells[os.Args[1]]() }
`

// cell is a block of Go, split as GoNB splits it.
type cell struct {
	declarations string // as statements, which later cells of the page repeat
	body         string // what follows %%
}

var startOfBody = regexp.MustCompile(`(?m)^%%\n`)

func parseCell(t *testing.T, p page, b block) (c cell) {
	t.Helper()
	from := func(line int) string { return fmt.Sprintf("\n//line %s:%d\n", filepath.Base(p.path), line) }
	parts := startOfBody.Split(b.text, 2)
	if len(parts) == 2 {
		c.body = from(b.line+strings.Count(parts[0], "\n")+1) + parts[1]
	}
	files, source := token.NewFileSet(), "package main"+from(b.line)+parts[0]
	file, err := parser.ParseFile(files, "", source, 0)
	if err != nil {
		t.Error("a block of Go must be a cell, or be marked as a fragment:", err)
		return cell{}
	}
	for _, spec := range file.Imports {
		if !strings.Contains(prelude, spec.Path.Value) {
			t.Errorf("%s:%d: the prelude does not import %s", p.path, b.line, spec.Path.Value)
		}
	}
	for _, declaration := range file.Decls {
		start, end := files.Position(declaration.Pos()), files.Position(declaration.End())
		c.declarations += from(start.Line) + asStatements(declaration, source[start.Offset:end.Offset])
	}
	return c
}

// asStatements rewrites a declaration for the inside of a function, where a variable must be used, and a function is a variable.
func asStatements(declaration ast.Decl, text string) string {
	if function, ok := declaration.(*ast.FuncDecl); ok {
		name := function.Name.Name
		return strings.Replace(text, "func "+name, name+" := func", 1) + "\n_ = " + name + "\n"
	}
	for _, spec := range declaration.(*ast.GenDecl).Specs {
		switch spec := spec.(type) {
		case *ast.ImportSpec:
			return ""
		case *ast.ValueSpec:
			for _, name := range spec.Names {
				text += "\n_ = " + name.Name
			}
		}
	}
	return text + "\n"
}

func cellName(p page, b block) string { return fmt.Sprintf("%s:%d", p.path, b.line) }

// programOf returns one program with all the manual's cells, so that they cost one link. Its argument names the cell to run.
// As in GoNB, a cell sets the variables of the earlier ones again. One that runs gets only those of cells that run.
func programOf(t *testing.T, pages []page) string {
	t.Helper()
	var program strings.Builder
	program.WriteString(prelude)
	for _, p := range pages {
		var ofAll, ofRunning []string
		for _, b := range p.blocks {
			if b.language != "go" || b.is("fragment") {
				continue
			}
			c := parseCell(t, p, b)
			ofAll = append(ofAll, c.declarations)
			scopes := ofAll
			if runs(b) {
				ofRunning = append(ofRunning, c.declarations)
				scopes = ofRunning
			}
			// Each cell opens a scope, so that it may declare a name again.
			code := strings.Join(scopes, "{") + "{" + c.body + strings.Repeat("}", len(scopes))
			fmt.Fprintf(&program, "\nfunc init() { cells[%q] = func() {%s} }\n", cellName(p, b), code)
		}
	}
	return program.String()
}
