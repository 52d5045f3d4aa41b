package bench

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
)

// largeGraph is an edge list of scale.py, and how to cluster it.
type largeGraph struct {
	pairs  int
	mixing float64
	signed bool
}

func (g largeGraph) String() string {
	if g.signed {
		return fmt.Sprint("signed-", g.mixing)
	}
	return fmt.Sprint("modularity-", g.mixing)
}

// write draws the graph into a file with that extension.
func (g largeGraph) write(b *testing.B, extension string) (path string) {
	b.Helper()
	path = filepath.Join(b.TempDir(), "edges"+extension)
	args := []string{"scale.py", "draw", path, strconv.Itoa(g.pairs), fmt.Sprint(g.mixing)}
	if g.signed {
		args = append(args, "signed")
	}
	if output, err := exec.CommandContext(b.Context(), testkit.Python(b, "numpy", "pyarrow"), args...).CombinedOutput(); err != nil {
		b.Fatalf("%v\n%s", err, output)
	}
	return path
}

// clustered is what a whole `ccnb cluster` gave and took.
type clustered struct {
	outcome
	cpu, bytesPerPair float64
}

func (g largeGraph) cluster(b *testing.B, ccnb, path string, flags ...string) clustered {
	b.Helper()
	if !g.signed {
		flags = append(flags, "--modularity", "1")
	}
	command := exec.CommandContext(b.Context(), ccnb, append([]string{"cluster", "--json", "--no-cache", path}, flags...)...)
	o := measureCommand(b, command)
	cpu := command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	return clustered{o, cpu.Seconds(), o.megabytes * 1e6 / float64(g.pairs)}
}

// PLM's CPU time leaves out reading the graph, and ccnb's is that of the whole process.
func BenchmarkAgainstPLM(b *testing.B) {
	const mostBytesPerPair = 100
	python, command := testkit.Python(b, "networkit", "pyarrow"), buildCommand(b)
	for _, g := range []largeGraph{{pairs: 10_000_000, mixing: 0.3}, {pairs: 10_000_000, mixing: 0.6}} {
		b.Run(g.String(), func(b *testing.B) {
			path := g.write(b, ".parquet")
			plm, ours := measure(b, python, "scale.py", "plm", path), g.cluster(b, command, path)
			fromCSV := g.cluster(b, command, g.write(b, ".csv"))
			report(b, map[string]float64{
				"cpu-s": ours.cpu, "plm-cpu-s": plm.Seconds, "x-plm": ours.cpu / plm.Seconds, "wall-s": ours.wall,
				"B/pair": ours.bytesPerPair, "csv-B/pair": fromCSV.bytesPerPair, "csv-cpu-s": fromCSV.cpu,
			})
			b.Logf("Q is %.6f, and PLM's %.6f", ours.Modularity, plm.Modularity)
			if ours.Modularity < plm.Modularity || ours.cpu > plm.Seconds {
				b.Error("PLM's Q is higher, or its CPU time shorter")
			}
			if max(ours.bytesPerPair, fromCSV.bytesPerPair) > mostBytesPerPair {
				b.Errorf("a pair takes more than %d bytes", mostBytesPerPair)
			}
		})
	}
}

// The default search on 1 and 10 million pairs. The share of the cores that were busy counts loading too.
func BenchmarkTenTimesThePairs(b *testing.B) {
	command := buildCommand(b)
	for _, g := range []largeGraph{{pairs: 1_000_000, mixing: 0.3}, {pairs: 1_000_000, mixing: 0.3, signed: true}} {
		b.Run(g.String(), func(b *testing.B) {
			one := g.cluster(b, command, g.write(b, ".parquet"))
			g.pairs *= 10
			ten := g.cluster(b, command, g.write(b, ".parquet"))
			report(b, map[string]float64{
				"1×-s": one.Seconds, "10×-s": ten.Seconds, "time-ratio": ten.Seconds / one.Seconds, "cpu-ratio": ten.cpu / one.cpu,
				"busy-cores": ten.cpu / ten.wall, "B/pair": ten.bytesPerPair,
			})
			if ten.Seconds > 12*one.Seconds {
				b.Error("ten times the pairs take more than 12 times as long")
			}
		})
	}
}

// This takes a machine with 16 GB, 2 GB of disk, and long, so it runs only if CCNB_BENCH_HUGE is set.
func BenchmarkHundredMillionPairs(b *testing.B) {
	if os.Getenv("CCNB_BENCH_HUGE") == "" {
		b.Skip("set CCNB_BENCH_HUGE=1 to run it")
	}
	const mostMegabytes = 12_000
	command := buildCommand(b)
	for _, g := range []largeGraph{{pairs: 100_000_000, mixing: 0.3}, {pairs: 100_000_000, mixing: 0.3, signed: true}} {
		b.Run(g.String(), func(b *testing.B) {
			o := g.cluster(b, command, g.write(b, ".parquet"))
			report(b, map[string]float64{"wall-s": o.wall, "search-s": o.Seconds, "cpu-s": o.cpu, "MB": o.megabytes})
			b.Logf("the cost is %.0f, and Q %.6f", o.Cost, o.Modularity)
			if o.megabytes > mostMegabytes || o.Status != "finished" {
				b.Errorf("it took %.0f MB, and its status is %s", o.megabytes, o.Status)
			}
		})
	}
}
