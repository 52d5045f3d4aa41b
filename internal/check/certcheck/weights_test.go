package certcheck

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

func modularity(n int, edges []signed.Pair, resolution float64) *signed.Instance {
	return must.Get(must.Get(signed.New(signed.Numbered(n), edges, 0)).WithModularity(resolution))
}

func TestCostsUnderModularityDifferByWholeSteps(t *testing.T) {
	const n = 6
	for seed := range uint64(12) {
		rng := rand.New(rand.NewPCG(seed, 2))
		var edges []signed.Pair
		for v := range int32(n - 1) {
			edges = append(edges, signed.Pair{U: rng.Int32N(v + 1), V: v + 1, Weight: float64(1 + rng.IntN(3))})
		}
		in := modularity(n, edges, []float64{1, 0.5, 2.75}[seed%3])
		weights, whole := Describe(in, 1), Cost(in, make([]int, n))
		for labels := range testkit.Partitions(n) {
			difference, _ := new(big.Rat).Sub(Cost(in, labels), whole).Float64()
			if off := math.Remainder(difference, weights.Step); !(math.Abs(off) <= weights.Blur) {
				t.Fatalf("seed %d: %v is %v off a multiple of %v", seed, labels, off, weights.Step)
			}
		}
		rough := Describe(modularity(n, edges, 0.3), 1)
		edges[0].Weight = 1.3
		if weighted := Describe(modularity(n, edges, 1), 1); rough.Step != 0 || weighted.Step != 0 {
			t.Errorf("seed %d: fractions give the steps %v and %v", seed, rough.Step, weighted.Step)
		}
	}
}

func TestABoundWithinOneStepProvesAModularityAndNoOtherDoes(t *testing.T) {
	// On a path of three the edges weigh ½, and the ends −¼, which is the step. One cluster costs ¼, and the next best ½.
	in := modularity(3, []signed.Pair{{U: 0, V: 1, Weight: 1}, {U: 1, V: 2, Weight: 1}}, 1)
	for _, c := range []struct {
		labels     []int
		sixteenths int64
		optimal    bool
	}{{[]int{0, 0, 0}, 1, true}, {[]int{0, 0, 0}, 0, false}, {[]int{0, 0, 1}, 4, false}} {
		triangle := &Inequalities{Exponent: -4, Cycles: Family{[]int32{0, 1, 2}, []int32{3}, []int64{c.sixteenths}}}
		if got := must.Get(Optimum(in, c.labels, triangle)); got.Optimal != c.optimal || got.Lower > 0.25 {
			t.Errorf("%+v: %+v", c, got)
		}
	}
}
