package cluster_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestRulesAgreeWithBruteForce(t *testing.T) {
	impossible := 0
	for seed := range uint64(192) {
		in, rules := testkit.RuledInstance(t, seed, 2+int(seed%7))
		optimum, options := testkit.RuledOptimum(in, rules), cluster.Options{Seed: seed, Threads: 1, Rules: rules}
		if math.IsInf(optimum, 1) {
			impossible++
		}
		for name, solve := range map[string]func(context.Context, *signed.Instance, cluster.Options) (*cluster.Result, error){
			"exact": cluster.Exact,
			"search": func(ctx context.Context, in *signed.Instance, o cluster.Options) (*cluster.Result, error) {
				if seed%3 == 0 {
					return cluster.Polish(ctx, in, make(signed.Clustering, in.Nodes()), o)
				}
				return cluster.Search(ctx, in, o)
			},
		} {
			r, err := solve(t.Context(), in, options)
			if math.IsInf(optimum, 1) != errors.Is(err, cluster.ErrContradiction) || err != nil && !math.IsInf(optimum, 1) {
				t.Fatalf("seed %d, %s: %v, and the optimum is %v", seed, name, err, optimum)
			} else if err != nil {
				continue
			}
			// The search ignores gains far below the heaviest weight.
			positive, negative := in.Totals()
			if slack := 1e-12 * (positive + negative); !testkit.Keeps(rules, r.Labels) || r.Cost != in.Cost(r.Labels) || r.Cost > optimum+slack {
				t.Errorf("seed %d, %s: %+v, and the optimum under %#v is %v", seed, name, r, rules, optimum)
			}
			if name == "exact" && (r.Status != cluster.Optimal || r.Cost > optimum*(1+1e-9) || r.Lower > optimum*(1+1e-9)) {
				t.Errorf("seed %d: %+v, and the optimum is %v", seed, r, optimum)
			}
			if !r.UnderRules && r.Lower > testkit.Optimum(in)*(1+1e-9) {
				t.Errorf("seed %d, %s: the bound %v is said to hold with no rules", seed, name, r.Lower)
			}
		}
	}
	if impossible < 10 || impossible > 96 {
		t.Errorf("%d of the rules are impossible", impossible)
	}
}

// plantedUnderRules has k hidden clusters of equal size, with a few signs wrong, and rules that they keep with no room to spare.
func plantedUnderRules(t *testing.T, n, k int) (in *signed.Instance, rules cluster.Rules, planted signed.Clustering) {
	rng := rand.New(rand.NewPCG(5, 6))
	planted, rules = rng.Perm(n), cluster.Rules{MaxClusters: k, MaxSize: n / k}
	var pairs []signed.Pair
	for u := range n {
		planted[u] %= k
		for v := range u {
			same := planted[u] == planted[v]
			switch draw := rng.Float64() * float64(n); {
			case draw < 1.5 && !same:
				rules.Apart = append(rules.Apart, []int{u, v})
			case draw < 1.5:
				rules.Together = append(rules.Together, []int{u, v})
			case draw < 12 && same == (rng.IntN(5) > 0):
				pairs = append(pairs, signed.Pair{U: int32(u), V: int32(v), Weight: 1})
			case draw < 12:
				pairs = append(pairs, signed.Pair{U: int32(u), V: int32(v), Weight: -1})
			}
		}
	}
	in, err := signed.New(signed.Numbered(n), pairs, 0)
	if err != nil {
		t.Fatal(err)
	}
	return in, rules, planted
}

func TestATightPackingIsSearchedWellAndAlikeOnAnyThreads(t *testing.T) {
	in, rules, planted := plantedUnderRules(t, 120, 4)
	var first *cluster.Result
	for _, threads := range []int{2, 3} {
		r, err := cluster.Search(t.Context(), in, cluster.Options{Threads: threads, Rules: rules})
		if err != nil || !testkit.Keeps(rules, r.Labels) || r.Cost > in.Cost(planted) {
			t.Fatalf("%+v, %v, and the planted clusters cost %v", r, err, in.Cost(planted))
		}
		if first != nil && !slices.Equal(first.Labels, r.Labels) {
			t.Error("the threads change the result")
		}
		first = r
	}
}

func TestRulesHoldWhenTheWorkIsCutShort(t *testing.T) {
	in, rules, planted := plantedUnderRules(t, 600, 6)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, limit := range []time.Duration{0, time.Nanosecond, time.Millisecond, 20 * time.Millisecond} {
		ctx, want, options := t.Context(), cluster.TimeLimit, cluster.Options{TimeLimit: limit, Rules: rules}
		if limit == 0 {
			ctx, want = ended, cluster.Interrupted
		}
		for _, solve := range []func(context.Context, *signed.Instance, cluster.Options) (*cluster.Result, error){cluster.Search, cluster.Exact} {
			if r, err := solve(ctx, in, options); err != nil || r.Status != want || !testkit.Keeps(rules, r.Labels) || r.Lower > in.Cost(planted) {
				t.Errorf("limit %v: %+v, %v", limit, r, err)
			}
		}
		if r, err := cluster.Polish(ctx, in, planted, options); err != nil || r.Cost > in.Cost(planted) {
			t.Errorf("limit %v, polished: %+v, %v", limit, r, err)
		}
	}
}

// Mycielski's graphs need ever more colours, and have no triangle to show it.
func TestUndecidedRulesAreNotCalledImpossible(t *testing.T) {
	n, rules := 2, cluster.Rules{MaxClusters: 1, Apart: [][]int{{0, 1}}}
	for range 6 {
		for _, pair := range rules.Apart {
			rules.Apart = append(rules.Apart, []int{pair[0], n + pair[1]}, []int{n + pair[0], pair[1]})
		}
		for u := range n {
			rules.Apart = append(rules.Apart, []int{n + u, 2 * n})
		}
		n, rules.MaxClusters = 2*n+1, rules.MaxClusters+1
	}
	in := testkit.RandomInstance(t, 1, n, 0.05, 0)
	for _, solve := range []func(context.Context, *signed.Instance, cluster.Options) (*cluster.Result, error){cluster.Search, cluster.Exact} {
		_, err := solve(t.Context(), in, cluster.Options{TimeLimit: 30 * time.Millisecond, Rules: rules})
		if !errors.Is(err, cluster.ErrNoneFound) || errors.Is(err, cluster.ErrContradiction) {
			t.Errorf("got %v", err)
		}
	}
}

func TestAMethodKeepsRulesOrFails(t *testing.T) {
	input := &cluster.Input{Instance: testkit.RandomInstance(t, 1, 6, 1, 0)}
	for want, needs := range map[string]cluster.Needs{"cannot keep rules": {}, "breaks the rules": {Time: true}} {
		heedless := cluster.NewMethod("mine", needs, func(p *cluster.Problem) ([]int, error) { return make([]int, p.Nodes), nil })
		_, err := input.Run(t.Context(), heedless, rand.NewPCG(1, 1), cluster.Options{Rules: cluster.Rules{MaxSize: 3}})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
