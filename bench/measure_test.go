package bench

import (
	"bytes"
	"cmp"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// outcome is what one process printed, and what it took.
type outcome struct {
	// Seconds is the solve alone, as each program reports it: without start-up and reading.
	Seconds float64
	// ccnb prints these.
	Lower, Upper, Gap float64
	Status, Engine    string
	Cost, Certified   float64
	Modularity, ARI   float64
	ModularityUpper   float64 `json:"modularity_upper"`
	// The baselines print these.
	Finished, Reached bool
	Value             float64

	wall, megabytes float64
}

func measure(b *testing.B, program string, args ...string) outcome {
	b.Helper()
	return measureCommand(b, exec.CommandContext(b.Context(), program, args...))
}

func measureCommand(b *testing.B, command *exec.Cmd) outcome {
	b.Helper()
	var stderr bytes.Buffer
	command.Stderr = &stderr
	printed, usage, err := testkit.MeasuredOutput(command)
	o := outcome{wall: usage.Seconds, megabytes: usage.PeakMegabytes}
	if err == nil {
		err = json.Unmarshal(printed, &o)
	}
	if err != nil {
		b.Fatalf("%s: %v\n%s", command, err, &stderr)
	}
	return o
}

// median repeats a measurement up to five times, while that takes under five seconds.
func median(once func() outcome) outcome {
	var all []outcome
	for began := time.Now(); len(all) < 5 && time.Since(began) < 5*time.Second; {
		all = append(all, once())
	}
	slices.SortFunc(all, func(a, b outcome) int { return cmp.Compare(a.Seconds, b.Seconds) })
	return all[len(all)/2]
}

// buildCommand returns the path of a new ccnb binary. A process for each solve gives it its own peak memory.
func buildCommand(b *testing.B) string {
	b.Helper()
	path := filepath.Join(b.TempDir(), "ccnb")
	if output, err := exec.CommandContext(b.Context(), "go", "build", "-o", path, "../cmd/ccnb").CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return path
}

func solve(b *testing.B, ccnb string, args ...string) outcome {
	b.Helper()
	return measure(b, ccnb, append([]string{"solve", "--json", "--no-cache"}, args...)...)
}

// report replaces the time per operation, which would be that of ccnb and its baseline together.
func report(b *testing.B, metrics map[string]float64) {
	b.ReportMetric(0, "ns/op")
	b.Cleanup(func() {
		if b.Failed() { // Go then prints no metric
			b.Log(metrics)
		}
	})
	for unit, value := range metrics {
		b.ReportMetric(value, unit)
	}
}
