package ccnb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/numeral"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/base/seed"
	"github.com/ccnb-go/corrclust/internal/cell/memo"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// Own adds methods of your own to the built-in ones. Package cluster makes them
// from a function, a rounding or an imputation. Cluster runs the first, unless
// Method names another of them, and tells of those that it passes over unasked.
// An experiment runs them all beside the paper's.
//
// Their results are never cached, so an edit always shows. The solves that they use are. Study keeps their runs until an edit.
func Own(methods ...cluster.Method) Option {
	call := memo.Caller()
	return newOption(option.Own, func(s *settings) {
		s.cluster.own = append(s.cluster.own, methods...)
		s.study.addOwn(call, len(methods))
	})
}

// SampleSize sets the sample or the budget of a method that takes one, in pairs.
// The default is the paper's n^1.5·√(ln n), or all pairs if there are fewer.
func SampleSize(pairs int) Option {
	return newOption(option.SampleSize, func(s *settings) { s.cluster.sampleSize = &pairs })
}

// Rounding chooses the rounding functions of the LP methods: [RoundingFanLeeLee], which is the default,
// [RoundingChawla] or [RoundingIdentity]. For functions of your own, see [Own].
func Rounding(name string) Option {
	return newOption(option.Rounding, func(s *settings) { s.cluster.rounding = name })
}

// Imputation chooses how sparse-lp-pivot fills in an unobserved marginal:
//
//	narrowest     the middle of the narrowest witness interval, as in the paper (the default)
//	intersection  the middle of what all witness intervals have in common
//	fallback      narrowest, but the interval's upper end if Γ̄w is above 0.1
//
// The last two are the methods sparse-intersection and sparse-fallback.
func Imputation(name string) Option {
	return newOption(option.Imputation, func(s *settings) { s.cluster.imputation = name })
}

// CheckClusterOptions returns the error that Cluster would give for these
// options on any instance, so that a mistake shows before a long load.
func CheckClusterOptions(options ...Option) error {
	s := newSettings(options)
	plan, err := s.clusterPlan()
	if err != nil {
		return err
	}
	return s.checkMethodKeepsRules(plan)
}

func (s *settings) checkMethodKeepsRules(plan clusterPlan) error {
	if plan.KeepsRules {
		return nil
	}
	return s.refuseRules("the method " + plan.Name)
}

// clusterPlan is the options of Cluster, with their names looked up.
type clusterPlan struct {
	// These two are of the method that was named. Imputation may choose a variant of it to run.
	cluster.Description
	cluster.Abilities
	method   cluster.Method
	rounding cluster.Rounding
	// own says that the method is one of Own. passedOver holds those that do not run, unless Method chose among them.
	own        bool
	passedOver []cluster.Method
}

// clusterPlan also fills in the default names.
func (s *settings) clusterPlan() (plan clusterPlan, err error) {
	c, builtIn := &s.cluster, cluster.Methods()
	table, err := builtIn.With(c.own...)
	if err != nil {
		return plan, err
	}
	chosen := c.method != ""
	c.method = cmp.Or(c.method, slices.Concat(c.own, builtIn)[0].Describe().Name)
	c.rounding, c.imputation = cmp.Or(c.rounding, choice.RoundingFanLeeLee), cmp.Or(c.imputation, choice.ImputationNarrowest)
	named, err := table.Find(c.method)
	if err != nil {
		return plan, err
	}
	plan = planOf(named)
	others := slices.DeleteFunc(slices.Clone(c.own), func(m cluster.Method) bool { return m.Describe() == plan.Description })
	plan.own = len(others) < len(c.own)
	if !chosen || !plan.own {
		plan.passedOver = others
	}
	if plan.rounding, err = cluster.RoundingNamed(c.rounding); err != nil {
		return plan, err
	}
	switch {
	case !slices.Contains([]string{choice.ImputationNarrowest, choice.ImputationIntersection, choice.ImputationFallback}, c.imputation):
		return plan, fmt.Errorf("unknown imputation %q; the choices are narrowest, intersection, fallback", c.imputation)
	case c.sampleSize != nil && *c.sampleSize < 0:
		return plan, fmt.Errorf("the sample size is %d; it cannot be negative", *c.sampleSize)
	case plan.Imputations != nil:
		plan.method, err = builtIn.Find(plan.Imputations[c.imputation])
	}
	return plan, cmp.Or(err, c.rules.validate(), cluster.Options{TimeLimit: s.timeLimit}.Validate())
}

// checkUnused tells of the options that a call ignores, and of each method of Own that it does not run.
func (job *clusterJob) checkUnused(call string, readers ...option.Reader) error {
	errs := []error{job.checkIgnored(call, readers...)}
	for _, m := range job.plan.passedOver {
		name := m.Describe().Name
		belongs := fmt.Sprintf("Cluster with Method(%q), and to the experiments that compare methods", name)
		errs = append(errs, job.tell(Ignored{Option: "Own(" + name + ")", Call: call, Belongs: belongs}))
	}
	return errors.Join(errs...)
}

func planOf(m cluster.Method) clusterPlan {
	return clusterPlan{Description: m.Describe(), Abilities: cluster.AbilitiesOf(m), method: m}
}

// readers returns what Cluster is to the registry of options, with this method. With Using it solves nothing.
func (plan clusterPlan) readers(using bool) []option.Reader {
	readers := []option.Reader{option.Clustering}
	if plan.Time {
		readers = append(readers, option.TimedMethod)
	}
	if plan.KeepsRules {
		readers = append(readers, option.RuledMethod)
	}
	if plan.Budgeted() {
		readers = append(readers, option.BudgetedMethod)
	}
	if plan.X != cluster.None {
		readers = append(readers, option.RoundingMethod)
	}
	if plan.X != cluster.None && !using {
		readers = append(readers, option.Solving)
	}
	if plan.Imputations != nil {
		readers = append(readers, option.ImputationChoice)
	}
	return readers
}

