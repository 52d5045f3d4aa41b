package cluster

import (
	"context"
	"math"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Status says why a method stopped.
type Status string

const (
	// Optimal means that the cost meets a lower bound.
	Optimal Status = "optimal"
	// GapReached means that the cost is as near a lower bound as was asked.
	GapReached Status = "gap-reached"
	// Bounded is what Verify says of a valid bound that does not meet the cost.
	Bounded Status = "bounded"
	// Finished means that the method did all its work, and did not prove the optimum.
	Finished Status = "finished"
	// TimeLimit means that the time ran out.
	TimeLimit Status = "time-limit"
	// Interrupted means that the context ended.
	Interrupted Status = "interrupted"
)

// Result is a clustering, and the interval Lower ≤ OPT ≤ Cost.
type Result struct {
	Labels      signed.Clustering
	Cost, Lower float64
	Status      Status
	// Certificate, which only Prove and Exact give, proves the bound Certified ≤ Lower; see Verify.
	Certificate *Certificate
	Certified   float64
	// UnderRules says that Lower, and so the status Optimal, holds only among the clusterings that keep the Rules of the call.
	UnderRules bool
}

// Tighten takes note of a lower bound on the optimum with no rules, such as CC-LP's. If all
// weights are integers then so is the optimum, and the bound is rounded up. If
// the cost meets the bound, the status becomes Optimal.
func (r *Result) Tighten(in *signed.Instance, lower float64) {
	lower = roundUp(lower, hasIntegerWeights(in))
	r.Lower, r.UnderRules = min(max(r.Lower, lower), r.Cost), r.UnderRules && lower < r.Lower
	if meets(r.Cost, r.Lower) {
		r.Status = Optimal
	}
}

// boundError is the relative error that a solver's bound may have.
const boundError = 1e-9

func meets(cost, lower float64) bool { return cost-lower <= boundError*cost }

func roundUp(lower float64, integers bool) float64 {
	if !integers {
		return lower
	}
	return max(math.Ceil(lower-1e-6-boundError*lower), math.Floor(lower))
}

func hasIntegerWeights(in *signed.Instance) bool {
	if in.Modular() != nil { // Absent is only a factor of the absent pairs' weights
		return false
	}
	for _, p := range in.Pairs() {
		if p.Weight != math.Trunc(p.Weight) {
			return false
		}
	}
	return in.AbsentPairs() == 0 || in.Absent() == math.Trunc(in.Absent())
}

// newResult is for a method that ran under the caller's ctx, and stopped with
// the given status unless ctx ended or the bound was met.
func newResult(ctx context.Context, in *signed.Instance, labels signed.Clustering, lower float64, status Status) *Result {
	if ctx.Err() != nil {
		status = Interrupted
	}
	r := &Result{Labels: labels, Cost: in.Cost(labels), Status: status}
	r.Tighten(in, lower)
	return r
}
