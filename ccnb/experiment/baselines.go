package experiment

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/internal/base/choice"
)

// Baselines is Experiment 4. On each instance it solves CC-LP once, and at each
// budget compares Sparse-LP-Pivot with KwikCluster, PIVOT, Full LP-PIVOT and
// uniform random. Beside them it runs the conservative fallback, imputation from
// the intersection of all intervals, witnesses that are kept, adaptive sampling, QECC,
// a short search, all singletons, one cluster and Ask.
//
// It reads Families, Instances, Draws, Budgets, Methods, Own, Rounding and the solver's fields.
func Baselines(ctx context.Context, p Parameters) (*Result, error) {
	return Run(ctx, choice.ExperimentBaselines, p)
}

func baselinesDefinition() definition {
	return definition{
		name: choice.ExperimentBaselines, title: "Sparse-LP-Pivot and the baselines",
		coordinates:   []column{colInstance, colN, colBudget, colM, colMOverN15, colAlgorithm},
		measures:      comparisonMeasures(),
		laterMeasures: laterMeasures(),
		reads:         comparisonParameters("Families", "Instances"),
		clocks:        []column{colSeconds, colLPSeconds},
		plan:          planBaselines, exhibits: baselinesExhibits,
	}
}

func baselinesTableBudgets() []string { return []string{"0.5n", "n", "2n", "n^1.5", "2n^1.5"} }

// ballSize is the size of the subgraphs of real data.
func ballSize(p Parameters) []int { return []int{byProfile(p, 100, 300)} }

func planBaselines(p *planner) error {
	p.repeatOnSolves(10)
	c, err := p.newComparison(
		slices.Concat(paperMethods(), []string{cautious, intersecting, keeping, adaptivePivot}, furtherBaselines()),
		baselinesTableBudgets(), []string{"0.5n^1.5", "0.4n^2"})
	if err != nil {
		return err
	}
	sizes := byProfile(p.Parameters, []int{50}, []int{100, 200, 300, 500})
	kinds, err := p.instanceKinds([]int{whole},
		family{sbm, byProfile(p.Parameters, []int{50}, []int{50, 200, 500})}, family{euclidean, sizes}, family{general, sizes},
		family{"polblogs", ballSize(p.Parameters)}, family{"polblogs-links", ballSize(p.Parameters)}, family{"facebook", ballSize(p.Parameters)})
	if err != nil {
		return err
	}
	for d := range p.draws(kinds...) {
		c.addTrials(d, nil)
	}
	return nil
}

func baselinesExhibits(r *Result) []Exhibit {
	instances := r.trials.instances()
	plot := func(instances []rows, methods []string) []figure.Panel {
		return panels(instances, func(instance rows) figure.Panel {
			if len(instance.having(colRatio)) == 0 {
				return instance.againstBudget(colCost, methods) // LP* is 0
			}
			return instance.againstBudget(colRatio, methods)
		})
	}

	table := r.inPaperTable(baselinesTableBudgets()).budgeted()
	keys := []column{colInstance, colN, colM, colMOverN15}
	width := r.measureColumn("gamma", colGamma.Label, sparsePivot, colGamma)
	ratios := slices.Concat(r.ratioColumns(r.mainMethods()...), width)
	first := table.instances()[0]
	variants := r.besideThePaper(cautious, intersecting, keeping, adaptivePivot)
	variantRatios := table.nearThreshold().summarise("Beyond the paper: ratios and widths near m = n^{3/2}", keys[:3], slices.Concat(
		r.ratioColumns(sparsePivot, intersecting, keeping, cautious, adaptivePivot), r.measureColumn("adaptive_reads", "its reads", adaptivePivot, colReads),
		width, r.measureColumn("gamma_intersection", colGamma.Label+", intersection", intersecting, colGamma)))
	variantRatios.Notes = []string{"A ratio is the cost divided by LP*, or by its lower bound where the solve stopped at a gap."}
	if variants == nil {
		variantRatios.Rows = nil
	}
	further := plot(instances, r.besideThePaper(furtherBaselines()...))
	return slices.Concat([]Exhibit{
		{"budget", newFigure("Cost against the sample budget", levelCaption, plot(instances[:1], r.mainMethods())...)},
		{"ratios", first.summarise(first.ratioAxis().Label+" on "+first[0].heading(), keys[2:], ratios)},
		{"instances", newFigure("Cost against the sample budget, on every instance", levelCaption, plot(instances, r.mainMethods())...)},
		{"all-ratios", table.summarise("Ratios on every instance", keys, append(ratios, summariesOf(colDividedBy)...))},
		{"variants", newFigure(variantsTitle, variantsCaption+levelCaption, plot(instances, variants)...)},
		{"variant-ratios", variantRatios},
		{"further", newFigure(furtherTitle, furtherCaption+levelCaption, further...)},
		{"asking", newFigure(askingTitle, askingCaption+levelCaption, plot(instances, r.besideAsk())...)},
	}, methodExhibits(r), solveExhibits(r))
}
