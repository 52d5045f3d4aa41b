package search

import (
	"context"
	"math/rand/v2"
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
		w.nextCheck, w.stopped = w.work+1<<16, w.ctx.Err() != nil
	}
	return !w.stopped
}

// order returns the nodes in a random order. Nodes that are close in memory
// stay together, which spares a large graph most of its cache misses.
func (w *worker) order(n int) []int32 {
	const window = 1 << 12
	order := make([]int32, 0, n)
	for _, k := range w.rng.Perm((n + window - 1) / window) {
		first := len(order)
		for u := k * window; u < min(n, (k+1)*window); u++ {
			order = append(order, int32(u))
			last := len(order) - 1
			other := first + w.rng.IntN(last-first+1)
			order[last], order[other] = order[other], order[last]
		}
	}
	return order
}

func (w *worker) salt() uint32 { return w.rng.Uint32() | 1 }
