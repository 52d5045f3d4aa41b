package reduce

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
	"github.com/ccnb-go/corrclust/internal/testkit/near"
)

func never(_, _ int) bool { return false }

func asClustering(labels []int32) (c signed.Clustering) {
	for _, label := range labels {
		c = append(c, int(label))
	}
	return c
}

// piecesCost also checks that a piece costs the same as plain numbers and as an instance.
func piecesCost(t *testing.T, s *Pieces, labels Labels) (total float64) {
	t.Helper()
	var g Graph
	for i := range s.Len() {
		s.Read(i, &g)
		own := asClustering(labels.Of(i))
		cost, plain := s.Instance(i).Cost(own), must.Get(signed.New(signed.Numbered(g.Nodes), slices.Clone(g.Pairs), g.Absent)).Cost(own)
		if math.Abs(cost-plain) > 1e-9 {
			t.Errorf("piece %d costs %v as an instance, and %v as a graph", i, cost, plain)
		}
		total += cost
	}
	return total
}

func bestOfEach(s *Pieces) Labels {
	labels := s.Project(nil)
	for i := range s.Len() {
		piece, least := s.Instance(i), math.Inf(1)
		for c := range testkit.Partitions(piece.Nodes()) {
			if cost := piece.Cost(c); cost < least {
				least = cost
				for u, label := range c {
					labels.Of(i)[u] = int32(label)
				}
			}
		}
	}
	return labels
}

func TestOptimaOfThePiecesOfASplitSumToTheOptimum(t *testing.T) {
	smaller := 0
	for seed := range uint64(300) {
		in := testkit.RandomInstance(t, seed, 8, []float64{0.25, 0.4, 1}[seed%3], []float64{0, -1, 0, -0.1, 0.5}[seed%5])
		if seed%7 == 0 {
			in = testkit.ModularInstance(t, seed, 8, 0.2)
		}
		s := Split(in, never)
		labels := bestOfEach(s)
		want, got, sum := testkit.Optimum(in), in.Cost(s.Lift(labels)), piecesCost(t, s, labels)
		if math.Abs(got-want) > 1e-9 || math.Abs(sum-want) > 1e-9 {
			t.Errorf("seed %d: the pieces give %v, and by their own costs %v; want %v", seed, got, sum, want)
		}
		if s.Len() > 0 && len(s.Nodes(0)) < 8 {
			smaller++
		}
	}
	if smaller < 80 {
		t.Errorf("only %d instances had a smaller piece", smaller)
	}
}

func TestAnyClusteringCostsNoMoreOnceProjectedAndLifted(t *testing.T) {
	several := 0
	for seed := range uint64(200) {
		in := testkit.RandomInstance(t, seed, 60, []float64{0.03, 0.045}[seed%2], []float64{0, 0, -1}[seed%3])
		if seed%7 == 0 {
			in = testkit.ModularInstance(t, seed, 60, 0.02)
		}
		start, rng := make(signed.Clustering, 60), rand.New(rand.NewPCG(seed, 2))
		for u := range start {
			start[u] = 100 - 7*rng.IntN(3)
		}
		s := Split(in, never)
		labels := s.Project(start)
		lifted := s.Lift(labels)
		cost, sum := in.Cost(lifted), piecesCost(t, s, labels)
		if !near.Rel(cost, sum) || cost > in.Cost(start)+1e-9 || !slices.Equal(lifted, lifted.Canonical()) {
			t.Errorf("seed %d: %v becomes %v, and the pieces cost %v", seed, in.Cost(start), cost, sum)
		}
		if s.Len() > 1 {
			several++
		}
	}
	if several < 60 {
		t.Errorf("only %d instances had several pieces", several)
	}
}

func TestOptimaOfThePiecesOfAReductionMakeAnOptimum(t *testing.T) {
	shrunk := 0
	for seed := range uint64(300) {
		in := testkit.RandomInstance(t, seed, 8, []float64{0.3, 0.5, 0.9}[seed%3], []float64{0, -1, 0, -0.1}[seed%4])
		optimum := testkit.Optimum(in)
		// With no multipliers the bound is 0, and the reduced weights are the weights.
		evidence := Evidence{slices.DeleteFunc(slices.Clone(in.Pairs()), func(p signed.Pair) bool { return p.Weight <= 0 }), optimum + 1e-9}
		if seed%5 == 0 {
			evidence = Evidence{}
		}
		s := Reduce(t.Context(), in, evidence, never)
		start, labels := s.Project(make(signed.Clustering, 8)), bestOfEach(s)
		sum := in.Cost(s.Lift(start)) - piecesCost(t, s, start) + piecesCost(t, s, labels)
		if got := in.Cost(s.Lift(labels)); math.Abs(got-optimum) > 1e-9 || math.Abs(sum-optimum) > 1e-9 {
			t.Errorf("seed %d: the pieces give %v, and by their own costs %v; want %v", seed, got, sum, optimum)
		}
		if s.Whole().Nodes() < 8 {
			shrunk++
		}
	}
	if shrunk < 100 {
		t.Errorf("only %d instances shrank", shrunk)
	}
}

// The chain is too long for a search that recurses in little memory, and its nodes are numbered at random.
func TestEachRingOfAChainIsAPiece(t *testing.T) {
	const rings = 20_000
	name := rand.New(rand.NewPCG(1, 1)).Perm(3*rings + 1)
	var pairs []signed.Pair
	for first := 0; first < 3*rings; first += 3 {
		for i, weight := range []float64{1, -1, 1, 1} {
			pairs = append(pairs, signed.Pair{U: int32(name[first+i]), V: int32(name[first+(i+1)%4]), Weight: weight})
		}
	}
	in := must.Get(signed.New(signed.Numbered(len(name)), pairs, 0))
	if s := Split(in, func(nodes, pairs int) bool { return nodes != 4 || pairs != 4 }); s == nil || s.Len() != rings {
		t.Error("the pieces are not the rings")
	}
	if Split(must.Get(in.WithAbsent(-1)), func(nodes, _ int) bool { return nodes == len(name) }) != nil {
		t.Error("with a negative absent weight the chain is one piece")
	}
}
