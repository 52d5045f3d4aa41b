package search

import "math"

// partition is a clustering under single-node moves.
type partition struct {
	*graph
	labels   []int32
	clusters []cluster
	// ids[:open] are the clusters that have nodes, and place is the inverse of ids.
	ids, place []int32
	open       int
	touched    []int32 // scratch space
	kept       []int32
}

// cluster keeps its mass beside bestMove's running sum, which is 0 between
// calls, so that both cost one cache miss.
type cluster struct{ mass, pull float64 }

// newPartition renumbers labels, and then keeps them up to date.
func newPartition(g *graph, labels []int32) *partition {
	n := g.nodes()
	p := &partition{
		graph: g, labels: labels, open: renumber(labels),
		clusters: make([]cluster, n), ids: singletons(n), place: singletons(n),
		touched: make([]int32, n+1),
	}
	for u, c := range labels {
		p.clusters[c].mass += g.Mass[u]
	}
	return p
}

func (p *partition) keep() { p.kept = append(p.kept[:0], p.labels...) }

func (p *partition) recall() { copy(p.labels, p.kept) }

// strangers is how many clusters a node considers besides those of its
// neighbours, when the absent weight is positive. Any two clusters with no arc
// between them then gain by merging, so few are ever open.
const strangers = 64

// choice is the best place for a node outside its own cluster.
type choice struct {
	target int32
	weight float64 // between the node and the target
}

// alone returns the choice of a new cluster, which a node on its own does not have.
func (p *partition) alone(u int32) choice {
	if p.clusters[p.labels[u]].mass == p.Mass[u] {
		return choice{none, math.Inf(-1)}
	}
	return choice{none, 0}
}

// consider breaks ties in an order that salt scrambles.
func (best choice) consider(c int32, weight float64, salt uint32) choice {
	if weight >= best.weight && (weight > best.weight || uint32(c+2)*salt > uint32(best.target+2)*salt) {
		return choice{c, weight}
	}
	return best
}

// pullOn adds the excess between u and each of its neighbours' clusters to that cluster's pull, and lists them.
func (p *partition) pullOn(u int32) []int32 {
	heads, excess := p.arcs(u)
	labels, clusters := p.labels, p.clusters
	// With no branch that depends on a load, the cache misses of these loops overlap.
	touched, count := p.touched[:len(heads)], 0
	for i, v := range heads {
		touched[i] = labels[v]
	}
	for i, c := range touched {
		bits := math.Float64bits(clusters[c].pull)
		clusters[c].pull += excess[i]
		touched[count] = c
		count += int(^(bits | -bits) >> 63) // 1 if the sum was 0; one that cancels lists c twice, which is harmless
	}
	return touched[:count]
}

// bestMove returns where u had best go if it must move, and what that gains.
func (p *partition) bestMove(u int32, salt uint32) (target int32, gain float64) {
	touched, clusters := p.pullOn(u), p.clusters
	own, perMass, best := p.labels[u], p.Absent*p.Mass[u], p.alone(u)
	for _, c := range touched {
		if c != own {
			best = best.consider(c, clusters[c].pull+float64(perMass*clusters[c].mass), salt)
		}
	}
	if perMass > 0 {
		for _, c := range p.ids[:min(p.open, strangers+len(touched))] {
			if c != own {
				best = best.consider(c, clusters[c].pull+float64(perMass*clusters[c].mass), salt)
			}
		}
	}
	gain = best.weight - clusters[own].pull - float64(perMass*(clusters[own].mass-p.Mass[u]))
	for _, c := range touched {
		clusters[c].pull = 0
	}
	return best.target, gain
}

// move puts u in the target, or in a new cluster if that is none, and returns the cluster.
func (p *partition) move(u, target int32) int32 {
	if target == none {
		target = p.ids[p.open]
	}
	if p.clusters[target].mass == 0 {
		p.swapInto(target, p.open)
		p.open++
	}
	own := p.labels[u]
	p.labels[u] = target
	p.clusters[target].mass += p.Mass[u]
	if p.clusters[own].mass -= p.Mass[u]; p.clusters[own].mass == 0 {
		p.open--
		p.swapInto(own, p.open)
	}
	return target
}

func (p *partition) swapInto(c int32, place int) {
	other := p.ids[place]
	p.ids[p.place[c]], p.place[other] = other, p.place[c]
	p.ids[place], p.place[c] = c, int32(place)
}

// loosening bounds how much the best move of a node in cluster c improves when
// a neighbour, at an arc of this excess, goes from one cluster to another.
func loosening(c, from, to int32, excess float64) float64 {
	switch c {
	case from:
		return excess + max(excess, 0)
	case to:
		return -excess - min(excess, 0)
	}
	return math.Abs(excess)
}
