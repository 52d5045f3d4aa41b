package lp

import (
	"math"
	"slices"
)

// offerPacking turns the pool's duals into a packing within the weights: it
// shrinks each cycle by its worst overload, and then fills the room that is left.
func (r *run) offerPacking(p *pool, load []float64) {
	duals := make([]float64, len(p.cycles))
	room := slices.Clone(r.weight)
	for i := range p.cycles {
		ids, overload := p.cut(&p.cycles[i]), 1.0
		for _, id := range ids {
			overload = max(overload, load[id]/r.weight[id])
		}
		duals[i] = p.cycles[i].dual / overload
		for _, id := range ids {
			room[id] -= duals[i]
		}
	}
	bound := 0.0
	for i := range p.cycles {
		ids, extra := p.cut(&p.cycles[i]), math.Inf(1)
		for _, id := range ids {
			extra = min(extra, room[id])
		}
		if extra > 0 {
			duals[i] += extra
			for _, id := range ids {
				room[id] -= extra
			}
		}
		bound += duals[i]
	}
	r.offerLower(bound, func() *Certificate {
		certificate := newCertificate(len(duals), 3*len(duals)+len(p.long))
		for i, dual := range duals {
			certificate.add(r.problem, p.cut(&p.cycles[i]), dual)
		}
		return certificate
	})
}
