package report

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

func TestRowsAreFoundByTheirNames(t *testing.T) {
	for _, test := range []struct{ old, now, want string }{
		{"instance,method,cost\na,p,1\na,q,2\n", "method,cost,instance\nq,2,a\np,1,a\n", ""},
		{"instance,method,cost\na,p,1\na,q,2\nb,p,3\n", "instance,method,cost\na,new,1\na,q,5\na,p,1\n",
			"instance a, method q: cost 2 → 5|only the old report has the row instance b, method p, cost 3|" +
				"only the new report has the row instance a, method new, cost 1"},
		{"method,k,seed,cost\np,7,1,1\np,8,2,2\n", "method,k,seed,cost\np,9,2,\np,7,1,1\n", "method p, seed 2: k 8 → 9, cost 2 → undefined"},
		{"λ,clusters\n0.1,4\n0.2,9\n", "λ,clusters,q\n0.2,8,1\n0.1,4,1\n", "only the new report has the column q|λ 0.2: clusters 9 → 8"},
		{"method,status\np,optimal\n", "method,status\nq,\"optimal, or not\"\n", `method p → q, status optimal → "optimal, or not"`},
		{"method,cost\np,1\np,2\np,3\n", "method,cost\np,3\np,4\np,1\n", "method p: cost 2 → 4"},
		{"cost,lower\n0.3,8.000000001\n", "cost,lower\n0.30000000000000004,8.000000002\n", ""},
		{"cost\n1000000000000001\n", "cost\n1000000000000002\n", "cost 1000000000000001 → 1000000000000002"},
	} {
		if changes, _ := diffRows(readCSV(test.old), readCSV(test.now), false); strings.Join(changes, "|") != test.want {
			t.Errorf("%q to %q:\ngot  %s\nwant %s", test.old, test.now, strings.Join(changes, "|"), test.want)
		}
	}
}

func TestOneChangeIsFoundAmongShuffledRows(t *testing.T) {
	for seed := range uint64(50) {
		rng := rand.New(rand.NewPCG(seed, 1))
		before := [][]string{{"instance", "gamma", "method", "seed", "cost"}}
		for i := range 24 {
			before = append(before, []string{fmt.Sprint("g", i%2), fmt.Sprint(i / 2 % 2), fmt.Sprint("m", i/4%2), fmt.Sprint(i / 8), fmt.Sprint(rng.IntN(3))})
		}
		after := [][]string{before[0]}
		for _, i := range rng.Perm(24) {
			after = append(after, append([]string{}, before[1+i]...))
		}
		row := after[1+rng.IntN(24)]
		want := fmt.Sprintf("instance %s, method %s, seed %s, gamma %s: cost %s → 9", row[0], row[2], row[3], row[1], row[4])
		row[4] = "9"
		if changes, _ := diffRows(before, after, false); len(changes) != 1 || changes[0] != want {
			t.Fatalf("got %q, want %s", changes, want)
		}
	}
}

func TestDiffOfReleasedReports(t *testing.T) {
	for _, name := range []string{"format1", "format1-pages", "format2", "format2-bounds", "format2.html"} {
		path := filepath.Join("testdata", name)
		if c := must.Get(Diff(path, path)); len(c.Differences)+len(c.Varying)+len(c.Notes) > 0 || c.Compared == 0 {
			t.Errorf("%s differs from itself: %+v", name, *c)
		}
	}
	if c := must.Get(Diff("testdata/format2", "testdata/format2.html")); len(c.Differences) > 0 {
		t.Errorf("a folder differs from its single file: %+v", *c)
	}
	edited := copyOf(t, "testdata/format1-pages")
	edit(t, filepath.Join(edited, "study_files/cell2-1-costs.csv"), "4321", "4322")
	edit(t, filepath.Join(edited, studyNotebook), "nodes: 12", "nodes: 13")
	c := must.Get(Diff("testdata/format1-pages", edited))
	if got := fmt.Sprint(c.Differences); len(c.Differences) != 2 || !strings.Contains(got, "4321 → 4322") || !strings.Contains(got, `"nodes: 13"`) {
		t.Errorf("got %s", got)
	}
	if got := fmt.Sprint(must.Get(Diff("testdata/format1-pages", "testdata/format2")).Differences); !strings.Contains(got, "other only the old report") {
		t.Errorf("got %s", got)
	}
	if err := os.Remove(filepath.Join(edited, "study_files/cell2-1-costs.csv")); err != nil {
		t.Fatal(err)
	}
	if _, err := Diff(edited, edited); err == nil || !strings.Contains(err.Error(), "cell2-1-costs.csv") {
		t.Errorf("with a table gone: %v", err)
	}
}

func TestAnIntervalIsFoundBesideAnAddedColumn(t *testing.T) {
	changes, rounded := diffRows(readCSV("name,low,high\na,0.10000001,500\n"), readCSV("name,added,low,high\na,b,0.1,500\n"), false)
	if len(changes) != 1 || len(rounded) != 1 {
		t.Errorf("%q, %v", changes, rounded)
	}
}
