package search

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/base/sets"
)

// arena holds the arcs of the coarser graphs, one graph after another. So a cycle leaves little garbage, and its memory has a bound.
type arena struct {
	heads  []int32
	excess []float64
}

// resize sets the number of arcs that are in use.
func (a *arena) resize(arcs int) { a.heads, a.excess = a.heads[:arcs], a.excess[:arcs] }

// equip gives the crew its memory for graphs of up to n nodes, with room for so many arcs of coarser ones.
func (c *crew) equip(n, coarseArcs int) {
	c.mass, c.hold, c.vacant = memory.Table[float64](n), memory.Table[float64](n), make([]int32, 0, n)
	c.arena = arena{memory.Table[int32](coarseArcs)[:0], memory.Table[float64](coarseArcs)[:0]}
}

// level is a graph with its clustering.
type level struct {
	g      *graph
	labels []int32
	// blocks gives, for each node of the level below, its node here.
	blocks []int32
}

// coarseHeat is where the annealing of a coarser graph starts.
const coarseHeat = 0.08

// cycle is the worker's cycle for a large graph, but leaves the single moves on that graph, before and after, to the caller.
// It never raises the cost. A thorough one contracts parts of clusters, and anneals every coarser graph.
// Otherwise it contracts whole clusters, and anneals only the graphs that are much smaller.
func (c *crew) cycle(g *graph, labels []int32, thorough bool, sweeps int) {
	c.arena.resize(0)
	levels, coarsened := c.coarsen([]level{{g: g, labels: labels}}, thorough)
	for coarsened {
		top := levels[len(levels)-1]
		if top.g.size() <= c.smallSize {
			c.cycleSmall(top.g, top.labels, sweeps)
			break
		}
		if 8*top.g.nodes() > g.nodes() {
			collect()
		}
		if thorough || 8*top.g.size() <= g.size() {
			c.reheat(top.g, top.labels, sweeps)
		} else {
			c.newMover(top.g, top.labels).descend(rough)
		}
		levels, coarsened = c.coarsen(levels, thorough)
	}
	for i := len(levels) - 1; i > 0; i-- {
		above, below := levels[i], levels[i-1]
		project(below.labels, above.blocks, above.labels)
		if i > 1 && !c.stopped {
			c.newMover(below.g, below.labels).descend(fine)
		}
	}
}

// reheat descends and then anneals, and keeps of that outcome what is no worse.
func (c *crew) reheat(g *graph, labels []int32, sweeps int) {
	m := c.newMover(g, labels)
	m.descend(rough)
	before := slices.Clone(labels)
	m.tentative = true
	m.anneal(coarseHeat, sweeps)
	if m.descend(rough); c.stopped {
		copy(labels, before)
		return
	}
	c.transplant(g, labels, before)
}

// cycleSmall is the end of a cycle, on one thread.
func (c *crew) cycleSmall(g *graph, labels []int32, sweeps int) {
	c.descend(g, labels)
	c.worker.reheat(g, labels, sweeps)
	c.worker.cycle(g, labels, sweeps)
}

// coarsen adds a level, unless that would gain little or does not fit. If the
// arena is too full for it, it is made from the finest graph and replaces those between.
func (c *crew) coarsen(levels []level, inParts bool) (_ []level, coarsened bool) {
	top := levels[len(levels)-1]
	n, clusters := top.g.nodes(), renumber(top.labels)
	if c.stopped || 50*(n-clusters) <= top.g.linkedNodes() {
		return levels, false
	}
	var blocks []int32
	count := n
	if inParts {
		blocks, count = c.parts(top.g, top.labels)
	}
	if 8*(n-count) < n-clusters {
		blocks, count = slices.Clone(top.labels), clusters
	}
	labels := restrict(top.labels, blocks, count)
	if room := cap(c.arena.heads) - len(c.arena.heads); room < min(len(top.g.heads), count*count) {
		for ; len(levels) > 1; levels = levels[:len(levels)-1] {
			above, below := levels[len(levels)-1], levels[len(levels)-2]
			project(below.labels, above.blocks, above.labels)
			project(above.blocks, above.blocks, blocks)
			blocks = above.blocks
		}
		c.arena.resize(0)
	}
	coarse := c.contract(levels[len(levels)-1].g, blocks, count)
	switch {
	case coarse == nil && count > clusters: // whole clusters take less room
		return c.coarsen(levels, false)
	case coarse == nil:
		return levels, false
	}
	return append(levels, level{coarse, labels, blocks}), true
}

// linkedNodes counts the nodes that have an arc.
func (g *graph) linkedNodes() (count int) {
	for u := range g.nodes() {
		count += min(g.start[u+1]-g.start[u], 1)
	}
	return count
}

