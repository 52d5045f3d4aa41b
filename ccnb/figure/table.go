package figure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
)

// Kind is the type of a column, and of the cells in it.
type Kind string

// The kinds.
const (
	Texts   Kind = "text"
	Ints    Kind = "int"
	Numbers Kind = "number"
	Means   Kind = "mean" // mean ± standard deviation
)

// Column describes one column of a table.
type Column struct {
	// Name heads the column in CSV and Parquet. There a column of Means is two: NAME and NAME_sd.
	Name string
	// Label heads it for readers, and may hold markup. The default is Name.
	Label string
	Kind  Kind
	// Digits is the number of significant digits that readers see. The default is 4.
	// CSV and Parquet keep every digit.
	Digits int
	// Round lets a column of bounds show numbers that are bounds too. The default rounds to the nearest.
	Round Direction
	// Mark is a text that calls for attention, such as "failed". In HTML, each row that has it in this column stands out.
	Mark string `json:",omitempty"`
}

// Direction is the way in which a column rounds its numbers for readers.
type Direction string

// The directions.
const (
	Down Direction = "down"
	Up   Direction = "up"
)

func (c Column) label() string { return cmp.Or(c.Label, c.Name) }

// Cell is one value of a table. The zero Cell is undefined, and fits any column.
type Cell struct {
	Kind Kind
	Text string
	Int  int64
	// Value is a number or a mean. SD goes with a mean, and is negative if it is not known.
	Value, SD float64
}

// Defined reports whether the cell holds a value.
func (c Cell) Defined() bool { return c.Kind != "" }

// Float returns the cell's integer, number or mean, and otherwise NaN.
func (c Cell) Float() float64 {
	switch c.Kind {
	case Ints:
		return float64(c.Int)
	case Numbers, Means:
		return c.Value
	}
	return math.NaN()
}

// Text returns a cell of text.
func Text(text string) Cell { return Cell{Kind: Texts, Text: text} }

// Int returns a cell with an integer.
func Int(n int) Cell { return Cell{Kind: Ints, Int: int64(n)} }

// Number returns a cell with x, or an undefined one if x is NaN or infinite.
// So Number(a/b) is undefined when b is 0.
func Number(x float64) Cell {
	if !finite(x) {
		return Cell{}
	}
	return Cell{Kind: Numbers, Value: x}
}

// MeanSD returns the cell "mean ± sd". It is undefined if the mean is not
// finite, and shows the mean alone if sd is not.
func MeanSD(mean, sd float64) Cell {
	if !finite(mean) {
		return Cell{}
	}
	if !finite(sd) {
		sd = -1
	}
	return Cell{Kind: Means, Value: mean, SD: sd}
}

// Mean returns the mean and the sample standard deviation of the finite values.
func Mean(values []float64) Cell {
	n, mean, squares := 0.0, 0.0, 0.0
	for _, x := range values {
		if finite(x) {
			n++
			step := x - mean
			mean += step / n
			squares += float64(step * (x - mean))
		}
	}
	if n == 0 {
		return Cell{}
	}
	return MeanSD(mean, math.Sqrt(squares/(n-1)))
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// Table is rows of cells under typed columns. Readers see a table of one row
// as a list of labelled values.
type Table struct {
	Title   string
	Columns []Column
	Rows    [][]Cell
	// Notes are printed below the table, and may hold markup.
	Notes []string
	// Clock marks numbers that another run will not repeat: timings, and results
	// cut short by a time limit. Verifying a report does not compare them.
	Clock bool
	// Best sets the best numbers in bold. It may be nil.
	Best []Best
	// Label is the name by which LaTeX refers to the table. The default is "tab:"
	// and the name of the file that Save writes, or else the words of the title.
	Label string

	err error // of the call that should have made the table
}

// NewTable returns a table with no rows.
func NewTable(title string, columns ...Column) *Table {
	return &Table{Title: title, Columns: columns}
}

// Add appends a row. One that does not fit the columns is reported by Validate,
// and so by every export.
func (t *Table) Add(cells ...Cell) { t.Rows = append(t.Rows, cells) }

// Validate reports the first column or cell that does not fit, or the mistake in the calls that made the table.
func (t *Table) Validate() error {
	if t == nil {
		return errors.New("there is no table")
	}
	if t.err != nil {
		return t.err
	}
	if len(t.Columns) == 0 {
		return fmt.Errorf("table %q has no columns", t.Title)
	}
	seen := map[string]bool{}
	for i, column := range t.Columns {
		if column.Name == "" {
			return fmt.Errorf("table %q: column %d has no name", t.Title, i+1)
		}
		if !slices.Contains([]Kind{Texts, Ints, Numbers, Means}, column.Kind) {
			return fmt.Errorf("table %q: column %q needs a kind: Texts, Ints, Numbers or Means", t.Title, column.Name)
		}
		for _, name := range column.flatNames() {
			if seen[name] {
				return fmt.Errorf("table %q: two columns are named %q", t.Title, name)
			}
			seen[name] = true
		}
	}
	for r, row := range t.Rows {
		if len(row) != len(t.Columns) {
			return fmt.Errorf("table %q: row %d has %d cells for %d columns", t.Title, r+1, len(row), len(t.Columns))
		}
		for i, cell := range row {
			if column := t.Columns[i]; cell.Defined() && cell.Kind != column.Kind {
				return fmt.Errorf("table %q: row %d has a cell of kind %s in the %s column %q", t.Title, r+1, cell.Kind, column.Kind, column.Name)
			}
		}
	}
	return t.validateBest()
}

func (c Column) flatNames() []string {
	if c.Kind == Means {
		return []string{c.Name, c.Name + "_sd"}
	}
	return []string{c.Name}
}

// Cells returns the named column's cells, from the first row to the last.
func (t *Table) Cells(column string) ([]Cell, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	i, err := t.index(column)
	if err != nil {
		return nil, err
	}
	cells := make([]Cell, len(t.Rows))
	for r, row := range t.Rows {
		cells[r] = row[i]
	}
	return cells, nil
}

func (t *Table) index(column string) (int, error) {
	if i := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == column }); i >= 0 {
		return i, nil
	}
	names := make([]string, len(t.Columns))
	for i, c := range t.Columns {
		names[i] = c.Name
	}
	return 0, fmt.Errorf("table %q has no column %q; it has %s", t.Title, column, strings.Join(names, ", "))
}
