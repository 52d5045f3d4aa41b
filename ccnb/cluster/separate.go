package cluster

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

const (
	// leastViolation is well above HiGHS's tolerance, so that no cut is added twice.
	leastViolation = 1e-5
	// cutsPerNode spreads a round's cuts over the graph.
	cutsPerNode = 10
)

// support is the graph of the pairs with y > 0.
type support struct {
	*proof
	links [][]link
}

type link struct {
	to       int32
	y        float64
	positive bool
}

func (p *proof) support(y []float64) support {
	s := support{p, make([][]link, p.in.Nodes())}
	for column, value := range y {
		if pair := p.pairs[column]; value > 1e-9 {
			s.links[pair.U] = append(s.links[pair.U], link{pair.V, value, pair.Weight > 0})
			s.links[pair.V] = append(s.links[pair.V], link{pair.U, value, pair.Weight > 0})
		}
	}
	return s
}

// clusters returns the components of the positive pairs with y > ½. If y is
// integral and breaks no cycle inequality, they cost no more than y.
func (s support) clusters() signed.Clustering {
	labels := slices.Repeat(signed.Clustering{unassigned}, len(s.links))
	for root := range labels {
		if labels[root] != unassigned {
			continue
		}
		labels[root] = root
		for queue := []int32{int32(root)}; len(queue) > 0; queue = queue[1:] {
			for _, l := range s.links[queue[0]] {
				if l.positive && l.y > 0.5 && labels[l.to] == unassigned {
					labels[l.to], queue = root, append(queue, l.to)
				}
			}
		}
	}
	return labels
}

// spread writes y of u's pairs into row, or with a factor of 0 erases them.
func (s support) spread(u int32, row []float64, factor float64) {
	for _, l := range s.links[u] {
		row[l.to] = factor * l.y
	}
}

// reach is a node at some distance, where a positive pair is 1 − y long.
type reach struct {
	node, from, hops int32
	distance         float64
}

type frontier []reach

func (f frontier) Len() int           { return len(f) }
func (f frontier) Less(i, j int) bool { return f[i].distance < f[j].distance }
func (f frontier) Swap(i, j int)      { f[i], f[j] = f[j], f[i] }
func (f *frontier) Push(r any)        { *f = append(*f, r.(reach)) }
func (f *frontier) Pop() any {
	last := (*f)[len(*f)-1]
	*f = (*f)[:len(*f)-1]
	return last
}

// brokenCycles finds negative pairs that y holds further apart than a path of
// positive pairs allows. Short cycles come first: they make the strongest cuts.
func (s support) brokenCycles(ctx context.Context) (cuts []inequality) {
	const perHop = 1e-9 // prefers the path of fewer pairs among equals
	n := len(s.links)
	far := reach{distance: math.Inf(1)}
	best, fromRoot := slices.Repeat([]reach{far}, n), make([]float64, n)
	for root := int32(0); int(root) < n && ctx.Err() == nil; root++ {
		s.spread(root, fromRoot, 1)
		best[root] = reach{node: root}
		var reached, broken []reach
		for queue := (&frontier{best[root]}); queue.Len() > 0; {
			r := heap.Pop(queue).(reach)
			if r != best[r.node] {
				continue
			}
			reached = append(reached, r)
			if r.node > root && r.distance+fromRoot[r.node] < 1-leastViolation && s.in.Weight(int(root), int(r.node)) < 0 {
				broken = append(broken, r)
			}
			for _, l := range s.links[r.node] {
				if distance := r.distance + 1 - l.y + perHop; l.positive && distance < min(1, best[l.to].distance) {
					best[l.to] = reach{l.to, r.node, r.hops + 1, distance}
					heap.Push(queue, best[l.to])
				}
			}
		}
		slices.SortStableFunc(broken, func(a, b reach) int {
			return cmp.Or(cmp.Compare(a.hops, b.hops), cmp.Compare(a.distance+fromRoot[a.node], b.distance+fromRoot[b.node]))
		})
		for _, end := range broken[:min(len(broken), cutsPerNode)] {
			cut := inequality{[]int32{s.column(root, end.node)}, []float64{-1}, float64(end.hops - 1)}
			for r := end; r.node != root; r = best[r.from] {
				cut.columns, cut.coefficients = append(cut.columns, s.column(r.from, r.node)), append(cut.coefficients, 1)
			}
			cuts = append(cuts, cut)
		}
		for _, r := range reached {
			best[r.node] = far
		}
		s.spread(root, fromRoot, 0)
	}
	return cuts
}
