package direct

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/hashing"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
)

// simplex is the dual simplex method for the most weight Σ w·y under triangles, stars and 0 ≤ y ≤ 1.
// As many constraints as there are pairs are active, and their multipliers prove a bound at every step.
type simplex struct {
	nodes  int32
	y      []float64
	active []constraint
	// tieBreak is what the multipliers would gain from a tiny random change of the weights, which keeps the method from cycling.
	multipliers, tieBreak []float64
	// inverse has a row for each pair, which writes its y as a sum of the active constraints' left sides.
	inverse []float64
	lower   float64

	broken   []constraint
	entering []float64 // the entering constraint, as such a sum
	support  []int32   // where that is not 0
	members  []int32
}

// constraint is a star, y(centre:T) − y(T) ≤ 1, with the nodes of T as bits. With one leaf it is y ≤ 1, and with two a triangle.
// If it is a floor, it is −y ≤ 0 on the pair to its one leaf.
type constraint struct {
	leaves uint32
	centre uint8
	floor  bool
	excess float32 // when it was found
}

const (
	leastExcess = 1e-7
	leastEntry  = 1e-9
)

// solve ends once the bound meets the goal, and passes on the inequalities that prove it.
func (s *simplex) solve(d *dense, goal float64, add func(cuts.Cut, float64)) {
	s.start(d)
	goal *= 1 - Rounding/10
	for steps := 30 * len(s.y); steps > 0 && s.lower < goal && s.separate(); {
		for _, c := range s.broken {
			if excess := s.excess(c); excess > float64(c.excess)/2 && s.lower < goal {
				s.enter(c, excess)
			}
		}
		steps -= 1 + min(len(s.broken), len(s.y))/2
	}
	for j, c := range s.active {
		if s.multipliers[j] > 0 && bits.OnesCount32(c.leaves) > 1 {
			add(s.asCut(c), s.multipliers[j])
		}
	}
}

func (s *simplex) start(d *dense) {
	m := len(d.weights)
	s.nodes, s.lower, s.active = d.nodes, 0, s.active[:0]
	s.y, s.multipliers, s.tieBreak, s.entering = filled(s.y, m, 0), s.multipliers[:0], s.tieBreak[:0], filled(s.entering, m, 0)
	s.inverse = slices.Grow(s.inverse[:0], m*m)[:m*m]
	clear(s.inverse)
	for v := range d.nodes {
		for u, w := range d.toLower(v) {
			pair := len(s.active)
			s.active = append(s.active, constraint{leaves: 1 << u, centre: uint8(v), floor: w <= 0})
			s.multipliers = append(s.multipliers, math.Abs(w))
			s.tieBreak = append(s.tieBreak, float64(1<<20+hashing.Mix(uint64(pair))>>44))
			s.inverse[pair*m+pair] = -1
			if w > 0 {
				s.y[pair], s.inverse[pair*m+pair] = 1, 1
			}
		}
	}
}

// terms visits the pairs of a constraint's left side, with their coefficients.
func (c constraint) terms(visit func(pair int32, coefficient float64)) {
	if c.floor {
		visit(pairIndex(int32(c.centre), int32(bits.TrailingZeros32(c.leaves))), -1)
		return
	}
	for rest := c.leaves; rest != 0; {
		leaf := int32(bits.TrailingZeros32(rest))
		rest &= rest - 1
		visit(pairIndex(int32(c.centre), leaf), 1)
		for others := rest; others != 0; others &= others - 1 {
			visit(pairIndex(leaf, int32(bits.TrailingZeros32(others))), -1)
		}
	}
}

// excess returns by how much y breaks a constraint.
func (s *simplex) excess(c constraint) (excess float64) {
	c.terms(func(pair int32, coefficient float64) { excess += float64(coefficient * s.y[pair]) })
	if c.floor {
		return excess
	}
	return excess - 1
}

// separate lists constraints that y breaks, the worst first, and reports whether there are any.
func (s *simplex) separate() bool {
	s.broken = s.broken[:0]
	for centre := range s.nodes {
		var near uint32
		for u := range s.nodes {
			if u == centre {
				continue
			}
			y := s.y[pairIndex(centre, u)]
			if u < centre && max(y-1, -y) > leastExcess {
				s.broken = append(s.broken, constraint{1 << u, uint8(centre), y < 0, float32(max(y-1, -y))})
			}
			if y > leastExcess {
				near |= 1 << u
			}
		}
		first := len(s.broken)
		for rest := near; rest != 0 && near&(near-1) != 0; rest &= rest - 1 {
			c := s.growStar(centre, int32(bits.TrailingZeros32(rest)), near)
			same := func(other constraint) bool { return other.leaves == c.leaves }
			if c.excess > leastExcess && !slices.ContainsFunc(s.broken[first:], same) {
				s.broken = append(s.broken, c)
			}
		}
	}
	slices.SortStableFunc(s.broken, func(a, b constraint) int { return cmp.Compare(b.excess, a.excess) })
	return len(s.broken) > 0
}

