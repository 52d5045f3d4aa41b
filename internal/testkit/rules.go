package testkit

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/check/rulecheck"
)

// RuledInstance returns a random instance and rules for it, which may contradict each other. The seed's
// last four bits choose the kinds of rule, and the rest a sign of the absent weight, modularity or weights of every size.
func RuledInstance(t testing.TB, seed uint64, n int) (*signed.Instance, rulecheck.Rules) {
	rng := rand.New(rand.NewPCG(seed, 77))
	var rules rulecheck.Rules
	if seed&1 != 0 {
		rules.MaxClusters = []int{1, 2, 2, 2, 2, 3, 3, 3, 4, 5}[rng.IntN(10)]
	}
	if seed&2 != 0 {
		if rules.MaxSize = 1 + rng.IntN(n/2+1); rules.MaxClusters > 0 { // mostly a tight packing
			rules.MaxSize = (n+rules.MaxClusters-1)/rules.MaxClusters + rng.IntN(4)/3
		}
	}
	sets := func(most int) (sets [][]int) {
		for range 1 + rng.IntN(most) {
			sets = append(sets, rng.Perm(n)[:min(2+rng.IntN(8)/7, n)])
		}
		return sets
	}
	if seed&4 != 0 {
		rules.Together = sets(n/3 + 1)
	}
	if seed&8 != 0 {
		rules.Apart = sets(n)
	}
	density := []float64{0.3, 0.7, 1}[rng.IntN(3)]
	switch kind := seed / 16 % 6; kind {
	case 4:
		return ModularInstance(t, rng.Uint64(), n, density), rules
	case 5:
		return WideInstance(t, rng.Uint64(), n, density), rules
	default:
		return RandomInstance(t, rng.Uint64(), n, density, []float64{0, -1, 0.3, -0.1}[kind]), rules
	}
}

// Keeps reads the rules pair by pair. The labels must be below the number of nodes.
func Keeps(rules rulecheck.Rules, labels []int) bool {
	for together, sets := range [][][]int{rules.Apart, rules.Together} {
		for _, set := range sets {
			for i, u := range set {
				for _, v := range set[:i] {
					if labels[u] == labels[v] != (together == 1) {
						return false
					}
				}
			}
		}
	}
	sizes, clusters := make([]int, len(labels)), 0
	for _, label := range labels {
		if sizes[label]++; sizes[label] == 1 {
			clusters++
		}
		if rules.MaxSize > 0 && sizes[label] > rules.MaxSize {
			return false
		}
	}
	return rules.MaxClusters == 0 || clusters <= rules.MaxClusters
}

// RuledOptimum returns the least cost of a clustering that keeps the rules, or +∞ if none does. It suits up to 10 nodes.
func RuledOptimum(in *signed.Instance, rules rulecheck.Rules) float64 {
	best := math.Inf(1)
	for labels := range Partitions(in.Nodes()) {
		if Keeps(rules, labels) {
			best = min(best, in.Cost(labels))
		}
	}
	return best
}
