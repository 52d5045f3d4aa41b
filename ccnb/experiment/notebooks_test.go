package experiment

import (
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// Pick answers an unknown name with a note, so compiling a notebook would not find one.
func TestNotebooksPickExhibitsThatExist(t *testing.T) {
	picks, word := regexp.MustCompile(`\.Pick\(([^)]*)\)`), regexp.MustCompile(`[a-z-]+`)
	check := func(t *testing.T, notebook string, pick func(...string) figure.View) {
		calls := picks.FindAllStringSubmatch(testkit.ReadFile(t, filepath.Join(testkit.Root(t), "notebooks", notebook+".ipynb")), -1)
		if len(calls) == 0 {
			t.Error("the notebook picks nothing")
		}
		for _, call := range calls {
			for _, name := range word.FindAllString(call[1], -1) {
				if view := pick(name); len(view.Figures())+len(view.Tables()) == 0 {
					t.Errorf("%s: %v", name, view)
				}
			}
		}
		if view := pick("nonsense"); !slices.ContainsFunc(view, func(part figure.Part) bool { _, isNote := part.(figure.Note); return isNote }) {
			t.Error("an unknown name gives no note")
		}
	}
	eachExperiment(t, func(t *testing.T, name string) { check(t, name, run(t, name, small()).Pick) })
	check(t, "claims", audit(t, func(*Result) {}).Pick)
}
