package search

import "math"

// partition is a clustering under single-node moves.
type partition struct {
	*graph
	labels []int32
	// clusterMass is the mass of each cluster. ids[:open] are the clusters that
	// have nodes, and place is the inverse of ids.
	clusterMass []float64
	ids, place  []int32
	open        int
	// pull and touched are scratch space. pull is all 0 between calls.
	pull    []float64
	touched []int32
}

// newPartition renumbers labels, and then keeps them up to date.
func newPartition(g *graph, labels []int32) *partition {
	n := g.nodes()
	p := &partition{
		graph: g, labels: labels, open: renumber(labels),
		clusterMass: make([]float64, n), ids: singletons(n), place: singletons(n),
		pull: make([]float64, n), touched: make([]int32, n+1),
	}
	for u, c := range labels {
		p.clusterMass[c] += g.mass[u]
	}
	return p
}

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
	if p.clusterMass[p.labels[u]] == p.mass[u] {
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

// bestMove returns where u had best go if it must move, and what that gains.
func (p *partition) bestMove(u int32, salt uint32) (target int32, gain float64) {
	heads, excess := p.arcs(u)
	labels, pull := p.labels, p.pull
	touched, count := p.touched, 0
	for i, v := range heads {
		c := labels[v]
		touched[count] = c
		if math.Float64bits(pull[c]) == 0 { // a sum that cancels lists c twice, which is harmless
			count++
		}
		pull[c] += excess[i]
	}
	own, perMass, best := labels[u], p.absent*p.mass[u], p.alone(u)
	for _, c := range touched[:count] {
		if c != own {
			best = best.consider(c, pull[c]+perMass*p.clusterMass[c], salt)
		}
	}
	if perMass > 0 {
		for _, c := range p.ids[:min(p.open, strangers+count)] {
			if c != own {
				best = best.consider(c, pull[c]+perMass*p.clusterMass[c], salt)
			}
		}
	}
	gain = best.weight - pull[own] - perMass*(p.clusterMass[own]-p.mass[u])
	for _, c := range touched[:count] {
		pull[c] = 0
	}
	return best.target, gain
}

// move puts u in the target, or in a new cluster if that is none, and returns the cluster.
func (p *partition) move(u, target int32) int32 {
	if target == none {
		target = p.ids[p.open]
	}
	if p.clusterMass[target] == 0 {
		p.swapInto(target, p.open)
		p.open++
	}
	own := p.labels[u]
	p.labels[u] = target
	p.clusterMass[target] += p.mass[u]
	if p.clusterMass[own] -= p.mass[u]; p.clusterMass[own] == 0 {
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
