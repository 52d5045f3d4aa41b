package ccnb

import (
	"context"
	"time"
)

// Option adjusts a call. A call ignores the options that do not concern it, so
// one list can serve Load, Solve and Cluster.
type Option func(*settings)

type settings struct {
	ctx        context.Context // nil: listen for an interrupt
	onProgress func(Progress)  // nil: show progress in the notebook
	seed       uint64
	threads    int
	timeLimit  time.Duration
	noCache    bool

	load       loadSettings
	solve      solveSettings
	cluster    clusterSettings
	experiment experimentSettings
}

func newSettings(options []Option) *settings {
	s := &settings{seed: 1}
	for _, option := range options {
		option(s)
	}
	return s
}

// Seed fixes the random choices. The default is 1.
func Seed(seed uint64) Option { return func(s *settings) { s.seed = seed } }

// Threads limits the cores in use. The default is all. Results do not depend on it.
func Threads(n int) Option { return func(s *settings) { s.threads = n } }

// TimeLimit ends a solve or a search after d, with the best answer so far.
func TimeLimit(d time.Duration) Option { return func(s *settings) { s.timeLimit = d } }

// NoCache computes afresh, and stores nothing.
func NoCache() Option { return func(s *settings) { s.noCache = true } }

// Context makes ctx, and not the interrupt signal, stop the call.
func Context(ctx context.Context) Option { return func(s *settings) { s.ctx = ctx } }

// OnProgress sends progress to report, and not to the notebook.
func OnProgress(report func(Progress)) Option { return func(s *settings) { s.onProgress = report } }
