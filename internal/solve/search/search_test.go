package search

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/near"
)

// fixture is a random instance, of any density and sign of the absent weight.
type fixture struct {
	in *signed.Instance
	g  *graph
	w  *worker
}

func forEachFixture(t *testing.T, test func(t *testing.T, f fixture)) {
	for seed := range uint64(160) {
		in := testkit.RandomInstance(t, seed, 2+int(seed%41), []float64{0.08, 0.4, 1}[seed%3], []float64{0, -1, 0.3, -0.1}[seed%4])
		if seed >= 120 {
			in = testkit.ModularInstance(t, seed, 2+int(seed%41), []float64{0.08, 0.4, 1}[seed%3])
		}
		if test(t, fixture{in, newGraph(in), newWorker(t.Context(), rand.NewPCG(seed, 1))}); t.Failed() {
			t.Fatalf("at seed %d", seed)
		}
	}
}

func (f fixture) random() []int32 {
	labels := make([]int32, f.in.Nodes())
	k := 1 + f.w.rng.Int32N(int32(len(labels)))
	for u := range labels {
		labels[u] = f.w.rng.Int32N(k)
	}
	return labels
}

func (f fixture) cost(labels []int32) float64 { return f.in.Cost(toClustering(labels)) }

func TestWeightInsideMirrorsTheCostAtEveryLevel(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) {
		positive, _ := f.in.Totals()
		labels := f.random()
		if got := positive - f.g.inside(labels); !near.Abs(got, f.cost(labels)) {
			t.Errorf("cost %v, want %v", got, f.cost(labels))
		}
		blocks := overlay(labels, f.random())
		count := renumber(blocks)
		if got := f.w.contract(f.g, blocks, count).inside(restrict(labels, blocks, count)); !near.Abs(got, f.cost(blocks)-f.cost(labels)) {
			t.Errorf("the coarse graph gains %v, want %v", got, f.cost(blocks)-f.cost(labels))
		}
	})
}

func TestACommonNegativeWeightNeedsNoArcs(t *testing.T) {
	var pairs []signed.Pair
	for u := range int32(20) {
		for v := range u {
			pairs = append(pairs, signed.Pair{U: u, V: v, Weight: map[bool]float64{true: 1, false: -2}[u == v+1]})
		}
	}
	in, err := signed.New(signed.Numbered(20), pairs, 5)
	if g := newGraph(in); err != nil || len(g.heads) != 2*19 || in.Cost(Run(t.Context(), in, Options{})) != 9 {
		t.Errorf("a path of 20 nodes has %d arcs and the cost %v (%v)", len(g.heads), in.Cost(Run(t.Context(), in, Options{})), err)
	}
}

func TestSweepsAccountForTheirMoves(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) {
		for _, table := range []bool{false, true} {
			labels := f.random()
			p := newPartition(f.g, labels)
			var s sweeper = newSparseSweeper(p)
			rounding := 1e-9 // of one sweep
			if table {
				whole := newTableSweeper(p, f.g.nodes(), math.Inf(1))
				s, rounding = whole, whole.unit*float64(len(f.g.heads))+1e-9
			}
			random := &noise{temperature: 1, state: 1, quantiles: exponentialQuantiles()}
			for range 10 {
				want := f.cost(labels)
				want -= s.sweep(f.w, random)
				if math.Abs(f.cost(labels)-want) > rounding || p.open != toClustering(labels).Count() {
					t.Fatalf("%T: cost %v, want %v", s, f.cost(labels), want)
				}
			}
		}
	})
}

func TestNoStepRaisesTheCost(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) {
		for name, step := range map[string]func([]int32){
			"cycle":          func(labels []int32) { f.w.cycle(f.g, labels, 0) },
			"annealed cycle": func(labels []int32) { f.w.cycle(f.g, labels, 3) },
			"reheat":         func(labels []int32) { f.w.reheat(f.g, labels, 3) },
			"Kernighan–Lin":  func(labels []int32) { f.w.kernighanLin(f.g, labels) },
		} {
			labels := f.random()
			for range 3 {
				before := f.cost(labels)
				if step(labels); f.cost(labels) > before+1e-8 {
					t.Errorf("%s went from %v to %v", name, before, f.cost(labels))
				}
			}
		}
	})
}