// parts splits each cluster: a node that is still alone joins the part of its cluster that attracts it most.
func (c *crew) parts(g *graph, labels []int32) (blocks []int32, count int) {
	n := g.nodes()
	blocks, mass, salt := singletons(n), c.mass[:n], c.salt()
	copy(mass, g.Mass)
	isAlone := func(u int32) bool { return mass[u] == g.Mass[u] }
	propose := func(t *tally, b batch, share int) {
		s := &c.shares[share]
		b.visit(share, len(c.shares), isAlone, func(nodes []int32) {
			found, excess := t.gather(g, nodes, blocks)
			s.work += len(found) + 8*len(nodes)
			for _, u := range nodes {
				heads, _ := g.arcs(u)
				t.add(found[:len(heads)], excess, n)
				found, excess = found[len(heads):], excess[len(heads):]
				keys, weights := t.drain()
				kept := 0
				for i, part := range keys { // a part has the number of one of its nodes
					keys[kept], weights[kept] = part, weights[i]
					if labels[part] == labels[u] {
						kept++
					}
				}
				for i, part := range keys[:kept] {
					weights[i] += g.Toward(u, mass[part])
				}
				if at, _ := heaviest(keys[:kept], weights, math.Nextafter(g.tolerance, math.Inf(1)), salt*uint32(2*u+1)); at != none {
					s.proposals = append(s.proposals, proposal{node: u, to: keys[at]})
				}
			}
		})
	}
	c.inBatches(n, propose, func() {
		for i := range c.shares {
			for _, p := range c.shares[i].proposals {
				if part := blocks[p.to]; isAlone(p.node) && part != p.node {
					blocks[p.node], mass[p.node] = part, 0
					mass[part] += g.Mass[p.node]
				}
			}
		}
	})
	return blocks, renumber(blocks)
}

// contract merges the nodes of each block into a graph in the arena. It returns nil if the crew is stopped, or the graph does not fit.
func (c *crew) contract(g *graph, blocks []int32, count int) *graph {
	coarse := &graph{start: make([]int, count+1), tolerance: 4 * g.tolerance}
	coarse.Absent, coarse.Mass = g.Absent, make([]float64, count)
	members := rows.GroupBy(blocks, count)
	const jobSize = 1 << 15
	jobNodes := max(jobSize*g.nodes()/g.size(), 1)
	first := len(c.arena.heads)
	for next := 0; next < count; {
		cuts := []int{next} // a job takes the blocks from one cut to the next
		for len(cuts) <= len(c.shares) && next < count {
			next, _ = slices.BinarySearch(members.Starts[:count], members.Starts[next]+jobNodes)
			cuts = append(cuts, next)
		}
		c.each(len(cuts)-1, func(t *tally, i int) {
			c.shares[i].contract(t, g, coarse, blocks, members.Members[members.Starts[cuts[i]]:members.Starts[cuts[i+1]]])
		})
		for b := cuts[0]; b < next; b++ {
			coarse.start[b+1] += coarse.start[b]
		}
		end := first + coarse.start[next]
		if !c.account() || end > cap(c.arena.heads) {
			return nil
		}
		c.arena.resize(end)
		c.each(len(cuts)-1, func(_ *tally, i int) {
			at := first + coarse.start[cuts[i]]
			copy(c.arena.heads[at:], c.shares[i].heads)
			copy(c.arena.excess[at:], c.shares[i].excess)
		})
	}
	coarse.heads, coarse.excess = c.arena.heads[first:], c.arena.excess[first:]
	return coarse
}

// contract collects the arcs of some whole blocks, whose members it is given
// in order. In the coarse graph it sets their masses, and in start their degrees.
func (s *share) contract(t *tally, g, coarse *graph, blocks, members []int32) {
	s.heads, s.excess = s.heads[:0], s.excess[:0]
	done := 0
	for nodes := range slices.Chunk(members, gathered) {
		found, excess := t.gather(g, nodes, blocks)
		s.work += 2 * (len(found) + len(nodes))
		var own [gathered + 1]int32 // the block of each node, and then that of the next member
		own[len(nodes)] = none
		for i, u := range members[done:min(done+gathered+1, len(members))] {
			own[i] = blocks[u]
		}
		done += len(nodes)
		for i, u := range nodes {
			heads, _ := g.arcs(u)
			t.add(found[:len(heads)], excess, coarse.nodes())
			found, excess = found[len(heads):], excess[len(heads):]
			b := own[i]
			coarse.Mass[b] += g.Mass[u]
			if own[i+1] == b {
				continue
			}
			keys, sums := t.drain()
			if at := slices.Index(keys, b); at >= 0 {
				last := len(keys) - 1
				keys[at], sums[at] = keys[last], sums[last]
				keys, sums = keys[:last], sums[:last]
			}
			s.heads, s.excess = append(s.heads, keys...), append(s.excess, sums...)
			coarse.start[b+1] = len(keys)
		}
	}
}

// pieces is that of the graph, on all threads, for an absent weight that is not positive. It returns nil if the crew is stopped.
func (c *crew) pieces(g *graph, labels []int32) (blocks []int32, count int) {
	joined := sets.New(g.nodes())
	all := func(int32) bool { return true }
	join := func(t *tally, b batch, share int) {
		b.visit(share, len(c.shares), all, func(nodes []int32) {
			found, excess := t.gather(g, nodes, labels)
			c.shares[share].work += len(found)
			for _, u := range nodes {
				heads, _ := g.arcs(u)
				for i, v := range heads {
					if v < u && found[i] == labels[u] && excess[i]+g.Between(u, v) > 0 {
						joinAtomically(joined, u, v)
					}
				}
				found, excess = found[len(heads):], excess[len(heads):]
			}
		})
	}
	if c.inBatches(g.nodes(), join, func() {}); c.stopped {
		return nil, 0
	}
	return numbered(joined)
}

// joinAtomically is Join for several threads at once. A parent is always less than its child, so no cycle can form.
func joinAtomically(parents sets.Forest, u, v int32) {
	for {
		above, other := atomic.LoadInt32(&parents[u]), atomic.LoadInt32(&parents[v])
		if above == other {
			return
		}
		if above < other {
			u, v, above, other = v, u, other, above
		}
		// Rem's algorithm: hang u lower, and go on with its former parent.
		if atomic.CompareAndSwapInt32(&parents[u], above, other) {
			if above == u {
				return
			}
			u = above
		}
	}
}
