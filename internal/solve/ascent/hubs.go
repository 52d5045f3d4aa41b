package ascent

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
)

// packing is stars around hubs, with multipliers that never change. They take their load off the weights once, and
// then cost the ascent nothing. It would need a variable for each pair of a star's leaves, and many rounds to find them.
// No two leaves of a star are a listed pair, or share a cluster or another star.
type packing struct {
	Dual
	bound   float64
	starsAt rows.Buckets[int32] // by leaf
}

const (
	// A hub has at least hubSpokes positive pairs that the clustering cuts. From hugeSpokes on, the ascent sees only a sample of them.
	hubSpokes, hugeSpokes = 128, 2048
	// A star of t leaves wastes about 1/t of their weight.
	leastLeaves, mostStarNodes = 8, 400
)

// spoke is a positive pair from a hub to a leaf.
type spoke struct {
	leaf int32
	pair *signed.Pair // among the listed pairs
	// spent is the weight that is not worth another star.
	spent float64
}

type hub struct {
	node   int32
	spokes []spoke
	cut    int // spokes to other clusters
}

// packer is the state of packHubs.
type packer struct {
	*problem
	in     *signed.Instance
	labels signed.Clustering
	stars  *packing
	rng    *rand.Rand
	joined [][]int32 // by node: the stars of which it is a leaf
	// tried counts the stars begun. A node, a cluster or a star that is marked with it cannot give the present star a leaf.
	tried                              int32
	nodeMarks, clusterMarks, starMarks []int32
}

// packHubs packs stars around the hubs, and takes their load off the weights.
func (p *problem) packHubs(in *signed.Instance, labels signed.Clustering) {
	if p.Absent == 0 || in.Modular() != nil { // under modularity a hub needs more absent pairs than a certificate can name
		return
	}
	hubs := p.findHubs(in, labels)
	if len(hubs) == 0 {
		return
	}
	// An absent pair bears at most its weight, so a heavier spoke needs several stars.
	wanted, total := make([]float64, p.nodes()), 0.0
	for _, h := range hubs {
		for _, s := range h.spokes {
			stars := math.Ceil(s.pair.Weight / -p.Absent)
			wanted[s.leaf], total = wanted[s.leaf]+stars, total+stars
		}
	}
	// The checker reads each pair of a star's leaves.
	affordable := min(float64(80e6+200*len(p.listed))/total, mostStarNodes-1)
	if affordable < 2*leastLeaves {
		return
	}
	k := packer{
		problem: p, in: in, labels: labels.Canonical(), stars: &packing{}, rng: rand.New(rand.NewPCG(1, 4)),
		joined: make([][]int32, p.nodes()), nodeMarks: make([]int32, p.nodes()), clusterMarks: make([]int32, p.nodes()),
	}
	for _, h := range hubs {
		leaves, depth := affordable, 0.0
		for _, s := range h.spokes {
			depth += wanted[s.leaf] / float64(len(h.spokes))
		}
		if depth > 1.01 { // the first stars must leave pairs for the later ones
			leaves = min(leaves, 1.5*math.Sqrt(float64(len(h.spokes))/depth))
		}
		for k.packLayer(&h, int(leaves)) {
		}
	}
	k.stars.starsAt.Reset(p.nodes())
	k.eachJoined(func(leaf, _ int32) { k.stars.starsAt.Count(leaf) })
	k.stars.starsAt.Allocate()
	k.eachJoined(k.stars.starsAt.Put)
	p.packed = k.stars
}

func (k *packer) eachJoined(visit func(leaf, star int32)) {
	for leaf, stars := range k.joined {
		for _, star := range stars {
			visit(int32(leaf), star)
		}
	}
}

