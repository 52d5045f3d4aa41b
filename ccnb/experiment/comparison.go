package experiment

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/solve/inquiry"
)

// The labels of the methods in cluster.Methods that experiments run by default.
const (
	sparsePivot   = "Sparse-LP-Pivot"
	intersecting  = "Sparse, intersection"
	keeping       = "Sparse, witnesses kept"
	cautious      = "Sparse, fallback"
	kwikCluster   = "KwikCluster"
	fullPivot     = "Full LP-PIVOT"
	adaptivePivot = "adaptive sampling"
	plainPivot    = "PIVOT"
	uniformRandom = "uniform random"
	qecc          = "QECC"
	shortSearch   = "short search"
	singletons    = "all singletons"
	oneCluster    = "one cluster"
	asking        = "Ask"
)

// paperMethods are the five that the paper compares.
func paperMethods() []string {
	return []string{sparsePivot, fullPivot, plainPivot, kwikCluster, uniformRandom}
}

// furtherBaselines put the paper's methods in proportion: another use of the same budget, a good clustering, and two trivial ones.
func furtherBaselines() []string { return []string{qecc, shortSearch, singletons, oneCluster} }

var (
	colCost        = column{Name: "cost", Kind: figure.Numbers}
	colRatio       = column{Name: "ratio", Kind: figure.Numbers, Digits: 3}
	colProvenRatio = column{Name: "proven_ratio", Label: "cost / proven bound", Kind: figure.Numbers, Digits: 3}
	colDividedBy   = column{Name: "divided_by", Label: "divided by", Kind: figure.Texts}
	colDenominator = column{Name: "denominator", Kind: figure.Numbers}
	colClusters    = column{Name: "clusters", Kind: figure.Ints}
	colNMI         = column{Name: "nmi", Label: "NMI", Kind: figure.Numbers, Digits: 3}
	colARI         = column{Name: "ari", Label: "ARI", Kind: figure.Numbers, Digits: 3}
	colAMI         = column{Name: "ami", Label: "AMI", Kind: figure.Numbers, Digits: 3}
	colLeftOut     = column{Name: "unlabelled", Label: "nodes with no ground truth", Kind: figure.Ints}
	colGamma       = column{Name: "gamma", Label: "Γ̄_{w}", Kind: figure.Numbers, Digits: 3}
	colReads       = column{Name: "reads", Label: "marginals read", Kind: figure.Ints}
	colSignReads   = column{Name: "sign_reads", Label: "signs read", Kind: figure.Ints}
)

// comparisonMeasures are the columns that a comparison on solved instances fills, with laterMeasures.
func comparisonMeasures() []column {
	return []column{colCost, colRatio, colDividedBy, colDenominator, colClusters, colNMI, colARI, colLeftOut, colGamma, colReads, colEngine}
}

func laterMeasures() []column { return []column{colProvenRatio, colProven, colAMI, colSignReads} }

// comparisonParameters are the fields of Parameters that every comparison reads.
func comparisonParameters(more ...string) []string {
	return append(more, "Draws", "Budgets", "Methods", "Own", "Rounding", "Engine", "Gap", "MaxRounds")
}

// The settings that tell the exhibits which methods to draw.
const (
	chosenMethodsSetting = "methods"
	ownMethodsSetting    = "own methods"
	referenceSetting     = "first method"
	// askingSetting says that Ask runs. Shards that were begun before it existed lack this setting, and go on without it.
	askingSetting = "version of Ask"
	// labelPrefix and a name of Own give that method's label, where the two differ.
	labelPrefix = "label of "
)

// comparison runs methods on the same instances, samples and random streams.
type comparison struct {
	*planner
	rounding cluster.Rounding
	budgets  []budget
	// The two get trials of their own, since only those of builtIn may be stored.
	builtIn, own []cluster.Method
}

