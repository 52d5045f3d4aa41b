package search

import (
	"context"
	"math/rand/v2"

	"github.com/ccnb-go/corrclust/internal/base/parallel"
)

// crew is all threads at work on one clustering of a large graph. What they do side by side only reads what is
// shared, and its outcomes are joined in the order of the nodes. So the number of threads does not affect the result.
type crew struct {
	// The worker gives the random stream and counts the work. It also does what is left to one thread.
	*worker
	threads int
	tallies []tally // by thread
	shares  []share // by job
	arena   arena
	// smallSize is the size up to which a graph is left to one thread.
	smallSize int
	// The moves on every level use these, which have an element for each node of the finest.
	mass, hold []float64
	vacant     []int32

	// gained adds up the gains of the crew's moves. Other steps can only have gained more.
	gained float64
	// pulse is called after about every pulseWork of work.
	pulse                func()
	pulseWork, lastPulse int
}

func newCrew(ctx context.Context, src rand.Source, threads int) *crew {
	threads = parallel.Workers(threads)
	return &crew{
		worker: newWorker(ctx, src), threads: threads, smallSize: 1 << 18, pulse: func() {}, pulseWork: 1 << 23,
		tallies: make([]tally, threads), shares: make([]share, 4*threads),
	}
}

// share is what one job hands back.
type share struct {
	work      int
	proposals []proposal
	rivals    []rival
	// news holds, for each range of nodes, how the job's moves have loosened them.
	news [][]loosened
	// heads and excess are arcs of a coarser graph.
	heads  []int32
	excess []float64

	_ [64]byte // keeps two shares in different lines of the cache
}

// each runs the jobs to their end, since each is short.
func (c *crew) each(jobs int, job func(t *tally, i int)) {
	_ = parallel.For(context.Background(), c.threads, jobs, func(thread, i int) { job(&c.tallies[thread], i) })
}

// account counts the work of the shares, and reports whether to go on.
func (c *crew) account() bool {
	work := 0
	for i := range c.shares {
		work += c.shares[i].work
		c.shares[i].work = 0
	}
	if c.spend(work); c.work >= c.lastPulse+c.pulseWork {
		c.lastPulse = c.work
		c.pulse()
	}
	return !c.stopped
}

// batches is the number of batches in a pass over the nodes. About one neighbour in so many shares a node's batch.
const batches = 32

// batch is every so-manyth run of nodes. Its nodes choose at the same time, and then move in turn.
type batch struct {
	nodes, number int
	runBits       uint
}

func (b batch) has(u int32) bool { return int(u)>>(b.runBits&31)%batches == b.number }

// visit passes to do the nodes that are wanted, of one of several shares of the batch, a few at a time.
func (b batch) visit(share, shares int, wanted func(u int32) bool, do func(nodes []int32)) {
	var room [gathered]int32
	nodes, run := room[:0], 1<<b.runBits
	runs := (b.nodes-1)/(run*batches) + 1
	for i := share * runs / shares; i < (share+1)*runs/shares; i++ {
		first := (i*batches + b.number) * run
		for u := first; u < min(first+run, b.nodes); u++ {
			if !wanted(int32(u)) {
				continue
			}
			if nodes = append(nodes, int32(u)); len(nodes) == gathered {
				do(nodes)
				nodes = nodes[:0]
			}
		}
	}
	do(nodes)
}

// inBatches makes one pass over n nodes. For each batch, all threads propose for their shares of it, and then one commits.
func (c *crew) inBatches(n int, propose func(t *tally, b batch, share int), commit func()) {
	b := batch{nodes: n}
	if n >= 1<<16 { // the arcs of a run are read in sequence
		b.runBits = 4
	}
	for _, b.number = range c.rng.Perm(batches) {
		if c.stopped {
			return
		}
		c.each(len(c.shares), func(t *tally, i int) {
			s := &c.shares[i]
			s.proposals, s.rivals = s.proposals[:0], s.rivals[:0]
			propose(t, b, i)
		})
		commit()
		c.spend(n / batches)
		c.account()
	}
}
