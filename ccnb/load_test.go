package ccnb_test

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
)

func ExampleLoad() {
	in := ccnb.Must(ccnb.Load("sbm"))
	fmt.Println(in.Title(), "has", len(in.Pairs()), "pairs")
	// Output: SBM, n = 50, k = 5 has 1225 pairs
}

func ExampleFromPoints() {
	gap := func(a, b float64) float64 { return math.Abs(a - b) }
	in := ccnb.Must(ccnb.FromPoints([]float64{0, 1, 5}, nil, gap, 2))
	fmt.Println(in.Weight(0, 1), in.Weight(0, 2))
	// Output: 1 -3
}

func ExampleModularity() {
	path := mat.NewDense(3, 3, []float64{0, 1, 0, 1, 0, 1, 0, 1, 0})
	in := ccnb.Must(ccnb.FromMatrix(path, nil, ccnb.Modularity(1)))
	fmt.Println(in.Weight(0, 1), in.Weight(0, 2))
	// Output: 0.5 -0.25
}

func ExampleCorrelate() {
	samples := mat.NewDense(5, 3, []float64{
		1, 20, 7,
		2, 10, 7,
		3, 30, 7,
		4, 90, 7,
		5, 40, math.NaN(),
	})
	in := ccnb.Must(ccnb.FromMatrix(samples, []string{"a", "b", "flat"}, ccnb.Correlate(ccnb.CorrelateColumns), ccnb.Spearman()))
	fmt.Println(in.Names(), in.Weight(0, 1), in.Summary.Constant)
	// Output: [a b] 0.8 [flat]
}

func TestGeneratorsAtTheDefaultSeedGiveTheShippedInstances(t *testing.T) {
	euclidean := ccnb.Must(ccnb.Euclidean(50))
	for name, in := range map[string]*ccnb.Instance{
		"euclidean": euclidean, "general": ccnb.Must(ccnb.General(50)), "sbm": ccnb.Must(ccnb.SBM(50, 5, 0.8)),
		"hidden-clique-d0": ccnb.Must(ccnb.HiddenCliqueD0(50)), "hidden-clique-d1": ccnb.Must(ccnb.HiddenCliqueD1(50)),
		"metric-violation": ccnb.Must(ccnb.MetricViolation(euclidean, 0.1)),
	} {
		if shipped, err := ccnb.Load(name); err != nil || shipped.Digest() != in.Digest() {
			t.Errorf("%s differs from its generator's draw: %v", name, err)
		}
	}
	if ccnb.Must(ccnb.Euclidean(50, ccnb.Seed(2))).Digest() == euclidean.Digest() {
		t.Error("the seed changes nothing")
	}
}

func TestLoadsAreRecordedForAReport(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	t.Setenv(provenance.LogVariable, log)
	t.Setenv("CCNB_CACHE", t.TempDir())
	t.Setenv("CCNB_DATA", t.TempDir())
	in := ccnb.Must(ccnb.Load("hidden-clique-d0", ccnb.Absent(0.5)))
	_, err := ccnb.Load("facebook")
	missing, ok := errors.AsType[*ccnb.UnavailableError](err)
	if !ok || missing.File != "facebook.tar.gz" || filepath.Dir(missing.Path) != os.Getenv("CCNB_DATA") || !strings.Contains(err.Error(), missing.URL) {
		t.Fatalf("got %v", err)
	}
	steps := ccnb.Must(provenance.ReadLog(log))
	if len(steps) != 2 || steps[0].Fingerprint != in.Fingerprint() || steps[0].Parameters["absent"] != "0.5" || steps[1].Missing != err.Error() || in.Absent() != 0.5 {
		t.Errorf("recorded %+v", steps)
	}
}

func TestASavedSolutionCostsItsUpperBound(t *testing.T) {
	in, path := ccnb.Must(ccnb.Euclidean(12)), filepath.Join(t.TempDir(), "x.csv")
	solution := ccnb.Must(ccnb.Solve(in, ccnb.Engine("first-order"), ccnb.NoCache()))
	if err := solution.Save(path); err != nil {
		t.Fatal(err)
	}
	weights, x := ccnb.Must(ccnb.Load(path)), ccnb.Must(ccnb.Load(path, ccnb.WeightColumn("x")))
	cost := 0.0
	for i, p := range weights.Pairs() {
		cost += max(p.Weight, 0)*x.Pairs()[i].Weight + max(-p.Weight, 0)*(1-x.Pairs()[i].Weight)
	}
	if weights.Fingerprint() != in.Fingerprint() || cost > solution.Upper+1e-9 || cost < solution.Lower-1e-9 {
		t.Errorf("the file costs %g, outside [%g, %g]", cost, solution.Lower, solution.Upper)
	}
}