// newComparison settles Methods, Own, Rounding, Budgets and the solver's fields. Ask is one more default method of every comparison.
func (p *planner) newComparison(defaultMethods []string, defaultBudgets ...[]string) (c *comparison, err error) {
	c = &comparison{planner: p, own: p.Own}
	if err := c.settleMethods(append(defaultMethods, asking)); err != nil {
		return nil, invalidf("%v", err)
	}
	p.Rounding = cmp.Or(p.Rounding, choice.RoundingFanLeeLee)
	if c.rounding, err = cluster.RoundingNamed(p.Rounding); err != nil {
		return nil, invalidf("%v", err)
	}
	record(p, "rounding", p.Rounding)
	p.settleSolver()
	c.budgets, err = p.budgets(defaultBudgets...)
	return c, err
}

func (c *comparison) settleMethods(defaults []string) error {
	table, err := cluster.Methods().With(c.own...)
	if err != nil {
		return err
	}
	var chosen, own []string
	for _, m := range c.own {
		name := m.Describe().Name
		if own = append(own, name); cluster.Label(m) != name {
			record(c.planner, labelPrefix+name, cluster.Label(m))
		}
	}
	for _, name := range distinctOr(c.Methods, defaults...) {
		m, err := table.Find(name)
		if err != nil {
			return err
		}
		if name = m.Describe().Name; slices.Contains(chosen, name) {
			continue
		}
		if chosen = append(chosen, name); len(chosen) == 1 && len(c.Methods) > 0 {
			record(c.planner, referenceSetting, cluster.Label(m))
		}
		if slices.Contains(own, name) {
			continue
		}
		if slices.ContainsFunc(c.own, func(other cluster.Method) bool { return cluster.Label(other) == cluster.Label(m) }) {
			return fmt.Errorf("two methods are labelled %q; give yours another name", cluster.Label(m))
		}
		c.builtIn = append(c.builtIn, m)
	}
	if len(c.Methods) > 0 {
		record(c.planner, chosenMethodsSetting, chosen...)
	}
	if slices.ContainsFunc(c.builtIn, isAsk) {
		record(c.planner, askingSetting, inquiry.Version)
	}
	if len(own) > 0 {
		record(c.planner, ownMethodsSetting, own...)
	}
	return nil
}

func isAsk(m cluster.Method) bool { return cluster.Label(m) == asking }

// The largest budget at which Ask runs by default, for each node and in all. It takes far more time for a pair than the other methods.
const mostAskedPerNode, mostAsked = 64, 60_000

// running returns those of a trial's methods that it is to run.
func (c *comparison) running(at row, methods []cluster.Method, own bool) []cluster.Method {
	affordable := len(c.Methods) > 0 || at.number(colM) <= min(mostAskedPerNode*at.number(colN), mostAsked)
	if own || affordable && c.plan.settings[askingSetting] != "" {
		return methods
	}
	return slices.DeleteFunc(slices.Clone(methods), isAsk)
}

// repeatOnSolves is repeat for the experiments whose cost is in their solves:
// at the paper's sizes all repetitions share one instance, as in the paper.
func (p *planner) repeatOnSolves(quick int) {
	p.Draws = cmp.Or(p.Draws, byProfile(p.Parameters, 0, 1))
	p.repeat(quick)
}