// growStar adds the leaf that raises the left side most, while one does. So it finds the worst triangle with the first leaf, or a worse star.
func (s *simplex) growStar(centre, leaf int32, near uint32) constraint {
	var gains [MostNodes]float64
	for rest := near; rest != 0; rest &= rest - 1 {
		u := int32(bits.TrailingZeros32(rest))
		gains[u] = s.y[pairIndex(centre, u)]
	}
	c, excess := constraint{centre: uint8(centre)}, -1.0
	for leaf >= 0 {
		c.leaves |= 1 << leaf
		excess += gains[leaf]
		near &^= 1 << leaf
		next, most := int32(-1), leastExcess
		for rest := near; rest != 0; rest &= rest - 1 {
			u := int32(bits.TrailingZeros32(rest))
			gains[u] -= s.y[pairIndex(leaf, u)]
			if gains[u] > most {
				next, most = u, gains[u]
			} else if gains[u] <= leastExcess {
				near &^= 1 << u
			}
		}
		leaf = next
	}
	c.excess = float32(excess)
	return c
}

// enter raises a broken constraint's multiplier until another falls to 0, and puts it in that one's place.
func (s *simplex) enter(c constraint, excess float64) {
	m, entering := len(s.y), s.entering
	clear(entering)
	c.terms(func(pair int32, coefficient float64) {
		for j, entry := range s.inverse[int(pair)*m:][:len(entering)] {
			entering[j] += float64(coefficient * entry)
		}
	})
	leaving := s.firstToFall()
	if leaving < 0 {
		return
	}
	pivot := entering[leaving]
	step, tieStep := s.multipliers[leaving]/pivot, s.tieBreak[leaving]/pivot
	for _, j := range s.support {
		before := s.multipliers[j]
		s.multipliers[j] -= float64(step * entering[j])
		if s.multipliers[j] < before*(Rounding/10) {
			s.multipliers[j] = 0
		}
		s.tieBreak[j] -= float64(tieStep * entering[j])
	}
	s.active[leaving], s.multipliers[leaving], s.tieBreak[leaving] = c, step, tieStep
	s.lower += float64(step * excess)
	for pair := range m {
		row := s.inverse[pair*m:][:m]
		if math.Abs(row[leaving]) < leastEntry {
			row[leaving] = 0
			continue
		}
		share := row[leaving] / pivot
		for _, j := range s.support {
			row[j] -= float64(share * entering[j])
		}
		row[leaving] = share
		s.y[pair] -= float64(share * excess)
	}
}

// firstToFall sets the support, and returns the active constraint whose multiplier the entering one uses up first, or −1.
func (s *simplex) firstToFall() int {
	s.support = s.support[:0]
	first, least, leastTie := -1, 0.0, 0.0
	for j, entry := range s.entering {
		if math.Abs(entry) < leastEntry {
			continue
		}
		s.support = append(s.support, int32(j))
		if entry < 1e-6 {
			continue
		}
		ratio, tie := s.multipliers[j]/entry, s.tieBreak[j]/entry
		if first < 0 || ratio < least*(1-Rounding/10) || ratio <= least*(1+Rounding/10) && tie < leastTie {
			first, least, leastTie = j, ratio, tie
		}
	}
	return first
}

// asCut gives a triangle as a cycle, which takes less room in a certificate.
func (s *simplex) asCut(c constraint) cuts.Cut {
	if bits.OnesCount32(c.leaves) == 2 {
		s.members = append(s.members[:0], int32(bits.TrailingZeros32(c.leaves)), int32(c.centre), int32(bits.Len32(c.leaves)-1))
		return cuts.Cut{Family: cuts.Cycle, Nodes: s.members}
	}
	s.members = s.members[:0]
	for u := range s.nodes {
		if u == int32(c.centre) {
			s.members = append(s.members, 2*u+1)
		} else if c.leaves>>u&1 == 1 {
			s.members = append(s.members, 2*u)
		}
	}
	return cuts.Cut{Family: cuts.Partition, Nodes: s.members}
}
