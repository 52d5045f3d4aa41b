package replay

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/numeral"
	"github.com/ccnb-go/corrclust/internal/certfile"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// errUnconfirmed marks a number that may be true, but that neither the report nor this run has evidence for.
var errUnconfirmed = errors.New("this run cannot confirm")

// shownDigits is the share by which a bound may be off that was read from a note.
const shownDigits = 1e-9

// check returns the report's result if all of it is true. Where the report lacks the labels or
// the certificate, the result has today's, and these must be at least as good.
func (c Call) check(ctx context.Context, stated *Stated, fresh *cluster.Result, outcome *Outcome) (*cluster.Result, error) {
	if err := c.unpack(stated); err != nil {
		return nil, err
	}
	outcome.HeldLabels, outcome.HeldCertificate = stated.Labels != nil, stated.Certificate != nil
	result, err := c.confirm(stated.Result, fresh)
	if !errors.Is(err, errUnconfirmed) || stated.Numbers == nil {
		return result, err
	}
	if c.Limited && stated.Numbers.CutShort() {
		// What a time limit cut short is not compared, so it needs no evidence.
		result, outcome.HeldLabels = new(*fresh), false
		result.Status = stated.Numbers.Status
		return result, nil
	}
	// Each later cell may make the call again. Verify has a cache of its own.
	key := cache.NewKey("harder", c.Key)
	better, found := cache.Get[*cluster.Result](key)
	if !found {
		if better = c.workHarder(ctx, fresh, stated.Numbers); better == nil {
			return nil, err
		}
		_ = cache.Put(key, better) // it only saves time
	}
	return c.confirm(stated.Result, better)
}

// unpack takes the labels and the certificate from a saved proof or from a picture.
func (c Call) unpack(stated *Stated) error {
	if stated.Proof != "" {
		saved, err := certfile.Load(stated.Proof, c.Instance)
		if err != nil {
			return errors.New(strings.ReplaceAll(err.Error(), stated.Proof, "its proof"))
		}
		if p := saved.Proof; p != nil {
			stated.Labels, stated.Certificate = p.Labels, p.Certificate
		}
	}
	if stated.Labels == nil {
		stated.Labels = labelsOf(c.Instance, stated.Groups)
	}
	return nil
}

// labelsOf returns nil unless each node has a group, as it has not in a picture of a part.
func labelsOf(in *signed.Instance, groups map[string]string) (labels []int) {
	numbers := map[string]int{}
	for _, name := range in.Names() {
		group, found := groups[name]
		if !found {
			return nil
		}
		if _, numbered := numbers[group]; !numbered {
			numbers[group] = len(numbers)
		}
		labels = append(labels, numbers[group])
	}
	return labels
}

// workHarder improves on a fresh result, which may have stopped at its goal a little short of where the report's did.
// It returns nil if that fails.
func (c Call) workHarder(ctx context.Context, fresh *cluster.Result, goal *Numbers) *cluster.Result {
	const seed = 2 // not that of most calls
	better, err := cluster.Polish(ctx, c.Instance, fresh.Labels, cluster.Options{Seed: seed, Rules: c.Rules})
	if err != nil {
		return nil
	}
	if c.Proves && c.Rules.Empty() {
		options := cluster.ProveOptions{Seed: seed, Start: better.Labels}
		if c.Gap > 0 && goal.Lower > 0 && goal.Lower < better.Cost {
			options.Gap = 1 - goal.Lower/better.Cost
		}
		proof, err := cluster.Prove(ctx, c.Instance, options)
		if err != nil {
			return nil
		}
		better = &proof.Result
	}
	if better.Lower < fresh.Lower {
		better.Lower, better.UnderRules = fresh.Lower, fresh.UnderRules
	}
	if better.Certified < fresh.Certified || better.Certificate == nil {
		better.Certificate, better.Certified = fresh.Certificate, fresh.Certified
	}
	if fresh.Status == cluster.Optimal {
		better.Status = cluster.Optimal
	}
	return better
}

