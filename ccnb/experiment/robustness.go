package experiment

import (
	"context"
	"slices"
	"sync"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/solve/allpairs"
)

// Robustness is Experiment 5. It corrupts a share η of the weights of a Euclidean
// instance, or of your own, and measures Γ̄w and the ratio of Sparse-LP-Pivot at
// each budget. The profile's other families stay as they are, and add points to
// the plot of the ratio against Γ̄w. Families that you name are all corrupted.
//
// It reads Corruption, and all that Baselines reads.
func Robustness(ctx context.Context, p Parameters) (*Result, error) {
	return Run(ctx, choice.ExperimentRobustness, p)
}

// The constants that the paper gives for its robust bound and its good-witness condition.
const (
	paperAlpha     = 10.0 / 3
	paperLipschitz = 2
	paperGamma     = 0.1
)

var (
	colEta      = column{Name: "eta", Label: "η", Kind: figure.Numbers}
	colExcess   = column{Name: "excess", Label: "(cost − α LP(x)) / W", Kind: figure.Numbers, Digits: 3}
	colViolated = column{Name: "violated", Label: "share of violated weight triangles", Kind: figure.Numbers, Digits: 3}
	colLeastRho = column{Name: "rho", Label: "ρ at γ = 0.1", Kind: figure.Numbers, Digits: 3}
	colMeanRho  = column{Name: "mean_rho", Label: "good witnesses of an average pair", Kind: figure.Numbers, Digits: 3}
)

func robustnessDefinition() definition {
	return definition{
		name: choice.ExperimentRobustness, title: "Robustness",
		coordinates:   []column{colInstance, colN, colEta, colBudget, colM, colMOverN15, colAlgorithm},
		measures:      append(comparisonMeasures(), colExcess, colViolated, colLeastRho, colMeanRho),
		laterMeasures: laterMeasures(),
		reads:         comparisonParameters("Families", "Instances", "Corruption"),
		clocks:        []column{colSeconds, colLPSeconds},
		plan:          planRobustness, exhibits: robustnessExhibits,
	}
}

func planRobustness(p *planner) error {
	p.repeatOnSolves(10)
	etas := distinctOr(p.Corruption, 0, 0.05, 0.1, 0.2, 0.5)
	record(p, "corruption", etas...)
	c, err := p.newComparison(append([]string{sparsePivot, fullPivot}, furtherBaselines()...), multiples("n^1.5", 0.1, 0.25, 0.5, 1, 2))
	if err != nil {
		return err
	}
	sizes := []int{byProfile(p.Parameters, 50, 300)}
	kinds, err := p.instanceKinds([]int{whole},
		family{euclidean, sizes}, family{general, sizes}, family{sbm, []int{byProfile(p.Parameters, 50, 200)}},
		family{"polblogs", ballSize(p.Parameters)}, family{"facebook", ballSize(p.Parameters)})
	if err != nil {
		return err
	}
	if len(p.Families) > 0 {
		record(p, "corrupted", "every instance")
	}
	for _, s := range kinds {
		swept := []float64{0}
		if s.own || s.name == euclidean || len(p.Families) > 0 {
			swept = etas
		}
		for _, eta := range swept {
			for d := range p.draws(s) {
				c.addTrials(p.corrupt(d, eta), structureOnce())
			}
		}
	}
	return nil
}

// bytesPerCorruptedPair allows for a pair, its corrupted copy and its place in a random order.
const bytesPerCorruptedPair = 40

// corrupt uses one stream for every η, so that a larger η corrupts the same pairs and more.
func (p *planner) corrupt(d instanceDraw, eta float64) instanceDraw {
	base := d.instance
	d.at = d.at.with(numbers{colEta: eta})
	d.instance = func(ctx context.Context) (*signed.Instance, error) {
		in, err := base(ctx)
		if err == nil { // a corrupted pair of a modularity instance would no longer follow from the degrees
			in, err = allpairs.Plain(in, "corruption", bytesPerCorruptedPair)
		}
		if err != nil {
			return nil, err
		}
		return datasets.MetricViolation(in, eta, p.stream("corruption", d.at, colDraw))
	}
	return d
}

