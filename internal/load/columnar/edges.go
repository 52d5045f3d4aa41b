package columnar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"
	"unicode/utf8"
	"unsafe"

	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/typed"
)

// ReadEdges fills a list that has no rows yet, column by column.
func (t *Table) ReadEdges(roles heading.Roles, numbers *scalar.NumberReader, into *arcs.List) error {
	if err := into.Reserve(t.rows); err != nil {
		return err
	}
	into.From, into.To, into.Weights = into.From[:t.rows], into.To[:t.rows], into.Weights[:t.rows]
	r := &edgeReader{ctx: t.ctx, list: into, nodes: &into.Nodes, numbers: numbers}
	for _, r.part = range t.parts {
		err := r.part.use(func() error {
			own, err := t.rolesIn(r.part, roles)
			if err != nil {
				return err
			}
			return r.readPart(own)
		})
		if err != nil {
			return err
		}
		r.offset += int(r.part.file.Rows)
	}
	return nil
}

// rolesIn finds the chosen columns in a part, which may have them in another order, and checks their size.
func (t *Table) rolesIn(p *Part, c heading.Roles) (heading.Roles, error) {
	unpacked := 0.0
	for _, role := range []*int{&c.Source, &c.Target, &c.Weight, &c.Sign, &c.Absent} {
		if *role == heading.NoColumn {
			continue
		}
		at, found := t.place(p, *role)
		if !found {
			return c, fmt.Errorf("it has no column %s", diag.Quote(t.Names()[*role]))
		}
		if *role = at; at < len(p.file.Fields) {
			unpacked += p.file.Unpacked(at)
		}
	}
	return c, t.limits.Unpack().CheckSize(unpacked)
}

type edgeReader struct {
	ctx     context.Context
	list    *arcs.List
	nodes   *arcs.Index
	numbers *scalar.NumberReader

	part *Part
	// offset is the index of the part's first row among all.
	offset int
}

func (r *edgeReader) readPart(c heading.Roles) error {
	end := r.offset + int(r.part.file.Rows)
	from, to := r.list.From[r.offset:end], r.list.To[r.offset:end]
	var valuesErr error
	var values sync.WaitGroup
	values.Go(func() { valuesErr = r.readValues(c, r.list.Weights[r.offset:end]) })
	err := readColumn(r, c.Source, from, converter[int32]{r.nodeOf, r.namedNode, r.knownNodes})
	if err == nil {
		err = readColumn(r, c.Target, to, converter[int32]{r.nodeOf, r.namedNode, r.knownNodes})
	}
	values.Wait()
	if err = cmp.Or(err, valuesErr); err != nil {
		return err
	}
	for i := range from {
		if err := r.list.CheckEnds(from[i], to[i]); err != nil {
			return diag.AtRow(i+1, "%w", err)
		}
	}
	return nil
}

func (r *edgeReader) readValues(c heading.Roles, weights []float64) error {
	if c.Weight == heading.NoColumn {
		for i := range weights {
			weights[i] = 1
		}
	} else if err := readColumn(r, c.Weight, weights, numbersBy(r.numbers.Read)); err != nil {
		return err
	}
	if c.Absent != heading.NoColumn {
		texts, err := r.part.texts(c.Absent, len(weights), r.list.Limits())
		for i := 0; err == nil && i < len(texts); i++ {
			if texts[i] != "" {
				err = r.list.RecordAbsent(texts[i])
			}
		}
		if err != nil {
			return diag.Within("column "+diag.Quote(heading.AbsentColumn), err)
		}
	}
	if c.Sign == heading.NoColumn {
		return nil
	}
	signs := make([]float64, len(weights))
	err := readColumn(r, c.Sign, signs, numbersBy(r.numbers.Sign))
	for i := 0; err == nil && i < len(signs); i++ {
		if weights[i], err = r.list.WithSign(r.offset+i, signs[i], weights[i], c.Weight != heading.NoColumn); err != nil {
			return diag.AtCell(i+1, c.Sign, r.part.names(), err)
		}
	}
	return err
}

// converter turns the values of a column into nodes or numbers.
type converter[T int32 | float64] struct {
	stored func(values *typed.Values, i int) (T, error)
	text   func(string) (T, error)
	// quick converts what it can of a batch of values from start on, and leaves −1 for the others.
	quick func(values *typed.Values, start int, out []T)
}

// all converts every value of a page, and returns the index of one that fails.
func (c converter[T]) all(values *typed.Values, out []T) (i int, err error) {
	for start := 0; start < len(out); start += arcs.Batch {
		end := min(start+arcs.Batch, len(out))
		c.quick(values, start, out[start:end])
		for i := start; i < end; i++ {
			if out[i] == -1 {
				if out[i], err = c.stored(values, i); err != nil {
					return i, err
				}
			}
		}
	}
	return 0, nil
}

