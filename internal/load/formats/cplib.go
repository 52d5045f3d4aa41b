package formats

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{Name: choice.FormatCPLib, Likeness: isCPLib},
		decode:    numbered("#", readCPLib),
		Writer:    Writer{Extension: ".cplib", Instance: writeCPLib, fits: fitsCPLib, losses: cplibLosses, takesModularity: true},
	})
}

// isCPLib is true for a count n alone on the first line, and then the start of a triangle.
func isCPLib(text string) bool {
	first, rest, _ := strings.Cut(scalar.Trim(text), "\n")
	n, err := strconv.Atoi(scalar.Trim(first))
	if err != nil || n < 2 {
		return false
	}
	second, _, _ := strings.Cut(scalar.Trim(rest), "\n")
	fields, total := strings.Fields(second), 0
	for range strings.FieldsSeq(rest) {
		total++
	}
	// In PHYLIP's matrices a name comes before each row, and in a lower triangle each row is longer than the last.
	if len(fields) == 0 || !scalar.IsNumber(fields[0]) || strings.ContainsAny(rest, ",;") || n > 3 && startsAsLowerTriangle(rest) {
		return false
	}
	numberedRows := len(fields) == n+1 || len(fields) > 1 && !strings.Contains(fields[0], ".") && strings.Contains(fields[1], ".")
	if numberedRows && total > signed.PairCount(n) {
		return false
	}
	if width := len(fields); width == n-1 && n <= 4 || width == 1 {
		return total == signed.PairCount(n)
	}
	// Two to four numbers a line are an edge list, and n are a matrix.
	return scalar.Mostly(fields, scalar.IsNumber) && (len(fields) == n-1 || len(fields) > 4 && len(fields) != n)
}

func startsAsLowerTriangle(text string) bool {
	lines := strings.SplitN(scalar.Trim(text), "\n", 4)
	return len(lines) > 2 && len(strings.Fields(lines[0])) == 1 && len(strings.Fields(lines[1])) == 2 && len(strings.Fields(lines[2])) == 3
}

// readCPLib reads n, and the weights above the diagonal row by row.
func readCPLib(r *numberedReader) error {
	fields, _ := r.next()
	size, ok := scalar.Counts(fields[:min(len(fields), 1)])
	if !ok || len(size) == 0 {
		return r.fail("expected the number of nodes, with which a CP-Lib file starts")
	}
	if len(fields) > 1 {
		r.rest, r.line = strings.Join(fields[1:], " ")+"\n"+r.rest, r.line-1
	}
	n := size[0]
	if err := quota.CheckRows(float64(n) * float64(n) / 2); err != nil {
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

// fitsCPLib refuses a file that could not be read back, which is of no use and may fill the disk.
func fitsCPLib(in *signed.Instance) error {
	return memory.Check(quota.BytesPerRow*float64(signed.PairCount(in.Nodes())), "CP-Lib's list of every pair")
}

func cplibLosses(in *signed.Instance, notes *diag.Notes) {
	if !isNumberedFromOne(in.Names()) {
		notes.Add("The format cannot hold node names, so the nodes become 1 to %d and the fingerprint changes.", in.Nodes())
	}
	if in.Modular() != nil {
		notes.Add("The format lists the weight of every pair, and cannot hold the edges and γ, so the costs stay and the fingerprint changes.")
	} else if hasUnusualAbsent(in) || in.Absent() < 0 && in.AbsentPairs() > 0 {
		notes.Add("The format lists every pair and cannot hold the absent weight, so the fingerprint changes unless the file is read with the absent weight %g.", in.Absent())
	}
}

func writeCPLib(w *bufio.Writer, in *signed.Instance) error {
	n := in.Nodes()
	fmt.Fprintln(w, n)
	row, entries := make([]float64, n), make([]string, n)
	for u := range n - 1 {
		in.Row(u, row)
		for v := u + 1; v < n; v++ {
			entries[v] = scalar.Decimal(row[v])
		}
		fmt.Fprintln(w, strings.Join(entries[u+1:], " "))
	}
	return nil
}
