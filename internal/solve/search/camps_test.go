package search

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/check/rulecheck"
	"github.com/ccnb-go/corrclust/internal/solve/rules"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
	"github.com/ccnb-go/corrclust/internal/testkit/near"
)

// forEachSpinGraph draws graphs of up to that many nodes. Every other one has whole weights, which tie and cancel.
func forEachSpinGraph(t *testing.T, most int, test func(w *worker, g *spinGraph)) {
	for seed := range uint64(200) {
		w := newWorker(t.Context(), rand.NewPCG(seed, 2))
		n := 1 + w.rng.Int32N(int32(most))
		bonds := make([]bond, w.rng.Int32N(8*n))
		for i := range bonds {
			bonds[i] = bond{w.rng.Int32N(n), w.rng.Int32N(n), w.rng.NormFloat64()}
			if seed%2 == 0 {
				bonds[i].weight = math.Copysign(1, bonds[i].weight)
			}
		}
		if test(w, newSpinGraph(int(n), bonds, 1e-12)); t.Failed() {
			t.Fatalf("at seed %d", seed)
		}
	}
}

func randomCamps(w *worker, g *spinGraph) []int32 {
	camps := make([]int32, g.nodes())
	for u := range camps {
		camps[u] = w.rng.Int32N(2)
	}
	return camps
}

func bestCamps(g *spinGraph) (best []int32) {
	camps, most := make([]int32, g.nodes()), math.Inf(-1)
	for set := range 1 << g.nodes() {
		for u := range camps {
			camps[u] = int32(set >> u & 1)
		}
		if inside := g.inside(camps); inside > most {
			best, most = slices.Clone(camps), inside
		}
	}
	return best
}

func TestAnExactEliminationKeepsAnOptimum(t *testing.T) {
	forEachSpinGraph(t, 11, func(w *worker, g *spinGraph) {
		e, camps := w.eliminateExactly(g), randomCamps(w, g)
		e.expand(camps, bestCamps(e.finish()))
		if got, want := g.inside(camps), g.inside(bestCamps(g)); !near.Abs(got, want) {
			t.Errorf("%v with %d nodes out, want %v", got, e.out, want)
		}
	})
}

func TestNoStepOnCampsRaisesTheCost(t *testing.T) {
	forEachSpinGraph(t, 80, func(w *worker, g *spinGraph) {
		camps, other := randomCamps(w, g), randomCamps(w, g)
		for range 2 { // as drawn, and as local optima
			before, transplanted := g.inside(camps), slices.Clone(camps)
			w.transplantCamps(g, transplanted, other)
			if g.inside(transplanted) < max(before, g.inside(other))-1e-9 {
				t.Errorf("a transplant gave %v from %v and %v", g.inside(transplanted), before, g.inside(other))
			}
			w.collapse(g, camps, dissentOf(camps, [][]int32{other}), 2)
			if g.inside(camps) < before-1e-9 {
				t.Errorf("a collapse went from %v to %v", before, g.inside(camps))
			}
			w.descendCamps(g, other)
		}
	})
}

func TestFlipsAccountForTheirGains(t *testing.T) {
	forEachSpinGraph(t, 300, func(w *worker, g *spinGraph) {
		camps, random := randomCamps(w, g), w.newNoise()
		f, want := newFlipper(g, camps), g.inside(camps)
		random.temperature = 1
		for range 5 {
			want += f.sweep(w, random)
		}
		f.keep()
		f.recall()
		if got := g.inside(camps); math.Abs(got-want) > f.unit*float64(g.size()) {
			t.Errorf("%v, want %v", got, want)
		}
	})
}

// strip returns a grid of random weights, and the least cost of two camps, by dynamic programming over its columns.
func strip(seed uint64, height, length int) (in *signed.Instance, optimum float64) {
	rng := rand.New(rand.NewPCG(seed, 3))
	var pairs []signed.Pair
	cost := func(weight float64, apart int) float64 { return max(weight*float64(2*apart-1), 0) }
	least := make([]float64, 1<<height) // by the camps of the last node of each row
	for u := range height * length {
		row, above, left := u%height, 0.0, 0.0
		if row > 0 {
			above = rng.NormFloat64()
			pairs = append(pairs, signed.Pair{U: int32(u - 1), V: int32(u), Weight: above})
		}
		if u >= height {
			left = rng.NormFloat64()
			pairs = append(pairs, signed.Pair{U: int32(u - height), V: int32(u), Weight: left})
		}
		next := make([]float64, len(least))
		for set := range next {
			next[set] = min(least[set]+cost(left, 0), least[set^1<<row]+cost(left, 1))
			next[set] += cost(above, bits.OnesCount(uint(set&(3<<row>>1)))%2)
		}
		least = next
	}
	return must.Get(signed.New(signed.Numbered(height*length), pairs, 0)), slices.Min(least)
}

func TestTwoCampsOnAGridReachTheOptimumAtAnyThreadCount(t *testing.T) {
	for seed := range uint64(2) {
		in, optimum := strip(seed, 10, 120)
		plan := must.Get(rules.New(rulecheck.Rules{MaxClusters: 2}, in.Names()))
		found := must.Get(RunUnder(t.Context(), in, plan, Options{Seed: seed, Threads: 1, Effort: 0.3}))
		if !near.Rel(in.Cost(found), optimum) || !plan.Keeps(found) {
			t.Errorf("seed %d: %v in %d clusters, want %v", seed, in.Cost(found), found.Count(), optimum)
		}
		if seed == 0 && !slices.Equal(found, must.Get(RunUnder(t.Context(), in, plan, Options{Threads: 3, Effort: 0.3}))) {
			t.Error("the threads changed the result")
		}
	}
}

func TestTwoCampsKeepPairRules(t *testing.T) {
	for seed := range uint64(40) {
		in := testkit.RandomInstance(t, seed, 8, 0.6, 0)
		r := rulecheck.Rules{MaxClusters: 2, Apart: [][]int{{0, 1}, {1, 2}, {5, 6}}, Together: [][]int{{2, 3}}}
		options := Options{Seed: seed, Effort: 0.01}
		if seed%2 == 0 {
			options.Start = toClustering(singletons(8))
		}
		found := must.Get(RunUnder(t.Context(), in, must.Get(rules.New(r, in.Names())), options))
		if want := testkit.RuledOptimum(in, r); !testkit.Keeps(r, found) || !near.Abs(in.Cost(found), want) {
			t.Errorf("seed %d: %v costs %v, want %v", seed, found, in.Cost(found), want)
		}
	}
}