// readColumn fills out with a column's values. It converts each entry of a
// dictionary once, and only if a row uses it: an unused category is no node.
func readColumn[T int32 | float64](r *edgeReader, column int, out []T, convert converter[T]) error {
	fail := func(row int, err error) error { return diag.AtCell(row+1, column, r.part.names(), err) }
	if text, is := r.part.constant(column); is {
		value, err := convert.text(text)
		if err != nil {
			return fail(0, err)
		}
		for i := range out {
			out[i] = value
		}
		return nil
	}
	type entry struct {
		value T
		known bool
	}
	var dictionary *typed.Values
	var entries []entry
	err := r.part.file.Pages(column, func(page *typed.Page) (err error) {
		first := int(page.First)
		if page.Present != nil {
			return fail(first+slices.Index(page.Present, 0), errors.New("the value is missing (null)"))
		}
		rows := out[first : first+page.Rows]
		if page.Indexes == nil {
			if i, err := convert.all(page.Values, rows); err != nil {
				return fail(first+i, err)
			}
			return r.ctx.Err()
		}
		if page.Values != dictionary {
			dictionary, entries = page.Values, append(entries[:0], make([]entry, page.Values.Len())...)
		}
		for i, index := range page.Indexes {
			e := &entries[index]
			if !e.known {
				if e.value, err = convert.stored(dictionary, int(index)); err != nil {
					return fail(first+i, err)
				}
				e.known = true
			}
			rows[i] = e.value
		}
		return r.ctx.Err()
	})
	if diag.IsPlaced(err) {
		return err
	}
	return diag.Within("column "+diag.Quote(r.part.file.Fields[column].Name), err)
}

// borrowed returns the bytes as a string that is valid while they do not change.
func borrowed(bytes []byte) string { return unsafe.String(unsafe.SliceData(bytes), len(bytes)) }

func (r *edgeReader) knownNodes(values *typed.Values, start int, nodes []int32) {
	if values.Kind == typed.Integer {
		r.nodes.KnownNumbers(values.Ints[start:][:len(nodes)], nodes)
		return
	}
	var names [arcs.Batch]string
	for i := 0; values.Kind == typed.Text && i < len(nodes); i++ {
		names[i] = borrowed(values.Bytes(start + i))
	}
	r.nodes.KnownTexts(names[:len(nodes)], nodes)
}

func (r *edgeReader) nodeOf(values *typed.Values, i int) (int32, error) {
	switch values.Kind {
	case typed.Integer:
		return r.nodes.Number(values.Ints[i]), r.nodes.Err()
	case typed.Text:
		return r.namedNode(borrowed(values.Bytes(i)))
	case typed.Boolean:
		return 0, errors.New("true and false are not node ids; choose the ends with " + diag.UseColumns)
	case typed.Real:
		// pandas turns a column of integers into floats once it has held a null.
		x := values.Floats[i]
		if math.IsNaN(x) {
			return 0, errors.New("the node id is missing (NaN)")
		} else if x != math.Trunc(x) || math.Abs(x) >= 1<<53 {
			return 0, fmt.Errorf("the node id %v is a float that is no exact integer; store ids as integers or strings", x)
		}
		return r.nodes.Number(int64(x)), r.nodes.Err()
	}
	if id := values.Ints[i]; id >= 0 {
		return r.nodes.Number(id), r.nodes.Err()
	}
	return r.namedNode(values.Text(i))
}

func (r *edgeReader) namedNode(name string) (int32, error) {
	if name == "" {
		return 0, errors.New("the node id is missing")
	}
	known := r.nodes.Len()
	node := r.nodes.Named(name)
	if r.nodes.Len() > known && !utf8.ValidString(name) {
		return 0, fmt.Errorf("the node id %s is not UTF-8 text", diag.Quote(name))
	}
	return node, r.nodes.Err()
}

// numbersBy converts stored numbers, and leaves text and errors to parse.
func numbersBy(parse func(string) (float64, error)) converter[float64] {
	stored := func(values *typed.Values, i int) (float64, error) {
		switch {
		case values.Kind == typed.Real && scalar.Finite(values.Floats[i]):
			return values.Floats[i], nil
		case values.Kind == typed.Integer:
			return float64(values.Ints[i]), nil
		case values.Kind == typed.Boolean:
			return float64(2*values.Ints[i] - 1), nil
		}
		return parse(scalar.Trim(values.Text(i)))
	}
	return converter[float64]{stored, parse, func(values *typed.Values, start int, out []float64) {
		for i := range out {
			if out[i] = -1; values.Kind == typed.Real && scalar.Finite(values.Floats[start+i]) {
				out[i] = values.Floats[start+i]
			}
		}
	}}
}
