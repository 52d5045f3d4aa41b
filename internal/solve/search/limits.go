package search

import (
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/solve/rules"
)

// limits is what a clustering of a graph must keep.
type limits struct {
	maxClusters int
	maxSize     int32
	// size counts the nodes of the instance that each node stands for, and total is their sum.
	size  []int32
	total int32
	// foes lists the nodes that may not share each node's cluster.
	foes [][]int32
	// values is nil unless nodes that share a value are foes as well.
	values *rules.Values
}

func (l *limits) limitsSize() bool { return l.maxSize < l.total }

func (l *limits) limitsOnlyClusters() bool {
	return !l.limitsSize() && l.values == nil && !slices.ContainsFunc(l.foes, func(foes []int32) bool { return len(foes) > 0 })
}

// contract returns the limits on the blocks. It forgets the foes within one.
func (l *limits) contract(blocks []int32, members rows.Groups, count int) *limits {
	coarse := *l
	coarse.values = l.values.Contract(members, count)
	coarse.size, coarse.foes = make([]int32, count), make([][]int32, count)
	listedFor := slices.Repeat([]int32{none}, count)
	var all []int32
	for b := range int32(count) {
		first := len(all)
		for _, u := range members.Of(b) {
			coarse.size[b] += l.size[u]
			for _, v := range l.foes[u] {
				if other := blocks[v]; other != b && listedFor[other] != b {
					all, listedFor[other] = append(all, other), b
				}
			}
		}
		coarse.foes[b] = all[first:]
	}
	return &coarse
}

func (l *limits) hasFoes(u int32) bool { return len(l.foes[u])+len(l.values.Of(u)) > 0 }

// hasFoeIn needs holders that are up to date with the labels.
func (l *limits) hasFoeIn(u, c int32, labels []int32, holders *rules.Holders) bool {
	for _, v := range l.foes[u] {
		if labels[v] == c {
			return true
		}
	}
	return holders.Rival(u, c) != none
}

// under returns the same weights under other limits, which may be nil.
func (g *graph) under(l *limits) *graph {
	other := *g
	other.limits = l
	return &other
}

// split is pieces, unless that makes too many clusters.
func (g *graph) split(labels []int32) (blocks []int32, count int) {
	if blocks, count = g.pieces(labels); g.limits != nil && count > g.limits.maxClusters {
		copy(blocks, labels)
		return blocks, renumber(blocks)
	}
	return blocks, count
}

// census follows the clusters through a transplant, to tell which of its steps keep the limits.
type census struct {
	*limits
	load    []int32
	open    int
	holders *rules.Holders
}

// newCensus also gives the donor's clusters that match none the labels that it leaves vacant, so that taking one over opens no cluster.
func newCensus(l *limits, labels, wanted []int32) *census {
	n := len(labels)
	c := &census{limits: l, load: make([]int32, 2*n), holders: l.values.NewHolders()}
	claimed := make([]bool, 2*n)
	for u, label := range labels {
		c.add(int32(u), label, 1)
		claimed[wanted[u]] = true
	}
	if c.open < l.maxClusters {
		return c
	}
	renamed, vacant := singletons(2*n), 0
	for label := n; label < 2*n; label++ {
		for vacant < n && (claimed[vacant] || c.load[vacant] == 0) {
			vacant++
		}
		if claimed[label] && vacant < n {
			renamed[label], claimed[vacant] = int32(vacant), true
		}
	}
	project(wanted, wanted, renamed)
	return c
}

func (c *census) add(u, label, sign int32) {
	if sign > 0 {
		c.holders.Add(u, label)
	} else {
		c.holders.Remove(u)
	}
	before := c.load[label]
	if c.load[label] += sign * c.size[u]; before == 0 || c.load[label] == 0 {
		c.open += int(sign)
	}
}

// allows reports whether the limits hold, given that they did before these nodes moved.
func (c *census) allows(moved, labels []int32) bool {
	return c.open <= c.maxClusters && !slices.ContainsFunc(moved, func(u int32) bool {
		return c.load[labels[u]] > c.maxSize || c.hasFoeIn(u, labels[u], labels, c.holders)
	})
}
