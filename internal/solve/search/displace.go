package search

import (
	"iter"
	"math"
	"math/bits"
	"slices"
)

// limitedSweeper moves nodes within the limits. A node whose best cluster holds a foe, or is
// full, may still enter it, if those that it displaces can go elsewhere at a small enough loss.
// That covers swaps between full clusters, and Kempe chains of foes.
type limitedSweeper struct {
	*limitedPartition
	// hold is as in sparseSweeper, and counts the moves that displace others.
	hold   []float64
	sweeps int
	// trail lists the moves of the present visit, which may go on until the worker's work reaches stint.
	trail []step
	stint int
	// credit is the work that chains of foes may yet waste. Where foes are many nearly all fail, and would take most of the time.
	credit int

	// The rest is nil unless the size is limited. members lists each cluster's nodes, and seat is the place of a
	// node in its list. The first of a list are the shortlist: those that have seemed the cheapest to displace.
	members [][]int32
	seat    []int32
	exits   []exit
	// toll is about the least that displacing a node from each cluster loses.
	toll []float64
	link []float64 // scratch space: the excess between each node and the one that displaces
}

// step is a move that may be taken back.
type step struct{ node, from, to int32 }

// exit is what the last survey of a node found.
type exit struct {
	// wish is its best other cluster. Going there loses loss, and going to its best free cluster freeLoss.
	wish           int32
	loss, freeLoss float64
	excess         float64 // with its own cluster
}

const shortlist = 48

func (w *worker) newLimitedSweeper(p *limitedPartition) *limitedSweeper {
	n := p.nodes()
	s := &limitedSweeper{limitedPartition: p, credit: 1 << 12, hold: slices.Repeat([]float64{math.Inf(-1)}, n)}
	if !p.limitsSize() {
		return s
	}
	s.members, s.seat, s.exits = make([][]int32, n), make([]int32, n), make([]exit, n)
	s.toll, s.link = make([]float64, n), make([]float64, n)
	for u := range int32(n) {
		s.takeSeat(u)
		s.remember(u, p.survey(w, u, none, w.salt()))
	}
	return s
}

func (s *limitedSweeper) takeSeat(u int32) {
	c := s.labels[u]
	s.seat[u], s.members[c] = int32(len(s.members[c])), append(s.members[c], u)
}

func (s *limitedSweeper) swapSeats(u, v int32, members []int32) {
	s.seat[u], s.seat[v] = s.seat[v], s.seat[u]
	members[s.seat[u]], members[s.seat[v]] = u, v
}

func (s *limitedSweeper) remember(u int32, found prospects) {
	own, perMass, loss := s.labels[u], s.Absent*s.Mass[u], found.held-found.best.weight
	if s.hold[u] = loss - float64(perMass*s.clusters[own].mass); s.members == nil {
		return
	}
	s.exits[u] = exit{found.best.target, loss, found.held - found.free.weight, found.held - float64(perMass*(s.clusters[own].mass-s.Mass[u]))}
	s.toll[own] = min(s.toll[own], loss)
	if members := s.members[own]; s.seat[u] >= shortlist {
		if rival := members[(int(s.seat[u])+s.sweeps)%shortlist]; loss <= s.exits[rival].loss {
			s.swapSeats(u, rival, members)
		}
	}
}

func (s *limitedSweeper) shift(w *worker, u, target int32) step {
	own := s.labels[u]
	if target = s.relocate(w, u, target); s.members != nil {
		members := s.members[own]
		s.swapSeats(u, members[len(members)-1], members)
		s.members[own] = members[:len(members)-1]
		s.takeSeat(u)
	}
	return step{u, own, target}
}

func (s *limitedSweeper) sweep(w *worker, noise *noise) (gained float64) {
	// hold overlooks changes in the masses of other clusters, and in their number.
	forget := s.sweeps%8 == 7
	s.sweeps++
	w.spend(2 * len(s.labels))
	for u := range int32(len(s.labels)) {
		allowance, salt := noise.next()
		if noise.temperature == 0 {
			allowance = -s.tolerance * max(s.Mass[u], 1)
		}
		crowding := s.Toward(u, s.clusters[s.labels[u]].mass)
		if s.hold[u]+crowding > allowance && !forget {
			continue
		}
		if gained += s.visit(w, u, -allowance, salt); !w.spend(0) {
			break
		}
		if noise.temperature == 0 && len(s.trail) == 0 && s.hasFoes(u) { // its foes will block it again
			s.hold[u] = max(s.hold[u], -crowding)
		}
	}
	return gained
}

