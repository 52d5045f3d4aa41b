package connectors

import (
	"fmt"
	"slices"
	"strings"
)

// titleRows is how far down a table's header is looked for.
const titleRows = 50

// layout is where an edge list starts.
type layout struct {
	// names is nil if there is no header.
	names []string
	// top is the number of the header or else of the first row, and first that of the first row of data.
	top, first int
}

func headedBy(header row) layout { return layout{header.cells, header.number, header.number + 1} }

// findLayout finds the header of an edge list, below any titles, or finds that there is none.
func findLayout(t *table, o Options, summary *Summary) (layout, error) {
	if t.typed {
		return headedBy(t.plain[0]), nil
	}
	if o.Header != nil && !*o.Header {
		return layout{}, nil
	}
	isHeader := func(cells []string) bool { return hasEdgeHeader(cells) || holdsChosenNames(cells, o) }
	width := usualWidth(t.plain)
	for _, r := range t.plain[:min(len(t.plain), titleRows)] {
		if isHeader(r.cells) && len(r.cells) > 1 && (t.delimiter != blanks || len(r.cells) <= width) {
			return headedBy(r), nil
		}
		// Titles hold no row of data.
		if len(r.cells) == width && filled(r.cells) == width && isNumber(r.cell(width-1)) && (isNumber(r.cells[0]) || recurs(r.cells[0], t.below(r.number))) {
			break
		}
	}
	if header, found := commentedHeader(t, width, isHeader); found && o.Comments == "" {
		return headedBy(header), nil
	}
	start := slices.IndexFunc(t.plain, func(r row) bool { return !isTitle(r, t, width) })
	if start < 0 || start >= titleRows {
		return layout{}, nil
	}
	first, body := t.plain[start], t.plain[start+1:]
	header, err := o.Header != nil, error(nil)
	if !header {
		header, err = looksLikeHeader(first, body, t.delimiter, summary)
	}
	if header {
		return headedBy(first), nil
	}
	if start == 0 {
		return layout{}, err
	}
	return layout{top: first.number, first: first.number}, err
}

func holdsChosenNames(cells []string, o Options) bool {
	found := false
	for _, choice := range []string{o.SourceColumn, o.TargetColumn, o.WeightColumn, o.SignColumn} {
		if choice != "" && choice != none && !isNumber(choice) {
			if _, err := findColumn(choice, cells, 0); err != nil {
				return false
			}
			found = true
		}
	}
	return found
}

// commentedHeader finds names in the last comment above the data, where SNAP and NumPy put them.
func commentedHeader(t *table, width int, isHeader func([]string) bool) (row, bool) {
	above := slices.IndexFunc(t.head, func(r row) bool { return r.marked == "" })
	if above < 1 {
		return row{}, false
	}
	comment := t.head[above-1]
	for _, delimiter := range []byte{t.delimiter, blanks, ','} {
		s := splitter{text: strings.TrimLeft(comment.marked, "#% "), delimiter: delimiter}
		header, err := s.next()
		if err == nil && len(header.cells) == width && isHeader(header.cells) {
			header.number = comment.number
			return header, true
		}
	}
	return row{}, false
}

// isTitle is true for a row of words that does not fit the table, and does not start with one of its ids.
func isTitle(r row, t *table, width int) bool {
	if r.cells[0] != "" && (isNumber(r.cells[0]) || recurs(r.cells[0], t.below(r.number))) {
		return false
	}
	if t.delimiter == blanks {
		// Among ids that are words, a title cannot be told from a row that is too short or too long.
		return len(r.cells) != width && (len(r.cells) == 1 || len(r.cells) > width && !slices.ContainsFunc(r.cells, isValue) || mostly(columnOf(t.plain, 0), isNumber))
	}
	return filled(r.cells) == 1 && width > 1
}

// recurs reports whether a cell stands in either of the first two columns of the rows.
func recurs(cell string, rows []row) bool {
	return slices.ContainsFunc(rows, func(r row) bool { return r.cell(0) == cell || r.cell(1) == cell })
}

