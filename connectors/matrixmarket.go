package connectors

import (
	"bufio"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

func (b *builder) readMatrixMarket(text string) error {
	r := b.numbered(text, "%")
	first, _, _ := strings.Cut(trim(text), "\n")
	banner := strings.Fields(strings.ToLower(first))
	if len(banner) != 5 || strings.TrimLeft(banner[0], "%") != "matrixmarket" || banner[1] != "matrix" {
		return r.fail("expected a line such as %q; for a plain edge list set %s to edges", "%%MatrixMarket matrix coordinate real symmetric", useFormat)
	}
	storage, field, symmetry := banner[2], banner[3], banner[4]
	if err := cmp.Or(oneOf("storage", storage, "coordinate", "array"), oneOf("field", field, "real", "double", "integer", "pattern"),
		oneOf("symmetry", symmetry, "general", "symmetric")); err != nil {
		return r.fail("%w", err)
	}
	fields, _ := r.next()
	size, ok := counts(fields)
	switch {
	case !ok || len(size) != map[string]int{"coordinate": 3, "array": 2}[storage]:
		return r.fail("expected the numbers of rows and columns, and in coordinate storage of entries")
	case size[0] != size[1]:
		return r.fail("the matrix is %d × %d, and not square", size[0], size[1])
	}
	if storage == "array" {
		if err := checkDense(size[0]); err != nil {
			return err
		}
	}
	if err := r.begin(size[0], nil); err != nil {
		return err
	}
	switch {
	case storage == "array":
		return r.dense(true, symmetry == "symmetric")
	case field == "pattern":
		return r.edges(size[2], 2)
	}
	return r.edges(size[2], 3)
}

// dense reads the rest of the file as a matrix, by columns or by rows, or as its lower triangle by columns.
func (r *numberedReader) dense(byColumns, triangle bool) error {
	n, total := r.size, r.size*r.size
	if triangle {
		total = n * (n + 1) / 2
	}
	if total > len(r.text) {
		return r.expect(len(strings.Fields(r.text)), total, "values")
	}
	values, at := slices.Repeat([]float64{math.NaN()}, n*n), 0
	err := r.values(total, func(x float64) error {
		if triangle && at%n == 0 {
			at += at / n
		}
		values[at] = x
		at++
		return nil
	})
	if err != nil {
		return err
	}
	entry := func(u, v int) float64 { return values[u*n+v] }
	if byColumns {
		entry = func(u, v int) float64 { return values[v*n+u] }
	}
	return r.addDense(n, entry, func(int, int) error { return r.fail("an entry is missing") })
}

func writeMatrixMarket(w *bufio.Writer, in *signed.Instance) {
	_, _ = w.WriteString("%%MatrixMarket matrix coordinate real symmetric\n")
	writeAbsent(w, "%", in)
	writeNames(w, "%", in)
	fmt.Fprintln(w, in.Nodes(), in.Nodes(), len(in.Pairs()))
	for _, p := range in.Pairs() {
		fmt.Fprintln(w, p.V+1, p.U+1, decimal(p.Weight))
	}
}
