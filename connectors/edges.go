package connectors

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// edgeReader reads the rows of an edge list.
type edgeReader struct {
	*builder
	table    *table
	columns  columns
	preamble preamble
	numbers  *numberReader
	// numericIDs and markedIDs say that the first ids are numbers, and that some start as comments do.
	numericIDs, markedIDs bool

	commented, headers int
	// nullID is the error to give if an id such as NULL turns out to stand among numbers.
	nullID error
}

func (b *builder) readEdges(t *table) error {
	if len(t.plain) == 0 {
		if len(t.head) > 0 && t.broken == nil {
			return errors.New("it holds no rows of data: every line starts as a comment does; if those are ids, set " + useComments + " to none")
		}
		return t.broken
	}
	o := b.options
	at, err := findLayout(t, o, &b.summary)
	if err != nil {
		return err
	}
	t.noteTitles(at.top, &b.summary)
	body := t.below(at.first - 1)
	r := &edgeReader{builder: b, table: t, preamble: readPreamble(t)}
	c := &r.columns
	c.names, c.width = alignNames(at.names, body), usualWidth(body)
	c.sample = func(column int) []string { return columnOf(body, column) }
	if c.names != nil {
		c.width = len(c.names)
	} else if c.width == 2 && slices.ContainsFunc(body, func(r row) bool { return len(r.cells) == 3 && isNumber(r.cells[2]) }) {
		c.width = 3 // most weights are missing, which the first such row will report
	}
	if r.preamble.unweighted && o.WeightColumn == "" && all(c.sample(2), func(cell string) bool { return cell == "1" }) {
		o.WeightColumn = none
	}
	if err := c.choose(o, &b.summary); err != nil {
		return atRow(max(at.top, t.plain[0].number), "%w", err)
	}
	if r.numbers = newNumberReader(o.Decimal, t.delimiter); c.weight != noColumn {
		r.numbers = newNumberReader(o.Decimal, t.delimiter, c.sample(c.weight))
	}
	// A list from NetworkX in which no edge has attributes has no weights.
	if c.weight == noColumn && c.sign == noColumn || c.weight != noColumn && all(c.sample(c.weight), func(cell string) bool { return cell == "{}" }) && t.rest == nil {
		b.merge = mergeUnweighted
	}
	ids := append(c.sample(c.source), c.sample(c.target)...)
	r.numericIDs = mostly(ids, isNumber)
	r.markedIDs = slices.ContainsFunc(ids, func(id string) bool { return id != "" && (id[0] == '#' || id[0] == '%') })
	if err := t.each(at.first, r.readRow); err != nil {
		return err
	}
	return r.conclude()
}

func (r *edgeReader) readRow(line row) error {
	c := &r.columns
	if line.marked != "" {
		if comment, err := r.isComment(line); comment || err != nil {
			return err
		}
	}
	if !r.table.typed {
		if c.names != nil && slices.Equal(line.cells, c.names) {
			r.headers++
			return nil
		}
		if err := line.checkWidth(c, r.table.delimiter); err != nil && line.number == r.table.plain[0].number {
			return advised(err, "a title needs "+useSkipRows+", and METIS or a matrix "+useFormat)
		} else if err != nil {
			return err
		}
	}
	var ends [2]int32
	for i, column := range [2]int{c.source, c.target} {
		id := line.cell(column)
		if id == "" {
			return r.failAt(line, column, errors.New("the node id is missing"))
		}
		if r.nullID == nil && isNullWord(id) && line.quoted>>column&1 == 0 {
			r.nullID = r.failAt(line, column, fmt.Errorf("the node id is missing (%s)", id))
		}
		if r.preamble.bipartite {
			id = [2]string{"left:", "right:"}[i] + id
		}
		ends[i] = r.nodes.named(r.table.name(id))
	}
	weight, err := r.weightOf(line)
	if err != nil {
		return err
	}
	if c.absent != noColumn && line.cell(c.absent) != "" {
		if err := r.recordAbsent(line.cell(c.absent)); err != nil {
			return r.failAt(line, c.absent, err)
		}
	}
	if err := r.add(ends[0], ends[1], weight); err != nil {
		return atRow(line.number, "%w", err)
	}
	return nil
}

func (r *edgeReader) failAt(line row, column int, err error) error {
	return atCell(line.number, column, r.columns.names, err)
}

