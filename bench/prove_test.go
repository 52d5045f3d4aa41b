package bench

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
	"github.com/ccnb-go/corrclust/internal/testkit/reference"
)

// sourceOf returns the arguments that name a catalogue entry, a row of the reference values or one of its signed networks.
func sourceOf(b *testing.B, name string) []string {
	b.Helper()
	if strings.HasPrefix(name, "signed/") {
		return []string{testkit.Shared(b, "reference", name+".graph.gz")}
	}
	if row := reference.Named(b, name); !row.InCatalogue() {
		return []string{row.Path(b), "--absent", fmt.Sprint(row.Absent)}
	}
	return []string{name}
}

// certified runs a command with a certificate, and fails unless check confirms the bound that it calls certified.
func certified(b *testing.B, ccnb string, source []string, args ...string) (o, checked outcome) {
	b.Helper()
	certificate := filepath.Join(b.TempDir(), "proof.json")
	o = measure(b, ccnb, slices.Concat(args, source, []string{"--json", "--no-cache", "--certificate", certificate})...)
	checked = measure(b, ccnb, slices.Concat([]string{"check", "--json"}, source, []string{certificate})...)
	if args[0] == "prove" {
		o.Certified = o.Lower
	}
	if math.Abs(checked.Lower-o.Certified) > 1e-9*o.Cost || math.Abs(checked.Cost-o.Cost) > 1e-9*o.Cost {
		b.Fatalf("%s gives %+v, and check %+v", args[0], o, checked)
	}
	return o, checked
}

// The trial is a plain C++ program for the same bound. It is given the best known cost, while ccnb must also find its clustering.
func BenchmarkProveAgainstTrial(b *testing.B) {
	command, trial := buildCommand(b), filepath.Join(b.TempDir(), "trial")
	if output, err := exec.CommandContext(b.Context(), "g++", "-O3", "-march=native", "-o", trial, testkit.Shared(b, "bench", "star_trial.cpp")).CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	for _, name := range []string{"polblogs-links", "facebook"} {
		b.Run(name, func(b *testing.B) {
			in := reference.Named(b, name).Instance(b)
			edges := bytes.NewBufferString("source,target,weight\n")
			for _, p := range in.Pairs() {
				fmt.Fprintf(edges, "%d,%d,%v\n", p.U, p.V, p.Weight)
			}
			ours := median(func() outcome { return measure(b, command, "prove", name, "--gap", "0.02", "--json", "--no-cache") })
			best := must.Get(cluster.Search(b.Context(), in, cluster.Options{Seed: 1})).Cost
			baseline := exec.CommandContext(b.Context(), trial, "-1", "600", "1", fmt.Sprint(0.98*best))
			baseline.Stdin = edges
			theirs := measureCommand(b, baseline)
			if ours.Gap > 0.02 || !theirs.Reached {
				b.Fatalf("ccnb gives %+v, and the trial %+v", ours, theirs)
			}
			report(b, map[string]float64{"prove-s": ours.Seconds, "trial-s": theirs.Seconds, "×faster": theirs.Seconds / ours.Seconds})
		})
	}
}

func BenchmarkProveToGap(b *testing.B) {
	command := buildCommand(b)
	for _, c := range []struct{ name, absent, gap string }{
		{"polblogs", "", "0.02"}, {"polblogs-links", "", "0.02"}, {"polblogs-links", "", "0"}, {"polblogs-links", "-0.007", "0.01"},
		{"facebook", "", "0.01"}, {"facebook", "", "0.002"}, {"facebook", "", "0"}, {"signed/slashdot090221", "", "0.005"},
		{"sbm300", "", "0"}, {"euclid100", "", "0"}, {"jazz", "", "0"}, {"bitcoin-otc", "", "0"},
	} {
		b.Run(fmt.Sprintf("%s%s/gap=%s", filepath.Base(c.name), c.absent, c.gap), func(b *testing.B) {
			source := sourceOf(b, c.name)
			if c.absent != "" {
				source = append(source, "--absent", c.absent)
			}
			o, checked := certified(b, command, source, "prove", "--gap", c.gap)
			report(b, map[string]float64{"prove-s": o.Seconds, "check-s": checked.wall, "MB": o.megabytes, "%gap": 100 * o.Gap})
			b.Logf("%.10g ≤ optimum ≤ %.10g (%s)", checked.Lower, checked.Cost, checked.Status)
		})
	}
}