// runMethod gives the planned method what it needs, and runs it.
func (job *clusterJob) runMethod() (result *cluster.Result, err error) {
	plan := job.plan
	input := &cluster.Input{Instance: job.in.Instance, Rounding: plan.rounding}
	if plan.Budgeted() {
		if input.Sample, err = job.samplePairs(); err != nil {
			return nil, err
		}
	}
	if plan.X != cluster.None {
		if input.X, err = job.marginals(); err != nil {
			return nil, err
		}
	}
	if plan.Imputations != nil {
		job.parameters["imputation"] = job.cluster.imputation
	}
	run := func(t *task, options cluster.Options) (*cluster.Result, error) {
		// Every method gets the same stream, so that equal seeds compare like with like.
		outcome, err := input.Run(t.ctx, plan.method, seed.Source(job.seed, "pivots"), options)
		if err != nil {
			return nil, err
		}
		job.noteReads(outcome)
		if plan.own && !plan.Time && job.timeLimit > 0 && outcome.Seconds > job.timeLimit.Seconds() {
			job.note(fmt.Sprintf("the method ran past the time limit of %v; with Time in its Needs it finds the limit in p.Options", job.timeLimit))
		}
		return &outcome.Result, nil
	}
	if !plan.Cached {
		t := job.begin("Clustering " + job.in.Title())
		defer t.end()
		return run(t, job.searchOptions(t))
	}
	result, err = job.search(plan.Name, plan.Abilities, run)
	if err == nil && plan.Proves {
		job.bound.Known = true
		job.notes = append(job.notes, note{kind: onBound, text: job.groundsOfBound(result)})
	}
	return result, err
}

// groundsOfBound says what the bound of a method that proves one rests on.
func (job *clusterJob) groundsOfBound(result *cluster.Result) string {
	switch {
	case result.Status == cluster.Finished && result.Lower >= (1-certcheck.NegligibleGap)*result.Cost:
		return "the weights differ so much in size that floating point cannot close the last gap"
	case !job.rules.Empty() && result.Status == cluster.Finished:
		return "the instance is too large to branch on under these rules; the bound rests on ccnb's relaxations, and has no certificate"
	case !job.rules.Empty():
		return "the bound rests on ccnb's relaxations and branching, and has no certificate"
	case result.Certified < result.Lower:
		return "the bound has a certificate up to " + bound.AtLeast(result.Certified) + ", and beyond that rests on ccnb's reductions and branching"
	}
	return "the bound has a certificate"
}

// noteReads tells what a method read, where neither the sample nor "all" says it.
func (job *clusterJob) noteReads(outcome *cluster.Outcome) {
	pairs := signed.PairCount(job.in.Nodes())
	worthTelling := func(access cluster.Access, reads int) bool {
		return access == cluster.Chosen || access == cluster.All && reads < pairs
	}
	if reads := outcome.SignReads; worthTelling(job.plan.Signs, reads) {
		job.notes = append(job.notes, note{kind: onSignsRead, text: fmt.Sprintf("read %d of the %d signs", reads, pairs), signs: reads})
	}
	if worthTelling(job.plan.X, outcome.XReads) {
		job.note(fmt.Sprintf("read %d of the %d marginals", outcome.XReads, pairs))
	}
	if !math.IsNaN(outcome.Width) {
		job.note(fmt.Sprintf("the mean imputation width Γ̄w is %.3f", outcome.Width))
	}
}

func usualSampleSize(n int) int {
	nodes := float64(max(n, 1))
	return int(math.Ceil(nodes * math.Sqrt(nodes*portable.Log(nodes))))
}

func (job *clusterJob) samplePairs() (*sample.Pairs, error) {
	n := job.in.Nodes()
	size := usualSampleSize(n)
	if job.cluster.sampleSize != nil {
		size = *job.cluster.sampleSize
	}
	pairs, err := sample.Uniform(n, size, seed.Source(job.seed, "sample"))
	if err != nil {
		return nil, err
	}
	job.parameters["sample-size"] = strconv.Itoa(pairs.Len())
	text := fmt.Sprintf("sampled %d of the %d pairs", pairs.Len(), signed.PairCount(n))
	if job.plan.Signs == cluster.Sampled {
		job.notes = append(job.notes, note{kind: onSignsRead, text: text, signs: pairs.Len()})
	} else if job.plan.X == cluster.Sampled {
		job.note(text)
	}
	return pairs, nil
}

// marginals returns the x of Using, or else that of a solve.
func (job *clusterJob) marginals() (signed.Metric, error) {
	solution := job.cluster.solution
	if solution == nil {
		var err error
		if solution, err = job.solveInstance(job.in); err != nil {
			return nil, err
		}
		if solution.Status == lp.Interrupted {
			return nil, fmt.Errorf("%s was interrupted while it solved CC-LP: %w", job.plan.Name, context.Canceled)
		}
		job.bound = job.bound.better(boundOfSolve(solution))
		job.seconds, job.began = solution.Seconds, time.Now()
	}
	if solution.Status != lp.Optimal {
		job.note(fmt.Sprintf("rounded a feasible x of cost %s, not a proven LP optimum (%s)", numeral.Cost(solution.Upper), solution.Status))
	}
	job.parameters["rounding"], job.clock = job.cluster.rounding, solution.cutShort()
	return solution.X, nil
}
