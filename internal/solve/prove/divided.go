package prove

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
	"github.com/ccnb-go/corrclust/internal/solve/direct"
	"github.com/ccnb-go/corrclust/internal/solve/reduce"
)

// sizeOf measures one pass over a graph.
func sizeOf(nodes, pairs int) int { return nodes + 2*pairs }

// nearlyAll is the share of an instance from which copying a piece gains nothing.
const nearlyAll = 0.9

// split returns nil if one piece is that share of the instance or more, and is neither small nor thin.
func split(in *signed.Instance, share float64) *reduce.Pieces {
	whole := sizeOf(in.Nodes(), len(in.Graph().Pairs()))
	return reduce.Split(in, func(nodes, pairs int) bool {
		thin := direct.IsThin(nodes, pairs) && in.Modular() == nil && in.Absent() <= 0
		return float64(sizeOf(nodes, pairs)) >= share*float64(whole) && nodes > direct.MostNodes && !thin
	})
}

// divided holds both bounds on an instance that has been split. Its cost and its gap are the sums of the pieces'.
type divided struct {
	ctx     context.Context
	in      *signed.Instance
	options Options
	// certifying says that the pieces' inequalities are kept for a certificate.
	certifying bool
	weights    certcheck.Weights
	// precision is the share of a piece's cost that may stay open.
	precision float64

	pieces *reduce.Pieces
	labels reduce.Labels
	// closed sums the pieces that needed no prover, and duals holds their inequalities.
	closed totals
	duals  []*ascent.Dual
	// open holds the others, the largest first.
	open    []*part
	stopped bool

	// shown is what the listeners hear. It follows the pieces as they go, in any order, so no decision may rest on it.
	shown struct {
		sync.Mutex
		cost, lower float64
		at          time.Time
	}
}

// totals sums over pieces. The certified gap is to the bound of their inequalities, and the proven one to any bound.
type totals struct{ cost, certifiedGap, provenGap float64 }

func (t *totals) add(other totals) {
	t.cost += other.cost
	t.certifiedGap += other.certifiedGap
	t.provenGap += other.provenGap
}

func (d *divided) running() bool { return !d.stopped && d.ctx.Err() == nil }

func (d *divided) totals() totals {
	sum := d.closed
	for _, part := range d.open {
		sum.add(part.totals)
	}
	return sum
}

func (d *divided) provenGap() float64 { return d.totals().provenGap }

// inGrains lowers a piece's gap to a multiple of the grain, as the difference of two costs is one.
func (d *divided) inGrains(cost, gap float64) float64 {
	if grain := d.weights.Grain; grain > 0 {
		return min(gap, float64(math.Floor((gap+float64(1e-12*cost))/grain)*grain))
	}
	return gap
}

// lowerOf returns the bound that the caller will get.
func (d *divided) lowerOf(t totals) float64 {
	if d.certifying {
		return max(t.cost-t.certifiedGap, 0)
	}
	return max(t.cost-t.provenGap, 0)
}

// report tells Enough of the whole. No piece may be at work.
func (d *divided) report() {
	sum := d.totals()
	d.shown.cost, d.shown.lower = sum.cost, d.lowerOf(sum)
	d.tell(d.shown.cost, d.shown.lower)
}

func (d *divided) tell(cost, lower float64) {
	d.stopped = d.stopped || d.options.Enough != nil && d.options.Enough(cost, min(lower, cost))
}

// show takes note of a change in some pieces, and passes it on to Pulse a few times a second.
func (d *divided) show(cost, lower float64) {
	d.shown.Lock()
	defer d.shown.Unlock()
	d.shown.cost += cost
	d.shown.lower += lower
	if d.options.Pulse != nil && time.Since(d.shown.at) >= 200*time.Millisecond {
		d.options.Pulse(d.shown.cost, max(min(d.shown.lower, d.shown.cost), 0))
		d.shown.at = time.Now()
	}
}

// lift returns the clustering of the whole, which is the start unless it is cheaper.
func (d *divided) lift() signed.Clustering {
	labels := d.pieces.Lift(d.labels)
	if start := d.options.Start; start != nil && certcheck.Cost(d.in, start).Cmp(certcheck.Cost(d.in, labels)) <= 0 {
		return start.Canonical()
	}
	return labels
}

// bound returns what the pieces prove of the labels of lift, with a certificate or without.
func (d *divided) bound(labels signed.Clustering) bound.Bound {
	return boundWithin(d.in, labels, d.provenGap())
}

func boundWithin(in *signed.Instance, labels signed.Clustering, gap float64) bound.Bound {
	b := bound.Within(in, labels, gap)
	if b.Optimal {
		return b
	}
	return bound.Of(in, labels, b.Cost, b.Lower-(b.Cost-bound.Summed(b.Cost))) // the gap is a difference of rounded sums
}

// certifiedDuals ends the work on the open pieces, and returns the inequalities of all.
func (d *divided) certifiedDuals() []*ascent.Dual {
	duals := slices.Clone(d.duals)
	for _, part := range d.open {
		d.release(part)
		if part.dual != nil {
			duals = append(duals, part.dual)
		}
	}
	return duals
}

// turn is what a piece gets while it is worked on.
type turn struct {
	ctx     context.Context
	threads int
	// alone says that no other piece is at work.
	alone bool
}

// giants returns how many of the parts, the largest first, have a quarter of their size or more.
// Those get all threads, one after another, and the others run side by side.
func giants(parts []*part) (count int) {
	total := totalSize(parts)
	for count < len(parts) && 4*parts[count].size >= total && (parts[count].size >= 2000 || len(parts) == 1) {
		count++
	}
	return count
}

func totalSize(parts []*part) (size int) {
	for _, part := range parts {
		size += part.size
	}
	return size
}

// each gives every part a turn, the giants last, until the work is stopped.
// What a job computes must not depend on its threads, nor on the other parts.
func (d *divided) each(parts []*part, job func(*part, turn)) {
	count, budget := giants(parts), d.freeMemory()
	small := parts[count:]
	workers := max(min(parallel.Workers(d.options.Threads), len(small)), 1)
	// Half is for the provers that rest and for the inequalities that are kept.
	shared := turn{ctx: budget.Share(0.5 / float64(workers)).In(d.ctx), threads: max(parallel.Workers(d.options.Threads)/workers, 1)}
	if len(small) > 0 && !d.stopped {
		_ = parallel.For(d.ctx, workers, len(small), func(_, i int) { job(small[i], shared) })
		d.report()
	}
	for _, part := range slices.Backward(parts[:count]) {
		if d.running() {
			job(part, turn{d.freeMemory().Less(-part.bytes).In(d.ctx), d.options.Threads, true})
			d.report()
		}
	}
}

// freeMemory returns the budget, less what the pieces hold.
func (d *divided) freeMemory() memory.Budget {
	held := float64(12*d.in.Nodes() + 4*len(d.in.Graph().Pairs()) + 8*len(d.labels.Members))
	for _, dual := range d.duals {
		held += certificateBytes(dual)
	}
	for _, part := range d.open {
		held += part.bytes
		if part.dual != nil {
			held += certificateBytes(part.dual)
		}
	}
	return memory.BudgetOf(d.ctx).Less(held)
}

// where returns the open parts for which a condition holds.
func (d *divided) where(condition func(*part) bool) []*part {
	return slices.DeleteFunc(slices.Clone(d.open), func(part *part) bool { return !condition(part) })
}

func largestFirst(parts []*part) {
	slices.SortFunc(parts, func(a, b *part) int { return cmp.Or(b.size-a.size, a.index-b.index) })
}
