package ccnb

import (
	"errors"
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/experiment"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// documentation returns the package as go doc sees it, and its functions by name.
func documentation() (*doc.Package, map[string]*doc.Func) {
	files := token.NewFileSet()
	var parsed []*ast.File
	for _, path := range Must(filepath.Glob("*.go")) {
		parsed = append(parsed, Must(parser.ParseFile(files, path, nil, parser.ParseComments)))
	}
	pkg := Must(doc.NewFromFiles(files, parsed, "ccnb"))
	all := slices.Clone(pkg.Funcs)
	for _, typ := range pkg.Types {
		all = append(all, typ.Funcs...)
	}
	functions := map[string]*doc.Func{}
	for _, f := range all {
		functions[f.Name] = f
	}
	return pkg, functions
}

var link = regexp.MustCompile(`\[([A-Z]\w*)\]`)

func linksIn(text string) (names []string) {
	for _, match := range link.FindAllStringSubmatch(text, -1) {
		names = append(names, match[1])
	}
	return names
}

// listItems returns the items of a comment's lists, each on one line.
func listItems(comment string) (items []string) {
	for _, item := range strings.Split(comment, "\n  - ")[1:] {
		item, _, _ = strings.Cut(item, "\n\n")
		items = append(items, strings.Join(strings.Fields(item), " "))
	}
	return items
}

// listedOptions returns the options that the package comment gives a call, with "the rules" and "those of" spelled out.
func listedOptions(pkg *doc.Package, call string) (names []string) {
	for _, item := range listItems(pkg.Doc) {
		calls, options, _ := strings.Cut(item, "Options:")
		if !slices.Contains(linksIn(calls), call) {
			continue
		}
		for _, name := range linksIn(options) {
			if option.Named(name) != nil {
				names = append(names, name)
			} else {
				names = append(names, listedOptions(pkg, name)...)
			}
		}
		for _, o := range option.All() {
			if o.IsRule() && strings.Contains(options, "and the rules") {
				names = append(names, o.Name)
			}
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// optionsReadBy returns the options that a call reads under any of the settings, apart from those that every call takes.
func optionsReadBy(call func(...Option) error, settings ...Option) (names []string) {
	// The rules go apart from the others, since a call may refuse them.
	var rules, others []*option.Option
	for _, o := range option.All() {
		if o.IsRule() {
			rules = append(rules, o)
		} else if !o.IsReadBy(option.EveryCall) {
			others = append(others, o)
		}
	}
	for _, setting := range append(settings, unchanged) {
		names = slices.Concat(names, accepted(call, setting, rules), accepted(call, setting, others))
	}
	slices.Sort(names)
	return slices.Compact(names)
}

// accepted gives a call the options, with no values, and returns those of which it does not complain.
// Under Strict one stray option is enough to keep the call from working, and only an experiment reads Corruption.
func accepted(call func(...Option) error, setting Option, options []*option.Option) (names []string) {
	given := []Option{setting, Strict(), Corruption(0)}
	for _, o := range options {
		given = append(given, newOption(o, unchanged))
	}
	err := call(given...)
	if _, checked := errors.AsType[Ignored](err); !checked {
		return nil
	}
	complaints := err.Error()
	for _, o := range options {
		if !strings.Contains(complaints, "ignores the option "+o.Name+",") {
			names = append(names, o.Name)
		}
	}
	return names
}

func unchanged(*settings) {}

func errorOf[T any](_ T, err error) error { return err }

// optionsOfCalls returns the options that each call does read.
func optionsOfCalls(t *testing.T) map[string][]string {
	in := Must(SBM(6, 2, 1))
	start := Must(Evaluate(in, make([]int, 6)))
	path := testkit.WriteFile(t, filepath.Join(t.TempDir(), "pair.csv"), "source,target\na,b\n")
	// With the search, which is the default, this method reads every option that any does.
	sparse := Method(MethodSparseLPPivot)
	var ofExperiments []string
	for _, o := range option.All() {
		readsIt := func(name string) bool { return experimentReads(name, o) }
		if !o.IsReadBy(option.EveryCall) && slices.ContainsFunc(experiment.Names(), readsIt) {
			ofExperiments = append(ofExperiments, o.Name)
		}
	}
	slices.Sort(ofExperiments)
	lambdas := []float64{1, 2}
	return map[string][]string{
		"Load":            optionsReadBy(func(o ...Option) error { return errorOf(Load(path, o...)) }, Neighbors(2)),
		"LoadRecords":     optionsReadBy(func(o ...Option) error { return errorOf(LoadRecords(path, o...)) }, Neighbors(2)),
		"FromMatrix":      optionsReadBy(func(o ...Option) error { return errorOf(FromMatrix(nil, nil, o...)) }, Neighbors(2)),
		"SBM":             optionsReadBy(func(o ...Option) error { return errorOf(SBM(6, 2, 1, o...)) }),
		"Cluster":         optionsReadBy(func(o ...Option) error { return errorOf(Cluster(in, o...)) }, sparse),
		"Evaluate":        optionsReadBy(func(o ...Option) error { return errorOf(Evaluate(in, start.Labels, o...)) }),
		"Polish":          optionsReadBy(func(o ...Option) error { return errorOf(Polish(start, o...)) }),
		"Ask":             optionsReadBy(func(o ...Option) error { return errorOf(Ask(in, nil, 1, o...)) }),
		"Prove":           optionsReadBy(func(o ...Option) error { return errorOf(Prove(in, o...)) }),
		"Solve":           optionsReadBy(func(o ...Option) error { return errorOf(Solve(in, o...)) }),
		"Sweep":           optionsReadBy(func(o ...Option) error { return errorOf(Sweep(in, OverAbsent, lambdas, o...)) }, sparse),
		"SweepResolution": optionsReadBy(func(o ...Option) error { return errorOf(SweepResolution(in, lambdas, o...)) }, sparse),
		"Consensus":       optionsReadBy(func(o ...Option) error { return errorOf(Consensus(in, o...)) }, sparse),
		"CompareFiles":    optionsReadBy(func(o ...Option) error { return errorOf(CompareFiles(path, path, o...)) }),
		"Study":           optionsReadBy(func(o ...Option) error { return errorOf(Study(o...)) }, Sources(path)),
		"Claims":          optionsReadBy(func(o ...Option) error { return errorOf(Claims(o...)) }),
		"Experiment":      ofExperiments,
	}
}

func TestThePackageCommentNamesEveryFunction(t *testing.T) {
	pkg, functions := documentation()
	for name := range functions {
		if !slices.Contains(linksIn(pkg.Doc), name) {
			t.Errorf("the package comment lacks [%s]", name)
		}
	}
}

func TestTheCommentsGiveEachCallTheOptionsThatItReads(t *testing.T) {
	pkg, functions := documentation()
	for call, read := range optionsOfCalls(t) {
		if listed := listedOptions(pkg, call); !slices.Equal(listed, read) {
			t.Errorf("the package comment gives %s\n%v\nand it reads\n%v", call, listed, read)
		}
		for _, item := range listItems(functions[call].Doc) {
			options, _, _ := strings.Cut(item, ":")
			for _, name := range linksIn(options) {
				if !slices.Contains(read, name) {
					t.Errorf("the comment of %s lists %s, which it does not read", call, name)
				}
			}
		}
	}
}

func TestEachMainCallHasACheckedExampleAndLeadsOn(t *testing.T) {
	_, functions := documentation()
	for _, call := range strings.Fields(`Load LoadRecords FromMatrix Cluster Evaluate LoadClustering Polish Ask Prove Solve
		CheckCertificate Sweep Consensus CompareFiles Study Experiment`) {
		f := functions[call]
		if !slices.ContainsFunc(f.Examples, func(e *doc.Example) bool { return e.Output != "" }) {
			t.Errorf("%s has no example with an output", call)
		}
		if !strings.Contains(f.Doc, "See also") {
			t.Errorf(`the comment of %s has no "See also"`, call)
		}
	}
}
