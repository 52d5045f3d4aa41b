package lp

import (
	"math"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/sets"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

func (r *run) offerUpper(cost float64, lengths []float64) {
	if cost < r.result.Upper {
		r.result.Upper, r.lengths = cost, lengths
	}
}

// offerClosure offers the shortest-path metric of the lengths. See closure.
func (r *run) offerClosure(length, z []float64, tolerance float64) error {
	cost, closed, err := r.closure(r.ctx, length, z, tolerance)
	if err == nil {
		r.offerUpper(cost, closed)
	}
	return err
}

// offerRounded tries, now and then, a clustering and the half-integral point
// nearest to z. Many optima are one or the other, and z only approaches them.
func (r *run) offerRounded(z []float64, round int) error {
	r.offerQuickClustering()
	if round%8 != 7 {
		return r.ctx.Err()
	}
	if r.clusteringCost < 1.1*r.result.Upper {
		r.offerClustering(search.Polish(r.ctx, r.in, r.components(z, 0.25)))
	}
	length := make([]float64, r.positive)
	for id := range length {
		length[id] = math.Round(2*z[id]) / 2
	}
	return r.offerClosure(length, nil, 0)
}

func (r *run) offerQuickClustering() {
	if r.clusteringCost == 0 {
		r.clusteringCost = r.offerClustering(search.Quick(r.ctx, r.in))
	}
}

// offerClustering offers the clusters' parts that hang together by positive
// pairs, which cost no more and are a shortest-path metric. It returns their cost.
func (r *run) offerClustering(labels signed.Clustering) float64 {
	lengths := make([]float64, r.positive)
	for id, e := range r.ends[:r.positive] {
		if labels[e.U] != labels[e.V] {
			lengths[id] = 1
		}
	}
	cost := r.in.Cost(r.components(lengths, 1))
	r.offerUpper(cost, lengths)
	return cost
}

// components returns the clustering that joins the positive pairs shorter than threshold.
func (p *problem) components(length []float64, threshold float64) signed.Clustering {
	joined := sets.New(p.n)
	for id, e := range p.ends[:p.positive] {
		if length[id] < threshold {
			joined.Join(e.U, e.V)
		}
	}
	labels := make(signed.Clustering, p.n)
	for u, root := range joined.Roots() {
		labels[u] = int(root)
	}
	return labels
}