func robustnessExhibits(r *Result) []Exhibit {
	sparse := r.trials.where(colAlgorithm, sparsePivot)
	ratio := figure.Panel{Title: "the bound as Experiment 5 draws it", X: axis(colGamma), Y: r.trials.ratioAxis()}
	excess := figure.Panel{Title: "the bound as the theorem states it", X: axis(colGamma), Y: axis(colExcess)}
	for _, family := range sparse.groups(colInstance) {
		ratio.Series = append(ratio.Series, family.configurations(colRatio))
		excess.Series = append(excess.Series, family.configurations(colExcess))
	}
	added := r.addedTo(sparsePivot, fullPivot)
	for _, imputing := range r.trials.where(colAlgorithm, added...).having(colGamma).groups(colAlgorithm) {
		ratio.Series = append(ratio.Series, ofMethod(imputing[0].label(colAlgorithm), imputing.configurations(colRatio)))
		excess.Series = append(excess.Series, ofMethod(imputing[0].label(colAlgorithm), imputing.configurations(colExcess)))
	}
	const bound = "the paper's bound"
	ratio.Series = append(ratio.Series, figure.Curve(bound, func(g float64) float64 { return paperAlpha + paperLipschitz*g }, 0, 1))
	excess.Series = append(excess.Series, figure.Curve(bound, func(g float64) float64 { return paperLipschitz * g }, 0, 1))

	var sweeps, methods, further, adaptive []figure.Panel
	for _, instance := range r.trials.instances() {
		if len(instance.groups(colEta)) > 1 {
			sweeps = append(sweeps, instance.budgetsAgainstEta(colGamma), instance.budgetsAgainstEta(colRatio))
			methods = append(methods, instance.methodsAgainstEta(append(r.ran(sparsePivot, fullPivot), added...)))
			further = append(further, instance.methodsAgainstEta(r.besideThePaper(furtherBaselines()...)))
			adaptive = append(adaptive, instance.methodsAgainstEta(r.besideAsk()))
		}
	}
	sweep := newFigure("Corrupting a share η of the weights", bandCaption, sweeps...)
	sweep.Columns = 2

	near := r.trials.budgeted().nearThreshold()
	near = near.where(colAlgorithm, near.methods()[0]) // one row for each repetition
	table := near.summarise("Metric violation, near m = n^{3/2}", []column{colInstance, colN, colEta, colM}, slices.Concat(
		summariesOf(colViolated, colLeastRho), r.measureColumn("gamma", colGamma.Label, sparsePivot, colGamma),
		r.ratioColumns(append([]string{sparsePivot, fullPivot}, added...)...), summariesOf(colDividedBy)))
	table.Notes = []string{"ρ is the least share of the other nodes that are good witnesses of a pair. It is measured up to 1,000 nodes."}
	return append([]Exhibit{
		{"diagnostic", newFigure("Γ̄_{w} as a diagnostic", "A point is the mean over the repetitions of one instance, η and budget. "+
			"The bound is α + L Γ̄_{w} on the left and L Γ̄_{w} on the right, with the paper's α = 10/3 and L = 2, and 1 for its hidden constant. "+
			"The rounding function with α = 10/3 jumps at 0.4, so it has no such L.", ratio, excess)},
		{"violation", table},
		{"sweep", sweep},
		{"sweep-methods", newFigure("The methods as the weights are corrupted", bandCaption, methods...)},
		{"further", newFigure(furtherTitle, furtherCaption+bandCaption, further...)},
		{"asking", newFigure(askingTitle, askingCaption+bandCaption, adaptive...)},
	}, methodExhibits(r)...)
}

// configurations returns a point for each size, η and budget, named after the first family.
func (rs rows) configurations(y column) figure.Series {
	s := figure.Scatter(rs[0].familyHeading(), nil, nil)
	for _, group := range rs.groups(colInstance, colN, colEta, colBudget) {
		s.X, s.Y = append(s.X, group.mean(colGamma)), append(s.Y, group.mean(y))
		s.Names = append(s.Names, group[0].instanceName()+", m = "+group[0].key(colM))
	}
	return s
}

// sweepPanel is an empty panel for one instance, with η on its X axis.
func (rs rows) sweepPanel(y figure.Axis) figure.Panel {
	return figure.Panel{Title: rs[0].with(numbers{colEta: 0}).heading(), X: figure.Axis{Label: "corrupted share η"}, Y: y}
}

// budgetsAgainstEta plots Sparse-LP-Pivot on one instance, with a line for each budget.
func (rs rows) budgetsAgainstEta(y column) figure.Panel {
	panel := rs.sweepPanel(axis(y))
	for _, budget := range rs.where(colAlgorithm, sparsePivot).groups(colBudget) {
		panel.Series = append(panel.Series, budget.line(budgetLabel(budget[0].label(colBudget)), colEta, y))
	}
	if y == colRatio {
		panel.Y = rs.ratioAxis()
	}
	if y == colRatio && slices.Contains(rs.methods(), fullPivot) {
		panel.Series = append(panel.Series, rs.methodLine(fullPivot, colEta, y))
	}
	return panel
}

// methodsAgainstEta plots the ratios on one instance, at the budget nearest to the threshold.
func (rs rows) methodsAgainstEta(methods []string) figure.Panel {
	near, panel := rs.nearThreshold(), rs.sweepPanel(rs.ratioAxis())
	if budget := near.budgeted()[0].label(colBudget); budget != "" {
		panel.Title += ", " + budgetLabel(budget)
	}
	for _, label := range methods {
		panel.Series = append(panel.Series, near.methodLine(label, colEta, colRatio))
	}
	return panel
}

// structureOnce returns what adds the measures of this experiment to the outcomes on one instance.
func structureOnce() func(context.Context, solved, *outcome) error {
	var (
		once      sync.Once
		structure numbers
		err       error
	)
	return func(ctx context.Context, s solved, o *outcome) error {
		if once.Do(func() { structure, err = measureStructure(ctx, s) }); err != nil {
			return err
		}
		total := totalWeight(s.in)
		for i, r := range o.Rows {
			o.Rows[i] = r.with(structure).with(numbers{colExcess: (r.number(colCost) - float64(paperAlpha*s.solution.Upper)) / total})
		}
		o.Details = nil
		return nil
	}
}

func measureStructure(ctx context.Context, s solved) (numbers, error) {
	structure := numbers{colViolated: sample.ViolatedTriangles(s.in)}
	if s.in.Nodes() > largeNodes {
		return structure, nil // the good-witness measure takes O(n³) time
	}
	shares, err := sample.GoodWitnesses(ctx, s.x, paperGamma)
	structure[colLeastRho], structure[colMeanRho] = shares.Least, shares.Mean
	return structure, err
}
