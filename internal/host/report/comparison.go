package report

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// comparison says how a stored result differs from a fresh one.
type comparison struct {
	// differences are numbers and words that the fresh run does not confirm.
	differences []string
	// changes leave all of those standing: added rows and columns, and known rewordings.
	changes []string
	// rounded are the numbers that differ by rounding error.
	rounded []drift
	// unchecked are claims that the fresh run neither confirms nor contradicts.
	unchecked []string
	// rows holds, for a table with added rows, the fresh row that gives each stored one. The first is 1.
	rows []int
	// durations says that the two differ in a duration.
	durations bool
}

// drift is one number, as the report has it and as the fresh run does.
type drift struct{ stored, fresh float64 }

func (d drift) String() string {
	return fmt.Sprintf("the report has %v, and this run %v", d.stored, d.fresh)
}

// isVisible reports whether the number has moved by enough to show in a picture, as a count of binding cuts can.
func (d drift) isVisible() bool {
	return math.Abs(d.stored-d.fresh) > solverError && !near(d.stored, d.fresh)
}

// same reports whether the two agree but for durations and rounding error.
func (c comparison) same() bool { return len(c.differences)+len(c.changes) == 0 }

func (c *comparison) differs(format string, args ...any) {
	c.differences = append(c.differences, fmt.Sprintf(format, args...))
}

func (c *comparison) changed(format string, args ...any) {
	c.changes = append(c.changes, fmt.Sprintf(format, args...))
}

// examples is how many findings are spelt out for one result.
const examples = 5

// firstFew puts a single finding on the line that introduces it, and several on lines of their own.
func firstFew(findings []string) string {
	if len(findings) == 1 {
		return findings[0]
	} else if len(findings) > examples {
		findings = append(slices.Clip(findings[:examples]), fmt.Sprintf("and %d more", len(findings)-examples))
	}
	return "\n" + strings.Join(findings, "\n")
}

// compareLines names the first line in which two different texts differ.
func compareLines(stored, fresh string) string {
	before, after := strings.SplitAfter(stored, "\n"), strings.SplitAfter(fresh, "\n")
	i := firstDifference(before, after)
	return fmt.Sprintf("in line %d the report has %.200q, and this run %.200q", i+1, append(before, "")[i], append(after, "")[i])
}

func firstDifference[T comparable](a, b []T) (i int) {
	for i < min(len(a), len(b)) && a[i] == b[i] {
		i++
	}
	return i
}
