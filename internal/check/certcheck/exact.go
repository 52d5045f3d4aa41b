package certcheck

import (
	"math"
	"math/big"
)

// exactSum adds float64 values, and products of two, with no rounding. The zero value is 0.
// The sum is high + low + rest. Most sums fit into the first two, which are much faster.
type exactSum struct {
	high, low float64
	rest      *longSum
}

type longSum struct{ total, term, factor big.Float }

// exactBits spans every product of two float64 values, with room for carries.
const exactBits = 4400

func (s *exactSum) add(x float64) {
	const cannotOverflow = 1e280
	if math.Abs(x) < cannotOverflow {
		s.high, x = twoSum(s.high, x)
		s.low, x = twoSum(s.low, x)
	}
	if x != 0 {
		s.long().add(x, 1)
	}
}

// twoSum returns the rounded sum and what the rounding took from it, which is exact (Knuth, 1969).
func twoSum(a, b float64) (sum, lost float64) {
	sum = a + b
	ofB := sum - a
	return sum, (a - (sum - ofB)) + (b - ofB)
}

func (s *exactSum) addProduct(x, y float64) {
	switch {
	case x == 0 || y == 0:
	case y == 1, float64(float32(x)) == x && float64(float32(y)) == y: // the product is exact
		s.add(float64(x * y))
	default:
		s.long().add(x, y)
	}
}

func (s *exactSum) long() *longSum {
	if s.rest == nil {
		s.rest = &longSum{}
		s.rest.total.SetPrec(exactBits)
		s.rest.term.SetPrec(exactBits)
	}
	return s.rest
}

func (s *longSum) add(x, y float64) {
	s.total.Add(&s.total, s.term.Mul(s.term.SetFloat64(x), s.factor.SetFloat64(y)))
}

// addIfNegative adds another sum if that is below 0.
func (s *exactSum) addIfNegative(other *exactSum) {
	if other.rest != nil {
		if total := other.total(); total.Sign() < 0 {
			s.long().total.Add(&s.long().total, total)
		}
	} else if other.high+other.low < 0 { // rounding keeps the sign of a sum of two
		s.add(other.high)
		s.add(other.low)
	}
}

func (s *exactSum) total() *big.Float {
	rest := s.long()
	rest.add(s.high, 1)
	rest.add(s.low, 1)
	s.high, s.low = 0, 0
	return &rest.total
}

func (s *exactSum) value() *big.Rat {
	if s.rest == nil && s.low == 0 {
		return new(big.Rat).SetFloat64(s.high)
	}
	value, _ := s.total().Rat(nil)
	return value
}

// RoundDown returns the greatest float64 that is at most x.
func RoundDown(x *big.Rat) float64 {
	nearest, _ := x.Float64()
	if math.IsInf(nearest, 1) || !math.IsInf(nearest, -1) && new(big.Rat).SetFloat64(nearest).Cmp(x) > 0 {
		return math.Nextafter(nearest, math.Inf(-1))
	}
	return nearest
}

// RoundUp returns the least float64 that is at least x.
func RoundUp(x *big.Rat) float64 { return 0 - RoundDown(new(big.Rat).Neg(x)) }
