// Package bound holds what is known of an optimum. It is the one place where a method's
// clustering is found optimal, by the checker's rule, and where a bound is put into words.
package bound

import (
	"math"
	"math/big"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
)

// Bound is the interval Lower ≤ optimum ≤ Cost.
type Bound struct {
	Cost, Lower float64
	// Optimal says that the gap is closed. Cost and Lower cannot tell: above 2⁵³ they may be equal though it is open.
	Optimal bool
	// Scope and Modularity affect only the words. Modularity is nil for any other instance.
	Scope      Scope
	Modularity *Modularity

	excess float64 // if Optimal, the most by which the exact cost passes the optimum
}

// Of compares a clustering of the given cost with a bound that holds exactly. Summed and Solved make such a bound.
// With whole weights the bound is rounded up. With no labels the cost counts as exact.
func Of(in *signed.Instance, labels signed.Clustering, cost, lower float64) Bound {
	if cost == 0 || !(lower > 0) {
		return Bound{Cost: cost, Optimal: cost == 0}
	}
	lower = min(lower, 2*cost)
	weights := certcheck.Describe(in, cost)
	if weights.Whole {
		lower = math.Ceil(lower)
	}
	if cost-lower > weights.Grain+float64(2*certcheck.NegligibleGap*cost) {
		return Bound{Cost: cost, Lower: lower}
	}
	exact := exactly(cost)
	if len(labels) == in.Nodes() {
		exact = certcheck.Cost(in, labels)
	}
	gap := certcheck.RoundUp(new(big.Rat).Sub(exact, weights.InGrains(exactly(lower))))
	if gap <= 0 {
		return Bound{Cost: cost, Lower: min(max(lower, certcheck.RoundDown(exact)), cost), Optimal: true}
	}
	return Bound{Cost: cost, Lower: min(lower, cost), Optimal: weights.Closes(cost, gap), excess: gap}
}

// Checked returns what the checker found.
func Checked(interval certcheck.Interval) Bound {
	return Bound{Cost: interval.Cost, Lower: interval.Lower, Optimal: interval.Optimal, excess: interval.Gap}
}

// Attained is the bound of a clustering that is known, in exact arithmetic on the instance's float64 weights, to be the cheapest.
func Attained(in *signed.Instance, labels signed.Clustering) Bound {
	b := Bound{}.CarriedTo(in, labels)
	if in.Modular() != nil { // the checker does not round the weights of the absent pairs
		b.Lower = Summed(b.Lower)
	}
	return b
}

// OfPieces is the bound of a clustering that is as far from the optimum as its independent pieces are from theirs, together.
func OfPieces(in *signed.Instance, labels signed.Clustering, pieces []Bound) Bound {
	gap := 0.0
	for _, piece := range pieces {
		if piece.Optimal {
			gap += piece.excess
		} else {
			gap += piece.Cost - Summed(piece.Lower) + (piece.Cost - Summed(piece.Cost)) // its cost is a rounded sum
		}
	}
	return Within(in, labels, gap)
}

// Within is the bound of a clustering that costs at most gap more than the optimum, where gap is a sum over pieces.
func Within(in *signed.Instance, labels signed.Clustering, gap float64) Bound {
	b := Bound{excess: float64(gap * (1 + 1e-12))}.CarriedTo(in, labels)
	if b.Lower = max(b.Lower, 0); in.Modular() != nil { // a piece has rounded the weights of the absent pairs
		b.Lower = Summed(b.Lower)
	}
	return b
}

// CarriedTo returns an Optimal bound for another instance, in which the clustering is just as far from the optimum.
func (b Bound) CarriedTo(in *signed.Instance, labels signed.Clustering) Bound {
	cost, exact := in.Cost(labels), certcheck.Cost(in, labels)
	lower := certcheck.RoundDown(exact.Sub(exact, exactly(b.excess)))
	return Bound{Cost: cost, Lower: min(lower, cost), Optimal: certcheck.Describe(in, cost).Closes(cost, b.excess), excess: b.excess}
}

func exactly(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// Summed takes from a bound what rounding may have added, if it is a sum with no cancellation.
func Summed(lower float64) float64 { return float64(lower * (1 - 1e-12)) }

// Solved readies a solver's bound for Of, which rounds up to a multiple of the weights' grain.
// A bound that passes a multiple by 1e-9 of itself at most may do so by rounding alone, and goes back to it.
func Solved(in *signed.Instance, lower float64) float64 {
	if !(lower > 0) {
		return 0
	}
	grain := certcheck.Describe(in, lower).Grain
	grains := lower / grain
	whole := math.Floor(grains)
	if grains >= 0x1p52 || grains-whole > 1e-6+float64(certcheck.NegligibleGap*grains) {
		return lower
	}
	return certcheck.RoundDown(new(big.Rat).Mul(exactly(whole), exactly(grain)))
}

// Target returns the cost at or below which a search has nothing left to find, given a solver's bound.
func Target(in *signed.Instance, lower float64) float64 {
	if lower = Solved(in, lower); lower == 0 {
		return 0
	}
	weights := certcheck.Describe(in, lower)
	least := certcheck.RoundDown(weights.InGrains(exactly(lower)))
	// A search knows its cost only as a rounded sum.
	return float64(least*(1-1e-14)) + max(weights.Tolerance(least), weights.Grain/2)
}

// HidesWeight reports whether the last digits of a solver's bound could hide a difference between two clusterings.
func HidesWeight(in *signed.Instance, lower float64) bool {
	if lower <= 0 {
		return false
	}
	weights := certcheck.Describe(in, lower)
	if weights.Whole {
		return lower > 1e8*weights.Grain
	}
	return lower > 1e11*weights.Tolerance(lower)
}

// NoDearer reports whether a clustering costs no more than another, by the rule that makes one optimal.
func NoDearer(in *signed.Instance, labels, other signed.Clustering) bool {
	cost := in.Cost(other)
	excess := certcheck.RoundUp(new(big.Rat).Sub(certcheck.Cost(in, labels), certcheck.Cost(in, other)))
	return certcheck.Describe(in, cost).Closes(cost, max(excess, 0))
}

// Gap returns (Cost − Lower)/Cost, or 0 when both are 0.
func (b Bound) Gap() float64 {
	if b.Cost <= b.Lower {
		return 0
	}
	return (b.Cost - b.Lower) / b.Cost
}

// Ratio returns r such that the cost is at most r × the optimum. A bound of 0 under a positive cost leaves it undefined.
func (b Bound) Ratio() (r float64, defined bool) {
	switch {
	case b.Optimal:
		return 1, true
	case b.Lower > 0:
		return max(b.Cost/b.Lower, 1), true
	}
	return 0, false
}

// Modularity is the Q of a clustering, and the weight m of the edges.
type Modularity struct{ Q, Edges float64 }

// QAt returns the modularity of a clustering of that cost. At Lower, no clustering has more.
func (b Bound) QAt(cost float64) float64 {
	if cost == b.Cost { // as it always is with no edges
		return b.Modularity.Q
	}
	return b.Modularity.Q + (b.Cost-cost)/b.Modularity.Edges
}
