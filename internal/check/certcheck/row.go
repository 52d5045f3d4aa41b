package certcheck

import (
	"cmp"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// index tells where each node stands in a family whose form has been checked.
type index struct {
	*Family
	listStarts []int32 // by list, and then the total
	nodeStarts []int32 // by node: the first of its places
	places     []place // each node's are in the order of the file
}

// place is an entry of Nodes, and the list that it belongs to.
type place struct{ list, at int32 }

func newIndex(f *Family, n int) index {
	x := index{f, make([]int32, len(f.Sizes)+1), make([]int32, n+2), make([]place, len(f.Nodes))}
	for _, u := range f.Nodes {
		x.nodeStarts[u+2]++
	}
	for u := range n {
		x.nodeStarts[u+2] += x.nodeStarts[u+1]
	}
	for list, size := range f.Sizes {
		x.listStarts[list+1] = x.listStarts[list] + size
		for at := x.listStarts[list]; at < x.listStarts[list+1]; at++ {
			next := &x.nodeStarts[f.Nodes[at]+1]
			x.places[*next] = place{int32(list), at}
			*next++
		}
	}
	return x
}

func (x *index) placesOf(u int32) []place { return x.places[x.nodeStarts[u]:x.nodeStarts[u+1]] }

func (x *index) list(list int32) []int32 { return x.Nodes[x.listStarts[list]:x.listStarts[list+1]] }

func (x *index) holds(list, u int32) bool {
	_, found := slices.BinarySearchFunc(x.placesOf(u), list, func(p place, list int32) int { return cmp.Compare(p.list, list) })
	return found
}

// row holds the coefficients of the pairs from one node to the higher nodes: the sums of their terms times the multipliers.
type row struct {
	in                 *signed.Instance
	unit               float64
	cycles, partitions index

	u     int32
	named []int32
	cells []cell
	// listed holds the listed pairs of u, and later those of the higher nodes.
	listed, later []signed.Pair
	long          []int32 // the long lists of partitions that hold u
}

// cell is the pair from u to one node. Its coefficient is up to date if namedBy is u + 1, and its weight if listedBy is.
type cell struct {
	coefficient       int64
	weight            float64
	namedBy, listedBy int32
}

func newRow(in *signed.Instance, q *Inequalities, unit float64) *row {
	n := in.Nodes()
	return &row{
		in: in, unit: unit, cycles: newIndex(&q.Cycles, n), partitions: newIndex(&q.Partitions, n), cells: make([]cell, n), later: in.Pairs(),
	}
}

// fill must be called for each node in turn.
func (r *row) fill(u int32) {
	r.u, r.named, r.long = u, r.named[:0], r.long[:0]
	count := 0
	for ; count < len(r.later) && r.later[count].U == u; count++ {
		c := &r.cells[r.later[count].V]
		c.weight, c.listedBy = r.later[count].Weight, u+1
	}
	r.listed, r.later = r.later[:count], r.later[count:]
	r.addCycles()
	r.addPartitions()
}

func (r *row) add(v int32, amount int64) {
	if v <= r.u {
		return
	}
	c := &r.cells[v]
	if c.namedBy != r.u+1 {
		c.coefficient, c.namedBy = 0, r.u+1
		r.named = append(r.named, v)
	}
	c.coefficient += amount
}

func (r *row) addEach(nodes []int32, amount int64) {
	for _, v := range nodes {
		r.add(v, amount)
	}
}

func (r *row) addCycles() {
	x := &r.cycles
	for _, p := range x.placesOf(r.u) {
		multiplier, first, last := x.Multipliers[p.list], x.listStarts[p.list], x.listStarts[p.list+1]-1
		if p.at == first {
			r.add(x.Nodes[last], -multiplier)
		} else {
			r.add(x.Nodes[p.at-1], multiplier)
		}
		if p.at == last {
			r.add(x.Nodes[first], -multiplier)
		} else {
			r.add(x.Nodes[p.at+1], multiplier)
		}
	}
}

// longList is the size from which it may be faster to look nodes up in a list than to go through it.
const longList = 32

// addPartitions takes the lists 2i and 2i + 1 as the two sides of partition i.
func (r *row) addPartitions() {
	x := &r.partitions
	longNodes, longMultipliers := 0, int64(0)
	for _, p := range x.placesOf(r.u) {
		multiplier, own := x.Multipliers[p.list/2], x.list(p.list)
		r.addEach(x.list(p.list^1), multiplier)
		if len(own) < longList {
			r.addEach(own, -multiplier)
		} else {
			r.long = append(r.long, p.list)
			longNodes, longMultipliers = longNodes+len(own), longMultipliers+multiplier
		}
	}
	if len(r.long) == 0 {
		return
	}
	// An absent pair that only the long lists name has a coefficient from −longMultipliers to 0. If that is not below its
	// weight it adds 0 to the bound, and need not be visited. So a star takes time in proportion to its nodes, and not to their pairs.
	const stepsPerLookUp = 8
	addsNothing := r.in.Modular() == nil && -r.unit*float64(longMultipliers) >= r.in.Absent()
	if !addsNothing || stepsPerLookUp*(len(r.named)+len(r.listed))*len(r.long) >= longNodes {
		for _, list := range r.long {
			r.addEach(x.list(list), -x.Multipliers[list/2])
		}
		return
	}
	for _, p := range r.listed {
		r.add(p.V, 0)
	}
	for _, v := range r.named {
		for _, list := range r.long {
			if x.holds(list, v) {
				r.cells[v].coefficient -= x.Multipliers[list/2]
			}
		}
	}
}

// safeWeight returns the weight of the pair to v. An absent one of a modularity instance weighs a product
// that a float64 may not hold. That is rounded towards 0, which makes no clustering cost more.
func (r *row) safeWeight(v int32) float64 {
	if c := &r.cells[v]; c.listedBy == r.u+1 {
		return c.weight
	}
	w := r.in.AbsentWeight(int(r.u), int(v))
	if r.in.Modular() == nil {
		return w
	} else if w > -1e-200 { // the product may have underflowed
		return 0
	}
	return w * (1 - 0x1p-50) // far more than the error of three roundings
}
