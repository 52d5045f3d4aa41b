package prove

import (
	"math"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// Exact starts from a clustering that is nearly always optimal, and its first bound nearly
// always meets it, which would hide faults of the later stages. These start poorly and early.
func TestEachStageMatchesBruteForceFromAPoorStart(t *testing.T) {
	for seed := range uint64(480) {
		in := testkit.RandomInstance(t, seed, 8, []float64{0.4, 0.7, 1}[seed%3], []float64{0, -1, 0, -0.2}[seed%4])
		if seed >= 400 {
			in = testkit.ModularInstance(t, seed, 8, 0.45)
		} else if seed%5 < 3 {
			if in = testkit.WideInstance(t, seed, 8, 0.8); in.Absent() > 0 {
				in = everyPairListed(t.Context(), in)
			}
		}
		want := testkit.Optimum(in)
		for name, stage := range map[string]func(*prover) float64{"branching": (*prover).branchAndBound, "reductions": (*prover).reduceOrBranch} {
			p := &prover{ctx: t.Context(), in: in, options: Options{Threads: 1}, labels: make(signed.Clustering, 8)}
			if p.cost = in.Cost(p.labels); p.cost == 0 {
				continue
			}
			for range 2 + seed%7 {
				p.round()
			}
			if lower := stage(p); math.Abs(lower-want) > 1e-9*want || math.Abs(in.Cost(p.labels)-want) > 1e-9*want {
				t.Errorf("seed %d, %s: %v ≤ OPT ≤ %v, want %v", seed, name, lower, in.Cost(p.labels), want)
			}
		}
	}
}
