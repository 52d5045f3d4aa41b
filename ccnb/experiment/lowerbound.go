package experiment

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/base/choice"
)

// LowerBound is Experiment 6. On the hidden-clique distributions D₀ and D₁ the
// algorithms see m pairs, and take every other pair as +1. Those that round CC-LP
// solve it on that view. KwikCluster, by its definition, joins nodes only along
// sampled pairs. A method that chooses its signs and needs no x, such as QECC,
// queries the instance itself. Each cost is divided by the optimum, which has a closed form.
//
// It reads Draws, Budgets, Methods, Own, Rounding and the solver's fields. It is about these
// two distributions, and so refuses Families and Instances.
func LowerBound(ctx context.Context, p Parameters) (*Result, error) {
	return Run(ctx, choice.ExperimentLowerBound, p)
}

const (
	d0 = "D₀"
	d1 = "D₁"
)

var colNegativesSeen = column{Name: "negatives_seen", Label: "negative pairs seen", Kind: figure.Ints}

func lowerBoundDefinition() definition {
	return definition{
		name: choice.ExperimentLowerBound, title: "The lower bound",
		coordinates:   []column{colInstance, colN, colBudget, colM, colMOverN, colAlgorithm},
		measures:      []column{colCost, colRatio, colDividedBy, colDenominator, colClusters, colNegativesSeen},
		laterMeasures: []column{colSignReads, colReads},
		reads:         comparisonParameters(),
		refuse: func(p Parameters) error {
			if len(p.Families)+len(p.Instances) > 0 {
				return invalidf("lower-bound is about the paper's hidden-clique distributions, and takes no other instance")
			}
			return nil
		},
		clocks: []column{colSeconds, colLPSeconds},
		plan:   planLowerBound, exhibits: lowerBoundExhibits,
	}
}

// cliqueOptimum keeps all nodes together but for k − 1 of the clique, which stand alone.
func cliqueOptimum(distribution string, n int) float64 {
	if distribution == d0 {
		return float64(n / 2)
	}
	k := datasets.CliqueSize(n)
	return float64((k-1)*(n-k) + (n-k)/2)
}

// cliqueLPOptimum is LP* on D₁: the clique's nodes are at 1 from each other and at ½ from the rest, which stay together.
func cliqueLPOptimum(n int) float64 {
	k := datasets.CliqueSize(n)
	return float64(float64(k*(n-k))/2) + float64((n-k)/2)
}

// oneClusterRatio is the ratio on D₁ of the answer that suits D₀. It grows as n^{3/2}/2.
func oneClusterRatio(n int) float64 {
	k := datasets.CliqueSize(n)
	return (float64(float64(n)*float64(n)*float64(signed.PairCount(k))) + float64((n-k)/2)) / cliqueOptimum(d1, n)
}

func lowerBoundTableBudgets() []string { return multiples("n", 0.05, 0.1, 0.2, 0.5, 1, 2) }

func planLowerBound(p *planner) error {
	p.repeat(10)
	c, err := p.newComparison(append(paperMethods(), furtherBaselines()...), []string{"1"}, lowerBoundTableBudgets(), []string{"5n"})
	if err != nil {
		return err
	}
	sizes := distinctOr(p.Sizes, byProfile(p.Parameters, []int{25, 49, 100}, []int{100, 200, 400})...)
	withoutClique, err := generated(d0, sizes, datasets.HiddenCliqueD0)
	if err != nil {
		return err
	}
	withClique, err := generated(d1, sizes, datasets.HiddenCliqueD1)
	if err != nil {
		return err
	}
	for d := range p.draws(p.distinct(slices.Concat(withoutClique, withClique))...) {
		for _, at := range d.trials() {
			for _, size := range pairSizes(c.budgets, int(at.number(colN))) {
				c.addBlindTrial(d, size.addTo(at), c.builtIn, false)
				c.addBlindTrial(d, size.addTo(at), c.own, true)
			}
		}
	}
	return nil
}

