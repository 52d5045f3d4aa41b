package ruledexact

import (
	"context"
	"maps"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/allpairs"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
	"github.com/ccnb-go/corrclust/internal/solve/prove"
)

// standIn is an instance with no rules, in which each clustering that keeps them has a counterpart that costs offset less.
// So its optimum, plus offset, bounds theirs.
type standIn struct {
	*signed.Instance
	offset float64
}

// negligible is a share of a cost too small to be worth a new start.
const negligible = certcheck.NegligibleGap

// mostListed is the most absent pairs that a stand-in lists.
const mostListed = 2_000_000

// listedPairs returns pairs and an absent weight that give the weights of the instance. With
// all, or for modularity, that absent weight is 0. It reports false if that takes too many pairs.
func listedPairs(in *signed.Instance, all bool) (pairs []signed.Pair, absent float64, listed bool) {
	switch {
	case in.Absent() == 0 || in.AbsentPairs() == 0:
		return slices.Clone(in.Pairs()), 0, true
	case !all && in.Modular() == nil:
		return slices.Clone(in.Pairs()), in.Absent(), true
	case in.AbsentPairs() > mostListed:
		return nil, 0, false
	}
	return allpairs.Of(in), 0, true
}

// ruledPairs is the plan's Pairs, and then the rivals in a fixed order.
func (s *solver) ruledPairs(yield func(ends [2]int32, together bool) bool) {
	for ends, together := range s.plan.Pairs {
		if !yield(ends, together) {
			return
		}
	}
	for _, ends := range slices.SortedFunc(maps.Keys(s.rivals), func(a, b [2]int32) int { return slices.Compare(a[:], b[:]) }) {
		if !yield(ends, false) {
			return
		}
	}
}

// newStandIn gives the pairs of the rules a weight above what is left of the best cost, so that no better clustering
// gets one wrong. If sides is not nil, it then changes the sign of every pair across them.
func (s *solver) newStandIn(pairs []signed.Pair, absent float64, sides signed.Clustering) (standIn, error) {
	ruled, offset := map[[2]int32]bool{}, 0.0
	for ends, together := range s.ruledPairs {
		if _, known := ruled[ends]; !known {
			ruled[ends] = together
			if weight := s.in.Weight(int(ends[0]), int(ends[1])); weight > 0 != together {
				offset += math.Abs(weight)
			}
		}
	}
	pairs = slices.DeleteFunc(pairs, func(p signed.Pair) bool {
		_, replaced := ruled[[2]int32{p.U, p.V}]
		return replaced
	})
	heavy := 2 * max(s.Cost-offset, negligible*s.Cost)
	for ends, together := range ruled {
		if pairs = append(pairs, signed.Pair{U: ends[0], V: ends[1], Weight: heavy}); !together { // signed.New sorts them
			pairs[len(pairs)-1].Weight = -heavy
		}
	}
	for i, p := range pairs {
		if sides != nil && sides[p.U] != sides[p.V] {
			pairs[i].Weight = -p.Weight
		}
	}
	in, err := signed.New(s.in.Names(), pairs, absent)
	return standIn{in, offset}, err
}

// solveStandIn raises the bound, and returns the best clustering that it found for the stand-in. It ends early
// once it has one that costs less than stopBelow there. Without branching, it does a fixed amount of work at most.
func (s *solver) solveStandIn(ctx context.Context, in standIn, start signed.Clustering, branching bool, stopBelow float64) (signed.Clustering, error) {
	began := s.Cost
	options := prove.Options{Seed: s.options.Seed, Threads: s.options.Threads, Start: start, Enough: func(cost, lower float64) bool {
		s.report(s.Cost, in.offset+lower)
		s.searchIfDue()
		return cost < stopBelow || s.Cost < began && s.Cost <= bound.Target(s.in, in.offset+lower)
	}}
	options.Pulse = func(_, lower float64) { s.report(s.Cost, in.offset+lower) }
	options.Precision = s.precision()
	if !branching {
		outcome, err := prove.Bound(ctx, in.Instance, options)
		if err != nil {
			return nil, err
		}
		s.raise(in.offset + outcome.Lower)
		return outcome.Labels, nil
	}
	outcome, err := prove.Exact(ctx, in.Instance, options)
	if err != nil {
		return nil, err
	}
	s.raise(in.offset + outcome.Lower)
	return outcome.Labels, nil
}

