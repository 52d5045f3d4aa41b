package testkit

import (
	"iter"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Partitions yields every clustering of n nodes. It reuses the slice.
func Partitions(n int) iter.Seq[signed.Clustering] {
	return func(yield func(signed.Clustering) bool) {
		labels := make(signed.Clustering, n)
		var extend func(u, used int) bool
		extend = func(u, used int) bool {
			if u == n {
				return yield(labels)
			}
			for labels[u] = 0; labels[u] <= used; labels[u]++ {
				if !extend(u+1, max(used, labels[u]+1)) {
					return false
				}
			}
			return true
		}
		extend(0, 0)
	}
}

// Optimum returns the least cost of any clustering. It suits up to 10 nodes.
func Optimum(in *signed.Instance) float64 {
	best := math.Inf(1)
	for c := range Partitions(in.Nodes()) {
		best = min(best, in.Cost(c))
	}
	return best
}

// RandomInstance lists each pair with the given probability. By the seed, the
// weights are small integers (0 among them) or reals of either sign.
func RandomInstance(t testing.TB, seed uint64, n int, density, absent float64) *signed.Instance {
	t.Helper()
	rng := rand.New(rand.NewPCG(seed, 1))
	integers := rng.IntN(2) == 0
	var pairs []signed.Pair
	for u := range int32(n) {
		for v := range u {
			if rng.Float64() >= density {
				continue
			}
			weight := 5*rng.Float64() - 2
			if integers {
				weight = math.Round(weight)
			}
			pairs = append(pairs, signed.Pair{U: u, V: v, Weight: weight})
		}
	}
	in, err := signed.New(signed.Numbered(n), pairs, absent)
	if err != nil {
		t.Fatal(err)
	}
	return in
}
