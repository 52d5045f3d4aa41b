package experiment

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/figure"
)

// Baselines is Experiment 4. On each instance it solves CC-LP once, and at each
// budget compares Sparse-LP-Pivot with KwikCluster, PIVOT, Full LP-PIVOT and
// uniform random. Beside them it runs the conservative fallback, imputation from
// the intersection of all intervals, witnesses that are kept, and adaptive sampling.
//
// It reads Families, Instances, Draws, Budgets, Rounding and the solver's fields.
func Baselines(ctx context.Context, p Parameters) (*Result, error) { return Run(ctx, "baselines", p) }

func baselinesDefinition() definition {
	return definition{
		name: "baselines", title: "Sparse-LP-Pivot and the baselines",
		coordinates: []column{colInstance, colN, colBudget, colM, colMOverN15, colAlgorithm},
		measures:    contestMeasures(),
		clocks:      []column{colSeconds, colLPSeconds},
		plan:        planBaselines, exhibits: baselinesExhibits,
	}
}

func baselinesTableBudgets() []string { return []string{"0.5n", "n", "2n", "n^1.5", "2n^1.5"} }

// ballSize is the size of the subgraphs of real data.
func ballSize(p Parameters) []int { return []int{byProfile(p, 100, 300)} }

func planBaselines(b *planner) error {
	b.repeatOnSolves(10)
	c, err := b.newContest(
		[]string{sparsePivot, kwikCluster, cautious, intersecting, keeping},
		[]string{fullPivot, plainPivot, uniformRandom, adaptivePivot},
		baselinesTableBudgets(), []string{"0.5n^1.5", "0.4n^2"})
	if err != nil {
		return err
	}
	sizes := byProfile(b.Parameters, []int{50}, []int{100, 200, 300, 500})
	subjects, err := b.subjects([]int{whole},
		family{sbm, byProfile(b.Parameters, []int{50}, []int{50, 200, 500})}, family{euclidean, sizes}, family{general, sizes},
		family{"polblogs", ballSize(b.Parameters)}, family{"polblogs-links", ballSize(b.Parameters)}, family{"facebook", ballSize(b.Parameters)})
	if err != nil {
		return err
	}
	for d := range b.draws(subjects...) {
		c.enter(d, nil)
	}
	return nil
}

func baselinesExhibits(r *Result) []Exhibit {
	instances := r.trials.instances()
	compare := func(algorithms ...string) func(rows) figure.Panel {
		return func(instance rows) figure.Panel {
			if len(instance.having(colRatio)) == 0 {
				return instance.againstBudget(colCost, algorithms...) // LP* is 0
			}
			return instance.againstBudget(colRatio, algorithms...)
		}
	}
	paper := compare(sparsePivot, fullPivot, plainPivot, kwikCluster, uniformRandom)
	variants := compare(sparsePivot, fullPivot, cautious, intersecting, keeping, adaptivePivot)

	table := r.inPaperTable(baselinesTableBudgets()).having(colBudget)
	keys := []column{colInstance, colN, colM, colMOverN15}
	ratios := []wide{
		r.trials.of("sparse", sparsePivot, colRatio), r.trials.of("full", fullPivot, colRatio), r.trials.of("pivot", plainPivot, colRatio),
		r.trials.of("kwikcluster", kwikCluster, colRatio), r.trials.of("uniform", uniformRandom, colRatio), gammaOf("gamma", colGamma.Label, sparsePivot),
	}
	first := table.instances()[0]
	main := first.summarise(first.ratioAxis().Label+" on "+first[0].heading(), keys[2:], ratios)
	beyond := table.where(colBudget, table.nearestToThreshold()).summarise("Beyond the paper: ratios and widths near m = n^{3/2}", keys[:3], []wide{
		ratios[0], r.trials.of("intersection", intersecting, colRatio), r.trials.of("kept", keeping, colRatio),
		r.trials.of("fallback", cautious, colRatio), r.trials.of("adaptive", adaptivePivot, colRatio),
		r.trials.of("adaptive_reads", adaptivePivot, colReads), ratios[5], gammaOf("gamma_intersection", colGamma.Label+", intersection", intersecting),
	})
	beyond.Columns[8].Label = "its reads"
	beyond.Notes = []string{"A ratio is the cost divided by LP*, or by its lower bound where the solve stopped at a gap."}
	return slices.Concat([]Exhibit{
		{"budget", newFigure("Cost against the sample budget", levelCaption, paper(instances[0]))},
		{"ratios", main},
		{"instances", newFigure("Cost against the sample budget, on every instance", levelCaption, panels(instances, paper)...)},
		{"all-ratios", table.summarise("Ratios on every instance", keys, append(ratios, plain(colDividedBy)...))},
		{"variants", newFigure("Beyond the paper: variants beside Sparse-LP-Pivot",
			"Adaptive sampling stands at its mean count of reads. Where the intersection changes nothing, its line hides that of Sparse-LP-Pivot. "+levelCaption, panels(instances, variants)...)},
		{"variant-ratios", beyond},
	}, solveExhibits(r))
}

// nearestToThreshold returns the budget whose m is closest to n^{3/2}, by ratio.
func (rs rows) nearestToThreshold() string {
	distance := func(r row) float64 { return max(r.number(colMOverN15), 1/r.number(colMOverN15)) }
	nearest := rs[0]
	for _, r := range rs {
		if distance(r) < distance(nearest) {
			nearest = r
		}
	}
	return nearest.label(colBudget)
}
