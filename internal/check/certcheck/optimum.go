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
	// Gap is their difference before that rounding, rounded up. Optimal says that it Closes.
	Gap     float64
	Optimal bool
}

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
	exact := Cost(in, labels)
	cost, _ := exact.Float64()
	weights := Describe(in, cost)
	lower = weights.InGrains(lower)
	gap := RoundUp(new(big.Rat).Sub(exact, lower))
	if !weights.Closes(cost, gap) && weights.LeavesNoStep(gap) && weights.Blur < gap {
		gap = weights.Blur
		lower = exact.Sub(exact, new(big.Rat).SetFloat64(gap))
	}
	return Interval{RoundDown(lower), cost, gap, weights.Closes(cost, gap)}, nil
}

// Cost returns the cost of a clustering with no rounding.
func Cost(in *signed.Instance, labels []int) *big.Rat {
	var cost exactSum
	labels = fromZero(labels)
	sizes, absentTogether := make([]int, len(labels)), 0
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

// fromZero returns the same clustering, with labels from 0 to below the number of nodes.
func fromZero(labels []int) []int {
	if len(labels) == 0 || slices.Min(labels) >= 0 && slices.Max(labels) < len(labels) {
		return labels
	}
	renamed, names := make([]int, len(labels)), map[int]int{}
	for u, label := range labels {
		if _, known := names[label]; !known {
			names[label] = len(names)
		}
		renamed[u] = names[label]
	}
	return renamed
}

// degreeProducts sums d_u·d_v over the absent pairs that share a cluster, in a modularity instance.
func degreeProducts(in *signed.Instance, labels []int) *big.Rat {
	var excess exactSum // what the squares of the clusters' degrees count besides those pairs, which they count twice
	degrees, ofCluster := in.Modular().Degrees, make([]exactSum, len(labels))
	for u, label := range labels {
		ofCluster[label].add(degrees[u])
		excess.addProduct(degrees[u], degrees[u])
	}
	for _, p := range in.Pairs() {
		if labels[p.U] == labels[p.V] {
			excess.addProduct(2*degrees[p.U], degrees[p.V])
		}
	}
	var squares exactSum
	total := new(big.Rat).Neg(excess.value())
	for _, sum := range ofCluster {
		if sum.rest == nil {
			squares.addProduct(sum.high, sum.high)
			squares.addProduct(2*sum.high, sum.low)
			squares.addProduct(sum.low, sum.low)
		} else {
			degree := sum.value()
			total.Add(total, degree.Mul(degree, degree))
		}
	}
	total.Add(total, squares.value())
	return total.Mul(total, big.NewRat(1, 2))
}
