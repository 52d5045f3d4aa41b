// Package search is the local search behind the clusterings: greedy
// contraction, multilevel moves, Kernighan–Lin, annealing and recombination. Its
// memory is linear in the nodes and the listed pairs, whatever the absent weight.
//
// Every function returns labels 0, 1, … in order of first appearance. When its
// context ends, it returns the best clustering so far.
package search

import (
	"context"
	"math/rand/v2"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Quick returns a clustering from one multilevel pass and one of Kernighan–Lin,
// on one core. It reads the listed pairs a few dozen times, and is the same in every run.
func Quick(ctx context.Context, in *signed.Instance) signed.Clustering {
	return Polish(ctx, in, toClustering(singletons(in.Nodes())))
}

// Polish is Quick from a given clustering, and returns one that costs no more.
// No move of one node, and no merge of two clusters, improves the result.
func Polish(ctx context.Context, in *signed.Instance, start signed.Clustering) signed.Clustering {
	labels, _ := byScale(ctx, in, Options{Start: start}, func(standIn *signed.Instance, options Options) (signed.Clustering, error) {
		w, g, labels := newWorker(ctx, rand.NewPCG(1, 1)), newGraph(standIn), fromClustering(options.Start)
		w.cycle(g, labels, 0)
		w.kernighanLin(g, labels)
		return toClustering(w.settle(g, labels)), nil
	})
	return labels
}

// Options adjusts Run.
type Options struct {
	Seed uint64
	// Threads limits the cores in use. 0 is all.
	Threads int
	// Start, if not nil, is a clustering to improve on.
	Start signed.Clustering
	// Effort scales the fixed amount of work, of which less is done if the best cost is found early.
	// 0 stands for 1, and for up to 2 while the cost still falls.
	Effort float64
	// Deadline, if set, replaces the fixed amount of work: the search goes on until then.
	Deadline time.Time
	// Enough, if not nil, hears the best cost after each generation, and ends the search by returning true.
	Enough func(cost float64) bool
}

// Work returns about the fixed amount of work of Run at an effort of 1, in arcs read.
func Work(in *signed.Instance) float64 { return fixedWork(in.Nodes() + 2*len(in.Pairs())) }

// Run is the full search. Without a deadline, the result depends on the
// instance, the seed, the start and the effort alone.
func Run(ctx context.Context, in *signed.Instance, options Options) signed.Clustering {
	if in.Nodes() < 2 {
		return make(signed.Clustering, in.Nodes())
	}
	labels, _ := byScale(ctx, in, options, func(standIn *signed.Instance, options Options) (signed.Clustering, error) {
		if isLarge(ctx, standIn) {
			return newLargeSearch(ctx, in, standIn, options).finish(), nil
		}
		began := time.Now()
		e := newEvolution(ctx, in, newGraph(standIn), options)
		defer e.heedDeadline(began)()
		return toClustering(e.finish(ctx)), nil
	})
	return labels
}

// heedDeadline makes the evolution's context end a little before the deadline, if there is one.
func (e *evolution) heedDeadline(began time.Time) (release context.CancelFunc) {
	if e.options.Deadline.IsZero() {
		return func() {}
	}
	// Winding up takes about half as long as building the graph did.
	e.ctx, release = context.WithDeadline(e.ctx, e.options.Deadline.Add(-min(time.Since(began)/2, time.Second/2)))
	return release
}

// finish runs the evolution, and settles its best member.
func (e *evolution) finish(ctx context.Context) []int32 {
	e.run()
	last := e.ctx
	if e.g.size() < 1<<18 { // a moment's work
		last = context.WithoutCancel(ctx)
	}
	return newWorker(last, rand.NewPCG(1, 1)).settle(e.g, e.jobs.onGraph(e.best.labels))
}
