package sweep

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// drifting returns clusterings of which each moves a few nodes of the last, or now and then many.
func drifting(seed uint64) (all []signed.Clustering) {
	rng, labels := rand.New(rand.NewPCG(seed, 1)), make(signed.Clustering, 120)
	for u := range labels {
		labels[u] = u % 3
	}
	for range 12 {
		for range []int{0, 1, 2, 3, 30}[rng.IntN(5)] {
			labels[rng.IntN(len(labels))] = rng.IntN(3)
		}
		all = append(all, slices.Clone(labels))
	}
	return all
}

func TestRangesAgainstEveryInterval(t *testing.T) {
	for seed := range uint64(8) {
		all := drifting(seed)
		least := func(first, last int) float64 {
			ari := 1.0
			for j := first; j <= last; j++ {
				for i := first; i < j; i++ {
					ari = min(ari, ARI(all[i], all[j]))
				}
			}
			return ari
		}
		covered, longest := make([]bool, len(all)), 0
		for _, r := range Ranges(all) {
			if r.Len() < 2 || r.LeastARI != least(r.First, r.Last) || r.LeastARI < Still || r.Typical < r.First || r.Typical > r.Last || slices.Contains(covered[r.First:], true) {
				t.Fatalf("seed %d: %+v", seed, r)
			}
			copy(covered[r.First:], slices.Repeat([]bool{true}, r.Len()))
			longest = max(longest, r.Len())
		}
		for last := range all {
			for first := range last {
				if least(first, last) >= Still && (last-first+1 > longest || !slices.Contains(covered[first:last+1], true)) {
					t.Errorf("seed %d: the range from %d to %d is missed", seed, first, last)
				}
			}
		}
	}
}

func TestTheTypicalClusteringIsTheMiddleOfEqualOnes(t *testing.T) {
	one, two, alone := signed.Clustering{0, 0, 0, 0}, signed.Clustering{0, 0, 1, 1}, signed.Clustering{0, 1, 2, 3}
	if got := fmt.Sprint(Ranges([]signed.Clustering{one, one, two, two, two, alone, alone})); got != "[{0 1 0 1 true} {2 4 3 1 false} {5 6 5 1 true}]" {
		t.Error(got)
	}
}

func TestDefaultValuesAreFewAndRound(t *testing.T) {
	if got := fmt.Sprint(linear(-0.07, 0.43), Resolutions()); got != "[-0.05 0 0.05 0.1 0.15 0.2 0.25 0.3 0.35 0.4] [0.1 0.15 0.2 0.3 0.5 0.7 1 1.5 2 3 5]" {
		t.Error(got)
	}
	for seed := range uint64(60) {
		in := testkit.RandomInstance(t, seed, int(seed%12), []float64{0, 0.2, 1}[seed%3], 0)
		pairs := slices.Clone(in.Pairs())
		for i := range pairs {
			pairs[i].Weight *= []float64{1, 5e-324, 1e-200, 1e290, 7e5}[seed%5]
		}
		in, _ = signed.New(in.Names(), pairs, 0)
		for _, values := range [][]float64{Thresholds(in, false), Thresholds(in, true), AbsentWeights(in)} {
			if len(values) == 0 || len(values) > mostValues || slices.ContainsFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
				t.Errorf("seed %d: %v", seed, values)
			}
		}
	}
}
