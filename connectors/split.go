package connectors

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// blanks is the delimiter that stands for any run of spaces and tabs.
const blanks = ' '

// row is a row of a table with its cells trimmed. Empty cells at its end are left off.
type row struct {
	number int
	cells  []string
	// width counts the cells of a line of text, with the empty ones. It is 0 for other rows.
	width int
	// quoted has bit i set if cell i was in quotes, or has a type, and so means just what it says.
	quoted uint64
	// marked holds the line if it starts as comments do.
	marked string
}

func (r row) cell(i int) string {
	if i < len(r.cells) {
		return r.cells[i]
	}
	return ""
}

// checkWidth refuses a row whose cells may have slipped into the wrong columns, or been cut off.
func (r row) checkWidth(c *columns, delimiter byte) error {
	have := r.width
	if delimiter == blanks {
		have = len(r.cells) // a blank at the end of a line starts no cell
	}
	if len(r.cells) > c.width {
		return atCell(r.number, c.width, nil, fmt.Errorf("the row is long, with %d cells of %d; a delimiter inside a name or a number needs quotes", len(r.cells), c.width))
	} else if delimiter != 0 && have < c.width {
		return atCell(r.number, have, c.names, fmt.Errorf("the row is short, with %s of %d", count(have, "cell"), c.width))
	}
	return nil
}

// splitter cuts text into rows: CSV by RFC 4180, with any delimiter and blanks around quotes.
type splitter struct {
	text      string
	delimiter byte
	// markers are the characters that may start a comment.
	markers string
	line    int
	cells   []string
}

// next returns the next row that is not empty, or io.EOF. The next call reuses its cells.
func (s *splitter) next() (row, error) {
	for s.text != "" {
		s.line++
		line, rest, _ := strings.Cut(s.text, "\n")
		r := row{number: s.line, cells: s.cells[:0]}
		var err error
		if trimmed := trim(line); trimmed != "" && strings.IndexByte(s.markers, trimmed[0]) >= 0 {
			// A stray quote in a comment must not swallow the lines below it.
			r.marked, s.text = trimmed, line
			_ = s.split(&r)
			s.text = rest
		} else if err = s.split(&r); err != nil {
			return r, atCell(r.number, len(r.cells), nil, err)
		}
		for s.cells, r.width = r.cells, len(r.cells); len(r.cells) > 0 && r.cells[len(r.cells)-1] == ""; {
			r.cells = r.cells[:len(r.cells)-1]
		}
		if len(r.cells) > 0 || r.marked != "" {
			return r, nil
		}
	}
	return row{}, io.EOF
}

func (s *splitter) ends(c byte) bool {
	return c == s.delimiter || c == '\n' || c == '\t' && s.delimiter == blanks
}

func (s *splitter) skipPadding() {
	for s.text != "" && (s.text[0] == ' ' || s.text[0] == '\t' && s.delimiter != '\t') {
		s.text = s.text[1:]
	}
}

// split takes one row off the text.
func (s *splitter) split(r *row) error {
	const mostCells = 1 << 17 // a matrix this wide fills half a terabyte
	for {
		if len(r.cells) == mostCells {
			return fmt.Errorf("a row may have at most %d cells", mostCells)
		}
		s.skipPadding()
		var cell string
		if strings.HasPrefix(s.text, `"`) {
			var err error
			if cell, err = s.quotedCell(); err != nil {
				return err
			}
			r.quoted |= 1 << len(r.cells)
		} else {
			cell = s.plainCell(len(r.cells))
		}
		r.cells = append(r.cells, trim(cell))
		if s.text == "" {
			return nil
		}
		end := s.text[0]
		if s.text = s.text[1:]; end == '\n' {
			return nil
		}
	}
}

func (s *splitter) plainCell(column int) string {
	end := 0
	for end < len(s.text) && !s.ends(s.text[end]) {
		end++
	}
	cell := s.text[:end]
	// NetworkX ends a row with a dictionary of attributes, and people with a remark.
	if s.delimiter == blanks && column >= 2 && (cell == "#" || strings.HasPrefix(cell, "{")) {
		cell, _, _ = strings.Cut(s.text, "\n")
		if end = len(cell); cell[0] == '#' {
			cell = ""
		}
	}
	s.text = s.text[end:]
	return cell
}