// addBlindTrial adds a trial whose methods see nothing of the instance but m pairs. So every method runs at each budget.
func (c *comparison) addBlindTrial(d instanceDraw, at row, methods []cluster.Method, own bool) {
	if len(methods) == 0 {
		return
	}
	c.add(trial{at: at, own: own, run: func(ctx context.Context) (o outcome, err error) {
		in, err := d.instance(ctx)
		if err != nil {
			return o, err
		}
		direct, err := c.input(at, in, nil)
		if err != nil {
			return o, err
		}
		view, err := direct.Sample.Reveal(in, 1)
		if err != nil {
			return o, err
		}
		blind := &cluster.Input{Instance: view, Sample: direct.Sample, Rounding: direct.Rounding}
		_, negatives := view.Counts()
		shared := numbers{colDenominator: cliqueOptimum(at.label(colInstance), in.Nodes()), colNegativesSeen: float64(negatives)}
		for _, m := range c.running(at, methods, own) {
			input, needs := blind, m.Describe().Needs
			if needs.Signs == cluster.Chosen && needs.X == cluster.None {
				input = direct
			}
			if needs.X != cluster.None && blind.X == nil {
				s, err := c.solveView(ctx, view)
				if err != nil {
					return o, err
				}
				blind.X, o.Warnings, shared[colLPSeconds] = s.x, s.solution.Notes, s.solution.Seconds
			}
			measured, err := c.measure(ctx, at.labelled(colDividedBy, "optimum").with(shared), m, input, in)
			if err != nil {
				return o, err
			}
			// All that a view holds of the instance is the sample.
			o.Rows = append(o.Rows, measured.with(numbers{colSignReads: min(measured.number(colSignReads), at.number(colM))}))
		}
		return o, nil
	}})
}

// solveView solves CC-LP on a view, in which every pair is a variable. Where that is too dear it merges nodes first.
// The LP has many optima, and the two ways can end at different ones.
func (c *comparison) solveView(ctx context.Context, view *signed.Instance) (solved, error) {
	const affordableNodes = 100
	if view.Nodes() > affordableNodes || c.forClaims {
		return c.solveMerged(ctx, view)
	}
	return c.solve(ctx, lp.Solve, view, lp.Options{Threads: 1})
}

func lowerBoundExhibits(r *Result) []Exhibit {
	// The paper draws n = 100.
	shown := r.trials.whereNumber(colN, 100)
	if len(shown) == 0 {
		shown = r.trials.largest()
	}
	const theory = "one cluster, exactly"
	plot := func(trials rows, title string, x column, methods []string) figure.Panel {
		// Both distributions get one scale.
		_, n := trials.span(colN)
		panel := figure.Panel{Title: title, X: logAxis(x), Y: figure.Axis{Label: "cost / optimum", Log: true, Min: 0.7, Max: 2 * oneClusterRatio(int(n))}}
		for _, label := range methods {
			panel.Series = append(panel.Series, trials.methodLine(label, x, colRatio))
		}
		curve := figure.Series{Label: theory, Mark: figure.Dashes, X: trials.line("", x, colRatio).X}
		for _, value := range curve.X {
			ratio := 1.0
			if at := trials.whereNumber(x, value)[0]; at.label(colInstance) == d1 {
				ratio = oneClusterRatio(int(at.number(colN)))
			}
			curve.Y = append(curve.Y, ratio)
		}
		panel.Series = append(panel.Series, curve)
		return panel
	}
	byBudget := func(methods []string) []figure.Panel {
		return panels(shown.groups(colInstance), func(trials rows) figure.Panel { return plot(trials, trials[0].instanceName(), colMOverN, methods) })
	}

	table := r.inPaperTable(lowerBoundTableBudgets())
	smallest := table[0].label(colBudget)
	var growth []figure.Panel
	if len(r.trials.groups(colN)) > 1 {
		growth = panels(r.trials.where(colBudget, smallest).groups(colInstance), func(trials rows) figure.Panel {
			return plot(trials, trials[0].label(colInstance)+", "+budgetLabel(smallest), colN, r.mainMethods())
		})
	}
	const caption = bandCaption + " Bands stop at 1, the least ratio that there is. Algorithms that answer with one cluster all lie on the dashed line."
	columns := table.byBudget(colRatio)
	return append([]Exhibit{
		{"budget", newFigure("Ratios on the hidden-clique distributions", caption, byBudget(r.mainMethods())...)},
		{"ratios", table.whereNumber(colN, shown[0].number(colN)).summarise("Cost / optimum at n = "+shown[0].key(colN), []column{colInstance, colAlgorithm}, columns)},
		{"growth", newFigure("Ratios against n", caption, growth...)},
		{"further", newFigure(furtherTitle, furtherCaption+caption, byBudget(r.besideThePaper(furtherBaselines()...))...)},
		{"asking", newFigure(askingTitle, askingCaption+caption, byBudget(r.besideAsk())...)},
	}, methodExhibits(r)...)
}
