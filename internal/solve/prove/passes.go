package prove

import (
	"context"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/internal/solve/reduce"
)

// boundPieces is Bound on an instance that splits.
func boundPieces(ctx context.Context, pieces *reduce.Pieces, options Options) (*Outcome, error) {
	d := newDivided(ctx, pieces, options, true)
	switch {
	case !options.Deadline.IsZero():
		d.raiseCertified(math.Inf(1), func(*prover) bool { return false })
	case options.limited():
		d.raiseCertified(math.Inf(1), (*prover).isStalled)
	default:
		d.raiseCertified(float64(fixedWork(d.in)), (*prover).isStalled)
	}
	if sum := d.totals(); options.MaxRounds == 0 && sum.certifiedGap > d.allowedGap(sum.cost) {
		d.searchOnce()
	}
	return certify(ctx, d.in, d.lift(), d.certifiedDuals()...)
}

// searchOnce gives each piece a full search, unless it has had one or needs none.
func (d *divided) searchOnce() {
	parts := d.where(func(part *part) bool { return !part.solved && part.searches == 0 })
	size := float64(totalSize(parts))
	d.each(parts, func(part *part, t turn) {
		d.release(part)
		p := d.resume(part, t, float64(part.size)/size)
		p.search()
		d.record(part, p, 0)
		d.release(part)
	})
}

// allowedGap returns the gap of a certificate that ends the work. The checker rounds the bound up once, for all pieces together.
func (d *divided) allowedGap(cost float64) float64 {
	return max(float64(d.options.Gap*cost)*(1-1e-6), 0.9*d.weights.Grain, d.precision*cost/2)
}

// raiseCertified works on the open pieces in passes, until the gap is closed, all have stalled or so much work is spent.
// Each pass shares its work out, half by size and half by the gap that is left.
func (d *divided) raiseCertified(work float64, stalled func(*prover) bool) {
	d.clusterLarge()
	grant := min(work/2, float64(fixedWork(d.in)))
	// Under a deadline every piece should get some bound soon. And towards a gap, short passes let easy pieces make up for hard ones.
	if _, timed := d.ctx.Deadline(); timed || d.options.Gap > 0 {
		grant = 3000 * float64(totalSize(d.open))
	}
	for ; d.running() && grant > 0; grant = min(2*grant, work) {
		parts, allowance := d.worthRaising()
		if len(parts) == 0 {
			return
		}
		size, gap, room := float64(totalSize(parts)), 0.0, d.freeMemory()
		for _, part := range parts {
			gap += part.certifiedGap
			work += float64(part.work)
			room = room.Less(-part.bytes)
		}
		d.each(parts, func(part *part, t turn) {
			share, gapShare := float64(part.size)/size, part.certifiedGap/gap
			p := d.resume(part, t, share)
			p.allowance = max(allowance*gapShare, math.SmallestNonzeroFloat64)
			d.raise(part, p, float64(grant*(share+gapShare)/2), stalled)
			d.rest(part, !p.isOptimal() && (!part.done || !part.solved), room, share)
		})
		for _, part := range parts {
			work -= float64(part.work)
		}
	}
}

// worthRaising returns the parts that can still narrow a gap that matters, and the gap that they may leave together.
func (d *divided) worthRaising() (parts []*part, allowance float64) {
	sum := d.totals()
	parts = d.where(func(part *part) bool { return !part.done && part.certifiedGap > 4e-12*part.cost })
	stuck := sum.certifiedGap
	for _, part := range parts {
		stuck -= part.certifiedGap
	}
	// Where the goal is out of reach, the others need only be small beside those that are stuck.
	allowed := d.allowedGap(sum.cost)
	if allowance = allowed - stuck; allowance <= 0 {
		allowance = min(stuck/100, max(allowed, stuck/1000))
	}
	if sum.certifiedGap-stuck <= allowance {
		return nil, 0
	}
	return parts, 0.99 * allowance
}

// raise takes rounds on one piece, until it reaches its goal, stalls, or has spent so much more work.
func (d *divided) raise(part *part, p *prover, work float64, stalled func(*prover) bool) {
	before := p.work
	if p.ascent == nil { // it must first come as far as the last prover did
		work += float64(part.work)
		part.done = !ascentFits(p.ctx, p.in)
	}
	for !part.done && p.running() && !p.isOptimal() && float64(p.work-before) < work {
		p.round()
		part.done = p.rounds == d.options.MaxRounds || stalled(p) || d.options.Deadline.IsZero() && part.solved && p.isSettled()
		if !part.solved && p.searchIsDue() && (p.searches == 0 || d.options.limited()) {
			p.search()
		}
	}
	if p.ascent != nil && !p.isOptimal() {
		p.ascent.TakeStock()
	}
	part.done = part.done || p.work == before && p.running() // it cannot come nearer
	part.work += p.work - before
	d.record(part, p, p.lower())
}

// solve makes every piece optimal, as far as time allows. The smallest come first, since a hard one may take all the time.
func (d *divided) solve() {
	d.clusterLarge()
	parts := d.where(func(part *part) bool { return !part.solved })
	size := float64(totalSize(parts))
	slices.Reverse(parts[giants(parts):])
	d.each(parts, func(part *part, t turn) {
		p := d.resume(part, t, float64(part.size)/size)
		d.release(part)
		p.allowance = 0
		d.record(part, p, p.solve())
		d.release(part)
	})
}
