package search

import "math"

// tableSweeper keeps the excess between every node and every cluster, so that a visit costs the number of clusters
// and only a move costs the degree. It counts in whole units, which take less room and never drift.
type tableSweeper struct {
	*partition
	unit      float64
	mostOpen  int
	toCluster [][]int32 // by cluster, then node
	// matrix holds the excess of every pair if many have an arc. A move is then one vector operation.
	matrix []int16
}

// suitsTable reports whether a node has more arcs than there are clusters, so
// that the table is both faster and no larger than the graph.
func suitsTable(p *partition) bool {
	return p.open*p.nodes() <= len(p.heads)
}

// newTableSweeper returns one that opens no cluster while mostOpen are, or nil if its units would be too coarse for the temperature.
func newTableSweeper(p *partition, mostOpen int, temperature float64) *tableSweeper {
	n, heaviest, strongest := p.nodes(), 0.0, 0.0
	for u := range int32(n) {
		_, excess := p.arcs(u)
		total := 0.0
		for _, weight := range excess {
			total += math.Abs(weight)
			if math.Abs(weight) > heaviest {
				heaviest = math.Abs(weight)
			}
		}
		strongest = max(strongest, total)
	}
	s := &tableSweeper{partition: p, unit: unitFor(strongest, 29), mostOpen: mostOpen}
	coarsest := temperature / 1000
	if s.unit > coarsest {
		return nil
	}
	if unit := max(s.unit, unitFor(heaviest, 14)); 12*len(p.heads) > n*n && unit <= coarsest {
		s.unit, s.matrix = unit, make([]int16, n*n)
	}
	s.fill()
	return s
}

func (s *tableSweeper) fill() {
	n := s.nodes()
	s.toCluster = make([][]int32, max(min(s.mostOpen, n), s.open))
	for c := range s.open {
		s.toCluster[c] = make([]int32, n)
	}
	for u, c := range s.labels {
		heads, excess := s.arcs(int32(u))
		for i, v := range heads {
			whole := inUnits(excess[i], s.unit)
			s.toCluster[c][v] += whole
			if s.matrix != nil {
				s.matrix[u*n+int(v)] = int16(whole)
			}
		}
	}
}

func (s *tableSweeper) sweep(w *worker, noise *noise) (gained float64) {
	w.spend(s.nodes() * (s.open + 6) * 2 / 3)
	for u, own := range s.labels {
		allowance, salt := noise.next()
		perMass := s.Absent * s.Mass[u]
		held := float64(s.unit*float64(s.toCluster[own][u])) + float64(perMass*(s.clusters[own].mass-s.Mass[u]))
		target, weight := s.bestOther(int32(u), perMass, salt)
		if weight < held-allowance || math.IsInf(weight, -1) {
			continue
		}
		gained += weight - held
		if !w.spend(s.shift(int32(u), own, s.move(int32(u), target))) {
			break
		}
	}
	return gained
}

// bestOther returns about the best cluster for u besides its own, as nearlyBestMove does, and the weight to it.
func (s *tableSweeper) bestOther(u int32, perMass float64, salt uint32) (target int32, weight float64) {
	var top int64
	salt >>= 1
	if perMass == 0 {
		top = topWhole(s.toCluster, s.ids[:s.open], u, s.labels[u], salt)
	} else {
		top = s.topCrowded(u, perMass, salt)
	}
	best := choice{none, math.Inf(-1)}
	if s.open < s.mostOpen {
		best = s.alone(u)
	}
	if top != math.MinInt64 {
		c := int32(uint32(top) ^ salt)
		best = best.consider(c, float64(s.unit*float64(s.toCluster[c][u]))+float64(perMass*s.clusters[c].mass), salt)
	}
	return best.target, best.weight
}

// topWhole returns the greatest rank of a cluster other than u's own, where absent pairs weigh 0. A rank is as in rankOf.
//
//go:noinline
func topWhole(toCluster [][]int32, open []int32, u, own int32, salt uint32) int64 {
	top := int64(math.MinInt64)
	for _, c := range open {
		rank := int64(toCluster[c][u])<<32 | int64(uint32(c)^salt)
		if c == own {
			rank = math.MinInt64
		}
		top = max(top, rank)
	}
	return top
}

// topCrowded is topWhole with an absent weight.
//
//go:noinline
func (s *tableSweeper) topCrowded(u int32, perMass float64, salt uint32) int64 {
	own, top := s.labels[u], int64(math.MinInt64)
	toCluster, clusters, unit := s.toCluster, s.clusters, s.unit
	for _, c := range s.ids[:s.open] {
		rank := rankOf(float64(unit*float64(toCluster[c][u]))+float64(perMass*clusters[c].mass), c, salt)
		if c == own {
			rank = math.MinInt64
		}
		top = max(top, rank)
	}
	return top
}

// shift updates the table after a move, and returns the work done.
func (s *tableSweeper) shift(u, from, to int32) int {
	n := s.nodes()
	if s.toCluster[to] == nil {
		s.toCluster[to] = make([]int32, n)
	}
	left, joined := s.toCluster[from], s.toCluster[to]
	if s.matrix != nil {
		transfer(left, joined, s.matrix[int(u)*n:][:n])
		return n/20 + 20
	}
	heads, excess := s.arcs(u)
	for i, v := range heads {
		whole := inUnits(excess[i], s.unit)
		left[v] -= whole
		joined[v] += whole
	}
	return len(heads) + 12
}

// transferPlain takes the amounts from one row and adds them to another.
func transferPlain(from, to []int32, amounts []int16) {
	from, to = from[:len(amounts)], to[:len(amounts)]
	for i, amount := range amounts {
		from[i] -= int32(amount)
		to[i] += int32(amount)
	}
}
