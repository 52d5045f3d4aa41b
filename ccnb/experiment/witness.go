package experiment

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/portable"
)

// Witness is Experiment 3. It draws S from G(n, p), with p such that the mean
// of |S| is the budget, and measures the share of pairs that have a witness.
// It reads Budgets and Samplers. Only n matters, so of Instances it takes the sizes.
func Witness(ctx context.Context, p Parameters) (*Result, error) {
	return Run(ctx, choice.ExperimentWitness, p)
}

var (
	colProbability = column{Name: "p", Kind: figure.Numbers}
	colSampled     = column{Name: "sampled", Label: "|S|", Kind: figure.Ints}
	colFraction    = column{Name: "fraction", Label: "share of pairs with a witness", Kind: figure.Numbers, Digits: 3}
	colExpected    = column{Name: "expected", Label: "1 − (1 − p²)^{n−2}", Kind: figure.Numbers, Digits: 3}
)

func witnessDefinition() definition {
	return definition{
		name: choice.ExperimentWitness, title: "Witness density",
		coordinates: []column{colN, colBudget, colM, colMOverN15, colProbability, colExpected},
		measures:    []column{colSampled, colFraction},
		clocks:      []column{colSeconds},
		reads:       []string{"Instances", "Budgets", "Samplers"},
		plan:        planWitness, exhibits: witnessExhibits,
	}
}

func witnessTableBudgets() []string { return multiples("n^1.5", 0.05, 0.1, 0.2, 0.5, 1, 2) }

func planWitness(p *planner) error {
	p.repeat(paperRepetitions)
	budgets, err := p.budgets(witnessTableBudgets(), multiples("n^1.5", 0.15, 0.3, 0.4, 0.6, 0.75, 1.4))
	if err != nil {
		return err
	}
	paper := Sampler{Name: "G(n, p)", Pairs: func(n, m int, src rand.Source) (*sample.Pairs, error) {
		return sample.Bernoulli(n, float64(m)/float64(signed.PairCount(n)), src)
	}}
	own, err := p.settleSamplers(paper.Name, "Pairs", func(s Sampler) bool { return s.Pairs != nil })
	if err != nil {
		return err
	}
	sizes := slices.Clone(p.Sizes)
	for _, in := range p.Instances {
		sizes = append(sizes, in.Nodes())
	}
	sizes = distinctOr(sizes, 50, 100, 200, 500)
	record(p, "sizes", sizes...)
	for _, n := range sizes {
		if n < 3 {
			return invalidf("a witness needs 3 nodes, and there are %d", n)
		}
		for d := range p.draws(instanceKind{n: n}) {
			for _, size := range pairSizes(budgets, n) {
				probability := float64(size.m) / float64(signed.PairCount(n))
				expected := 1 - portable.Pow(1-float64(probability*probability), float64(n-2))
				at := size.addTo(d.trials()[0]).with(numbers{colProbability: probability, colExpected: expected})
				p.addSampled(at, paper, own, p.witnessTrial)
			}
		}
	}
	return nil
}

func (p *planner) witnessTrial(at row, s Sampler) trial {
	return trial{at: at, run: func(context.Context) (outcome, error) {
		began := time.Now()
		pairs, err := s.Pairs(int(at.number(colN)), int(at.number(colM)), p.stream("G(n, p)", at, colBudget, colRepetition))
		if err != nil {
			return outcome{}, err
		}
		measured := numbers{colSampled: float64(pairs.Len()), colFraction: pairs.WitnessFraction()}
		measured[colSeconds] = time.Since(began).Seconds()
		return outcome{Rows: rows{at.with(measured)}}, nil
	}}
}

func witnessExhibits(r *Result) []Exhibit {
	panel := figure.Panel{X: logAxis(colMOverN15), Y: axis(colFraction), Rules: thresholdRule()}
	for _, size := range r.ofPaperSampler(r.trials).groups(colN) {
		panel.Series = append(panel.Series, size.line(size[0].instanceName(), colMOverN15, colFraction))
	}
	largest := r.trials.largest()
	panel.Series = append(panel.Series, r.samplerLines(largest, ", "+largest[0].instanceName(), colMOverN15, colFraction)...)
	from, to := r.trials.span(colMOverN15)
	limit := func(c float64) float64 { return 1 - portable.Exp(-4*c*c) }
	panel.Series = append(panel.Series, figure.Curve("1 − exp(−4m²/n³)", limit, from, to))

	caption := "S is drawn from G(n, p), and m is the mean of |S|. " + r.samplerCaption() + bandCaption
	table := r.inPaperTable(witnessTableBudgets())
	return []Exhibit{
		{"threshold", newFigure("The witness threshold", caption, panel)},
		{"fractions", table.summarise("Share of pairs with a witness", r.bySampler(colN), table.byBudget(colFraction))},
	}
}
