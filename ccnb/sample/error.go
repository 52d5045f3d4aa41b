package sample

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// RandomClusterings returns the test clusterings of the paper's Experiment 1:
// for each, k is uniform in 2…n, and then each node's label is uniform among k.
// A negative n or count is taken as 0.
func RandomClusterings(n, count int, src rand.Source) []signed.Clustering {
	rng := rand.New(src)
	clusterings := make([]signed.Clustering, max(count, 0))
	for i := range clusterings {
		clusterings[i] = make(signed.Clustering, max(n, 0))
		if n < 2 {
			continue
		}
		k := 2 + rng.IntN(n-1)
		for u := range n {
			clusterings[i][u] = rng.IntN(k)
		}
	}
	return clusterings
}

// CoresetError returns the largest |cost on the coreset − cost on in| / W over
// the clusterings: 0 if there are none, or if W = 0. It visits each listed pair
// once, and then only the pairs that each clustering joins.
func CoresetError(in, coreset *signed.Instance, clusterings ...signed.Clustering) (float64, error) {
	n := in.Nodes()
	if err := checkSameNodes("the coreset", coreset.Nodes(), "the instance", n); err != nil {
		return 0, err
	}
	for i, c := range clusterings {
		if len(c) != n {
			return 0, fmt.Errorf("clustering %d has %d nodes, but the instance has %d", i, len(c), n)
		}
	}
	total := totalWeight(in)
	if total == 0 {
		return 0, nil
	}
	// A cost is W⁺ less the weight inside clusters.
	coresetPositive, _ := coreset.Totals()
	positive, _ := in.Totals()
	worst := 0.0
	var chains [][]int32
	uniform := in.Modular() == nil && coreset.Modular() == nil // the chains take one weight for all absent pairs
	for _, c := range clusterings {
		if next, joined := chain(c); uniform && joined <= len(in.Pairs())+len(coreset.Pairs()) {
			chains = append(chains, next)
		} else {
			worst = max(worst, math.Abs(coreset.Cost(c)-in.Cost(c)))
		}
	}
	inside := make([]float64, len(chains))
	excess := make([]float64, n) // of a row of in over the coreset's, less that of their absent weights
	absentExcess := in.Absent() - coreset.Absent()
	for u := range n {
		nodes, weights := in.Neighbors(u)
		for i, v := range nodes {
			excess[v] = weights[i] - in.Absent()
		}
		drawn, drawnWeights := coreset.Neighbors(u)
		for i, v := range drawn {
			excess[v] -= drawnWeights[i] - coreset.Absent()
		}
		for i, next := range chains {
			for v := next[u]; v != 0; v = next[v] {
				inside[i] += excess[v] + absentExcess
			}
		}
		for _, touched := range [][]int32{nodes, drawn} {
			for _, v := range touched {
				excess[v] = 0
			}
		}
	}
	for _, sum := range inside {
		worst = max(worst, math.Abs(coresetPositive-positive+sum))
	}
	return worst / total, nil
}

// chain links each node to the next of its cluster, or to 0 if it is the last.
// It also counts the pairs that share a cluster.
func chain(c signed.Clustering) (next []int32, joined int) {
	for _, label := range c {
		if label < 0 || label >= len(c) {
			return chain(c.Canonical())
		}
	}
	next = make([]int32, len(c))
	clusters := make([]struct{ first, size int32 }, len(c))
	for u := len(c) - 1; u >= 0; u-- {
		cluster := &clusters[c[u]]
		joined += int(cluster.size)
		next[u] = cluster.first
		cluster.first, cluster.size = int32(u), cluster.size+1
	}
	return next, joined
}
