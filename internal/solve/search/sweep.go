package search

import "math"

// sparseSweeper reads a node's arcs at each visit, but skips the many nodes
// that are held too firmly to move.
type sparseSweeper struct {
	*partition
	// hold[u], plus the absent weight between u and its cluster, is about the
	// least that a move of u loses. It overlooks that other clusters change in
	// mass, so it is forgotten every few sweeps.
	hold   []float64
	sweeps int
}

func newSparseSweeper(p *partition) *sparseSweeper {
	return &sparseSweeper{partition: p, hold: make([]float64, p.nodes())}
}

func (s *sparseSweeper) sweep(w *worker, noise *noise) (gained float64) {
	labels, hold := s.labels, s.hold
	forget := s.sweeps == 0 || s.Absent != 0 && s.sweeps%8 == 0
	s.sweeps++
	w.spend(2 * len(labels))
	for u := range int32(len(labels)) {
		allowance, salt := noise.next()
		own, perMass := labels[u], s.Absent*s.Mass[u]
		if hold[u]+float64(perMass*s.clusters[own].mass) > allowance && !forget {
			continue
		}
		heads, excess := s.arcs(u)
		if !w.spend(2*len(heads) + 16) {
			break
		}
		target, gain := s.nearlyBestMove(u, salt)
		if -gain > allowance {
			hold[u] = -gain - float64(perMass*s.clusters[own].mass)
			continue
		}
		gained += gain
		target = s.move(u, target)
		hold[u] = min(gain, 0) - float64(perMass*s.clusters[target].mass)
		loosen(hold, labels, heads, excess, own, target)
		w.work += len(heads)
	}
	return gained
}

// nearlyBestMove is bestMove that takes weights for equal if they agree in six digits. So the weight, the order
// of ties and the cluster fit in one integer, and the loop has no branch to mispredict where ties are many.
func (p *partition) nearlyBestMove(u int32, salt uint32) (target int32, gain float64) {
	perMass := p.Absent * p.Mass[u]
	if perMass > 0 {
		return p.bestMove(u, salt)
	}
	touched, clusters, own := p.pullOn(u), p.clusters, p.labels[u]
	held := clusters[own].pull + float64(perMass*(clusters[own].mass-p.Mass[u]))
	clusters[own].pull = math.Inf(-1)
	best := p.alone(u)
	salt >>= 1
	if rank := topRank(clusters, touched, perMass, salt); rank > rankOf(best.weight, none, salt) {
		if c := int32(uint32(rank) ^ salt); c != own {
			best = choice{c, clusters[c].pull + float64(perMass*clusters[c].mass)}
		}
	}
	clusters[own].pull = 0
	for _, c := range touched {
		clusters[c].pull = 0
	}
	return best.target, best.weight - held
}

// rankOf grows with the weight. Its lower half is the cluster, scrambled by the salt.
func rankOf(weight float64, c int32, salt uint32) int64 {
	bits := int64(math.Float64bits(weight))
	return (bits^int64(uint64(bits>>63)>>1))&^math.MaxUint32 | int64(uint32(c&math.MaxInt32)^salt)
}

// topRank returns the greatest rank of the candidates. Inlined, its loop would get a branch.
//
//go:noinline
func topRank(clusters []cluster, candidates []int32, perMass float64, salt uint32) int64 {
	top := int64(math.MinInt64)
	for _, c := range candidates {
		top = max(top, rankOf(clusters[c].pull+float64(perMass*clusters[c].mass), c, salt))
	}
	return top
}

// loosen takes from the hold of each neighbour what a node's move from one cluster to another may have loosened it.
//
//go:noinline
func loosen(hold []float64, labels, heads []int32, excess []float64, from, to int32) {
	excess = excess[:len(heads)]
	for i, v := range heads {
		kind := math.Float64bits(excess[i]) >> 63
		if labels[v] == from {
			kind += 2
		}
		if labels[v] == to {
			kind += 4
		}
		hold[v] -= float64(excess[i] * looseningFactors[kind%8])
	}
}

// looseningFactors is loosening over the excess, for a positive and a negative one:
// in a third cluster, in the one left, and in the one joined.
var looseningFactors = [8]float64{1, -1, 2, 1, -1, -2}