func (s *splitter) quotedCell() (string, error) {
	end := 1
	for {
		at := strings.IndexByte(s.text[end:], '"')
		if at < 0 {
			return "", errors.New("a quote opens here and never closes: the file is truncated, or the quote is stray")
		}
		if end += at + 1; !strings.HasPrefix(s.text[end:], `"`) {
			break
		}
		end++
	}
	cell := s.text[1 : end-1]
	if s.text = s.text[end:]; s.delimiter != blanks {
		s.skipPadding()
	}
	if s.text != "" && !s.ends(s.text[0]) {
		return "", errors.New("text follows a closing quote; a quote inside a quoted cell must be doubled")
	}
	s.line += strings.Count(cell, "\n")
	return strings.ReplaceAll(cell, `""`, `"`), nil
}

// sniffDelimiter returns the delimiter under which the first rows look most like a table.
func sniffDelimiter(text, markers string) byte {
	best, bestScore, bestWidth := byte(blanks), 0.0, 0
	for _, delimiter := range []byte("\t;,|") {
		if score, width, _ := judgeDelimiter(text, markers, delimiter); score > bestScore {
			best, bestScore, bestWidth = delimiter, score, width
		}
	}
	if bestScore >= knownHeader {
		return best
	}
	// Blanks also win where tabs only align numbers, or where commas separate nothing.
	_, width, numeric := judgeDelimiter(text, markers, blanks)
	if best == '\t' && numeric == width && width != bestWidth || best == ',' && width > 2 && commasAreInside(text, markers) {
		return blanks
	}
	return best
}

func firstRows(text, markers string, delimiter byte) []row {
	const most, mostBytes = 200, 1 << 18
	var rows []row
	for s := (splitter{text: text, delimiter: delimiter, markers: markers}); len(rows) < most && (len(rows) < 8 || len(text)-len(s.text) < mostBytes); s.cells = nil {
		r, err := s.next()
		if r.marked == "" && len(r.cells) > 0 {
			rows = append(rows, r)
		}
		if err != nil {
			break
		}
	}
	return rows
}

const knownHeader = 4

// judgeDelimiter scores a delimiter. It is 0 unless it splits most rows, and at least knownHeader if it yields one.
// It also returns the usual width, and how many columns at the end hold numbers.
func judgeDelimiter(text, markers string, delimiter byte) (score float64, width, numeric int) {
	rows := firstRows(text, markers, delimiter)
	width = usualWidth(rows)
	split, usual, clean, cells := 0, 0, 0, 0
	for _, r := range rows {
		if hasEdgeHeader(r.cells) {
			score = knownHeader
		}
		if len(r.cells) > 1 {
			split++
		}
		if len(r.cells) != width {
			continue
		}
		usual++
		for _, cell := range r.cells[:min(width, 20)] {
			if cells++; isNumber(cell) || !strings.ContainsAny(strings.ReplaceAll(cell, ", ", ""), "\t;,|") {
				clean++
			}
		}
	}
	for numeric < width && mostly(columnOf(rows, width-1-numeric), isNumber) {
		numeric++
	}
	if width < 2 || 2*split < len(rows) {
		return score, width, numeric
	}
	return score + 2*float64(usual)/float64(len(rows)) + float64(clean)/float64(cells), width, numeric
}

// commasAreInside is true if, with blanks as the delimiter, most commas stand within numbers or NetworkX's dictionaries.
func commasAreInside(text, markers string) bool {
	var withComma []string
	for _, r := range firstRows(text, markers, blanks) {
		for _, cell := range r.cells {
			if strings.Contains(cell, ",") {
				withComma = append(withComma, cell)
			}
		}
	}
	return mostly(withComma, func(cell string) bool { return cell[0] == '{' || isNumber(cell) && !strings.HasSuffix(cell, ",") })
}

// usualWidth returns the commonest number of cells, and the greatest such if there is a tie.
func usualWidth(rows []row) (width int) {
	counts := map[int]int{}
	for _, r := range rows {
		n := len(r.cells)
		if counts[n]++; counts[n] > counts[width] || counts[n] == counts[width] && n > width {
			width = n
		}
	}
	return width
}

func columnOf(rows []row, column int) []string {
	cells := make([]string, len(rows))
	for i, r := range rows {
		cells[i] = r.cell(column)
	}
	return cells
}
