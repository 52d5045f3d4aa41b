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

// block adds amount to the coefficient of the pair from one node to each of some others.
type block struct {
	others []int32
	amount int64
}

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
	blocks := make([][]block, in.Nodes()) // only the pairs to higher nodes count
	err := q.Cycles.each("cycle", 1, in.Nodes(), &room, func(path []int32, _ int, multiplier int64) {
		bound.addProduct(-unit*float64(multiplier), float64(len(path)-2))
		for i := range path {
			j, amount := i-1, multiplier
			if i == 0 {
				j, amount = len(path)-1, -multiplier
			}
			if path[j] < path[i] {
				blocks[path[j]] = append(blocks[path[j]], block{path[i : i+1], amount})
			} else {
				blocks[path[i]] = append(blocks[path[i]], block{path[j : j+1], amount})
			}
		}
	})
	if err != nil {
		return nil, err
	}
	err = q.Partitions.each("partition", 2, in.Nodes(), &room, func(nodes []int32, inS int, multiplier int64) {
		bound.addProduct(-unit*float64(multiplier), float64(inS))
		for i, u := range nodes {
			own, opposite := nodes[:inS], nodes[inS:]
			if i >= inS {
				own, opposite = opposite, own
			}
			blocks[u] = append(blocks[u], block{opposite, multiplier}, block{own, -multiplier})
		}
	})
	if err != nil {
		return nil, err
	}

	coefficients, named := make([]int64, in.Nodes()), []int32{}
	for u := range blocks {
		for _, b := range blocks[u] {
			for _, v := range b.others {
				if int(v) > u {
					if coefficients[v] == 0 {
						named = append(named, v)
					}
					coefficients[v] += b.amount
				}
			}
		}
		for _, v := range named { // a pair that no inequality names, or named again here, adds 0
			w, coefficient := safeWeight(in, u, v), unit*float64(coefficients[v])
			if coefficients[v] = 0; coefficient >= w {
				bound.add(max(w, 0)) // at y = 0
			} else {
				bound.add(max(-w, 0)) // at y = 1
				bound.add(coefficient)
			}
		}
		named = named[:0]
	}
	return bound.value(), nil
}

// safeWeight returns the weight of a pair. An absent one of a modularity instance weighs a product
// that a float64 may not hold. That is rounded towards 0, which makes no clustering cost more.
func safeWeight(in *signed.Instance, u int, v int32) float64 {
	w := in.Weight(u, int(v))
	if in.Modular() == nil {
		return w
	}
	neighbors, _ := in.Neighbors(u)
	if _, listed := slices.BinarySearch(neighbors, v); listed {
		return w
	} else if w > -1e-200 { // the product may have underflowed
		return 0
	}
	return w * (1 - 0x1p-50) // far more than the error of three roundings
}

// each checks the form of each inequality, and passes on its nodes and the size of its
// first list. It takes the multipliers from room.
func (f *Family) each(name string, lists, n int, room *int64, visit func(nodes []int32, first int, multiplier int64)) error {
	if len(f.Sizes) != lists*len(f.Multipliers) {
		return fmt.Errorf("the %ss have %d sizes for %d multipliers; each needs %d", name, len(f.Sizes), len(f.Multipliers), lists)
	}
	rest, lastIn := f.Nodes, slices.Repeat([]int{-1}, n)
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
			if u < 0 || int(u) >= n || lastIn[u] == i {
				return fmt.Errorf("%s %d names node %d, which it has already or the instance lacks", name, i, u)
			}
			lastIn[u] = i
		}
		visit(rest[:count], int(sizes[0]), multiplier)
		rest, *room = rest[count:], *room-multiplier
	}
	if len(rest) > 0 {
		return fmt.Errorf("there are %d nodes after the last %s", len(rest), name)
	}
	return nil
}
