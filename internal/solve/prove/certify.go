package prove

import (
	"context"
	"math"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
	"github.com/ccnb-go/corrclust/internal/solve/direct"
)

// certify returns the bounds as the checker computes them.
func (p *prover) certify() (*Outcome, error) {
	if p.ascent == nil {
		return certify(p.ctx, p.in, p.labels)
	}
	return certify(p.ctx, p.in, p.labels, p.ascent.Dual())
}

// certify joins duals on the instance's nodes into one certificate, and checks it.
func certify(ctx context.Context, in *signed.Instance, labels signed.Clustering, duals ...*ascent.Dual) (*Outcome, error) {
	outOfTime, inequalities := ctx.Err() != nil, inWholeUnits(duals)
	interval, err := certcheck.Optimum(in, labels, inequalities)
	if err != nil {
		return nil, err
	}
	return &Outcome{labels, interval, inequalities, outOfTime}, nil
}

// certificateBytes returns about what a dual takes, with its copy in the certificate and the checker's index of that.
func certificateBytes(dual *ascent.Dual) float64 {
	return float64(24*len(dual.Nodes()) + 45*dual.Len())
}

// appendRenumbered adds a piece's inequalities to those of the whole, in which its node u is nodes[u].
func appendRenumbered(whole, piece *ascent.Dual, nodes []int32) {
	buffer := make([]int32, 0, 64)
	for i := range piece.Len() {
		c := piece.At(i).Renumbered(buffer[:0], nodes)
		whole.Add(c)
		buffer = c.Nodes
	}
	whole.Multipliers = append(whole.Multipliers, piece.Multipliers...)
}

// inWholeUnits rounds the multipliers to the finest unit that the checker takes.
func inWholeUnits(duals []*ascent.Dual) *certcheck.Inequalities {
	total := 0.0
	for _, dual := range duals {
		for _, multiplier := range dual.Multipliers {
			total += multiplier
		}
	}
	_, exponent := math.Frexp(total / (certcheck.MostMultipliers / 2))
	q := &certcheck.Inequalities{Exponent: max(exponent, -1074)}
	for _, dual := range duals {
		appendInUnits(q, dual)
	}
	return q
}

func appendInUnits(q *certcheck.Inequalities, dual *ascent.Dual) {
	for i, multiplier := range dual.Multipliers {
		c, family, round := dual.At(i), &q.Cycles, math.Round
		if c.Family == cuts.Partition && len(c.Nodes) > direct.MostNodes {
			round = math.Floor // rounding up could cost a little on each of its many pairs, and make the checker visit them
		}
		units := int64(round(math.Ldexp(multiplier, -q.Exponent)))
		if units == 0 {
			continue
		}
		if c.Family == cuts.Cycle {
			family.Nodes, family.Sizes = append(family.Nodes, c.Nodes...), append(family.Sizes, int32(len(c.Nodes)))
		} else {
			family = &q.Partitions
			for _, side := range []int32{1, 0} { // S, then T
				before := len(family.Nodes)
				for _, member := range c.Nodes {
					if member&1 == side {
						family.Nodes = append(family.Nodes, member>>1)
					}
				}
				family.Sizes = append(family.Sizes, int32(len(family.Nodes)-before))
			}
		}
		family.Multipliers = append(family.Multipliers, units)
	}
}
