package cluster_test

import (
	"math"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
)

// worstTriple is the triple analysis of LP-PIVOT. For each side of a triangle it
// takes the opposite node as the pivot, and compares the chance that the side is
// decided wrongly with the LP cost that is used up. It returns the largest ratio
// over all signs, the given weights, and the metrics on a grid of 0.01.
func worstTriple(f cluster.Rounding, weightings [][3]float64) (worst float64) {
	const steps = 100
	for i := 0; i <= steps; i++ {
		for j := i; j <= steps; j++ {
			for k := j; k <= min(i+j, steps); k++ {
				x := [3]float64{float64(i) / steps, float64(j) / steps, float64(k) / steps}
				for signs := range 8 {
					var cut, wrong, charged [3]float64
					for side := range 3 {
						if cut[side] = f.Negative(x[side]); signs>>side&1 == 1 {
							cut[side] = f.Positive(x[side])
						}
					}
					for side := range 3 {
						p, q := cut[(side+1)%3], cut[(side+2)%3]
						wrong[side], charged[side] = (1-p)*(1-q), (1-p*q)*(1-x[side])
						if signs>>side&1 == 1 {
							wrong[side], charged[side] = p*(1-q)+q*(1-p), (1-p*q)*x[side]
						}
					}
					for _, w := range weightings {
						if cost := w[0]*wrong[0] + w[1]*wrong[1] + w[2]*wrong[2]; cost > 1e-12 {
							worst = max(worst, cost/(w[0]*charged[0]+w[1]*charged[1]+w[2]*charged[2]))
						}
					}
				}
			}
		}
	}
	return worst
}

func TestTripleAnalysisGivesThePublishedRatios(t *testing.T) {
	unit := [][3]float64{{1, 1, 1}}
	// Any weights that obey the triangle inequality are a sum of these.
	pseudometric := [][3]float64{{1, 1, 0}, {1, 0, 1}, {0, 1, 1}}
	for _, c := range []struct {
		name     string
		rounding cluster.Rounding
		weights  [][3]float64
		want     float64
	}{
		{"Fan–Lee–Lee", cluster.FanLeeLee(), pseudometric, 3.3333},
		{"Chawla", cluster.Chawla(), unit, 2.0586},
		{"identity", cluster.Identity(), unit, 2.5},
	} {
		if got := worstTriple(c.rounding, c.weights); math.Abs(got-c.want) > 5e-5 {
			t.Errorf("%s: %.5f, want %v", c.name, got, c.want)
		}
	}
}
