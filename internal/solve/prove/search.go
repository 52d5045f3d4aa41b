package prove

import (
	"cmp"
	"context"
	"math"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
	"github.com/ccnb-go/corrclust/internal/solve/direct"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// Search is search.Run on each piece, but for those that a little work proves optimal. It reads neither Gap nor MaxRounds.
// The bound is 0 unless it is half of the cost or more: one that leaves out most of the instance would only mislead.
//
// It ends early at a cost of stopAt or less, but only once it has proven what it would have anyway. The result is then the same.
func Search(ctx context.Context, in *signed.Instance, options Options, stopAt float64) (signed.Clustering, bound.Bound) {
	options = hidingWeakBounds(options)
	var labels signed.Clustering
	var cost, gap float64
	share := nearlyAll
	if len(in.Graph().Pairs()) > 1_500_000 { // a copy would add much to the memory that the search needs
		share = 0.6
	}
	if pieces := split(in, share); pieces != nil {
		timed, cancel := withDeadline(ctx, options.Deadline)
		defer cancel()
		d := newDivided(timed, pieces, options, false)
		d.search(ctx, stopAt)
		sum := d.totals()
		labels, gap = d.lift(), sum.provenGap
		if 2*gap < sum.cost {
			return labels, d.bound(labels)
		}
		cost = in.Cost(labels)
	} else {
		p := &prover{ctx: ctx, in: in, options: options}
		lower := p.searchAndBound(0, stopAt, true)
		labels, cost, gap = p.labels, p.cost, p.cost-lower
	}
	if gap > cost/2 || cost == 0 {
		return labels, bound.Bound{Cost: cost, Optimal: cost == 0}
	}
	return labels, boundWithin(in, labels, gap)
}

func hidingWeakBounds(options Options) Options {
	shown := func(cost, lower float64) float64 {
		if lower < cost/2 {
			return 0
		}
		return lower
	}
	if enough := options.Enough; enough != nil {
		options.Enough = func(cost, lower float64) bool { return enough(cost, shown(cost, lower)) }
	}
	pulse := options.Pulse
	options.Pulse = func(cost, lower float64) {
		if pulse != nil {
			pulse(cost, shown(cost, lower))
		}
	}
	return options
}

// search takes one pass over the open pieces, or under a deadline longer and longer ones.
// A search winds up by itself before its deadline, so ctx has none.
func (d *divided) search(ctx context.Context, stopAt float64) {
	began, deadline := time.Now(), d.options.Deadline
	d.ctx = ctx
	for parts, end := d.open, deadline; len(parts) > 0 && d.running(); {
		size, endOf := float64(totalSize(parts)), d.timeSlices(parts, end)
		d.each(parts, func(part *part, t turn) {
			end, enough := endOf(part, t), 0.0
			if t.alone && part == parts[0] { // it is the last
				enough = float64(stopAt*(1-1e-13)) - (d.totals().cost - part.cost)
			}
			if end.IsZero() || time.Now().Before(deadline) || !part.clustered {
				d.searchPart(part, t, float64(part.size)/size, end, enough)
			}
		})
		if deadline.IsZero() || time.Until(deadline) < time.Millisecond || d.totals().cost <= stopAt {
			return
		}
		parts, end = d.where(func(part *part) bool { return !part.solved }), deadline
		if len(parts) > 1 && time.Until(deadline) > 4*time.Since(began) {
			end = time.Now().Add(2 * time.Since(began))
		}
	}
}

// timeSlices returns when a part's turn ends, if the pass has an end: its time goes to the parts by their size.
func (d *divided) timeSlices(parts []*part, end time.Time) func(*part, turn) time.Time {
	if end.IsZero() {
		return func(*part, turn) time.Time { return end }
	}
	count := giants(parts)
	size, giantsLeft := float64(totalSize(parts)), float64(totalSize(parts[:count]))
	began, left := time.Now(), float64(time.Until(end))
	endOfSmall := began.Add(time.Duration(left * (1 - giantsLeft/size)))
	workers := float64(min(parallel.Workers(d.options.Threads), len(parts)-count))
	return func(part *part, t turn) time.Time {
		slice := min(left*workers*float64(part.size)/size, float64(time.Until(endOfSmall)))
		if t.alone {
			slice = float64(time.Until(end)) * float64(part.size) / giantsLeft
			giantsLeft -= float64(part.size)
		}
		return time.Now().Add(time.Duration(slice))
	}
}

// searchPart tries the bound first on a piece of middling size, where that is often faster than the search.
func (d *divided) searchPart(part *part, t turn, share float64, end time.Time, stopAt float64) {
	first, large := part.searches == 0, part.size >= largeSize
	if first && !end.IsZero() && (!large || !t.alone) { // the fixed amount of work, if it fits
		var cancel context.CancelFunc
		t.ctx, cancel = context.WithDeadline(t.ctx, end)
		defer cancel()
		end = time.Time{}
	}
	p := d.resume(part, t, share)
	if first && !large && p.in.Nodes() > direct.MostNodes {
		d.record(part, p, p.tryToProve(p.cost))
		p.ascent = nil
	}
	if part.clustered || d.options.Start != nil {
		p.options.Start = p.labels
	}
	if !part.solved {
		p.options.Deadline = end
		d.record(part, p, p.searchAndBound(part.cost-part.provenGap, stopAt, first && large))
	}
	part.clustered = true
	d.release(part)
}

// searchAndBound runs one full search from Options.Start, and returns a bound that is no less than lower.
// If mayProve, it tries to prove the cost optimal when that first stops falling.
func (p *prover) searchAndBound(lower, stopAt float64, mayProve bool) float64 {
	options := search.Options{
		Seed: p.options.Seed + uint64(p.searches), Threads: p.options.Threads, Start: p.options.Start, Deadline: p.options.Deadline,
	}
	if p.effort < 0.5 {
		options.Effort = p.effort
	}
	// A second prover has a clustering of its own, since the search shows only its cost while it runs.
	helper := &prover{ctx: p.ctx, in: p.in, options: p.options, cost: math.Inf(1)}
	helper.options.Enough = nil
	tried, last, target := !mayProve, math.Inf(1), bound.Target(p.in, lower)
	try := func(cost float64) {
		if tried = true; !looksEasy(p.in, cost) {
			return
		}
		ctx, cancel := withDeadline(p.ctx, p.options.Deadline)
		defer cancel()
		helper.ctx = ctx
		helper.options.Pulse = func(_, lower float64) { p.options.Pulse(cost, min(lower, cost)) }
		helper.offer(search.Quick(ctx, p.in))
		lower = max(lower, helper.tryToProve(cost))
		helper.ascent, target = nil, bound.Target(p.in, lower)
	}
	options.Enough = func(cost float64) bool {
		if !tried && (cost >= last || cost <= stopAt) && p.running() {
			try(cost)
		}
		last, p.cost = cost, min(cost, helper.cost)
		p.report(min(lower, p.cost))
		return p.stopped || p.cost <= target || cost <= stopAt
	}
	p.labels = search.Run(p.ctx, p.in, options)
	p.cost = p.in.Cost(p.labels)
	if !tried && p.running() {
		try(p.cost)
	}
	if helper.cost < p.cost && bound.NoDearer(p.in, helper.labels, p.labels) {
		p.labels, p.cost = helper.labels, helper.cost
	}
	p.searches++
	return min(lower, p.cost)
}

// looksEasy reports whether a bound may soon meet the cost, since the clustering keeps most of the weight.
func looksEasy(in *signed.Instance, cost float64) bool {
	const mostPairs = 300_000
	if in.Modular() != nil || in.Absent() > 0 || len(in.Pairs()) > mostPairs || cost == 0 {
		return false
	}
	positive, _ := in.Totals()
	return 3*cost <= positive
}

// easyWork is about what the ascent needs to prove an easy instance, for each unit of its size.
const easyWork = 6000

// tryToProve takes rounds towards a known cost, and returns the bound. A hard instance
// soon shows by its gap, and then loses about a twentieth of the time of its search.
func (p *prover) tryToProve(known float64) float64 {
	work, least := search.Work(p.in)*cmp.Or(p.effort, 1), float64(easyWork*sizeOf(p.in.Nodes(), len(p.in.Pairs())))
	if work < least && !looksEasy(p.in, known) || !ascentFits(p.ctx, p.in) {
		return 0
	}
	work = max(work, least)
	for p.running() && !p.isOptimal() {
		p.round()
		cost, worth := min(known, p.cost), 0.2
		switch gap := cost - p.lower(); {
		case gap <= p.tolerance()/2:
			worth = 0
		case gap <= max(cost/1000, p.weights.Grain):
			worth = 2
		case gap <= cost/50 || p.in.Nodes() < 1000 && gap <= cost/5:
			worth = 1
		}
		if float64(p.work) >= worth*work && (p.rounds >= 3 || float64(p.work) >= work/4) || worth == 0 || p.isSettled() {
			break
		}
	}
	return p.lower()
}
