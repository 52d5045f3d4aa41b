package layout

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/table"
)

// readArray reads a square array as a matrix, and one of numbers in 2 or 3 columns, or of 2 rows, as an edge list.
func (s *stage) readArray(a *decoded.Array) error {
	o, n := s.options, a.Rows
	if n == 0 || a.Columns == 0 {
		return errors.New("the array is empty")
	}
	asEdges := o.Layout == Edges || o.Layout != Matrix && o.SourceColumn+o.TargetColumn+o.WeightColumn+o.SignColumn != ""
	switch {
	case a.At == nil: // text, which may have a header
		return s.readTable(arrayTable(a))
	case n == a.Columns && !asEdges:
		if o.Layout != Matrix && mayBeEdges(a) {
			return fmt.Errorf("it is ambiguous: %d × %[1]d numbers may be a matrix or an edge list; set %s to matrix or edges", n, diag.UseFormat)
		}
		if err := cmp.Or(quota.CheckDense(n), s.list.DeclareSquare(n, a.Names, a.First)); err != nil {
			return err
		}
		s.choice.Matrix = true
		return s.addMatrix(decoded.Matrix{At: a.At})
	case o.Layout == Matrix:
		s.likeSamples = true
		return fmt.Errorf("the array is %d × %d, and not square", n, a.Columns)
	case n == 2 && a.Columns == 3 && !asEdges:
		return errors.New("it is ambiguous: 2 × 3 numbers may be two weighted pairs or three plain ones; for the former set " + diag.UseFormat + " to edges, and for the latter transpose it")
	case n == 2 && a.Columns > 3:
		s.notes.Add("The array has 2 rows, so each column is a pair.")
		text := a.Text
		a = &decoded.Array{Rows: a.Columns, Columns: 2, Text: func(row, column int) string { return text(column, row) }}
	case a.Columns > 3 && !asEdges:
		s.likeSamples = true
		return fmt.Errorf("the array is %d × %d, so it is no square matrix; if each row is a pair, set %s to edges", n, a.Columns, diag.UseFormat)
	}
	s.options.Header = new(false)
	return s.readEdges(arrayTable(a))
}

// mayBeEdges is true for a small square array that is not symmetric, and starts with two columns of ids other than 0 and 1.
func mayBeEdges(a *decoded.Array) bool {
	if a.Rows > 3 || a.Rows < 2 {
		return false
	}
	symmetric, greatest := true, 0.0
	for u := range a.Rows {
		for v := range 2 {
			x := a.At(u, v)
			if x < 0 || x != math.Trunc(x) {
				return false
			}
			symmetric, greatest = symmetric && x == a.At(v, u), max(greatest, x)
		}
	}
	return !symmetric && greatest > 1
}

func arrayTable(a *decoded.Array) *table.Table {
	number, cells := 0, make([]string, a.Columns)
	return table.New(func() (table.Row, error) {
		if number++; number > a.Rows {
			return table.Row{}, io.EOF
		}
		for column := range cells {
			cells[column] = a.Text(number-1, column)
		}
		return table.Row{Number: number, Cells: cells}, nil
	}, 0, false)
}
