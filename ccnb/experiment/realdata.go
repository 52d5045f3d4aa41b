package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
)

// RealData is Experiment 7. It measures NMI, ARI and AMI against the ground truth of
// polblogs, polblogs-links and facebook, and finds the budget at which
// Sparse-LP-Pivot comes within 5% of Full LP-PIVOT. The quick profile takes
// balls of 300 nodes, as the paper does, and the paper profile the whole graphs
// too. Both take polblogs whole, since a ball of it lies within one party.
//
// It reads all that Baselines reads. Each instance needs a ground truth.
func RealData(ctx context.Context, p Parameters) (*Result, error) {
	return Run(ctx, choice.ExperimentRealData, p)
}

func realDataDefinition() definition {
	d := baselinesDefinition()
	d.name, d.title = choice.ExperimentRealData, "Clustering quality on real data"
	d.plan, d.exhibits = planRealData, realDataExhibits
	return d
}

func planRealData(p *planner) error {
	p.repeatOnSolves(5)
	c, err := p.newComparison(
		slices.Concat(paperMethods(), []string{cautious, intersecting, adaptivePivot}, furtherBaselines()),
		multiples("n^1.5", 0.125, 0.25, 0.5, 1, 2, 4, 8, 16), []string{"n^2"})
	if err != nil {
		return err
	}
	sizes := byProfile(p.Parameters, []int{300}, []int{300, whole})
	kinds, err := p.instanceKinds([]int{whole}, family{"polblogs", []int{whole}}, family{"polblogs-links", sizes}, family{"facebook", sizes})
	if err != nil {
		return err
	}
	for _, s := range kinds {
		if !s.labelled {
			return fmt.Errorf("%s has no ground truth of two or more classes, which real-data measures against; join a node table to it, or run baselines", s.name)
		}
	}
	for d := range p.draws(kinds...) {
		c.addTrials(d, nil)
	}
	return nil
}

func realDataExhibits(r *Result) []Exhibit {
	agreements := []column{colNMI, colARI}
	if slices.Contains(r.measures(), colAMI) {
		agreements = append(agreements, colAMI)
	}
	plot := func(title, caption string, methods []string) *figure.Figure {
		var all []figure.Panel
		for _, instance := range r.trials.instances() {
			for _, measure := range agreements {
				all = append(all, instance.againstBudget(measure, methods))
			}
		}
		f := newFigure(title, caption+levelCaption, all...)
		f.Columns = len(agreements)
		return f
	}
	ratios := slices.DeleteFunc([]column{colRatio, colDividedBy, colProvenRatio}, func(c column) bool { return !slices.Contains(r.measures(), c) })
	quality := r.trials.where(colBudget, "").summarise("The algorithms that take no uniform sample", []column{colInstance, colN, colAlgorithm},
		summariesOf(slices.Concat(agreements, ratios, []column{colClusters, colReads, colLeftOut})...))
	quality.Notes = []string{"Nodes with no ground truth count in no measure of agreement. All are undefined where the ground truth has only one class."}
	var matched []string
	if sparse := []string{sparsePivot, cautious, intersecting}; len(r.ran(fullPivot)) > 0 {
		matched = r.trials.where(colAlgorithm, append(sparse, r.addedTo(sparse...)...)...).having(colBudget).methods()
	}
	return slices.Concat([]Exhibit{
		{"agreement", plot("Agreement with the ground truth", "", r.mainMethods())},
		{"budgets", matchingBudgets(r.trials, matched, agreements)},
		{"quality", quality},
		{"variants", plot(variantsTitle, variantsCaption, r.besideThePaper(cautious, intersecting, adaptivePivot))},
		{"further", plot(furtherTitle, furtherCaption, r.besideThePaper(furtherBaselines()...))},
		{"asking", plot(askingTitle, askingCaption, r.besideAsk())},
	}, methodExhibits(r), solveExhibits(r))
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

func matchingBudgets(trials rows, methods []string, measures []column) *figure.Table {
	var (
		colFull    = column{Name: "full", Label: fullPivot, Kind: figure.Numbers, Digits: 3}
		colFirst   = column{Name: "first_m", Label: "first at m", Kind: figure.Ints}
		colLasting = column{Name: "lasting_m", Label: "for good from m", Kind: figure.Ints}
		colShare   = column{Name: "percent_of_pairs", Label: "% of all pairs", Kind: figure.Numbers, Digits: 3}
	)
	var found rows
	for _, instance := range trials.instances() {
		n := instance[0].number(colN)
		for _, algorithm := range methods {
			for _, measure := range measures {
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
