package lp_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/reference"
)

// exact holds the ways to ask each engine for the optimum.
var exact = []lp.Options{{Engine: lp.HiGHS}, {Engine: lp.Auto}, {Engine: lp.FirstOrder, Gap: 1e-7}}

// solve returns a solution whose certificate has been checked.
func solve(t *testing.T, in *signed.Instance, options lp.Options) *lp.Solution {
	t.Helper()
	s, err := lp.Solve(t.Context(), in, options)
	if err != nil {
		t.Fatalf("%s: %v", options.Engine, err)
	}
	if _, _, err := lp.Verify(t.Context(), in, s); err != nil {
		t.Fatalf("%s: %v", options.Engine, err)
	}
	return s
}

func wantOptimum(t *testing.T, s *lp.Solution, want float64) {
	t.Helper()
	if s.Status != lp.Optimal || math.Abs(s.Lower-want) > 1e-6*want || math.Abs(s.Upper-want) > 1e-6*want {
		t.Errorf("%s gives [%v, %v], %s; want the optimum %v", s.Engine, s.Lower, s.Upper, s.Status, want)
	}
}

func reweighted(t *testing.T, in *signed.Instance, weigh func(float64) float64) *signed.Instance {
	t.Helper()
	pairs := slices.Clone(in.Pairs())
	for i := range pairs {
		pairs[i].Weight = weigh(pairs[i].Weight)
	}
	out, err := signed.New(in.Names(), pairs, weigh(in.Absent()))
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func TestReferenceOptimaAtEveryScale(t *testing.T) {
	testkit.HiGHS(t)
	for _, name := range strings.Fields("euclid30 euclid50 euclid100 general50 sbm50 sbm100 karate lesmis football") {
		for _, scale := range []float64{1, 1e-6, 1e6} {
			t.Run(fmt.Sprint(name, "×", scale), func(t *testing.T) {
				t.Parallel()
				row := reference.Named(t, name)
				in := reweighted(t, row.Instance(t), func(w float64) float64 { return scale * w })
				for _, options := range exact {
					wantOptimum(t, solve(t, in, options), scale*row.LPLow)
				}
			})
		}
	}
}

func TestEveryReferenceIntervalOverlapsOurs(t *testing.T) {
	for _, row := range reference.Rows(t) {
		if math.IsNaN(row.LPLow) {
			continue
		}
		t.Run(row.Name, func(t *testing.T) {
			t.Parallel()
			options := lp.Options{Engine: lp.FirstOrder}
			if row.Name == "facebook" {
				options.MaxRounds = 2
			}
			s := solve(t, row.Instance(t), options)
			if s.Lower > row.LPHigh*(1+1e-7) || s.Upper < row.LPLow*(1-1e-7) {
				t.Errorf("[%v, %v] misses the reference [%v, %v]", s.Lower, s.Upper, row.LPLow, row.LPHigh)
			}
			if options.MaxRounds == 0 && s.Gap() > lp.DefaultGap {
				t.Errorf("it ended with gap %v, %s", s.Gap(), s.Status)
			}
		})
	}
}

// Each node outside the clique is at ½ from all of it, and each matched pair is joined.
func TestHiddenCliqueHasItsClosedForm(t *testing.T) {
	testkit.HiGHS(t)
	for _, n := range []int{16, 49} {
		in, err := datasets.HiddenCliqueD1(n, rand.NewPCG(1, 1))
		if err != nil {
			t.Fatal(err)
		}
		k := datasets.CliqueSize(n)
		for _, options := range exact {
			wantOptimum(t, solve(t, in, options), float64(k*(n-k))/2+float64((n-k)/2))
		}
	}
}

func TestEnginesAgreeAndBoundEveryClustering(t *testing.T) {
	testkit.HiGHS(t)
	variants := append([]lp.Options{{OneCut: true}, {WarmStart: true, WarmStartSlack: 0.5}}, exact...)
	for seed := range uint64(120) {
		in := testkit.RandomInstance(t, seed, int(seed%9), []float64{0.3, 0.7, 1}[seed/9%3], []float64{0, -1, -0.2, 0.7}[seed%4])
		optimum, first := testkit.Optimum(in), solve(t, in, variants[0])
		if first.Lower > optimum+1e-9 {
			t.Errorf("seed %d: the lower bound %v exceeds the cost %v of a clustering", seed, first.Lower, optimum)
		}
		for _, options := range variants {
			s := solve(t, in, options)
			wantOptimum(t, s, first.Upper)
			if cost := costOfFeasible(t, in, s.X); cost > s.Upper+1e-9 {
				t.Errorf("seed %d, %+v: x costs %v, above the upper bound %v", seed, options, cost, s.Upper)
			}
		}
	}
}

// costOfFeasible reads x as a user would, and checks every triangle.
func costOfFeasible(t *testing.T, in *signed.Instance, metric *lp.Metric) (cost float64) {
	t.Helper()
	x := make([][]float64, in.Nodes())
	for u := range x {
		x[u] = make([]float64, len(x))
		metric.Row(u, x[u])
	}
	for u := range x {
		for v := range u {
			w := in.Weight(u, v)
			cost += max(w, 0)*x[u][v] + max(-w, 0)*(1-metric.At(v, u))
			for k := range x {
				if x[u][v] < 0 || x[u][v] > min(1, x[u][k]+x[k][v]+1e-12) {
					t.Fatalf("x is not a metric in [0, 1] on nodes %d, %d and %d", u, v, k)
				}
			}
		}
	}
	return cost
}

func TestExtremeWeights(t *testing.T) {
	testkit.HiGHS(t)
	for seed := range uint64(6) {
		base, rng := testkit.RandomInstance(t, seed, 14, 0.8, 0), rand.New(rand.NewPCG(seed, 2))
		want := solve(t, base, exact[0]).Upper
		mixed := reweighted(t, base, func(w float64) float64 { return w * math.Pow(10, 16*rng.Float64()-8) })
		wantMixed := solve(t, mixed, exact[0]).Upper
		for _, options := range exact {
			wantOptimum(t, solve(t, mixed, options), wantMixed)
			for _, scale := range []float64{1e-200, 1e200} {
				wantOptimum(t, solve(t, reweighted(t, base, func(w float64) float64 { return scale * w }), options), scale*want)
			}
		}
	}
}

func TestResultsDoNotDependOnThreads(t *testing.T) {
	testkit.HiGHS(t)
	instances := []*signed.Instance{
		testkit.RandomInstance(t, 1, 30, 1, 0), testkit.RandomInstance(t, 2, 80, 0.08, -0.3), testkit.RandomInstance(t, 3, 300, 0.012, 0),
	}
	for i, in := range instances {
		for _, engine := range []lp.Engine{lp.Auto, lp.HiGHS, lp.FirstOrder} {
			var solutions []*lp.Solution
			for _, threads := range []int{1, 5} {
				s := solve(t, in, lp.Options{Engine: engine, Threads: threads, MaxRounds: 12})
				s.Seconds = 0
				for round := range s.History {
					s.History[round].Seconds = 0
				}
				solutions = append(solutions, s)
			}
			if !reflect.DeepEqual(solutions[0], solutions[1]) {
				t.Errorf("instance %d, %s: 1 thread and 5 give different solutions", i, engine)
			}
		}
	}
}

func TestOneCutAddsOneTriangleARound(t *testing.T) {
	testkit.HiGHS(t)
	in := testkit.RandomInstance(t, 4, 14, 1, 0)
	s := solve(t, in, lp.Options{OneCut: true})
	if s.Engine != lp.HiGHS || s.Cuts != s.Rounds-1 || len(s.History) != s.Rounds {
		t.Errorf("%s added %d cuts in %d rounds, with a history of %d", s.Engine, s.Cuts, s.Rounds, len(s.History))
	}
	if s.Binding == 0 || s.Binding > s.Tight || s.Tight > s.Cuts {
		t.Errorf("%d cuts were added, %d are tight and %d binding", s.Cuts, s.Tight, s.Binding)
	}
	if size := slices.Max(s.Certificate.Sizes); size != 3 {
		t.Errorf("a cut has %d nodes", size)
	}
	if batched := solve(t, in, exact[0]); batched.Rounds >= s.Rounds {
		t.Errorf("batches took %d rounds, and single cuts %d", batched.Rounds, s.Rounds)
	}
}

func TestWarmStartWithAllTrianglesNeedsNoMore(t *testing.T) {
	testkit.HiGHS(t)
	s := solve(t, testkit.RandomInstance(t, 5, 9, 1, 0), lp.Options{WarmStart: true, WarmStartSlack: math.Inf(1)})
	if want := 9 * 8 * 7 / 2; s.Cuts != want || s.Rounds != 1 {
		t.Errorf("%d cuts in %d rounds, want %d in 1", s.Cuts, s.Rounds, want)
	}
}

func TestAutoNamesWhatRan(t *testing.T) {
	testkit.HiGHS(t)
	in := testkit.RandomInstance(t, 6, 15, 1, 0)
	with := solve(t, in, lp.Options{})
	if with.Engine != lp.HiGHS || with.History[0].Engine != lp.FirstOrder || len(with.Notes) != 0 {
		t.Errorf("%s began and %s finished, with notes %q", with.History[0].Engine, with.Engine, with.Notes)
	}
	t.Setenv("CCNB_HIGHS", "/no/such/libhighs.so")
	without := solve(t, in, lp.Options{})
	if without.Engine != lp.FirstOrder || len(without.Notes) != 1 || !strings.Contains(without.Notes[0], "HiGHS") {
		t.Errorf("without HiGHS %s finished, with notes %q", without.Engine, without.Notes)
	}
	wantOptimum(t, without, with.Upper)
	if _, err := lp.Solve(t.Context(), in, exact[0]); err == nil || !strings.Contains(err.Error(), "/no/such/libhighs.so") {
		t.Errorf("the highs engine without HiGHS gives %v", err)
	}
}

func TestBadOptionsAreRefused(t *testing.T) {
	in := testkit.RandomInstance(t, 1, 3, 1, 0)
	for want, options := range map[string]lp.Options{
		`unknown engine "cplex"`: {Engine: "cplex"},
		"the gap is NaN":         {Gap: math.NaN()},
		"the gap is -1":          {Gap: -1},
		"the time limit":         {TimeLimit: -1},
		"the round limit":        {MaxRounds: -1},
		"slack is not a number":  {WarmStart: true, WarmStartSlack: math.NaN()},
		"need the highs engine":  {Engine: lp.FirstOrder, OneCut: true},
	} {
		if _, err := lp.Solve(t.Context(), in, options); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v gives %v, want %q", options, err, want)
		}
	}
}