// findHubs returns the hubs that are too much for the ascent, whose own stars are better where it can afford them.
func (p *problem) findHubs(in *signed.Instance, labels signed.Clustering) (hubs []hub) {
	terms := 0
	for index := range in.Nodes() {
		neighbors, weights := in.Neighbors(index)
		if len(neighbors) < hubSpokes {
			continue
		}
		h := hub{node: p.number[index]}
		for i, other := range neighbors {
			if around, _ := in.Neighbors(int(other)); weights[i] > 0 && len(around) < hugeSpokes {
				leaf := p.number[other]
				at, _ := slices.BinarySearchFunc(p.listed, signed.Pair{U: min(h.node, leaf), V: max(h.node, leaf)}, comparePairs)
				h.spokes = append(h.spokes, spoke{leaf, &p.listed[at], p.listed[at].Weight / 256})
				if labels[other] != labels[index] {
					h.cut++
				}
			}
		}
		if h.cut >= hubSpokes {
			hubs = append(hubs, h)
			terms += h.cut * min(h.cut, mostStarNodes) / 2
		}
	}
	if terms < 500_000+10*len(p.listed) {
		return slices.DeleteFunc(hubs, func(h hub) bool { return h.cut < hugeSpokes })
	}
	return hubs
}

// packLayer gives each spoke at most one more star, and reports whether it made any. The leaves of a star have like weights.
func (k *packer) packLayer(h *hub, leaves int) (packed bool) {
	usable := func(s spoke) float64 { return min(s.pair.Weight, -k.Absent) }
	h.spokes = slices.DeleteFunc(h.spokes, func(s spoke) bool { return s.pair.Weight <= s.spent })
	k.rng.Shuffle(len(h.spokes), func(i, j int) { h.spokes[i], h.spokes[j] = h.spokes[j], h.spokes[i] })
	slices.SortFunc(h.spokes, func(a, b spoke) int { return cmp.Compare(usable(b), usable(a)) })
	for rest := h.spokes; len(rest) >= leastLeaves; packed = true {
		count := k.chooseLeaves(rest[:min(len(rest), 16*leaves)], leaves)
		if count < max(leastLeaves, min(leaves, len(rest))/8) {
			break
		}
		star, multiplier := int32(k.stars.Len()), -k.Absent
		for _, s := range rest[:count] {
			multiplier = min(multiplier, s.pair.Weight)
		}
		members := []int32{2*h.node + 1}
		for _, s := range rest[:count] {
			s.pair.Weight -= multiplier
			members, k.joined[s.leaf] = append(members, 2*s.leaf), append(k.joined[s.leaf], star)
		}
		slices.Sort(members)
		k.stars.Add(cuts.Cut{Family: cuts.Partition, Nodes: members})
		k.stars.Multipliers, k.starMarks = append(k.stars.Multipliers, multiplier), append(k.starMarks, 0)
		k.stars.bound += float64(multiplier * float64(count-1))
		rest = rest[count:]
	}
	return packed
}

// chooseLeaves moves up to most spokes that can form a star to the front, and returns their number.
func (k *packer) chooseLeaves(spokes []spoke, most int) (count int) {
	k.tried++
	isMarked := func(star int32) bool { return k.starMarks[star] == k.tried }
	for i := 0; i < len(spokes) && count < most; i++ {
		leaf := spokes[i].leaf
		if k.nodeMarks[leaf] == k.tried || slices.ContainsFunc(k.joined[leaf], isMarked) {
			continue
		}
		cluster := k.labels[k.original[leaf]]
		if k.clusterMarks[cluster] == k.tried { // the clustering would leave the star slack
			continue
		}
		k.clusterMarks[cluster] = k.tried
		neighbors, _ := k.in.Neighbors(int(k.original[leaf]))
		for _, index := range neighbors {
			k.nodeMarks[k.number[index]] = k.tried
		}
		for _, star := range k.joined[leaf] {
			k.starMarks[star] = k.tried
		}
		spokes[i], spokes[count] = spokes[count], spokes[i]
		count++
	}
	return count
}

// load returns the multiplier of the star in which u and v are both leaves, or 0. A nil packing has no stars.
func (s *packing) load(u, v int32) float64 {
	if s == nil {
		return 0
	}
	for ours, theirs := s.starsAt.Of(u), s.starsAt.Of(v); len(ours) > 0 && len(theirs) > 0; {
		switch {
		case ours[0] == theirs[0]:
			return s.Multipliers[ours[0]]
		case ours[0] < theirs[0]:
			ours = ours[1:]
		default:
			theirs = theirs[1:]
		}
	}
	return 0
}
