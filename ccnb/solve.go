package ccnb

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/highs"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/cell/stop"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// solverVersion is part of each cache key. Raise it when a change alters what lp.Solve returns.
const solverVersion = "2"

type solveSettings struct {
	options lp.Options
}

// Engine chooses how CC-LP is solved: by [EngineAuto], which is the default, [EngineHiGHS] or [EngineFirstOrder].
func Engine(name string) Option {
	return newOption(option.Engine, func(s *settings) { s.solve.options.Engine = lp.Engine(name) })
}

// Gap ends Solve or Prove once (upper − lower)/upper is at most gap. By default a solve
// runs to the optimum where that is affordable, and to 1e-4 elsewhere.
func Gap(gap float64) Option {
	return newOption(option.Gap, func(s *settings) { s.solve.options.Gap = gap })
}

// MaxRounds ends Solve or Prove after n rounds. Unlike a time limit, it is reproducible.
func MaxRounds(n int) Option {
	return newOption(option.MaxRounds, func(s *settings) { s.solve.options.MaxRounds = n })
}

// OneCut makes HiGHS add one triangle a round, as the paper does.
func OneCut() Option {
	return newOption(option.OneCut, func(s *settings) { s.solve.options.OneCut = true })
}

// WarmStart makes HiGHS begin with the triangles whose weights leave at most
// the given slack: Phase 1 of the paper's Sparse-LP-CC.
func WarmStart(slack float64) Option {
	return newOption(option.WarmStart, func(s *settings) { s.solve.options.WarmStart, s.solve.options.WarmStartSlack = true, slack })
}

// Solution is a solve of CC-LP, with the instance that it belongs to.
type Solution struct {
	*lp.Solution
	Instance *Instance
}

// Solve bounds the optimum of the linear relaxation CC-LP from both sides. No clustering costs less than its lower bound.
// At an interrupt it returns the bounds that it has. Every other result is cached.
//
// Options:
//   - [Engine]: [EngineAuto] by default.
//   - [Gap]: by default it runs to the optimum where that is affordable, and to 1e-4 elsewhere.
//   - [TimeLimit], [MaxRounds]: none by default.
//   - [OneCut], [WarmStart]: the paper's variants of the cutting planes. They are off by default.
//   - [Threads], [NoCache]: by default all cores, and the cache.
//
// See also [Prove], whose bound is far tighter, [Using] and docs/solver.md.
func Solve(in *Instance, options ...Option) (*Solution, error) {
	if in == nil || in.Instance == nil {
		return nil, errors.New("there is no instance to solve")
	}
	s, err := settingsOf(option.Solving, options)
	if err != nil {
		return nil, err
	}
	return s.solveInstance(in)
}

func (s *settings) solveInstance(in *Instance) (*Solution, error) {
	o := s.solve.options
	o.Engine, o.TimeLimit, o.Threads = cmp.Or(o.Engine, lp.Auto), s.timeLimit, s.threads
	if err := o.Validate(); err != nil {
		return nil, err
	}
	recordSolve(in, o)
	digest := in.Digest()
	solution, err := memoizeTask(s, solveKey(digest, o), stop.Anytime, "Solving CC-LP on "+in.Title(), func(t *task) (*lp.Solution, error) {
		o.Progress = func(r lp.Round) {
			t.progress(r.Round, 0, bound.Bound{Cost: r.Upper, Lower: r.Lower}.Interval("LP*", fmt.Sprint("round ", r.Round)))
		}
		return lp.Solve(t.ctx, in.Instance, o)
	})
	if err != nil {
		return nil, err
	}
	rememberBound(s, fromSolve, digest, knownBound{Known: true, Lower: solution.Lower, Clock: s.timeLimit > 0 || solution.Status == lp.Interrupted})
	solution.Notes = append(in.warnings(), solution.Notes...)
	return &Solution{solution, in}, nil
}

func solveKey(digest string, o lp.Options) cache.Key {
	// What auto found without HiGHS is not its answer once HiGHS is installed.
	withoutHiGHS := false
	if o.Engine == lp.Auto {
		_, err := highs.Load()
		withoutHiGHS = err != nil
	}
	// No option sets Frugal.
	options := option.Key(o, "Engine", "Frugal") + " " + strconv.FormatBool(withoutHiGHS)
	return cache.NewKey("solve", solverVersion, digest, string(o.Engine), options)
}

func recordSolve(in *Instance, o lp.Options) {
	if !provenance.Active() {
		return
	}
	parameters := limitParameters(o.Gap, o.TimeLimit, o.MaxRounds)
	if parameters["engine"] = string(o.Engine); o.OneCut {
		parameters["one-cut"] = "true"
	}
	if o.WarmStart {
		parameters["warm-start"] = fmt.Sprint(o.WarmStartSlack)
	}
	provenance.Record(provenance.Step{Call: "solve", Subject: in.Title(), Fingerprint: in.Fingerprint(), Parameters: parameters})
}
