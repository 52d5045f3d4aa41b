package bench

import (
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/reference"
)

func compare(b *testing.B, ours, theirs outcome) {
	b.Helper()
	if ours.Status != "optimal" || theirs.Finished && math.Abs(theirs.Value/ours.Upper-1) > 1e-5 {
		b.Fatalf("ccnb gives %+v, and the baseline %+v", ours, theirs)
	}
	ratio := "×faster"
	if !theirs.Finished {
		ratio = "×faster-at-least"
	}
	report(b, map[string]float64{ours.Engine + "-s": ours.Seconds, "baseline-s": theirs.Seconds, ratio: theirs.Seconds / ours.Seconds})
}

// The paper's algorithm, as ccnb runs it and as the paper ran it.
func BenchmarkAgainstPuLP(b *testing.B) {
	command, python := buildCommand(b), testkit.Python(b, "numpy", "pulp")
	for _, name := range []string{"euclid30", "euclid50"} {
		b.Run(name, func(b *testing.B) {
			path := reference.Named(b, name).Path(b)
			ours := median(func() outcome { return solve(b, command, path, "--engine", "highs") })
			compare(b, ours, measure(b, python, "paper_setup.py", path))
		})
	}
}

// The default engine against plain triangle cutting planes on the same HiGHS.
func BenchmarkAgainstPlainHiGHS(b *testing.B) {
	command, python := buildCommand(b), testkit.Python(b, "numpy")
	script, library := testkit.Shared(b, "bench", "plain_highs.py"), testkit.HiGHS(b).Path
	for _, name := range strings.Fields("karate lesmis football harvard500 euclid30 euclid50 euclid100 general50 sbm50 sbm100 general100 euclid200") {
		b.Run(name, func(b *testing.B) {
			row := reference.Named(b, name)
			path, absent := row.Path(b), fmt.Sprint(row.Absent)
			ours := median(func() outcome { return solve(b, command, path, "--absent", absent) })
			compare(b, ours, median(func() outcome { return measure(b, python, script, library, path, absent, "60") }))
		})
	}
}

func BenchmarkWholeGraphs(b *testing.B) {
	command := buildCommand(b)
	for _, c := range [][2]string{
		{"polblogs-links", "1e-4"}, {"polblogs", "1e-4"}, {"bitcoin-otc", "1e-4"}, {"euclid500", "1e-4"}, {"facebook", "5e-3"}, {"facebook", "1e-4"},
	} {
		b.Run(c[0]+"/gap="+c[1], func(b *testing.B) {
			source, certificate := c[0], filepath.Join(b.TempDir(), "certificate.json")
			if row := reference.Named(b, source); !row.InCatalogue() {
				source = row.Path(b)
			}
			o := median(func() outcome { return solve(b, command, source, "--gap", c[1], "--certificate", certificate) })
			checked := measure(b, command, "check", "--json", source, certificate)
			report(b, map[string]float64{"solve-s": o.Seconds, "check-s": checked.wall, "MB": o.megabytes})
			b.Logf("%.8g ≤ LP* ≤ %.8g", o.Lower, o.Upper)
		})
	}
}

func BenchmarkSparseGraphs(b *testing.B) {
	command := buildCommand(b)
	// A child's peak memory starts at its parent's, so this solve comes before the large graph is made.
	one := solve(b, command, plantedGraph(b, 100_000), "--max-rounds", "5")
	large := plantedGraph(b, 1_000_000)
	b.Run("5-rounds", func(b *testing.B) {
		ten := solve(b, command, large, "--max-rounds", "5")
		report(b, map[string]float64{
			"1×-s": one.Seconds, "10×-s": ten.Seconds, "time-ratio": ten.Seconds / one.Seconds,
			"1×-MB": one.megabytes, "10×-MB": ten.megabytes, "memory-ratio": ten.megabytes / one.megabytes,
		})
	})
	for _, c := range []struct {
		engine, absent string
		limit          float64
	}{{"auto", "0", 1}, {"auto", "0", 30}, {"auto", "-1", 30}, {"highs", "-1", 10}} {
		b.Run(fmt.Sprintf("10×/%s/absent=%s/limit=%vs", c.engine, c.absent, c.limit), func(b *testing.B) {
			o := solve(b, command, large, "--engine", c.engine, "--absent", c.absent, "--time-limit", fmt.Sprint(c.limit, "s"))
			report(b, map[string]float64{"s-past-limit": o.Seconds - c.limit, "gap": o.Gap, "MB": o.megabytes})
		})
	}
}

// plantedGraph writes a graph of mean degree 20 in groups of 50. A pair is drawn
// inside a group with probability 0.7, and has the wrong sign with probability 0.1.
func plantedGraph(b *testing.B, size int) (path string) {
	b.Helper()
	const group = 50
	rng, n := rand.New(rand.NewPCG(1, 1)), int32(size/10)
	pairs, listed := make([]signed.Pair, 0, size), map[[2]int32]bool{}
	for len(pairs) < size {
		p := signed.Pair{U: rng.Int32N(n), V: rng.Int32N(n), Weight: -1}
		if rng.Float64() < 0.7 {
			p.V = p.U/group*group + p.V%group
		}
		if (p.U/group == p.V/group) != (rng.Float64() < 0.1) {
			p.Weight = 1
		}
		if key := [2]int32{min(p.U, p.V), max(p.U, p.V)}; p.U != p.V && !listed[key] {
			listed[key], pairs = true, append(pairs, p)
		}
	}
	in, err := signed.New(signed.Numbered(int(n)), pairs, 0)
	if err == nil {
		path = filepath.Join(b.TempDir(), "planted.parquet")
		err = ccnb.Wrap(in).Save(path)
	}
	if err != nil {
		b.Fatal(err)
	}
	return path
}
