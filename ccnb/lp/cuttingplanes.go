package lp

import (
	"slices"

	"github.com/ccnb-go/corrclust/internal/highs"
)

// sparseLPCC is the paper's algorithm.
func (r *run) sparseLPCC(library *highs.Library) error {
	var start []cut
	if r.options.WarmStart {
		var err error
		if start, err = r.weightSlackCuts(r.ctx, r.options.WarmStartSlack); err != nil {
			return err
		}
		r.result.Cuts = len(start)
	}
	return r.cuttingPlanes(library, start, true)
}

// cuttingPlanes solves the model of the starting cuts, adds violated triangles
// or cycles, and repeats until the gap closes or none is left.
func (r *run) cuttingPlanes(library *highs.Library, cuts []cut, triangles bool) error {
	r.result.Engine = HiGHS
	gap, oneCut := r.options.gapOr(exactGap), r.options.OneCut
	// The paper's loop knows no upper bound, and so ends only when no cut is left.
	stopAtGap := !oneCut || r.options.Gap > 0
	if r.result.Upper == 0 || stopAtGap && r.result.Gap() <= gap {
		return nil
	}
	s := newSimplex(library, r.problem, r.result.Upper)
	defer s.model.Close()
	for previous := 0.0; ; {
		s.add(cuts)
		if err := s.solve(r.ctx); err != nil {
			return err
		}
		bound := s.dualBound()
		r.offerLower(bound, s.certificate)
		r.result.Tight, r.result.Binding = s.count()

		cuts = nil
		if !stopAtGap || r.result.Gap() > gap {
			var err error
			if cuts, err = r.violatedCuts(s.z, triangles); err != nil {
				return err
			}
		}
		closed := len(cuts) == 0 || stopAtGap && r.result.Gap() <= gap
		if closed {
			cuts = nil
		}
		if err := r.endRound(len(cuts), len(s.cuts)); closed {
			return nil
		} else if err != nil {
			return err
		}
		// Dropping cuts only after progress keeps the loop finite.
		if !oneCut && bound > previous*(1+1e-7) {
			s.dropSlack()
		}
		previous = max(previous, bound)
	}
}

// violatedCuts separates z, and offers its closure as an upper bound.
func (r *run) violatedCuts(z []float64, triangles bool) ([]cut, error) {
	var cuts []cut
	keep := func(c cut) { cuts = append(cuts, slices.Clone(c)) }
	if triangles {
		if _, err := r.offerClosure(z, nil, 0); err != nil {
			return nil, err
		}
		if err := r.triangles(r.ctx, z, cutTolerance, r.options.OneCut); err != nil {
			return nil, err
		}
		r.collect(keep)
		return cuts, nil
	}
	// A vertex has many pairs of length 0. A trace of length on each makes the search prefer short cycles.
	length := make([]float64, r.positive)
	for id := range length {
		length[id] = z[id] + 1e-12*(1+noise(r.salt+uint64(id)))
	}
	if _, _, err := r.closure(r.ctx, length, z, cutTolerance); err != nil {
		return nil, err
	}
	r.collect(keep)
	_, err := r.offerClosure(z, nil, 0)
	return cuts, err
}
