package ccnb

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/experiment"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/cell/memo"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/study"
)

type studySettings struct {
	study.Setup
	sources []string
	// ownSources has an entry for each method of Own.
	ownSources []methodSource
}

// methodSource is the argument of a call of Own that gave a method.
type methodSource struct {
	call     memo.Site
	argument int
}

func (s *studySettings) addOwn(call memo.Site, methods int) {
	for i := range methods {
		s.ownSources = append(s.ownSources, methodSource{call, i})
	}
}

// Sources adds instances to a study: what Load reads, patterns such as "graphs/*.csv", and
// folders, in which each file is an instance. The study's options of Load apply to them all.
func Sources(sources ...string) Option {
	return newOption(option.Sources, func(s *settings) { s.study.sources = append(s.study.sources, sources...) })
}

// Program adds an outside program to a study, as a shell command. It reads the instance from the CSV file {input}, or from
// one such as {input.metis}, and writes a table of node and cluster to {output}. {seed} is the seed, and {seconds} the time limit.
func Program(name, command string) Option {
	return newOption(option.Program, func(s *settings) {
		s.study.Programs = append(s.study.Programs, study.Program{Name: name, Command: command})
	})
}

// Grid runs a method of a study at each value of a parameter, and with several at each combination. A program has it as
// {parameter} in its command, and a method of Own from GridValue. The study itself sets "time-limit", "budget" and "rounding".
func Grid[T int | float64 | string](method, parameter string, values ...T) Option {
	return newOption(option.Grid, func(s *settings) { s.study.Grid = append(s.study.Grid, axisOf(method, parameter, values)) })
}

func axisOf[T int | float64 | string](method, parameter string, values []T) study.Axis {
	axis := study.Axis{Method: method, Parameter: parameter}
	for _, value := range values {
		axis.Values = append(axis.Values, fmt.Sprint(value))
	}
	return axis
}

// GridValue gives a method of Own the value of a parameter of Grid in this run. If there is no such value, the run fails.
func GridValue[T int | float64 | string](p *cluster.Problem, parameter string) (value T) {
	text, given := study.Values(p.Context())[parameter]
	if !given {
		panic(fmt.Sprintf("no Grid gives it the parameter %q", parameter))
	}
	if asText, isText := any(text).(T); isText {
		return asText
	}
	if _, err := fmt.Sscanln(text, &value); err != nil {
		panic(fmt.Sprintf("the parameter %q is %q, which is no %T", parameter, text, value))
	}
	return value
}

// KeepRuns keeps a study's runs in the folder "runs" of dir, and not in the cache.
func KeepRuns(dir string) Option {
	return newOption(option.KeepRuns, func(s *settings) { s.study.Store.Dir = dir })
}

// Retry makes a study run again those of its kept runs that failed.
func Retry() Option { return newOption(option.Retry, func(s *settings) { s.study.Store.Retry = true }) }

// Study runs each method on each instance with each seed, and compares the costs. A run that fails is a row with its cause.
// Each run is kept on disk as it ends, so a later call runs only what is new or was edited.
//
// Options:
//   - [Sources], [On], [Families]: the instances. [Sizes] and [Draws] shape a family, by default to one draw of 100 nodes.
//   - [Methods], [Own], [Program]: the methods. [Grid] runs one at several values of a parameter.
//   - [Budgets], [Rounding], [Engine], [Gap], [MaxRounds]: for the paper's methods, as in [Experiment].
//   - [Repetitions], [Seed]: the number of seeds, and the first. Both are 1 by default.
//   - [TimeLimit]: the time for each run. With none, a run is ended after 10 minutes.
//   - [Threads]: how many runs go side by side, by default one on each core.
//   - [KeepRuns], [Retry], [NoCache]: by default the runs are kept in the cache, failed ones too.
//
// See also docs/study.md, and [ExperimentShard] and [ExperimentOnSlurm], which run a study under the name "study".
func Study(options ...Option) (*experiment.Result, error) { return Experiment(study.Name, options...) }

func (s *settings) planStudy(ctx context.Context, p experiment.Parameters) (*experiment.Plan, error) {
	err := s.checkUnread(string(option.Studying), func(o *option.Option) bool {
		ofSources := o.IsReadBy(option.Loading) && len(s.study.sources) > 0
		return ofSources || o == option.TimeLimit || o.IsReadBy(option.Studying) || experimentReads(study.Name, o)
	})
	if err != nil {
		return nil, err
	}
	loaded, err := s.loadSources(ctx)
	if err != nil {
		return nil, err
	}
	p.Instances = append(p.Instances, loaded...)
	setup := s.study.Setup
	setup.TimeLimit, setup.Algorithms, setup.Store.Off = s.timeLimit, algorithmsVersion, s.noCache
	if provenance.Verifying() {
		setup.Store.Dir = "" // the author's folder is no evidence
	}
	setup.OwnCode, setup.UsualBudget = s.digestOwnMethods(), usualSampleSize
	return experiment.NewStudy(ctx, p, setup)
}

// digestOwnMethods also says which methods will run again in each cell, and why.
func (s *settings) digestOwnMethods() []string {
	digests := make([]string, len(s.cluster.own))
	for i, source := range s.study.ownSources {
		digest, err := memo.MethodDigest(source.call, source.argument)
		if err == nil {
			digests[i] = digest
		} else if m := s.cluster.own[i]; m != nil && !errors.Is(err, memo.ErrNoCell) && !s.noCache {
			fmt.Fprintf(os.Stderr, "ccnb: note: the method %s will run again in other cells, since %v\n", m.Describe().Name, err)
		}
	}
	return digests
}

func runStudy(ctx context.Context, plan *experiment.Plan) (*experiment.Result, error) {
	// Under verify a program's files may be elsewhere, or nowhere.
	parameters := plan.Settings()
	maps.DeleteFunc(parameters, func(name, _ string) bool { return strings.Contains(name, " of the program") })
	provenance.Record(provenance.Step{Call: "study", Subject: parameters["methods"], Parameters: parameters})
	return plan.Run(ctx)
}