// proveBySwitching settles two clusters of any size, and bounds two of a limited size. On few groups, branching is faster.
func (s *solver) proveBySwitching() error {
	if s.plan.MaxClusters != 2 || len(s.plan.Size) <= fewGroups {
		return nil
	}
	if !s.plan.LimitsSize() {
		return s.switchSides(s.ctx, true)
	}
	ctx, cancel := s.shareBeforeBranching()
	defer cancel()
	return s.switchSides(ctx, false)
}

// switchSides changes the sign of every pair across the best two clusters so far. Each 2-clustering then costs what its
// difference from them costs in the new instance, where they become one cluster. If any clustering of that is cheaper than one
// cluster, then so is setting some cluster of it against the rest. So one cluster is optimal there just when the two are optimal here.
func (s *solver) switchSides(ctx context.Context, branching bool) error {
	for better := true; better && !s.isSettled() && ctx.Err() == nil; {
		pairs, _, listed := listedPairs(s.in, true)
		if !listed {
			return nil
		}
		sides, cost := s.Labels, s.Cost
		in, err := s.newStandIn(pairs, 0, sides)
		if err != nil {
			return err
		}
		one, stopBelow := make(signed.Clustering, s.in.Nodes()), 0.0
		if branching {
			stopBelow = in.Cost(one) * (1 - negligible)
		}
		labels, err := s.solveStandIn(ctx, in, one, branching, stopBelow)
		if err != nil {
			return err
		}
		s.offer(flipGainful(in.Instance, labels, sides))
		better = s.Cost < cost
	}
	return nil
}

// flipGainful returns the sides after each cluster of the switched instance, in turn, has changed sides if that gains.
func flipGainful(switched *signed.Instance, clusters, sides signed.Clustering) signed.Clustering {
	members := make([][]int, len(clusters))
	for u, c := range clusters.Canonical() {
		members[c] = append(members[c], u)
	}
	flipped := slices.Clone(sides)
	for _, nodes := range members {
		loss := 0.0
		for _, u := range nodes {
			neighbors, weights := switched.Neighbors(u)
			for i, v := range neighbors {
				if flipped[v] != sides[v] {
					loss -= weights[i]
				} else if clusters[v] != clusters[u] {
					loss += weights[i]
				}
			}
		}
		for _, u := range nodes {
			if loss < 0 {
				flipped[u] = 1 - sides[u]
			}
		}
	}
	return flipped
}

// proveWithoutLimits keeps the pairs' rules alone. That is the whole problem unless its optimum breaks a limit.
// Under a rule of one node per value it goes on, with more rivals each time, until the stand-in joins none.
func (s *solver) proveWithoutLimits() error {
	for s.rivals = s.nearRivals(); ; {
		labels, err := s.proveWithPairs()
		if labels == nil || s.isSettled() || s.ctx.Err() != nil || !s.rivals.addJoined(s.plan.Rules().OnePer, labels) {
			return err
		}
	}
}

// proveWithPairs returns the best clustering of one stand-in, or nil if it solves none.
func (s *solver) proveWithPairs() (signed.Clustering, error) {
	in, whole := standIn{Instance: s.in}, !s.plan.LimitsClusters() && !s.plan.LimitsSize()
	if s.plan.HasPairs() {
		pairs, absent, listed := listedPairs(s.in, false)
		if whole = whole && listed; listed {
			var err error
			if in, err = s.newStandIn(pairs, absent, nil); err != nil {
				return nil, err
			}
		}
	}
	ctx, cancel := s.shareBeforeBranching()
	defer cancel()
	if whole {
		ctx = s.ctx
	} else if len(s.plan.Size) <= tinyGroups {
		return nil, nil
	}
	labels, err := s.solveStandIn(ctx, in, s.Labels, whole, 0)
	if err != nil {
		return nil, err
	}
	if s.offer(labels); whole || s.isSettled() || in.Cost(labels) < in.Cost(s.Labels) {
		return labels, nil
	}
	// As far as is known the limits cost nothing, so it pays to go on until they do.
	if labels, err = s.solveStandIn(ctx, in, s.Labels, true, in.Cost(s.Labels)*(1-negligible)); err == nil {
		s.offer(labels)
	}
	return labels, err
}

// shareBeforeBranching leaves half of the time to the branching, if there will be any.
func (s *solver) shareBeforeBranching() (context.Context, context.CancelFunc) {
	if len(s.plan.Size) > mostGroups {
		return s.share(1)
	}
	return s.share(0.5)
}