func TestRecombinationIsNoWorseThanEitherParent(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) {
		a, b := f.random(), f.random()
		for range 2 { // as drawn, and as local optima
			transplanted, fused := slices.Clone(a), slices.Clone(a)
			f.w.transplant(f.g, transplanted, b)
			f.w.fuse(f.g, fused, [][]int32{b}, 2)
			if max(f.cost(transplanted), f.cost(fused)) > min(f.cost(a), f.cost(b))+1e-8 {
				t.Errorf("%v and %v from %v and %v", f.cost(transplanted), f.cost(fused), f.cost(a), f.cost(b))
			}
			f.w.descend(f.g, a)
			f.w.descend(f.g, b)
		}
	})
}

func instanceOf(t *testing.T, n int, pairs ...signed.Pair) *signed.Instance {
	in, err := signed.New(signed.Numbered(n), pairs, 0)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func TestTransplantTakesTheBetterOfEachDifference(t *testing.T) {
	in := instanceOf(t, 5, signed.Pair{U: 0, V: 1, Weight: 1}, signed.Pair{U: 0, V: 2, Weight: 1},
		signed.Pair{U: 0, V: 3, Weight: 1}, signed.Pair{U: 0, V: 4, Weight: 1})
	labels := []int32{0, 0, 0, 0, 1}
	newWorker(t.Context(), rand.NewPCG(1, 1)).transplant(newGraph(in), labels, []int32{0, 1, 0, 0, 0})
	if fmt.Sprint(labels) != "[0 0 0 0 0]" {
		t.Errorf("got %v", labels)
	}
}

func TestKernighanLinClimbsOutOfALocalOptimum(t *testing.T) {
	// Nodes 0 and 1 gain by joining 2 and 3, but each alone loses.
	in := instanceOf(t, 4, signed.Pair{U: 0, V: 1, Weight: 3}, signed.Pair{U: 2, V: 3, Weight: 5},
		signed.Pair{U: 0, V: 2, Weight: 2}, signed.Pair{U: 1, V: 3, Weight: 2})
	w, g, labels := newWorker(t.Context(), rand.NewPCG(1, 1)), newGraph(in), []int32{0, 0, 1, 1}
	if w.descend(g, labels) {
		t.Fatal("the start is no local optimum")
	}
	if w.kernighanLin(g, labels); in.Cost(toClustering(labels)) != 0 {
		t.Errorf("got %v", labels)
	}
}

func TestResultsAreLocalOptima(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) {
		start := toClustering(f.random())
		polished := Polish(t.Context(), f.in, start)
		if f.in.Cost(polished) > f.in.Cost(start) {
			t.Errorf("polishing went from %v to %v", f.in.Cost(start), f.in.Cost(polished))
		}
		for _, c := range []signed.Clustering{Quick(t.Context(), f.in), polished} {
			cost, clusters := f.in.Cost(c), c.Count()
			for u, own := range c {
				for target := range clusters + 1 {
					moved, merged := slices.Clone(c), slices.Clone(c)
					moved[u] = target
					for v := range c {
						if c[v] == own {
							merged[v] = target
						}
					}
					if min(f.in.Cost(moved), f.in.Cost(merged)) < cost-1e-8 {
						t.Fatalf("node %d of %v, or its cluster, should go to %d", u, c, target)
					}
				}
			}
		}
	})
}

func TestQuickTakesInstancesWithNoPairs(t *testing.T) {
	for n := range 3 {
		if got := Quick(t.Context(), instanceOf(t, n)); len(got) != n || got.Count() != n {
			t.Errorf("%d nodes: %v", n, got)
		}
	}
}
