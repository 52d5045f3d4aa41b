package figure

import (
	"fmt"
	"strings"
	"unicode"

	"github.com/ccnb-go/corrclust/internal/draw/markup"
)

// screenRows returns the most rows that a notebook or a terminal shows. Of a table too long to read, a glimpse is enough.
func (t *Table) screenRows() int {
	if len(t.Rows) > 1000 {
		return 20
	}
	return 100
}

// sheet is a table as labels, ready to be set.
type sheet struct {
	header  []string // nil for a table set sideways
	rows    [][]string
	numeric []bool
	notes   []string
	bold    map[cellPlace]bool
}

// sheet formats at most limit rows. A single long row is set sideways, a column to a line.
func (t *Table) sheet(limit int, formatOf func(c Column, rows [][]Cell, column int) cellFormat) sheet {
	s := sheet{notes: t.Notes}
	rows := t.Rows[:min(len(t.Rows), limit)]
	formats := make([]cellFormat, len(t.Columns))
	for i, column := range t.Columns {
		formats[i] = formatOf(column, rows, i)
	}
	best := t.bestCells(formats)
	if len(t.Rows) == 1 && (len(t.Columns) > 3 || len(t.Columns) == 1) {
		s.numeric, s.bold = []bool{false, false}, map[cellPlace]bool{}
		for i, column := range t.Columns {
			s.rows = append(s.rows, []string{column.label(), formats[i](t.Rows[0][i])})
			s.bold[cellPlace{i, 1}] = best[cellPlace{0, i}]
		}
		return s
	}
	if len(rows) < len(t.Rows) {
		s.notes = append([]string{fmt.Sprintf("The first %d of %s rows. Filter or Sort the table to see others, or Save it to get them all.", len(rows), count(len(t.Rows)))}, t.Notes...)
	}
	s.rows, s.bold = make([][]string, len(rows)), best
	for i, column := range t.Columns {
		s.header, s.numeric = append(s.header, column.label()), append(s.numeric, column.Kind != Texts)
		for r, row := range rows {
			s.rows[r] = append(s.rows[r], formats[i](row[i]))
		}
	}
	return s
}

func count(n int) string { return Column{}.format(Int(n), 0) }

// lines returns the header, if there is one, and the rows, each label through
// convert, and each of the best through the format bold too.
func (s sheet) lines(convert func(string) string, bold string) (lines [][]string) {
	for r, row := range append([][]string{s.header}, s.rows...) {
		if row == nil {
			continue
		}
		line := make([]string, len(row))
		for i, label := range row {
			if line[i] = convert(label); s.bold[cellPlace{r - 1, i}] {
				line[i] = fmt.Sprintf(bold, line[i])
			}
		}
		lines = append(lines, line)
	}
	return lines
}

// pad widens every cell to the widest in its column.
func (s sheet) pad(lines [][]string) [][]string {
	width := func(text string) (n int) {
		for _, r := range text {
			if !unicode.Is(unicode.Mn, r) {
				n++
			}
		}
		return n
	}
	for i, numeric := range s.numeric {
		widest := 0
		for _, line := range lines {
			widest = max(widest, width(line[i]))
		}
		for _, line := range lines {
			if space := strings.Repeat(" ", widest-width(line[i])); numeric {
				line[i] = space + line[i]
			} else {
				line[i] += space
			}
		}
	}
	return lines
}

// String returns the table's first rows as aligned text, or what is wrong with it. An asterisk marks the Best.
func (t *Table) String() string {
	if err := t.Validate(); err != nil {
		return err.Error()
	}
	return t.text(t.sheet(t.screenRows(), forScreen), "*%s")
}

func (t *Table) text(s sheet, bold string) string {
	var lines []string
	if t.Title != "" {
		lines = append(lines, markup.Plain(t.Title))
	}
	for _, line := range s.pad(s.lines(markup.Plain, bold)) {
		lines = append(lines, strings.TrimRight("  "+strings.Join(line, "  "), " "))
	}
	for _, note := range s.notes {
		lines = append(lines, markup.Plain(note))
	}
	return strings.Join(lines, "\n")
}

func escapeMarkdown(text string) string {
	var out strings.Builder
	for _, r := range text {
		if strings.ContainsRune("\\`*_[]<>|$&~#", r) {
			out.WriteByte('\\')
		}
		out.WriteRune(r)
	}
	return out.String()
}

// Markdown returns the table as GitHub's Markdown.
func (t *Table) Markdown() (string, error) {
	if err := t.Validate(); err != nil {
		return "", err
	}
	convert := func(label string) string { return markup.Tagged(label, escapeMarkdown) }
	s := t.sheet(len(t.Rows), forScreen)
	if s.header == nil {
		s.header = []string{"", ""}
	}
	var out strings.Builder
	if title := strings.TrimSpace(convert(t.Title)); title != "" {
		out.WriteString("**" + title + "**\n\n")
	}
	for r, line := range s.pad(s.lines(convert, "**%s**")) {
		out.WriteString("| " + strings.Join(line, " | ") + " |\n")
		if r == 0 {
			out.WriteString("|" + s.alignments(" --- |", " ---: |") + "\n")
		}
	}
	for _, note := range s.notes {
		out.WriteString("\n" + convert(note) + "\n")
	}
	return out.String(), nil
}

func (s sheet) alignments(left, right string) (all string) {
	for _, numeric := range s.numeric {
		if numeric {
			all += right
		} else {
			all += left
		}
	}
	return all
}

// width returns the letters of a column's longest cell.
func (s sheet) width(column int) (width int) {
	for _, row := range s.rows {
		width = max(width, letters(row[column]))
	}
	return width
}
