package cluster_test

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
	"github.com/ccnb-go/corrclust/internal/testkit/near"
	"github.com/ccnb-go/corrclust/internal/testkit/reference"
)

func TestSearchFindsTheOptimumOfSmallInstances(t *testing.T) {
	for seed := range uint64(80) {
		in := testkit.RandomInstance(t, seed, int(seed%10), []float64{0.3, 0.6, 1}[seed%3], absentWeights[seed/10%4])
		in = scaled(in, []float64{1, 1e-200, 1e200}[seed%7%3])
		got := must.Get(cluster.Search(t.Context(), in, cluster.Options{Seed: seed}))
		if want := testkit.Optimum(in); !near.Rel(got.Cost, want) || got.Cost != in.Cost(got.Labels) {
			t.Errorf("seed %d: cost %v, want %v", seed, got.Cost, want)
		}
		proven := got.Status == cluster.Optimal || got.Cost > 1e100 // such weights are whole numbers, which leave no room for rounding
		if !slices.Equal(got.Labels, got.Labels.Canonical()) || !proven || !near.Rel(got.Lower, got.Cost) {
			t.Errorf("seed %d: %+v", seed, got)
		}
	}
}

func TestSearchFindsTheHiddenCliquesOptima(t *testing.T) {
	const n, k = 100, 10
	for want, in := range map[float64]*signed.Instance{
		n / 2:                 must.Get(datasets.HiddenCliqueD0(n, source(1))),
		(k-1)*(n-k) + (n-k)/2: must.Get(datasets.HiddenCliqueD1(n, source(1))),
	} {
		if got := must.Get(cluster.Search(t.Context(), in, cluster.Options{})); got.Cost != want {
			t.Errorf("%s: cost %v, want %v", in.Title(), got.Cost, want)
		}
	}
}

// The best known cost is passed as if it were a bound, so that each search ends when it gets there.
func TestSearchReachesEveryBestKnownCostWithItsFixedWork(t *testing.T) {
	for _, row := range reference.Rows(t) {
		if math.IsNaN(row.BestCost) {
			continue
		}
		t.Run(row.Name, func(t *testing.T) {
			target := row.BestCost + 1e-6 // the file rounds to six decimals
			if got := must.Get(cluster.Search(t.Context(), row.Instance(t), cluster.Options{Lower: target - 5e-7})); got.Cost > target {
				t.Errorf("cost %v, best known %v", got.Cost, row.BestCost)
			}
		})
	}
}

func TestSearchIsTheSameAtAnyThreadCount(t *testing.T) {
	for seed, absent := range absentWeights {
		in := testkit.RandomInstance(t, uint64(seed), 70, 0.1, absent/8)
		run := func(threads int) (costs []float64, labels signed.Clustering) {
			o := cluster.Options{Seed: 3, Threads: threads, Progress: func(cost, _ float64) { costs = append(costs, cost) }}
			labels = must.Get(cluster.Search(t.Context(), in, o)).Labels
			return costs, labels
		}
		wantCosts, want := run(1)
		if costs, labels := run(19); !slices.Equal(labels, want) || !slices.Equal(costs, wantCosts) {
			t.Errorf("absent %v: 19 threads and 1 differ", absent)
		}
	}
}

func TestALimitThatIsNotHitChangesNothing(t *testing.T) {
	in := testkit.RandomInstance(t, 5, 90, 0.3, -0.3)
	want := must.Get(cluster.Search(t.Context(), in, cluster.Options{Threads: 1}))
	got := must.Get(cluster.Search(t.Context(), in, cluster.Options{Threads: 19, TimeLimit: time.Hour, Lower: want.Cost}))
	if !slices.Equal(got.Labels, want.Labels) || got.Status != cluster.Optimal {
		t.Errorf("%+v, want %+v", got, want)
	}
}

