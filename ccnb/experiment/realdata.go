package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// RealData is Experiment 7. It measures NMI and ARI against the ground truth of
// polblogs, polblogs-links and facebook, and finds the budget at which
// Sparse-LP-Pivot comes within 5% of Full LP-PIVOT. The quick profile takes
// balls of 300 nodes, as the paper does, and the paper profile the whole graphs
// too. Both take polblogs whole, since a ball of it lies within one party.
//
// It reads all that Baselines reads. Each instance needs a ground truth.
func RealData(ctx context.Context, p Parameters) (*Result, error) { return Run(ctx, "real-data", p) }

func realDataDefinition() definition {
	d := baselinesDefinition()
	d.name, d.title = "real-data", "Clustering quality on real data"
	d.plan, d.exhibits = planRealData, realDataExhibits
	return d
}

func planRealData(b *planner) error {
	b.repeatOnSolves(5)
	c, err := b.newContest(
		[]string{sparsePivot, kwikCluster, cautious, intersecting},
		[]string{fullPivot, plainPivot, uniformRandom, adaptivePivot},
		multiples("n^1.5", 0.125, 0.25, 0.5, 1, 2, 4, 8, 16), []string{"n^2"})
	if err != nil {
		return err
	}
	sizes := byProfile(b.Parameters, []int{300}, []int{300, whole})
	subjects, err := b.subjects([]int{whole}, family{"polblogs", []int{whole}}, family{"polblogs-links", sizes}, family{"facebook", sizes})
	if err != nil {
		return err
	}
	for _, s := range subjects {
		if !s.labelled {
			return fmt.Errorf("%s has no ground truth of two or more classes, which real-data measures against; join a node table to it, or run baselines", s.name)
		}
	}
	for d := range b.draws(subjects...) {
		c.enter(d, nil)
	}
	return nil
}

func realDataExhibits(r *Result) []Exhibit {
	plot := func(title, caption string, algorithms ...string) *figure.Figure {
		var all []figure.Panel
		for _, instance := range r.trials.instances() {
			all = append(all, instance.againstBudget(colNMI, algorithms...), instance.againstBudget(colARI, algorithms...))
		}
		f := newFigure(title, caption+levelCaption, all...)
		f.Columns = 2
		return f
	}
	unsampled := r.trials.filter(func(r row) bool { return r.label(colBudget) == "" })
	quality := unsampled.summarise("The algorithms that take no uniform sample", []column{colInstance, colN, colAlgorithm},
		plain(colNMI, colARI, colRatio, colDividedBy, colClusters, colReads, colLeftOut))
	quality.Notes = []string{"Nodes with no ground truth count in neither NMI nor ARI. Both are undefined where the ground truth has only one class."}
	return slices.Concat([]Exhibit{
		{"agreement", plot("Agreement with the ground truth", "",
			sparsePivot, fullPivot, plainPivot, kwikCluster, uniformRandom)},
		{"budgets", matchingBudgets(r.trials)},
		{"quality", quality},
		{"variants", plot("Beyond the paper: variants beside Sparse-LP-Pivot", "Adaptive sampling stands at its mean count of reads. Where the intersection changes nothing, its line hides that of Sparse-LP-Pivot. ",
			sparsePivot, fullPivot, cautious, intersecting, adaptivePivot)},
	}, solveExhibits(r))
}

const matchTolerance = 0.05

// matching returns the least m at which the mean of a measure is within 5% of
// target, and the least from which on it stays so. They are NaN if there is none.
func (rs rows) matching(measure column, target float64) (first, lasting float64) {
	first, lasting = math.NaN(), math.NaN()
	line := rs.line("", colM, measure)
	unbroken := true
	for i, m := range slices.Backward(line.X) {
		within := math.Abs(line.Y[i]-target) <= matchTolerance*math.Abs(target)
		if unbroken = unbroken && within; unbroken {
			lasting = m
		}
		if within {
			first = m
		}
	}
	return first, lasting
}

func matchingBudgets(trials rows) *figure.Table {
	var (
		colMeasure = column{Name: "measure", Kind: figure.Texts}
		colFull    = column{Name: "full", Label: fullPivot, Kind: figure.Numbers, Digits: 3}
		colFirst   = column{Name: "first_m", Label: "first at m", Kind: figure.Ints}
		colLasting = column{Name: "lasting_m", Label: "for good from m", Kind: figure.Ints}
		colShare   = column{Name: "percent_of_pairs", Label: "% of all pairs", Kind: figure.Numbers, Digits: 3}
	)
	var found rows
	for _, instance := range trials.instances() {
		n := instance[0].number(colN)
		for _, algorithm := range []string{sparsePivot, cautious, intersecting} {
			for _, measure := range []column{colNMI, colARI} {
				target := instance.where(colAlgorithm, fullPivot).mean(measure)
				first, lasting := instance.where(colAlgorithm, algorithm).matching(measure, target)
				found = append(found, row{}.labelled(colInstance, instance[0].label(colInstance)).
					labelled(colAlgorithm, algorithm).labelled(colMeasure, measure.Label).with(numbers{
					colN: n, colFull: target, colFirst: first, colLasting: lasting,
					colMOverN15: lasting / (n * math.Sqrt(n)), colShare: 100 * lasting / float64(signed.PairCount(int(n))),
				}))
			}
		}
	}
	t := found.table("The budget that comes within 5% of Full LP-PIVOT",
		colInstance, colN, colAlgorithm, colMeasure, colFull, colFirst, colLasting, colMOverN15, colShare)
	t.Notes = []string{"Means over the repetitions are compared, at the budgets tried. A curve can cross the 5% band and leave it again: " +
		"the last three columns are for the budget from which it stays inside. On all pairs every variant is Full LP-PIVOT, so 100% means that no smaller budget tried does, and undefined that none does."}
	return t
}
