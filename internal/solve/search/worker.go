package search

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"
)

// worker does one job, with a random stream of its own.
type worker struct {
	ctx context.Context
	rng *rand.Rand
	// coldBy, if set, is when annealing must end for its result to be of use.
	coldBy time.Time
	// work counts the arcs and nodes visited: a clock that is the same in every run.
	work, nextCheck int
	stopped         bool
}

func newWorker(ctx context.Context, src rand.Source) *worker {
	return &worker{ctx: ctx, rng: rand.New(src)}
}

// spend counts work, and reports whether to go on.
func (w *worker) spend(work int) bool {
	if w.work += work; w.work >= w.nextCheck {
		w.nextCheck, w.stopped = w.work+1<<16, ended(w.ctx)
	}
	return !w.stopped
}

// isLate reports whether a job had better end, so that the next generation can still recombine its result.
func (w *worker) isLate() bool { return w.stopped || !w.coldBy.IsZero() && time.Now().After(w.coldBy) }

// ended also reads the clock. While every core is busy, the timer that ends a context can be 10 ms late.
func ended(ctx context.Context) bool {
	if deadline, set := ctx.Deadline(); set && !time.Now().Before(deadline) {
		<-ctx.Done()
	}
	return ctx.Err() != nil
}

// cachedNodes is about how many nodes fit, with their arcs, in the processor's cache.
const cachedNodes = 1 << 13

// order returns the nodes in a random order. On a large graph it shuffles only
// short runs, from a random start, so that the arcs are read nearly in sequence.
func (w *worker) order(n int) []int32 {
	order, run := singletons(n), n
	if n > cachedNodes {
		first := w.rng.IntN(n)
		order, run = slices.Concat(order[first:], order[:first]), 8
	}
	for i := range order {
		other := i - w.rng.IntN(i%run+1)
		order[i], order[other] = order[other], order[i]
	}
	return order
}

func (w *worker) salt() uint32 { return w.rng.Uint32() | 1 }
