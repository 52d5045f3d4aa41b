package ccnb_test

import (
	"fmt"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/ccnb-go/corrclust/ccnb"
)

// The files that these examples read are those of the manual. docs/concepts.md draws five.csv.

func ExampleLoad_file() {
	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	fmt.Println(in.Names(), "with", len(in.Pairs()), "listed pairs; any other weighs", in.Absent())
	// Output: [a b c d e] with 7 listed pairs; any other weighs 0
}

func ExampleLoadRecords() {
	products := ccnb.Must(ccnb.LoadRecords("../docs/data/products.csv"))
	fmt.Println(products.Nodes(), "records, and", len(products.Pairs()), "pairs")
	for _, column := range products.Attributes() {
		fmt.Println(column.Name+":", column.Values[0])
	}
	// Output:
	// 10 records, and 0 pairs
	// id: n1
	// shop: north
	// title: Steel kettle 1.7 l
	// truth: kettle
}

func ExampleFromMatrix() {
	similarity := mat.NewSymDense(3, []float64{
		1, 0.75, 0.25,
		0.75, 1, 0,
		0.25, 0, 1,
	})
	in := ccnb.Must(ccnb.FromMatrix(similarity, []string{"a", "b", "c"}, ccnb.Threshold(0.5)))
	fmt.Println(in.Weight(0, 1), in.Weight(0, 2), in.Weight(1, 2))
	// Output: 0.25 -0.25 -0.5
}

func ExampleProbabilities() {
	in := ccnb.Must(ccnb.Load("../docs/data/matches.csv", ccnb.Probabilities()))
	fmt.Printf("%s and %s match with probability 0.97, and weigh %.2f\n", in.Names()[0], in.Names()[1], in.Weight(0, 1))
	// Output: n1 and s1 match with probability 0.97, and weigh 3.48
}

func ExampleWrap() {
	path := ccnb.Must(ccnb.FromMatrix(mat.NewSymDense(4, []float64{
		0, 1, 0, 0,
		1, 0, 1, 0,
		0, 1, 0, 1,
		0, 0, 1, 0,
	}), nil))
	communities := ccnb.Wrap(ccnb.Must(path.WithModularity(1)))
	fmt.Println(ccnb.Must(ccnb.Cluster(communities)).Labels)
	// Output: [0 0 1 1]
}

func ExampleMaxClusters() {
	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	camps := ccnb.Must(ccnb.Cluster(in, ccnb.MaxClusters(2), ccnb.Method(ccnb.MethodExact)))
	fmt.Println(camps.Guarantee())
	// Output: cost 8, optimal under the rules
}

func ExampleOnePer() {
	products := ccnb.Must(ccnb.Load("../docs/data/matches.csv", ccnb.Probabilities(), ccnb.NodeTable("../docs/data/products.csv")))
	linked := ccnb.Must(ccnb.Cluster(products, ccnb.OnePer("shop")))
	kettles := ccnb.Must(linked.Members(ccnb.Must(linked.ClusterOf("n1"))))
	fmt.Println(ccnb.Must(kettles.Sort("node").Texts("shop")))
	// Output: [north south west]
}

func ExamplePrevious() {
	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	yesterday := ccnb.Must(ccnb.Evaluate(in, []int{0, 0, 0, 1, 1}))
	today := ccnb.Must(ccnb.Cluster(in, ccnb.Previous(yesterday)))
	fmt.Println(today.Labels) // c has left its cluster, and d and e keep their id
	fmt.Println(today.Changes.Kept, "kept,", today.Changes.Split, "split,", today.Changes.New, "new")
	// Output:
	// [0 0 2 1 1]
	// 2 kept, 1 split, 1 new
}

func ExampleEvaluate() {
	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	together := ccnb.Must(ccnb.Evaluate(in, []int{0, 0, 0, 0, 0}))
	alone := ccnb.Must(ccnb.Evaluate(in, []int{0, 1, 2, 3, 4}))
	fmt.Println(together.Cost, alone.Cost)
	// Output: 15 12
}

