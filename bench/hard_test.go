package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

func hardInstance(b *testing.B, file string) (path string) {
	b.Helper()
	return testkit.Shared(b, "reference", "hard", file)
}

func clusterFile(b *testing.B, command, path string, flags ...string) outcome {
	b.Helper()
	return measure(b, command, slices.Concat([]string{"cluster", "--json", "--no-cache", path}, flags)...)
}

// wantAtMost fails the benchmark after its figures are logged, since a failed one reports no metric.
func wantAtMost(b *testing.B, what string, got outcome, most float64) {
	b.Helper()
	b.Logf("%s: %.10g in %.2f s, and the target is %.10g", what, got.Cost, got.Seconds, most)
	if got.Cost > most {
		b.Fail()
	}
}

// Two camps must be within 0.5% of the best known by default and 0.1% in 30 s, and no worse than plain annealing
// that gets the default's time on each of two cores. The best known of a generated graph is the best of these runs.
func BenchmarkHardTwoCamps(b *testing.B) {
	command := buildCommand(b)
	for _, instance := range []struct {
		name      string
		bestKnown float64
	}{{"g55", 2199}, {"g77", 4164}, {"sparse", math.Inf(1)}} {
		b.Run(instance.name, func(b *testing.B) {
			var path string
			if instance.name == "sparse" {
				path = repellingGraph(b, 10_000, 12_500)
			} else {
				path = hardInstance(b, instance.name+".csv.gz")
			}
			byDefault := clusterFile(b, command, path, "--max-clusters", "2")
			long := clusterFile(b, command, path, "--max-clusters", "2", "--time-limit", "30s")
			exact := clusterFile(b, command, path, "--max-clusters", "2", "--time-limit", "30s", "--method", "exact")
			peer := annealPlainly(must.Get(ccnb.Load(path)).Instance, time.Duration(2*byDefault.Seconds*float64(time.Second)))
			best := min(instance.bestKnown, long.Cost, exact.Cost, peer)
			report(b, map[string]float64{
				"default": byDefault.Cost, "default-s": byDefault.Seconds, "in-30s": long.Cost,
				"exact": exact.Cost, "exact-lower": exact.Lower, "annealing": peer,
			})
			b.Logf("plain annealing: %v", peer)
			wantAtMost(b, "default", byDefault, min(1.005*best, peer))
			wantAtMost(b, "30 s", long, 1.001*best)
			wantAtMost(b, "exact", exact, byDefault.Cost)
		})
	}
}

// repellingGraph writes a random graph whose pairs all weigh −1. Its two camps are a maximum cut.
func repellingGraph(b *testing.B, n int32, size int) (path string) {
	b.Helper()
	rng, listed := rand.New(rand.NewPCG(1, 1)), map[signed.Pair]bool{}
	var pairs []signed.Pair
	for len(pairs) < size {
		p := signed.Pair{U: rng.Int32N(n), V: rng.Int32N(n), Weight: -1}
		if p.U < p.V && !listed[p] {
			listed[p], pairs = true, append(pairs, p)
		}
	}
	path = filepath.Join(b.TempDir(), "repelling.parquet")
	must.Do(ccnb.Wrap(must.Get(signed.New(signed.Numbered(int(n)), pairs, 0))).Save(path))
	return path
}

// annealPlainly returns the cost of two camps after one run of Metropolis flips with kept gains, for weights of ±1.
func annealPlainly(in *signed.Instance, length time.Duration) float64 {
	const hot, cold = 0.9, 0.1
	rng := rand.New(rand.NewPCG(1, 1))
	camps, losses := make(signed.Clustering, in.Nodes()), make([]float64, in.Nodes())
	for _, p := range in.Pairs() {
		losses[p.U] += p.Weight
		losses[p.V] += p.Weight
	}
	for began := time.Now(); time.Since(began) < length; {
		temperature := hot + (cold-hot)*float64(time.Since(began))/float64(length)
		for u := range camps {
			if losses[u] > temperature*rng.ExpFloat64() {
				continue
			}
			camps[u], losses[u] = 1-camps[u], -losses[u]
			neighbors, weights := in.Neighbors(u)
			for i, v := range neighbors {
				losses[v] += float64(2-4*(camps[u]^camps[v])) * weights[i]
			}
		}
	}
	return in.Cost(camps)
}

// The search gets the time that bioimage-cpp takes for GAEC and Kernighan–Lin, and must cost no more.
func BenchmarkHardAgainstBioimage(b *testing.B) {
	command, path := buildCommand(b), hardInstance(b, "cremi-c-test.csv.gz")
	peer := measure(b, testkit.Python(b, "numpy", "bioimage_cpp"), "multicut.py", path)
	ours := clusterFile(b, command, path, "--time-limit", fmt.Sprintf("%.3fs", peer.Seconds))
	report(b, map[string]float64{"cost": ours.Cost, "s": ours.Seconds, "peer-cost": peer.Cost, "peer-s": peer.Seconds})
	wantAtMost(b, "at the peer's time", ours, peer.Cost)
}

// Ten seconds on two cores must pass the best that PXMem and KaPoCE found in 600 s.
func BenchmarkHardRecords(b *testing.B) {
	command := buildCommand(b)
	for _, instance := range []struct {
		name   string
		record float64
	}{{"heur143", 157_201}, {"heur179", 150_427}, {"heur185", 325_070}} {
		b.Run(instance.name, func(b *testing.B) {
			ours := clusterFile(b, command, hardInstance(b, instance.name+".gr.gz"), "--time-limit", "10s", "--threads", "2")
			report(b, map[string]float64{"cost": ours.Cost, "record": instance.record})
			wantAtMost(b, "10 s", ours, instance.record-1)
		})
	}
}

// The default search must be at most half as far from the best known as that of c63d2c4.
func BenchmarkHardByDefault(b *testing.B) {
	command := buildCommand(b)
	for _, instance := range []struct {
		file                string
		bestKnown, released float64
	}{{"p1000-1.cplib.gz", 11_663_101, 11_669_523}, {"ihc-grid.parquet", 2_477_634, 2_497_048}} {
		b.Run(instance.file, func(b *testing.B) {
			ours := clusterFile(b, command, hardInstance(b, instance.file))
			report(b, map[string]float64{"cost": ours.Cost, "best-known": instance.bestKnown, "s": ours.Seconds, "MB": ours.megabytes})
			wantAtMost(b, "default", ours, (instance.bestKnown+instance.released)/2)
		})
	}
}
