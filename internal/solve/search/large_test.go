package search

import (
	"context"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
	"github.com/ccnb-go/corrclust/internal/testkit/near"
)

// crewFor returns a crew that leaves nothing to the worker's cycle, however small the graph.
func crewFor(ctx context.Context, g *graph, seed uint64, threads, coarseArcs int) *crew {
	c := newCrew(ctx, rand.NewPCG(seed, 1), threads)
	c.smallSize = 0
	c.equip(g.nodes(), coarseArcs)
	return c
}

// forEachSparseInstance draws instances with enough nodes that several neighbours share a batch.
func forEachSparseInstance(t *testing.T, test func(in *signed.Instance, g *graph, c *crew, labels []int32)) {
	for seed := range uint64(24) {
		n, density := 40+6*int(seed), []float64{0.01, 0.05, 0.4}[seed%3]
		in := testkit.RandomInstance(t, seed, n, density, []float64{0, -1, -0.05}[seed/3%3])
		if seed >= 18 {
			in = testkit.ModularInstance(t, seed, n, density)
		}
		g := newGraph(in)
		c := crewFor(t.Context(), g, seed, 1+int(seed%2), 2*len(in.Pairs()))
		labels, count := make([]int32, n), 1+c.rng.Int32N(int32(n))
		for u := range labels {
			labels[u] = c.rng.Int32N(count)
		}
		if test(in, g, c, labels); t.Failed() {
			t.Fatalf("at seed %d", seed)
		}
	}
}

func TestACrewBuildsTheSameGraph(t *testing.T) {
	forEachSparseInstance(t, func(in *signed.Instance, g *graph, c *crew, _ []int32) {
		if !reflect.DeepEqual(c.newGraph(in), g) {
			t.Error("the graphs differ")
		}
	})
	in, _ := plantedInstance(20_000, 1) // in several buckets, with pairs that need no arc
	if g := newGraph(in); !reflect.DeepEqual(crewFor(t.Context(), g, 1, 3, 2*len(in.Pairs())).newGraph(in), g) {
		t.Error("the large graphs differ")
	}
}

func TestACrewsMovesGainWhatTheyClaim(t *testing.T) {
	forEachSparseInstance(t, func(in *signed.Instance, g *graph, c *crew, labels []int32) {
		start, m := in.Cost(toClustering(labels)), c.newMover(g, labels)
		for _, temperature := range []float64{0, 2, 2, 0.3, 0.3, 0, 0} {
			before := c.gained
			m.sweep(temperature)
			if cost := in.Cost(toClustering(labels)); !near.Abs(cost, start-c.gained) || temperature == 0 && c.gained < before {
				t.Errorf("at temperature %v the cost is %v, and the gains say %v", temperature, cost, start-c.gained)
			}
			if open := toClustering(labels).Count(); len(c.vacant) != len(labels)-open {
				t.Errorf("%d clusters of %d are open, and %d vacant", open, len(labels), len(c.vacant))
			}
		}
	})
}

func TestACrewDescendsToALocalOptimum(t *testing.T) {
	forEachSparseInstance(t, func(_ *signed.Instance, g *graph, c *crew, labels []int32) {
		if g.Absent != 0 { // holds overlook the masses of other clusters, so only a fresh descent sees all
			for before := -1.0; c.gained != before; {
				before = c.gained
				c.newMover(g, labels).descend(full)
			}
		}
		if c.newMover(g, labels).descend(full); c.descend(g, labels) {
			t.Error("a node can still move")
		}
	})
}

func TestACrewContractsAndSplitsAsOneThreadDoes(t *testing.T) {
	forEachSparseInstance(t, func(_ *signed.Instance, g *graph, c *crew, labels []int32) {
		count := renumber(labels)
		got, want := c.contract(g, labels, count), c.worker.contract(g, labels, count)
		for b := range int32(count) {
			if !reflect.DeepEqual(rowOf(got, b), rowOf(want, b)) || got.Mass[b] != want.Mass[b] {
				t.Errorf("block %d has the arcs %v, want %v", b, rowOf(got, b), rowOf(want, b))
			}
		}
		pieces, _ := c.pieces(g, labels)
		if want, _ := g.pieces(labels); !slices.Equal(pieces, want) {
			t.Errorf("the pieces are %v, want %v", pieces, want)
		}
		parts, count := c.parts(g, labels)
		if within := overlay(parts, labels); renumber(within) != count {
			t.Error("a part spans two clusters")
		}
	})
}

func rowOf(g *graph, u int32) map[int32]float64 {
	row := map[int32]float64{}
	heads, excess := g.arcs(u)
	for i, v := range heads {
		row[v] = excess[i]
	}
	return row
}

