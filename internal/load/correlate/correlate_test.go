package correlate

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"
)

// byDefinition ranks by counting, and correlates in exact fractions.
func byDefinition(x, y []float64, spearman bool) float64 {
	var common [2][]float64
	for i := range x {
		if !math.IsNaN(x[i]) && !math.IsNaN(y[i]) {
			common[0], common[1] = append(common[0], x[i]), append(common[1], y[i])
		}
	}
	for side, values := range common {
		sorted := slices.Sorted(slices.Values(values))
		for i := 0; spearman && i < len(values); i++ {
			below, _ := slices.BinarySearch(sorted, values[i])
			through, _ := slices.BinarySearch(sorted, math.Nextafter(values[i], math.Inf(1)))
			common[side][i] = float64(below+through+1) / 2
		}
	}
	const bits = 512 // enough for every sum here to be exact
	exact := func(x float64) *big.Float { return new(big.Float).SetPrec(bits).SetFloat64(x) }
	spread := func(a, b []float64) *big.Float {
		sumA, sumB, products := exact(0), exact(0), exact(0)
		for i := range a {
			sumA, sumB, products = sumA.Add(sumA, exact(a[i])), sumB.Add(sumB, exact(b[i])), products.Add(products, exact(0).Mul(exact(a[i]), exact(b[i])))
		}
		return products.Sub(products.Mul(products, exact(float64(len(a)))), sumA.Mul(sumA, sumB))
	}
	xx, yy := spread(common[0], common[0]), spread(common[1], common[1])
	if len(common[0]) < FewestSamples || xx.Sign() == 0 || yy.Sign() == 0 {
		return math.NaN()
	}
	r, _ := xx.Quo(spread(common[0], common[1]), yy.Sqrt(yy.Mul(xx, yy))).Float64()
	return r
}

// awkward draws variables with ties, large offsets, extreme scales and outliers.
func awkward(rng *rand.Rand, n, m int, missing float64) [][]float64 {
	variables := make([][]float64, n)
	for u := range variables {
		kind := rng.IntN(7)
		for range m {
			x := rng.NormFloat64()
			x = []float64{x, math.Round(x), 1e15 + math.Round(4*x), 1e300 * x, 1e-300 * x, 0.1 + math.Round(x/3), x * math.Pow(1e12, math.Round(rng.Float64()*0.55))}[kind]
			if rng.Float64() < missing {
				x = math.NaN()
			}
			variables[u] = append(variables[u], x)
		}
	}
	return variables
}

func checkAgainstDefinition(t *testing.T, variables [][]float64, spearman bool) (undefined int) {
	t.Helper()
	got, _, err := Pairs(t.Context(), variables, Options{Spearman: spearman})
	if err != nil {
		t.Fatal(err)
	}
	for u, x := range variables {
		for v, y := range variables[u+1:] {
			want := byDefinition(x, y, spearman)
			if math.IsNaN(want) != math.IsNaN(got[0]) || math.Abs(got[0]-want) > 1e-11 {
				t.Fatalf("Spearman %v, variables %d and %d: got %v, want %v for\n%.40v\n%.40v", spearman, u, u+1+v, got[0], want, x[:min(len(x), 40)], y[:min(len(y), 40)])
			}
			if got = got[1:]; math.IsNaN(want) {
				undefined++
			}
		}
	}
	return undefined
}

func TestCorrelationsMeetTheirDefinition(t *testing.T) {
	rng, undefined := rand.New(rand.NewPCG(1, 2)), 0
	for trial := range 60 {
		undefined += checkAgainstDefinition(t, awkward(rng, 2+rng.IntN(20), 3+rng.IntN(25), []float64{0, 0.1, 0.5}[trial%3]), trial%2 == 0)
	}
	if undefined == 0 {
		t.Error("no pair lacked a correlation, so that case is untested")
	}
}

func TestRanksOnEitherSideOfWhatALaneHolds(t *testing.T) {
	for _, m := range []int{mostPackedSamples, mostPackedSamples + 1} {
		variables := [][]float64{make([]float64, m), make([]float64, m), make([]float64, m)}
		for i := range m {
			variables[0][i], variables[1][i], variables[2][i] = float64(i), float64(i*i%1000+i/10), float64(i%3)
		}
		variables[2][5] = math.NaN()
		checkAgainstDefinition(t, variables, true)
	}
}

func TestNeitherThreadsNorOrderChangeABit(t *testing.T) {
	const n = 70
	variables := awkward(rand.New(rand.NewPCG(3, 4)), n, 40, 0.2)
	backward := slices.Clone(variables)
	slices.Reverse(backward)
	for u, values := range backward {
		backward[u] = slices.Concat(values[7:], values[:7])
	}
	place := func(u, v int) int { return u*(2*n-u-1)/2 + v - u - 1 }
	for _, spearman := range []bool{false, true} {
		var done atomic.Int64
		one, fewest, _ := Pairs(t.Context(), variables, Options{Spearman: spearman, Threads: 1, Progress: func(pairs, _ int64) { done.Store(pairs) }})
		many, fewestOfMany, _ := Pairs(t.Context(), backward, Options{Spearman: spearman, Threads: 5})
		for u := range n {
			for v := u + 1; v < n; v++ {
				if a, b := one[place(u, v)], many[place(n-1-v, n-1-u)]; math.Float64bits(a) != math.Float64bits(b) {
					t.Fatalf("the pair %d, %d has %v and %v", u, v, a, b)
				}
			}
		}
		if fewest != fewestOfMany || fewest >= 40 || int(done.Load()) != len(one) {
			t.Errorf("the fewest samples are %d and %d, and progress ended at %d of %d", fewest, fewestOfMany, done.Load(), len(one))
		}
	}
}

func TestAnInterruptEndsTheWork(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports := 0
	_, _, err := Pairs(ctx, awkward(rand.New(rand.NewPCG(5, 6)), 100, 10, 0), Options{Threads: 1, Progress: func(int64, int64) { reports++; cancel() }})
	if !errors.Is(err, context.Canceled) || reports != 1 {
		t.Errorf("got %v after %d reports", err, reports)
	}
}
