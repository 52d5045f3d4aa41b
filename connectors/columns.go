package connectors

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

const noColumn = -1

// columns says what each column of an edge list holds.
type columns struct {
	// names is nil if the table has no header.
	names []string
	width int
	// sample returns a column's first cells.
	sample func(column int) []string

	source, target, weight, sign, absent int
}

// choose gives the columns their roles: as the options say, else by name, else by position.
func (c *columns) choose(o Options, summary *Summary) error {
	c.source, c.target, c.weight, c.sign = noColumn, noColumn, noColumn, noColumn
	c.absent = slices.Index(c.names, absentColumn)
	for _, given := range []struct {
		choice string
		role   *int
	}{{o.SourceColumn, &c.source}, {o.TargetColumn, &c.target}, {o.WeightColumn, &c.weight}, {o.SignColumn, &c.sign}} {
		if given.choice == "" || given.choice == none {
			continue
		}
		column, err := findColumn(given.choice, c.names, c.width)
		if err != nil {
			return err
		} else if c.taken(column) {
			return fmt.Errorf("the column %s is chosen twice", c.label(column))
		}
		*given.role = column
	}
	if err := c.chooseEnds(); err != nil {
		return err
	}
	if err := c.chooseValues(o, summary); err != nil {
		return err
	}
	// Booleans, or + and −, are signs whatever their column is called.
	if c.weight != noColumn && c.sign == noColumn && mostly(c.sample(c.weight), isSignWord) {
		c.weight, c.sign = noColumn, c.weight
	}
	c.describe(summary)
	return nil
}

func isSignWord(cell string) bool {
	sign, _ := signWord(cell)
	return sign != 0
}

func (c *columns) taken(column int) bool {
	return column == c.source || column == c.target || column == c.weight || column == c.sign || column == c.absent
}

func (c *columns) name(column int) string {
	if column < len(c.names) {
		return c.names[column]
	}
	return ""
}

func (c *columns) label(column int) string {
	if c.name(column) != "" {
		return quote(c.name(column))
	}
	return strconv.Itoa(column + 1)
}

func (c *columns) labels(columns []int) string {
	const most = 12
	var labels []string
	for _, column := range columns[:min(len(columns), most)] {
		labels = append(labels, c.label(column))
	}
	if len(columns) > most {
		labels = append(labels, "…")
	}
	return strings.Join(labels, ", ")
}

// free returns the columns with no role, other than an index and those with one of the names.
func (c *columns) free(except words) (free []int) {
	for column := range c.width {
		if !c.taken(column) && (c.names == nil || !isIndex(c.name(column)) && !except.has(c.name(column))) {
			free = append(free, column)
		}
	}
	return free
}

// fill gives an open role to the one candidate that is free.
func (c *columns) fill(role *int, candidates []int, what, option string) error {
	if candidates = slices.DeleteFunc(candidates, c.taken); *role != noColumn || len(candidates) == 0 {
		return nil
	}
	if len(candidates) > 1 {
		return fmt.Errorf("the %s is ambiguous: it may be any of the columns %s; choose with %s", what, c.labels(candidates), option)
	}
	*role = candidates[0]
	return nil
}

func (c *columns) chooseEnds() error {
	if c.source != noColumn || c.target != noColumn || namesEnds(c.names) {
		if err := cmp.Or(c.fill(&c.source, findEnd(sourceWords, c.names), "source", useColumns),
			c.fill(&c.target, findEnd(targetWords, c.names), "target", useColumns)); err != nil {
			return err
		}
	} else if source, target, found := findTwins(c.names); found && !c.taken(source) && !c.taken(target) {
		c.source, c.target = source, target
		return c.doubtEnds(false)
	}
	if c.source != noColumn && c.target != noColumn {
		return nil
	}
	unguided := c.source == noColumn && c.target == noColumn
	free := c.free(weightWords + signWords + distanceWords + asideWords)
	spare := len(free) > 2 && (c.names != nil || len(free) > 3)
	for _, role := range []*int{&c.source, &c.target} {
		if *role != noColumn {
			continue
		}
		if len(free) == 0 {
			if c.names == nil {
				return fmt.Errorf("an edge list needs two columns of node ids, and this has %s; check %s and %s", count(c.width, "column"), useDelimiter, useFormat)
			}
			return fmt.Errorf("no source and target were found among the columns %s; choose them with %s", quoteAll(c.names), useColumns)
		}
		*role, free = free[0], free[1:]
	}
	if unguided {
		return c.doubtEnds(spare)
	}
	return nil
}

// doubtEnds refuses columns, taken by position or by weak names, that do not look like node ids.
func (c *columns) doubtEnds(spare bool) error {
	sources, targets := c.sample(c.source), c.sample(c.target)
	if spare && countsUp(sources) && len(sources) > 3 {
		return fmt.Errorf("the column %s is ambiguous: it counts the rows, so it may be an index and not the source; choose with %s", c.label(c.source), useColumns)
	}
	// Some ids do have a point, as arXiv's do, but then both ends have it and meet again.
	if a, b := mostly(sources, isFraction), mostly(targets, isFraction); a != b || a && !slices.ContainsFunc(sources, func(id string) bool { return slices.Contains(targets, id) }) {
		return fmt.Errorf("the columns %s hold fractions, which are unlikely node ids, and the table is not a square matrix; choose the ends with %s",
			c.labels([]int{c.source, c.target}), useColumns)
	}
	return nil
}

