// Package table holds rows of text, from any container, and splits delimited text into them.
package table

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/csvtext"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
)

// Table is rows of text from a delimited file, a sheet, a query or a small Parquet file.
type Table struct {
	// Head holds the first rows, from which the layout is worked out, and Plain those not marked as comments.
	Head, Plain []Row
	// rest gives the others, and is nil if there are none.
	rest func() (Row, error)
	// text is all of the table, if it was split from any.
	text string
	// Delimiter is 0 unless the table is text.
	Delimiter byte
	// Typed says that the first row names the columns, and that cells need no cleaning.
	Typed bool
	// Labels is nil unless the format says that the table holds samples below a header. It then lists the
	// columns that are no measurements, and Annotations holds rows that describe each column.
	Labels      []int
	Annotations []Row
	// OptionalWeights says that a row with only its two ends weighs 1.
	OptionalWeights bool
	// Broken is the error that ended the head early.
	Broken error
	// Uncommented is the comment that has been made the header, if one has.
	Uncommented string

	// Sheet names a sheet of a workbook. Uncalculated tells of its formulas that have no result, and read as NoResult.
	Sheet        string
	Uncalculated error
}

// NoResult is the cell of a formula that was never calculated.
const NoResult = "#N/A"

// Options says how text is split. connectors.Options describes them.
type Options struct {
	// Delimiter is 0 if it is to be detected.
	Delimiter byte
	Comments  string
	SkipRows  int
	// MayBeNames says that the text may be a single column of names, in which a blank is part of a name.
	MayBeNames bool
	// MayHaveGaps says that cells may be empty, so that two tabs in a row do not just align numbers.
	MayHaveGaps bool
}

// New reads the first rows from next, which ends with io.EOF and may reuse its cells.
func New(next func() (Row, error), delimiter byte, typed bool) *Table {
	const headRows, fewestRows, headCells = 1000, 24, 100_000
	t := &Table{rest: next, Delimiter: delimiter, Typed: typed}
	for cells := 0; len(t.Plain) < headRows && len(t.Head) < 10*headRows && (len(t.Plain) < fewestRows || cells < headCells); {
		r, err := next()
		if err != nil {
			if t.rest = nil; !errors.Is(err, io.EOF) {
				t.Broken = err
			}
			break
		}
		r.Cells, cells = slices.Clone(r.Cells), cells+len(r.Cells)
		if t.Head = append(t.Head, r); r.Marked == "" {
			t.Plain = append(t.Plain, r)
		}
	}
	return t
}

// RowsOf turns a list into a source of rows.
func RowsOf(rows []Row) func() (Row, error) {
	return func() (r Row, err error) {
		if len(rows) == 0 {
			return r, io.EOF
		}
		r, rows = rows[0], rows[1:]
		return r, nil
	}
}

// FromText splits text by the options, and detects what they leave open.
func FromText(text string, o Options) *Table {
	s := &splitter{text: text, markers: cmp.Or(o.Comments, "#%")}
	if o.Comments == "none" {
		s.markers = ""
	}
	for ; s.line < o.SkipRows && s.text != ""; s.line++ {
		_, s.text, _ = strings.Cut(s.text, "\n")
	}
	s.delimiter = o.Delimiter
	// A first line such as "sep=;" tells Excel the delimiter.
	first, rest, _ := strings.Cut(s.text, "\n")
	if hint, ok := strings.CutPrefix(strings.Trim(first, `"`), "sep="); ok && len(hint) == 1 {
		s.text, s.line, s.delimiter = rest, s.line+1, cmp.Or(s.delimiter, hint[0])
	}
	if s.delimiter == 0 {
		if s.delimiter = sniffDelimiter(s.text, s.markers); s.delimiter == Blanks && o.MayHaveGaps && tabsAreEven(s.text, s.markers) {
			s.delimiter = '\t'
		}
	}
	t := New(s.next, s.delimiter, false)
	t.text = text
	if o.MayBeNames && t.Delimiter == Blanks && len(t.Plain) > 0 && len(t.Plain[0].Cells) == 1 && 2*scalar.Filled(ColumnOf(t.Plain, 1)) <= len(t.Plain) {
		o.Delimiter, o.MayBeNames = '\t', false
		return FromText(text, o)
	}
	return t
}