func BenchmarkProveSparse(b *testing.B) {
	command := buildCommand(b)
	for _, absent := range []string{"0", "-1"} {
		b.Run("absent="+absent, func(b *testing.B) {
			var o [2]outcome
			for i, pairs := range []int{100_000, 1_000_000} {
				o[i], _ = certified(b, command, []string{plantedGraph(b, pairs), "--absent", absent}, "prove", "--max-rounds", "10")
			}
			report(b, map[string]float64{
				"1×-s": o[0].Seconds, "10×-s": o[1].Seconds, "time-ratio": o[1].Seconds / o[0].Seconds,
				"1×-MB": o[0].megabytes, "10×-MB": o[1].megabytes, "memory-ratio": o[1].megabytes / o[0].megabytes,
				"1×-%gap": 100 * o[0].Gap, "10×-%gap": 100 * o[1].Gap,
			})
			if o[1].Seconds > 12*o[0].Seconds {
				b.Errorf("ten times the pairs take %.1f times as long, and should take 12 at most", o[1].Seconds/o[0].Seconds)
			}
		})
	}
}

func exact(b *testing.B, ccnb string, source ...string) outcome {
	b.Helper()
	o, _ := certified(b, ccnb, source, "cluster", "--method", "exact", "--time-limit", "60s")
	return o
}

func BenchmarkExact(b *testing.B) {
	command := buildCommand(b)
	for _, name := range strings.Fields("wildcats cars workers ce50-20 corr40-1 corr60-1 signed/wiki-rfa signed/gene-methanosarcina") {
		b.Run(filepath.Base(name), func(b *testing.B) {
			o := exact(b, command, sourceOf(b, name)...)
			report(b, map[string]float64{"exact-s": o.Seconds, "MB": o.megabytes})
			b.Logf("%.10g ≤ optimum ≤ %.10g (%s), certified up to %.10g", o.Lower, o.Cost, o.Status, o.Certified)
		})
	}
}

// BenchmarkPACE fails where an answer contradicts KaPoCE's, the winner of PACE 2021.
func BenchmarkPACE(b *testing.B) {
	command, dir := buildCommand(b), testkit.Shared(b, "reference", "pace2021")
	rows := must.Get(csv.NewReader(strings.NewReader(testkit.ReadFile(b, filepath.Join(dir, "values.csv")))).ReadAll())
	metrics := map[string]float64{}
	for _, row := range rows[1:] {
		name, theirs, theyProved := row[0], must.Get(strconv.ParseFloat(row[2], 64)), row[3] == "yes"
		o := exact(b, command, filepath.Join(dir, name))
		if o.Lower > theirs || theyProved && o.Cost < theirs {
			b.Errorf("%s: %v ≤ optimum ≤ %v, and KaPoCE has %v", name, o.Lower, o.Cost, theirs)
		}
		if o.Status != "optimal" || o.Certified < o.Cost || o.Cost < theirs {
			b.Logf("%s: %v ≤ optimum ≤ %v after %.1f s, certified up to %v; KaPoCE has %v", name, o.Lower, o.Cost, o.Seconds, o.Certified, theirs)
		}
		if o.Status == "optimal" {
			metrics["proven"]++
		}
		if o.Certified == o.Cost {
			metrics["certified"]++
		}
		metrics["total-s"], metrics["longest-s"] = metrics["total-s"]+o.Seconds, max(metrics["longest-s"], o.Seconds)
	}
	report(b, metrics)
}