// confirm holds a stated result against the instance, and against a result that is known to be true.
func (c Call) confirm(stated Result, known *cluster.Result) (*cluster.Result, error) {
	r := &cluster.Result{Labels: known.Labels, Cost: known.Cost, Status: cluster.Finished, Certificate: known.Certificate}
	if stated.Labels != nil {
		if err := c.checkLabels(stated.Labels); err != nil {
			return nil, err
		}
		r.Labels = signed.Clustering(stated.Labels).Canonical()
		r.Cost = c.Instance.Cost(r.Labels)
	}
	certified, optimal := known.Certified, known.Status == cluster.Optimal && bound.NoDearer(c.Instance, r.Labels, known.Labels)
	if stated.Certificate != nil {
		checked, err := cluster.Verify(c.Instance, r.Labels, stated.Certificate)
		if err != nil {
			return nil, fmt.Errorf("its certificate fails: %w", err)
		}
		if n := stated.Numbers; n != nil && checked.Status != cluster.Optimal && n.Certified > float64(checked.Lower*(1+shownDigits)) {
			const format = "the report has the bound %s, and its certificate proves %s"
			return nil, fmt.Errorf(format, bound.AtLeast(n.Certified), bound.AtLeast(checked.Lower))
		}
		r.Certificate, certified = stated.Certificate, checked.Lower
		optimal = optimal || checked.Status == cluster.Optimal
	}
	claimed := c.claimedOf(stated, r.Cost, certified, optimal, known)
	if stated.Labels == nil && exceeds(known.Lower, claimed.Cost) {
		const format = "the report has the cost %s, and no clustering costs less than %s"
		return nil, fmt.Errorf(format, numeral.Cost(claimed.Cost), bound.AtLeast(known.Lower))
	}
	if err := c.checkCost(claimed, r, stated.Labels != nil); err != nil {
		return nil, err
	}
	proven := *r
	proven.Tighten(c.Instance, c.AtHand)
	lower := max(proven.Lower, certified)
	if claimed.UnderRules || !known.UnderRules {
		lower = max(lower, known.Lower)
	} else {
		optimal = false
	}
	if optimal {
		lower = max(lower, r.Cost)
	}
	if err := c.checkBound(claimed, lower, known.Cost); err != nil {
		return nil, err
	}
	if err := c.checkStatus(claimed, r.Cost, optimal || proven.Status == cluster.Optimal); err != nil {
		return nil, err
	}
	if !exceeds(claimed.Cost, r.Cost) {
		r.Cost = claimed.Cost
	}
	r.Lower, r.Status, r.UnderRules = claimed.Lower, claimed.Status, claimed.UnderRules && !c.Rules.Empty()
	if r.Certified = claimed.Certified; exceeds(r.Certified, certified) {
		r.Certified = certified
	}
	if !c.Proves && claimed.Certified == 0 {
		r.Certificate = nil
	}
	return r, nil
}

// claimedOf returns the stated numbers. For a report that shows none, they are what its clustering and its certificate give.
func (c Call) claimedOf(stated Result, cost, certified float64, optimal bool, known *cluster.Result) Numbers {
	switch {
	case stated.Numbers != nil:
		return *stated.Numbers
	case !c.Proves:
		return Numbers{Cost: cost, Status: cluster.Finished}
	}
	n := numbersOf(known)
	n.Cost, n.Certified = cost, certified
	if stated.Certificate != nil {
		n.Lower = certified
	}
	if n.Status = cluster.Finished; optimal && !exceeds(cost, n.Lower) {
		n.Status = cluster.Optimal
	}
	return n
}

func (c Call) checkLabels(labels []int) error {
	if len(labels) != c.Instance.Nodes() {
		return fmt.Errorf("its clustering has %d labels for %d nodes", len(labels), c.Instance.Nodes())
	}
	if err := c.Rules.Check(c.Instance.Names(), signed.Clustering(labels).Canonical()); err != nil {
		return fmt.Errorf("its clustering breaks a rule: %w", err)
	}
	return nil
}

// checkCost takes r to have the report's labels if they are held, and otherwise the best at hand.
func (c Call) checkCost(claimed Numbers, r *cluster.Result, held bool) error {
	stated, actual := numeral.Cost(claimed.Cost), numeral.Cost(r.Cost)
	switch {
	case held && (exceeds(claimed.Cost, r.Cost) || exceeds(r.Cost, claimed.Cost)):
		return fmt.Errorf("the report has the cost %s, and its clustering costs %s", stated, actual)
	case exceeds(r.Cost, claimed.Cost):
		return fmt.Errorf("%w the cost %s: it finds %s, and the report does not hold its clustering", errUnconfirmed, stated, actual)
	}
	return nil
}

func (c Call) checkBound(claimed Numbers, proven, cheapest float64) error {
	stated, cheapest := bound.AtLeast(claimed.Lower), min(cheapest, claimed.Cost)
	switch {
	case claimed.Lower < 0 || exceeds(claimed.Lower, cheapest):
		return fmt.Errorf("the report has the bound %s, and a clustering costs %s", stated, numeral.Cost(cheapest))
	case exceeds(claimed.Lower, proven):
		const format = "%w the bound %s: it proves %s, and the report holds no certificate for more"
		return fmt.Errorf(format, errUnconfirmed, stated, bound.AtLeast(proven))
	}
	return nil
}

// checkStatus is told the cost of the best clustering at hand, and whether that is proven optimal.
func (c Call) checkStatus(claimed Numbers, cost float64, optimal bool) error {
	switch claimed.Status {
	case cluster.Finished:
		return nil
	case cluster.Optimal:
		if exceeds(claimed.Cost, cost) {
			return fmt.Errorf("the report calls the cost %s optimal, and a clustering costs %s", numeral.Cost(claimed.Cost), numeral.Cost(cost))
		} else if !optimal {
			return fmt.Errorf("%w that the cost %s is optimal", errUnconfirmed, numeral.Cost(claimed.Cost))
		}
		return nil
	case cluster.GapReached:
		if c.Gap > 0 && claimed.Cost-claimed.Lower <= float64(c.Gap*claimed.Cost) {
			return nil
		}
	case cluster.TimeLimit, cluster.Interrupted:
		if c.Limited {
			return nil
		}
	}
	return fmt.Errorf("the report has the status %q, which the call cannot have had", claimed.Status)
}

// exceeds reports whether x is above y by more than the rounding of a sum. A large cost may not lose the small weights in it.
func exceeds(x, y float64) bool {
	size := math.Abs(y)
	return x-y > max(min(1e-12*size, 1e-3), 1e-15*size)
}