func TestACrewsCycleNeverRaisesTheCostInAnyArena(t *testing.T) {
	forEachSparseInstance(t, func(in *signed.Instance, g *graph, _ *crew, labels []int32) {
		for i, arcs := range []int{0, len(g.heads) / 2, len(g.heads), 9 * len(g.heads)} {
			c, before := crewFor(t.Context(), g, 1, 1, arcs), in.Cost(toClustering(labels))
			c.cycle(g, labels, i > 0, 1)
			if after := in.Cost(toClustering(labels)); after > before-c.gained+1e-8 || c.gained < 0 {
				t.Errorf("with room for %d arcs the cost went from %v to %v, and the gains are %v", arcs, before, after, c.gained)
			}
		}
	})
}

// plantedInstance has clusters of 20 nodes that lie apart, and about so many pairs a node. Of the pairs, a tenth
// are drawn at random, and some weigh 0. One node is a hub.
func plantedInstance(n, pairsPerNode int) (*signed.Instance, signed.Clustering) {
	rng, clusters := rand.New(rand.NewPCG(1, 1)), n/20
	planted, listed := make(signed.Clustering, n), map[[2]int]bool{}
	var pairs []signed.Pair
	for i := range n * (pairsPerNode + 1) {
		u := i % n
		planted[u] = u % clusters
		v, weight := planted[u]+clusters*rng.IntN(20), 1+rng.Float64()
		switch rng.IntN(20) {
		case 0:
			v, weight = rng.IntN(n), float64(rng.IntN(2))
		case 1:
			v, weight = 0, 0.01
		}
		if ends := [2]int{min(u, v), max(u, v)}; u != v && !listed[ends] {
			listed[ends], pairs = true, append(pairs, signed.Pair{U: int32(u), V: int32(v), Weight: weight})
		}
	}
	return must.Get(signed.New(signed.Numbered(n), pairs, 0)), planted
}

func runAsLarge(ctx context.Context, in *signed.Instance, options Options) signed.Clustering {
	s := newLargeSearch(ctx, in, in, options)
	s.smallSize = 1 << 10
	return s.finish()
}

func TestTheLargeSearchIsTheSameOnAnyNumberOfThreads(t *testing.T) {
	for _, n := range []int{5000, 1<<16 + 4} { // batches of single nodes, and of runs
		graph, planted := plantedInstance(n, 1)
		in, effort := must.Get(graph.WithAbsent(-0.1)), 1.0
		if n > 5000 {
			in, effort = must.Get(graph.WithModularity(1)), 0.01
		}
		var want signed.Clustering
		for _, threads := range []int{1, 2, 19} {
			got := runAsLarge(t.Context(), in, Options{Seed: 3, Threads: threads, Effort: effort})
			if want == nil {
				want = got
			}
			if !slices.Equal(got, want) || in.Cost(got) > in.Cost(planted) {
				t.Errorf("on %d threads the cost is %v, on one %v, and the planted %v", threads, in.Cost(got), in.Cost(want), in.Cost(planted))
			}
		}
	}
}

func TestTheLargeSearchKeepsToItsLimits(t *testing.T) {
	graph, planted := plantedInstance(10_000, 5)
	in := must.Get(graph.WithAbsent(-0.1))
	alone := in.Cost(toClustering(singletons(in.Nodes())))

	tight := memory.NewBudget(LeastBytes(in))
	if got := runAsLarge(tight.In(t.Context()), in, Options{Effort: 0.01}); !tight.Short() || in.Cost(got) > alone/2 {
		t.Errorf("with the least memory the cost is %v of %v, and short is %v", in.Cost(got), alone, tight.Short())
	}
	// An interrupt may come at any point, and must leave no worse than the start.
	for _, wait := range []time.Duration{0, 3, 10, 30, 100} {
		ctx, release := context.WithTimeout(t.Context(), wait*time.Millisecond)
		got := runAsLarge(ctx, in, Options{Start: planted, Deadline: time.Now().Add(time.Hour)})
		if release(); in.Cost(got) > in.Cost(planted) || !slices.Equal(got, got.Canonical()) {
			t.Errorf("after %d ms the cost is %v, from %v", wait, in.Cost(got), in.Cost(planted))
		}
	}
}

func TestTheLargeSearchTellsCostsThatItReachesWithinARound(t *testing.T) {
	graph, _ := plantedInstance(10_000, 5)
	in := must.Get(graph.WithModularity(1))
	var told []float64
	s := newLargeSearch(t.Context(), in, in, Options{})
	s.pulseWork, s.smallSize = 1<<14, 1<<10
	s.options.Enough = func(cost float64) bool {
		told = append(told, cost)
		return false
	}
	s.prepare(memory.Budget{})
	s.climb()
	falling := slices.Clone(told)
	slices.Reverse(falling)
	if len(slices.Compact(slices.Clone(told))) < 10 || !slices.IsSorted(falling) || falling[0] != in.Cost(toClustering(s.labels)) {
		t.Errorf("it told %v, and reached %v", told, in.Cost(toClustering(s.labels)))
	}
}
