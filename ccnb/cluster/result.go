package cluster

import (
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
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
	// ShortOfMemory says that Search, Polish, Prove or Exact did with less than it wanted. More memory may give a better result.
	ShortOfMemory bool
}

// Tighten takes note of a lower bound on the optimum with no rules, such as CC-LP's. If all
// weights are integers then so is the optimum, and the bound is rounded up. If
// the cost meets the bound by the rule of Verify, the status becomes Optimal.
func (r *Result) Tighten(in *signed.Instance, lower float64) {
	b := bound.Of(in, r.Labels, r.Cost, bound.Solved(in, lower))
	if !b.Optimal && (r.Status == Optimal || b.Lower < r.Lower) {
		return
	}
	if b.Optimal {
		r.Status = Optimal
	}
	if r.UnderRules || b.Lower > r.Lower {
		r.Lower, r.UnderRules = b.Lower, false
	}
}
