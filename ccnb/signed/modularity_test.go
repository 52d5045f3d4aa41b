package signed_test

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/community"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func gonumModularity(in *signed.Instance, c signed.Clustering) float64 {
	g, clusters := simple.NewWeightedUndirectedGraph(0, 0), make([][]graph.Node, c.Count())
	for u, label := range c.Canonical() {
		g.AddNode(simple.Node(u))
		clusters[label] = append(clusters[label], simple.Node(u))
	}
	for _, p := range in.Graph().Pairs() {
		g.SetWeightedEdge(simple.WeightedEdge{F: simple.Node(p.U), T: simple.Node(p.V), W: p.Weight})
	}
	return community.Q(g, clusters, in.Modular().Resolution)
}

func TestModularityRisesAsTheCostFalls(t *testing.T) {
	for seed := range uint64(200) {
		rng := rand.New(rand.NewPCG(seed, 0))
		in := testkit.ModularInstance(t, seed, 2+rng.IntN(12), rng.Float64())
		a, b := randomLabels(rng, in.Nodes(), 3), randomLabels(rng, in.Nodes(), 2)
		m := in.Modular()
		if got, want := m.Score(a), gonumModularity(in, a); math.Abs(got-want) > 1e-12 {
			t.Fatalf("seed %d: Q is %v, and gonum's %v", seed, got, want)
		}
		if want, _ := testkit.ExactCost(in, a).Float64(); math.Abs(in.Cost(a)-want) > 1e-12 {
			t.Fatalf("seed %d: the cost is %v, and pair by pair %v", seed, in.Cost(a), want)
		}
		if rise, fall := m.Score(a)-m.Score(b), in.Cost(b)-in.Cost(a); math.Abs(rise*m.Edges-fall) > 1e-10 {
			t.Fatalf("seed %d: Q rises by %v/m as the cost falls by %v", seed, rise*m.Edges, fall)
		}
		if _, negative := in.Totals(); math.Abs(negative-in.Cost(make(signed.Clustering, in.Nodes()))) > 1e-12 {
			t.Fatalf("seed %d: W⁻ is %v, which one cluster does not cost", seed, negative)
		}
	}
}

func TestAModularityInstanceIsTheSameInAnyOrder(t *testing.T) {
	for seed := range uint64(50) {
		in := testkit.ModularInstance(t, seed, 12, 0.6)
		order := rand.New(rand.NewPCG(seed, 0)).Perm(in.Nodes())
		shuffled, err := in.Subgraph(order)
		if err != nil || shuffled.Fingerprint() != in.Fingerprint() {
			t.Fatalf("seed %d: another order has another fingerprint (%v)", seed, err)
		}
		for i, u := range order {
			for j, v := range order {
				if shuffled.Weight(i, j) != in.Weight(u, v) {
					t.Fatalf("seed %d: a pair weighs %v, and in another order %v", seed, in.Weight(u, v), shuffled.Weight(i, j))
				}
			}
		}
		other, _ := in.WithModularity(0.7)
		plain, _ := in.WithAbsent(0)
		for _, differs := range []*signed.Instance{other, plain, in.Graph()} {
			if differs.Fingerprint() == in.Fingerprint() || differs.Digest() == in.Digest() {
				t.Fatalf("seed %d: two problems share a hash", seed)
			}
		}
		if back, _ := other.WithModularity(in.Modular().Resolution); back.Digest() != in.Digest() {
			t.Fatalf("seed %d: the way back from another γ ends elsewhere", seed)
		}
	}
}

func TestModularityRefusesWhatHasNone(t *testing.T) {
	for _, c := range []struct {
		weight, resolution float64
		want               string
	}{
		{-1, 1, `("a", "b") weighs -1`}, {0, 1, "have none"}, {1e200, 1, "scale them"},
		{1, 0, "must be positive"}, {1, math.NaN(), "must be positive"}, {1, math.Inf(1), "must be positive"},
	} {
		in := build(t, []string{"a", "b"}, []signed.Pair{{U: 0, V: 1, Weight: c.weight}}, -1)
		if _, err := in.WithModularity(c.resolution); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("weight %v, γ = %v: got %v, want %q", c.weight, c.resolution, err, c.want)
		}
	}
}
