package table

import (
	"strings"

	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
)

// sniffDelimiter returns the delimiter under which the first rows look most like a table.
func sniffDelimiter(text, markers string) byte {
	best, bestScore, bestWidth := byte(Blanks), 0.0, 0
	for _, delimiter := range []byte("\t;,|") {
		if score, width, _ := judgeDelimiter(text, markers, delimiter); score > bestScore {
			best, bestScore, bestWidth = delimiter, score, width
		}
	}
	if bestScore >= knownHeader {
		return best
	}
	// Blanks also win where tabs only align numbers, or where commas separate nothing.
	_, width, numeric := judgeDelimiter(text, markers, Blanks)
	if best == '\t' && numeric == width && width != bestWidth || best == ',' && width > 2 && commasAreInside(text, markers) {
		return Blanks
	}
	return best
}

func firstRows(text, markers string, delimiter byte) []Row {
	const most, mostBytes = 200, 1 << 18
	var rows []Row
	for s := (splitter{text: text, delimiter: delimiter, markers: markers}); len(rows) < most && (len(rows) < 8 || len(text)-len(s.text) < mostBytes); s.buffer = nil {
		r, err := s.next()
		if r.Marked == "" && len(r.Cells) > 0 {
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
	width = UsualWidth(rows)
	split, usual, clean, cells := 0, 0, 0, 0
	for _, r := range rows {
		if heading.IsEdgeHeader(r.Cells) {
			score = knownHeader
		}
		if len(r.Cells) > 1 {
			split++
		}
		if len(r.Cells) != width {
			continue
		}
		usual++
		for _, cell := range r.Cells[:min(width, 20)] {
			if cells++; scalar.IsNumber(cell) || !strings.ContainsAny(strings.ReplaceAll(cell, ", ", ""), "\t;,|") {
				clean++
			}
		}
	}
	for numeric < width && scalar.Mostly(ColumnOf(rows, width-1-numeric), scalar.IsNumber) {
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
	for _, r := range firstRows(text, markers, Blanks) {
		for _, cell := range r.Cells {
			if strings.Contains(cell, ",") {
				withComma = append(withComma, cell)
			}
		}
	}
	return scalar.Mostly(withComma, func(cell string) bool {
		return cell[0] == '{' || scalar.IsNumber(cell) && !strings.HasSuffix(cell, ",")
	})
}

// tabsAreEven is true if tabs cut most of the first rows into as many cells as the last of them, counting empty ones.
func tabsAreEven(text, markers string) bool {
	rows, even := firstRows(text, markers, '\t'), 0
	for _, r := range rows {
		if r.width > 1 && r.width == rows[len(rows)-1].width {
			even++
		}
	}
	return 2*even > len(rows)
}
