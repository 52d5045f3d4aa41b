// Package prove closes in on the optimum from both sides: the local search from
// above, and the ascent from below. Search is mostly the first; Bound gives a certificate;
// Exact goes on by reductions and branching. Each first splits the instance into pieces.
package prove

import (
	"context"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
)

// Options adjusts Search, Bound and Exact.
type Options struct {
	Seed    uint64
	Threads int
	// Start, if not nil, is a clustering to improve on.
	Start signed.Clustering
	// Gap, if positive, replaces Bound's fixed amount of work: it goes on until (cost − lower)/cost is that small, or stalls.
	Gap float64
	// MaxRounds and Deadline, if set, replace it too, and end the work. Exact reads only Deadline.
	MaxRounds int
	Deadline  time.Time
	// Precision, if positive, is the largest share of the cost that may stay open, where the instance is part of a finer one.
	Precision float64
	// Enough, if not nil, hears both bounds after each round, and ends the work by returning true.
	Enough func(cost, lower float64) bool
	// Pulse, if not nil, hears them a few times a second in between. It may be called on any goroutine, but on one at a time.
	Pulse func(cost, lower float64)
}

// Outcome is a clustering, and a certified bound on the optimum.
type Outcome struct {
	Labels signed.Clustering
	certcheck.Interval
	Inequalities *certcheck.Inequalities
	// OutOfTime says that the deadline or the end of the context stopped the work.
	OutOfTime bool
}

// fixedWork returns the work, in the ascent's units, that Bound does with no limit.
func fixedWork(in *signed.Instance) int { return max(6e9, 30_000*len(in.Pairs())) }

// Bound improves the clustering and its bound until they meet or a limit is
// reached. Unless the deadline or the end of ctx stops it, the threads do not affect the outcome.
func Bound(ctx context.Context, in *signed.Instance, options Options) (*Outcome, error) {
	ctx, cancel := withDeadline(ctx, options.Deadline)
	defer cancel()
	if pieces := split(in, nearlyAll); pieces != nil {
		return boundPieces(ctx, pieces, options)
	}
	p := newProver(ctx, in, options)
	if p.cost > 0 && !ascentFits(ctx, in) {
		p.searchInstead()
		return p.certify()
	}
	limited := options.limited()
	for p.running() {
		if p.isOptimal() || p.gap() <= options.Gap*p.cost {
			// The ascent's own figure has rounding errors, so the checker has the last word.
			outcome, err := p.certify()
			if err != nil || outcome.Optimal || options.Gap > 0 && outcome.Cost-outcome.Lower <= options.Gap*outcome.Cost {
				return outcome, err
			}
			if p.doubts++; p.doubts > 20 && options.Deadline.IsZero() {
				if p.searches == 0 { // the gap that rounding hides may hold a better clustering
					p.search()
				}
				break
			}
		}
		stalled := p.ascent != nil && p.isStalled()
		spent := !limited && p.ascent != nil && p.ascent.Work() >= fixedWork(in)
		outOfRounds := p.rounds > 0 && p.rounds == options.MaxRounds
		switch {
		case p.searches == 0 && (stalled || spent) && !outOfRounds:
			p.search()
		case options.Deadline.IsZero() && (stalled || spent) || outOfRounds:
			p.ascent.TakeStock()
			return p.certify()
		default:
			p.round()
			if p.searchIsDue() && (p.searches == 0 || limited) {
				p.search()
			}
		}
	}
	return p.certify()
}

// limited reports whether a limit replaces the fixed amount of work.
func (o Options) limited() bool { return o.Gap > 0 || o.MaxRounds > 0 || !o.Deadline.IsZero() }

// ascentShare is the part of the memory that an ascent may hold. The rest is for the search, and for the certificate and its check.
const ascentShare = 0.7

// ascentFits reports whether there is room to begin an ascent, which then keeps as many inequalities as fit.
func ascentFits(ctx context.Context, in *signed.Instance) bool {
	return memory.BudgetOf(ctx).Share(ascentShare).Fit(1, ascent.LeastBytes(in)) == 1
}

func withDeadline(ctx context.Context, deadline time.Time) (context.Context, context.CancelFunc) {
	if deadline.IsZero() {
		return context.WithCancel(ctx)
	}
	return context.WithDeadline(ctx, deadline)
}
