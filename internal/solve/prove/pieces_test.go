package prove

import (
	"context"
	"math"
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

// glued joins instances by pairs that every optimum cuts, or where absent pairs weigh 0 also at a node, and numbers the nodes at random.
func glued(seed uint64, absent float64, parts ...*signed.Instance) *signed.Instance {
	rng, n := rand.New(rand.NewPCG(seed, 7)), int32(0)
	var pairs []signed.Pair
	for i, part := range parts {
		if i > 0 && absent == 0 && rng.IntN(2) == 0 {
			n--
		} else if i > 0 {
			pairs = append(pairs, signed.Pair{U: n - 1, V: n, Weight: -1})
		}
		for _, p := range part.Pairs() {
			pairs = append(pairs, signed.Pair{U: n + p.U, V: n + p.V, Weight: p.Weight})
		}
		n += int32(part.Nodes())
	}
	name := rng.Perm(int(n))
	for i, p := range pairs {
		pairs[i].U, pairs[i].V = int32(name[p.U]), int32(name[p.V])
	}
	return must.Get(signed.New(signed.Numbered(int(n)), pairs, absent))
}

func TestEachMethodFindsTheSumOfThePartsOptima(t *testing.T) {
	certified := 0
	for seed := range uint64(60) {
		absent, want := []float64{0, -1, -0.3}[seed%3], 0.0
		var parts []*signed.Instance
		for k := range uint64(8) {
			parts = append(parts, testkit.RandomInstance(t, 8*seed+k, 2+int((seed+k)%6), []float64{0.6, 1}[k%2], absent))
			want += testkit.Optimum(parts[k])
		}
		in, options := glued(seed, absent, parts...), Options{Seed: seed}
		labels, found := Search(t.Context(), in, options, 0)
		if !near.Rel(in.Cost(labels), want) || !found.Optimal || found.Lower > want*(1+1e-14) {
			t.Errorf("seed %d: Search gives %+v, want %v", seed, found, want)
		}
		if got := must.Get(Exact(t.Context(), in, options)); !near.Rel(got.Cost, want) || !got.Optimal || got.Lower > want*(1+1e-14) {
			t.Errorf("seed %d: Exact gives %+v, want %v", seed, got.Bound, want)
		}
		got := must.Get(Bound(t.Context(), in, options))
		if !near.Rel(got.Cost, want) || got.Lower < 0.95*want {
			t.Errorf("seed %d: Bound gives %+v, want %v", seed, got.Interval, want)
		}
		if got.Optimal {
			certified++
		}
	}
	if certified < 50 {
		t.Errorf("only %d certificates met the optimum", certified)
	}
}

func TestModularityOfAGraphInSeveralComponentsMatchesBruteForce(t *testing.T) {
	for seed := range uint64(40) {
		in := testkit.ModularInstance(t, seed, 9, 0.17)
		want := testkit.Optimum(in)
		_, found := Search(t.Context(), in, Options{}, 0)
		if math.Abs(found.Cost-want) > 1e-9 || !found.Optimal || found.Lower > want+1e-12 {
			t.Errorf("seed %d: %+v, want %v", seed, found, want)
		}
	}
}

// thin returns a path, a ring or a random tree.
func thin(seed uint64, shape string, n int32, absent float64, weight func(*rand.Rand) float64) *signed.Instance {
	rng := rand.New(rand.NewPCG(seed, 8))
	var pairs []signed.Pair
	for v := int32(1); v < n; v++ {
		u := v - 1
		if shape == "tree" {
			u = rng.Int32N(v)
		}
		pairs = append(pairs, signed.Pair{U: u, V: v, Weight: weight(rng)})
	}
	if shape == "ring" && absent == 0 {
		pairs = append(pairs, signed.Pair{V: n - 1, Weight: -weight(rng)})
	} else if shape == "ring" {
		pairs = append(pairs, signed.Pair{V: n - 1, Weight: weight(rng)})
	}
	return glued(seed, absent, must.Get(signed.New(signed.Numbered(int(n)), pairs, absent)))
}

// The checker confirms each optimum, with no round of the ascent.
func TestThinPiecesAreProvenDirectly(t *testing.T) {
	weights := []func(*rand.Rand) float64{
		func(*rand.Rand) float64 { return 1 },
		func(rng *rand.Rand) float64 { return 0.01 + 0.99*rng.Float64() },
		func(rng *rand.Rand) float64 { return float64(1+rng.IntN(4)) / 4 },
	}
	for _, c := range []struct {
		shape  string
		absent float64
		most   int // that may be left
	}{
		{"path", -1, 0}, {"path", -0.3, 0}, {"path", -0.004, 0}, {"tree", -1, 0}, {"tree", -3, 0},
		{"ring", 0, 0}, {"ring", -1, 4}, {"ring", -0.3, 12},
	} {
		left := 0
		for seed := range uint64(30) {
			in := thin(seed, c.shape, 40+int32(seed), c.absent, weights[seed%3])
			d := newDivided(t.Context(), split(in, nearlyAll), Options{}, true)
			got := must.Get(certify(t.Context(), in, d.lift(), d.certifiedDuals()...))
			if sum := d.totals(); !near.Rel(got.Cost, sum.cost) || got.Lower < sum.cost-sum.certifiedGap-1e-9 {
				t.Errorf("%+v, seed %d: the checker gives %+v for %+v", c, seed, got.Interval, sum)
			}
			if !got.Optimal {
				left++
			}
		}
		if left > c.most {
			t.Errorf("%+v: %d were left", c, left)
		}
	}
}

// mixed has pieces for every way of solving one. Some have a gap that only branching closes.
func mixed(t *testing.T, seed uint64, absent float64) (in *signed.Instance, parts []*signed.Instance) {
	for k, n := range []int{4, 9, 18, 45, 45, 60} {
		parts = append(parts, testkit.RandomInstance(t, 10*seed+uint64(k), n, min(7/float64(n), 1), absent))
	}
	parts = append(parts, thin(seed, "tree", 50, absent, func(rng *rand.Rand) float64 { return float64(1 + rng.IntN(4)) }))
	return glued(seed, absent, parts...), parts
}

func TestPiecesOfAllKindsAgreeWithTheWholeAndAcrossThreads(t *testing.T) {
	for seed, absent := range []float64{0, -1} {
		in, parts := mixed(t, uint64(seed), absent)
		want := 0.0
		for _, part := range parts {
			p := newProver(t.Context(), part, Options{Threads: 1})
			want += p.solve()
		}
		run := func(threads int) (history [][2]float64, searched signed.Clustering, bounded *Outcome) {
			options := Options{Seed: 2, Threads: threads, Enough: func(cost, lower float64) bool {
				if history = append(history, [2]float64{cost, lower}); lower > want*(1+1e-8) || cost < want*(1-1e-8) {
					t.Errorf("absent %v: heard %v to %v, and the optimum is %v", absent, lower, cost, want)
				}
				return false
			}}
			searched, _ = Search(t.Context(), in, options, 0)
			bounded = must.Get(Bound(t.Context(), in, options))
			return history, searched, bounded
		}
		history, searched, bounded := run(1)
		if !near.Rel(in.Cost(searched), want) || !near.Rel(bounded.Cost, want) || bounded.Lower < 0.97*want {
			t.Errorf("absent %v: Search gives %v, and Bound %+v; want %v", absent, in.Cost(searched), bounded.Interval, want)
		}
		if h, s, b := run(5); !slices.Equal(h, history) || !slices.Equal(s, searched) || !reflect.DeepEqual(b, bounded) {
			t.Errorf("absent %v: five threads and one differ", absent)
		}
		if got := must.Get(Exact(t.Context(), in, Options{})); !got.Optimal || !near.Rel(got.Cost, want) {
			t.Errorf("absent %v: Exact gives %+v, want %v", absent, got.Bound, want)
		}
	}
}

func TestEachLimitHoldsOnPieces(t *testing.T) {
	in, _ := mixed(t, 3, -0.2)
	ended, end := context.WithCancel(t.Context())
	end()
	full := must.Get(Bound(t.Context(), in, Options{Gap: 0.01}))
	if full.Cost-full.Lower > 0.01*full.Cost {
		t.Errorf("with a gap: %+v", full.Interval)
	}
	if got := must.Get(Bound(t.Context(), in, Options{MaxRounds: 2})); got.Lower == 0 || got.Lower >= full.Lower {
		t.Errorf("after two rounds: %+v", got.Interval)
	}
	for name, c := range map[string]struct {
		ctx      context.Context
		deadline time.Time
	}{"an interrupt": {ended, time.Time{}}, "a deadline": {t.Context(), time.Now()}} {
		options := Options{Start: full.Labels, Deadline: c.deadline}
		bounded, exact := must.Get(Bound(c.ctx, in, options)), must.Get(Exact(c.ctx, in, options))
		_, found := Search(c.ctx, in, options, 0)
		if !bounded.OutOfTime || exact.Optimal || found.Optimal || max(bounded.Cost, exact.Cost, found.Cost) > full.Cost+1e-9 {
			t.Errorf("at %s: %+v, %+v and %+v from a cost of %v", name, bounded.Interval, exact.Bound, found, full.Cost)
		}
	}
}

func TestLessMemoryGivesAWeakerBoundAndNoError(t *testing.T) {
	pieces, _ := mixed(t, 4, -1)
	for name, in := range map[string]*signed.Instance{"pieces": pieces, "whole": testkit.RandomInstance(t, 1, 40, 0.5, -1)} {
		options := Options{MaxRounds: 5, Threads: 2}
		want := must.Get(Bound(t.Context(), in, options))
		ample, none := memory.NewBudget(1e10), memory.NewBudget(100)
		if got := must.Get(Bound(ample.In(t.Context()), in, options)); ample.Short() || !reflect.DeepEqual(got, want) {
			t.Errorf("%s: with room enough %+v, want %+v", name, got.Interval, want.Interval)
		}
		got := must.Get(Bound(none.In(t.Context()), in, options))
		if !none.Short() || got.Lower != 0 || got.Cost > 1.1*want.Cost {
			t.Errorf("%s: with no room %+v, and with it %+v", name, got.Interval, want.Interval)
		}
		if exact := must.Get(Exact(none.In(t.Context()), in, Options{})); exact.Optimal || exact.Cost > 1.1*want.Cost {
			t.Errorf("%s: with no room Exact gives %+v", name, exact.Bound)
		}
	}
}

// duplicates has entities of 6 records in one component. A tenth of the matches is missed, and some are false.
func duplicates(records int32) *signed.Instance {
	rng := rand.New(rand.NewPCG(1, 9))
	var pairs []signed.Pair
	for v := range records {
		for u := v - v%6; u < v; u++ {
			if rng.Float64() < 0.9 {
				pairs = append(pairs, signed.Pair{U: u, V: v, Weight: 1})
			}
		}
		if v >= 6 && v%3 == 0 {
			pairs = append(pairs, signed.Pair{U: rng.Int32N(v - v%6), V: v, Weight: 1})
		}
	}
	return must.Get(signed.New(signed.Numbered(int(records)), pairs, -1))
}

func TestSearchProvesAnEasyInstanceLongBeforeItsDeadline(t *testing.T) {
	for name, in := range map[string]*signed.Instance{
		"whole":          duplicates(600),
		"giant and dust": glued(1, -1, duplicates(5400), duplicates(600), duplicates(120), duplicates(12)),
	} {
		want := must.Get(Bound(t.Context(), in, Options{}))
		labels, found := Search(t.Context(), in, Options{Deadline: time.Now().Add(time.Hour)}, 0)
		if !want.Optimal || !found.Optimal || in.Cost(labels) != want.Cost {
			t.Errorf("%s: %+v, want %+v", name, found, want.Interval)
		}
		if early, same := Search(t.Context(), in, Options{}, want.Cost+0.5); !slices.Equal(early, labels) || same != found {
			t.Errorf("%s: a bound at hand changes %+v to %+v", name, found, same)
		}
	}
}

func TestABoundAtHandEndsTheSearchOfHardPieces(t *testing.T) {
	hard := func(seed uint64) *signed.Instance { return testkit.RandomInstance(t, seed, 40, 0.5, -0.5) }
	in := glued(1, -0.5, hard(1), hard(2))
	_, want := Search(t.Context(), in, Options{}, 0)
	_, got := Search(t.Context(), in, Options{Deadline: time.Now().Add(time.Hour)}, want.Cost+1e-6)
	if want.Optimal || got.Cost > want.Cost+1e-6 {
		t.Errorf("%+v, want %+v", got, want)
	}
}
