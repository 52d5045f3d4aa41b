package rules

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// mender places the bound groups so that no rule is broken among those that are placed.
type mender struct {
	*Plan
	rng     *rand.Rand
	labels  []int32
	members [][]int32
	load    []int32
	waiting []int32
	// foesIn is scratch space: the nodes that one group's foes have in each cluster.
	foesIn []int32
	// tabu holds the step until which a group may not displace others from the cluster that it was displaced from.
	tabu       map[[2]int32]int
	step, work int
}

// Mend changes few labels of the groups, so that all are below MaxClusters, no foes share a cluster, and the bound
// groups of each cluster fit in it. Single nodes with no foe keep their labels and are not counted, since any room suits them.
// It reports whether it succeeded within about that much work, and how much it did.
//
// It is a tabu search on partial placements, after Blöchliger and Zufferey (2008).
func (p *Plan) Mend(ctx context.Context, labels []int32, rng *rand.Rand, work int) (mended bool, spent int) {
	k := p.MaxClusters
	m := &mender{Plan: p, rng: rng, labels: labels, members: make([][]int32, k), load: make([]int32, k), foesIn: make([]int32, k), tabu: map[[2]int32]int{}}
	if k == 2 {
		p.takeSides(labels)
	}
	wanted := slices.Clone(labels)
	for _, a := range p.bound {
		labels[a] = none
	}
	for _, a := range p.bound {
		if c := wanted[a]; c != none && c < k && m.fits(a, c) {
			m.put(a, c)
		}
	}
	m.placeFirstFit()
	for began := m.work; len(m.waiting) > 0 && m.work-began < work && (m.step%64 != 0 || ctx.Err() == nil); m.step++ {
		m.displace()
	}
	return len(m.waiting) == 0, m.work
}

// takeSides uses that with two clusters, connected foes can lie in only two ways. It takes the
// way that most of their labels agree with, unless only the other has room.
func (p *Plan) takeSides(labels []int32) {
	components, parent := p.components(p.bound)
	side := sides(components, parent)
	var load [2]int32
	for _, component := range components {
		var size, votes [2]int32
		for _, a := range component {
			if size[side[a]] += p.Size[a]; labels[a] == 0 || labels[a] == 1 {
				votes[labels[a]^side[a]] += p.Size[a]
			}
		}
		fullest := func(flip int32) int32 { return max(load[0]+size[flip], load[1]+size[1-flip]) }
		var flip int32
		if votes[1] > votes[0] {
			flip = 1
		}
		if (votes[0] == votes[1] || fullest(flip) > p.MaxSize) && fullest(1-flip) < fullest(flip) {
			flip = 1 - flip
		}
		load[0], load[1] = load[0]+size[flip], load[1]+size[1-flip]
		for _, a := range component {
			labels[a] = side[a] ^ flip
		}
	}
}

func (m *mender) fits(a, c int32) bool {
	m.work += len(m.Foes[a]) + 1
	return m.load[c]+m.Size[a] <= m.MaxSize && !slices.ContainsFunc(m.Foes[a], func(b int32) bool { return m.labels[b] == c })
}

func (m *mender) put(a, c int32) {
	m.labels[a], m.members[c] = c, append(m.members[c], a)
	m.load[c] += m.Size[a]
}

// countFoes adds a's foes to foesIn, or with the sign −1 takes them out again.
func (m *mender) countFoes(a, sign int32) {
	m.work += len(m.Foes[a])
	for _, b := range m.Foes[a] {
		if c := m.labels[b]; c != none {
			m.foesIn[c] += sign * m.Size[b]
		}
	}
}

func (m *mender) placeFirstFit() {
	var first, size int32 // the clusters before first have no room for this size
	for _, a := range m.bound {
		if m.labels[a] != none {
			continue
		}
		if m.Size[a] != size {
			first, size = 0, m.Size[a]
		}
		for first < m.MaxClusters && m.load[first]+size > m.MaxSize {
			first++
		}
		m.countFoes(a, 1)
		c := first
		for c < m.MaxClusters && (m.foesIn[c] > 0 || m.load[c]+size > m.MaxSize) {
			c++
		}
		if m.countFoes(a, -1); c < m.MaxClusters {
			m.put(a, c)
		} else {
			m.waiting = append(m.waiting, a)
		}
	}
}

// displace puts a waiting group where that leaves the fewest nodes waiting.
func (m *mender) displace() {
	const candidates = 24
	at, target, least, ties := 0, m.rng.Int32N(m.MaxClusters), int32(math.MaxInt32), 0
	for i := range min(candidates, len(m.waiting)) {
		other := i + m.rng.IntN(len(m.waiting)-i)
		m.waiting[i], m.waiting[other] = m.waiting[other], m.waiting[i]
		a := m.waiting[i]
		m.countFoes(a, 1)
		m.work += len(m.foesIn) + 8
		for c, foes := range m.foesIn {
			displaced := max(foes, m.load[c]+m.Size[a]-m.MaxSize)
			change := displaced - m.Size[a]
			if change > least || displaced > 0 && m.tabu[[2]int32{a, int32(c)}] > m.step {
				continue
			}
			if change < least {
				least, ties = change, 0
			}
			if ties++; m.rng.IntN(ties) == 0 {
				at, target = i, int32(c)
			}
		}
		m.countFoes(a, -1)
	}
	a := m.waiting[at]
	m.waiting = slices.Delete(m.waiting, at, at+1)
	for _, b := range m.Foes[a] {
		if m.labels[b] == target {
			m.evict(b)
		}
	}
	for m.load[target]+m.Size[a] > m.MaxSize {
		members := m.members[target]
		m.evict(members[m.rng.IntN(len(members))])
	}
	m.put(a, target)
}

func (m *mender) evict(a int32) {
	c := m.labels[a]
	members := m.members[c]
	m.work += len(members)/16 + 16
	members[slices.Index(members, a)] = members[len(members)-1]
	m.labels[a], m.members[c], m.waiting = none, members[:len(members)-1], append(m.waiting, a)
	m.load[c] -= m.Size[a]
	m.tabu[[2]int32{a, c}] = m.step + 1 + m.rng.IntN(10) + 6*len(m.waiting)/10
}
