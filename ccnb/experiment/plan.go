package experiment

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/ccnb-go/corrclust/internal/base/cachekey"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/base/seed"
	"github.com/ccnb-go/corrclust/internal/study"
)

// Plan is an experiment whose parameters are settled and whose data is loaded.
// It can be run once, whole or as a shard.
type Plan struct {
	definition definition
	parameters Parameters // as the planner settled them
	settings   map[string]string
	missing    []Missing
	trials     []trial
	spent      bool
	// carried holds the runs of a study's outside programs.
	carried []*study.Carried

	done, total atomic.Int64
}

// trial is the unit of work, and of resuming.
type trial struct {
	// at holds the coordinates. Trials of one group share a solve, and so a shard; the empty group shares none.
	at    row
	group string
	// own says that it runs methods of the user's.
	own bool
	run func(context.Context) (outcome, error)
}

// outcome is what a trial gives: a row for each algorithm that it ran.
type outcome struct {
	Rows rows `json:"rows"`
	// Details feed figures, and are not part of the table of trials.
	Details  rows     `json:"details,omitempty"`
	Warnings []string `json:"warnings,omitempty"`
	// resumed says that a study found the run on disk.
	resumed bool
}

// NewPlan checks the parameters, and loads the data sets that they name. It solves nothing.
func NewPlan(ctx context.Context, name string, p Parameters) (*Plan, error) {
	if name == study.Name {
		return nil, invalidf("a study is planned by package ccnb; call ccnb.Study")
	}
	return newPlan(ctx, name, p, study.Setup{})
}

func newPlan(ctx context.Context, name string, p Parameters, setup study.Setup) (*Plan, error) {
	d, err := lookUp(name)
	if err != nil {
		return nil, err
	}
	if err := p.validate(); err != nil {
		return nil, err
	}
	if d.refuse != nil {
		if err := d.refuse(p); err != nil {
			return nil, err
		}
	}
	p.Profile = cmp.Or(p.Profile, Quick)
	plan := &Plan{definition: d, settings: map[string]string{
		"profile": string(p.Profile), "seed": strconv.FormatUint(p.Seed, 10),
	}}
	planning := &planner{Parameters: p.only(Reads(name)), ctx: ctx, plan: plan, setup: setup, shortages: memory.Shortages()}
	if err := d.plan(planning); err != nil {
		return nil, err
	}
	plan.parameters = planning.Parameters
	if len(plan.trials) > mostTrials {
		return nil, invalidf("these parameters make more than %d trials", mostTrials)
	}
	return plan, nil
}

// Settings returns all that shapes the table, with the defaults filled in and
// a hash for each instance that was loaded or given.
func (p *Plan) Settings() map[string]string { return maps.Clone(p.settings) }

// Missing returns the data sets that the plan does without.
func (p *Plan) Missing() []Missing { return slices.Clone(p.missing) }

// Trials returns the number of trials.
func (p *Plan) Trials() int { return len(p.trials) }

// Key is equal for plans whose built-in methods give equal results, as long as
// the packages below this one do not change. It holds every parameter that the
// experiment was given, and the settings, which have a hash of each data set.
func (p *Plan) Key() string {
	settings := p.Settings()
	maps.DeleteFunc(settings, func(name, _ string) bool { return name == ownMethodsSetting || strings.HasPrefix(name, labelPrefix) })
	return fmt.Sprintf("%s %d %q %q %s", p.definition.name, revision, settings, p.missing, cachekey.Of(p.parameters, append(means(), "Own")...))
}

var errSpent = invalidf("this plan has been run; make a new one")

