package ccnb_test

import (
	"math"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
)

// Two triangles joined by one link are one cluster while 8λ < 1, and two above that.
func TestSweepResolutionSplitsWhereTheClosedFormSays(t *testing.T) {
	in := ccnb.Wrap(ccnb.Must(twoTriangles().WithTruth(nil)))
	sweep, err := ccnb.SweepResolution(in, []float64{0.13, 0.12, 0.13}, ccnb.NoCache())
	if err != nil {
		t.Fatal(err)
	}
	table := sweep.Table()
	for name, want := range map[string][2]float64{"lambda": {0.12, 0.13}, "cost": {0.96, 1}, "largest": {6, 3}, "second": {0, 3}} {
		if cells := ccnb.Must(table.Cells(name)); len(cells) != 2 || math.Abs(cells[0].Float()-want[0])+math.Abs(cells[1].Float()-want[1]) > 1e-12 {
			t.Errorf("%s is %v, want %v", name, cells, want)
		}
	}
	if ccnb.Must(table.Cells("nmi"))[0].Defined() || len(sweep.Figure().Panels) != 1 {
		t.Error("NMI is shown with no ground truth")
	}
	for _, bad := range [][]float64{nil, {0.1, -1}, {math.NaN()}, {math.Inf(1)}} {
		if _, err := ccnb.SweepResolution(in, bad, ccnb.NoCache()); err == nil {
			t.Errorf("λ = %v is accepted", bad)
		}
	}
}
