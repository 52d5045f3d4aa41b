package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// The algorithms that read a sample.
const (
	sparsePivot  = "Sparse-LP-Pivot"
	intersecting = "Sparse, intersection"
	keeping      = "Sparse, witnesses kept"
	cautious     = "Sparse, fallback"
	kwikCluster  = "KwikCluster"
)

// The algorithms that need none.
const (
	fullPivot     = "Full LP-PIVOT"
	adaptivePivot = "adaptive sampling"
	plainPivot    = "PIVOT"
	uniformRandom = "uniform random"
)

var (
	colCost        = column{Name: "cost", Kind: figure.Numbers}
	colRatio       = column{Name: "ratio", Kind: figure.Numbers, Digits: 3}
	colDividedBy   = column{Name: "divided_by", Label: "divided by", Kind: figure.Texts}
	colDenominator = column{Name: "denominator", Kind: figure.Numbers}
	colClusters    = column{Name: "clusters", Kind: figure.Ints}
	colNMI         = column{Name: "nmi", Label: "NMI", Kind: figure.Numbers, Digits: 3}
	colARI         = column{Name: "ari", Label: "ARI", Kind: figure.Numbers, Digits: 3}
	colLeftOut     = column{Name: "unlabelled", Label: "nodes with no ground truth", Kind: figure.Ints}
	colGamma       = column{Name: "gamma", Label: "Γ̄_{w}", Kind: figure.Numbers, Digits: 3}
	colReads       = column{Name: "reads", Label: "marginals read", Kind: figure.Ints}
)

// contest runs algorithms side by side on one instance.
type contest struct {
	*planner
	rounding cluster.Rounding
	// sampled run at each budget, and unsampled once for each repetition.
	sampled, unsampled []string
	budgets            []budget
}

func (b *planner) newContest(sampled, unsampled []string, defaultBudgets ...[]string) (*contest, error) {
	c := &contest{planner: b, sampled: sampled, unsampled: unsampled}
	name := cmp.Or(b.Rounding, "fan-lee-lee")
	switch name {
	case "fan-lee-lee":
		c.rounding = cluster.FanLeeLee()
	case "chawla":
		c.rounding = cluster.Chawla()
	case "identity":
		c.rounding = cluster.Identity()
	default:
		return nil, invalidf("unknown rounding %q; an experiment takes fan-lee-lee, chawla or identity", name)
	}
	setting(b, "rounding", name)
	b.settleSolver()
	var err error
	c.budgets, err = b.budgets(defaultBudgets...)
	return c, err
}

// repeatOnSolves is repeat for the experiments whose cost is in their solves:
// at the paper's sizes all repetitions share one instance, as in the paper.
func (b *planner) repeatOnSolves(quick int) {
	b.Draws = cmp.Or(b.Draws, byProfile(b.Parameters, 0, 1))
	b.repeat(quick)
}

// enter adds the trials on an instance, as one group. Before it returns, a
// trial passes its outcome to extend, which may be nil.
func (c *contest) enter(d drawn, extend func(context.Context, solved, *outcome) error) {
	solve, group := c.solveOnce(d), d.at.subject()+" #"+d.at.key(colDraw)
	add := func(at row, algorithms []string, first bool) {
		c.add(at, group, func(ctx context.Context) (o outcome, err error) {
			s, err := solve(ctx)
			if err != nil {
				return o, err
			}
			v := visible{truth: s.in, solved: s}
			if v.pairs, err = c.samplePairs(at); err != nil {
				return o, err
			}
			if o.Rows, err = c.compete(ctx, s.place(at), v, algorithms); err != nil {
				return o, err
			}
			if first {
				o.Details, o.Warnings = s.describe(d.at), s.solution.Notes
			}
			if extend != nil {
				err = extend(ctx, s, &o)
			}
			return o, err
		})
	}
	for i, at := range d.trials() {
		add(at, c.unsampled, i == 0)
		for _, size := range pairSizes(c.budgets, int(at.number(colN))) {
			add(size.place(at), c.sampled, false)
		}
	}
}

// samplePairs draws the trial's sample, or returns nil if it has no budget.
func (c *contest) samplePairs(at row) (*sample.Pairs, error) {
	if at.label(colBudget) == "" {
		return nil, nil
	}
	return sample.Uniform(int(at.number(colN)), int(at.number(colM)), c.stream("pairs", at, colBudget, colRepetition))
}

// visible is what the algorithms may read, and the instance on which they are judged.
type visible struct {
	solved
	pairs    *sample.Pairs
	observed *sample.Marginals
	truth    *signed.Instance
}