// countsUp is true for 0, 1, 2, … and 1, 2, 3, ….
func countsUp(cells []string) bool {
	for i, cell := range cells {
		if cell != strconv.Itoa(i) && cells[0] == "0" || cell != strconv.Itoa(i+1) && cells[0] != "0" {
			return false
		}
	}
	return len(cells) > 0
}

func (c *columns) chooseValues(o Options, summary *Summary) error {
	if o.SignColumn == "" {
		if err := c.fill(&c.sign, signWords.find(c.names), "sign", useSign); err != nil {
			return err
		}
	}
	if o.WeightColumn == "" {
		candidates := words(" weight ").find(c.names)
		if len(candidates) == 0 && o.Distances {
			candidates = distanceWords.find(c.names)
		}
		if len(candidates) == 0 {
			candidates = weightWords.find(c.names)
		}
		if err := c.fill(&c.weight, candidates, "weight", useWeight); err != nil {
			return err
		}
	}
	if o.WeightColumn == "" && c.weight == noColumn && c.sign == noColumn {
		if err := c.guessWeight(summary); err != nil {
			return err
		}
	}
	if o.SignColumn == "" && c.sign == noColumn && c.weight != noColumn {
		return c.doubtSigns()
	}
	return nil
}

// guessWeight takes the third column of a table with no header, or else the only other column of numbers or signs.
func (c *columns) guessWeight(summary *Summary) error {
	candidates := c.free(asideWords + " id ")
	if c.names == nil {
		candidates = slices.DeleteFunc(candidates, func(column int) bool { return column < max(c.source, c.target) })
		candidates = candidates[:min(len(candidates), 1)]
	} else {
		candidates = slices.DeleteFunc(candidates, func(column int) bool {
			return !mostly(c.sample(column), func(cell string) bool { return isNumber(cell) || isSignWord(cell) })
		})
	}
	if err := c.fill(&c.weight, candidates, "weight", useWeight+", which may be none"); err != nil || c.weight == noColumn {
		return err
	}
	sample, label := c.sample(c.weight), c.label(c.weight)
	isTime := func(cell string) bool { n, ok := plainInteger(cell); return ok && n >= 1e8 }
	switch {
	case distanceWords.has(c.name(c.weight)):
		return fmt.Errorf("the column %s is ambiguous: a weight is greater for nodes that belong together; for distances set %s and %s, or else choose it or none with %s",
			label, useDistances, useThreshold, useWeight)
	case all(sample, isTime):
		return fmt.Errorf("the column %s is ambiguous: it looks like timestamps and not weights; choose it or none with %s", label, useWeight)
	case c.names == nil && !slices.ContainsFunc(sample, func(cell string) bool { return cell != "" && isValue(cell) }):
		return fmt.Errorf("the column %s holds text such as %s and not weights; choose another or none with %s", label, quote(sample[0]), useWeight)
	case c.names != nil:
		summary.note("Took the column %s for the weight, as no other could be; %s chooses another or none.", label, useWeight)
		if key(c.name(c.weight)) == "label" && all(sample, func(cell string) bool { return cell == "0" || cell == "1" }) {
			c.weight, c.sign = noColumn, c.weight
		}
	}
	return nil
}

// doubtSigns refuses to read all weights as positive beside an unnamed column that looks like their signs.
func (c *columns) doubtSigns() error {
	isNegative := func(cell string) bool { x, _ := looseNumber(cell); return x < 0 }
	polarity := func(cell string) float64 {
		if sign, polar := signWord(cell); polar {
			return sign
		}
		x, _ := looseNumber(cell)
		return x
	}
	for _, column := range c.free(asideWords) {
		sample := c.sample(column)
		if all(sample, func(cell string) bool { return polarity(cell) == 1 || polarity(cell) == -1 }) &&
			slices.ContainsFunc(sample, func(cell string) bool { return polarity(cell) < 0 }) &&
			slices.ContainsFunc(sample, func(cell string) bool { return polarity(cell) > 0 }) &&
			!slices.ContainsFunc(c.sample(c.weight), isNegative) {
			return errors.New("the column " + c.label(column) + " is ambiguous: it looks like the signs of the weights; choose it or none with " + useSign)
		}
	}
	return nil
}

func (c *columns) describe(summary *Summary) {
	var parts []string
	for i, column := range []int{c.source, c.target, c.weight, c.sign} {
		if column != noColumn {
			parts = append(parts, []string{"source", "target", "weight", "sign"}[i]+" is column "+c.label(column))
		}
	}
	if c.weight == noColumn && c.sign == noColumn {
		parts = append(parts, "every pair weighs +1")
	}
	summary.Columns = strings.Join(parts, ", ")
	if ignored := c.free(""); len(ignored) > 0 {
		summary.note("Ignored %s: %s.", count(len(ignored), "column"), c.labels(ignored))
	}
}
