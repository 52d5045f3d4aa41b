package testkit

import (
	"iter"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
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

// ModularInstance is the modularity instance of a random graph, in which some nodes may have no edge.
// By the seed, γ is 1 or not, and the edges weigh small integers (0 among them) or reals.
func ModularInstance(t testing.TB, seed uint64, n int, density float64) *signed.Instance {
	t.Helper()
	pairs := slices.Clone(RandomInstance(t, seed, n, density, 0).Pairs())
	if len(pairs) == 0 {
		pairs = []signed.Pair{{U: 0, V: 1}}
	}
	for i := range pairs {
		pairs[i].Weight = math.Abs(pairs[i].Weight)
	}
	pairs[0].Weight++
	in, err := signed.New(signed.Numbered(n), pairs, -1)
	if err == nil {
		in, err = in.WithModularity([]float64{1, 0.4, 1, 2.5}[seed%4])
	}
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// WideInstance is RandomInstance with weights of every size from 1 to 1e17. By the seed they are whole numbers or not.
func WideInstance(t testing.TB, seed uint64, n int, density float64) *signed.Instance {
	t.Helper()
	rng := rand.New(rand.NewPCG(seed, 2))
	whole, heavyShare := rng.IntN(2) == 0, []float64{0.15, 0.5, 1}[rng.IntN(3)]
	draw := func() float64 {
		weight := 1 + 8*rng.Float64()
		if rng.Float64() < heavyShare {
			weight = []float64{1e12, 1e17, math.Pow(10, 17*rng.Float64())}[rng.IntN(3)]
		}
		if whole {
			weight = math.Round(weight)
		}
		return float64(2*rng.IntN(2)-1) * weight
	}
	pairs := slices.Clone(RandomInstance(t, seed, n, density, 0).Pairs())
	for i := range pairs {
		pairs[i].Weight = draw()
	}
	in, err := signed.New(signed.Numbered(n), pairs, []float64{0, -1, draw()}[rng.IntN(3)])
	if err != nil {
		t.Fatal(err)
	}
	return in
}

// ExactCost returns the cost of a clustering with no rounding.
func ExactCost(in *signed.Instance, c signed.Clustering) *big.Rat {
	cost := new(big.Rat)
	for u := range c {
		for v := range u {
			if w := in.Weight(u, v); (w > 0) != (c[u] == c[v]) {
				cost.Add(cost, new(big.Rat).SetFloat64(math.Abs(w)))
			}
		}
	}
	return cost
}

// ExactOptimum is Optimum with no rounding.
func ExactOptimum(in *signed.Instance) (best *big.Rat) {
	near := Optimum(in) * (1 + 1e-12) // a cost is a sum with no cancellation
	for c := range Partitions(in.Nodes()) {
		if in.Cost(c) > near {
			continue
		}
		if cost := ExactCost(in, c); best == nil || cost.Cmp(best) < 0 {
			best = cost
		}
	}
	return best
}
