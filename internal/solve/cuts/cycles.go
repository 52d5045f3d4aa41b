package cuts

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/internal/solve/paths"
)

// CycleSearch adjusts Cycles.
type CycleSearch struct {
	// Toll is about what each pair adds to a path's length. It favours short
	// cycles, and is the least violation for each pair on one.
	Toll float64
	// Effort is the number of arcs that a search may read for each pair that it serves.
	Effort int
}

// cycleFinder is one call of Cycles.
type cycleFinder struct {
	*Separator
	CycleSearch
}

// The work of a search for each arc that it reads: between two nodes, and from one to all, which includes choosing among them.
const workPerArcJoined, workPerArc = 5, 12

// setNetwork gives each pair that does not weigh less than 0 the length 1 − y. It returns the number that are shorter than 1.
func (s *Separator) setNetwork(p Point, toll float64) int {
	s.lengths = slices.Grow(s.lengths[:0], len(p.Pairs))[:len(p.Pairs)]
	random := stream(s.salt)
	for i, y := range p.Y {
		s.lengths[i] = paths.One
		if length := 1 - y + float64(toll*(0.5+random.uniform())); p.Weight[i] >= 0 && length < 1 {
			s.lengths[i] = paths.LengthOf(length)
		}
	}
	return s.network.Set(s.n, p.Pairs, s.lengths)
}

// floods allocates the scratch space for paths at first use, and returns the main flood.
func (w *scratch) floods(n int) *paths.Flood {
	if w.flood == nil {
		w.flood, w.across, w.y = paths.NewFlood(n), paths.NewFlood(n), make([]float32, n)
	}
	return w.flood
}

// Cycles passes take the cycles that p breaks: paths of positive pairs that are shorter than 1 − y of their ends.
func (s *Separator) Cycles(ctx context.Context, p Point, search CycleSearch, take Taker) Tally {
	f, pairs := &cycleFinder{s, search}, s.setNetwork(p, search.Toll)
	find := f.fromNode
	if p.Sparse {
		if find = f.fromPairs; s.misses == nil {
			s.misses = make([][missSlots]uint8, s.n)
		}
		if 2*search.Effort > 3*s.missedAt { // a longer search may find what those missed
			clear(s.misses)
			s.missedAt = search.Effort
		}
		s.near.set(s.n, p, func(i int) bool { return p.Weight[i] <= 0 && p.Y[i] < 1 })
	} else {
		s.near.set(s.n, p, func(i int) bool { return p.Weight[i] > 0 || p.Y[i] > 0 })
	}
	tally := s.eachNode(ctx, func(w *scratch, u int32, random *stream, found *List) {
		w.floods(s.n).Salt = random.next()
		find(w, u, random, found)
	}, take)
	tally.Work += 30 * pairs
	return tally
}

// fromPairs searches from both ends of each of u's negative pairs, which reads little of a sparse graph.
func (f *cycleFinder) fromPairs(w *scratch, u int32, random *stream, found *List) {
	for _, l := range f.near.Of(u) {
		// Most pairs lie on no broken cycle round after round, and the search that shows it is the dearest.
		misses := &f.misses[u][l.to%missSlots]
		if !paths.Owns(u, l.to) || *misses > 0 && random.below(1+int(*misses)) > 0 {
			continue
		}
		w.flood.Salt, w.across.Salt = random.next(), random.next()
		// The first path found is as good as the shortest, and less crowded.
		middle, read, gaveUp := paths.Join(&f.network, w.flood, w.across, u, l.to, paths.LengthOf(1-float64(l.y)), f.Effort)
		if w.tally.Work += workPerArcJoined * read; gaveUp {
			w.tally.GaveUp++
		}
		if read > 200 {
			*misses = uint8(min(int(*misses)+1+read/500, 15))
		}
		if middle >= 0 {
			*misses = 0
			w.nodes = w.flood.AppendPath(w.nodes[:0], middle)
			slices.Reverse(w.nodes)
			w.nodes = w.across.AppendPath(w.nodes[:len(w.nodes)-1], middle)
			addPath(found, w.nodes)
		}
	}
}

// fromNode searches once from u, and keeps the worst cycles, in proportion to u's arcs.
func (f *cycleFinder) fromNode(w *scratch, u int32, random *stream, found *List) {
	quota := 3 * (f.network.Degree(u) + 4)
	read, gaveUp := w.flood.Run(&f.network, u, f.Effort*quota)
	if w.tally.Work += workPerArc * read; gaveUp {
		w.tally.GaveUp++
	}
	for _, l := range f.near.Of(u) {
		w.y[l.to] = l.y
	}
	w.candidates = w.candidates[:0]
	for _, v := range w.flood.Reached[1:] {
		if violation := 1 - w.flood.Distance(v).Float() - float64(w.y[v]); violation > 0 && paths.Owns(u, v) {
			w.offer(violation*(1+random.uniform()), v, quota)
		}
	}
	for _, l := range f.near.Of(u) {
		w.y[l.to] = 0
	}
	for _, c := range w.candidates {
		w.nodes = w.flood.AppendPath(w.nodes[:0], c.Value)
		addPath(found, w.nodes)
	}
}

// offer keeps the quota of candidates with the greatest violations.
func (w *scratch) offer(violation float64, node int32, quota int) {
	if len(w.candidates) == quota {
		if violation <= w.candidates[0].Key {
			return
		}
		w.candidates.Pop()
	}
	w.candidates.Push(violation, node)
}

// addPath stores a triangle as a star, so that each inequality has one form.
func addPath(found *List, nodes []int32) {
	switch {
	case len(nodes) == 3:
		nodes[0], nodes[1], nodes[2] = 2*nodes[0], 2*nodes[1]+1, 2*nodes[2]
		slices.Sort(nodes)
		found.Add(Cut{Partition, nodes})
	case len(nodes) > 3:
		found.Add(Cut{Cycle, nodes})
	}
}