// HasMore reports whether rows may follow the head.
func (t *Table) HasMore() bool { return t.rest != nil }

// Lines counts the lines of text that are neither empty nor start as comments do, and so about the rows. It is 0 for other tables.
func (t *Table) Lines() (count int) {
	for line := range strings.Lines(t.text) {
		if first := line[0]; first != '\n' && first != '#' && first != '%' {
			count++
		}
	}
	return count
}

// Uncomment makes the comment of that number in the head a plain row with the given cells.
func (t *Table) Uncomment(number int, cells []string) {
	r := &t.Head[slices.IndexFunc(t.Head, func(r Row) bool { return r.Number == number })]
	t.Uncommented, *r = r.Marked, Row{Number: number, Cells: cells, width: len(cells)}
	t.Plain = slices.Insert(t.Plain, len(t.Plain)-len(t.Below(number)), *r)
}

// Rows returns a source of all the rows, as New takes it. Reading it uses up the table.
func (t *Table) Rows() func() (Row, error) {
	head := RowsOf(t.Head)
	return func() (Row, error) {
		r, err := head()
		if err != nil && t.HasMore() {
			return t.rest()
		} else if err != nil {
			err = cmp.Or(t.Broken, err)
		}
		return r, err
	}
}

// WithFirst returns the table with one column moved to the front. Reading it uses up both.
func (t *Table) WithFirst(column int) *Table {
	next := t.Rows()
	return New(func() (Row, error) {
		r, err := next()
		if column < len(r.Cells) {
			r.Cells = slices.Concat(r.Cells[column:column+1], r.Cells[:column], r.Cells[column+1:])
		}
		return r, err
	}, t.Delimiter, t.Typed)
}

// Without returns the table with one column left out. Reading it uses up both.
func (t *Table) Without(column int) *Table {
	next := t.Rows()
	return New(func() (Row, error) {
		r, err := next()
		if column < len(r.Cells) && len(r.Cells) > 1 {
			r.Cells = slices.Concat(r.Cells[:column], r.Cells[column+1:])
		}
		return r, err
	}, t.Delimiter, t.Typed)
}

// Place adds the sheet, if the table is one, to an error.
func (t *Table) Place(err error) error {
	if t.Sheet == "" {
		return err
	}
	return diag.Within("sheet "+diag.Quote(t.Sheet), err)
}

// Each visits the rows whose number is at least first.
func (t *Table) Each(first int, visit func(Row) error) error {
	for _, r := range t.Head {
		if r.Number >= first {
			if err := visit(r); err != nil {
				return err
			}
		}
	}
	for t.rest != nil {
		r, err := t.rest()
		if errors.Is(err, io.EOF) {
			break
		}
		if err == nil {
			err = visit(r)
		}
		if err != nil {
			return err
		}
	}
	return t.Broken
}

// Below returns the plain rows of the head that follow the row of that number.
func (t *Table) Below(number int) []Row {
	if at := slices.IndexFunc(t.Plain, func(r Row) bool { return r.Number > number }); at >= 0 {
		return t.Plain[at:]
	}
	return nil
}

// Name returns the node or class that a cell names.
func (t *Table) Name(cell string) string {
	if t.Typed {
		return cell
	}
	return scalar.Composed(csvtext.Unguard(cell))
}

// NoteTitles reports the plain rows above the row at which the table starts.
func (t *Table) NoteTitles(start int, notes *diag.Notes) {
	if titles := len(t.Plain) - len(t.Below(start-1)); titles > 0 {
		notes.Add("Skipped %s above the table, starting with %s.", words.Count(titles, "row"), diag.Quote(scalar.Trim(strings.Join(t.Plain[0].Cells, " "))))
	}
}
