package ccnb_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/near"
)

func TestEveryTableFigureAndExportShowsTheLastingIds(t *testing.T) {
	t.Chdir(t.TempDir())
	old := testkit.WriteFile(t, "old.csv", "node,cluster\n0,77\n1,77\n4,55\n5,55\n")
	c := ccnb.Must(ccnb.Cluster(twoTriangles(), ccnb.Previous(old)))
	x := ccnb.Must(c.CompareTruth())
	stable := ccnb.Must(ccnb.Consensus(c.Instance, ccnb.Previous(c), ccnb.Repetitions(2)))
	for i, table := range []*ccnb.Table{
		c.ClusterTable(), c.NodeTable(), ccnb.Must(c.Between(77, 55)), x.CrossTable(), x.Overlaps(), stable.NodeTable(),
		ccnb.Must(ccnb.Polish(c)).ClusterTable(), ccnb.Must(ccnb.Must(ccnb.Sweep(c.Instance, "gamma", []float64{1}, ccnb.Previous(c))).At(1)).NodeTable(),
	} {
		if ids := slices.Compact(slices.Sorted(slices.Values(ccnb.Must(table.Ints("cluster"))))); !slices.Equal(ids, []int{55, 77}) {
			t.Errorf("table %d has the clusters %v", i, ids)
		}
	}
	expectColumns(t, c.CostliestPairs(1), map[string][]float64{"source_cluster": {77}, "target_cluster": {55}})
	if names := ccnb.Must(ccnb.Must(c.Members(55)).Texts("node")); !slices.Contains(names, "3") || ccnb.Must(c.Subgraph(77)).Names()[0] != "0" {
		t.Errorf("the cluster 55 has %v", names)
	}
	if _, err := c.Members(0); err == nil || ccnb.Must(c.ClusterOf("2")) != 77 {
		t.Errorf("the cluster 0: %v", err)
	}
	ccnb.Check(c.Save("graph.graphml"))
	for i, text := range []string{
		fmt.Sprint(c.Network().Panels[0].Network.Groups), fmt.Sprint(c.ClusterGraph().Panels[0].Network.Groups), fmt.Sprint(x.Figure().Panels[0].Matrix.Names),
		fmt.Sprint(ccnb.Must(ccnb.Must(c.Compare(c)).Overlaps().Texts("reference"))), testkit.ReadFile(t, "graph.graphml"),
	} {
		if !regexp.MustCompile(`\b77\b`).MatchString(text) || !regexp.MustCompile(`\b55\b`).MatchString(text) {
			t.Errorf("text %d: %s", i, text)
		}
	}
}

func TestTheSecondBestClusterHasItsLastingId(t *testing.T) {
	in := ccnb.Must(twoTriangles().WithAbsent(0))
	old := testkit.WriteFile(t, filepath.Join(t.TempDir(), "old.csv"), "node,cluster\n0,77\n5,55\n")
	c := ccnb.Must(ccnb.Evaluate(ccnb.Wrap(in), []int{0, 0, 0, 1, 1, 1}, ccnb.Previous(old)))
	expectColumns(t, c.NodeTable().Head(2), map[string][]float64{"cluster": {77, 55}, "second": {55, 77}})
}

func TestAnotherSeedChangesNoIdAndARetiredIdStaysSoInMemory(t *testing.T) {
	var pairs []signed.Pair // a path, which has many optima
	for u := range int32(40) {
		pairs = append(pairs, signed.Pair{U: u, V: u + 1, Weight: 1})
	}
	in := ccnb.Wrap(ccnb.Must(signed.New(signed.Numbered(41), pairs, -1)))
	first := ccnb.Must(ccnb.Cluster(in))
	other := uint64(2)
	for ; slices.Equal(first.Labels, ccnb.Must(ccnb.Cluster(in, ccnb.Seed(other))).Labels); other++ {
		if other == 9 {
			t.Fatal("the seed changes nothing")
		}
	}
	if again := ccnb.Must(ccnb.Cluster(in, ccnb.Seed(other), ccnb.Previous(first))); !slices.Equal(again.Labels, first.Labels) {
		t.Errorf("%v became %v", first.Labels, again.Labels)
	}
	one := ccnb.Must(ccnb.Evaluate(in, make([]int, 41), ccnb.Previous(first)))
	if back := ccnb.Must(ccnb.Cluster(in, ccnb.Previous(one))); slices.Max(back.Labels) != first.Clusters+back.Clusters-2 {
		t.Errorf("after %d clusters and then one: %v", first.Clusters, back.Labels)
	}
}

