package experiment

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
)

// Constraints is Experiment 2. It solves CC-LP with HiGHS cutting planes in three
// ways: one cut a round as in the paper, the same after the paper's warm start,
// and a batch of cuts a round. It counts the rounds, and the cuts that were
// added, that are tight, and that have a non-zero dual value.
//
// It reads Families, Instances and Slack, and needs HiGHS. One cut a round is
// slow, so it takes balls of your own instances unless Sizes holds 0.
func Constraints(ctx context.Context, p Parameters) (*Result, error) {
	return Run(ctx, choice.ExperimentConstraints, p)
}

const (
	oneCut    = "one cut a round"
	warmStart = "warm start, then one cut a round"
	batched   = "a batch a round"
)

var (
	colMethod     = column{Name: "method", Kind: figure.Texts}
	colLP         = column{Name: "lp", Label: "LP*", Kind: figure.Numbers}
	colRounds     = column{Name: "rounds", Kind: figure.Ints}
	colAdded      = column{Name: "added", Label: "cuts added", Kind: figure.Ints}
	colTight      = column{Name: "tight", Kind: figure.Ints}
	colBinding    = column{Name: "binding", Kind: figure.Ints}
	colTriangles  = column{Name: "triangles", Label: "all triangle inequalities", Kind: figure.Ints}
	colAddedShare = column{Name: "added_percent", Label: "added / all, in %", Kind: figure.Numbers, Digits: 3}
	colRound      = column{Name: "round", Kind: figure.Ints}
	colProgress   = column{Name: "progress", Label: "value of the relaxation / LP*", Kind: figure.Numbers}
)

func constraintsDefinition() definition {
	return definition{
		name: choice.ExperimentConstraints, title: "Constraint sparsification",
		coordinates: []column{colInstance, colN, colTriangles, colMethod},
		measures:    []column{colLP, colRounds, colAdded, colTight, colBinding, colAddedShare},
		clocks:      []column{colSeconds},
		reads:       []string{"Families", "Instances", "Slack"},
		plan:        planConstraints, exhibits: constraintsExhibits,
	}
}

func planConstraints(p *planner) error {
	p.repeat(5) // each on a new instance, since a solve is deterministic
	slack := 0.01
	if p.Slack != nil {
		slack = *p.Slack
	}
	record(p, "warm-start slack", slack)
	sizes := byProfile(p.Parameters, []int{20, 30, 50}, []int{20, 30, 50, 75})
	kinds, err := p.instanceKinds(sizes, family{euclidean, sizes}, family{general, byProfile(p.Parameters, []int{15, 20}, []int{20, 30, 40})})
	if err != nil {
		return err
	}
	methods := []struct {
		name    string
		options lp.Options
	}{
		{oneCut, lp.Options{OneCut: true}},
		{warmStart, lp.Options{OneCut: true, WarmStart: true, WarmStartSlack: slack}},
		{batched, lp.Options{}},
	}
	for d := range p.draws(kinds...) {
		for _, method := range methods {
			at := d.trials()[0].labelled(colMethod, method.name)
			method.options.Engine, method.options.Threads, method.options.Frugal = lp.HiGHS, 1, p.Profile == Paper
			p.add(trial{at: at, run: func(ctx context.Context) (outcome, error) {
				in, err := d.instance(ctx)
				if err != nil {
					return outcome{}, err
				}
				return countCuts(ctx, at, in, method.options)
			}})
		}
	}
	return nil
}

func countCuts(ctx context.Context, at row, in *signed.Instance, options lp.Options) (outcome, error) {
	solution, err := solveWith(ctx, lp.Solve, in, options)
	if err != nil {
		return outcome{}, err
	}
	if solution.Status != lp.Optimal {
		return outcome{}, fmt.Errorf("the solve with %s ended short of the optimum, as %s", at.label(colMethod), solution.Status)
	}
	triangles := float64(signed.PairCount(in.Nodes())) * float64(in.Nodes()-2)
	o := outcome{Rows: rows{at.with(numbers{
		colTriangles: triangles, colLP: solution.Lower, colRounds: float64(solution.Rounds),
		colAdded: float64(solution.Cuts), colTight: float64(solution.Tight), colBinding: float64(solution.Binding),
		colAddedShare: 100 * float64(solution.Cuts) / triangles, colSeconds: solution.Seconds,
	})}}
	if at.number(colRepetition) == 0 {
		for _, round := range solution.History {
			o.Details = append(o.Details, at.with(numbers{colRound: float64(round.Round), colProgress: round.Lower / solution.Lower}))
		}
	}
	return o, nil
}

func constraintsExhibits(r *Result) []Exhibit {
	paper := r.trials.where(colMethod, oneCut)
	first := paper.groups(colInstance)[0]
	from, to := first.span(colN)
	counts := figure.Panel{Title: first[0].familyHeading(), X: axis(colN), Y: figure.Axis{Label: "triangle inequalities", Log: true},
		Series: []figure.Series{
			first.line("all", colN, colTriangles), first.line("added", colN, colAdded),
			first.line("tight", colN, colTight), first.line("binding", colN, colBinding),
			figure.Curve("n(n − 1)/2", func(n float64) float64 { return n * (n - 1) / 2 }, from, to),
		}}
	shares := figure.Panel{Title: "share of all triangle inequalities", X: axis(colN), Y: axis(colAddedShare), Rules: []figure.Rule{{Label: "5%", At: 5}}}
	for _, family := range paper.groups(colInstance) {
		shares.Series = append(shares.Series, family.line(family[0].familyHeading(), colN, colAddedShare))
	}

	keys, measures := []column{colInstance, colN}, summariesOf(colLP, colRounds, colAdded, colTight, colBinding, colAddedShare)
	cuts := paper.summarise("Cutting planes, one cut a round", append(keys, colTriangles), measures)
	cuts.Notes = []string{"Tight cuts hold with equality at the optimum, and binding ones have a non-zero dual value."}
	return []Exhibit{
		{"active", newFigure("Triangle inequalities used, one cut a round", bandCaption, counts, shares)},
		{"cuts", cuts},
		{"convergence", newFigure("The value of the relaxation, round by round", "The first instance of each family.", convergence(r.details)...)},
		{"methods", r.trials.summarise("The warm start and batches beside one cut a round", append(keys, colMethod), measures[1:])},
	}
}

// convergence compares the families at the largest size that all of them have, if there is one.
func convergence(details rows) []figure.Panel {
	families, common := details.groups(colInstance), math.Inf(1)
	for _, family := range families {
		common = min(common, family.largest()[0].number(colN))
	}
	return panels(families, func(family rows) figure.Panel {
		if slices.Contains(family.values(colN), common) {
			family = family.whereNumber(colN, common)
		}
		family = family.largest()
		panel := figure.Panel{Title: family[0].heading(), X: logAxis(colRound), Y: axis(colProgress)}
		for _, method := range family.groups(colMethod) {
			panel.Series = append(panel.Series, figure.Line(method[0].label(colMethod), method.values(colRound), method.values(colProgress)))
		}
		return panel
	})
}
