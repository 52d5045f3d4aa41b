package experiment

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Verdict is what a measurement says of a claim.
type Verdict string

// The verdicts.
const (
	Agrees        Verdict = "agrees"
	Differs       Verdict = "differs"
	NotDetermined Verdict = "not determined"
)

const (
	confidence = 0.95
	// tolerance is the share of a printed figure by which a measurement may miss it and still agree.
	tolerance = 0.05
	// sharpness is the largest half-width, as a share of the figure, of an interval that can confirm it.
	sharpness = 0.25
)

// Rule states how a verdict is computed.
const Rule = "A figure that the paper prints stands for a range: ±5% of it, or half a unit of its last digit if that is more. " +
	"Our interval is Student's 95% prediction interval for the mean of as many trials as the paper ran, so it allows for the paper's chance as well as ours. " +
	"The figure differs if the interval misses the range. It agrees if they meet, and the interval lies within the range or reaches at most 25% of the figure to either side. " +
	"A bound (at most, at least) gets no tolerance, and the 95% confidence interval of our mean: it agrees if all of the interval obeys it, and differs if none does. " +
	"All else is not determined, as is a random quantity with fewer than two trials."

// target is the range of values that the paper's statement allows.
type target struct {
	text      string
	low, high float64
	// value is the printed figure, and trials the number behind it. A bound has neither.
	value  float64
	trials int
}

// printed is a figure as the paper prints it, which is a mean over that many trials.
func printed(text string, trials int) target {
	value, _ := strconv.ParseFloat(text, 64)
	_, decimals, _ := strings.Cut(text, ".")
	reach := max(tolerance*math.Abs(value), 0.5*math.Pow10(-len(decimals)))
	return target{strings.Replace(text, "-", "−", 1), value - reach, value + reach, value, trials}
}

func atMost(x float64) target {
	return target{text: "≤ " + strconv.FormatFloat(x, 'g', 4, 64), low: math.Inf(-1), high: x}
}

func atLeast(x float64) target {
	return target{text: "≥ " + strconv.FormatFloat(x, 'g', 4, 64), low: x, high: math.Inf(1)}
}

// measurement is a value from each independent trial, or one exact value.
type measurement struct {
	values []float64
	exact  bool
}

func trialsOf(values []float64) measurement {
	return measurement{values: slices.DeleteFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) })}
}

func exactly(x float64) measurement { return measurement{[]float64{x}, true} }

// interval is NaN where there are too few trials.
func (m measurement) interval(t target) (mean, low, high float64) {
	r := float64(len(m.values))
	switch {
	case m.exact:
		return m.values[0], m.values[0], m.values[0]
	case r < 2:
		return stat.Mean(m.values, nil), math.NaN(), math.NaN()
	}
	mean, sd := stat.MeanStdDev(m.values, nil)
	variance := 1 / r
	if t.trials > 0 {
		variance += 1 / float64(t.trials)
	}
	reach := distuv.StudentsT{Sigma: 1, Nu: r - 1}.Quantile((1+confidence)/2) * sd * math.Sqrt(variance)
	return mean, mean - reach, mean + reach
}

// judge applies Rule. An interval of NaN passes no comparison.
func (t target) judge(low, high float64) Verdict {
	switch {
	case high < t.low || low > t.high:
		return Differs
	case low >= t.low && high <= t.high, t.trials > 0 && (high-low)/2 <= sharpness*math.Abs(t.value):
		return Agrees
	}
	return NotDetermined
}