func TestSearchStopsAtABoundAtItsLimitAndAtAnInterrupt(t *testing.T) {
	in := reference.Named(t, "karate").Instance(t)
	// The optimum is 50 and all weights are integers, so a bound of 49.2 proves it.
	if got := must.Get(cluster.Search(t.Context(), in, cluster.Options{TimeLimit: time.Hour, Lower: 49.2})); got.Status != cluster.Optimal || got.Lower != 50 {
		t.Errorf("with a bound: %+v", got)
	}
	for _, limit := range []time.Duration{time.Nanosecond, 50 * time.Millisecond} {
		got := must.Get(cluster.Search(t.Context(), in, cluster.Options{TimeLimit: limit, Lower: 49}))
		if got.Status != cluster.TimeLimit || got.Lower != 49 || got.Cost != in.Cost(got.Labels) {
			t.Errorf("with a limit of %v: %+v", limit, got)
		}
	}
	ctx, interrupt := context.WithCancel(t.Context())
	heard := math.NaN()
	got := must.Get(cluster.Search(ctx, in, cluster.Options{TimeLimit: time.Hour, Progress: func(cost, _ float64) {
		heard = cost
		interrupt()
	}}))
	if got.Status != cluster.Interrupted || !(got.Cost <= heard) {
		t.Errorf("interrupted at cost %v: %+v", heard, got)
	}
}

func TestPolishNeverCostsMore(t *testing.T) {
	in := testkit.RandomInstance(t, 1, 60, 0.3, -0.3)
	best := must.Get(cluster.Search(t.Context(), in, cluster.Options{}))
	for u := range best.Labels {
		best.Labels[u] = 1000 - 77*best.Labels[u]
	}
	kept := slices.Clone(best.Labels)
	for _, limit := range []time.Duration{time.Nanosecond, time.Millisecond, 0} {
		got := must.Get(cluster.Polish(t.Context(), in, best.Labels, cluster.Options{Seed: 9, TimeLimit: limit}))
		if got.Cost > best.Cost+1e-9 || !slices.Equal(best.Labels, kept) {
			t.Errorf("limit %v: cost %v from %v", limit, got.Cost, best.Cost)
		}
	}
	if _, err := cluster.Polish(t.Context(), in, kept[1:], cluster.Options{}); err == nil {
		t.Error("a short clustering was accepted")
	}
}

// With 5 billion pairs, only a search that leaves the absent ones alone can finish.
func TestSearchNeverMaterialisesAbsentPairs(t *testing.T) {
	const n, size = 100_000, 4
	var cliques, matching []signed.Pair
	shuffle := rand.New(source(1)).Perm(n)
	for u := range n {
		for v := u - u%size; v < u; v++ {
			cliques = append(cliques, signed.Pair{U: int32(shuffle[u]), V: int32(shuffle[v]), Weight: 1})
		}
		if u%2 == 1 {
			matching = append(matching, signed.Pair{U: int32(u - 1), V: int32(u), Weight: -1})
		}
	}
	// The first has a clustering of cost 0. The second is the paper's D₀, whose optimum is one cluster.
	for want, in := range map[float64]*signed.Instance{
		0:     must.Get(signed.New(signed.Numbered(n), cliques, -1)),
		n / 2: must.Get(signed.New(signed.Numbered(n), matching, 1)),
	} {
		if got := must.Get(cluster.Search(t.Context(), in, cluster.Options{Lower: want})); got.Cost != want {
			t.Errorf("absent %v: cost %v, want %v", in.Absent(), got.Cost, want)
		}
	}
}

func TestTightenRoundsUpOnlyForIntegerWeights(t *testing.T) {
	whole := must.Get(signed.New(signed.Numbered(3), []signed.Pair{{U: 0, V: 1, Weight: 2}}, -1))
	for _, c := range []struct {
		in          *signed.Instance
		bound, want float64
	}{{whole, 3.2, 4}, {whole, 3 + 1e-10, 3}, {whole, -1, 0}, {must.Get(whole.WithAbsent(-0.5)), 3.2, 3.2}, {scaled(whole, 0.25), 3.2, 3.2}} {
		r := cluster.Result{Cost: 10, Status: cluster.Finished}
		if r.Tighten(c.in, c.bound); r.Lower != c.want || r.Status != cluster.Finished {
			t.Errorf("bound %v: %+v, want %v", c.bound, r, c.want)
		}
	}
}
