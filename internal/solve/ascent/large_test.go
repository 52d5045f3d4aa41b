package ascent

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// planted returns groups of 20 nodes, with some positive pairs between them and some negative ones within, and those groups.
func planted(n int32, absent float64) (*signed.Instance, signed.Clustering) {
	rng, labels := rand.New(rand.NewPCG(1, 2)), make(signed.Clustering, n)
	var pairs []signed.Pair
	for v := range n {
		labels[v] = int(v / 20)
		for u := v / 20 * 20; u < v; u++ {
			if draw := rng.Float64(); draw < 0.7 {
				pairs = append(pairs, signed.Pair{U: u, V: v, Weight: math.Copysign(1, draw-0.1)})
			}
		}
		if v >= 20 {
			pairs = append(pairs, signed.Pair{U: rng.Int32N(v / 20 * 20), V: v, Weight: rng.Float64() - 0.3})
		}
	}
	return must.Get(signed.New(signed.Numbered(int(n)), pairs, absent)), labels
}

func after(ctx context.Context, rounds int, in *signed.Instance, labels signed.Clustering, threads int) *Ascent {
	a := New(in, labels, threads)
	for range rounds {
		a.Round(ctx, in.Cost(labels))
	}
	return a
}

func TestTheTilesOfAPhaseShareNoVariable(t *testing.T) {
	in, labels := planted(2200, -1)
	a := after(t.Context(), 5, in, labels, 1)
	a.TakeStock()
	a.arrangePhases()
	swept := 0
	for phase := range a.schedule.phases {
		owner := map[int32]int{}
		for tile := phase; tile < a.pool.tiles; tile++ {
			for long, ids := range map[bool][]int32{false: a.shortIDs, true: a.longIDs} {
				for _, i := range a.schedule.rows.Of(slot(phase, tile, long)) {
					swept++
					for _, id := range ids[a.pool.rows[i].from:a.pool.rows[i].to] {
						if other, taken := owner[id]; taken && other != tile {
							t.Fatalf("phase %d: tiles %d and %d share variable %d", phase, other, tile, id)
						}
						owner[id] = tile
					}
				}
			}
		}
	}
	if swept != a.pool.Len() || a.pool.tiles < 4 || a.schedule.phases < 2 {
		t.Errorf("%d tiles in %d phases sweep %d of %d cuts", a.pool.tiles, a.schedule.phases, swept, a.pool.Len())
	}
}

func TestNeitherThreadsNorAnAmpleBudgetChangeTheDual(t *testing.T) {
	for _, absent := range []float64{0, -1} {
		in, labels := planted(2200, absent)
		budget := memory.NewBudget(1e9)
		one, many := after(t.Context(), 4, in, labels, 1), after(budget.In(t.Context()), 4, in, labels, 5)
		if one.Lower() == 0 || budget.Short() || !reflect.DeepEqual(one.Dual(), many.Dual()) {
			t.Errorf("absent weight %v: the bounds are %v and %v", absent, one.Lower(), many.Lower())
		}
	}
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

func TestABudgetLimitsTheHeapAndKeepsTheBound(t *testing.T) {
	in, labels := planted(2200, -1)
	in.Neighbors(0) // which the instance keeps
	cost, before := in.Cost(labels), liveBytes()
	a := after(t.Context(), 6, in, labels, 1)
	wanted, reached := liveBytes()-before, a.Lower()
	for _, bytes := range []float64{wanted / 2, 0} { // memory can also become short later on
		budget := memory.NewBudget(bytes)
		for range 3 {
			a.Round(budget.In(t.Context()), cost)
		}
		if got := lagrangian(in, a.Dual()); !budget.Short() || got < reached*(1-1e-9) {
			t.Errorf("under %v bytes the bound falls from %v to %v", bytes, reached, got)
		}
	}
	if !a.Settled(cost, 40, 0.02) {
		t.Error("with no memory, more rounds should be of no use")
	}

	budget := memory.NewBudget(wanted / 2)
	a = New(in, labels, 1)
	for round := range 10 {
		a.Round(budget.In(t.Context()), cost)
		if held := liveBytes() - before; held > budget.Bytes() {
			t.Fatalf("round %d holds %v bytes of %v", round, held, budget.Bytes())
		}
	}
	if a.Lower() < reached/2 {
		t.Errorf("half the memory gives %v, and all of it %v", a.Lower(), reached)
	}
}

// hubs joins each of some hubs to all leaves. The leaves form chains of three, which are the clusters.
func hubs(count, leaves int32, weight func() float64) (*signed.Instance, signed.Clustering) {
	var pairs []signed.Pair
	labels := make(signed.Clustering, leaves+count)
	for leaf := range leaves {
		labels[leaf] = int(leaf / 3)
		if leaf%3 > 0 {
			pairs = append(pairs, signed.Pair{U: leaf - 1, V: leaf, Weight: 2})
		}
		for hub := range count {
			pairs = append(pairs, signed.Pair{U: leaf, V: leaves + hub, Weight: weight()})
		}
	}
	return must.Get(signed.New(signed.Numbered(len(labels)), pairs, -1)), labels
}

func TestPackedStarsBoundHubsAtOnce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		hubs   int32
		weight func() float64
	}{
		{1, func() float64 { return 1 }},
		{1, func() float64 { return 0.1 + 2*rng.Float64() }},
		{2, func() float64 { return 1 }},
	} {
		in, labels := hubs(c.hubs, 2400, c.weight)
		spokes := in.Cost(labels) - 800 // each chain costs 1
		if a := New(in, labels, 1); a.Lower() < 0.9*spokes {
			t.Errorf("%d hubs: the stars prove %v of %v", c.hubs, a.Lower(), spokes)
		}
		// The ascent's own cuts share pairs with the packed stars.
		a := after(t.Context(), 8, in, labels, 1)
		if want := lagrangian(in, a.Dual()); math.Abs(a.Lower()-want) > 1e-9*want || want < 0.95*in.Cost(labels) {
			t.Errorf("%d hubs: the bound is %v, and its dual gives %v, under a cost of %v", c.hubs, a.Lower(), want, in.Cost(labels))
		}
	}
}

func TestAPathNeedsNoLongCycles(t *testing.T) {
	const n = 1000
	labels, pairs := make(signed.Clustering, n), make([]signed.Pair, n-1)
	for u := range int32(n - 1) {
		labels[u+1], pairs[u] = int(u+1)/2, signed.Pair{U: u, V: u + 1, Weight: 1}
	}
	a := after(t.Context(), 2, must.Get(signed.New(signed.Numbered(n), pairs, -1)), labels, 1)
	if len(a.shortIDs) > 10*n || a.Lower() == 0 && a.pool.Len() == 0 {
		t.Errorf("the cuts have %d terms", len(a.shortIDs))
	}
}
