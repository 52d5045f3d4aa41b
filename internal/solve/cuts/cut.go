// Package cuts finds inequalities that every clustering satisfies and a given
// point breaks. A point gives each pair a value y in [0, 1], and a clustering
// is the point with y = 1 inside its clusters and 0 between them.
package cuts

import (
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/hashing"
)

// Family is a kind of inequality.
type Family uint8

const (
	// Cycle is a path v₀ … v_k, for Σ y(v_i, v_i+1) − y(v₀, v_k) ≤ k − 1 (Chopra and Rao, 1993).
	Cycle Family = iota
	// Partition is two disjoint sets, for y(S:T) − y(S) − y(T) ≤ |S| (Grötschel
	// and Wakabayashi, 1990). With one node in S it is a star.
	Partition
)

// Cut is one inequality.
type Cut struct {
	Family Family
	// Nodes holds a cycle's nodes along its path. For a partition it holds, in
	// increasing order, 2·node for the members of T and 2·node + 1 for those of S.
	Nodes []int32
}

// Limit returns the right-hand side.
func (c Cut) Limit() int {
	if c.Family == Cycle {
		return len(c.Nodes) - 2
	}
	inS := 0
	for _, member := range c.Nodes {
		inS += int(member & 1)
	}
	return inS
}

// Middle returns the node in the middle of a cycle's path, or of a partition's sorted members.
func (c Cut) Middle() int32 {
	if c.Family == Cycle {
		return c.Nodes[len(c.Nodes)/2]
	}
	return c.Nodes[len(c.Nodes)/2] >> 1
}

// TermCount counts the pairs on the left-hand side.
func (c Cut) TermCount() int {
	if c.Family == Cycle {
		return len(c.Nodes)
	}
	return signed.PairCount(len(c.Nodes))
}

// Renumbered returns the cut with each node u replaced by number[u]. Its nodes are appended to buffer.
func (c Cut) Renumbered(buffer, number []int32) Cut {
	for _, code := range c.Nodes {
		if c.Family == Cycle {
			buffer = append(buffer, number[code])
		} else {
			buffer = append(buffer, 2*number[code>>1]+code&1)
		}
	}
	if c.Family == Partition {
		slices.Sort(buffer)
	}
	return Cut{c.Family, buffer}
}

// PositiveTerms counts the pairs with the coefficient 1.
func (c Cut) PositiveTerms() int {
	if c.Family == Cycle {
		return len(c.Nodes) - 1
	}
	inS := c.Limit()
	return inS * (len(c.Nodes) - inS)
}

// Terms calls visit for each pair on the left-hand side, whose coefficient is 1 if positive and otherwise −1.
func (c Cut) Terms(visit func(u, v int32, positive bool)) {
	if c.Family == Cycle {
		visit(c.Nodes[0], c.Nodes[len(c.Nodes)-1], false)
		for i, v := range c.Nodes[1:] {
			visit(c.Nodes[i], v, true)
		}
		return
	}
	for i, a := range c.Nodes {
		for _, b := range c.Nodes[:i] {
			visit(b>>1, a>>1, (a^b)&1 == 1)
		}
	}
}

// Key is a hash that is equal for equal inequalities.
func (c Cut) Key() uint64 {
	var key uint64
	if c.Family == Partition {
		for _, member := range c.Nodes {
			key += hashing.Mix(uint64(member))
		}
		return key
	}
	c.Terms(func(u, v int32, positive bool) {
		pair := uint64(min(u, v)+1)<<32 | uint64(max(u, v))
		if !positive {
			pair = ^pair
		}
		key += hashing.Mix(pair)
	})
	return key
}

// List holds cuts in one block of memory. The zero value is empty.
type List struct {
	families []Family
	ends     []int32
	nodes    []int32
}

// Len returns the number of cuts.
func (l *List) Len() int { return len(l.ends) }

// At returns a cut, which shares the list's memory.
func (l *List) At(i int) Cut {
	return Cut{l.families[i], l.nodes[l.Start(i):l.ends[i]:l.ends[i]]}
}

// Nodes returns the nodes of all the cuts, one cut after another.
func (l *List) Nodes() []int32 { return l.nodes }

// Start returns where a cut's nodes begin among Nodes.
func (l *List) Start(i int) int32 {
	if i == 0 {
		return 0
	}
	return l.ends[i-1]
}

// Add appends a copy of the cut.
func (l *List) Add(c Cut) {
	l.nodes = append(l.nodes, c.Nodes...)
	l.families, l.ends = append(l.families, c.Family), append(l.ends, int32(len(l.nodes)))
}

// Clear empties the list, and keeps its memory.
func (l *List) Clear() { l.families, l.ends, l.nodes = l.families[:0], l.ends[:0], l.nodes[:0] }

// Reset empties the list, and makes room for so many cuts and nodes.
func (l *List) Reset(cuts, nodes int) {
	if l.Clear(); cuts > cap(l.ends) {
		l.families, l.ends = make([]Family, 0, cuts+cuts/8), make([]int32, 0, cuts+cuts/8)
	}
	if nodes > cap(l.nodes) {
		l.nodes = make([]int32, 0, nodes+nodes/8)
	}
}

// Filter asks keep about each cut in turn, and drops the others in place.
func (l *List) Filter(keep func(i int) bool) {
	families, ends, nodes, start := l.families, l.ends, l.nodes, int32(0)
	l.Clear()
	for i, end := range ends {
		if keep(i) {
			l.Add(Cut{families[i], nodes[start:end]})
		}
		start = end
	}
}

// Bytes returns the memory that the list holds.
func (l *List) Bytes() int { return cap(l.families) + 4*cap(l.ends) + 4*cap(l.nodes) }

// stream is a random stream that costs nothing to start, so that each node can have its own.
type stream uint64

func (s *stream) next() uint64 {
	*s += 0x9e3779b97f4a7c15
	return hashing.Mix(uint64(*s))
}

func (s *stream) below(n int) int { return int((s.next() >> 32) * uint64(n) >> 32) }

func (s *stream) uniform() float64 { return float64(float64(s.next()>>11) / (1 << 53)) }
