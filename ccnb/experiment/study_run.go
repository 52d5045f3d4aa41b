package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/seed"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/study"
	"github.com/ccnb-go/corrclust/internal/study/outside"
)

// studyRun is one contender on one instance with one seed.
type studyRun struct {
	*contender
	planner *planner
	in      studyInstance
	seed    uint64
	// solve is nil unless the method reads x.
	solve func(context.Context) (solved, error)
}

// solvesByLimit holds the solves of CC-LP that the runs on an instance share.
type solvesByLimit map[time.Duration]func(context.Context) (solved, error)

// parameterPrefix marks the labels of a row that hold the values of the grid.
const parameterPrefix = "parameter "

func (p *planner) addRuns(in studyInstance, c *contender, solves solvesByLimit) {
	at, group := in.at.labelled(colMethod, c.label), ""
	for name, value := range c.values {
		at = at.labelled(column{Name: parameterPrefix + name}, strings.ToValidUTF8(value, "?"))
	}
	run := studyRun{contender: c, planner: p, in: in}
	if c.needs().X != cluster.None {
		if solves[c.limit] == nil {
			solves[c.limit] = p.solveWithin(in.Instance, run.allowed())
		}
		run.solve, group = solves[c.limit], in.at.label(colInstance)
	}
	for r := 0; r < p.Repetitions && len(p.plan.trials) <= mostTrials; r++ {
		run := run
		run.seed = p.Seed + uint64(r)
		at := at.with(numbers{colRepetition: float64(r), colSeed: float64(run.seed)})
		p.add(trial{at: at, group: group, own: c.own, run: func(ctx context.Context) (outcome, error) { return run.outcome(ctx, at) }})
	}
}

func (p *planner) solveWithin(in *signed.Instance, limit time.Duration) func(context.Context) (solved, error) {
	return computeOnce(func(ctx context.Context) (solved, error) {
		ctx, cancel := context.WithTimeout(ctx, limit)
		defer cancel()
		solve := p.Solve
		if solve == nil {
			solve = lp.Solve
		}
		return p.solve(ctx, solve, in, lp.Options{Threads: p.Threads})
	})
}

// allowed is the time after which the run is ended.
func (r studyRun) allowed() time.Duration { return cmp.Or(r.limit, study.DefaultLimit) }

// key holds all that the run depends on, but for the files of a program.
func (r studyRun) key() []string {
	key := []string{r.name, r.code, r.in.digest, fmt.Sprintf("%q %d %d", r.values, r.seed, r.limit)}
	if p := r.planner; r.solve != nil {
		key = append(key, fmt.Sprintln(p.setup.Algorithms, p.Rounding, p.Engine, p.Gap, p.MaxRounds, p.plan.highsBuild()))
	}
	return key
}

// outcome returns the run's row, from the store if that has it.
func (r studyRun) outcome(ctx context.Context, at row) (o outcome, err error) {
	var run study.Run
	name := fmt.Sprintf("%s on %s, seed %d", r.label, at.label(colInstance), r.seed)
	if r.carried != nil && provenance.Verifying() {
		run, err = r.carried.Get(name, r.in.Nodes())
	} else if run, o.resumed = r.kept(ctx); !o.resumed {
		run, err = r.fresh(ctx)
		if err == nil && r.code != "" {
			o.Warnings = r.planner.keep(r.key(), run)
		}
	}
	if err != nil {
		return o, err
	}
	if r.carried != nil {
		r.carried.Put(name, run)
	}
	at = at.labelled(colStatus, string(run.Status)).with(numbers{colSeconds: run.Seconds})
	if run.Clock {
		at = at.with(numbers{colClock: 1})
	}
	if run.Status != study.OK {
		o.Rows = rows{at.labelled(colCause, run.Cause)}
		return o, nil
	}
	labels := signed.Clustering(run.Labels)
	measured := numbers{colCost: r.in.Cost(labels), colClusters: float64(labels.Count())}
	if truth := r.in.Truth(); hasTwoClasses(truth) {
		agreement, err := signed.Compare(truth.Labels, labels)
		if err != nil {
			return o, err
		}
		measured[colARI] = agreement.ARI
	}
	o.Rows = rows{at.with(measured)}
	return o, nil
}

