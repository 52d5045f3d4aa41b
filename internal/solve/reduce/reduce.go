package reduce

import (
	"context"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/sets"
)

// Evidence is what a lower bound says of the optimal clusterings: the total
// weight of the pairs in Reduced that one of them cuts is at most Slack.
type Evidence struct {
	Reduced []signed.Pair // of positive weights
	Slack   float64
}

// Reduce joins the nodes that the evidence or the weights keep together, and then is Split. The pieces' nodes are those groups,
// so no certificate can speak of them, and a clustering that Lift makes costs the sum of what theirs do plus a constant.
// The absent weight must be one number, and not positive. It also returns nil if ctx ends.
func Reduce(ctx context.Context, in *signed.Instance, evidence Evidence, giveUp func(nodes, pairs int) bool) *Pieces {
	groups := sets.New(in.Nodes())
	for ctx.Err() == nil && joinWellConnected(groups, evidence) {
	}
	g := contract(in, groups)
	for ctx.Err() == nil && g.joinDominant(groups) {
		g = contract(in, groups)
	}
	if ctx.Err() != nil {
		return nil
	}
	contracted := g.instance(in.Names(), max(4*len(in.Pairs()), 2_000_000))
	if contracted == nil { // listing every pair of a large group would cost more than it saves
		return Split(in, giveUp)
	}
	pieces := Split(contracted, giveUp)
	if pieces != nil {
		pieces.group = g.group
	}
	return pieces
}
