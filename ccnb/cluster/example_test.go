package cluster_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// barbell is two triangles and a link between them. Every other pair weighs −1.
func barbell() *signed.Instance {
	var pairs []signed.Pair
	for _, link := range [][2]int32{{0, 1}, {0, 2}, {1, 2}, {2, 3}, {3, 4}, {3, 5}, {4, 5}} {
		pairs = append(pairs, signed.Pair{U: link[0], V: link[1], Weight: 1})
	}
	return must.Get(signed.New(signed.Numbered(6), pairs, -1))
}

// barbellOptimum is the x that solves CC-LP on barbell.
func barbellOptimum() signed.Metric { return onLine(0, 0, 0, 1, 1, 1) }

func ExampleSearch() {
	result := must.Get(cluster.Search(context.Background(), barbell(), cluster.Options{}))
	fmt.Println(result.Labels, result.Cost, result.Status)
	// Output: [0 0 0 1 1 1] 1 optimal
}

func ExamplePolish() {
	start := signed.Clustering{0, 1, 0, 1, 0, 1}
	result := must.Get(cluster.Polish(context.Background(), barbell(), start, cluster.Options{Lower: 1}))
	fmt.Println(barbell().Cost(start), "to", result.Cost, result.Status)
	// Output: 9 to 1 optimal
}

func ExampleProve() {
	in := barbell()
	proof := must.Get(cluster.Prove(context.Background(), in, cluster.ProveOptions{}))
	checked := must.Get(cluster.Verify(in, proof.Labels, proof.Certificate))
	fmt.Println(checked.Labels, checked.Cost, checked.Lower, checked.Status)
	// Output: [0 0 0 1 1 1] 1 1 optimal
}

func ExampleExact() {
	result := must.Get(cluster.Exact(context.Background(), barbell(), cluster.Options{}))
	fmt.Println(result.Labels, result.Cost, result.Lower, result.Status)
	// Output: [0 0 0 1 1 1] 1 1 optimal
}

func ExamplePivot() {
	// A first pivot at an end of the link, one time in three, costs 4 and not 1.
	in, src, mean := barbell(), rand.NewPCG(1, 2), 0.0
	for range 10_000 {
		mean += in.Cost(cluster.Pivot(in, src)) / 10_000
	}
	fmt.Printf("%.1f\n", mean)
	// Output: 2.0
}

func ExampleKwikCluster() {
	seen := must.Get(sample.NewPairs(6, [][2]int{{0, 1}, {1, 4}, {4, 5}}))
	fmt.Println(cluster.KwikCluster(barbell(), seen, rand.NewPCG(1, 2)))
	// Output: [0 0 1 2 3 3] <nil>
}

func ExampleUniformRandom() {
	// Where the positive weight is the greater, the best number of clusters is 1.
	fmt.Println(cluster.UniformRandom(must.Get(barbell().WithAbsent(-0.5)), rand.NewPCG(1, 2)))
	// Output: [0 0 0 0 0 0]
}

func ExampleLPPivot() {
	ctx, in := context.Background(), barbell()
	solution := must.Get(lp.Solve(ctx, in, lp.Options{Engine: lp.FirstOrder}))
	fmt.Println(cluster.LPPivot(ctx, in, solution.X, cluster.FanLeeLee(), rand.NewPCG(1, 2)))
	// Output: [0 0 0 1 1 1] <nil>
}

func ExampleAdaptivePivot() {
	labels, reads, _ := cluster.AdaptivePivot(context.Background(), barbell(), barbellOptimum(), cluster.FanLeeLee(), rand.NewPCG(1, 2))
	fmt.Println(labels, "from", reads, "of 15 marginals")
	// Output: [0 0 0 1 1 1] from 7 of 15 marginals
}

func ExampleSparseLPPivot() {
	ctx := context.Background()
	// Nodes 1 and 4 witness that the other two of their triangles are together.
	s := must.Get(sample.NewPairs(6, [][2]int{{0, 1}, {1, 2}, {3, 4}, {4, 5}}))
	observed := must.Get(sample.Observe(ctx, barbellOptimum(), s))
	// Γ̄w is large here, so the fallback keeps pairs with no witness apart.
	options := cluster.SparseOptions{Caution: cluster.Fallback}
	fmt.Println(cluster.SparseLPPivot(ctx, barbell(), observed, options, rand.NewPCG(1, 2)))
	// Output: [0 0 0 1 1 1] <nil>
}

func ExampleRounding() {
	own := cluster.Rounding{Positive: func(x float64) float64 { return x * x }, Negative: math.Sqrt}
	for _, f := range []cluster.Rounding{cluster.FanLeeLee(), cluster.Chawla(), cluster.Identity(), own} {
		fmt.Printf("%.3f %.3f\n", f.Positive(0.45), f.Negative(0.45))
	}
	// Output:
	// 0.750 0.750
	// 0.662 0.450
	// 0.450 0.450
	// 0.203 0.671
}