// addTrials adds the trials on an instance, which share one solve. In each
// repetition a method runs at every budget if it takes one, and otherwise once.
// Before it returns, a trial passes its outcome to extend, which may be nil.
func (c *comparison) addTrials(d instanceDraw, extend func(context.Context, solved, *outcome) error) {
	solve, group := c.solveOnce(d), d.at.instanceName()+" #"+d.at.key(colDraw)
	newInput := func(at row) func(context.Context) (*cluster.Input, error) {
		return func(ctx context.Context) (*cluster.Input, error) {
			s, err := solve(ctx)
			if err != nil {
				return nil, err
			}
			return c.input(at, s.in, s.x)
		}
	}
	// The sample of all pairs is the dearest, and is the same in every repetition.
	var allPairs func(context.Context) (*cluster.Input, error)
	add := func(at row, methods []cluster.Method, own, describesSolve bool) {
		methods = slices.DeleteFunc(slices.Clone(methods), func(m cluster.Method) bool {
			return m.Describe().Budgeted() != (at.label(colBudget) != "")
		})
		if len(methods) == 0 && !describesSolve {
			return
		}
		inputOf := newInput(at)
		if at.number(colM) == float64(signed.PairCount(int(at.number(colN)))) {
			if allPairs == nil {
				allPairs = computeOnce(inputOf)
			}
			inputOf = allPairs
		}
		c.add(trial{at: at, group: group, own: own, run: func(ctx context.Context) (o outcome, err error) {
			s, err := solve(ctx)
			if err != nil {
				return o, err
			}
			input, err := inputOf(ctx)
			if err != nil {
				return o, err
			}
			for _, m := range c.running(at, methods, own) {
				measured, err := c.measure(ctx, s.addTo(at), m, input, s.in)
				if err != nil {
					return o, err
				}
				o.Rows = append(o.Rows, measured)
			}
			if describesSolve {
				o.Details, o.Warnings = s.describe(d.at), s.solution.Notes
			}
			if extend != nil {
				err = extend(ctx, s, &o)
			}
			return o, err
		}})
	}
	for i, at := range d.trials() {
		add(at, c.builtIn, false, i == 0)
		add(at, c.own, true, false)
		for _, size := range pairSizes(c.budgets, int(at.number(colN))) {
			add(size.addTo(at), c.builtIn, false, false)
			add(size.addTo(at), c.own, true, false)
		}
	}
}

// input returns what the methods of a trial are given. It draws the sample if the trial has a budget.
func (c *comparison) input(at row, in *signed.Instance, x signed.Metric) (input *cluster.Input, err error) {
	input = &cluster.Input{Instance: in, X: x, Rounding: c.rounding}
	if at.label(colBudget) != "" {
		input.Sample, err = sample.Uniform(in.Nodes(), int(at.number(colM)), c.stream("pairs", at, colBudget, colRepetition))
	}
	return input, err
}

// measure runs a method, and judges its clustering on the true instance. Within a repetition all methods
// get one random stream, at every budget, so that they differ by what they see and not by luck.
func (c *comparison) measure(ctx context.Context, at row, m cluster.Method, input *cluster.Input, in *signed.Instance) (row, error) {
	options := cluster.Options{Seed: c.stream("search", at, colRepetition).Uint64(), Threads: 1}
	o, err := input.Run(ctx, m, c.stream("pivots", at, colRepetition), options)
	if err := cmp.Or(err, ctx.Err()); err != nil { // an interrupted search gives a clustering, and no error
		return row{}, err
	}
	if in != input.Instance {
		o.Cost = in.Cost(o.Labels)
	}
	measured := numbers{
		colCost: o.Cost, colRatio: o.Cost / at.number(colDenominator), colProvenRatio: o.Cost / at.number(colProven),
		colClusters: float64(o.Labels.Count()),
		colReads:    float64(o.XReads), colSignReads: float64(o.SignReads), colGamma: o.Width, colSeconds: o.Seconds,
	}
	if truth := in.Truth(); hasTwoClasses(truth) {
		a, err := signed.Compare(truth.Labels, o.Labels)
		if err != nil {
			return row{}, err
		}
		measured[colNMI], measured[colARI], measured[colAMI], measured[colLeftOut] = a.NMI, a.ARI, a.AMI, float64(a.LeftOut)
	}
	return at.labelled(colAlgorithm, cluster.Label(m)).with(measured), nil
}

// hasTwoClasses reports whether NMI, ARI and AMI can say anything. A ball of polblogs, for one, lies within a party.
func hasTwoClasses(truth *signed.Truth) bool {
	return truth != nil && slices.DeleteFunc(slices.Clone(truth.Labels), func(label int) bool { return label == signed.Unlabelled }).Count() > 1
}
