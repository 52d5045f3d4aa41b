package main

import (
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// noisyRing writes a graph in which each node is joined to some of the next fifty, with random signs. Its bound wants many inequalities.
func noisyRing(t *testing.T, nodes int) string {
	rng, text := rand.New(rand.NewPCG(1, 1)), &strings.Builder{}
	text.WriteString("source,target,weight\n")
	for u := range nodes {
		for _, step := range rng.Perm(50)[:10] {
			fmt.Fprintf(text, "%d,%d,%d\n", u, (u+1+step)%nodes, []int{1, 1, -1}[rng.IntN(3)])
		}
	}
	return testkit.WriteFile(t, filepath.Join(t.TempDir(), "ring.csv"), text.String())
}

func TestProveKeepsWithinALimitOnMemoryOrRefuses(t *testing.T) {
	if runtime.GOOS != "linux" {
		t.Skip("only Linux enforces ulimit -d")
	}
	program, ring := filepath.Join(build(t, runtime.GOARCH), "ccnb"), noisyRing(t, 8000)
	under := func(limit string, args ...string) *exec.Cmd {
		script := limit + `; GOMAXPROCS=2 exec "$0" "$@" --absent -1 --no-cache --json`
		return exec.CommandContext(t.Context(), "sh", append([]string{"-c", script, program}, args...)...)
	}
	const mostMegabytes = 110 // the limit of 80, and the program's code
	for _, limit := range []string{"export GOMEMLIMIT=80MiB", "ulimit -s 8192; ulimit -d 250000"} {
		certificate := filepath.Join(t.TempDir(), "proof.json")
		printed, usage, err := testkit.MeasuredOutput(under(limit, "prove", ring, "--max-rounds", "6", "--certificate", certificate))
		if err != nil {
			t.Fatalf("%s: %v", limit, err)
		}
		var proved proveResult
		must.Do(json.Unmarshal(printed, &proved))
		if !strings.Contains(fmt.Sprint(proved.Notes), "memory was short") || strings.HasPrefix(limit, "export") && usage.PeakMegabytes > mostMegabytes {
			t.Errorf("%s: it took %.0f MB, and notes %q", limit, usage.PeakMegabytes, proved.Notes)
		}
		if checked := runJSON[proofResult](t, "check", ring, certificate, "--absent", "-1"); checked.Lower != proved.Lower || checked.Lower == 0 {
			t.Errorf("%s: the bound is %v, and check finds %v", limit, proved.Lower, checked.Lower)
		}
	}
	printed, err := under("export GOMEMLIMIT=20MiB", "prove", noisyRing(t, 60_000)).CombinedOutput()
	if err == nil || !strings.Contains(string(printed), "MB of memory") {
		t.Errorf("what cannot fit was not refused: %v\n%.500s", err, printed)
	}
}
