package ccnb

import (
	"strings"
	"testing"
)

func TestABoundSaysWhereItCameFrom(t *testing.T) {
	t.Setenv("CCNB_CACHE", t.TempDir())
	in := Must(SBM(24, 3, 0.75, Seed(22)))
	expect := func(c *Clustering, origin, words string) {
		t.Helper()
		table := c.Table().String()
		if c.BoundFrom != origin || c.Bounded != (origin != "") || !strings.Contains(table, words) {
			t.Errorf("the bound is from %q, want %q and %q in\n%s", c.BoundFrom, origin, words, table)
		}
	}
	pivot := Method("pivot")
	expect(Must(Cluster(in, pivot)), "", "")
	solution := Must(Solve(in))
	rounded := Must(Cluster(in, pivot, Using(solution)))
	expect(rounded, "solve", "a solve of CC-LP")
	exact := Must(Cluster(in, Method("exact")))
	expect(exact, "method", "the method itself")

	proof := Must(Prove(in))
	if proof.Lower <= solution.Lower+1 {
		t.Fatal("CC-LP is tight here, so nothing is tested")
	}
	expect(proof.Clustering, "method", "the method itself")
	clear(foundHere.bounds) // as in another cell
	expect(Must(Cluster(in, pivot, Using(solution))), "prove", "an earlier proof")
	expect(Must(Cluster(in, Method("exact"))), "method", "the method itself")

	if start := boundOfStart(exact); start.origin != "start" || boundOfStart(rounded).origin != "solve" {
		t.Errorf("polishing would credit %q", start.origin)
	}
}
