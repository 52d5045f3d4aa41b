package bench

import (
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
)

const hubLeaves = 100_000

// sharedLeaves joins each of some hubs to the nodes from 0 up to hubLeaves.
func sharedLeaves(hubs int32, weight func(*shape) float64) func(*shape) {
	return func(s *shape) {
		for leaf := range int32(hubLeaves) {
			for hub := range hubs {
				s.add(leaf, hubLeaves+hub, weight(s))
			}
		}
	}
}

// joinedHubs gives each of 100 hubs its own leaves, and joins the hubs in a ring.
func joinedHubs(s *shape) {
	const hubs = 100
	for leaf := range int32(hubLeaves) {
		s.add(leaf, hubLeaves+leaf%hubs, 1)
	}
	for hub := range int32(hubs) {
		s.add(hubLeaves+hub, hubLeaves+(hub+1)%hubs, 1)
	}
}

// BenchmarkHubs asks for a gap of 1% within 10 s, loading and the final check included.
func BenchmarkHubs(b *testing.B) {
	command := buildCommand(b)
	for _, c := range []struct {
		name  string
		parts []func(*shape)
	}{
		{"one", []func(*shape){sharedLeaves(1, unit)}},
		{"weighted", []func(*shape){sharedLeaves(1, between(0.1, 3))}},
		{"heavy", []func(*shape){sharedLeaves(1, between(1, 10))}},
		{"five", []func(*shape){sharedLeaves(5, unit)}},
		{"hundred", []func(*shape){joinedHubs}},
		{"in-a-graph", []func(*shape){duplicates(1, hubLeaves), sharedLeaves(1, unit)}},
	} {
		b.Run(c.name, func(b *testing.B) {
			_, path := generated(b, -1, c.parts...)
			o, checked := certified(b, command, []string{path}, "prove", "--gap", "0.01", "--time-limit", "10s")
			report(b, map[string]float64{"prove-s": o.wall, "check-s": checked.wall, "MB": o.megabytes, "%gap": 100 * o.Gap})
			if o.Gap > 0.01 || o.wall > 10 {
				b.Errorf("the gap is %.2f%% after %.1f s", 100*o.Gap, o.wall)
			}
		})
	}
	// No certificate is small enough here, as each of the leaves' pairs needs a triangle. The work must still be bounded.
	b.Run("modularity", func(b *testing.B) {
		_, path := generated(b, -1, sharedLeaves(1, unit))
		o, _ := certified(b, command, []string{path, "--modularity", "1"}, "prove", "--time-limit", "5s")
		report(b, map[string]float64{"prove-s": o.wall, "MB": o.megabytes, "Q-upper": o.ModularityUpper})
		if o.wall > 10 {
			b.Errorf("it returns after %.1f s", o.wall)
		}
	})
}

func proveHard(b *testing.B, file string, flags ...string) (o, checked outcome) {
	b.Helper()
	source := append([]string{testkit.Shared(b, "reference", "hard", file)}, flags...)
	o, checked = certified(b, buildCommand(b), source, "prove", "--time-limit", "60s")
	b.Logf("%.10g ≤ optimum ≤ %.10g (%s)", checked.Lower, checked.Cost, checked.Status)
	return o, checked
}

func BenchmarkBoundOnAGrid(b *testing.B) {
	o, checked := proveHard(b, "ihc-grid.parquet")
	report(b, map[string]float64{"prove-s": o.Seconds, "check-s": checked.wall, "MB": o.megabytes, "%gap": 100 * o.Gap})
	if o.Gap > 0.03 {
		b.Errorf("the gap is %.2f%%, and should be 3%% at most", 100*o.Gap)
	}
}

func BenchmarkBoundOnSparseModularity(b *testing.B) {
	for _, c := range []struct {
		name string
		most float64 // above Q; 0 asks for a proof
	}{{"power", 0.002}, {"s838", 0}} {
		b.Run(c.name, func(b *testing.B) {
			o, checked := proveHard(b, c.name+".csv.gz", "--modularity", "1")
			above := checked.ModularityUpper - checked.Modularity
			report(b, map[string]float64{"prove-s": o.Seconds, "check-s": checked.wall, "MB": o.megabytes, "Q": o.Modularity, "above-Q": above})
			if checked.Status != "optimal" && above > c.most {
				b.Errorf("the bound is %v above Q, and should be %v at most", above, c.most)
			}
		})
	}
}
