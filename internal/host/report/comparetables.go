package report

import (
	"encoding/csv"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/words"
)

// readCSV returns nil for a text that is no table.
func readCSV(text string) [][]string {
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		return nil
	}
	return rows
}

// compareTables looks for every value of a stored CSV text in a fresh one, which may have more rows and columns.
func compareTables(stored, fresh string) comparison {
	var c comparison
	if stored == fresh {
		return c
	}
	before, after := readCSV(stored), readCSV(fresh)
	if before == nil || after == nil {
		c.differs("%s", compareLines(stored, fresh))
		return c
	}
	columns := matchColumns(&c, before[0], after[0])
	if len(c.differences) > 0 {
		return c
	} else if len(before) > len(after) {
		c.differs("the report has %s, and this run %d", words.Count(len(before)-1, "row"), len(after)-1)
		return c
	}
	mismatches := func(row, other int) (wrong int) {
		for _, col := range columns {
			if len(col.compare(before[row][col.stored], after[other]).differences) > 0 {
				wrong++
			}
		}
		return wrong
	}
	spare, next := len(after)-len(before), 1
	for row := 1; row < len(before) && (spare == 0 || len(c.differences) <= examples); row++ {
		best, wrong := next, mismatches(row, next)
		for other := next + 1; other <= row+spare && wrong > 0; other++ {
			if fewer := mismatches(row, other); fewer < wrong {
				best, wrong = other, fewer
			}
		}
		for _, col := range columns {
			old, now := before[row][col.stored], after[best][col.fresh]
			switch cell := col.compare(old, after[best]); {
			case len(cell.differences) > 0:
				c.differs("row %d, %s: the report has %q, and this run %q", row, col.name, old, now)
			case len(cell.changes) > 0:
				c.changed("in the column %s, %q has become %q", col.name, old, now)
			default:
				c.rounded = append(c.rounded, cell.rounded...)
			}
		}
		if next = best + 1; spare > 0 {
			c.rows = append(c.rows, best)
		}
	}
	if c.changes = unique(c.changes); spare > 0 {
		c.changed("this run has %s that the report lacks", words.Count(spare, "row"))
	}
	if c.same() && len(c.rounded) == 0 {
		c.changed("%s", compareLines(stored, fresh))
	}
	return c
}

// column is one of a stored table, with its place in the fresh one.
type column struct {
	name          string
	stored, fresh int
	// otherEnd is the place of the fresh column high if this is low, and the other way round. It is −1 if there is none.
	otherEnd int
}

func newColumn(name string, stored, fresh int, freshNames []string) column {
	col := column{name: name, stored: stored, fresh: fresh, otherEnd: -1}
	if other, isEnd := map[string]string{"low": "high", "high": "low"}[name]; isEnd {
		col.otherEnd = slices.Index(freshNames, other)
	}
	return col
}

// matchColumns pairs columns by name. A name says what the numbers mean, so only a known rewording may change it.
func matchColumns(c *comparison, before, after []string) (columns []column) {
	taken := make([]bool, len(after))
	find := func(name string) int {
		for k := range after {
			if after[k] == name && !taken[k] {
				return k
			}
		}
		return -1
	}
	for i, name := range before {
		k := find(name)
		if k < 0 {
			k = find(reworded(name))
		}
		if k < 0 {
			c.differs("the report has the column %s, and this run has %s", name, strings.Join(after, ", "))
			continue
		} else if after[k] != name {
			c.changed("the column %s has become %s", name, after[k])
		}
		columns, taken[k] = append(columns, newColumn(name, i, k, after)), true
	}
	for k, name := range after {
		if !taken[k] {
			c.changed("this run has the column %s, which the report lacks", name)
		}
	}
	if !slices.IsSortedFunc(columns, func(a, b column) int { return a.fresh - b.fresh }) {
		c.changed("this run has the columns in another order")
	}
	return columns
}

// A bound carries the error of a solver, and not only that of a sum. A share that comes from subtracting
// nearly equal numbers has the error of those, however small it is itself.
var (
	boundColumn    = regexp.MustCompile(`(?i)(^|[ _])(lower|upper|ratio)($|[ _])`)
	residualColumn = regexp.MustCompile(`(?i)(^|[ _])(gap|violation|ami)($|[ _])`)
)

const solverError = 2e-9

// excuses reports whether two different values of the column are apart by rounding error.
func (col column) excuses(x, y float64) bool {
	return within(x, y, roundoff) ||
		within(x, y, solverError) && boundColumn.MatchString(col.name) ||
		x != y && math.Abs(x-y) <= solverError && residualColumn.MatchString(col.name)
}

var bindingColumn = regexp.MustCompile(`^binding($|[ _])`)

// excusesBinding allows for the count of cuts with a non-zero dual value, in a table or as a figure's series.
// An LP has many optimal dual solutions, and rounding error decides at which one HiGHS ends.
func (col column) excusesBinding(x, y float64, row []string) bool {
	const cuts, share = 2, 0.02
	counts := bindingColumn.MatchString(col.name) || col.name != "x" && slices.Contains(row, "binding")
	return counts && x != y && math.Abs(x-y) <= max(cuts, share*y)
}

// excusesInterval allows for the error of Student's quantile, which a release found with fewer digits.
// It moves an end of an interval by a share of the width, however near to 0 that end is.
func (col column) excusesInterval(x, y float64, row []string) bool {
	if col.otherEnd < 0 {
		return false
	}
	end, err := strconv.ParseFloat(row[col.otherEnd], 64)
	return err == nil && x != y && math.Abs(x-y) <= min(solverError*math.Abs(end-y), 1e-3)
}

// compare holds one stored value of the column against that of a fresh row.
func (col column) compare(old string, row []string) (c comparison) {
	now := row[col.fresh]
	if old == now {
		return c
	}
	x, errOld := strconv.ParseFloat(old, 64)
	y, errNow := strconv.ParseFloat(now, 64)
	switch {
	case errOld != nil && errNow != nil && old != "":
		return compareText(old, now, evidence{})
	case errOld != nil || errNow != nil:
	case x == y && strings.ContainsAny(old+now, ".e"): // whole numbers may be names, or too large for a float
		return comparison{changes: []string{old}}
	case col.excuses(x, y), col.excusesBinding(x, y, row), col.excusesInterval(x, y, row):
		return comparison{rounded: []drift{{x, y}}}
	}
	return comparison{differences: []string{old}}
}
