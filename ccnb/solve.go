package ccnb

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/ccnb-go/corrclust/ccnb/lp"
	"github.com/ccnb-go/corrclust/internal/cache"
)

// solverVersion is part of each cache key. Raise it when a change alters what lp.Solve returns.
const solverVersion = "1"

type solveSettings struct {
	options lp.Options
}

// Engine chooses how CC-LP is solved: "auto" (the default), "highs" or "first-order".
func Engine(name string) Option {
	return func(s *settings) { s.solve.options.Engine = lp.Engine(name) }
}

// Gap ends a solve once (upper − lower)/upper is at most gap. By default HiGHS
// runs to the exact optimum, and the first-order engine to 1e-4.
func Gap(gap float64) Option { return func(s *settings) { s.solve.options.Gap = gap } }

// MaxRounds ends a solve after n rounds. Unlike a time limit, it is reproducible.
func MaxRounds(n int) Option { return func(s *settings) { s.solve.options.MaxRounds = n } }

// OneCut makes HiGHS add one triangle a round, as the paper does.
func OneCut() Option { return func(s *settings) { s.solve.options.OneCut = true } }

// WarmStart makes HiGHS begin with the triangles whose weights leave at most
// the given slack: Phase 1 of the paper's Sparse-LP-CC.
func WarmStart(slack float64) Option {
	return func(s *settings) { s.solve.options.WarmStart, s.solve.options.WarmStartSlack = true, slack }
}

// Solution is a solve of CC-LP, with the instance that it belongs to.
type Solution struct {
	*lp.Solution
	Instance *Instance
}

// Solve bounds the optimum of CC-LP, and so the cost of every clustering. It
// reads Engine, Gap, MaxRounds, OneCut, WarmStart, TimeLimit, Threads and NoCache.
//
// At an interrupt it returns the bounds it has. Every other result is cached,
// so a later cell that repeats the call gets the same answer at once.
func Solve(in *Instance, options ...Option) (*Solution, error) {
	if in == nil || in.Instance == nil {
		return nil, errors.New("there is no instance to solve")
	}
	s := newSettings(options)
	o := s.solve.options
	o.TimeLimit, o.Threads = s.timeLimit, s.threads
	if err := o.Validate(); err != nil {
		return nil, err
	}
	solution, err := memoize(s, solveKey(in, o), func() (*lp.Solution, bool, error) {
		t := s.begin("Solving CC-LP on " + in.Title())
		defer t.end()
		o.Progress = func(r lp.Round) {
			t.progress(r.Round, 0, fmt.Sprintf("round %d: %.8g ≤ LP* ≤ %.8g, gap %.2g", r.Round, r.Lower, r.Upper, r.Gap()))
		}
		solution, err := lp.Solve(t.ctx, in.Instance, o)
		// A note tells of something missing on this machine, which may be there next time.
		return solution, err == nil && t.ctx.Err() == nil && len(solution.Notes) == 0, err
	})
	if err != nil {
		return nil, err
	}
	return &Solution{solution, in}, nil
}

func solveKey(in *Instance, o lp.Options) cache.Key {
	if o.Engine == "" {
		o.Engine = lp.Auto
	}
	return cache.NewKey("solve", solverVersion, in.Digest(), string(o.Engine), strconv.Itoa(o.MaxRounds),
		fmt.Sprint(o.Gap, o.TimeLimit, o.OneCut, o.WarmStart, o.WarmStartSlack))
}

// cachedSolution returns what Solve(in) with no options has left in the cache, or nil.
func cachedSolution(in *Instance) *Solution {
	if solution, found := cache.Get[*lp.Solution](solveKey(in, lp.Options{})); found {
		return &Solution{solution, in}
	}
	return nil
}
