package connectors

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
)

// FromSQL reads the rows of a query as an edge list, and closes them. The caller
// imports the driver, so that no program links one unasked.
func FromSQL(ctx context.Context, rows *sql.Rows, o Options) (*Result, error) {
	if rows == nil {
		return nil, errors.New("there is no query to read")
	}
	defer rows.Close()
	return build(ctx, "the query", o, func(b *builder) error {
		b.title, b.summary.Format = "query", "sql"
		names, err := rows.Columns()
		if err != nil {
			return err
		} else if len(names) == 0 {
			return errors.New("it returns no columns")
		}
		cells, targets := make([]string, len(names)), make([]any, len(names))
		for i := range cells {
			targets[i] = (*sqlCell)(&cells[i])
		}
		number := -1
		next := func() (row, error) {
			if number++; number == 0 {
				return row{cells: names}, nil
			}
			if !rows.Next() {
				return row{}, cmp.Or(rows.Err(), io.EOF)
			}
			return row{number: number, cells: cells, quoted: math.MaxUint64}, rows.Scan(targets...)
		}
		return b.readTable(newTable(next, 0, true), cmp.Or(key(o.Format), formatEdges))
	})
}

// sqlCell is a value of any SQL type as text, with every digit. NULL is "".
type sqlCell string

// Scan implements sql.Scanner.
func (c *sqlCell) Scan(value any) error {
	switch value := value.(type) {
	case nil:
		*c = ""
	case []byte:
		*c = sqlCell(value)
	case float64:
		*c = sqlCell(decimal(value))
	case int64:
		*c = sqlCell(strconv.FormatInt(value, 10))
	default:
		*c = sqlCell(fmt.Sprint(value))
	}
	return nil
}
