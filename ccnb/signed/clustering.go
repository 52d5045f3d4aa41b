package signed

import "fmt"

// Clustering gives each node a label. Nodes with equal labels share a cluster.
type Clustering []int

// Canonical returns the same partition with labels 0, 1, … in order of first appearance.
func (c Clustering) Canonical() Clustering {
	out, count := make(Clustering, len(c)), 0
	// Both give a label's new one plus 1. The slice is for the usual labels, from 0 up to the number of nodes.
	usual, others := make([]int, len(c)), map[int]int{}
	for u, label := range c {
		if label >= 0 && label < len(usual) {
			if usual[label] == 0 {
				count++
				usual[label] = count
			}
			out[u] = usual[label] - 1
			continue
		}
		if others[label] == 0 {
			count++
			others[label] = count
		}
		out[u] = others[label] - 1
	}
	return out
}

// Sizes returns the size of each cluster, in order of first appearance.
func (c Clustering) Sizes() []int {
	var sizes []int
	for _, label := range c.Canonical() {
		if label == len(sizes) {
			sizes = append(sizes, 0)
		}
		sizes[label]++
	}
	return sizes
}

// Count returns the number of clusters.
func (c Clustering) Count() int { return len(c.Sizes()) }

// Cost returns the weight that c disagrees with: Σ w over the positive pairs it
// cuts plus Σ |w| over the negative pairs it joins, absent pairs included.
// It takes O(n + m) time. Like an index out of range, a clustering of the wrong
// length is a programming error and panics.
func (in *Instance) Cost(c Clustering) float64 {
	if len(c) != in.Nodes() {
		panic(fmt.Sprintf("signed: a clustering of %d nodes for an instance of %d", len(c), in.Nodes()))
	}
	cost, listedTogether := 0.0, 0
	for _, p := range in.pairs {
		together := 0
		if c[p.U] == c[p.V] {
			together = 1
		}
		// With no branch on the labels, the cache misses of several pairs overlap.
		listedTogether += together
		cost += max(float64(float64(1-2*together)*in.weightOf(p)), 0)
	}
	if cost >= hugeCost {
		cost = in.compensatedCost(c)
	}
	if in.absent == 0 || in.AbsentPairs() == 0 {
		return cost
	}
	absentTogether := -listedTogether
	for _, size := range c.Sizes() {
		absentTogether += PairCount(size)
	}
	if in.modular != nil && absentTogether > 0 {
		return cost - float64(in.absent*in.modular.absentTogether(c))
	}
	if in.absent < 0 {
		return cost - float64(in.absent*float64(absentTogether))
	}
	return cost + float64(in.absent*float64(in.AbsentPairs()-absentTogether))
}

// From hugeCost on, a plain sum rounds away digits of the small weights that stand beside huge ones.
const hugeCost = 1e9

// compensatedCost sums the listed pairs' cost, and adds back what each step rounded away (Neumaier, 1974).
func (in *Instance) compensatedCost(c Clustering) float64 {
	sum, lost := 0.0, 0.0
	for _, p := range in.pairs {
		weight := in.weightOf(p)
		term := max(weight, 0)
		if c[p.U] == c[p.V] {
			term = max(-weight, 0)
		}
		next := sum + term
		lost += (max(sum, term) - next) + min(sum, term)
		sum = next
	}
	return sum + lost
}
