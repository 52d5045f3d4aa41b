package stop

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"sync"
)

// declaration is a variable or an init function of the notebook, which runs in every cell.
type declaration struct {
	name string // "" if it has none that %rm takes
	// digest covers its source, and that of all that it names. So an edit makes it another declaration, which is not stopped.
	digest string
	// unusedMust says that it is `var x = ccnb.Must(…)`, that this Must is running, and that nothing names x.
	unusedMust bool
}

func (d *declaration) String() string {
	if d.name == "" {
		return "a declaration"
	}
	return "`var " + d.name + "`"
}

func (d *declaration) howToDrop() string {
	if d.name == "" {
		return ""
	}
	return " To drop it, run `%rm " + d.name + "`."
}

// source is the program that GoNB wrote for this cell.
type source struct {
	text  string
	items []*item
}

// item is a function, a type, a constant or a variable at the top level.
type item struct {
	node        ast.Node
	text        string
	first, last int // lines
	names       []string
	uses        map[string]int // how often each identifier stands in it
}

// thisSource has no items if the program cannot be read. No declaration then stays stopped.
var thisSource = sync.OnceValue(func() *source {
	text, err := os.ReadFile(filepath.Join(kernelDir(), "main.go"))
	if err != nil {
		text, _ = os.ReadFile(filepath.Join(kernelDir(), "main_test.go")) // of a %test cell
	}
	return parseSource(string(text))
})

func parseSource(text string) *source {
	s, files := &source{text: text}, token.NewFileSet()
	file, err := parser.ParseFile(files, "", text, parser.SkipObjectResolution)
	if err != nil {
		return s
	}
	add := func(node ast.Node, names ...*ast.Ident) {
		from, to := files.Position(node.Pos()), files.Position(node.End())
		it := &item{node: node, text: text[from.Offset:to.Offset], first: from.Line, last: to.Line, uses: map[string]int{}}
		for _, name := range names {
			it.names = append(it.names, name.Name)
		}
		for inner := range ast.Preorder(node) {
			if name, isName := inner.(*ast.Ident); isName {
				it.uses[name.Name]++
			}
		}
		s.items = append(s.items, it)
	}
	ast.Inspect(file, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.File, *ast.GenDecl:
			return true
		case *ast.FuncDecl:
			add(node, node.Name)
		case *ast.TypeSpec:
			add(node, node.Name)
		case *ast.ValueSpec:
			add(node, node.Names...)
		}
		return false
	})
	return s
}

// frameInCell matches the place of a frame in the cell's own source.
var frameInCell = regexp.MustCompile(`(?m)^\t(?:.*/)?main(?:_test)?\.go:(\d+)`)

// pastDeclarations is set once the cell's body is seen to run.
var pastDeclarations bool

// runningDeclaration returns what the main goroutine is evaluating, or nil if that is the cell's body. The caller holds the lock.
func runningDeclaration() *declaration {
	if pastDeclarations {
		return nil
	}
	stacks := make([]byte, 1<<18)
	stacks = stacks[:runtime.Stack(stacks, true)]
	_, stack, _ := bytes.Cut(stacks, []byte("goroutine 1 ["))
	stack, _, _ = bytes.Cut(stack, []byte("\n\n"))
	frames := frameInCell.FindAllSubmatch(stack, -1)
	if len(frames) == 0 {
		return nil
	}
	line, _ := strconv.Atoi(string(frames[len(frames)-1][1]))
	d := thisSource().declarationAt(line)
	if d == nil {
		pastDeclarations = true
	} else if len(frames) > 1 {
		d.unusedMust = false // a Must within a function that the declaration calls
	}
	return d
}

func (s *source) declarationAt(line int) *declaration {
	at := slices.IndexFunc(s.items, func(it *item) bool { return it.first <= line && line <= it.last })
	if at < 0 {
		return nil
	}
	it := s.items[at]
	spec, isVariable := it.node.(*ast.ValueSpec)
	if !isVariable && it.names[0] != "init" {
		return nil
	}
	d := &declaration{digest: s.digestOf(it)}
	if isVariable && it.names[0] != "_" {
		d.name = it.names[0]
		named := slices.ContainsFunc(s.items, func(other *item) bool { return other != it && other.uses[d.name] > 0 })
		d.unusedMust = !named && it.uses["Must"] == 1 && isCallOfMust(spec)
	}
	return d
}

func isCallOfMust(spec *ast.ValueSpec) bool {
	if len(spec.Values) != 1 {
		return false
	}
	call, isCall := spec.Values[0].(*ast.CallExpr)
	if !isCall {
		return false
	}
	function, isSelected := call.Fun.(*ast.SelectorExpr)
	return isSelected && function.Sel.Name == "Must"
}

// digestOf goes by names alone, so it may cover more than the item can reach. It never covers the cell's body.
func (s *source) digestOf(start *item) string {
	reached := map[string]bool{start.text: true}
	for queue := []*item{start}; len(queue) > 0; queue = queue[1:] {
		isUsed := func(name string) bool {
			return queue[0].uses[name] > 0 && name != "_" && name != "init" && name != "main"
		}
		for _, it := range s.items {
			if !reached[it.text] && slices.ContainsFunc(it.names, isUsed) {
				reached[it.text] = true
				queue = append(queue, it)
			}
		}
	}
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, start.text, slices.Sorted(maps.Keys(reached)))))
}
