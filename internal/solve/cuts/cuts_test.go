package cuts

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/internal/solve/paths"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// randomPoint lists most pairs of n nodes. With an odd seed y is ½ between two sides and 0
// within them, which obeys every triangle and breaks larger inequalities.
func randomPoint(seed uint64, n int32, sparse bool) (p Point, y map[paths.Ends]float64) {
	rng := rand.New(rand.NewPCG(seed, 2))
	p.Sparse, y = sparse, map[paths.Ends]float64{}
	for v := range n {
		for u := range v {
			if pair := (paths.Ends{U: u, V: v}); rng.Float64() < 0.8 {
				y[pair] = []float64{rng.Float64(), 0.5 * float64((u+v)%2)}[seed%2]
				p.Pairs, p.Y, p.Weight = append(p.Pairs, pair), append(p.Y, y[pair]), append(p.Weight, y[pair]-0.4)
			}
		}
	}
	return p, y
}

func violation(c Cut, y func(u, v int32) float64) float64 {
	sum := -float64(c.Limit())
	c.Terms(func(u, v int32, positive bool) {
		if positive {
			sum += y(u, v)
		} else {
			sum -= y(u, v)
		}
	})
	return sum
}

func TestEveryCutIsBrokenByItsPointAndByNoClustering(t *testing.T) {
	const n = 7
	var cycles, stars, wide int
	for seed := range uint64(40) {
		p, y := randomPoint(seed, n, seed%4 >= 2)
		checkValid := func(c Cut) bool {
			for labels := range testkit.Partitions(n) {
				if violation(c, func(u, v int32) float64 { return map[bool]float64{true: 1}[labels[u] == labels[v]] }) > 0 {
					t.Fatalf("seed %d: %v cuts off %v", seed, c, labels)
				}
			}
			return true
		}
		check := func(c Cut) bool {
			checkValid(c)
			if violation(c, func(u, v int32) float64 { return y[paths.Ends{U: min(u, v), V: max(u, v)}] }) <= 0 {
				t.Fatalf("seed %d: %v is not broken", seed, c)
			}
			switch {
			case c.Family == Cycle:
				cycles++
			case c.Limit() == 1:
				stars++
			default:
				wide++
			}
			return true
		}
		s, search := NewSeparator(n, 1), CycleSearch{Toll: 1e-3, Effort: 1000}
		s.Cycles(t.Context(), p, search, check)
		s.Partitions(t.Context(), p, PartitionSearch{Least: 0.01, Tries: 2, MostNodes: n, MostInS: 3, Kicks: 2}, check)
		s.LongStars(t.Context(), p, search, 0.01, checkValid) // only a star and its cycles together are broken
	}
	if cycles == 0 || stars == 0 || wide == 0 {
		t.Errorf("found %d cycles, %d stars and %d other partitions", cycles, stars, wide)
	}
}

func TestAKeyKnowsAnInequalityInEitherDirection(t *testing.T) {
	key := Cut{Cycle, []int32{4, 1, 0, 3}}.Key()
	if key != (Cut{Cycle, []int32{3, 0, 1, 4}}).Key() || key == (Cut{Cycle, []int32{1, 0, 3, 4}}).Key() {
		t.Error("a cycle's key must ignore its direction, and not which pair is the long one")
	}
}

func TestVectorCodeGivesTheBitsOfPlainCode(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{lanes, 5 * lanes, mostPlaces} {
		pull, row, scale := make([]float32, n), make([]float32, n), make([]float32, n)
		for i := range pull {
			pull[i], row[i], scale[i] = rng.Float32(), rng.Float32(), float32(rng.IntN(2))*rng.Float32()
		}
		plain := slices.Clone(pull)
		for _, factor := range []float32{1, -1, -2, -1, -1, -2} {
			if got, want := addAndPick(pull, row, scale, factor), addAndPickPlain(plain, row, scale, factor); got != want || !slices.Equal(pull, plain) {
				t.Fatalf("%d places: picked %d, want %d", n, got, want)
			}
		}
	}
}
