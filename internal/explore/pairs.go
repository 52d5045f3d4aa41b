package explore

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// WrongPair is a pair that a clustering pays for. It costs |Weight|.
type WrongPair struct {
	signed.Pair
	Absent bool
}

// CostliestPairs returns at most count wrong pairs, the costliest first, and listed ones before absent ones
// of the same cost. It takes O((n + m + count) log(n + m)) time.
func (p *Partition) CostliestPairs(count int) []WrongPair {
	var wrong []WrongPair
	for _, pair := range p.in.Pairs() {
		if disagreement(pair.Weight, p.Labels[pair.U] == p.Labels[pair.V]) > 0 {
			wrong = append(wrong, WrongPair{Pair: pair})
		}
	}
	wrong = append(wrong, p.costliestAbsentPairs(count)...)
	order := Ranked(len(wrong), func(i int) float64 { return -math.Abs(wrong[i].Weight) })
	costliest := make([]WrongPair, min(count, len(wrong)))
	for i := range costliest {
		costliest[i] = wrong[order[i]]
	}
	return costliest
}

// costliestAbsentPairs lines the nodes up by cluster, and within one by falling mass. The later nodes with which a
// node could form a wrong absent pair are then a stretch of the line, in order of falling cost. A heap merges the stretches.
func (p *Partition) costliestAbsentPairs(count int) (wrong []WrongPair) {
	if p.in.Absent() == 0 || p.in.AbsentPairs() == 0 {
		return nil
	}
	var line []int
	var pending stretches
	for _, members := range p.Members {
		start := len(line)
		line = append(line, members...)
		slices.SortStableFunc(line[start:], func(u, v int) int { return cmp.Compare(p.mass[v], p.mass[u]) })
		for i := start; i < len(line); i++ {
			s := stretch{node: line[i], next: i + 1, end: len(line)}
			if p.in.Absent() > 0 {
				s.next, s.end = len(line), len(p.Labels)
			}
			if s.next < s.end {
				pending = append(pending, s)
			}
		}
	}
	for i, s := range pending {
		pending[i].weight = p.in.AbsentWeight(s.node, line[s.next])
	}
	for heap.Init(&pending); len(wrong) < count && len(pending) > 0 && pending[0].weight != 0; {
		s := &pending[0]
		u, v := int32(s.node), int32(line[s.next])
		neighbors, _ := p.in.Neighbors(s.node)
		if _, listed := slices.BinarySearch(neighbors, v); !listed {
			wrong = append(wrong, WrongPair{signed.Pair{U: min(u, v), V: max(u, v), Weight: s.weight}, true})
		}
		if s.next++; s.next == s.end {
			heap.Pop(&pending)
		} else {
			s.weight = p.in.AbsentWeight(s.node, line[s.next])
			heap.Fix(&pending, 0)
		}
	}
	return wrong
}

// stretch is the places in the line from next to end, and the absent weight between a node and the first of them.
type stretch struct {
	node, next, end int
	weight          float64
}

// stretches is a heap with the greatest |weight| on top.
type stretches []stretch

func (h stretches) Len() int      { return len(h) }
func (h stretches) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h *stretches) Push(s any)   { *h = append(*h, s.(stretch)) }

func (h stretches) Less(i, j int) bool {
	return cmp.Or(cmp.Compare(math.Abs(h[j].weight), math.Abs(h[i].weight)), h[i].node-h[j].node) < 0
}

func (h *stretches) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
