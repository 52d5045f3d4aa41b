package correlate

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/hashing"
)

// centred is a variable less its mean, and scaled so that no square overflows.
type centred struct {
	// values holds 0 at the samples in missing.
	values       []float64
	missing      []int32
	sum, squares float64
}

// centre works in place, on values in which NaN is a missing one.
func centre(values []float64) centred {
	c, largest, origin := centred{values: values}, 0.0, 0.0
	for i, x := range values {
		if math.IsNaN(x) {
			c.missing = append(c.missing, int32(i))
		} else if math.Abs(x) > largest {
			largest, origin = math.Abs(x), x
		}
	}
	// Scaling by a power of two is exact. Measuring from one of the values makes a constant variable exactly 0.
	_, exponent := math.Frexp(largest)
	origin, mean := math.Ldexp(origin, -exponent), 0.0
	for i, x := range values {
		if values[i] = math.Ldexp(x, -exponent); !math.IsNaN(x) {
			mean += values[i] - origin
		}
	}
	mean = origin + mean/float64(max(len(values)-len(c.missing), 1))
	for i, x := range values {
		if values[i] = x - mean; math.IsNaN(x) {
			values[i] = 0
		}
		c.sum, c.squares = c.sum+values[i], c.squares+float64(values[i]*values[i])
	}
	return c
}

// without returns the sum and the sum of squares without some samples.
func (c *centred) without(samples []int32) (sum, squares float64) {
	values := c.values
	for _, i := range samples {
		x := values[i]
		sum, squares = sum+x, squares+float64(x*x)
	}
	return c.sum - sum, c.squares - squares
}

// inCanonicalOrder sorts the samples by a hash of their values, so that sums round alike however a file or a query orders them.
func inCanonicalOrder(variables [][]float64) [][]float64 {
	m := len(variables[0])
	hashes, order := make([]uint64, m), make([]int, m)
	for _, values := range variables {
		var salt uint64 // tells the variables apart, whatever their order
		for _, x := range values {
			salt += hashing.Mix(bitsOf(x))
		}
		for i, x := range values {
			hashes[i], order[i] = hashes[i]+hashing.Mix(salt^bitsOf(x)), i
		}
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(hashes[i], hashes[j]) })
	sorted := make([][]float64, len(variables))
	for u, values := range variables {
		sorted[u] = make([]float64, m)
		for place, i := range order {
			sorted[u][place] = values[i]
		}
	}
	return sorted
}

// bitsOf is alike for 0 and −0, and for every NaN.
func bitsOf(x float64) uint64 {
	if math.IsNaN(x) {
		return math.MaxUint64
	} else if x == 0 {
		return 0
	}
	return math.Float64bits(x)
}

// pearsonKernels takes one dot product for a pair, in which the zeros leave out what either lacks, and corrects the other sums.
func pearsonKernels(variables [][]float64) func() kernel {
	// Those corrections lose as many digits as the spread shrinks, so below this share a pair is centred anew.
	const leastSpread = 1e-3
	m, all, gaps := len(variables[0]), make([]centred, len(variables)), make([]bitSet, len(variables))
	for u, values := range variables {
		all[u] = centre(slices.Clone(values))
		gaps[u] = newBitSet(m, all[u].missing)
	}
	return func() kernel {
		var own pairOfVariables
		return func(u, v int, out *tile) {
			for a := range block {
				x := &all[u+a]
				for b, dot := range dots(x.values, all[v].values, all[v+1].values, all[v+2].values, all[v+3].values) {
					y, common := &all[v+b], m
					if len(x.missing)+len(y.missing) > 0 {
						common -= gaps[u+a].union(gaps[v+b])
					}
					sumX, xx := x.without(y.missing)
					sumY, yy := y.without(x.missing)
					n := float64(common)
					if xx, yy = xx-sumX*sumX/n, yy-sumY*sumY/n; common >= FewestSamples && (xx < leastSpread*x.squares || yy < leastSpread*y.squares) {
						out[a][b] = own.pearson(variables[u+a], variables[v+b])
					} else {
						out[a][b] = quotient(dot-sumX*sumY/n, xx, yy, common)
					}
				}
			}
		}
	}
}

// dots returns four dot products. One alone would wait for each addition to end.
func dots(x, a, b, c, d []float64) [block]float64 {
	a, b, c, d = a[:len(x)], b[:len(x)], c[:len(x)], d[:len(x)]
	var xa, xb, xc, xd float64
	for i, value := range x {
		xa += float64(value * a[i])
		xb += float64(value * b[i])
		xc += float64(value * c[i])
		xd += float64(value * d[i])
	}
	return [block]float64{xa, xb, xc, xd}
}

// pairOfVariables is room for the samples that two variables have in common.
type pairOfVariables struct{ x, y []float64 }

// pearson follows the definition, with the means of the common samples.
func (p *pairOfVariables) pearson(x, y []float64) result {
	p.x, p.y = p.x[:0], p.y[:0]
	for i := range x {
		if !math.IsNaN(x[i]) && !math.IsNaN(y[i]) {
			p.x, p.y = append(p.x, x[i]), append(p.y, y[i])
		}
	}
	a, b, n, dot := centre(p.x), centre(p.y), float64(len(p.x)), 0.0
	for i, value := range a.values {
		dot += float64(value * b.values[i])
	}
	return quotient(dot-a.sum*b.sum/n, a.squares-a.sum*a.sum/n, b.squares-b.sum*b.sum/n, len(p.x))
}

type bitSet []uint64

func newBitSet(size int, members []int32) bitSet {
	set := make(bitSet, (size+63)/64)
	for _, i := range members {
		set[i/64] |= 1 << (i % 64)
	}
	return set
}

// union counts the members of either set.
func (s bitSet) union(other bitSet) (count int) {
	for i, word := range s {
		count += bits.OnesCount64(word | other[i])
	}
	return count
}
