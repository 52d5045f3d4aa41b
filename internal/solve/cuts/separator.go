package cuts

import (
	"context"

	"github.com/ccnb-go/corrclust/internal/base/hashing"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/solve/paths"
)

// Point is the values y of some pairs. Any other pair has y = 0.
type Point struct {
	Pairs     []paths.Ends
	Y, Weight []float64
	// Sparse says that the other pairs weigh 0. An inequality is then of use only if it leaves them out.
	Sparse bool
}

// Separator finds broken cuts from every node in parallel. What it finds does
// not depend on the number of threads.
type Separator struct {
	// BeforeJob, if not nil, is called by each worker between short jobs. Worker 0 is the caller's goroutine.
	BeforeJob func(worker int)

	n, threads int
	salt       uint64
	scratch    []*scratch
	found      []List // by run of nodes
	near       neighbours
	matrix     []float32
	// misses counts, by node and a hash of its partner, the long searches in a row that found no cycle.
	misses [][missSlots]uint8
	seeds  [][]int32
}

const missSlots = 32

// scratch belongs to one thread.
type scratch struct {
	walk           walk
	search, across *paths.Search
	y              []float64
	spokes         []link
	nodes          []int32
	candidates     []candidate
	tally          Tally
}

// Tally counts the work of one separation.
type Tally struct {
	// Work is in units of roughly a nanosecond, but does not depend on the clock.
	Work int
	// GaveUp counts the searches that ran out of effort.
	GaveUp int
}

// NewSeparator returns a separator for points on n nodes.
func NewSeparator(n, threads int) *Separator {
	s := &Separator{n: n, threads: threads, found: make([]List, (n+nodesPerRun-1)/nodesPerRun)}
	for range parallel.Workers(threads) {
		s.scratch = append(s.scratch, &scratch{})
	}
	return s
}

// Fork returns a separator with scratch space of its own, which goes on with the same random numbers.
func (s *Separator) Fork(threads int) *Separator {
	fork := NewSeparator(s.n, threads)
	fork.salt = s.salt
	return fork
}

const nodesPerRun = 8

// eachNode calls find for every node, and then take for each cut found, in the order of the nodes.
func (s *Separator) eachNode(ctx context.Context, find func(w *scratch, u int32, random *stream, found *List), take func(Cut)) (total Tally) {
	s.salt = hashing.Mix(s.salt)
	_ = parallel.For(ctx, s.threads, len(s.found), func(worker, run int) { // an end of ctx only means fewer cuts
		if s.BeforeJob != nil {
			s.BeforeJob(worker)
		}
		for u := run * nodesPerRun; u < min(s.n, (run+1)*nodesPerRun) && ctx.Err() == nil; u++ {
			random := stream(hashing.Mix(s.salt + uint64(u)))
			find(s.scratch[worker], int32(u), &random, &s.found[run])
		}
	})
	for run := range s.found {
		found := &s.found[run]
		for i := range found.Len() {
			take(found.At(i))
		}
		found.Clear()
	}
	for _, w := range s.scratch {
		total.Work, total.GaveUp, w.tally = total.Work+w.tally.Work, total.GaveUp+w.tally.GaveUp, Tally{}
	}
	return total
}

// neighbours lists for each node its pairs that pass some test.
type neighbours struct{ rows.Buckets[link] }

type link struct {
	to int32
	y  float32
}

func (g *neighbours) set(n int, p Point, wanted func(pair int) bool) {
	g.Reset(n)
	for i, e := range p.Pairs {
		if wanted(i) {
			g.Count(e.U)
			g.Count(e.V)
		}
	}
	g.Allocate()
	for i, e := range p.Pairs {
		if wanted(i) {
			g.Put(e.U, link{e.V, float32(p.Y[i])})
			g.Put(e.V, link{e.U, float32(p.Y[i])})
		}
	}
}
