// This stands for the program that GoNB writes. DECLARE and BODY choose what it does.
package main

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/cluster"
)

var (
	hard   = ccnb.Must(ccnb.SBM(200, 5, 0.6))
	limit  = ccnb.TimeLimit(time.Hour)
	proof  = declareProof()
	unused = ccnb.Must(declareConsensus("unused"))
	used   = ccnb.Must(declareConsensus("used"))
)

// working tells the test that a call has begun, once in the program.
var working = sync.OnceFunc(func() { fmt.Println("working") })

// onWork passes over the last report, which a call makes also if it had nothing to do.
var onWork = ccnb.OnProgress(func(p ccnb.Progress) {
	if !p.Finished {
		working()
	}
})

func declares(name string) bool { return strings.Contains(" "+os.Getenv("DECLARE")+" ", " "+name+" ") }

func declareProof() *ccnb.Proof {
	if !declares("proof") {
		return nil
	}
	return ccnb.Must(ccnb.Prove(hard, limit, onWork))
}

func declareConsensus(name string) (*ccnb.Stability, error) {
	if !declares(name) {
		return nil, nil
	}
	return ccnb.Consensus(hard, limit, onWork)
}

func main() {
	switch os.Getenv("BODY") {
	case "proof":
		fmt.Println(proof.Status, proof.Cost, proof.Seconds)
	case "used":
		fmt.Println(used.Runs)
	case "own":
		fmt.Println(ccnb.Must(ccnb.Prove(hard, limit, onWork)).Status)
	case "two":
		first := ccnb.Must(ccnb.Prove(hard, limit, onWork))
		fmt.Println(first.Status, ccnb.Must(ccnb.Cluster(hard, ccnb.TimeLimit(50*time.Millisecond))).Status)
	case "all":
		everyCall()
	case "nested":
		nested()
	default:
		fmt.Println("hello")
	}
}

func alwaysYes(context.Context, ccnb.Record, ccnb.Record) (float64, error) { return 1, nil }

func everyCall() {
	first := ccnb.Must(ccnb.Prove(hard, limit, onWork))
	ccnb.Check(hard.Save("hard.csv"))
	fmt.Println("load", ccnb.Must(ccnb.Load("hard.csv")).Nodes())
	fmt.Println("pivot", ccnb.Must(ccnb.Cluster(hard, ccnb.Method("pivot"))).Status)
	fmt.Println("prove", ccnb.Must(ccnb.Prove(hard, limit, ccnb.Seed(2))).Status)
	fmt.Println("search", ccnb.Must(ccnb.Cluster(hard, limit)).Status)
	fmt.Println("rules", ccnb.Must(ccnb.Cluster(hard, limit, ccnb.MaxClusters(3))).Status)
	fmt.Println("exact", ccnb.Must(ccnb.Cluster(hard, limit, ccnb.Method("exact"))).Status)
	fmt.Println("polish", ccnb.Must(ccnb.Polish(first.Clustering, limit)).Status)
	fmt.Println("solve", ccnb.Must(ccnb.Solve(hard)).Status)
	inquiry := ccnb.Must(ccnb.Ask(hard, ccnb.JudgeFunc(1, alwaysYes), 100, ccnb.Answers("answers.csv")))
	fmt.Println("ask", inquiry.Stopped, inquiry.Asked)
	fmt.Println("sweep", ccnb.Must(ccnb.Must(ccnb.Sweep(hard, "absent", []float64{-1, 0}, limit)).At(-1)).Status)
	_, err := ccnb.Consensus(hard, limit)
	fmt.Println("consensus", err)
	_, err = ccnb.Experiment("baselines", ccnb.Families("sbm"), ccnb.Repetitions(5000))
	fmt.Println("experiment", err)
	_, err = ccnb.Study(ccnb.On(hard), ccnb.Methods("search"), limit)
	fmt.Println("study", err)
	fmt.Println("first", first.Status)
}

// nested has a study whose method makes a call that is stopped at once.
func nested() {
	ccnb.Must(ccnb.Prove(hard, limit, onWork))
	method := cluster.NewMethod("inner", cluster.Needs{}, func(*cluster.Problem) ([]int, error) {
		return ccnb.Must(ccnb.Cluster(hard, limit)).Labels, nil
	})
	_, err := ccnb.Study(ccnb.On(hard), ccnb.Own(method), ccnb.Repetitions(1))
	fmt.Println("study", err)
}
