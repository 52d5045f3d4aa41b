package ccnb_test

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

// millionEdges returns 20,000 planted clusters of 10 nodes under modularity. Each node brings 3 edges within its cluster, and 2 across.
func millionEdges() *ccnb.Clustering {
	const n, size = 200_000, 10
	rng, labels := rand.New(rand.NewPCG(1, 1)), make([]int, n)
	var pairs []signed.Pair
	for u := range int32(n) {
		labels[u] = int(u / size)
		for step := range int32(3) {
			pairs = append(pairs, signed.Pair{U: u, V: u/size*size + (u+1+step)%size, Weight: 1})
		}
		for band := range int32(2) {
			pairs = append(pairs, signed.Pair{U: u, V: (u + size + band*n/5 + rng.Int32N(n/5)) % n, Weight: 1})
		}
	}
	return ccnb.Must(ccnb.Evaluate(ccnb.Wrap(ccnb.Must(ccnb.Must(signed.New(signed.Numbered(n), pairs, 0)).WithModularity(1))), labels))
}

// BenchmarkLookInside reports each call's time as a multiple of the time of one Cost, which is linear.
func BenchmarkLookInside(b *testing.B) {
	slashdot := ccnb.Must(ccnb.Load(testkit.Shared(b, "reference", "signed", "slashdot090221.graph.gz")))
	for _, c := range []*ccnb.Clustering{ccnb.Must(ccnb.Cluster(slashdot, ccnb.Method("short-search"))), millionEdges()} {
		began := time.Now()
		c.Instance.Cost(c.Labels)
		cost, name := time.Since(began), "slashdot/"
		if c.Instance != slashdot {
			name = "million/"
		}
		for _, call := range []struct {
			name string
			run  func()
		}{
			{"ClusterTable", func() { c.ClusterTable() }}, {"NodeTable", func() { c.NodeTable() }}, {"CostliestPairs", func() { c.CostliestPairs(100) }},
			{"ClusterGraph", func() { c.ClusterGraph() }}, {"Compare", func() { ccnb.Must(c.Compare(c)) }},
		} {
			b.Run(name+call.name, func(b *testing.B) {
				for b.Loop() {
					call.run()
				}
				b.ReportMetric(b.Elapsed().Seconds()/float64(b.N)/cost.Seconds(), "costs")
			})
		}
	}
}

// BenchmarkConsensus reports the share of its time that a consensus spends beyond its ten runs.
func BenchmarkConsensus(b *testing.B) {
	in := ccnb.Must(ccnb.Load(testkit.Shared(b, "reference", "signed", "slashdot090221.graph.gz")))
	runs := 0.0
	for b.Loop() {
		for _, run := range ccnb.Must(ccnb.Consensus(in, ccnb.Method("short-search"), ccnb.Resample(0.8), ccnb.NoCache())).Runs {
			runs += run.Seconds
		}
	}
	b.ReportMetric(1-runs/b.Elapsed().Seconds(), "share-beyond-runs")
}
