package ccnb_test

import (
	"context"
	"os"
	"path/filepath"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// solveCounting also reports whether the solver ran, which it did if there was progress.
func solveCounting(t *testing.T, in *ccnb.Instance, options ...ccnb.Option) (solution *ccnb.Solution, ran bool) {
	t.Helper()
	solution, err := ccnb.Solve(in, append(options, ccnb.OnProgress(func(ccnb.Progress) { ran = true }))...)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := solution.Verify(); err != nil {
		t.Fatal(err)
	}
	return solution, ran
}

func TestSolveIsCachedByContentAndOptions(t *testing.T) {
	library, results := testkit.HiGHS(t), t.TempDir()
	t.Setenv("CCNB_RESULTS", results)
	draw := func(seed uint64) *ccnb.Instance { return ccnb.Wrap(testkit.RandomInstance(t, seed, 15, 0.8, -1)) }
	expect := func(what string, want bool, in *ccnb.Instance, options ...ccnb.Option) *ccnb.Solution {
		t.Helper()
		solution, ran := solveCounting(t, in, options...)
		if ran != want {
			t.Errorf("%s: the solver ran: %v, want %v", what, ran, want)
		}
		return solution
	}
	stopped, stop := context.WithCancel(t.Context())
	stop()
	if s := expect("an interrupted solve", true, draw(1), ccnb.Context(stopped)); s.Status != lp.Interrupted {
		t.Errorf("its status is %s", s.Status)
	}
	t.Setenv("CCNB_HIGHS", filepath.Join(results, "missing.so"))
	expect("without HiGHS", true, draw(1))
	expect("again without HiGHS", false, draw(1))
	t.Setenv("CCNB_HIGHS", library.Path)
	first := expect("once HiGHS is there", true, draw(1))
	if again := expect("on other threads", false, draw(1), ccnb.Threads(3)); again.Lower != first.Lower || again.Seconds != first.Seconds {
		t.Errorf("the cache gives %+v for %+v", again.Solution, first.Solution)
	}
	expect("another instance", true, draw(2))
	expect("another gap", true, draw(1), ccnb.Gap(0.1))
	expect("NoCache", true, draw(1), ccnb.NoCache())

	entries, _ := filepath.Glob(filepath.Join(results, "solve", "*"))
	for _, entry := range entries {
		if err := os.Truncate(entry, 100); err != nil {
			t.Fatal(err)
		}
	}
	expect("a damaged entry", true, draw(1))
	expect("the repaired entry", false, draw(1))

	for _, n := range []int{0, 3} {
		empty := ccnb.Wrap(ccnb.Must(signed.New(signed.Numbered(n), nil, -1)))
		expect("no pairs", true, empty)
		expect("no pairs again", false, empty)
	}
}