// kept returns the stored run, if it still holds.
func (r studyRun) kept(ctx context.Context) (study.Run, bool) {
	if r.code == "" {
		return study.Run{}, false
	}
	run, found := r.planner.setup.Store.Get(r.key())
	switch {
	case !found:
		return run, false
	case r.method == nil:
		return run, outside.NamedFiles(r.command).Match(run.Files)
	case r.recheck != nil:
		return run, r.recheck.holds(ctx, r, run)
	}
	return run, true
}

// recheck runs the first few kept runs of a method again. The same program can still give other rows, if a method depends on a file.
type recheck struct {
	mutex   sync.Mutex
	checked int
	differs bool
}

func (c *recheck) holds(ctx context.Context, r studyRun, kept study.Run) bool {
	const rechecked = 3
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.checked < rechecked && !c.differs && !kept.Clock {
		again, err := r.fresh(ctx)
		c.checked++
		c.differs = err != nil || again.Status != kept.Status || !slices.Equal(again.Labels, kept.Labels)
	}
	return !c.differs
}

// fresh makes the run. A fault of the method is in the Run, and an error is an interrupt or a fault of this machine.
func (r studyRun) fresh(ctx context.Context) (study.Run, error) {
	if r.method == nil {
		before := outside.NamedFiles(r.command)
		run, err := outside.Job{Command: r.command, Instance: r.in.Instance, Seed: r.seed, Limit: r.allowed(), Values: r.values}.Run(ctx)
		run.Files = before.Inputs(outside.NamedFiles(r.command))
		return run, err
	}
	run, err := r.callMethod(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		run = study.TimedOut(r.allowed())
		run.Clock = true
	} else if err != nil {
		run.Status, run.Cause = study.Failed, strings.ToValidUTF8(err.Error(), "?")
	}
	return run, ctx.Err()
}

// callMethod gives the method what ccnb.Cluster would with this seed. The solve of CC-LP counts towards its time.
func (r studyRun) callMethod(ctx context.Context) (run study.Run, err error) {
	input := &cluster.Input{Instance: r.in.Instance, Rounding: r.rounding}
	left := r.allowed()
	if r.solve != nil {
		s, err := r.solve(ctx)
		if err != nil {
			return run, err
		}
		input.X, run.Seconds = s.x, s.solution.Seconds
		if left -= time.Duration(run.Seconds * float64(time.Second)); left <= 0 {
			return run, context.DeadlineExceeded
		}
	}
	if n := r.in.Nodes(); r.needs().Budgeted() {
		size := r.planner.setup.UsualBudget(n)
		if r.budget != nil {
			size = r.budget.at(n)
		}
		if input.Sample, err = sample.Uniform(n, size, seed.Source(r.seed, "sample")); err != nil {
			return run, err
		}
	}
	began := time.Now()
	result, err := r.callWithin(ctx, input, left)
	if err != nil {
		run.Seconds += time.Since(began).Seconds()
		return run, err
	}
	run.Status, run.Labels, run.Seconds = study.OK, result.Labels, run.Seconds+result.Seconds
	run.Clock = result.Status == cluster.TimeLimit || result.Status == cluster.Interrupted || result.ShortOfMemory
	return run, nil
}

// callWithin gives up on a method that overruns its time. Go cannot stop it, so it goes on until the program ends.
func (r studyRun) callWithin(ctx context.Context, input *cluster.Input, limit time.Duration) (*cluster.Outcome, error) {
	options := cluster.Options{Seed: r.seed, Threads: 1}
	if r.limit > 0 {
		options.TimeLimit = limit
	}
	limited, cancel := context.WithTimeout(study.WithValues(ctx, r.values), limit)
	defer cancel()
	var result *cluster.Outcome
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = input.Run(limited, r.method, seed.Source(r.seed, "pivots"), options)
		done <- err
	}()
	// A method that heeds the time needs a moment to hand over its best.
	grace := max(limit/10, 2*time.Second)
	select {
	case err := <-done:
		if err != nil && limited.Err() != nil {
			err = limited.Err()
		}
		return result, err
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-time.After(limit + grace):
		return nil, context.DeadlineExceeded
	}
}
