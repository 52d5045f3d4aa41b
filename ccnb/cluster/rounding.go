package cluster

import (
	"fmt"

	"github.com/ccnb-go/corrclust/internal/base/choice"
)

// Rounding turns the LP marginal x of a node and the pivot into the probability
// that they are separated. Set its fields for functions of your own. A nil
// field stands for FanLeeLee's function. A pair of weight 0 counts as negative.
type Rounding struct {
	// Positive is f⁺ and Negative is f⁻. Both map [0, 1] to [0, 1].
	Positive, Negative func(x float64) float64
}

// FanLeeLee returns the default rounding, the same for both signs: f(x) is 0
// below 0.4, 5x/3 from there to 0.6, and 1 beyond. LP-PIVOT then costs at most
// 10/3 × LP(x) in expectation on pseudometric weights (Fan, Lee and Lee, 2025).
// The function jumps at 0.4, so it has no Lipschitz constant.
func FanLeeLee() Rounding { return Rounding{fanLeeLee, fanLeeLee} }

func fanLeeLee(x float64) float64 {
	if x < 0.4 {
		return 0
	}
	return min(5*x/3, 1)
}

// Chawla returns f⁺(x) = clamp((x − 0.19)/(0.5095 − 0.19), 0, 1)² and f⁻(x) = x,
// which give the ratio 2.06 on unit weights (Chawla, Makarychev, Schramm and
// Yaroslavtsev, 2015).
func Chawla() Rounding {
	positive := func(x float64) float64 {
		ramp := min(max((x-0.19)/(0.5095-0.19), 0), 1)
		return ramp * ramp
	}
	return Rounding{positive, identity}
}

// Identity returns f(x) = x, which gives the ratio 2.5 on unit weights (Ailon,
// Charikar and Newman, 2008).
func Identity() Rounding { return Rounding{identity, identity} }

func identity(x float64) float64 { return x }

// separation returns the probability of cutting a pair of this weight and marginal.
func (r Rounding) separation(weight, x float64) float64 {
	f := r.Negative
	if weight > 0 {
		f = r.Positive
	}
	if f == nil {
		return fanLeeLee(x)
	}
	return f(x)
}

// or fills the nil functions of r from other.
func (r Rounding) or(other Rounding) Rounding {
	if r.Positive == nil {
		r.Positive = other.Positive
	}
	if r.Negative == nil {
		r.Negative = other.Negative
	}
	return r
}

// RoundingNamed returns "fan-lee-lee", "chawla" or "identity".
func RoundingNamed(name string) (Rounding, error) {
	switch name {
	case choice.RoundingFanLeeLee:
		return FanLeeLee(), nil
	case choice.RoundingChawla:
		return Chawla(), nil
	case choice.RoundingIdentity:
		return Identity(), nil
	}
	return Rounding{}, fmt.Errorf("unknown rounding %q; the choices are fan-lee-lee, chawla, identity", name)
}