// compete returns a row for each algorithm. Within a repetition all take their
// pivots in one order, at every budget, so that they differ by what they see and not by luck.
func (c *contest) compete(ctx context.Context, at row, v visible, algorithms []string) (results rows, err error) {
	if v.pairs != nil {
		if v.observed, err = sample.Observe(ctx, v.x, v.pairs); err != nil {
			return nil, err
		}
	}
	widths := map[sample.Rule]float64{}
	for _, name := range algorithms {
		began := time.Now()
		labels, reads, err := c.cluster(ctx, name, v, at)
		if err != nil {
			return nil, err
		}
		measured := numbers{colSeconds: time.Since(began).Seconds(), colReads: float64(reads), colClusters: float64(labels.Count())}
		measured[colCost] = v.truth.Cost(labels)
		measured[colRatio] = measured[colCost] / at.number(colDenominator)
		if truth := v.truth.Truth(); hasTwoClasses(truth) {
			agreement, err := signed.Compare(truth.Labels, labels)
			if err != nil {
				return nil, err
			}
			measured[colNMI], measured[colARI], measured[colLeftOut] = agreement.NMI, agreement.ARI, float64(agreement.LeftOut)
		}
		if options, imputes := sparseOptions(name); imputes {
			if _, known := widths[options.Rule]; !known {
				if widths[options.Rule], err = meanWidth(ctx, v, options.Rule); err != nil {
					return nil, err
				}
			}
			measured[colGamma] = widths[options.Rule]
		}
		results = append(results, at.labelled(colAlgorithm, name).with(measured))
	}
	return results, nil
}

// hasTwoClasses reports whether NMI and ARI can say anything. A ball of polblogs, for one, lies within a party.
func hasTwoClasses(truth *signed.Truth) bool {
	return truth != nil && slices.DeleteFunc(slices.Clone(truth.Labels), func(label int) bool { return label == signed.Unlabelled }).Count() > 1
}

func meanWidth(ctx context.Context, v visible, rule sample.Rule) (float64, error) {
	width, err := v.observed.MeanWidth(ctx, v.in, rule)
	if errors.Is(err, sample.ErrNoWeight) {
		return math.NaN(), nil
	}
	return width, err
}

func sparseOptions(name string) (options cluster.SparseOptions, imputes bool) {
	switch name {
	case sparsePivot:
	case intersecting:
		options.Rule = sample.Intersection
	case keeping:
		options.KeepWitnesses = true
	case cautious:
		options.Caution = cluster.Fallback
	default:
		return options, false
	}
	return options, true
}

// cluster runs one algorithm, and counts the marginals that it was given or chose to read.
func (c *contest) cluster(ctx context.Context, name string, v visible, at row) (labels signed.Clustering, reads int, err error) {
	src := c.stream("pivots", at, colRepetition)
	if options, imputes := sparseOptions(name); imputes {
		options.Rounding = c.rounding
		labels, err = cluster.SparseLPPivot(ctx, v.in, v.observed, options, src)
		return labels, v.pairs.Len(), err
	}
	switch name {
	case kwikCluster:
		labels, err = cluster.KwikCluster(v.in, v.pairs, src)
		return labels, 0, err
	case fullPivot:
		labels, err = cluster.LPPivot(ctx, v.in, v.x, c.rounding, src)
		return labels, signed.PairCount(v.in.Nodes()), err
	case adaptivePivot:
		return cluster.AdaptivePivot(ctx, v.in, v.x, c.rounding, src)
	case plainPivot:
		return cluster.Pivot(v.in, src), 0, nil
	case uniformRandom:
		return cluster.UniformRandom(v.in, src), 0, nil
	}
	return nil, 0, fmt.Errorf("unknown algorithm %q", name)
}

// contestMeasures are the columns that compete and place fill.
func contestMeasures() []column {
	return []column{colCost, colRatio, colDividedBy, colDenominator, colClusters, colNMI, colARI, colLeftOut, colGamma, colReads, colEngine}
}

// ratioAxis says what the ratios in the rows are divided by.
func (rs rows) ratioAxis() figure.Axis {
	if len(rs.where(colDividedBy, "LP*")) == len(rs) {
		return figure.Axis{Label: "cost / LP*"}
	}
	return figure.Axis{Label: "cost / lower bound"}
}

// againstBudget plots a measure of the algorithms on one instance. Those that need no sample are level lines.
func (rs rows) againstBudget(y column, algorithms ...string) figure.Panel {
	panel := figure.Panel{Title: rs[0].heading(), X: logAxis(colMOverN15), Y: axis(y), Rules: thresholdRule()}
	if y == colRatio {
		panel.Y = rs.ratioAxis()
	}
	from, to := rs.span(colMOverN15)
	for _, name := range algorithms {
		own := rs.where(colAlgorithm, name)
		switch {
		case name == adaptivePivot:
			panel.Series = append(panel.Series, own.point(name, own.mean(colReads)/math.Pow(own.mean(colN), 1.5), y))
		case len(own.having(colBudget)) == 0:
			// A band would flood the panel, so each level line ends in its own error bar.
			to *= 1.25
			level := figure.Line(name, []float64{from, to}, []float64{own.mean(y), own.mean(y)})
			panel.Series = append(panel.Series, level, own.point(name, to, y))
		default:
			panel.Series = append(panel.Series, own.line(name, colMOverN15, y))
		}
	}
	return panel
}

// of returns a column with an algorithm's measure. A group of one budget holds no
// row of an algorithm that needs no sample, so that is looked up in all the trials.
func (rs rows) of(name, algorithm string, measure column) wide {
	own := rs.where(colAlgorithm, algorithm)
	return named(name, algorithm, measure, func(group rows) rows {
		if picked := group.where(colAlgorithm, algorithm); len(picked) > 0 {
			return picked
		}
		return own.filter(func(r row) bool { return r.subject() == group[0].subject() })
	})
}

func gammaOf(name, label, algorithm string) wide {
	return named(name, label, colGamma, func(rs rows) rows { return rs.where(colAlgorithm, algorithm) })
}
