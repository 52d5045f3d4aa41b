package cuts

import (
	"context"
	"math"
)

// PartitionSearch adjusts Partitions.
type PartitionSearch struct {
	// Least is the least violation worth a cut, and the least that each member must add to it.
	Least float64
	// Tries is the number of walks from a node, for each unit of √degree.
	Tries float64
	// MostNodes limits the size of S and T together, and MostInS that of S. 1 finds only stars.
	MostNodes, MostInS int
	// Seeds, if not nil, holds cuts that are nearly tight. Some walks start from them.
	Seeds *List
	// Kicks is the number of forced moves by which a walk leaves a local optimum.
	Kicks int
	// Local gives each walk a neighbourhood. Otherwise all share one matrix of y, which suits only a graph that IsCompact.
	Local bool
}

// IsCompact reports whether a graph is so small, or so small and dense, that a neighbourhood would be much of it.
func IsCompact(nodes, pairs int) bool {
	const small, smallIfDense, dense = 300, 700, 0.1
	return nodes <= small || nodes <= smallIfDense && float64(2*pairs) >= dense*float64(nodes*nodes)
}

// Partitions passes take the 2-partition inequalities that local searches from each node find broken at p.
func (s *Separator) Partitions(ctx context.Context, p Point, search PartitionSearch, take Taker) Tally {
	missing := float32(0)
	if p.Sparse {
		// Nothing holds a pair of weight 0 at y = 0, so a star must expect it at 1.
		missing, search.MostInS = 1, 1
	}
	s.near.set(s.n, p, func(i int) bool { return p.Y[i] > 0 || p.Sparse })
	shared := !search.Local && !p.Sparse
	if shared {
		s.fillMatrix()
	}
	s.listSeeds(search.Seeds)
	tally := s.eachNode(ctx, func(w *scratch, u int32, random *stream, found *List) {
		walk := &w.walk
		walk.near, walk.missing, walk.least, walk.mostInS, walk.mostNodes = &s.near, missing, float32(search.Least), search.MostInS, search.MostNodes
		if !walk.findLeaves(u, s.near.Of(u), s.n) {
			return
		}
		if shared {
			walk.useMatrix(s.matrix, s.n)
		} else {
			walk.useNeighbourhood(random)
		}
		tries := int(float64(search.Tries*math.Sqrt(float64(len(walk.leaves)))) + random.uniform())
		// A few misses in a row mean that the cuts so far have covered the node.
		for misses := 0; tries > 0 && misses < 4; tries-- {
			misses++
			walk.begin(random)
			if mine := s.seeds.Of(u); len(mine) > 0 && random.uniform() < 0.3 {
				walk.follow(search.Seeds.At(int(mine[random.below(len(mine))])))
			}
			if members := walk.run(random, search.Kicks); members != nil {
				found.Add(Cut{Partition, members})
				misses = 0
			}
		}
		w.tally.Work += walk.finish()
	}, take)
	tally.Work += 10 * len(p.Pairs)
	return tally
}

func (s *Separator) fillMatrix() {
	width := padded(s.n)
	s.matrix = append(s.matrix[:0], make([]float32, s.n*width)...)
	for u := range s.n {
		row := s.matrix[u*width:]
		for _, l := range s.near.Of(int32(u)) {
			row[l.to] = l.y
		}
	}
}

// listSeeds lists for each node the partitions that have it in S.
func (s *Separator) listSeeds(seeds *List) {
	each := func(visit func(node, cut int32)) {
		for i := 0; seeds != nil && i < seeds.Len(); i++ {
			if c := seeds.At(i); c.Family == Partition && len(c.Nodes) > 3 {
				for _, member := range c.Nodes {
					if member&1 == 1 {
						visit(member>>1, int32(i))
					}
				}
			}
		}
	}
	s.seeds.Reset(s.n)
	each(func(node, _ int32) { s.seeds.Count(node) })
	s.seeds.Allocate()
	each(s.seeds.Put)
}