// isComment tells a comment from a row whose first id is such as "#tag".
func (r *edgeReader) isComment(line row) (bool, error) {
	c := &r.columns
	value := max(c.weight, c.sign)
	glued := len(line.marked) > 1 && !strings.ContainsAny(line.marked[1:2], " \t#%") && len(line.cell(0)) > 1
	fits := glued && len(line.cells) <= c.width && len(line.cells) > max(c.source, c.target, value) && (value == noColumn || isValue(line.cell(value)))
	switch {
	case fits && r.options.Comments == "" && isNullWord(line.cell(0)):
		return false, nil
	case !fits || r.options.Comments != "" || r.numericIDs && !r.markedIDs:
		if fits || line.number > r.table.plain[0].number {
			r.commented++
		}
		return true, nil
	case r.markedIDs || c.names != nil && r.table.delimiter != blanks:
		return false, nil
	}
	return false, atRow(line.number, "%s is ambiguous: it may be a comment or a pair; set %s to %q or none", quote(line.marked), useComments, line.marked[:1])
}

func (r *edgeReader) weightOf(line row) (weight float64, err error) {
	c := &r.columns
	weight = 1
	if c.weight != noColumn {
		if cell := line.cell(c.weight); strings.HasPrefix(cell, "{") {
			weight, err = r.attributeWeight(cell)
		} else {
			weight, err = r.numbers.read(cell)
		}
		if err != nil {
			return 0, r.failAt(line, c.weight, err)
		}
	}
	if c.sign != noColumn {
		sign, err := r.numbers.sign(line.cell(c.sign))
		if err == nil {
			weight, err = r.withSign(len(r.weights), sign, weight, c.weight != noColumn)
		}
		if err != nil {
			return 0, r.failAt(line, c.sign, err)
		}
	}
	return weight, nil
}

var pythonItem = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`['"]([^'"]+)['"]\s*:\s*(?:np\.\w+\()?['"]?([^,'")}]*)`)
})

// attributeWeight reads the dictionary with which NetworkX ends a row, such as {'weight': 0.5, 'sign': -1}.
func (r *edgeReader) attributeWeight(cell string) (weight float64, err error) {
	if !strings.HasSuffix(cell, "}") {
		return 0, fmt.Errorf("%s is cut short", quote(cell))
	}
	var names, values []string
	for _, item := range pythonItem().FindAllStringSubmatch(cell, -1) {
		names, values = append(names, item[1]), append(values, trim(item[2]))
	}
	weights, signs := words(" weight ").find(names), signWords.find(names)
	if len(weights) == 0 {
		weights = weightWords.find(names)
	}
	if len(weights)+len(signs) == 0 && slices.ContainsFunc(values, isNumber) {
		return 0, fmt.Errorf("%s has no weight or sign; to give every pair +1, set %s to none", quote(cell), useWeight)
	}
	if weight = 1; len(weights) > 0 {
		weight, err = r.numbers.read(values[weights[0]])
	}
	if err != nil || len(signs) == 0 {
		return weight, err
	}
	sign, err := r.numbers.sign(values[signs[0]])
	if err != nil {
		return 0, err
	}
	return r.withSign(len(r.weights), sign, weight, len(weights) > 0)
}

// conclude makes the checks that need the whole table.
func (r *edgeReader) conclude() error {
	s, rows := &r.summary, len(r.from)
	if r.nullID != nil {
		if !slices.ContainsFunc(r.nodes.texts, func(id string) bool { return id != "" && !isNullWord(id) && !isNumber(id) }) {
			return advised(r.nullID, "if that is a node's name, put it in quotes")
		}
		s.note("Read %s as a node's name, though it may mean a missing id.", quote(r.nodes.texts[slices.IndexFunc(r.nodes.texts, isNullWord)]))
	}
	if r.commented > 0 {
		s.note("Skipped %s among the rows; %s changes that.", count(r.commented, "comment line"), useComments)
	}
	if r.headers > 0 {
		s.note("Skipped %s that repeat the header.", count(r.headers, "row"))
	}
	if r.preamble.bipartite {
		s.note("The file is bipartite, so the ids of its two columns start with left: and right:.")
	}
	if rows < r.preamble.edges {
		s.note("The file declares %d edges and holds %d: it may be truncated.", r.preamble.edges, rows)
	}
	if first := r.table.plain[0]; r.columns.names == nil && rows > 5 && len(first.cells) == 2 && first.cells[1] == fmt.Sprint(rows-1) && !recurs(first.cells[1], r.table.plain[1:]) {
		s.note("Read the first row, %s, as a pair; if it counts the nodes and edges, set %s to 1.", quoteAll(first.cells), useSkipRows)
	}
	return nil
}
