package prove

import (
	"cmp"
	"context"
	"math"
	"strconv"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/base/seed"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// prover holds both bounds on one instance.
type prover struct {
	ctx     context.Context
	in      *signed.Instance
	options Options
	weights certcheck.Weights

	labels signed.Clustering
	cost   float64
	ascent *ascent.Ascent // nil before the first round
	scale  float64        // the cost when the ascent began
	rounds int
	work   int // of its ascents and its branches

	// These are for a piece. allowance, if positive, is the gap that its certificate may leave, and effort, if positive, scales its searches.
	allowance, effort float64

	searches, searchedAt int // full searches so far, and the work at the last
	doubts               int // times that the checker found less than the ascent claimed
	reported             float64
	searchPaid           bool // the last full search lowered the cost
	stopped              bool
}

// newProver starts with a short search, since the ascent often finds the rest.
func newProver(ctx context.Context, in *signed.Instance, options Options) *prover {
	p := &prover{ctx: ctx, in: in, options: options}
	p.labels = p.shortSearch(options.Start)
	if p.cost = in.Cost(p.labels); options.Start != nil && in.Cost(options.Start) <= p.cost {
		p.labels, p.cost = options.Start.Canonical(), in.Cost(options.Start)
	}
	p.report(0)
	return p
}

func (p *prover) shortSearch(start signed.Clustering) signed.Clustering {
	options := search.Options{Seed: p.options.Seed, Threads: p.options.Threads, Start: start, Effort: 0.02}
	options.Enough = func(cost float64) bool {
		if p.options.Pulse != nil {
			p.options.Pulse(cost, 0)
		}
		return false
	}
	return search.Run(p.ctx, p.in, options)
}

func (p *prover) running() bool { return !p.stopped && p.ctx.Err() == nil }

func (p *prover) report(lower float64) {
	p.reported = lower
	p.stopped = p.stopped || p.options.Enough != nil && p.options.Enough(p.cost, lower)
}

// pulse tells of a cost in the middle of a round or a search.
func (p *prover) pulse(cost float64) {
	if p.options.Pulse != nil {
		p.options.Pulse(min(cost, p.cost), min(max(p.lower(), p.reported), cost))
	}
}

func (p *prover) offer(labels signed.Clustering) {
	cost := p.in.Cost(labels)
	if cost >= p.cost {
		return
	}
	// The ascent's steps and its rounding errors are in proportion to the cost that it began with.
	if p.labels, p.cost = labels, cost; p.ascent != nil && cost > 0 && cost < p.scale/4 {
		p.startAscent()
	}
}

func (p *prover) startAscent() {
	p.ascent, p.scale, p.searchedAt = ascent.New(p.in, p.labels, p.options.Threads), p.cost, p.work
	p.weights = certcheck.Describe(p.in, p.cost)
	p.ascent.OnPulse(func() { p.pulse(p.cost) })
}

// margin is far more than the rounding errors of the ascent's bound, unless that would hide a whole grain.
func (p *prover) margin() float64 {
	return min(max(p.weights.Grain/8, 1e-12*p.cost), 1e-9*p.cost)
}

// proven returns what a bound of the ascent proves: a little less, but then a whole number of grains.
func (p *prover) proven(bound float64) float64 {
	bound = max(bound-p.margin(), 0)
	if grain := p.weights.Grain; grain > 0 {
		bound = math.Ceil(bound/grain) * grain
	}
	if p.weights.LeavesNoStep(p.cost - bound) {
		bound = max(bound, p.cost-p.margin()-p.weights.Blur)
	}
	return min(bound, p.cost)
}

func (p *prover) lower() float64 {
	if p.ascent == nil {
		return 0
	}
	return p.proven(p.ascent.Lower())
}

func (p *prover) gap() float64 { return p.cost - p.lower() }

// tolerance returns the gap that may stay open.
func (p *prover) tolerance() float64 {
	if p.options.Precision > 0 {
		return min(p.weights.Tolerance(p.cost), p.options.Precision*p.cost)
	}
	return p.weights.Tolerance(p.cost)
}

// goal returns the bound of the ascent beyond which the clustering is optimal, or as near to it as the ascent can tell.
func (p *prover) goal() float64 {
	if p.allowance > 0 {
		return p.cost - max(p.allowance, 4e-12*p.cost)
	}
	tolerance := max(4e-12*p.cost, p.tolerance()/2)
	return p.cost - max(p.weights.Grain-2*p.margin(), float64(0.99*p.weights.Step), tolerance)
}

func (p *prover) isOptimal() bool {
	return p.cost == 0 || p.ascent != nil && p.ascent.Lower() > p.goal()
}

func (p *prover) isStalled() bool { return p.ascent.Settled(p.goal(), 40, 0.02) }

// round takes a round of the ascent, and now and then tries the clustering that it suggests.
func (p *prover) round() {
	if p.ascent == nil {
		p.startAscent()
	}
	before := p.ascent.Work()
	p.ascent.Round(memory.BudgetOf(p.ctx).Share(ascentShare).In(p.ctx), p.cost)
	p.work += p.ascent.Work() - before
	if p.rounds++; p.rounds%10 == 0 && !p.isOptimal() {
		p.offerRounded(p.ascent)
	}
	p.report(p.lower())
}

func (p *prover) offerRounded(a *ascent.Ascent) {
	labels := a.Clustering().Canonical()
	p.offer(labels) // polishing ignores gains far below the heaviest weight
	p.offer(search.Polish(p.ctx, p.in, labels))
}

// searchIsDue gives the search about a third of the time, or more once the bound has stalled.
func (p *prover) searchIsDue() bool {
	if p.isOptimal() || p.gap() <= p.options.Gap*p.cost {
		return false
	}
	const ascentPerSearchWork = 4
	due := ascentPerSearchWork * search.Work(p.in) * p.nextEffort()
	if p.searches > 0 && !p.isStalled() {
		due *= 4
	}
	return float64(p.work-p.searchedAt) >= due
}

// nextEffort makes each search longer than the last: long runs find what many short ones do not.
func (p *prover) nextEffort() float64 {
	return float64(cmp.Or(p.effort, 1) * portable.Pow(1.5, float64(p.searches)))
}

// search runs the full search: first as Search does by default, and later from the best clustering.
func (p *prover) search() {
	options := search.Options{Seed: p.options.Seed, Threads: p.options.Threads, Effort: p.nextEffort()}
	if p.searches > 0 {
		options.Seed, options.Start = seed.Derive(options.Seed, "prove", strconv.Itoa(p.searches)), p.labels
	}
	enough := p.lower() / max(1-p.options.Gap, 0x1p-52)
	options.Enough = func(cost float64) bool {
		p.pulse(cost)
		return cost <= enough
	}
	budget := memory.BudgetOf(p.ctx)
	if p.ascent != nil {
		budget = budget.Less(min(float64(ascentShare*budget.Bytes()), float64(3*p.ascent.Bytes())))
	}
	before := p.cost
	p.offer(search.Run(budget.In(p.ctx), p.in, options))
	p.searchPaid = p.cost < before
	p.searches, p.searchedAt = p.searches+1, p.work
	p.report(max(p.lower(), min(p.reported, p.cost)))
}

// searchInstead spends the time on the clustering, where no ascent fits into memory.
func (p *prover) searchInstead() {
	p.search()
	for !p.options.Deadline.IsZero() && p.running() {
		p.search()
	}
}
