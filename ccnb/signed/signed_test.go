package signed_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func build(t *testing.T, names []string, pairs []signed.Pair, absent float64) *signed.Instance {
	t.Helper()
	in, err := signed.New(slices.Clone(names), slices.Clone(pairs), absent)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func randomLabels(rng *rand.Rand, n, k int) signed.Clustering {
	labels := make(signed.Clustering, n)
	for u := range labels {
		labels[u] = 7 * rng.IntN(k)
	}
	return labels
}

func TestCostAndTotalsMatchASumOverAllPairs(t *testing.T) {
	for seed := range uint64(100) {
		in := testkit.RandomInstance(t, seed, int(seed%13), 0.5, []float64{0, -1, 0.25}[seed%3])
		labels := randomLabels(rand.New(rand.NewPCG(seed, 0)), in.Nodes(), 3)
		listed := map[[2]int]float64{}
		for _, p := range in.Pairs() {
			listed[[2]int{int(p.V), int(p.U)}] = p.Weight
		}
		var cost, positive, negative float64
		row := make([]float64, in.Nodes())
		for u := range row {
			in.Row(u, row)
			for v := range u {
				w, isListed := listed[[2]int{u, v}]
				if !isListed {
					w = in.Absent()
				}
				if in.Weight(v, u) != w || row[v] != w {
					t.Fatalf("seed %d: pair (%d, %d) weighs %v, but Weight gives %v and Row %v", seed, u, v, w, in.Weight(v, u), row[v])
				}
				if (w > 0) != (labels[u] == labels[v]) {
					cost += math.Abs(w)
				}
				positive, negative = positive+max(w, 0), negative+max(-w, 0)
			}
		}
		gotPositive, gotNegative := in.Totals()
		if math.Abs(in.Cost(labels)-cost)+math.Abs(gotPositive-positive)+math.Abs(gotNegative-negative) > 1e-9 {
			t.Errorf("seed %d: cost %v and totals %v, %v; want %v and %v, %v", seed, in.Cost(labels), gotPositive, gotNegative, cost, positive, negative)
		}
	}
}

func TestNewRefusesBadInput(t *testing.T) {
	ab := []string{"a", "b"}
	for want, c := range map[string]struct {
		names  []string
		pairs  []signed.Pair
		absent float64
	}{
		`two nodes are named "a"`:   {[]string{"a", "a"}, nil, 0},
		"there are 2 nodes":         {ab, []signed.Pair{{U: 0, V: 2, Weight: 1}}, 0},
		`"b" to itself`:             {ab, []signed.Pair{{U: 1, V: 1, Weight: 1}}, 0},
		"the weight NaN":            {ab, []signed.Pair{{U: 0, V: 1, Weight: math.NaN()}}, 0},
		"listed twice":              {ab, []signed.Pair{{U: 0, V: 1, Weight: 1}, {U: 1, V: 0, Weight: 1}}, 0},
		"scale them down":           {ab, []signed.Pair{{U: 0, V: 1, Weight: 1e305}}, 0},
		"the absent weight is +Inf": {ab, nil, math.Inf(1)},
	} {
		if _, err := signed.New(c.names, c.pairs, c.absent); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestFingerprintIgnoresOrderAndNothingElse(t *testing.T) {
	for seed := range uint64(30) {
		rng, in := rand.New(rand.NewPCG(seed, 0)), testkit.RandomInstance(t, seed, 9, 0.6, -1)
		place, names := rng.Perm(9), make([]string, 9)
		for u, name := range in.Names() {
			names[place[u]] = name
		}
		var pairs []signed.Pair
		for _, i := range rng.Perm(len(in.Pairs())) {
			p := in.Pairs()[i]
			pairs = append(pairs, signed.Pair{U: int32(place[p.V]), V: int32(place[p.U]), Weight: p.Weight})
		}
		shuffled := build(t, names, pairs, -1)
		if shuffled.Fingerprint() != in.Fingerprint() || shuffled.Digest() == in.Digest() {
			t.Errorf("seed %d: reordering must keep the fingerprint and change the digest", seed)
		}
		nudged := slices.Clone(pairs)
		nudged[0].Weight = math.Nextafter(nudged[0].Weight, 9)
		for change, other := range map[string]*signed.Instance{
			"a weight":          build(t, names, nudged, -1),
			"the absent weight": build(t, names, pairs, 0),
			"an isolated node":  build(t, append(slices.Clone(names), "x"), pairs, -1),
			"a name":            build(t, append([]string{"x"}, names[1:]...), pairs, -1),
		} {
			if other.Fingerprint() == in.Fingerprint() {
				t.Errorf("seed %d: the fingerprint misses %s", seed, change)
			}
		}
	}
}

// Reports and certificates store fingerprints. This one was computed from the
// definition in Python: little-endian words, hashed with SHA-256.
func TestFingerprintIsFrozen(t *testing.T) {
	in := build(t, []string{"b", "a", "c"}, []signed.Pair{{U: 0, V: 1, Weight: 2.5}, {U: 0, V: 2, Weight: -1}}, -1)
	if got, want := in.Fingerprint(), "f996b6544556fdfaf5a5e53f62cdb194bca23d8b01f47fa02ebd9dac12b608c4"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCompareMatchesTheDefinitions(t *testing.T) {
	for seed := range uint64(50) {
		rng, n := rand.New(rand.NewPCG(seed, 0)), 30
		a, b := randomLabels(rng, n, 3), randomLabels(rng, n, 4)
		var both, onlyA, onlyB, neither, mutual, entropies float64
		for u := range n {
			var inA, inB, inBoth float64
			for v := range n {
				switch sameA, sameB := a[u] == a[v], b[u] == b[v]; {
				case sameA && sameB:
					inA, inB, inBoth, both = inA+1, inB+1, inBoth+1, both+1
				case sameA:
					inA, onlyA = inA+1, onlyA+1
				case sameB:
					inB, onlyB = inB+1, onlyB+1
				default:
					neither++
				}
			}
			both-- // u with itself
			mutual += math.Log(float64(n) * inBoth / (inA * inB))
			entropies += math.Log(float64(n)/inA) + math.Log(float64(n)/inB)
		}
		ari := 2 * (both*neither - onlyA*onlyB) / ((both+onlyA)*(onlyA+neither) + (both+onlyB)*(onlyB+neither))
		got, err := signed.Compare(append(a, signed.Unlabelled), append(b, 0))
		if err != nil || got.LeftOut != 1 || math.Abs(got.NMI-2*mutual/entropies)+math.Abs(got.ARI-ari) > 1e-12 {
			t.Errorf("seed %d: got %+v, %v; want NMI %v and ARI %v", seed, got, err, 2*mutual/entropies, ari)
		}
	}
}

func TestCompareAtTheEdges(t *testing.T) {
	for _, c := range []struct {
		truth, found signed.Clustering
		want         float64
	}{
		{signed.Clustering{0, 0, 0}, signed.Clustering{5, 5, 5}, 1},
		{signed.Clustering{0, 1, 2}, signed.Clustering{2, 1, 0}, 1},
		{signed.Clustering{0, 0, 0}, signed.Clustering{0, 1, 2}, 0},
	} {
		if got, err := signed.Compare(c.truth, c.found); err != nil || got.NMI != c.want || got.ARI != c.want {
			t.Errorf("%v against %v: got %+v, %v; want both %v", c.found, c.truth, got, err, c.want)
		}
	}
	for _, truth := range []signed.Clustering{{signed.Unlabelled}, {0, 1}} {
		if _, err := signed.Compare(truth, signed.Clustering{0}); err == nil {
			t.Errorf("the ground truth %v is accepted", truth)
		}
	}
}

func TestSubgraphKeepsWeightsNamesAndTruth(t *testing.T) {
	truth := &signed.Truth{Labels: signed.Clustering{0, 1, signed.Unlabelled, 1, 0, 0}, Classes: []string{"x", "y"}}
	in, err := testkit.RandomInstance(t, 1, 6, 0.7, -1).WithTruth(truth)
	if err != nil {
		t.Fatal(err)
	}
	nodes := []int{4, 1, 2, 3}
	sub, err := in.Subgraph(nodes)
	if err != nil {
		t.Fatal(err)
	}
	for i, u := range nodes {
		for j, v := range nodes {
			if sub.Weight(i, j) != in.Weight(u, v) || sub.Names()[i] != in.Names()[u] || sub.Truth().Labels[i] != truth.Labels[u] {
				t.Errorf("nodes %d and %d differ from %d and %d", i, j, u, v)
			}
		}
	}
	for _, bad := range [][]int{{6}, {-1}, {1, 1}} {
		if _, err := in.Subgraph(bad); err == nil {
			t.Errorf("the nodes %v are accepted", bad)
		}
	}
}

// On a positive ring with negative chords, a ball is an arc.
func TestBallFollowsPositivePairs(t *testing.T) {
	var pairs []signed.Pair
	for u := range int32(40) {
		pairs = append(pairs, signed.Pair{U: u, V: (u + 1) % 40, Weight: 1}, signed.Pair{U: u, V: (u + 15) % 40, Weight: -1})
	}
	ring, balls := build(t, signed.Numbered(50), pairs, -1), map[string]bool{}
	for seed := range uint64(20) {
		ball := ring.Ball(9, rand.NewPCG(seed, 0))
		if positive, negative := ball.Counts(); ball.Nodes() != 9 || positive != 8 || negative != 0 {
			t.Errorf("seed %d: the ball is %v", seed, ball.Names())
		}
		if ball.Digest() != ring.Ball(9, rand.NewPCG(seed, 0)).Digest() {
			t.Errorf("seed %d gives two balls", seed)
		}
		balls[ball.Digest()] = true
	}
	if whole := ring.Ball(99, rand.NewPCG(1, 0)); len(balls) < 5 || whole.Digest() != ring.Digest() {
		t.Errorf("20 seeds give %d balls, and an oversized one has %d nodes", len(balls), whole.Nodes())
	}
}

func ExampleInstance_Cost() {
	// The pair (a, c) is not listed, and so weighs −1.
	in, _ := signed.New([]string{"a", "b", "c"}, []signed.Pair{{U: 0, V: 1, Weight: 3}, {U: 1, V: 2, Weight: 2}}, -1)
	fmt.Println(in.Cost(signed.Clustering{0, 0, 0}), in.Cost(signed.Clustering{0, 0, 1}))
	// Output: 1 2
}

func TestCanonicalTakesAnyLabels(t *testing.T) {
	got := signed.Clustering{7, -1, 0, 1 << 40, 7, 8, 0, -1}.Canonical()
	if want := (signed.Clustering{0, 1, 2, 3, 0, 4, 2, 1}); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
