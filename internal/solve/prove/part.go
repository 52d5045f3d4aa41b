package prove

import (
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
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
	return p
}

// clusterLarge gives a short search to the pieces that the first pass has left to wait, so that a time limit finds none without.
func (d *divided) clusterLarge() {
	d.each(d.where(func(part *part) bool { return !part.clustered }), func(part *part, t turn) {
		p := d.resume(part, t, 1)
		var start signed.Clustering
		if d.options.Start != nil {
			start = p.labels
		}
		p.offer(p.shortSearch(start))
		part.clustered = true
		d.record(part, p, 0)
		d.release(part)
	})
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
