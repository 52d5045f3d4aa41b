// Package certcheck recomputes bounds from their evidence: Optimum those on the
// best clustering, and Lower and Upper those on CC-LP. It reads the instance and
// plain numbers, shares no code with the solvers, and rounds only its results, outwards.
package certcheck

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Lower returns the bound that paths with multipliers y ≥ 0 prove. The paths
// stand one after another in nodes, and sizes holds the number of nodes on each.
//
// Every feasible x has x(v₀, v_k) − Σ x(v_i, v_i+1) ≤ 0 on every path. Adding y
// times that to the cost cannot raise it, and leaves a sum over pairs that is
// linear in each x_uv, and so least at 0 or 1.
func Lower(in *signed.Instance, nodes, sizes []int32, y []float64) (float64, error) {
	if len(sizes) != len(y) {
		return 0, fmt.Errorf("the certificate has %d paths and %d multipliers", len(sizes), len(y))
	}
	type term struct {
		v      int32
		amount float64
	}
	terms := make([][]term, in.Nodes()) // by the lower node
	add := func(u, v int32, amount float64) {
		terms[min(u, v)] = append(terms[min(u, v)], term{max(u, v), amount})
	}
	for i, size := range sizes {
		if size < 2 || int(size) > len(nodes) {
			return 0, fmt.Errorf("path %d of the certificate has %d nodes, of %d that are left", i, size, len(nodes))
		}
		if !(y[i] >= 0 && y[i] <= math.MaxFloat64/float64(len(y))) {
			return 0, fmt.Errorf("path %d of the certificate has the multiplier %v; it must be finite and not negative", i, y[i])
		}
		path := nodes[:size]
		nodes = nodes[size:]
		for k, v := range path {
			u := path[(k+len(path)-1)%len(path)]
			if v < 0 || int(v) >= in.Nodes() || u == v {
				return 0, fmt.Errorf("path %d of the certificate joins nodes %d and %d, which are not a pair of the instance", i, u, v)
			}
			if k == 0 {
				add(u, v, y[i])
			} else {
				add(u, v, -y[i])
			}
		}
	}
	if len(nodes) > 0 {
		return 0, fmt.Errorf("the certificate has %d nodes after its last path", len(nodes))
	}
	var bound, apart exactSum
	for u, row := range terms {
		slices.SortFunc(row, func(a, b term) int { return cmp.Compare(a.v, b.v) })
		for i, t := range row {
			if apart.add(t.amount); i+1 < len(row) && row[i+1].v == t.v {
				continue
			}
			// The pair costs max(−w, 0) at x = 0. At x = 1 it costs more by w and its coefficient.
			w := in.Weight(u, int(t.v))
			bound.add(max(-w, 0))
			apart.add(w)
			bound.addIfNegative(&apart)
			apart = exactSum{}
		}
	}
	return max(RoundDown(bound.value()), 0), nil
}
