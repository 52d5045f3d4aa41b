package search

import (
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/internal/base/hashing"
)

// proposal is a move that looked good at the start of its batch.
type proposal struct {
	node, from, to int32
	// rivals counts the node's entries in its share's rivals.
	rivals int32
	// toOwn and toTarget are the excess between the node and the two clusters.
	toOwn, toTarget float64
	moved           bool
}

// rival is a neighbour in the same batch, which may have moved by the time that a proposal has its turn.
type rival struct {
	node, label int32
	excess      float64
}

// loosened is by how much a neighbour's move has lowered the hold of a node.
type loosened struct {
	node int32
	by   float64
}

// mover is a clustering under the single-node moves of a crew. Each move is made on its exact gain.
//
// Of the crew's slices, mass is by cluster, and vacant lists the empty clusters. hold[u], plus the absent weight
// between u and its cluster, is about the least that a move of u loses. A sweep skips the nodes that are held firmly.
type mover struct {
	*crew
	g      *graph
	labels []int32
	// heeded says that hold is up to date, and busy that so many nodes move that it is not worth keeping so.
	heeded, busy bool
	// tentative says that the moves may be taken back, and so do not count as gained.
	tentative bool

	// These belong to the present sweep.
	temperature float64
	stream      uint64
	quantiles   *[1 << quantileBits]float64
	moves       int
}

// newMover renumbers labels, and then keeps them up to date. It ends the use of any earlier mover.
func (c *crew) newMover(g *graph, labels []int32) *mover {
	n, open := g.nodes(), renumber(labels)
	clear(c.mass[:n])
	for u, label := range labels {
		c.mass[label] += g.Mass[u]
	}
	c.vacant = c.vacant[:0]
	for label := n - 1; label >= open; label-- {
		c.vacant = append(c.vacant, int32(label))
	}
	return &mover{crew: c, g: g, labels: labels, busy: open == n, quantiles: exponentialQuantiles()}
}

// depth says when a descent ends: after so many sweeps, or one that moves no more than a share of the nodes.
type depth struct {
	sweeps int
	share  float64
}

// A cycle descends roughly on its way up, since the coarser graphs finish
// the work faster. Even a full descent has a limit: a change can creep along a path by one node a sweep.
var rough, fine, full = depth{6, 0.01}, depth{30, 0.001}, depth{40, 0}

// descend moves single nodes while that gains.
func (m *mover) descend(d depth) {
	for range d.sweeps {
		if m.sweep(0); m.stopped || float64(m.moves) <= d.share*float64(len(m.labels)) {
			return
		}
	}
}

// anneal is the worker's anneal. It cools in so many sweeps, or in half of the time until coldBy: the coarser graphs need the rest.
func (m *mover) anneal(heat float64, sweeps int) {
	began, t := time.Now(), &m.tallies[0]
	temperature := m.worker.temperature(m.g, heat, func(u int32) float64 {
		labels, excess := t.gather(m.g, []int32{u}, m.labels)
		t.add(labels, excess, len(m.labels))
		_, gain := m.bestMove(t, u, 1)
		return gain
	})
	for sweep, done := 0, 0.0; done < 1 && !m.stopped; sweep++ {
		done = float64(sweep+1) / float64(sweeps)
		if !m.coldBy.IsZero() {
			done = max(done, 2*float64(time.Since(began))/float64(max(m.coldBy.Sub(began), 1)))
		}
		if m.g.Absent != 0 && sweep%8 == 7 { // hold overlooks that other clusters change in mass
			m.heeded = false
		}
		m.sweep(temperature * max(1-float64(0.9*done), 0))
	}
}

// sweep offers every node its best move once. Above a temperature of 0, the move may lose.
func (m *mover) sweep(temperature float64) {
	m.temperature, m.stream, m.moves = temperature, m.rng.Uint64(), 0
	m.inBatches(len(m.labels), m.propose, m.commit)
	m.heeded, m.busy = !m.busy, 4*m.moves > len(m.labels)
}

