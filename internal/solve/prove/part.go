package prove

import (
	"context"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
	"github.com/ccnb-go/corrclust/internal/solve/reduce"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// part is a piece that the first pass has left open.
type part struct {
	index, size int
	totals
	// clustered says that some method has had a go at its labels, and solved that they are optimal, whatever its certificate proves.
	clustered, solved bool
	// done says that more rounds are of no use.
	done           bool
	searches, work int

	// prover is nil unless it rests between two turns, and then holds so many bytes.
	prover *prover
	bytes  float64
	// dual is on the nodes of the whole. That of a resting prover is better if dualIsStale.
	dual        *ascent.Dual
	dualIsStale bool
}

// restingBytes is the most that provers or open nodes of a tree hold while they wait, however much memory there is.
const restingBytes = 500e6

// effortOf returns the effort that gives a piece its share of one search of the whole.
func (d *divided) effortOf(p *prover, share float64) float64 {
	return min(float64(share*search.Work(d.in))/search.Work(p.in), 1)
}

// resume returns a part's prover, for a turn in which it has that share of the size of the parts at work.
func (d *divided) resume(part *part, t turn, share float64) *prover {
	p := part.prover
	if p == nil {
		p = &prover{in: d.pieces.Instance(part.index), labels: asClustering(d.labels.Of(part.index)), searches: part.searches}
		p.cost = p.in.Cost(p.labels)
	}
	p.ctx, p.options, p.effort = t.ctx, d.options, d.effortOf(p, share)
	p.options.Threads, p.options.Start, p.options.Precision = t.threads, nil, d.precision
	d.listenTo(p, part, t.alone)
	if !part.clustered {
		part.clustered = true
		options := search.Options{Seed: d.options.Seed, Threads: t.threads, Effort: shortEffort}
		if d.options.Start != nil {
			options.Start = p.labels
		}
		p.offer(search.Run(t.ctx, p.in, options))
		p.report(0)
	}
	return p
}

// listenTo passes on a piece's bounds as those of the whole.
func (d *divided) listenTo(p *prover, part *part, alone bool) {
	shownCost, shownLower := part.cost, d.lowerOf(part.totals)
	p.options.Pulse = func(cost, lower float64) {
		if p.allowance > 0 && p.ascent != nil { // a certificate does not round each piece's bound up
			lower = min(lower, p.ascent.Lower())
		}
		cost, lower = min(cost, shownCost), max(lower, shownLower)
		d.show(cost-shownCost, lower-shownLower)
		shownCost, shownLower = cost, lower
	}
	p.options.Enough = func(cost, lower float64) bool {
		if p.options.Pulse(cost, lower); alone {
			d.tell(d.shown.cost, d.shown.lower)
		}
		return d.stopped
	}
}

// record takes a prover's clustering, and a bound that it has proven.
func (d *divided) record(part *part, p *prover, lower float64) {
	if modular := p.in.Modular(); modular != nil { // its weights are rounded otherwise than the whole's
		lower -= float64(1e-15 * modular.Resolution * modular.Edges)
	}
	gain := max(part.cost-p.cost, 0)
	store(d.labels.Of(part.index), p.labels)
	part.cost, part.searches = p.cost, p.searches
	// What rounding takes from the difference must not count as proven.
	narrowed := func(gap float64) float64 { return max(gap-gain, 0) + float64(1e-15*gain) }
	part.certifiedGap = narrowed(part.certifiedGap)
	part.provenGap = d.inGrains(p.cost, min(narrowed(part.provenGap), p.cost-lower))
	part.solved = part.solved || part.provenGap <= d.precision*part.cost
	if p.ascent != nil && p.cost-p.ascent.Lower() < part.certifiedGap {
		part.certifiedGap, part.dualIsStale = max(p.cost-p.ascent.Lower(), 0), d.certifying
	}
	part.prover = p
}

// release lets go of a part's prover, but for its inequalities.
func (d *divided) release(part *part) {
	if part.dualIsStale {
		part.dual, part.dualIsStale = &ascent.Dual{}, false
		appendRenumbered(part.dual, part.prover.ascent.Dual(), d.pieces.Nodes(part.index))
	}
	part.prover, part.bytes = nil, 0
}

// rest ends a turn. If the prover is wanted again, it stays while it fits into the part's share of the memory. So must the inequalities.
func (d *divided) rest(part *part, wanted bool, room memory.Budget, share float64) {
	p, room := part.prover, room.Share(share/2)
	if wanted && p.ascent != nil {
		part.bytes = float64(p.ascent.Bytes() + 20*part.size)
		if (part.bytes <= share*restingBytes || share >= 0.25) && room.Fit(1, part.bytes) == 1 {
			p.ascent.Rest()
			return
		}
	}
	d.release(part)
	if part.dual != nil && share < 0.25 && room.Fit(1, certificateBytes(part.dual)) == 0 {
		part.dual, part.certifiedGap, part.done = nil, part.cost, true
	}
}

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
	grant := min(work/2, float64(fixedWork(d.in)))
	if _, timed := d.ctx.Deadline(); timed { // every piece should get some bound soon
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