// visit moves u if that gains more than least, and returns the gain.
func (s *limitedSweeper) visit(w *worker, u int32, least float64, salt uint32) (gain float64) {
	found := s.survey(w, u, none, salt)
	s.remember(u, found)
	s.credit += s.effort(u) / 2
	gain, s.trail = found.free.weight-found.held, s.trail[:0]
	if wish := found.best.weight - found.held; wish > max(gain, least) {
		if forced, done := s.force(w, u, found.best.target, wish, max(gain, least), salt); done {
			gain = forced
		}
	}
	if len(s.trail) == 0 {
		if !(gain > least) {
			return 0
		}
		s.trail = append(s.trail, s.shift(w, u, found.free.target))
	}
	for _, step := range s.trail {
		heads, excess := s.arcs(step.node)
		for i, v := range heads {
			s.hold[v] -= loosening(s.labels[v], step.from, step.to, excess[i])
		}
		if w.work += len(heads); s.members != nil {
			s.remember(step.node, s.survey(w, step.node, step.from, salt))
		} else {
			s.hold[step.node] = math.Inf(-1)
		}
	}
	return gain
}

// force puts u in a cluster, which gains that much, and displaces others until the limits hold. If it
// cannot, or if all that gains no more than least, it takes the moves back. Otherwise trail lists them.
func (s *limitedSweeper) force(w *worker, u, target int32, gain, least float64, salt uint32) (total float64, done bool) {
	chained, began := s.hasFoeIn(u, target, s.labels, s.holders), w.work
	if chained && s.credit < 0 {
		return 0, false
	}
	// The estimates leave out that u may repel a member, and that foes of foes may gain, so now and then they are not asked.
	if salt&0x1e00 != 0 && !s.seemsToPay(w, u, target, gain-least) {
		return 0, false
	}
	// Twice the work is allowed less than half as often, so that long chains and hubs take little of the time.
	s.stint = w.work + s.effort(u)<<(3+bits.TrailingZeros32(salt>>13|1<<18)*3/4)
	s.trail = append(s.trail, s.shift(w, u, target))
	gain, done = s.displaceFoes(w, gain, salt)
	for i, moved := 0, len(s.trail); done && i < moved; i++ {
		gain, done = s.makeRoom(w, s.trail[i], gain, least, salt)
	}
	// Each move may add a rounding error.
	if done && gain > least+float64(s.tolerance*float64(len(s.trail))) {
		return gain, true
	}
	for _, step := range slices.Backward(s.trail) {
		s.shift(w, step.node, step.from)
	}
	if last := s.trail[len(s.trail)-1].node; last != u && s.members != nil { // its exit may have been out of date
		s.remember(last, s.survey(w, last, none, salt))
	}
	if s.trail = s.trail[:0]; chained {
		s.credit -= w.work - began
	}
	return 0, false
}

// effort is about the work of moving u.
func (s *limitedSweeper) effort(u int32) int {
	heads, _ := s.arcs(u)
	return 4*len(heads) + 64
}

// seemsToPay estimates whether those that u would displace from a cluster lose less than it can afford.
func (s *limitedSweeper) seemsToPay(w *worker, u, target int32, afford float64) bool {
	own, size, meetsFoe := s.labels[u], s.size[u], false
	for v := range s.foesIn(u, target) {
		meetsFoe, afford = true, afford-s.hold[v]-s.Toward(v, s.clusters[target].mass+2*s.Mass[u])
	}
	if meetsFoe {
		return afford > 0
	}
	if afford <= s.toll[target] {
		return false
	}
	_, loss := s.cheapest(w, target, own, s.room(own)+size, size-s.room(target), 0)
	return afford > loss
}

// foesIn yields u's foes in a cluster. The caller may move each out of it.
func (s *limitedSweeper) foesIn(u, c int32) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, v := range s.foes[u] {
			if s.labels[v] == c && !yield(v) {
				return
			}
		}
		s.holders.Rivals(u, c)(yield)
	}
}

