package ccnb_test

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// unsolvedInstances numbers the instances, since a process remembers the bounds of those it has solved.
var unsolvedInstances uint64 = 7000

// unsolved returns a small instance that no test has seen, and empties the cache.
func unsolved(t *testing.T) *ccnb.Instance {
	t.Setenv("CCNB_CACHE", t.TempDir())
	unsolvedInstances++
	return ccnb.Wrap(testkit.RandomInstance(t, unsolvedInstances, 9, 0.8, -1))
}

func mustCluster(t *testing.T, in *ccnb.Instance, options ...ccnb.Option) *ccnb.Clustering {
	t.Helper()
	c, err := ccnb.Cluster(in, options...)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestEveryMethodIsBoundedHonestlyAndPolishesToTheOptimum(t *testing.T) {
	testkit.HiGHS(t)
	for _, m := range cluster.Methods() {
		method := m.Describe().Name
		in := unsolved(t)
		optimum, c := testkit.Optimum(in.Instance), mustCluster(t, in, ccnb.Method(method))
		if c.Method != method || c.Cost != in.Cost(c.Labels) || c.Clusters != c.Labels.Count() || c.Lower > optimum+1e-7 {
			t.Errorf("%s: %+v, and the optimum is %v", method, c, optimum)
		}
		if solves := method == "exact" || method == "search" || m.Describe().X != cluster.None; c.Bounded != solves {
			t.Errorf("%s: bounded %v", method, c.Bounded)
		}
		if again := mustCluster(t, in, ccnb.Method(method), ccnb.NoCache(), ccnb.Threads(3)); !slices.Equal(again.Labels, c.Labels) {
			t.Errorf("%s gave %v and then %v", method, c.Labels, again.Labels)
		}
		if polished, err := ccnb.Polish(c); err != nil || polished.Cost > optimum+1e-9 || polished.Lower > optimum+1e-7 {
			t.Errorf("%s, polished: %+v, %v", method, polished, err)
		}
	}
}

func TestClusterIsCachedUnlessInterrupted(t *testing.T) {
	in := unsolved(t)
	ran := func(options ...ccnb.Option) (ran bool) {
		mustCluster(t, in, append(options, ccnb.OnProgress(func(ccnb.Progress) { ran = true }))...)
		return ran
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if c := mustCluster(t, in, ccnb.Context(ended)); c.Status != cluster.Interrupted || !c.Table().Clock {
		t.Errorf("interrupted: %+v", c)
	}
	got := []bool{ran(), ran(), ran(ccnb.Threads(1)), ran(ccnb.Seed(2)), ran(ccnb.TimeLimit(time.Millisecond)), ran(ccnb.NoCache())}
	if want := []bool{true, false, false, true, true, true}; !slices.Equal(got, want) {
		t.Errorf("ran %v, want %v", got, want)
	}
}

func TestUsingGivesTheBoundOfItsOwnInstanceOnly(t *testing.T) {
	in := unsolved(t)
	solution, err := ccnb.Solve(in, ccnb.TimeLimit(time.Nanosecond), ccnb.NoCache())
	if err != nil {
		t.Fatal(err)
	}
	if c := mustCluster(t, in, ccnb.Using(solution), ccnb.Method("lp-pivot")); !c.Bounded || !c.Table().Clock || len(c.Notes) == 0 {
		t.Errorf("from a solve that was cut short: %+v", c)
	}
	for _, wrong := range []*ccnb.Solution{solution, {}} {
		if _, err := ccnb.Cluster(unsolved(t), ccnb.Using(wrong)); err == nil {
			t.Error("another instance's solution was accepted")
		}
	}
}

func TestGuaranteeRoundsUpAndKnowsWhenItIsUndefined(t *testing.T) {
	for want, c := range map[string]ccnb.Clustering{
		"cost 10, at most 3.334 × the optimum":                      {Cost: 10, Bounded: true, Lower: 3},
		"cost 11, within 10% of the optimum":                        {Cost: 11, Bounded: true, Lower: 10},
		"cost 1,000,000,000,500, within 0.00000005% of the optimum": {Cost: 1e12 + 500, Bounded: true, Lower: 1e12 + 1},
		"cost 8, within 15% of the optimum with no rules":           {Cost: 8, Bounded: true, Lower: 7, Rules: &cluster.Rules{MaxSize: 2}},
		"cost 0, optimal":                   {Bounded: true, Status: cluster.Optimal},
		"cost 5, with no bound above 0 yet": {Cost: 5, Bounded: true},
		"cost 2.5":                          {Cost: 2.5},
	} {
		if got := c.Guarantee(); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestClusterRecordsTheSameStepFreshOrCached(t *testing.T) {
	in, log := unsolved(t), filepath.Join(t.TempDir(), "log")
	t.Setenv(provenance.LogVariable, log)
	for range 2 {
		mustCluster(t, in, ccnb.Seed(5))
	}
	steps, err := provenance.ReadLog(log)
	if err != nil || len(steps) != 2 || fmt.Sprint(steps[0]) != fmt.Sprint(steps[1]) ||
		steps[0].Fingerprint != in.Fingerprint() || steps[0].Parameters["seed"] != "5" {
		t.Errorf("steps %+v, %v", steps, err)
	}
}

func TestClusterRefusesWhatItCannotWorkOn(t *testing.T) {
	in := unsolved(t)
	_, noInstance := ccnb.Cluster(nil)
	_, noStart := ccnb.Polish(nil)
	_, short := ccnb.Evaluate(in, []int{1, 2})
	_, shortStart := ccnb.Polish(&ccnb.Clustering{Instance: in, Labels: signed.Clustering{0}})
	for i, err := range []error{noInstance, noStart, short, shortStart} {
		if err == nil {
			t.Errorf("case %d was accepted", i)
		}
	}
}

func TestEveryMethodTakesTinyInstances(t *testing.T) {
	testkit.HiGHS(t)
	t.Setenv("CCNB_CACHE", t.TempDir())
	for _, m := range cluster.Methods() {
		method := m.Describe().Name
		for n := range 3 {
			if c := mustCluster(t, ccnb.Wrap(testkit.RandomInstance(t, 1, n, 0, 1)), ccnb.Method(method)); c.Cost != 0 && method != "singletons" || len(c.Labels) != n {
				t.Errorf("%s on %d nodes: %+v", method, n, c)
			}
		}
	}
}

func ExampleCluster() {
	in := ccnb.Must(ccnb.SBM(60, 3, 0.9))
	c := ccnb.Must(ccnb.Cluster(in, ccnb.NoCache()))
	agreement, _ := c.Agreement()
	fmt.Println(c.Clusters, "clusters, ARI", agreement.ARI)
	// Output: 3 clusters, ARI 1
}

func ExamplePolish() {
	in := ccnb.Must(ccnb.SBM(60, 3, 0.9))
	rough := ccnb.Must(ccnb.Cluster(in, ccnb.Method(ccnb.MethodPivot)))
	polished := ccnb.Must(ccnb.Polish(rough, ccnb.NoCache()))
	fmt.Println(polished.Method, polished.Cost < rough.Cost)
	// Output: pivot, polished true
}

func TestPolishingDoesNotClaimTheFewReadsOfItsStart(t *testing.T) {
	for _, method := range []string{"qecc", "kwikcluster"} {
		start := mustCluster(t, unsolved(t), ccnb.Method(method), ccnb.SampleSize(10))
		verb, read := "", 0 // the count depends on the instance, which depends on the tests before this one
		if _, err := fmt.Sscanf(start.Notes[0], "%s %d of the 36", &verb, &read); err != nil || read > 10 {
			t.Fatalf("%s: %q", method, start.Notes)
		}
		start.Notes = append(start.Notes, "mine")
		want := []string{fmt.Sprintf("the start came from %d of the 36 signs, and polishing read them all", read), "mine"}
		if twice := ccnb.Must(ccnb.Polish(ccnb.Must(ccnb.Polish(start)))); !slices.Equal(twice.Notes, want) {
			t.Errorf("%s: %q, from %q", method, twice.Notes, start.Notes)
		}
	}
}

func TestAnOwnMethodThatNeedsTimeRunsUnderRules(t *testing.T) {
	together := func(p *cluster.Problem) ([]int, error) { return make([]int, p.Nodes), nil }
	for _, timed := range []bool{true, false} {
		own := ccnb.Own(cluster.NewMethod("mine", cluster.Needs{Time: timed}, together))
		if _, err := ccnb.Cluster(unsolved(t), own, ccnb.MaxClusters(1)); (err == nil) != timed {
			t.Errorf("with Time %v: %v", timed, err)
		}
	}
}
