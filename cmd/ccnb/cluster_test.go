package main

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/ccnb-go/corrclust/ccnb"
)

// clusterInput writes a file in a folder of its own, and gives the test an empty cache.
func clusterInput(t *testing.T, name, content string) string {
	t.Helper()
	t.Setenv("CCNB_CACHE", t.TempDir())
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// twoTriangles has one link between them, which is all that the optimum pays.
const twoTriangles = "source,target\n007,b\n007,c\nb,c\nc,d\nd,e\nd,=f\ne,=f\n"

func TestClusterPrintsTheKeysOfTheDesignAndWritesNodeNames(t *testing.T) {
	source := clusterInput(t, "graph.csv", twoTriangles)
	out := filepath.Join(t.TempDir(), "clusters.csv")
	got := runJSON[struct{ Cost, Clusters, Seconds *float64 }](t, "cluster", source, "--seed", "4", "--no-cache", "--out", out)
	if got.Cost == nil || *got.Cost != 1 || got.Clusters == nil || *got.Clusters != 2 || got.Seconds == nil {
		t.Errorf("got %+v", got)
	}
	if written, err := os.ReadFile(out); err != nil || !strings.HasPrefix(string(written), "node,cluster\n007,0\nb,0\nc,0\nd,1\n") {
		t.Errorf("wrote %q (%v)", written, err)
	}
	if again := runJSON[clusterResult](t, "cluster", source, "--start", out); again.Cost != 1 || again.Method != "given, polished" {
		t.Errorf("from its own file: %+v", again)
	}
	if merged := runJSON[clusterResult](t, "cluster", source, "--absent", "-0.1"); merged.Clusters != 1 {
		t.Errorf("at a low resolution: %+v", merged)
	}
}

func TestClusterLeavesThePapersMethodsUnpolishedUnlessAsked(t *testing.T) {
	source := clusterInput(t, "graph.csv", twoTriangles)
	args := []string{"cluster", source, "--method", "kwikcluster", "--sample-size", "0"}
	if blind := runJSON[clusterResult](t, args...); blind.Cost != 7 || blind.Clusters != 6 {
		t.Errorf("with no sample: %+v", blind)
	}
	if polished := runJSON[clusterResult](t, append(args, "--polish")...); polished.Cost != 1 {
		t.Errorf("polished: %+v", polished)
	}
}

func TestClusterGivesAGuaranteeAfterASolve(t *testing.T) {
	// A star of five leaves has LP* = 2.5 and the optimum 4. The full search would prove that itself.
	source := clusterInput(t, "star.csv", "source,target\nhub,p\nhub,q\nhub,r\nhub,s\nhub,t\n")
	if before := runJSON[clusterResult](t, "cluster", source, "--method", "short-search"); before.Lower != nil || before.Ratio != nil {
		t.Errorf("with no bound: %+v", before)
	}
	runCommand(t, "solve", source, "--time-limit", "1m")
	after := runCommand(t, "cluster", source, "--method", "short-search")
	if !strings.HasPrefix(after.stdout, "cost 4, within 34% of the optimum\n") {
		t.Errorf("after a solve: %+v", after)
	}
}

func TestClusterRefusesBadFlagsBeforeReading(t *testing.T) {
	for flags, want := range map[string]string{
		"--method leiden":                                  "sparse-lp-pivot",
		"--out a.xyz":                                      ".csv",
		"--rounding up":                                    "chawla",
		"--imputation guess":                               "intersection",
		"--time-limit -1s":                                 "negative",
		"--sample-size -1":                                 "negative",
		"--method pivot --start a.b":                       "start",
		"--max-clusters 0":                                 "at least 1",
		"--method pivot --polish --max-size 0":             "at least 1",
		"--method pivot --max-size 3":                      "cannot keep rules",
		"--method exact --max-size 3 --certificate a.json": "rules",
	} {
		got := runCommand(t, append([]string{"cluster", "no-such-file.csv"}, strings.Fields(flags)...)...)
		if got.status != exitUsage || got.stdout != "" || !strings.Contains(got.stderr, want) {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}

func TestClusterNamesWhatIsWrongWithAStart(t *testing.T) {
	source := clusterInput(t, "graph.csv", "source,target\na,b\nb,c\n")
	for content, want := range map[string]string{
		"node,cluster\na,0\nb,0\nc,1\nz,1\n": `no node "z"`,
		"node,x,y\na,0,1\nb,0,0\nc,1,0\n":    "ambiguous",
	} {
		got := runCommand(t, "cluster", source, "--start", clusterInput(t, "start.csv", content))
		if got.status != exitFailed || !strings.Contains(got.stderr, want) || !strings.Contains(got.stderr, "start.csv") {
			t.Errorf("%q: %+v", content, got)
		}
	}
}

func TestClusterNotesTheFlagsThatNoStepUses(t *testing.T) {
	source := clusterInput(t, "graph.csv", twoTriangles)
	for flags, ignored := range map[string]string{
		"--method pivot":                                          "",
		"--method pivot --time-limit 1ms":                         "--time-limit",
		"--method qecc --sample-size 5 --time-limit 1ms --polish": "",
		"--method pivot --rounding chawla --polish":               "--rounding",
	} {
		got := runCommand(t, append([]string{"cluster", source}, strings.Fields(flags)...)...)
		if got.status != exitDone || strings.Count(got.stderr, "ignores "+ignored) != min(len(ignored), 1) {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}

func TestClusterKeepsRulesWithEveryWayToStart(t *testing.T) {
	source := clusterInput(t, "graph.csv", twoTriangles)
	links := clusterInput(t, "links.csv", "source,target,link\nc,d,together\n007,=f,apart\n")
	start := clusterInput(t, "start.csv", "node,cluster\n007,0\nb,0\nc,0\nd,0\ne,0\n=f,0\n")
	// The best is {007, b} against the rest, or its mirror image: two pairs cut and two absent ones joined.
	for _, flags := range [][]string{nil, {"--method", "exact"}, {"--method", "pivot", "--polish"}, {"--polish"}, {"--start", start}} {
		args := append([]string{"cluster", source, "--max-clusters", "2", "--max-size", "4", "--constraints", links}, flags...)
		got := runJSON[clusterResult](t, args...)
		if got.Cost != 4 || got.Rules != "at most 2 clusters, at most 4 nodes in a cluster, 1 together rule, 1 apart rule" ||
			(got.BoundOn == "ruled") != slices.Contains(flags, "exact") || strings.Contains(runCommand(t, args...).stderr, "ignores") {
			t.Errorf("%s: %+v", flags, got)
		}
	}
	runCommand(t, "prove", source)
	if got := runJSON[clusterResult](t, "cluster", source, "--constraints", links); got.BoundOn != "unruled" || got.Lower == nil || *got.Lower != 1 {
		t.Errorf("after a proof: %+v", got)
	}
	if got := runCommand(t, "cluster", source, "--constraints", links, "--max-clusters", "1"); got.status != exitFailed || !strings.Contains(got.stderr, `"007"; "=f"`) {
		t.Errorf("under a contradiction: %+v", got)
	}
}

func TestClusterPrintsTheModularity(t *testing.T) {
	graph := ccnb.Must(ccnb.Load(clusterInput(t, "graph.csv", twoTriangles)))
	c := ccnb.Must(ccnb.Cluster(ccnb.Wrap(ccnb.Must(graph.WithModularity(1))), ccnb.Method("exact"), ccnb.MaxSize(3)))
	var printed strings.Builder
	command := &cobra.Command{}
	command.Flags().Bool("json", true, "")
	command.SetOut(&printed)
	ccnb.Check(printClustering(command, c))
	// Each triangle has 3 of the 7 edges and half of the degrees: Q = 2·(3/7 − 1/4).
	for _, key := range []string{"modularity", "modularity_upper"} {
		if !regexp.MustCompile(`"` + key + `": ?0\.357142857`).MatchString(printed.String()) {
			t.Errorf("%s is wrong in %s", key, &printed)
		}
	}
}