// chance returns the largest loss that a move of u may have in this sweep, and a salt for ties.
func (m *mover) chance(u int32) (allowance float64, salt uint32) {
	random := hashing.Mix(m.stream + uint64(u))
	if m.temperature == 0 {
		return -m.g.tolerance * max(m.g.Mass[u], 1), uint32(random) | 1
	}
	return float64(m.temperature * m.quantiles[random>>(64-quantileBits)]), uint32(random) | 1
}

func (m *mover) isLoose(u int32) bool {
	if !m.heeded {
		return true
	}
	hold := m.hold[u]
	if m.g.Absent != 0 {
		hold += m.g.Toward(u, m.mass[m.labels[u]])
	}
	if hold >= m.temperature*m.quantiles[0] { // the largest allowance
		return false
	}
	allowance, _ := m.chance(u)
	return hold < allowance
}

func (m *mover) propose(t *tally, b batch, share int) {
	s := &m.shares[share]
	b.visit(share, len(m.shares), m.isLoose, func(nodes []int32) {
		labels, excess := t.gather(m.g, nodes, m.labels)
		s.work += len(labels) + 8*len(nodes)
		for _, u := range nodes {
			heads, _ := m.g.arcs(u)
			t.add(labels[:len(heads)], excess, len(m.labels))
			if p, wanted := m.choose(t, u); wanted {
				for i, v := range heads {
					if b.has(v) {
						s.rivals = append(s.rivals, rival{v, labels[i], excess[i]})
						p.rivals++
					}
				}
				s.proposals = append(s.proposals, p)
			}
			labels, excess = labels[len(heads):], excess[len(heads):]
		}
	})
}

// choose returns the best move of u, whose arcs are in the tally, and whether it is allowed. If not, it notes the node's hold.
func (m *mover) choose(t *tally, u int32) (p proposal, wanted bool) {
	allowance, salt := m.chance(u)
	p, gain := m.bestMove(t, u, salt)
	m.hold[u] = -gain - m.g.Toward(u, m.mass[p.from])
	return p, -gain < allowance
}

// bestMove returns where u had best go if it must move, and what that gains. The tally holds its arcs.
func (m *mover) bestMove(t *tally, u int32, salt uint32) (p proposal, gain float64) {
	keys, sums := t.drain()
	own, perMass, mass := m.labels[u], m.g.Absent*m.g.Mass[u], m.mass
	p = proposal{node: u, from: own, to: none}
	if at := slices.Index(keys, own); at >= 0 {
		last := len(keys) - 1
		p.toOwn = sums[at]
		keys[at], sums[at] = keys[last], sums[last]
		keys = keys[:last]
	}
	// Two loops with no branch are faster than one that waits for each mass.
	weights, best := t.weigh(len(keys)), 0.0
	if mass[own] == m.g.Mass[u] {
		best = math.Inf(-1)
	}
	if perMass == 0 {
		weights = sums[:len(keys)]
	} else {
		for i, c := range keys {
			weights[i] = sums[i] + float64(perMass*mass[c])
		}
	}
	at, best := heaviest(keys, weights, best, salt)
	if at != none {
		p.to, p.toTarget = keys[at], sums[at]
	}
	return p, best - p.toOwn - float64(perMass*(mass[own]-m.g.Mass[u]))
}

// heaviest returns the place of the greatest weight, or none if floor is greater. Ties go by an order that salt scrambles.
func heaviest(keys []int32, weights []float64, floor float64, salt uint32) (at int, weight float64) {
	at, best, bestTie := none, rank(floor), salt
	for i, c := range keys {
		r, tie := rank(weights[i]), uint32(c+2)*salt
		_, better := bits.Sub32(bestTie, tie, 0)
		_, borrow := bits.Sub64(best, r, uint64(better))
		if borrow != 0 {
			at = i
		}
		if borrow != 0 {
			bestTie = tie
		}
		best = max(best, r)
	}
	if at == none {
		return none, floor
	}
	return at, weights[at]
}

