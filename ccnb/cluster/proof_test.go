package cluster

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// Exact starts from a clustering that is nearly always optimal, which would hide
// a bound that is too high. These proofs start from poor ones.
func TestProofFromAPoorStartMatchesBruteForce(t *testing.T) {
	library := testkit.HiGHS(t)
	for seed := range uint64(48) {
		in := testkit.RandomInstance(t, seed, 9, []float64{0.25, 0.6, 1}[seed%3], []float64{0, -1, 0.5, -0.2}[seed%4])
		want, labels := testkit.Optimum(in), make(signed.Clustering, 9)
		lower, err := prove(t.Context(), library, in, labels, Options{})
		if err != nil || math.Abs(lower-want) > 1e-7 || math.Abs(in.Cost(labels)-want) > 1e-7 {
			t.Errorf("seed %d: %v ≤ OPT ≤ %v, want %v (%v)", seed, lower, in.Cost(labels), want, err)
		}
		// The MIP alone has to find every cut lazily.
		p := newProof(in, make(signed.Clustering, 9))
		if p.report = func() {}; p.closed() || p.addPositivePairs() != nil || len(p.pairs) == 0 {
			continue
		}
		p.model = library.NewModel(p.objective(0))
		if err := p.branch(t.Context()); err != nil || math.Abs(p.lower-want) > 1e-7 || math.Abs(p.cost-want) > 1e-7 {
			t.Errorf("seed %d, by branching: %v ≤ OPT ≤ %v, want %v (%v)", seed, p.lower, p.cost, want, err)
		}
		p.model.Close()
	}
}

func TestEveryCutIsBrokenByItsPointAndByNoClustering(t *testing.T) {
	const n = 7
	kinds := map[float64]int{}
	for seed := range uint64(30) {
		in, rng := testkit.RandomInstance(t, seed, n, 0.8, -1), rand.New(rand.NewPCG(seed, 2))
		p := newProof(in, make(signed.Clustering, n))
		p.beyondStars = true
		// A point that is ½ between two sides and 0 within them obeys every triangle, and breaks larger inequalities.
		var y []float64
		for u := range int32(n) {
			for v := range u {
				p.column(u, v)
				y = append(y, []float64{rng.Float64(), 0.5 * float64((u+v)%2)}[seed%2])
			}
		}
		s := p.support(y)
		for _, cut := range append(s.brokenCycles(t.Context()), s.brokenPartitions(t.Context())...) {
			if kinds[cut.limit]++; cut.slack(y) > -1e-6 {
				t.Fatalf("seed %d: %v is not broken", seed, cut)
			}
			for p.labels = range testkit.Partitions(n) {
				if cut.slack(p.incumbent()) < 0 {
					t.Fatalf("seed %d: %v cuts off %v", seed, cut, p.labels)
				}
			}
		}
	}
	if kinds[1] == 0 || kinds[2] == 0 {
		t.Errorf("cuts by their limit: %v", kinds)
	}
}
