package ccnb_test

import (
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func textCell(c *ccnb.Clustering, column string) string {
	return ccnb.Must(c.Table().Cells(column))[0].Text
}

func TestABoundSaysWhichProblemItBounds(t *testing.T) {
	in, exact := unsolved(t), ccnb.Method("exact")
	free, one := testkit.Optimum(in.Instance), in.Cost(make([]int, in.Nodes()))
	if one <= free {
		t.Fatal("the rule costs nothing")
	}
	ruled := mustCluster(t, in, exact, ccnb.MaxClusters(1))
	if !ruled.UnderRules || ruled.Status != cluster.Optimal || ruled.Certificate != nil || textCell(ruled, "bound_on") != "the optimum under the rules" ||
		!strings.Contains(ruled.Guarantee(), "under the rules") {
		t.Errorf("%+v: %s", ruled, ruled.Guarantee())
	}
	if c := mustCluster(t, in, ccnb.Method(ccnb.MethodShortSearch)); c.Bounded || c.Rules != nil {
		t.Errorf("with no rules: %+v", c)
	}
	if c := ccnb.Must(ccnb.Polish(ruled)); !c.UnderRules || c.Status != cluster.Optimal || c.Clusters != 1 {
		t.Errorf("polished: %+v", c)
	}
	if c := ccnb.Must(ccnb.Polish(ruled, ccnb.MaxClusters(9))); c.Bounded || c.Cost > free+1e-9 {
		t.Errorf("polished under a looser rule: %+v", c)
	}
	if proof := ccnb.Must(ccnb.Prove(in, ccnb.Start(ruled))); proof.Lower > free+1e-9 || proof.UnderRules {
		t.Errorf("proven from it: %+v", proof.Clustering)
	}
	c := mustCluster(t, in, ccnb.MaxClusters(1))
	if !c.Bounded || c.UnderRules || c.Lower > free+1e-9 || c.Status == cluster.Optimal || textCell(c, "bound_on") != "the optimum with no rules" ||
		!strings.Contains(c.Guarantee(), "with no rules") {
		t.Errorf("%+v: %s", c, c.Guarantee())
	}
}

func TestPolishKeepsTheRulesOfItsStartAndMendsIt(t *testing.T) {
	in := unsolved(t)
	names := in.Names()
	start := ccnb.Must(ccnb.Evaluate(in, make([]int, in.Nodes()), ccnb.MaxSize(4), ccnb.Apart(names[0], names[1])))
	if start.CheckRules() == nil || textCell(start, "rules_kept") != "no" {
		t.Errorf("one cluster is said to keep %v", start.Rules)
	}
	c := ccnb.Must(ccnb.Polish(start, ccnb.Together(names[0], names[5]), ccnb.Apart(names[0], names[1])))
	rules := cluster.Rules{MaxSize: 4, Together: [][]int{{0, 5}}, Apart: [][]int{{0, 1}}}
	if !testkit.Keeps(rules, c.Labels) || c.Cost > testkit.RuledOptimum(in.Instance, rules)+1e-9 || textCell(c, "rules_kept") != "yes" ||
		textCell(c, "rules") != rules.String() || !strings.Contains(strings.Join(c.Notes, " "), "broke a rule") {
		t.Errorf("%+v", c)
	}
	if _, err := ccnb.Polish(c, ccnb.Together(names[1], names[5])); !errors.Is(err, cluster.ErrContradiction) {
		t.Errorf("got %v", err)
	}
}

func TestEditedConstraintsNeverComeFromTheCacheAndAreRecorded(t *testing.T) {
	in, folder := unsolved(t), t.TempDir()
	path, log := filepath.Join(folder, "links.csv"), filepath.Join(folder, "log")
	t.Setenv(provenance.LogVariable, log)
	for _, link := range []string{"together", "apart"} {
		testkit.WriteFile(t, path, "source,target,link\n"+in.Names()[2]+","+in.Names()[3]+","+link+"\n")
		if c := mustCluster(t, in, ccnb.Constraints(path)); c.Labels[2] == c.Labels[3] != (link == "together") {
			t.Errorf("%s: %v", link, c.Labels)
		}
	}
	steps := ccnb.Must(provenance.ReadLog(log))
	if len(steps) != 2 || steps[1].Parameters["rules"] != "1 apart rule" || steps[0].Parameters["rules-sha256"] == steps[1].Parameters["rules-sha256"] {
		t.Errorf("%+v", steps)
	}
}

func TestBadRulesAreRefused(t *testing.T) {
	in := unsolved(t)
	for want, options := range map[string][]ccnb.Option{
		"clusters is 0":                 {ccnb.MaxClusters(0)},
		"size is -1":                    {ccnb.MaxSize(-1)},
		"at least two nodes":            {ccnb.Apart("0")},
		`Together names the node "x"`:   {ccnb.Together(in.Names()[0], "x")},
		"has no name":                   {ccnb.Constraints("")},
		"absent.csv":                    {ccnb.Constraints(filepath.Join(t.TempDir(), "absent.csv"))},
		"mine cannot keep rules":        {ccnb.Own(constant(2)), ccnb.MaxClusters(2)},
		"hold 8 nodes, and there are 9": {ccnb.MaxClusters(2), ccnb.MaxSize(4)},
	} {
		if _, err := ccnb.Cluster(in, options...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
