package experiment

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/datasets"
)

// LowerBound is Experiment 6. On the hidden-clique distributions D₀ and D₁ the
// algorithms see m pairs, and take every other pair as +1. Those that round CC-LP
// solve it on that view. KwikCluster, by its definition, joins nodes only along
// sampled pairs. Each cost is divided by the optimum, which has a closed form.
//
// It reads Draws, Budgets, Rounding and the solver's fields. It is about these
// two distributions, and so refuses Families and Instances.
func LowerBound(ctx context.Context, p Parameters) (*Result, error) {
	return Run(ctx, "lower-bound", p)
}

const (
	benign = "D₀"
	hidden = "D₁"
)

var colNegativesSeen = column{Name: "negatives_seen", Label: "negative pairs seen", Kind: figure.Ints}

func lowerBoundDefinition() definition {
	return definition{
		name: "lower-bound", title: "The lower bound",
		coordinates: []column{colInstance, colN, colBudget, colM, colMOverN, colAlgorithm},
		measures:    []column{colCost, colRatio, colDividedBy, colDenominator, colClusters, colNegativesSeen},
		clocks:      []column{colSeconds, colLPSeconds},
		plan:        planLowerBound, exhibits: lowerBoundExhibits,
	}
}

// cliqueOptimum keeps all nodes together but for k − 1 of the clique, which stand alone.
func cliqueOptimum(distribution string, n int) float64 {
	if distribution == benign {
		return float64(n / 2)
	}
	k := datasets.CliqueSize(n)
	return float64((k-1)*(n-k) + (n-k)/2)
}

// oneClusterRatio is the ratio on D₁ of the answer that suits D₀. It grows as n^{3/2}/2.
func oneClusterRatio(n int) float64 {
	k := datasets.CliqueSize(n)
	return (float64(n)*float64(n)*float64(signed.PairCount(k)) + float64((n-k)/2)) / cliqueOptimum(hidden, n)
}

func lowerBoundTableBudgets() []string { return multiples("n", 0.05, 0.1, 0.2, 0.5, 1, 2) }

func planLowerBound(b *planner) error {
	if len(b.Families)+len(b.Instances) > 0 {
		return invalidf("lower-bound is about the paper's hidden-clique distributions, and takes no other instance")
	}
	b.repeat(10)
	c, err := b.newContest([]string{sparsePivot, fullPivot, plainPivot, kwikCluster, uniformRandom}, nil,
		[]string{"1"}, lowerBoundTableBudgets(), []string{"5n"})
	if err != nil {
		return err
	}
	sizes := given(b.Sizes, byProfile(b.Parameters, []int{25, 49, 100}, []int{100, 200, 400})...)
	benigns, err := generated(benign, sizes, datasets.HiddenCliqueD0)
	if err != nil {
		return err
	}
	hiddens, err := generated(hidden, sizes, datasets.HiddenCliqueD1)
	if err != nil {
		return err
	}
	for d := range b.draws(b.distinct(slices.Concat(benigns, hiddens))...) {
		for _, at := range d.trials() {
			for _, size := range pairSizes(c.budgets, int(at.number(colN))) {
				at := size.place(at)
				b.add(at, "", func(ctx context.Context) (outcome, error) {
					in, err := d.instance(ctx)
					if err != nil {
						return outcome{}, err
					}
					return c.competeBlind(ctx, at, in)
				})
			}
		}
	}
	return nil
}

// competeBlind shows the algorithms nothing of the instance but the sample.
func (c *contest) competeBlind(ctx context.Context, at row, in *signed.Instance) (outcome, error) {
	pairs, err := c.samplePairs(at)
	if err != nil {
		return outcome{}, err
	}
	seen, err := pairs.Reveal(in, 1)
	if err != nil {
		return outcome{}, err
	}
	s, err := c.solve(ctx, lp.Solve, seen, lp.Options{Threads: 1})
	if err != nil {
		return outcome{}, err
	}
	_, negatives := seen.Counts()
	at = at.labelled(colDividedBy, "optimum").with(numbers{
		colDenominator: cliqueOptimum(at.label(colInstance), in.Nodes()), colNegativesSeen: float64(negatives), colLPSeconds: s.solution.Seconds,
	})
	results, err := c.compete(ctx, at, visible{solved: s, pairs: pairs, truth: in}, c.sampled)
	return outcome{Rows: results, Warnings: s.solution.Notes}, err
}

func lowerBoundExhibits(r *Result) []Exhibit {
	// The paper draws n = 100.
	shown := r.trials.at(colN, 100)
	if len(shown) == 0 {
		shown = r.trials.largest()
	}
	const theory = "one cluster, exactly"
	plot := func(trials rows, title string, x column) figure.Panel {
		// Both distributions get one scale.
		_, n := trials.span(colN)
		panel := figure.Panel{Title: title, X: logAxis(x), Y: figure.Axis{Label: "cost / optimum", Log: true, Min: 0.7, Max: 2 * oneClusterRatio(int(n))}}
		for _, algorithm := range trials.groups(colAlgorithm) {
			panel.Series = append(panel.Series, algorithm.line(algorithm[0].label(colAlgorithm), x, colRatio))
		}
		curve := figure.Series{Label: theory, Mark: figure.Dashes, X: panel.Series[0].X}
		for _, value := range curve.X {
			ratio := 1.0
			if at := trials.at(x, value)[0]; at.label(colInstance) == hidden {
				ratio = oneClusterRatio(int(at.number(colN)))
			}
			curve.Y = append(curve.Y, ratio)
		}
		panel.Series = append(panel.Series, curve)
		return panel
	}
	budgets := panels(shown.groups(colInstance), func(trials rows) figure.Panel { return plot(trials, trials[0].subject(), colMOverN) })

	table := r.inPaperTable(lowerBoundTableBudgets())
	smallest := table[0].label(colBudget)
	var growth []figure.Panel
	if len(r.trials.groups(colN)) > 1 {
		growth = panels(r.trials.where(colBudget, smallest).groups(colInstance), func(trials rows) figure.Panel {
			return plot(trials, trials[0].label(colInstance)+", "+budgetLabel(smallest), colN)
		})
	}
	const caption = bandCaption + " Bands stop at 1, the least ratio that there is. Algorithms that answer with one cluster all lie on the dashed line."
	columns := table.byBudget(colRatio)
	return []Exhibit{
		{"budget", newFigure("Ratios on the hidden-clique distributions", caption, budgets...)},
		{"ratios", table.at(colN, shown[0].number(colN)).summarise("Cost / optimum at n = "+shown[0].key(colN), []column{colInstance, colAlgorithm}, columns)},
		{"growth", newFigure("Ratios against n", caption, growth...)},
	}
}
