package cuts

import (
	"context"
)

// LongStars passes take the stars of a sparse point whose spokes are paths, each with a
// cycle for every path. A star's pair of weight 0 has no value of its own, but that
// cycle holds it at 1 less the path's length. It searches from a sample of the nodes.
func (s *Separator) LongStars(ctx context.Context, p Point, search CycleSearch, least float64, take Taker) Tally {
	pairs := s.setNetwork(p, search.Toll)
	// Only where y is undecided can a star be broken while no cycle is.
	undecided, centres := make([]bool, s.n), 0
	for i, e := range p.Pairs {
		if y := p.Y[i]; y > 0.05 && y < 0.95 {
			undecided[e.U], undecided[e.V] = true, true
		}
	}
	for _, is := range undecided {
		if is {
			centres++
		}
	}
	budget := min(2*pairs, 20_000)
	share := float64(100*len(p.Pairs)+200_000) / float64(centres*budget+1)
	s.near.set(s.n, p, func(i int) bool { return p.Y[i] < 1 && undecided[p.Pairs[i].U] && undecided[p.Pairs[i].V] })
	tally := s.eachNode(ctx, func(w *scratch, u int32, random *stream, found *List) {
		if !undecided[u] || random.uniform() > share {
			return
		}
		w.floods(s.n).Salt = random.next()
		read, _ := w.flood.Run(&s.network, u, budget)
		w.tally.Work += workPerArc * read
		w.spokes = w.spokes[:0]
		for _, v := range w.flood.Reached[1:] {
			if undecided[v] {
				w.spokes = append(w.spokes, link{v, float32(1 - w.flood.Distance(v).Float())})
			}
		}
		walk := &w.walk
		walk.near, walk.missing, walk.least, walk.mostInS, walk.mostNodes = &s.near, 1, float32(least), 1, 16
		if !walk.findLeaves(u, w.spokes, s.n) {
			return
		}
		walk.useNeighbourhood(random)
		for tries, kept := 40, 0; tries > 0 && kept < 2; tries-- {
			walk.begin(random)
			members := walk.run(random, 0)
			if len(members) < 4 {
				continue
			}
			found.Add(Cut{Partition, members})
			kept++
			for _, member := range members {
				if member&1 == 0 {
					w.nodes = w.flood.AppendPath(w.nodes[:0], member>>1)
					addPath(found, w.nodes)
				}
			}
		}
		w.tally.Work += walk.finish()
	}, take)
	tally.Work += 30*pairs + 10*len(p.Pairs)
	return tally
}
