package direct

import (
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
	"github.com/ccnb-go/corrclust/internal/solve/reduce"
)

// dense is a small piece with a weight for every pair, in the order of pairIndex.
type dense struct {
	nodes   int32
	weights []float64
	scratch []float64
}

func pairIndex(u, v int32) int32 {
	u, v = min(u, v), max(u, v)
	return v*(v-1)/2 + u
}

// filled returns n copies of a value, in the memory of s if that suffices.
func filled[T any](s []T, n int, value T) []T {
	s = slices.Grow(s[:0], n)[:n]
	for i := range s {
		s[i] = value
	}
	return s
}

func (d *dense) load(g *reduce.Graph) {
	d.nodes, d.weights = int32(g.Nodes), filled(d.weights, signed.PairCount(g.Nodes), g.Absent)
	for _, p := range g.Pairs {
		d.weights[pairIndex(p.U, p.V)] = p.Weight
	}
}

// toLower returns the weights from v to the nodes below it.
func (d *dense) toLower(v int32) []float64 { return d.weights[v*(v-1)/2:][:v] }

func (d *dense) cost(labels []int32) (cost float64) {
	for v := range d.nodes {
		for u, w := range d.toLower(v) {
			if (labels[u] == labels[v]) != (w > 0) {
				cost += math.Abs(w)
			}
		}
	}
	return cost
}

// contractGreedily merges the two clusters with the most weight between them, while that is positive.
func (d *dense) contractGreedily(labels []int32, salt uint64) []int32 {
	for u := range d.nodes {
		labels = append(labels, u)
	}
	between := append(d.scratch[:0], d.weights...)
	d.scratch = between
	for {
		var kept, merged int32
		most, best, pair := 0.0, 0, 0
		for v := range d.nodes {
			for u := range v {
				if w := between[pair]; w > most || w == most && w > 0 && winsTie(salt, pair, best) {
					kept, merged, most, best = u, v, w, pair
				}
				pair++
			}
		}
		if most == 0 {
			return labels
		}
		for u := range d.nodes {
			if labels[u] == merged {
				labels[u] = kept
			}
			if u != merged && u != kept {
				between[pairIndex(u, kept)] += between[pairIndex(u, merged)]
			}
			if u != merged {
				between[pairIndex(u, merged)] = 0
			}
		}
	}
}

// round returns the components of the positive pairs with y near 1.
func (d *dense) round(y []float64, labels []int32) []int32 {
	for v := range d.nodes {
		labels = append(labels, v)
		for u, w := range d.toLower(v) {
			if w <= 0 || y[pairIndex(int32(u), v)] < 0.75 || labels[u] == labels[v] {
				continue
			}
			kept, merged := labels[u], labels[v]
			for k, label := range labels {
				if label == merged {
					labels[k] = kept
				}
			}
		}
	}
	return labels
}

// bound returns what inequalities prove, and the size of the terms that it is a sum of.
func (d *dense) bound(dual *ascent.Dual) (lower, size float64) {
	coefficients := filled(d.scratch, len(d.weights), 0)
	d.scratch = coefficients
	for i, multiplier := range dual.Multipliers {
		c := dual.At(i)
		lower -= float64(multiplier * float64(c.Limit()))
		c.Terms(func(u, v int32, positive bool) {
			size += multiplier
			if positive {
				coefficients[pairIndex(u, v)] += multiplier
			} else {
				coefficients[pairIndex(u, v)] -= multiplier
			}
		})
	}
	for pair, w := range d.weights {
		lower += min(max(w, 0), max(-w, 0)+coefficients[pair])
	}
	return lower, size
}

// enumerate looks for labels that cost less than the given ones, and reports whether it has tried all that might.
func (d *dense) enumerate(best []int32, cost float64) (complete bool) {
	const mostNodes = 16
	if d.nodes > mostNodes {
		return false
	}
	var labels [mostNodes]int32
	steps := 50_000
	var place func(v, clusters int32, spent float64)
	place = func(v, clusters int32, spent float64) {
		if v == d.nodes {
			copy(best, labels[:v])
			cost = spent
			return
		}
		steps--
		for label := int32(0); label <= clusters && steps > 0; label++ {
			total := spent
			for u, w := range d.toLower(v) {
				if (labels[u] == label) != (w > 0) {
					total += math.Abs(w)
				}
			}
			if total < cost {
				labels[v] = label
				place(v+1, max(clusters, label+1), total)
			}
		}
	}
	place(0, 0, 0)
	return steps > 0
}
