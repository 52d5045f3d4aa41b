package certcheck

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Inequalities hold for every clustering, with y = 1 on a pair that shares a cluster and 0 on any other.
type Inequalities struct {
	// Exponent gives the unit of the multipliers, which is 2 to this power.
	Exponent int `json:"exponent"`
	// A cycle is one list v₀ … v_k, for Σ y(v_i, v_i+1) − y(v₀, v_k) ≤ k − 1.
	Cycles Family `json:"cycles"`
	// A partition is two lists, S and then T, for y(S:T) − y(S) − y(T) ≤ |S|.
	Partitions Family `json:"partitions"`
}

// Family is inequalities of one kind. No node may stand twice in one of them.
type Family struct {
	// Nodes holds the lists one after another, and Sizes the length of each.
	Nodes       []int32 `json:"nodes"`
	Sizes       []int32 `json:"sizes"`
	Multipliers []int64 `json:"multipliers"`
}

// MostMultipliers limits the sum of the multipliers, so that any part of that sum is exact as a float64.
const MostMultipliers = 1 << 53

// bound returns a cost that no clustering is below.
//
// Add to the cost each multiplier times (left side − right side), which is never
// positive. What results is a sum over pairs, each of which is least at y = 0 or at y = 1.
func (q *Inequalities) bound(in *signed.Instance) (*big.Rat, error) {
	if q.Exponent < -1074 || q.Exponent > 970 {
		return nil, fmt.Errorf("the exponent is %d; it must be from -1074 to 970", q.Exponent)
	}
	unit, room := math.Ldexp(1, q.Exponent), int64(MostMultipliers)
	var bound exactSum
	err := q.Cycles.each("cycle", 1, in.Nodes(), &room, func(size int, multiplier int64) {
		bound.addProduct(-unit*float64(multiplier), float64(size-2))
	})
	if err != nil {
		return nil, err
	}
	err = q.Partitions.each("partition", 2, in.Nodes(), &room, func(inS int, multiplier int64) {
		bound.addProduct(-unit*float64(multiplier), float64(inS))
	})
	if err != nil {
		return nil, err
	}
	if len(q.Cycles.Nodes)+len(q.Partitions.Nodes) == 0 {
		return bound.value(), nil
	}
	r := newRow(in, q, unit)
	for u := range int32(in.Nodes()) {
		r.fill(u)
		for _, v := range r.named { // a pair that no inequality names adds 0
			w, coefficient := r.safeWeight(v), float64(unit*float64(r.cells[v].coefficient))
			if coefficient >= w {
				bound.add(max(w, 0)) // at y = 0
			} else {
				bound.add(max(-w, 0)) // at y = 1
				bound.add(coefficient)
			}
		}
	}
	return bound.value(), nil
}

// each checks the form of each inequality, and passes on the size of its
// first list. It takes the multipliers from room.
func (f *Family) each(name string, lists, n int, room *int64, visit func(first int, multiplier int64)) error {
	if len(f.Sizes) != lists*len(f.Multipliers) {
		return fmt.Errorf("the %ss have %d sizes for %d multipliers; each needs %d", name, len(f.Sizes), len(f.Multipliers), lists)
	}
	if len(f.Nodes) > math.MaxInt32 {
		return fmt.Errorf("the %ss have %d nodes together; at most %d can be checked", name, len(f.Nodes), math.MaxInt32)
	}
	rest, lastIn := f.Nodes, slices.Repeat([]int32{-1}, n)
	for i, multiplier := range f.Multipliers {
		sizes, count := f.Sizes[lists*i:][:lists], 0
		for _, size := range sizes {
			count += int(size)
		}
		if slices.Min(sizes) < 1 || count < 3 || count > len(rest) {
			return fmt.Errorf("%s %d has the sizes %v; it needs 3 nodes or more, of the %d that are left", name, i, sizes, len(rest))
		}
		if multiplier < 0 || multiplier > *room {
			return fmt.Errorf("%s %d has the multiplier %d; none may be negative, and their sum at most 2^53", name, i, multiplier)
		}
		for _, u := range rest[:count] {
			if u < 0 || int(u) >= n || lastIn[u] == int32(i) {
				return fmt.Errorf("%s %d names node %d, which it has already or the instance lacks", name, i, u)
			}
			lastIn[u] = int32(i)
		}
		visit(int(sizes[0]), multiplier)
		rest, *room = rest[count:], *room-multiplier
	}
	if len(rest) > 0 {
		return fmt.Errorf("there are %d nodes after the last %s", len(rest), name)
	}
	return nil
}