// looksLikeHeader judges a first row that lacks the usual names of both ends.
func looksLikeHeader(first row, body []row, delimiter byte, summary *Summary) (bool, error) {
	a, b := first.cell(0), first.cell(1)
	if len(first.cells) > 2 && len((weightWords+signWords).find(first.cells[2:])) > 0 || weightWords.has(b) && !recurs(b, body) && len(b) > 1 {
		return true, nil
	}
	if len(first.cells) < 2 {
		return false, nil
	}
	// pandas numbers the columns that have no names.
	if numbered := slices.DeleteFunc(slices.Clone(first.cells), func(cell string) bool { return cell == "" }); countsUp(numbered) && numbered[0] == "0" && len(body) > 0 &&
		(a == "" || !slices.ContainsFunc(columnOf(body, 0), isNumber) && !slices.ContainsFunc(columnOf(body, 1), isNumber)) {
		return true, nil
	}
	// So it does with the values of a stacked matrix.
	if source, _, twins := findTwins(first.cells); twins && first.cells[len(first.cells)-1] == "0" && len(first.cells[source]) > 1 && !recurs(first.cells[source], body) && !sameShape(first.cells[source], body) {
		return true, nil
	}
	if len(first.cells) > 2 && isNumber(first.cells[2]) && !isValue(a) && !isValue(b) && len(body) > 2 && all(append(columnOf(body, 0), columnOf(body, 1)...), isNumber) {
		return false, ambiguousHeader(first)
	}
	for column, cell := range first.cells {
		// A word such as "trust" is a sign among signs, and a name above numbers.
		if isSignWord(cell) && mostly(columnOf(body, column), isSignWord) || cell != "" && isValue(cell) && !isSignWord(cell) {
			return false, nil
		}
	}
	if recurs(a, body) || recurs(b, body) {
		return false, nil
	}
	for column := range first.cells {
		if mostly(columnOf(body, column), func(cell string) bool { return isNumber(cell) || column > 1 && isSignWord(cell) }) {
			return true, nil
		}
	}
	if _, _, twins := findTwins(first.cells); twins && key(a) != "a" && len(body) > 0 && !sameShape(a, body) {
		return true, nil
	}
	// Nothing but words, and none of the first row's comes again.
	distinct := map[string]bool{}
	for _, r := range body {
		distinct[r.cell(0)], distinct[r.cell(1)] = true, true
	}
	if delimiter != blanks && len(body) > 3 && len(distinct) < len(body) {
		return false, ambiguousHeader(first)
	}
	if len(body) > 0 {
		summary.note("Read the first row, %s, as a pair; if it is a header, set %s.", quoteAll(first.cells), useHeader)
	}
	return false, nil
}

func ambiguousHeader(first row) error {
	return atRow(first.number, "%s is ambiguous: it may be a header or a pair; say which with %s", quoteAll(first.cells), useHeader)
}

// sameShape is true if the rows hold ids such as "node3" for the cell "node1".
func sameShape(cell string, rows []row) bool {
	stem := cell[:max(len(cell)-1, 0)]
	return stem != "" && mostly(columnOf(rows, 0), func(id string) bool { return strings.HasPrefix(id, stem) })
}

// alignNames allows for R, which writes row names but no name for their column.
func alignNames(names []string, body []row) []string {
	if names == nil || len(body) == 0 {
		return names
	}
	for _, r := range body {
		if len(r.cells) != len(names)+1 {
			return names
		}
	}
	if countsUp(columnOf(body, 0)) && len(body) > 2 || body[0].quoted&1 == 1 && all(columnOf(body, 0), isNumber) {
		return append([]string{""}, names...)
	}
	return names
}

// preamble is what the comments above an edge list declare.
type preamble struct {
	// KONECT's first line says whether the two columns number different nodes, and whether the third is a weight.
	bipartite, unweighted bool
	// edges is the count that SNAP or KONECT gives, or 0.
	edges int
}

func readPreamble(t *table) (p preamble) {
	konect := false
	for i, r := range t.head {
		if r.marked == "" {
			break
		}
		var n int
		fields := strings.Fields(r.marked[1:])
		if i == 0 && len(fields) >= 2 && r.marked[0] == '%' && words(" sym asym bip ").has(fields[0]) {
			konect, p.bipartite, p.unweighted = true, fields[0] == "bip", fields[1] == "unweighted"
		} else if _, err := fmt.Sscanf(r.marked, "# Nodes: %d Edges: %d", &n, &p.edges); err != nil && konect && i == 1 {
			_, _ = fmt.Sscanf(r.marked, "%% %d", &p.edges) // the line is optional
		}
	}
	return p
}
