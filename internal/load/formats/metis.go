package formats

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{Name: choice.FormatMETIS, Aliases: []string{"graph"}},
		decode:    numbered("%", readMETIS),
		Writer:    Writer{Extension: ".metis", Instance: writeMETIS, losses: metisLosses},
	})
}

// readMETIS reads "n m [fmt [ncon]]" and a line of neighbours for each node. Weights may be negative or real.
func readMETIS(r *numberedReader) error {
	fields, _ := r.next()
	header, ok := scalar.Counts(fields)
	if !ok || len(header) < 2 || len(header) > 4 || len(header) > 2 && (header[2] > 111 || strings.Trim(fields[2], "01") != "") {
		return r.fail("expected METIS's header: nodes, edges and a code such as 1 for edge weights; for a plain edge list set %s to edges", diag.UseFormat)
	}
	header = append(header, 0, 0)
	n, m, code := header[0], header[1], header[2]
	// The code's digits say whether a line starts with a size, then with node weights, and whether edges have weights.
	skip, step := code/100+code/10%10*min(max(header[3], 1), math.MaxInt32), 1+code%10
	if skip > 0 {
		r.notes.Add("Ignored the weights of the nodes.")
	}
	if step == 1 {
		r.list.Kind = arcs.Unweighted
	}
	if err := r.begin(n, nil); err != nil {
		return err
	}
	// Each edge stands at both ends. A hash of it is added at one and taken away at the other.
	balance, entries := make([]uint64, n), 0
	for u := int32(0); ; u++ {
		fields, ok := r.nextOrBlank()
		if !ok {
			break
		} else if len(fields) > 0 && int(u) >= n {
			return r.fail("there are more lines than the %d nodes; for a plain edge list set %s to edges", n, diag.UseFormat)
		}
		for column := skip; column < len(fields); column, entries = column+step, entries+1 {
			v, err := r.node(fields, column)
			if err != nil {
				return diag.Advised(err, "for a plain edge list set "+diag.UseFormat+" to edges")
			}
			weight := 1.0
			if step == 2 {
				weight, err = r.weight(fields, column+1)
			}
			if err == nil && u <= v {
				err = r.join(u, v, weight)
			}
			if err != nil {
				return err
			}
			if u < v {
				balance[u] += hashEdge(v, weight)
			} else if v < u {
				balance[v] -= hashEdge(u, weight)
			}
		}
	}
	// Files differ in whether a self-loop counts once or twice.
	if loops := len(r.list.From) - (entries - len(r.list.From)); entries != 2*m && (loops <= 0 || entries+loops != 2*m) {
		if entries != m {
			return r.expect(entries, 2*m, "neighbours (two for each edge)")
		}
		r.notes.Add("The header counts each edge twice.")
	}
	if u := slices.IndexFunc(balance, func(sum uint64) bool { return sum != 0 }); u >= 0 {
		return r.fail("the line of node %d and those of its neighbours disagree; each edge must stand at both ends with one weight, so the file may be truncated", u+1)
	}
	return nil
}

func hashEdge(v int32, weight float64) uint64 {
	return arcs.Scramble(math.Float64bits(weight+0) ^ arcs.Scramble(uint64(v+1))) // adding 0 turns −0 into 0
}

func metisLosses(in *signed.Instance, notes *diag.Notes) {
	noteAbsentInComment(in, notes)
	noteNamesInComments(in, notes)
	if slices.ContainsFunc(in.Pairs(), func(p signed.Pair) bool { return p.Weight != math.Trunc(p.Weight) }) {
		notes.Add("Some weights are not integers, which other readers of METIS files may refuse.")
	}
}

func writeMETIS(w *bufio.Writer, in *signed.Instance) error {
	writeAbsent(w, "%", in)
	writeNames(w, "%", in)
	fmt.Fprintln(w, in.Nodes(), len(in.Pairs()), 1)
	for u := range in.Nodes() {
		nodes, weights := in.Neighbors(u)
		entries := make([]string, len(nodes))
		for i, v := range nodes {
			entries[i] = fmt.Sprint(v+1, " ", scalar.Decimal(weights[i]))
		}
		fmt.Fprintln(w, strings.Join(entries, " "))
	}
	return nil
}