// The weights of the costs of all the places that a node can take are worked out by moving it there.
func TestConfidenceIsTheChanceOfANodesPlaceGivenTheOthers(t *testing.T) {
	for seed := range uint64(5) {
		in := ccnb.Must(ccnb.General(9, ccnb.Seed(seed))) // lists every pair
		c := ccnb.Must(ccnb.Evaluate(in, []int{0, 0, 0, 1, 1, 2, 3, 3, 0}))
		positive, negative := in.Totals()
		unit := (positive + math.Abs(negative)) / 36
		for u, got := range c.Confidence() {
			odds := 0.0
			for k := range 5 {
				moved := slices.Clone(c.Labels)
				moved[u] = k
				if u != 5 || k != 4 { // node 5 is alone already
					odds += math.Exp((c.Cost - in.Cost(moved)) / unit)
				}
			}
			near.Check(t, "confidence", got, 1/odds, 1e-9)
		}
	}
}

// Each distinct clustering that a move, a displacement or a swap of the node gives is priced in full.
func TestConfidenceUnderOnePerCountsDisplacementsAndSwaps(t *testing.T) {
	shops, labels := []string{"a", "b", "c", "a", "b", "a", "b", ""}, []int{0, 0, 0, 1, 1, 2, 3, 1}
	for seed := range uint64(5) {
		plain := ccnb.Must(ccnb.General(8, ccnb.Seed(seed)))
		in := ccnb.Wrap(ccnb.Must(plain.WithAttributes([]signed.Attribute{{Name: "shop", Values: shops}})))
		c := ccnb.Must(ccnb.Evaluate(in, labels, ccnb.OnePer("shop")))
		positive, negative := in.Totals()
		unit := (positive + math.Abs(negative)) / 28
		for u, got := range c.Confidence() {
			odds, seen := 0.0, map[string]bool{}
			for k := range 5 {
				for _, rivalGoesTo := range []int{labels[u], 9} {
					moved := slices.Clone(c.Labels)
					for v := range moved {
						if labels[v] == k && shops[v] == shops[u] {
							moved[v] = rivalGoesTo
						}
					}
					moved[u] = k
					if key := fmt.Sprint(moved.Canonical()); !seen[key] {
						seen[key] = true
						odds += math.Exp((c.Cost - in.Cost(moved)) / unit)
					}
				}
			}
			near.Check(t, fmt.Sprint("the confidence of ", u), got, 1/odds, 1e-9)
		}
	}
}

func TestRecordsComeBackFromLoadRecordsAndFromMemory(t *testing.T) {
	t.Chdir(t.TempDir())
	path := testkit.WriteFile(t, "in.csv", "name,id,,name\n Ann,007,,x\nBob,1.0,NA,y\n")
	c := ccnb.Must(ccnb.Evaluate(ccnb.Must(ccnb.LoadRecords(path)), []int{0, 1}))
	expect := func(c *ccnb.Clustering, want string) {
		t.Helper()
		ccnb.Check(c.SaveRecords("out.csv"))
		ccnb.Check(c.SaveRecords("out.parquet"))
		if got := testkit.ReadFile(t, "out.csv"); !strings.HasPrefix(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
		if x := ccnb.Must(ccnb.CompareFiles("out.parquet", "out.csv")); x.Nodes != len(c.Labels) || x.F1 != 1 {
			t.Errorf("the two files differ: %+v", x)
		}
	}
	expect(c, "name,id,,name,cluster,confidence\n\" Ann\",007,,x,0,1.000000\nBob,1.0,NA,y,1,1.000000\n")
	if err := c.SaveRecords(path); err == nil {
		t.Error("the records were replaced")
	}
	const loaded = "name,id,column 3,name (column 4),cluster,confidence\nAnn,007,"
	testkit.WriteFile(t, path, "name,id,,name\nBob,1.0,NA,y\n Ann,007,,x\n")
	expect(c, loaded)
	ccnb.Check(os.Remove(path))
	expect(c, loaded)
	expect(ccnb.Must(ccnb.Cluster(twoTriangles())), "node,cluster,confidence\n0,0,0.")
}