// rank returns integers in the order of the floats. Those can be compared with no branch.
func rank(x float64) uint64 {
	b := math.Float64bits(x)
	return b ^ (uint64(int64(b)>>63) | 1<<63)
}

// commit makes the moves that are still allowed after those before them.
func (m *mover) commit() {
	for i := range m.shares {
		s := &m.shares[i]
		rivals := s.rivals
		for k := range s.proposals {
			p := &s.proposals[k]
			for _, r := range rivals[:p.rivals] {
				if now := m.labels[r.node]; now != r.label {
					p.shift(r.label, -r.excess)
					p.shift(now, r.excess)
				}
			}
			rivals = rivals[p.rivals:]
			m.try(p)
		}
	}
	if !m.busy {
		m.loosen()
	}
}

// shift adds to the excess between the node and a cluster.
func (p *proposal) shift(cluster int32, excess float64) {
	switch cluster {
	case p.from:
		p.toOwn += excess
	case p.to:
		p.toTarget += excess
	}
}

func (m *mover) try(p *proposal) {
	u, g := p.node, m.g
	rest, joined := m.mass[p.from]-g.Mass[u], 0.0
	if p.to != none {
		joined = m.mass[p.to]
	}
	if joined == 0 { // the target may have emptied
		p.toTarget = 0
	}
	gain := p.toTarget - p.toOwn + g.Toward(u, joined-rest)
	if allowance, _ := m.chance(u); -gain >= allowance || joined+rest == 0 {
		m.hold[u] = math.Inf(-1)
		return
	}
	if joined == 0 {
		last := len(m.vacant) - 1
		p.to, m.vacant = m.vacant[last], m.vacant[:last]
	}
	if rest == 0 {
		m.vacant = append(m.vacant, p.from)
	}
	m.labels[u], m.mass[p.from], m.mass[p.to] = p.to, rest, joined+g.Mass[u]
	m.hold[u] = min(gain, 0) - g.Toward(u, m.mass[p.to])
	if !m.tentative {
		m.gained += gain
	}
	m.moves++
	p.moved = true
}

// loosen lowers the hold of the neighbours of the nodes that have moved. The news is sorted by
// ranges of nodes, so that one thread alone writes to each range, and in the order of the moves.
func (m *mover) loosen() {
	shift := max(bits.Len(uint(len(m.labels)))-bits.Len(uint(m.threads)), 0)
	ranges := (len(m.labels)-1)>>shift + 1
	m.each(len(m.shares), func(t *tally, i int) {
		s := &m.shares[i]
		s.news = slices.Grow(s.news[:0], ranges)[:ranges]
		for r := range s.news {
			s.news[r] = s.news[r][:0]
		}
		for some := range slices.Chunk(s.proposals, gathered) {
			m.tell(t, s, some, shift)
		}
	})
	m.each(ranges, func(_ *tally, r int) {
		hold := m.hold
		for i := range m.shares {
			for _, l := range m.shares[i].news[r] {
				hold[l.node] -= l.by
			}
		}
	})
}

// tell adds to a share's news what follows from a few of its proposals.
func (m *mover) tell(t *tally, s *share, proposals []proposal, shift int) {
	var room [gathered]int32
	nodes := room[:0]
	for _, p := range proposals {
		if p.moved {
			nodes = append(nodes, p.node)
		}
	}
	labels, excess := t.gather(m.g, nodes, m.labels)
	s.work += len(labels)
	for _, p := range proposals {
		if !p.moved {
			continue
		}
		heads, _ := m.g.arcs(p.node)
		for i, v := range heads {
			kind := math.Float64bits(excess[i]) >> 63 // of looseningFactors
			if labels[i] == p.from {
				kind += 2
			}
			if labels[i] == p.to {
				kind += 4
			}
			news := &s.news[v>>shift]
			*news = append(*news, loosened{v, float64(excess[i] * looseningFactors[kind%8])})
		}
		labels, excess = labels[len(heads):], excess[len(heads):]
	}
}
