package connectors

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// isCPLib is true for a count n alone on the first line, and then the start of a triangle.
func isCPLib(text string) bool {
	first, rest, _ := strings.Cut(trim(text), "\n")
	n, err := strconv.Atoi(trim(first))
	if err != nil || n < 2 {
		return false
	}
	second, _, _ := strings.Cut(trim(rest), "\n")
	fields, total := strings.Fields(second), 0
	for range strings.FieldsSeq(rest) {
		total++
	}
	if width := len(fields); width == n-1 && n <= 4 || width == 1 {
		return total == signed.PairCount(n)
	}
	// Two to four numbers a line are an edge list, and n are a matrix.
	return mostly(fields, isNumber) && (len(fields) == n-1 || len(fields) > 4 && len(fields) != n)
}

// readCPLib reads n, and the weights above the diagonal row by row.
func (b *builder) readCPLib(text string) error {
	r := b.numbered(text, "#")
	fields, _ := r.next()
	size, ok := counts(fields[:min(len(fields), 1)])
	if !ok || len(size) == 0 {
		return r.fail("expected the number of nodes, with which a CP-Lib file starts")
	}
	if len(fields) > 1 {
		r.text, r.line = strings.Join(fields[1:], " ")+"\n"+r.text, r.line-1
	}
	n := size[0]
	if err := checkRows(float64(n) * float64(n) / 2); err != nil {
		return err
	}
	if err := r.begin(n, nil); err != nil {
		return err
	}
	u, v := int32(0), int32(0)
	return r.values(signed.PairCount(n), func(weight float64) error {
		if v++; int(v) == n {
			u, v = u+1, u+2
		}
		return r.join(u, v, weight)
	})
}

func writeCPLib(w *bufio.Writer, in *signed.Instance) {
	n := in.Nodes()
	fmt.Fprintln(w, n)
	row, entries := make([]float64, n), make([]string, n)
	for u := range n - 1 {
		in.Row(u, row)
		for v := u + 1; v < n; v++ {
			entries[v] = decimal(row[v])
		}
		fmt.Fprintln(w, strings.Join(entries[u+1:], " "))
	}
}
