package formats

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
	"github.com/ccnb-go/corrclust/internal/load/table"
	"github.com/ccnb-go/corrclust/internal/load/xlsx"
)

func init() {
	register(format{
		Signature: sniff.Signature{Name: choice.FormatXLSX, Aliases: []string{"xlsm", "excel"}, Archive: xlsx.IsWorkbook, Tabular: true},
		decode:    decodeWorkbook,
	})
}

// decodeWorkbook gives the sheet that was asked for, or else each that is visible and has cells.
func decodeWorkbook(in *input) (*decoded.Content, error) {
	workbook, err := xlsx.Open(in.file.Members, in.limits.Depth)
	if err != nil {
		return nil, err
	}
	content := in.content()
	var names, hidden []string
	for _, sheet := range workbook.Sheets {
		if names = append(names, sheet.Name); in.Sheet == "" && sheet.Hidden {
			hidden = append(hidden, sheet.Name)
		} else if in.Sheet == "" || strings.EqualFold(sheet.Name, in.Sheet) {
			rows, err := workbook.Rows(sheet)
			if err != nil {
				return nil, diag.Within("sheet "+diag.Quote(sheet.Name), err)
			}
			t, err := in.unwrapExpression(sheetTable(rows, in.Table.SkipRows))
			if err != nil {
				return nil, diag.Within("sheet "+diag.Quote(sheet.Name), err)
			}
			if len(t.Head) > 0 || in.Sheet != "" {
				t.Sheet, t.Uncalculated, content.Tables = sheet.Name, xlsx.CheckCalculated(rows), append(content.Tables, t)
			}
		}
	}
	switch {
	case content.Tables == nil && in.Sheet == "" && hidden == nil:
		return nil, errors.New("the workbook is empty")
	case content.Tables == nil:
		return nil, fmt.Errorf("the workbook has the sheets %s; choose one with %s", diag.QuoteAll(names), diag.UseSheet)
	case hidden != nil:
		in.notes.Add("Skipped %s: %s.", words.Count(len(hidden), "hidden sheet"), diag.QuoteAll(hidden))
	}
	return content, nil
}

// sheetTable leaves out the empty columns to the left of a table.
func sheetTable(sheet []xlsx.Row, skipRows int) *table.Table {
	var rows []table.Row
	margin := -1
	for _, given := range sheet {
		r := table.Row{Number: given.Number, Cells: given.Cells}
		for i, cell := range r.Cells {
			// A sheet has empty cells for what is missing, so a word such as NA is text. Errors start with #.
			if r.Cells[i] = scalar.Trim(cell); !strings.HasPrefix(cell, "#") {
				r.Quoted |= 1 << i
			}
		}
		for len(r.Cells) > 0 && r.Cells[len(r.Cells)-1] == "" {
			r.Cells = r.Cells[:len(r.Cells)-1]
		}
		first := slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })
		if first >= 0 && r.Number > skipRows {
			if rows = append(rows, r); margin < 0 || first < margin {
				margin = first
			}
		}
	}
	for i, r := range rows {
		rows[i].Cells, rows[i].Quoted = r.Cells[margin:], r.Quoted>>margin
	}
	return table.New(table.RowsOf(rows), 0, false)
}
