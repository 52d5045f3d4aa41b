package ccnb_test

import (
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// twoCamps returns the clusters {ann, bob, cat}, {dan, eve} and {fay}, small enough to work out by hand.
func twoCamps() *ccnb.Clustering {
	in := ccnb.Must(signed.New([]string{"ann", "bob", "cat", "dan", "eve", "fay"}, []signed.Pair{
		{U: 0, V: 1, Weight: 4}, {U: 1, V: 2, Weight: 3}, {U: 2, V: 3, Weight: 2}, {U: 3, V: 4, Weight: 5}, {U: 0, V: 4, Weight: -6},
	}, -0.5))
	in = ccnb.Must(in.WithTruth(&signed.Truth{Labels: signed.Clustering{1, 1, 0, 0, signed.Unlabelled, signed.Unlabelled}, Classes: []string{"red", "blue"}}))
	in = ccnb.Must(in.WithAttributes([]signed.Attribute{
		{Name: "cluster", Values: []string{"x", "x", "x", "y", "y", ""}}, {Name: "colour", Values: []string{"blue", "blue", "red", "red", "", ""}},
	}))
	return ccnb.Must(ccnb.Evaluate(ccnb.Wrap(in.WithTitle("camps")), []int{0, 0, 0, 1, 1, 2}, ccnb.NoCache()))
}

func checkCSV(t *testing.T, table *ccnb.Table, lines ...string) {
	t.Helper()
	var got strings.Builder
	if err := table.WriteCSV(&got); err != nil || got.String() != strings.Join(lines, "\n")+"\n" {
		t.Errorf("%s is\n%s%v, want\n%s", table.Title, &got, err, strings.Join(lines, "\n"))
	}
}

func TestTheTablesOfAWorkedExample(t *testing.T) {
	c := twoCamps()
	checkCSV(t, c.ClusterTable(), "cluster,size,within,across,cost,members,class,class_share",
		`0,3,7,-4,1.5,"bob, ann, cat",blue,0.6666666666666666`, `1,2,5,-4,1,"dan, eve",red,1`, "2,1,0,0,0,fay,,")
	checkCSV(t, ccnb.Must(c.Members(0)), "node,within,across,class,cluster", "bob,7,0,blue,x", "ann,4,-6,blue,x", "cat,3,2,red,x")
	checkCSV(t, c.CostliestPairs(math.MaxInt), "source,target,source_cluster,target_cluster,weight,cost,pair", "cat,dan,0,1,2,2,listed", "ann,cat,0,0,-0.5,0.5,absent")
	const header = "node,cluster,second,move_cost,weight,margin,cost,class,cluster_2"
	cat, dan := "cat,0,1,1,5,0.2,2.5,red,x", "dan,1,0,4,7,0.5714285714285714,2,red,y"
	checkCSV(t, c.NodeTable(), header, cat, "ann,0,-1,3.5,10,0.35,0.5,blue,x", "eve,1,-1,5,11,0.45454545454545453,0,,y", dan, "bob,0,-1,7,7,1,0,blue,x", "fay,2,1,1,0,,0,,")
	checkCSV(t, c.CostliestNodes(2), header, cat, dan)
	if got := ccnb.Must(c.ClusterOf("eve")); got != 1 {
		t.Errorf("eve is in cluster %d", got)
	}
	checkCSV(t, ccnb.Must(c.ClusterGraph().Table()), "row,column,value,node,group", ",,3,0,cluster 0", ",,2,1,cluster 1", ",,1,2,cluster 2", "0,1,-4,,")
}

func TestPartsOfAnInstanceKeepWhatIsKnownOfTheirNodes(t *testing.T) {
	c := twoCamps()
	part := ccnb.Must(c.Subgraph(1))
	if part.Title() != "camps, cluster 1" || !slices.Equal(part.Names(), []string{"dan", "eve"}) || part.Weight(0, 1) != 5 || part.Absent() != -0.5 ||
		!slices.Equal(part.Attributes()[0].Values, []string{"y", "y"}) || !slices.Equal(part.Truth().Labels, []int{0, signed.Unlabelled}) {
		t.Errorf("cluster 1 is %+v", part.Instance)
	}
	for hops, want := range []string{"ann", "ann bob eve", "ann bob eve cat dan", "ann bob eve cat dan"} {
		if got := ccnb.Must(c.Instance.Neighborhood("ann", hops)); strings.Join(got.Names(), " ") != want {
			t.Errorf("%d hops reach %v", hops, got.Names())
		}
	}
	full := ccnb.Must(ccnb.General(20))
	for v, name := range full.Names()[1:] {
		if slices.Contains(ccnb.Must(full.Neighborhood(full.Names()[0], 1)).Names(), name) != (full.Weight(0, v+1) > 0) {
			t.Errorf("in a full matrix, the pair to %s weighs %v", name, full.Weight(0, v+1))
		}
	}
}

func TestQuestionsWithNoAnswerAreRefused(t *testing.T) {
	c := twoCamps()
	bare := ccnb.Must(ccnb.Evaluate(ccnb.Wrap(ccnb.Must(signed.New([]string{"1"}, nil, 0))), []int{0}, ccnb.NoCache()))
	for want, err := range map[string]error{
		`camps has no node "AN"; the nearest names are "ann", "dan"`: errorOf(c.ClusterOf("AN")),
		`camps has no node "zoe"; its first are "ann", "bob", "cat"`: errorOf(c.Instance.Neighborhood("zoe", 1)),
		"the hops are -1": errorOf(c.Instance.Neighborhood("ann", -1)),
		"no cluster 3; they are numbered from 0 to 2": errorOf(c.Members(3)),
		"no cluster -1":                                     errorOf(c.Subgraph(-1)),
		"no cluster 7":                                      errorOf(c.Between(0, 7)),
		"both clusters are cluster 1":                       errorOf(c.Between(1, 1)),
		`no attribute "age"; it has "cluster"`:              errorOf(c.CompareAttribute("age")),
		"the instance has no ground truth":                  errorOf(bare.CompareTruth()),
		`share no node's name; the first has "ann", "bob";`: errorOf(c.Compare(bare)),
		"no clustering to compare with":                     errorOf(c.Compare(nil)),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func errorOf[T any](_ T, err error) error { return err }

// Three nodes link two cliques: with one link to each, with eight to each, and with twelve against one.
func TestManyLinksEvenlySplitComeFirstBetweenTwoClusters(t *testing.T) {
	const side = 12
	var pairs []signed.Pair
	labels := make([]int, 2*side+3)
	for v := range int32(2 * side) {
		labels[v] = int(v / side)
		for u := v / side * side; u < v; u++ {
			pairs = append(pairs, signed.Pair{U: u, V: v, Weight: 1})
		}
		for i, links := range [][2]int32{{1, 1}, {8, 8}, {12, 1}} {
			if v%side < links[v/side] {
				pairs = append(pairs, signed.Pair{U: v, V: 2*side + int32(i), Weight: 1})
			}
		}
	}
	in := ccnb.Must(ccnb.Must(signed.New(signed.Numbered(len(labels)), pairs, 0)).WithModularity(1))
	table := ccnb.Must(ccnb.Must(ccnb.Evaluate(ccnb.Wrap(in), labels, ccnb.NoCache())).Between(0, 1))
	if first := table.Rows[0]; first[0].Text != "25" || first[2].Value != 8 || first[3].Value != 8 || math.Abs(first[6].Value-0.25) > 1e-12 {
		t.Errorf("got\n%v", table)
	}
}

func TestEveryViewOfADegenerateClusteringDrawsAndSaves(t *testing.T) {
	names := []string{"</script>", "=1+1", `50%_\`, "a_{b}", "", "cluster", "a\x00b\n\xff"}
	hostile := ccnb.Must(signed.New(names, []signed.Pair{{U: 0, V: 1, Weight: 1}, {U: 1, V: 4, Weight: 2}}, 1))
	hostile = ccnb.Must(hostile.WithTruth(&signed.Truth{Labels: signed.Clustering{0, 1, 2, 3, 4, 5, 6}, Classes: names}))
	hostile = ccnb.Must(hostile.WithAttributes([]signed.Attribute{{Name: "node", Values: slices.Sorted(slices.Values(names))}, {Name: "x^{2}", Values: slices.Repeat(names[3:4], 7)}})).WithTitle("a_{b}")
	for _, test := range []struct {
		in     *signed.Instance
		labels []int
	}{
		{ccnb.Must(signed.New(nil, nil, -1)), nil}, {ccnb.Must(hostile.Subgraph([]int{0})), []int{0}},
		{hostile, make([]int, 7)}, {ccnb.Must(hostile.WithModularity(1)), []int{0, 1, 2, 3, 4, 5, 6}},
		{ccnb.Must(ccnb.Must(hostile.WithModularity(1)).Subgraph([]int{2, 3})), []int{0, 0}}, // with no edge
	} {
		c := ccnb.Must(ccnb.Evaluate(ccnb.Wrap(test.in), test.labels, ccnb.NoCache()))
		stability := ccnb.Must(ccnb.Consensus(c.Instance, ccnb.Method("pivot"), ccnb.Resample(0.5), ccnb.NoCache()))
		view := append(stability.View(), stability.NodeTable(), c.ClusterTable(), c.NodeTable(), c.CostliestPairs(-1), c.CostliestPairs(3), c.CostliestNodes(9), c.ClusterGraph(), c.Network(), c.HeatMap())
		if len(test.labels) > 0 {
			x := ccnb.Must(c.CompareTruth())
			view = append(append(view, x.View()...), x.CrossTable(), x.Overlaps(), ccnb.Must(c.Members(0)))
		}
		for _, part := range view {
			bundle, err := part.Bundle(false)
			if table, isTable := part.(*figure.Table); isTable && err == nil {
				err = table.WriteCSV(io.Discard)
			}
			if html := bundle["text/html"]; err != nil || strings.Contains(html, "a<sub>") || strings.Contains(html, "x<sup>") || strings.Count(html, "</script>") != strings.Count(html, "<script>") {
				t.Errorf("%v: %v", part, err)
			}
		}
	}
}
