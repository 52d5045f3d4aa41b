// Package columnar reads a table that is stored by columns, in one file or in many parts.
// An edge list goes from its pages into a list of arcs without ever being text.
package columnar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/fetch"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/parquetfile"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/table"
	"github.com/ccnb-go/corrclust/internal/load/typed"
)

// Part is some rows of a table.
type Part struct {
	fetch.Part
	file *typed.Table
	// disk is open only while the part is in use, since a folder may have more parts than a process has descriptors.
	disk *os.File
}

// InMemory returns a part that needs no file.
func InMemory(file *typed.Table) *Part { return &Part{file: file} }

// OnDisk reads the footer of a Parquet file.
func OnDisk(stored fetch.Part) (*Part, error) {
	p := &Part{Part: stored}
	return p, p.use(func() error {
		info, err := p.disk.Stat()
		if err == nil {
			p.file, err = parquetfile.Open(diskOf{p}, info.Size())
		}
		return err
	})
}

type diskOf struct{ part *Part }

func (d diskOf) ReadAt(data []byte, offset int64) (int, error) {
	return d.part.disk.ReadAt(data, offset)
}

// Metadata returns a value that the part's writer stored with it.
func (p *Part) Metadata(key string) (value string, found bool) {
	value, found = p.file.Metadata[key]
	return value, found
}

// use opens the part for the length of the work.
func (p *Part) use(work func() error) (err error) {
	if p.Path != "" {
		if p.disk, err = os.Open(p.Path); err == nil {
			defer p.disk.Close()
		}
	}
	if err == nil {
		err = work()
	}
	if p.Label != "" {
		return diag.Within("part "+diag.Quote(p.Label), err)
	}
	return err
}

// names lists the stored columns, and then the constant ones that the file does not store as well.
func (p *Part) names() []string {
	var names []string
	for _, field := range p.file.Fields {
		names = append(names, field.Name)
	}
	for _, name := range p.Keys {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// constant returns the value of a column that a folder's name gives.
func (p *Part) constant(column int) (value string, is bool) {
	if column < len(p.file.Fields) {
		return "", false
	}
	return p.Values[slices.Index(p.Keys, p.names()[column])], true
}

// texts returns at most most cells of a column. A column of a type that is not read gives none.
func (p *Part) texts(column, most int, limits quota.Limits) ([]string, error) {
	if value, is := p.constant(column); is {
		return slices.Repeat([]string{value}, int(min(int64(most), p.file.Rows))), nil
	}
	if p.file.Fields[column].Kind == typed.Other {
		return nil, nil
	}
	if err := limits.Unpack().CheckSize(p.file.Unpacked(column)); err != nil {
		return nil, err
	}
	return p.file.Texts(column, most)
}

// Table is parts with the same columns. It implements decoded.Columnar.
type Table struct {
	ctx context.Context
	// parts holds those with rows, or else one that has none.
	parts   []*Part
	rows    int
	limits  quota.Limits
	samples map[int][]string
}

// New joins one or more parts.
func New(ctx context.Context, parts []*Part, limits quota.Limits) (*Table, error) {
	t, rows := &Table{ctx: ctx, limits: limits, samples: map[int][]string{}}, 0.0
	for _, p := range parts {
		if rows += float64(p.file.Rows); p.file.Rows > 0 {
			t.parts = append(t.parts, p)
		}
	}
	if err := quota.CheckMoreRows(rows, 2); err != nil {
		return nil, err
	}
	if t.rows = int(rows); t.parts == nil {
		t.parts = parts[:1]
	}
	named := func(p *Part) []string {
		return slices.Sorted(slices.Values(slices.DeleteFunc(p.names(), heading.IsIndex)))
	}
	for _, p := range t.parts[1:] {
		if !slices.Equal(named(p), named(t.parts[0])) {
			return nil, diag.Within("part "+diag.Quote(p.Label), fmt.Errorf("its columns are %s, and those of the other parts %s; a folder must hold one table",
				diag.QuoteAll(p.names()), diag.QuoteAll(t.Names())))
		}
	}
	return t, nil
}

// Names lists the columns.
func (t *Table) Names() []string { return t.parts[0].names() }

// Rows counts the rows of all parts.
func (t *Table) Rows() int { return t.rows }

// Sample returns a column's first cells. It gives no error, since reading the column for its role reports that with the row.
func (t *Table) Sample(column int) []string {
	const sampleRows, sampleParts = 1000, 16
	sample, known := t.samples[column]
	if known {
		return sample
	}
	for _, p := range t.parts[:min(len(t.parts), sampleParts)] {
		if at, found := t.place(p, column); found && len(sample) < sampleRows {
			_ = p.use(func() error {
				texts, err := p.texts(at, sampleRows-len(sample), t.limits)
				sample = append(sample, texts...)
				return err
			})
		}
	}
	t.samples[column] = slices.Clip(sample)
	return t.samples[column]
}

// place returns where a part has one of the table's columns.
func (t *Table) place(p *Part, column int) (at int, found bool) {
	names, own := t.Names(), p.names()
	if slices.Equal(names, own) {
		return column, true
	}
	at = slices.Index(own, names[column])
	return at, at >= 0
}

// Table reads all as text. With labelsFirst the one column of text, or the index that pandas puts last, moves to the front.
func (t *Table) Table(labelsFirst bool) (*table.Table, error) {
	const bytesPerCell = 64
	header := t.Names()
	if len(header) == 0 {
		return nil, errors.New("the table has no columns")
	}
	isLabel := func(f typed.Field) bool { return f.Kind == typed.Text || heading.IsIndex(f.Name) }
	if at := slices.IndexFunc(t.parts[0].file.Fields, isLabel); labelsFirst && at > 0 {
		header = slices.Concat(header[at:at+1], header[:at], header[at+1:])
	}
	if err := cmp.Or(t.limits.CheckNodes(t.rows), memory.Check(bytesPerCell*float64(t.rows+1)*float64(len(header)), "the table")); err != nil {
		return nil, err
	}
	rows := []table.Row{{Cells: header}}
	for _, p := range t.parts {
		start := len(rows)
		for range p.file.Rows {
			rows = append(rows, table.Row{Number: len(rows), Cells: make([]string, len(header)), Quoted: math.MaxUint64})
		}
		if err := p.use(func() error { return t.fill(rows[start:], header, p) }); err != nil {
			return nil, err
		}
	}
	return table.New(table.RowsOf(rows), 0, true), nil
}

func (t *Table) fill(rows []table.Row, header []string, p *Part) error {
	names := p.names()
	for place, name := range header {
		if column := slices.Index(names, name); column >= 0 {
			texts, err := p.texts(column, len(rows), t.limits)
			if err != nil {
				return diag.Within("column "+diag.Quote(name), err)
			}
			for i, text := range texts {
				rows[i].Cells[place] = text
			}
		}
	}
	return nil
}
