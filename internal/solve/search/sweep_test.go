package search

import (
	"math"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

func TestTheMovesWithNoBranchAgreeWithThePlainOnes(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) {
		p := newPartition(f.g, f.random())
		for u := range int32(f.g.nodes()) {
			_, want := p.bestMove(u, 1)
			if _, got := p.nearlyBestMove(u, f.w.salt()); got != want && !(math.Abs(got-want) < 1e-4) {
				t.Errorf("node %d gains %v, want %v", u, got, want)
			}
			heads, excess := f.g.arcs(u)
			hold := make([]float64, f.g.nodes())
			loosen(hold, p.labels, heads, excess, 0, 1)
			for i, v := range heads {
				if want := loosening(p.labels[v], 0, 1, excess[i]); hold[v] != -want {
					t.Errorf("node %d is loosened by %v, want %v", v, -hold[v], want)
				}
			}
		}
	})
}

func TestTransferAgreesWithThePlainLoop(t *testing.T) {
	for n := range 40 {
		amounts := make([]int16, n)
		for i := range amounts {
			amounts[i] = int16(i * 7919)
		}
		got, want := singletons(2*n+1), singletons(2*n+1)
		transfer(got[:n], got[n:], amounts)
		transferPlain(want[:n], want[n:], amounts)
		if !slices.Equal(got, want) {
			t.Fatalf("%v, want %v", got, want)
		}
	}
}

func TestATableKeepsToItsClustersAndItsPrecision(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) {
		p, hot := newPartition(f.g, make([]int32, f.g.nodes())), f.w.newNoise()
		hot.temperature = 10
		s := newTableSweeper(p, 3, math.Inf(1))
		for range 5 {
			if s.sweep(f.w, hot); p.open > 3 {
				t.Errorf("%d clusters", p.open)
			}
		}
		if len(f.g.heads) > 0 && newTableSweeper(p, 3, 1e-9) != nil {
			t.Error("a table took a temperature that its units cannot resolve")
		}
	})
}

func TestDriftFindsAGainBeyondEqualCosts(t *testing.T) {
	// The best clusters of a path are its every other pair. Here the two nodes that are left alone lie at its ends.
	const n = 12
	var pairs []signed.Pair
	labels := make([]int32, n)
	for u := int32(1); u < n; u++ {
		pairs, labels[u] = append(pairs, signed.Pair{U: u - 1, V: u, Weight: 1}), (u+1)/2
	}
	forEachFixture(t, func(t *testing.T, f fixture) {
		in, drifted := must.Get(signed.New(signed.Numbered(n), pairs, -1)), slices.Clone(labels)
		if f.w.descend(newGraph(in), drifted) {
			t.Fatal("the start is no local optimum")
		}
		if f.w.drift(newGraph(in), drifted, 500); in.Cost(toClustering(drifted)) != n/2-1 {
			t.Errorf("got %v", drifted)
		}
	})
}