func ExampleLoadClustering() {
	dir := ccnb.Must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "clusters.csv")
	ccnb.Check(os.WriteFile(path, []byte("node,cluster\na,x\nb,x\nc,x\nd,y\ne,y\n"), 0o666))

	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	mine := ccnb.Must(ccnb.LoadClustering(path, in))
	fmt.Println(mine.Labels, "costs", mine.Cost)
	// Output: [0 0 0 1 1] costs 8
}

func ExampleProve() {
	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	proof := ccnb.Must(ccnb.Prove(in))
	fmt.Println(proof.Labels, proof.Guarantee())
	// Output: [0 0 1 2 2] cost 6, optimal
}

func ExampleSolve() {
	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	relaxed := ccnb.Must(ccnb.Solve(in))
	fmt.Printf("%.1f ≤ LP* ≤ %.1f\n", relaxed.Lower, relaxed.Upper)
	// Output: 5.0 ≤ LP* ≤ 5.0
}

func ExampleCheckCertificate() {
	dir := ccnb.Must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "proof.json")

	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	ccnb.Check(ccnb.Must(ccnb.Prove(in)).SaveCertificate(path))
	checked := ccnb.Must(ccnb.CheckCertificate(path, in))
	fmt.Println(checked.Lower, "≤ optimum ≤", checked.Upper)
	// Output: 6 ≤ optimum ≤ 6
}

func ExampleSweep() {
	distance := func(a, b float64) float64 { return max(a-b, b-a) }
	in := ccnb.Must(ccnb.FromPoints([]float64{0, 1, 10, 11, 40, 41}, nil, distance, 5))
	swept := ccnb.Must(ccnb.Sweep(in, ccnb.OverThreshold, []float64{0.5, 2, 4, 6, 15, 50}))
	fmt.Println(ccnb.Must(swept.Table().Ints("clusters")))
	fmt.Println(ccnb.Must(swept.Steadiest()).Labels)
	// Output:
	// [6 3 3 3 2 1]
	// [0 0 1 1 2 2]
}

func ExampleConsensus() {
	in := ccnb.Must(ccnb.Load("../docs/data/five.csv"))
	stable := ccnb.Must(ccnb.Consensus(in, ccnb.Repetitions(3)))
	fmt.Println(stable.Consensus.Labels, stable.Firmness)
	// Output: [0 0 1 2 2] [1 1 1 1 1]
}

func ExampleCompareFiles() {
	dir := ccnb.Must(os.MkdirTemp("", "example"))
	defer os.RemoveAll(dir)
	found, truth := filepath.Join(dir, "found.csv"), filepath.Join(dir, "truth.csv")
	ccnb.Check(os.WriteFile(found, []byte("node,cluster\na,0\nb,0\nc,1\nd,2\n"), 0o666))
	ccnb.Check(os.WriteFile(truth, []byte("node,truth\na,x\nb,x\nc,y\nd,y\n"), 0o666))

	comparison := ccnb.Must(ccnb.CompareFiles(found, truth))
	fmt.Println("precision", comparison.Precision, "recall", comparison.Recall)
	// Output: precision 1 recall 0.5
}

func ExampleStudy() {
	study := ccnb.Must(ccnb.Study(ccnb.Sources("../docs/data/five.csv"),
		ccnb.Methods(ccnb.MethodExact, ccnb.MethodSingletons, ccnb.MethodOneCluster)))
	runs := study.Table().Sort("cost")
	fmt.Println(ccnb.Must(runs.Numbers("cost")))
	// Output: [6 12 15]
}

func ExampleExperiment() {
	result := ccnb.Must(ccnb.Experiment(ccnb.ExperimentWitness, ccnb.Sizes(20), ccnb.Repetitions(2)))
	for _, exhibit := range result.Exhibits() {
		fmt.Println(exhibit.Name)
	}
	// Output:
	// threshold
	// fractions
}
