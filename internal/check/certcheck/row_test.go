package certcheck

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// byFormula evaluates the bound of docs/bounds.md on every pair, for partitions alone.
func byFormula(in *signed.Instance, q *Inequalities) *big.Rat {
	n, f, unit := in.Nodes(), q.Partitions, math.Ldexp(1, q.Exponent)
	bound, coefficients := new(big.Rat), make([]float64, n*n)
	for i, multiplier := range f.Multipliers {
		inS, amount := int(f.Sizes[2*i]), unit*float64(multiplier)
		nodes := f.Nodes[:inS+int(f.Sizes[2*i+1])]
		f.Nodes = f.Nodes[len(nodes):]
		bound.Sub(bound, new(big.Rat).SetFloat64(amount*float64(inS)))
		for j, u := range nodes {
			for k, v := range nodes {
				if (j < inS) == (k < inS) {
					coefficients[int(u)*n+int(v)] -= amount
				} else {
					coefficients[int(u)*n+int(v)] += amount
				}
			}
		}
	}
	for u := range n {
		for v := range u {
			if w, coefficient := in.Weight(u, v), coefficients[u*n+v]; coefficient >= w {
				bound.Add(bound, new(big.Rat).SetFloat64(max(w, 0)))
			} else {
				bound.Add(bound, new(big.Rat).SetFloat64(max(-w, 0)))
				bound.Add(bound, new(big.Rat).SetFloat64(coefficient))
			}
		}
	}
	return bound
}

func TestLongPartitionsGiveTheBoundOfTheFormula(t *testing.T) {
	const n = 90
	for seed := range uint64(40) {
		in, rng := testkit.RandomInstance(t, seed, n, 0.04, []float64{-1, -0.5, -4, 0, 1}[seed%5]), rand.New(rand.NewPCG(seed, 4))
		q := &Inequalities{Exponent: -3}
		for range 1 + rng.IntN(4) {
			count, inS := []int{5, 70, n}[rng.IntN(3)], 1+rng.IntN(2)
			if rng.IntN(4) == 0 {
				inS = count - inS
			}
			f := &q.Partitions
			for _, u := range rng.Perm(n)[:count] {
				f.Nodes = append(f.Nodes, int32(u))
			}
			f.Sizes, f.Multipliers = append(f.Sizes, int32(inS), int32(count-inS)), append(f.Multipliers, 1+rng.Int64N(8))
		}
		got, err := q.bound(in)
		if want := byFormula(in, q); err != nil || got.Cmp(want) != 0 {
			t.Errorf("seed %d: %v, %v; want %v", seed, got, err, want)
		}
	}
}

func TestExactSumEqualsRationalArithmetic(t *testing.T) {
	for seed := range uint64(300) {
		rng, span := rand.New(rand.NewPCG(seed, 5)), []int{4, 120, 2090}[seed%3]
		draw := func() float64 {
			return math.Ldexp(float64(rng.Int64N(1<<[]int{3, 53}[seed%2]))*float64(1-2*rng.IntN(2)), min(rng.IntN(span)-span/2-30, 970))
		}
		var sum, negative exactSum
		want := new(big.Rat)
		for range 20 {
			x, y, z := draw(), draw(), draw()
			sum.add(x)
			sum.addProduct(y, z)
			product := new(big.Rat).Mul(new(big.Rat).SetFloat64(y), new(big.Rat).SetFloat64(z))
			want.Add(want, product.Add(product, new(big.Rat).SetFloat64(x)))
		}
		negative.addIfNegative(&sum)
		if got := sum.value(); got.Cmp(want) != 0 || (negative.value().Cmp(want) == 0) != (want.Sign() <= 0) {
			t.Errorf("seed %d: %v and %v, want %v", seed, got, negative.value(), want)
		}
	}
}