// displaceFoes moves the foes of the nodes on the trail to a free cluster, or to where those came from.
func (s *limitedSweeper) displaceFoes(w *worker, gain float64, salt uint32) (total float64, done bool) {
	for i := 0; i < len(s.trail); i++ {
		cause := s.trail[i]
		for v := range s.foesIn(cause.node, s.labels[cause.node]) {
			if w.work+s.effort(v) > s.stint {
				return 0, false
			}
			found := s.survey(w, v, cause.from, salt)
			next := found.free
			if s.labels[v] != cause.from && (math.IsInf(next.weight, -1) || found.asked > next.weight && salt&2 != 0) {
				next = choice{cause.from, found.asked}
			} else if math.IsInf(next.weight, -1) {
				return 0, false
			}
			gain, s.trail = gain+next.weight-found.held, append(s.trail, s.shift(w, v, next.target))
		}
	}
	return gain, true
}

// makeRoom moves members out of the cluster that a step has entered, until it is small enough.
func (s *limitedSweeper) makeRoom(w *worker, cause step, gain, least float64, salt uint32) (total float64, done bool) {
	if s.room(cause.to) >= 0 {
		return gain, true
	}
	heads, excess := s.arcs(cause.node)
	for i, v := range heads {
		s.link[v] = excess[i]
	}
	s.link[cause.node] = math.Inf(1)
	for done = true; done && s.room(cause.to) < 0; {
		v, _ := s.cheapest(w, cause.to, cause.from, s.room(cause.from), -s.room(cause.to), salt)
		if v == none || w.work+s.effort(v) > s.stint+4*shortlist*len(s.trail) {
			done = false
			break
		}
		found := s.survey(w, v, cause.from, salt)
		if gain += found.free.weight - found.held; gain <= least {
			if done = false; found.free.weight-found.held < -s.exits[v].freeLoss {
				s.exits[v].freeLoss, s.hold[v] = found.held-found.free.weight, math.Inf(-1)
			}
			break
		}
		s.trail = append(s.trail, s.shift(w, v, found.free.target))
	}
	for _, v := range heads {
		s.link[v] = 0
	}
	s.link[cause.node] = 0
	w.work += len(heads)
	return gain, done
}

// cheapest estimates which member of c's shortlist loses least in making room for need nodes, and what that room costs. It may go
// to its best free cluster, or to the vacated one, which has that much room. A salt other than 0 hides some members, for variety.
func (s *limitedSweeper) cheapest(w *worker, c, vacated, room, need int32, salt uint32) (member int32, loss float64) {
	members := s.members[c][:min(len(s.members[c]), shortlist)]
	member, loss, s.toll[c] = none, math.Inf(1), math.Inf(1)
	crowding := s.clusters[c].mass - s.clusters[vacated].mass
	w.work += 4 * len(members)
	for _, v := range members {
		e, size := &s.exits[v], s.size[v]
		if s.toll[c] = min(s.toll[c], e.loss); salt != 0 && uint32(v+2)*salt>>29 == 0 {
			continue
		}
		estimate := e.freeLoss + s.link[v]
		if size <= room {
			swapped := e.excess + 2*s.link[v] + s.Toward(v, crowding-s.Mass[v])
			if s.table != nil && !math.IsInf(swapped, 1) {
				row := s.table[int(v)*s.mostOpen:]
				swapped = row[c] - row[vacated] + s.Toward(v, crowding-s.Mass[v])
			} else if e.wish == vacated {
				swapped = e.loss + 2*s.link[v]
			}
			if swapped < min(estimate, loss) && !s.hasFoeIn(v, vacated, s.labels, s.holders) {
				estimate = swapped
			}
		}
		if size < need && estimate > 0 {
			estimate *= float64(need) / float64(size)
		}
		if estimate < loss {
			member, loss = v, estimate
		}
	}
	return member, loss
}

// descendWithin is descend under the graph's limits.
func (w *worker) descendWithin(g *graph, labels []int32) (moved bool) {
	s := w.newLimitedSweeper(newLimitedPartition(g, labels))
	cold := w.newNoise()
	// Chance finds a displacement here and there for a long time, and annealing finds them faster.
	const mostSweeps = 20
	for s.sweeps < mostSweeps && !w.stopped && s.sweep(w, cold) > 0 {
		moved = true
	}
	return moved
}
