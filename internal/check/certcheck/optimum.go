package certcheck

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Interval holds the least cost of any clustering.
type Interval struct {
	// Lower is rounded down. Cost is the float64 nearest to a clustering's cost.
	Lower, Cost float64
	// Optimal says that the two are equal. Weights that are not whole numbers may also leave a
	// gap that only rounding explains: at most NegligibleGap of the cost, and less than any one weight.
	Optimal bool
}

// NegligibleGap is the relative gap that counts as none between weights that are not whole numbers.
const NegligibleGap = 1e-9

// Optimum returns the cost of a clustering and the bound that the inequalities prove, in exact arithmetic.
func Optimum(in *signed.Instance, labels []int, q *Inequalities) (Interval, error) {
	if len(labels) != in.Nodes() {
		return Interval{}, fmt.Errorf("the clustering has %d nodes, and the instance has %d", len(labels), in.Nodes())
	}
	lower, err := q.bound(in)
	if err != nil {
		return Interval{}, err
	}
	if lower.Sign() < 0 {
		lower = new(big.Rat)
	}
	exact := exactCost(in, labels)
	cost, _ := exact.Float64()
	weights := Describe(in, cost)
	if weights.Grain > 0 { // every cost is a whole number of grains
		grain := new(big.Rat).SetFloat64(weights.Grain)
		grains := new(big.Rat).Quo(lower, grain)
		if !grains.IsInt() {
			whole := new(big.Int).Quo(grains.Num(), grains.Denom())
			lower.Mul(grain, grains.SetInt(whole.Add(whole, big.NewInt(1))))
		}
	}
	gap := roundUp(exact.Sub(exact, lower))
	optimal := gap == 0 || !weights.Whole && gap <= NegligibleGap*cost && gap < weights.Lightest
	return Interval{roundDown(lower), cost, optimal}, nil
}

func exactCost(in *signed.Instance, labels []int) *big.Rat {
	var cost exactSum
	sizes, absentTogether := map[int]int{}, 0
	for _, label := range labels {
		absentTogether += sizes[label]
		sizes[label]++
	}
	for _, p := range in.Pairs() {
		if labels[p.U] == labels[p.V] {
			absentTogether--
			cost.add(max(-p.Weight, 0))
		} else {
			cost.add(max(p.Weight, 0))
		}
	}
	if in.Modular() != nil {
		total := degreeProducts(in, labels)
		return total.Add(total.Mul(total, new(big.Rat).SetFloat64(-in.Absent())), cost.value())
	}
	wrong := absentTogether
	if in.Absent() > 0 {
		wrong = in.AbsentPairs() - absentTogether
	}
	total := new(big.Rat).SetFloat64(math.Abs(in.Absent()))
	return total.Add(total.Mul(total, big.NewRat(int64(wrong), 1)), cost.value())
}

// degreeProducts sums d_u·d_v over the absent pairs that share a cluster, in a modularity instance.
func degreeProducts(in *signed.Instance, labels []int) *big.Rat {
	var excess exactSum // what the squares of the clusters' degrees count besides those pairs, which they count twice
	degrees, ofCluster := in.Modular().Degrees, map[int]*exactSum{}
	for u, label := range labels {
		if ofCluster[label] == nil {
			ofCluster[label] = &exactSum{}
		}
		ofCluster[label].add(degrees[u])
		excess.addProduct(degrees[u], degrees[u])
	}
	for _, p := range in.Pairs() {
		if labels[p.U] == labels[p.V] {
			excess.addProduct(2*degrees[p.U], degrees[p.V])
		}
	}
	total := new(big.Rat).Neg(excess.value())
	for _, sum := range ofCluster {
		degree := sum.value()
		total.Add(total, degree.Mul(degree, degree))
	}
	return total.Mul(total, big.NewRat(1, 2))
}

// Weights describes the sizes of the weights that are not 0.
type Weights struct {
	// Grain divides them all. It is 0 if it would be too fine to show in the cost.
	Grain    float64
	Lightest float64
	Whole    bool
}

// Describe reads the weights of an instance, whose best clusterings have about the given cost.
func Describe(in *signed.Instance, cost float64) Weights {
	d, tooFine := Weights{Lightest: math.Inf(1), Whole: true}, false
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
	} else if in.AbsentPairs() > 0 {
		take(in.Absent())
	}
	if tooFine {
		d.Grain = 0
	}
	return d
}
