package ccnb

import (
	"cmp"
	"context"
	"slices"
	"strconv"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/experiment"
	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/highs"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/study"
)

// algorithmsVersion covers the code below package experiment that shapes a table.
const algorithmsVersion = "lp " + solverVersion + " search " + searchVersion + " prove " + proverVersion

// shardVersion stands in shards and journals, which a user may have half done. Change it only if the trials of an ordinary instance change.
const shardVersion = "lp 1 search 1 prove 1"

type experimentSettings struct {
	experiment.Parameters
}

// InProfile takes an experiment's defaults from [ProfileQuick] or [ProfilePaper], whatever [Profile] says.
func InProfile(name string) Option {
	return newOption(option.InProfile, func(s *settings) { s.experiment.Profile = experiment.Profile(name) })
}

// Repetitions sets how often an experiment repeats each configuration, the seeds of a [Study], or the runs of [Consensus].
func Repetitions(count int) Option {
	return newOption(option.Repetitions, func(s *settings) { s.experiment.Repetitions = count })
}

// Draws sets how many instances of each family and size the repetitions share.
func Draws(count int) Option {
	return newOption(option.Draws, func(s *settings) { s.experiment.Draws = count })
}

// On runs an experiment on your own instances, in place of the paper's.
func On(instances ...*Instance) Option {
	return newOption(option.On, func(s *settings) {
		for _, in := range instances {
			s.experiment.Instances = append(s.experiment.Instances, cmp.Or(in, &Instance{}).Instance)
		}
	})
}

// Families picks an experiment's instances: [FamilyEuclidean], [FamilyGeneral], [FamilySBM], or the name of a data set.
func Families(names ...string) Option {
	return newOption(option.Families, func(s *settings) { s.experiment.Families = names })
}

// Sizes sets an experiment's numbers of nodes. Of a data set or an instance of
// your own a size takes a ball, and 0 takes it whole.
func Sizes(nodes ...int) Option {
	return newOption(option.Sizes, func(s *settings) { s.experiment.Sizes = nodes })
}

// Budgets sets an experiment's sample sizes, such as "353", "5n", "5nlogn" or "0.5n^1.5".
func Budgets(sizes ...string) Option {
	return newOption(option.Budgets, func(s *settings) { s.experiment.Budgets = sizes })
}

// Methods chooses the built-in methods that an experiment or a study runs, such as [MethodGAEC]. Those of [Own] always run.
func Methods(names ...string) Option {
	return newOption(option.Methods, func(s *settings) { s.experiment.Methods = names })
}

// Corruption sets the shares η of the weights that the robustness experiment corrupts.
func Corruption(shares ...float64) Option {
	return newOption(option.Corruption, func(s *settings) { s.experiment.Corruption = shares })
}

// RandomClusterings sets on how many the coreset experiment tests each coreset. The default is 1,000.
func RandomClusterings(count int) Option {
	return newOption(option.RandomClusterings, func(s *settings) { s.experiment.Clusterings = count })
}

// Experiment runs one of the paper's experiments, such as [ExperimentBaselines]. Package experiment describes them.
// Trials are cached as they finish, so a run that was killed resumes. A data set
// that cannot be had is left out, and named in the result.
//
// Each experiment reads those of these options that it has a use for:
//   - [InProfile]: where the defaults of the others come from. By default that is [Profile].
//   - [On], [Families], [Sizes], [Draws], [Corruption]: the instances, by default the paper's.
//   - [Methods], [Own], [Samplers], [Budgets], [Rounding]: what is compared, and at which sample sizes.
//   - [Engine], [Gap], [MaxRounds], [WarmStart]: the solves of CC-LP.
//   - [Repetitions], [RandomClusterings], [RelativeError]: what is measured, and how often.
//   - [Seed], [Threads], [NoCache]: by default seed 1, all cores, and the cache.
//
// See also [Study], [Claims], [ExperimentShard] and docs/experiments.md.
func Experiment(name string, options ...Option) (*experiment.Result, error) {
	s := newSettings(options)
	return withParameters(s, titleOfRun(name), func(ctx context.Context, p experiment.Parameters) (*experiment.Result, error) {
		plan, err := s.planExperiment(ctx, name, p)
		if err != nil {
			return nil, err
		}
		return s.runPlan(ctx, name, plan)
	})
}

func titleOfRun(name string) string {
	if name == study.Name {
		return "Study"
	}
	return "Experiment " + name
}

// PlanExperiment checks the options of Experiment and loads its data, and runs nothing.
func PlanExperiment(name string, options ...Option) (*experiment.Plan, error) {
	s := newSettings(options)
	return withParameters(s, "Planning "+name, func(ctx context.Context, p experiment.Parameters) (*experiment.Plan, error) {
		return s.planExperiment(ctx, name, p)
	})
}

