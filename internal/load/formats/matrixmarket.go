package formats

import (
	"bufio"
	"cmp"
	"fmt"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{
			Name: choice.FormatMTX, Aliases: []string{"mm", "matrixmarket"},
			Mark: sniff.Starts(`(?i:%%?MatrixMarket)`),
		},
		decode: numbered("%", readMatrixMarket),
		Writer: Writer{Extension: ".mtx", Instance: writeMatrixMarket, losses: func(in *signed.Instance, notes *diag.Notes) {
			noteAbsentInComment(in, notes)
			noteNamesInComments(in, notes)
		}},
	})
}

func readMatrixMarket(r *numberedReader) error {
	first, _, _ := strings.Cut(scalar.Trim(r.rest), "\n")
	banner := strings.Fields(strings.ToLower(first))
	if len(banner) != 5 || strings.TrimLeft(banner[0], "%") != "matrixmarket" || banner[1] != "matrix" {
		return r.fail("expected a line such as %q; for a plain edge list set %s to edges", "%%MatrixMarket matrix coordinate real symmetric", diag.UseFormat)
	}
	storage, field, symmetry := banner[2], banner[3], banner[4]
	if err := cmp.Or(diag.OneOf("storage", storage, "coordinate", "array"), diag.OneOf("field", field, "real", "double", "integer", "unsigned-integer", "pattern"),
		diag.OneOf("symmetry", symmetry, "general", "symmetric", "hermitian")); err != nil {
		return r.fail("%w", err)
	}
	size, ok := marketSize(r, map[string]int{"coordinate": 3, "array": 2}[storage])
	switch {
	case !ok:
		return r.fail("expected the numbers of rows and columns, and in coordinate storage of entries")
	case r.Samples && symmetry == "general":
		return readMarketSamples(r, size, field == "pattern")
	case size[0] != size[1]:
		return r.fail("the matrix is %d × %d, and not square; %s", size[0], size[1], diag.SamplesAdvice)
	}
	if err := r.begin(size[0], nil); err != nil {
		return err
	}
	switch r.list.Kind = arcs.Entries; {
	case storage == "array":
		byColumns, err := r.dense(symmetry != "general")
		r.out.Matrices = []decoded.Matrix{{At: func(u, v int) float64 { return byColumns(v, u) }}}
		return err
	case field == "pattern":
		return r.edges(size[2], 2)
	}
	return r.edges(size[2], 3)
}

// readMarketSamples reads a matrix of any shape as an array. The size has a count of entries if those are listed by their places.
func readMarketSamples(r *numberedReader, size []int, pattern bool) error {
	rows, columns, seen := size[0], size[1], 0
	if err := memory.Check(8*float64(max(rows, 1))*float64(max(columns, 1)), "the table with its zeros"); err != nil {
		return err
	}
	values := make([]float64, rows*columns) // column by column, as the format has them
	r.out.Array = &decoded.Array{Rows: rows, Columns: columns, First: 1, At: func(row, column int) float64 { return values[column*rows+row] }}
	if len(size) == 2 {
		return r.values(len(values), func(x float64) error {
			values[seen], seen = x, seen+1
			return nil
		})
	}
	r.notes.Add(sparseSamples)
	for fields, ok := r.next(); ok; fields, ok = r.next() {
		place, isPlace := scalar.Counts(fields[:min(len(fields), 2)])
		if !isPlace || len(place) < 2 || min(place[0], place[1]) < 1 || place[0] > rows || place[1] > columns || len(fields) > 3 || pattern && len(fields) > 2 {
			return r.fail("expected one entry, with a row from 1 to %d and a column from 1 to %d", rows, columns)
		}
		x, err := 1.0, error(nil)
		if !pattern {
			if x, err = r.weight(fields, 2); err != nil {
				return err
			}
		}
		values[(place[1]-1)*rows+place[0]-1] += x
		seen++
	}
	return r.expect(seen, size[2], "entries")
}

// marketSize reads the line of counts. Some collections comment it out, so a last comment
// with those counts stands for it, unless the line below fits the number of lines that follow.
func marketSize(r *numberedReader, counts int) (size []int, ok bool) {
	fields, _ := r.next()
	size, ok = scalar.Counts(fields)
	ok = ok && len(size) == counts
	commented, isCounts := scalar.Counts(strings.Fields(strings.TrimLeft(r.comment, "%")))
	if !isCounts || len(commented) != counts || commented[0] != commented[1] || fields == nil {
		return size, ok
	}
	lines := 0
	for line := range strings.Lines(r.rest) {
		if line = scalar.Trim(line); line != "" && line[0] != '%' {
			lines++
		}
	}
	if ok && (counts == 2 || size[0] == size[1] && (size[2] == lines || commented[2] != lines+1)) {
		return size, true
	}
	r.notes.Add("Took the size of the matrix from the comment %s.", diag.Quote(scalar.Trim(r.comment)))
	r.rest, r.line = r.current+"\n"+r.rest, r.line-1
	return commented, true
}

func writeMatrixMarket(w *bufio.Writer, in *signed.Instance) error {
	_, _ = w.WriteString("%%MatrixMarket matrix coordinate real symmetric\n")
	writeAbsent(w, "%", in)
	writeNames(w, "%", in)
	fmt.Fprintln(w, in.Nodes(), in.Nodes(), len(in.Pairs()))
	for _, p := range in.Pairs() {
		fmt.Fprintln(w, p.V+1, p.U+1, scalar.Decimal(p.Weight))
	}
	return nil
}
