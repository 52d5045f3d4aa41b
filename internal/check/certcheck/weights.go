package certcheck

import (
	"math"
	"math/big"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// NegligibleGap is the largest share of a cost that rounding explains.
const NegligibleGap = 1e-9

// Weights describes the sizes of the weights that are not 0, which decide what counts as optimal.
type Weights struct {
	// Grain divides them all. It is 0 if it would be too fine to show in the cost.
	Grain    float64
	Lightest float64
	// Usual is what the listed pairs would weigh at 100 times their lower quartile. Only huge weights make an optimum cost more.
	Usual float64
	Whole bool
	// Under modularity two costs differ by a multiple of Step, give or take Blur for the rounding of the weights. Step may be 0.
	Step, Blur float64
}

// Describe reads the weights of an instance, whose best clusterings have about the given cost.
func Describe(in *signed.Instance, cost float64) Weights {
	d, tooFine := Weights{Lightest: math.Inf(1), Usual: usualCost(in), Whole: true}, false
	take := func(weight float64) {
		if weight = math.Abs(weight); weight == 0 {
			return
		}
		d.Lightest, d.Whole = min(d.Lightest, weight), d.Whole && weight == math.Trunc(weight)
		for !tooFine && weight != 0 && weight != d.Grain { // Euclid's algorithm; Mod is exact
			d.Grain, weight = weight, math.Mod(d.Grain, weight)
			tooFine = d.Grain < cost*0x1p-60
		}
	}
	for _, p := range in.Pairs() {
		take(p.Weight)
	}
	if modular := in.Modular(); modular != nil && modular.Edges > 0 {
		least := slices.Min(slices.DeleteFunc(slices.Clone(modular.Degrees), func(degree float64) bool { return degree == 0 }))
		d.Lightest, d.Whole, tooFine = min(d.Lightest, -in.Absent()*least*least), false, true
		d.Step, d.Blur = modularStep(in)
	} else if in.AbsentPairs() > 0 {
		take(in.Absent())
	}
	if tooFine {
		d.Grain = 0
	}
	return d
}

// modularStep uses that a pair weighs A − γ·d·d′/2m. If the edges are whole, and so is γ·q, that is a multiple of 1/2mq.
// A weight is off by at most 2⁻⁵¹ of A + γ·d·d′/2m, and those add up to at most (1 + γ)·m.
func modularStep(in *signed.Instance) (step, blur float64) {
	modular := in.Modular()
	for _, p := range in.Graph().Pairs() {
		if p.Weight != math.Trunc(p.Weight) {
			return 0, 0
		}
	}
	total := float64((1 + modular.Resolution) * modular.Edges)
	step = 1 / (2 * modular.Edges)
	for scaled := modular.Resolution; scaled != math.Trunc(scaled); scaled *= 2 {
		step /= 2
	}
	if step < NegligibleGap*total {
		return 0, 0
	}
	return step, float64(total * 0x1p-49)
}

// LeavesNoStep reports whether a gap is too small to hold a clustering that is cheaper by more than Blur.
func (w Weights) LeavesNoStep(gap float64) bool { return gap < 0.999*w.Step }

// usualCost raises the quartile to a power of two, and so needs no sorting.
func usualCost(in *signed.Instance) float64 {
	const leastExponent = -1074
	counts, pairs := make([]int, 1024-leastExponent), 0
	for _, p := range in.Pairs() {
		if p.Weight != 0 {
			counts[math.Ilogb(p.Weight)-leastExponent]++
			pairs++
		}
	}
	quartile := 0
	for below := counts[0]; 4*below < pairs; below += counts[quartile] {
		quartile++
	}
	return math.Ldexp(float64(100*pairs), quartile+leastExponent+1)
}

// Tolerance returns the gap below which only rounding parts a cost from its bound. It is 0 for whole weights.
func (w Weights) Tolerance(cost float64) float64 {
	if w.Whole {
		return 0
	}
	return min(NegligibleGap*min(cost, w.Usual), w.Lightest)
}

// Closes is the rule for "optimal": the gap between a cost and its bound is 0, or below the Tolerance.
func (w Weights) Closes(cost, gap float64) bool { return gap == 0 || gap < w.Tolerance(cost) }

// InGrains raises a bound to a multiple of the grain, as every cost is one. The bound must not be negative.
func (w Weights) InGrains(lower *big.Rat) *big.Rat {
	if w.Grain == 0 {
		return lower
	}
	grain := new(big.Rat).SetFloat64(w.Grain)
	grains := new(big.Rat).Quo(lower, grain)
	if grains.IsInt() {
		return lower
	}
	whole := new(big.Int).Quo(grains.Num(), grains.Denom())
	return grain.Mul(grain, grains.SetInt(whole.Add(whole, big.NewInt(1))))
}
