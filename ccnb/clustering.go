package ccnb

import (
	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/numeral"
	"github.com/ccnb-go/corrclust/internal/replay"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

// Clustering is a partition of an instance's nodes, and what is known of its quality.
type Clustering struct {
	Instance *Instance
	// Labels holds each node's cluster, numbered from 0 in order of first appearance. With Previous they are ids that last.
	Labels signed.Clustering
	// Method names what made it.
	Method string
	// Cost is the weight that it disagrees with, and Clusters their number.
	Cost     float64
	Clusters int
	// Rules is nil unless it was made or evaluated under rules; see CheckRules.
	Rules *cluster.Rules
	// Bounded says that a bound was at hand. No clustering then costs less than Lower. With
	// UnderRules that, and the status Optimal, holds only among those that keep the Rules.
	Bounded, UnderRules bool
	Lower               float64
	// BoundFrom says where the bound came from, if there is one: the "method" itself, a "solve" of CC-LP, an earlier
	// call of "prove", or the "start" of Polish. A solve or a proof may be one that another program left in the cache.
	BoundFrom string
	// Certificate, from Prove or the exact method, proves the bound Certified ≤ Lower.
	Certificate *cluster.Certificate
	Certified   float64
	// Status says why the method stopped.
	Status cluster.Status
	// Seconds is the time that it took to compute, also when it comes from the cache.
	Seconds float64
	// Notes are remarks for the reader, such as the size of a sample.
	Notes []string
	// Changes is nil unless it goes on from a Previous clustering.
	Changes *Changes

	notes []note // Notes as they were made, with their kinds
	clock bool   // the labels or the bound come from a solve that was cut short

	call replay.Tag // of the search or the prover that made it, in a report

	confidence []float64 // of each node, if the method has its own
}

// bound returns what the exported fields say of the optimum.
func (c *Clustering) bound() bound.Bound {
	b := bound.Bound{Cost: c.Cost, Optimal: c.Status == cluster.Optimal}
	if c.Bounded {
		b.Lower = c.Lower
	}
	if c.UnderRules {
		b.Scope = bound.UnderRules
	} else if c.Rules != nil {
		b.Scope = bound.NoRules
	}
	if c.Instance != nil && c.Instance.Modular() != nil {
		modular := c.Instance.Modular()
		b.Modularity = &bound.Modularity{Q: modular.Score(c.Labels), Edges: modular.Edges}
	}
	return b
}

// Ratio returns r such that the cost is at most r × the optimum. It is
// undefined with no bound at hand, or with a bound of 0 under a positive cost.
func (c *Clustering) Ratio() (r float64, defined bool) { return c.bound().Ratio() }

// Gap returns (Cost − Lower)/Cost, or 0 when both are 0.
func (c *Clustering) Gap() float64 { return bound.Bound{Cost: c.Cost, Lower: c.Lower}.Gap() }

// Guarantee returns "cost 53,547, within 0.44% of the optimum", rounded up, "cost 974, optimal", or with no bound "cost 974".
// From twice the bound on it reads "at most 2.5 × the optimum". For modularity it gives Q, and the most that Q can be.
// With Rules it says whether that is the optimum "under the rules" or "with no rules".
func (c *Clustering) Guarantee() string {
	b := c.bound()
	text := b.Subject()
	if c.Bounded || b.Optimal {
		text = b.String()
	}
	if b.Modularity != nil {
		text = "cost " + numeral.Cost(c.Cost) + ", " + text
	}
	return text
}

// Modularity returns Q, if the instance is one of modularity. If the clustering is Bounded, none has
// a Q above upper: with UnderRules, none that keeps the Rules.
func (c *Clustering) Modularity() (q, upper float64, known bool) {
	b := c.bound()
	if b.Modularity == nil {
		return 0, 0, false
	}
	return b.Modularity.Q, b.QAt(min(c.Lower, c.Cost)), true
}

// Agreement returns NMI, ARI and AMI against the instance's ground truth, if it has one.
func (c *Clustering) Agreement() (agreement signed.Agreement, known bool) {
	truth := c.Instance.Truth()
	if truth == nil {
		return agreement, false
	}
	agreement, err := signed.Compare(truth.Labels, c.Labels)
	return agreement, err == nil
}
