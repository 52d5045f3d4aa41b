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

	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/layout"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/table"
)

// FromSQL reads the rows of a query as an edge list, or with Correlate as samples, and closes them. The caller
// imports the driver, so that no program links one unasked.
func FromSQL(ctx context.Context, rows *sql.Rows, o Options) (*Result, error) {
	if rows == nil {
		return nil, errors.New("there is no query to read")
	}
	defer rows.Close()
	o.Format = cmp.Or(o.Format, layout.Edges)
	return fromValue(ctx, "the query", "query", "sql", o, func(content *decoded.Content) error {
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
		next := func() (table.Row, error) {
			if number++; number == 0 {
				return table.Row{Cells: names}, nil
			}
			if !rows.Next() {
				return table.Row{}, cmp.Or(rows.Err(), io.EOF)
			}
			return table.Row{Number: number, Cells: cells, Quoted: math.MaxUint64}, rows.Scan(targets...)
		}
		content.Tables = []*table.Table{table.New(next, 0, true)}
		return nil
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
		*c = sqlCell(scalar.Decimal(value))
	case int64:
		*c = sqlCell(strconv.FormatInt(value, 10))
	default:
		*c = sqlCell(fmt.Sprint(value))
	}
	return nil
}