// execute runs the chosen trials, given in increasing order, and stops at the first error. It takes one
// repetition after another. Those cost about the same, so the count of trials tells the time left.
func (p *Plan) execute(ctx context.Context, chosen []int, finished int, keep func(int, outcome) error) error {
	if p.spent {
		return errSpent
	}
	p.spent = true
	for i := range p.trials {
		if _, isChosen := slices.BinarySearch(chosen, i); !isChosen {
			p.trials[i].run = nil // so that it holds on to no instance
		}
	}
	p.done.Store(int64(finished))
	p.total.Store(int64(finished + len(chosen)))
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	slices.SortStableFunc(chosen, func(i, j int) int {
		return cmp.Compare(p.trials[i].at.number(colRepetition), p.trials[j].at.number(colRepetition))
	})
	chosen = p.withSolvesAhead(chosen)
	// For can only fail by being stopped, and the switch below says what stopped it.
	_ = parallel.For(running, p.parameters.Threads, len(chosen), func(_, k int) {
		t := &p.trials[chosen[k]]
		o, err := t.run(running)
		t.run = nil // lets go of the instance and its solution after their last trial
		if err == nil {
			err = keep(chosen[k], o)
		}
		if err != nil {
			stop(fmt.Errorf("%s, %s: %w", p.definition.name, t.at.trialName(), err))
			return
		}
		p.done.Add(1)
		p.report(t.at.instanceName())
	})
	switch {
	case p.done.Load() == p.total.Load():
		return nil
	case ctx.Err() != nil:
		return fmt.Errorf("%s stopped after %d of %d trials: %w", p.definition.name, p.done.Load(), p.total.Load(), ctx.Err())
	}
	return context.Cause(running)
}

// withSolvesAhead moves the first trial of each group forward by a few groups. That trial makes
// the solve that the others wait for, so a core begins the next solve where it would have been idle.
func (p *Plan) withSolvesAhead(order []int) (ahead []int) {
	const lead = 3 // each solve in hand takes memory
	var firsts []int
	isFirst, seen := map[int]bool{}, map[string]bool{"": true}
	for _, i := range order {
		if group := p.trials[i].group; !seen[group] {
			seen[group], isFirst[i], firsts = true, true, append(firsts, i)
		}
	}
	ahead, firsts = slices.Clone(firsts[:min(lead, len(firsts))]), firsts[min(lead, len(firsts)):]
	for _, i := range order {
		if !isFirst[i] {
			ahead = append(ahead, i)
		} else if len(firsts) > 0 {
			ahead, firsts = append(ahead, firsts[0]), firsts[1:]
		}
	}
	return ahead
}

func (p *Plan) report(detail string) {
	if p.parameters.Progress != nil {
		p.parameters.Progress(int(p.done.Load()), int(p.total.Load()), detail)
	}
}

// planner fills a plan. Each method that settles a parameter records it in the settings.
type planner struct {
	Parameters
	ctx   context.Context
	plan  *Plan
	setup study.Setup
	// shortages is memory's count of them when the plan was made.
	shortages int64
}

// add appends a trial, unless there are so many that NewPlan will refuse the plan.
func (p *planner) add(t trial) {
	if len(p.plan.trials) <= mostTrials {
		p.plan.trials = append(p.plan.trials, t)
	}
}

// record adds a settled parameter to the settings, which readers see and shards must agree in.
func record[T any](p *planner, name string, values ...T) {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = fmt.Sprint(value)
	}
	p.plan.settings[name] = strings.Join(texts, ", ")
}

const paperRepetitions = 20

// repeat settles Repetitions and Draws. By default each repetition draws its own instance.
func (p *planner) repeat(quick int) {
	p.Repetitions = cmp.Or(p.Repetitions, byProfile(p.Parameters, quick, paperRepetitions))
	p.Draws = min(cmp.Or(p.Draws, p.Repetitions), p.Repetitions)
	record(p, "repetitions", p.Repetitions)
	record(p, "draws", p.Draws)
}

// budgets settles Budgets, and returns them from the smallest.
func (p *planner) budgets(defaults ...[]string) ([]budget, error) {
	var budgets []budget
	for _, text := range distinctOr(p.Budgets, slices.Concat(defaults...)...) {
		parsed, err := parseBudget(text)
		if err != nil {
			return nil, err
		}
		budgets = append(budgets, parsed)
	}
	slices.SortFunc(budgets, budget.compare)
	budgets = slices.Compact(budgets)
	record(p, "budgets", budgets...)
	return budgets, nil
}

// stream returns the random source for a purpose, at the row's values in the given columns.
func (p *planner) stream(purpose string, at row, columns ...column) rand.Source {
	coordinates := []string{purpose, at.key(colInstance), at.key(colN)}
	for _, c := range columns {
		coordinates = append(coordinates, at.key(c))
	}
	return seed.Source(p.Seed, coordinates...)
}

// computeOnce returns a function that computes its value at the first call. Other callers wait for it.
func computeOnce[T any](compute func(context.Context) (T, error)) func(context.Context) (T, error) {
	var (
		once  sync.Once
		value T
		err   error
	)
	return func(ctx context.Context) (T, error) {
		once.Do(func() { value, err = compute(ctx) })
		return value, err
	}
}
