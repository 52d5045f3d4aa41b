package replay

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestWhatPassesIsTrue(t *testing.T) {
	rng, passed := rand.New(rand.NewPCG(1, 2)), 0
	for seed := range uint64(20) {
		in := testkit.RandomInstance(t, seed, 6, 1, 0)
		optimum, call := testkit.Optimum(in), Call{Instance: in, Proves: true}
		fresh := &must.Get(cluster.Prove(t.Context(), in, cluster.ProveOptions{Threads: 1})).Result
		for range 50 {
			stated := Result{Numbers: &Numbers{Cost: optimum + float64(rng.IntN(3)-1), Lower: optimum + float64(rng.IntN(3)-1)}}
			stated.Numbers.Status = []cluster.Status{cluster.Finished, cluster.Optimal}[rng.IntN(2)]
			if rng.IntN(2) == 0 {
				stated.Labels = slices.Clone(fresh.Labels)
				stated.Labels[rng.IntN(6)] = rng.IntN(6)
			}
			n := stated.Numbers
			isTrue := n.Cost >= optimum && n.Lower >= 0 && n.Lower <= optimum && (n.Status != cluster.Optimal || n.Cost == optimum) &&
				(stated.Labels == nil || in.Cost(stated.Labels) == n.Cost)
			_, err := call.confirm(stated, fresh)
			if err == nil {
				passed++
			}
			if err == nil && !isTrue || err != nil && isTrue && fresh.Status == cluster.Optimal {
				t.Fatalf("with the optimum %v, %+v and the labels %v give %v", optimum, n, stated.Labels, err)
			}
		}
	}
	if passed < 50 {
		t.Errorf("only %d passed", passed)
	}
}

func TestAReportMayBeBetterThanThisRunOnlyWithEvidence(t *testing.T) {
	in := testkit.RandomInstance(t, 3, 8, 1, 0)
	best := must.Get(cluster.Prove(t.Context(), in, cluster.ProveOptions{Threads: 1})).Result
	alone := []int{0, 1, 2, 3, 4, 5, 6, 7}
	poor := &cluster.Result{Labels: alone, Cost: in.Cost(alone), Status: cluster.Finished}
	numbers := new(numbersOf(&best))
	broken := &cluster.Certificate{}
	broken.Cycles.Sizes = []int32{3}
	for want, c := range map[string]struct {
		stated Result
		rules  cluster.Rules
	}{
		"":                         {stated: Result{Numbers: numbers, Labels: best.Labels, Certificate: best.Certificate}},
		"cannot confirm the cost":  {stated: Result{Numbers: numbers, Certificate: best.Certificate}},
		"cannot confirm the bound": {stated: Result{Numbers: numbers, Labels: best.Labels}},
		"its certificate proves":   {stated: Result{Numbers: numbers, Labels: best.Labels, Certificate: &cluster.Certificate{}}},
		"its certificate fails":    {stated: Result{Numbers: numbers, Labels: best.Labels, Certificate: broken}},
		"3 labels for 8 nodes":     {stated: Result{Numbers: numbers, Labels: best.Labels[:3]}},
		"breaks a rule":            {Result{Numbers: numbers, Labels: best.Labels}, cluster.Rules{MaxSize: 1}},
		"cannot have had":          {stated: Result{Numbers: &Numbers{Cost: poor.Cost, Status: cluster.TimeLimit}}},
	} {
		_, err := Call{Instance: in, Proves: true, Rules: c.rules}.confirm(c.stated, poor)
		if want == "" && err != nil || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	// More work finds the evidence that the report lacks.
	result, err := Call{Instance: in, Proves: true}.check(t.Context(), &Stated{Result: Result{Numbers: numbers}}, poor, &Outcome{})
	if err != nil || in.Cost(result.Labels) != best.Cost {
		t.Errorf("got %+v and %v", result, err)
	}
}

func TestASpoiledClusteringIsAnotherAndKeepsTheRules(t *testing.T) {
	in := testkit.RandomInstance(t, 1, 8, 1, 0)
	fresh := &cluster.Result{Labels: []int{0, 0, 0, 0, 1, 1, 1, 1}}
	for _, rules := range []cluster.Rules{{}, {MaxClusters: 2, MaxSize: 4}} {
		got := Call{Instance: in, Rules: rules}.spoiled(fresh)
		if slices.Equal(got.Labels, fresh.Labels) || !testkit.Keeps(rules, got.Labels) || got.Cost != in.Cost(got.Labels) {
			t.Errorf("under %v: %+v", rules, got)
		}
	}
}