// ExperimentShard runs share index of count of an experiment, counting from 0,
// into a file in dir. Called again after a kill, it resumes from that file.
func ExperimentShard(name string, index, count int, dir string, options ...Option) (experiment.ShardReport, error) {
	s := newSettings(options)
	s.study.Store.Dir = cmp.Or(s.study.Store.Dir, dir)
	return withParameters(s, titleOfRun(name), func(ctx context.Context, p experiment.Parameters) (experiment.ShardReport, error) {
		plan, err := s.planExperiment(ctx, name, p)
		if err != nil {
			return experiment.ShardReport{}, err
		}
		return plan.RunShard(ctx, experiment.Shard{Index: index, Count: count, Dir: dir, Version: shardVersion})
	})
}

// Merge joins the shards in these folders into the result of a single run.
func Merge(dirs ...string) (*experiment.Result, error) { return experiment.Merge(dirs...) }

// Claims puts each quantitative claim of the paper beside our measurement, with a verdict. The experiments behind it are cached.
// It reads [InProfile], [Repetitions], [Engine], [Gap], [MaxRounds], [Seed], [Threads] and [NoCache], as [Experiment] does.
func Claims(options ...Option) (*experiment.Audit, error) {
	s, err := settingsOf(option.Auditing, options)
	if err != nil {
		return nil, err
	}
	return withParameters(s, "Checking the paper's claims", func(ctx context.Context, p experiment.Parameters) (*experiment.Audit, error) {
		return experiment.Claims(ctx, p, func(ctx context.Context, name string, p experiment.Parameters) (*experiment.Result, error) {
			plan, err := experiment.NewPlan(ctx, name, p)
			if err != nil {
				return nil, err
			}
			return s.runPlan(ctx, name, plan)
		})
	})
}

// withParameters runs work as a task, with the options as parameters.
func withParameters[T any](s *settings, title string, work func(context.Context, experiment.Parameters) (T, error)) (result T, err error) {
	p, solver := s.experiment.Parameters, s.solve.options
	if p.Profile == "" {
		if p.Profile, err = profileOfEnvironment(); err != nil {
			return result, err
		}
	}
	p.Seed, p.Threads, p.Rounding, p.Own = s.seed, s.threads, s.cluster.rounding, s.cluster.own
	p.Engine, p.Gap, p.MaxRounds = solver.Engine, solver.Gap, solver.MaxRounds
	if solver.WarmStart {
		p.Slack = &solver.WarmStartSlack
	}
	t := s.begin(title)
	defer t.end()
	p.Progress, p.Solve, p.Prove = t.progress, s.solveForTrials, s.proveForTrials
	p.Load = func(ctx context.Context, name string) (*signed.Instance, error) {
		in, err := Load(name, Context(ctx), OnProgress(func(step Progress) { t.progress(step.Done, step.Total, step.Title) }))
		if err != nil {
			return nil, err
		}
		return in.Instance, nil
	}
	return work(t.ctx, p)
}

// experimentReads reports whether an experiment has a use for an option.
func experimentReads(name string, o *option.Option) bool {
	return o.IsReadBy(option.EveryExperiment) || slices.Contains(experiment.Reads(name), o.Field)
}

// planExperiment also tells of the options that the experiment ignores.
func (s *settings) planExperiment(ctx context.Context, name string, p experiment.Parameters) (*experiment.Plan, error) {
	if name == study.Name {
		return s.planStudy(ctx, p)
	}
	plan, err := experiment.NewPlan(ctx, name, p)
	if err != nil {
		return nil, err
	}
	if err := s.checkUnread("the experiment "+name, func(o *option.Option) bool { return experimentReads(name, o) }); err != nil {
		return nil, err
	}
	return plan, nil
}

// runPlan runs the trials that the cache lacks.
func (s *settings) runPlan(ctx context.Context, name string, plan *experiment.Plan) (*experiment.Result, error) {
	if name == study.Name {
		return runStudy(ctx, plan)
	}
	provenance.Record(provenance.Step{Call: "experiment", Subject: name, Parameters: plan.Settings()})
	if s.noCache {
		return plan.Run(ctx)
	}
	// As for a solve, what was found without HiGHS is not the answer once it is installed.
	_, noHiGHS := highs.Load()
	key := cache.NewKey("experiment", algorithmsVersion, plan.Key(), strconv.FormatBool(noHiGHS != nil))
	checkpoint, _ := cache.Get[[]byte](key)
	return plan.Resume(ctx, checkpoint, func(checkpoint []byte) { store(key, checkpoint) })
}

// solveForTrials shares the cache of Solve. It records no step, since a cached experiment would not repeat it.
func (s *settings) solveForTrials(ctx context.Context, in *signed.Instance, o lp.Options) (*lp.Solution, error) {
	return memoize(s, solveKey(in.Digest(), o), func() (*lp.Solution, bool, error) {
		solution, err := lp.Solve(ctx, in, o)
		return solution, ctx.Err() == nil, err
	})
}

// proveForTrials caches the bound alone, since a certificate can be far larger than all the trials.
func (s *settings) proveForTrials(ctx context.Context, in *signed.Instance, o cluster.ProveOptions) (float64, error) {
	key := cache.NewKey("proven-bound", algorithmsVersion, in.Digest(), option.Key(o))
	return memoize(s, key, func() (float64, bool, error) {
		proof, err := cluster.Prove(ctx, in, o)
		if err != nil {
			return 0, false, err
		}
		return proof.Lower, ctx.Err() == nil, nil
	})
}
