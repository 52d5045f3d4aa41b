package cuts

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/hashing"
	"github.com/ccnb-go/corrclust/internal/base/heap"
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
	found      []List // by run of nodes in a wave
	// firstRun is where a search begins: after the run at which the last taker had enough.
	firstRun int
	near     neighbours
	matrix   []float32
	network  paths.Network
	lengths  []paths.Length // by pair
	// misses counts, by node and a hash of its partner, the long searches in a row that found no cycle.
	misses   [][missSlots]uint8
	missedAt int // their effort
	seeds    rows.Buckets[int32]
}

const missSlots = 32

// scratch belongs to one thread.
type scratch struct {
	walk          walk
	flood, across *paths.Flood
	y             []float32
	spokes        []link
	nodes         []int32
	candidates    heap.Min[int32] // nodes, by violation
	tally         Tally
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
	s := &Separator{n: n, threads: threads, found: make([]List, min((n+nodesPerRun-1)/nodesPerRun, runsPerWave))}
	for range parallel.Workers(threads) {
		s.scratch = append(s.scratch, &scratch{})
	}
	return s
}

// Taker is passed each cut found, and ends the search by returning false.
type Taker func(Cut) (more bool)

const (
	nodesPerRun = 8
	runsPerWave = 256
)

// eachNode calls find for every node, and take for each cut found, in the order of the nodes.
// It works in waves, so that few cuts wait for take.
func (s *Separator) eachNode(ctx context.Context, find func(w *scratch, u int32, random *stream, found *List), take Taker) (total Tally) {
	s.salt = hashing.Mix(s.salt)
	runs, first, more := (s.n+nodesPerRun-1)/nodesPerRun, s.firstRun, true
	for done := 0; done < runs && more && ctx.Err() == nil; done += runsPerWave {
		wave := s.found[:min(runsPerWave, runs-done)]
		runOf := func(i int) int { return (first + done + i) % runs }
		_ = parallel.For(ctx, s.threads, len(wave), func(worker, i int) { // an end of ctx only means fewer cuts
			if s.BeforeJob != nil {
				s.BeforeJob(worker)
			}
			for u := runOf(i) * nodesPerRun; u < min(s.n, (runOf(i)+1)*nodesPerRun) && ctx.Err() == nil; u++ {
				random := stream(hashing.Mix(s.salt + uint64(u)))
				find(s.scratch[worker], int32(u), &random, &wave[i])
			}
		})
		for i := range wave {
			for k := 0; k < wave[i].Len() && more; k++ {
				if more = take(wave[i].At(k)); !more {
					s.firstRun = runOf(i + 1)
				}
			}
			wave[i].Clear()
		}
	}
	for _, w := range s.scratch {
		total.Work, total.GaveUp, w.tally = total.Work+w.tally.Work, total.GaveUp+w.tally.GaveUp, Tally{}
	}
	return total
}

// Bytes returns the memory that the separator holds.
func (s *Separator) Bytes() int {
	bytes := s.network.Bytes() + 4*cap(s.lengths) + s.near.Bytes() + s.seeds.Bytes() + 4*cap(s.matrix) + missSlots*len(s.misses)
	for i := range s.found {
		bytes += s.found[i].Bytes()
	}
	for _, w := range s.scratch {
		bytes += 4*(len(w.walk.place)+cap(w.walk.rows)) + 20*len(w.y)
	}
	return bytes
}

// Rest frees the scratch space, which the next search makes anew.
func (s *Separator) Rest() {
	rested := NewSeparator(s.n, s.threads)
	rested.salt, rested.firstRun, rested.misses, rested.missedAt = s.salt, s.firstRun, s.misses, s.missedAt
	*s = *rested
}

// neighbours lists for each node its pairs that pass some test.
type neighbours struct{ rows.Buckets[link] }

type link struct {
	to int32
	y  float32
}

// manyLinks is the number from which a node's links are sorted.
const manyLinks = 1000

func compareLinks(a, b link) int { return int(a.to - b.to) }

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
	for u := range int32(n) {
		if links := g.Of(u); len(links) >= manyLinks {
			slices.SortFunc(links, compareLinks)
		}
	}
}
