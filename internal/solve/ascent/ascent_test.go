package ascent

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
	"github.com/ccnb-go/corrclust/internal/solve/search"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestVectorCodeGivesTheBitsOfPlainCode(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	levels := make([]level, 100)
	for i := range levels {
		levels[i] = level{1.2*rng.Float64() - 0.1, rng.Float64()}
	}
	plain := slices.Clone(levels)
	for n := 0; n <= 10*lanes; n += lanes {
		ids := make([]int32, n)
		for i := range ids {
			ids[i] = rng.Int32N(100)
		}
		var got, want [3]float64
		got[0], got[1], got[2] = measure(levels, ids)
		want[0], want[1], want[2] = measurePlain(plain, ids)
		shift(levels, ids, 0.03)
		shiftPlain(plain, ids, 0.03)
		if got != want || !slices.Equal(levels, plain) {
			t.Fatalf("%d variables: %v, want %v", n, got, want)
		}
	}
}

func TestShortCutsAreSweptAlikeInAssembly(t *testing.T) {
	in, labels := planted(600, -0.05)
	a := after(t.Context(), 2, in, labels, 1)
	a.separate(t.Context(), 0.1) // with cuts that carry nothing yet
	a.TakeStock()
	var chosen []int32
	a.eachCut(false, func(i int, _ cuts.Cut) { chosen = append(chosen, int32(i)) })
	rows, levels := slices.Clone(a.pool.rows), slices.Clone(a.levels)
	for _, stretch := range []float64{1, 1.5} {
		got, want := sweepShort(a.pool.rows, chosen, a.shortIDs, a.levels, stretch), sweepShortPlain(rows, chosen, a.shortIDs, levels, stretch)
		if got != want || want == 0 || !slices.Equal(a.pool.rows, rows) || !slices.Equal(a.levels, levels) {
			t.Errorf("%d cuts leave %v unsolved, want %v", len(chosen), got, want)
		}
	}
}

// lagrangian computes the bound of a dual from every pair that it names.
func lagrangian(in *signed.Instance, dual *Dual) (bound float64) {
	loads := map[[2]int32]float64{}
	for i, multiplier := range dual.Multipliers {
		bound -= multiplier * float64(dual.At(i).Limit())
		dual.At(i).Terms(func(u, v int32, positive bool) {
			load := multiplier
			if !positive {
				load = -load
			}
			loads[[2]int32{min(u, v), max(u, v)}] += load
		})
	}
	for pair, load := range loads {
		w := in.Weight(int(pair[0]), int(pair[1]))
		bound += max(w, 0) - max(w-load, 0)
	}
	return bound
}

// The sweeps leave most pairs of a star out, so this recomputes the bound from all of them.
func TestLowerIsTheLagrangianBoundOfTheDual(t *testing.T) {
	for seed := range uint64(12) {
		in := testkit.RandomInstance(t, seed, 60, 0.3, []float64{-1, 0, -0.02, 0.3}[seed%4])
		labels := search.Quick(t.Context(), in)
		a := New(in, labels, 2)
		for range 15 {
			a.Round(t.Context(), in.Cost(labels))
		}
		want := lagrangian(in, a.Dual())
		if math.Abs(a.Lower()-want) > 1e-9*want || want < in.Cost(labels)/2 {
			t.Errorf("seed %d: the bound is %v, and its dual gives %v, under a cost of %v", seed, a.Lower(), want, in.Cost(labels))
		}
	}
}

func TestAPulseCanEndARound(t *testing.T) {
	in := testkit.RandomInstance(t, 1, 60, 0.3, -1)
	labels := search.Quick(t.Context(), in)
	a := New(in, labels, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	a.OnPulse(cancel)
	a.pulse.last = time.Time{}
	a.Round(ctx, in.Cost(labels))
	if a.TakeStock(); ctx.Err() == nil || a.Lower() > 0 {
		t.Errorf("the round went on to a bound of %v", a.Lower())
	}
}
