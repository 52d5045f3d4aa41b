package bench

import (
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/solve/search"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// shape collects the pairs of a generated graph.
type shape struct {
	*rand.Rand
	nodes int32
	pairs []signed.Pair
}

func (s *shape) add(u, v int32, weight float64) {
	s.pairs = append(s.pairs, signed.Pair{U: u, V: v, Weight: weight})
	s.nodes = max(s.nodes, u+1, v+1)
}

func unit(*shape) float64 { return 1 }

// between draws weights with three decimals.
func between(least, most float64) func(*shape) float64 {
	return func(s *shape) float64 { return (1000*least + float64(s.IntN(int(1000*(most-least))))) / 1000 }
}

// tree hangs each of 100,000 nodes on an earlier one.
func tree(parent func(s *shape, v int32) int32, weight func(*shape) float64) func(*shape) {
	return func(s *shape) {
		for v := int32(1); v <= 100_000; v++ {
			s.add(parent(s, v), v, weight(s))
		}
	}
}

func pathOf(weight func(*shape) float64) func(*shape) {
	return tree(func(_ *shape, v int32) int32 { return v - 1 }, weight)
}

func hubOf(weight func(*shape) float64) func(*shape) {
	return tree(func(*shape, int32) int32 { return 0 }, weight)
}

func ringOf(weight func(*shape) float64, closing float64) func(*shape) {
	return func(s *shape) {
		pathOf(weight)(s)
		s.add(0, s.nodes-1, closing)
	}
}

func chainOfCliques(s *shape) {
	for v := int32(1); v < 50_000; v++ {
		for u := min(v-v%5, v-1); u < v; u++ {
			s.add(u, v, 1)
		}
	}
}

// fours makes 500,000 components. Without weights each is a ring with one negative pair.
func fours(weight func(*shape) float64) func(*shape) {
	return func(s *shape) {
		for first := int32(0); first < 2_000_000; first += 4 {
			for v := first + 1; v < first+4; v++ {
				for u := first; u < v; u++ {
					if weight != nil {
						s.add(u, v, weight(s))
					} else if v-u != 2 {
						s.add(u, v, float64(2-(v-u)))
					}
				}
			}
		}
	}
}

// duplicates makes components of so many records, in entities of 6. A tenth of the matches is missed, and some are false.
func duplicates(components int, records int32) func(*shape) {
	return func(s *shape) {
		for range components {
			first := s.nodes
			for v := range records {
				for u := v - v%6; u < v; u++ {
					if s.Float64() < 0.9 {
						s.add(first+u, first+v, 1)
					}
				}
				if v >= 6 && v%3 == 0 {
					s.add(first+s.Int32N(v-v%6), first+v, 1)
				}
			}
		}
	}
}

// generated returns an instance, and the file that holds it.
func generated(b *testing.B, absent float64, parts ...func(*shape)) (in *signed.Instance, path string) {
	b.Helper()
	s := &shape{Rand: rand.New(rand.NewPCG(1, 1))}
	for _, part := range parts {
		part(s)
	}
	in, path = must.Get(signed.New(signed.Numbered(int(s.nodes)), s.pairs, absent)), filepath.Join(b.TempDir(), "shape.parquet")
	if err := ccnb.Wrap(in).Save(path); err != nil {
		b.Fatal(err)
	}
	return in, path
}

// BenchmarkOddShapes times all of prove and of cluster, loading included. Check confirms each bound.
func BenchmarkOddShapes(b *testing.B) {
	command, anyNode := buildCommand(b), func(s *shape, v int32) int32 { return s.Int32N(v) }
	for _, c := range []struct {
		name   string
		absent float64
		shape  func(*shape)
		// These are the most that prove may take and leave.
		seconds, megabytes, gap float64
	}{
		{"path", -1, pathOf(unit), 2, 200, 0},
		{"path-small-absent", -0.05, pathOf(unit), 2, 200, 0},
		{"path-weighted", -1, pathOf(between(0.1, 3)), 2, 200, 0},
		{"path-signed", -1, pathOf(between(-1, 3)), 2, 200, 0},
		{"path-absent-0", 0, pathOf(between(-1, 3)), 2, 200, 0},
		{"ring", -1, ringOf(unit, 1), 2, 200, 0},
		{"ring-weighted", -1, ringOf(between(0.1, 3), 1), 2, 200, 0},
		{"ring-absent-0", 0, ringOf(between(0.1, 3), -1), 2, 200, 0},
		{"hub", -1, hubOf(unit), 10, 200, 0},
		{"hub-weighted", -1, hubOf(between(0.1, 3)), 10, 800, 0.01},
		{"tree", -1, tree(anyNode, unit), 2, 200, 0},
		{"tree-weighted", -1, tree(anyNode, between(0.1, 3)), 10, 800, 0.01},
		{"chain-of-cliques", -1, chainOfCliques, 2, 200, 0},
		{"fours", -1, fours(nil), 5, 800, 0},
		{"fours-absent-0", 0, fours(nil), 5, 800, 0},
		{"fours-weighted", 0, fours(between(-1, 2)), 5, 800, 0},
	} {
		b.Run(c.name, func(b *testing.B) {
			_, path := generated(b, c.absent, c.shape)
			gap := fmt.Sprint("--gap=", c.gap)
			proven := measure(b, command, "prove", path, gap, "--json", "--no-cache")
			clustered := measure(b, command, "cluster", path, "--json", "--no-cache")
			_, checked := certified(b, command, []string{path}, "prove", gap)
			report(b, map[string]float64{
				"prove-s": proven.wall, "prove-MB": proven.megabytes, "%gap": 100 * proven.Gap,
				"cluster-s": clustered.wall, "cluster-MB": clustered.megabytes, "check-s": checked.wall,
			})
			b.Logf("prove: %.10g ≤ optimum ≤ %.10g (%s); cluster: %.10g (%s)",
				proven.Lower, proven.Cost, proven.Status, clustered.Cost, clustered.Status)
			if proven.wall > c.seconds || proven.megabytes > c.megabytes || proven.Gap > c.gap+1e-9 {
				b.Errorf("prove took %.2f s and %.0f MB; want %v s, %v MB and a gap of %v at most",
					proven.wall, proven.megabytes, c.seconds, c.megabytes, c.gap)
			}
			const noise = 1.15
			if c.gap == 0 && (clustered.Status != "optimal" || clustered.wall > noise*proven.wall+0.1) {
				b.Errorf("cluster took %.2f s; want optimal, and no more than prove's %.2f s", clustered.wall, proven.wall)
			}
		})
	}
}

// BenchmarkEasyDeduplication compares cluster with prove, and with the search on the whole instance. The times leave loading out.
func BenchmarkEasyDeduplication(b *testing.B) {
	command := buildCommand(b)
	for _, c := range []struct {
		name  string
		parts []func(*shape)
	}{
		{"10000x18", []func(*shape){duplicates(10_000, 18)}},
		{"1000x120", []func(*shape){duplicates(1000, 120)}},
		{"1x30000", []func(*shape){duplicates(1, 30_000)}},
		{"giant-and-dust", []func(*shape){duplicates(1, 30_000), duplicates(5000, 6)}},
	} {
		b.Run(c.name, func(b *testing.B) {
			in, path := generated(b, -1, c.parts...)
			run := func(verb string) outcome {
				return median(func() outcome { return measure(b, command, verb, path, "--json", "--no-cache") })
			}
			proven, clustered, began := run("prove"), run("cluster"), time.Now()
			whole := in.Cost(search.Run(b.Context(), in, search.Options{Seed: 1}))
			unsplit := time.Since(began).Seconds()
			report(b, map[string]float64{"cluster-s": clustered.Seconds, "prove-s": proven.Seconds, "unsplit-search-s": unsplit})
			b.Logf("cluster: %v ≤ optimum ≤ %v (%s); the unsplit search: %v", clustered.Lower, clustered.Cost, clustered.Status, whole)
			if clustered.Status != "optimal" || clustered.Cost > whole || clustered.Seconds > 2*proven.Seconds+0.1 {
				b.Errorf("cluster took %.2f s; want optimal, in about prove's %.2f s", clustered.Seconds, proven.Seconds)
			}
		})
	}
}
