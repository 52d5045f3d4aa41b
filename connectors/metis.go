package connectors

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// readMETIS reads "n m [fmt [ncon]]" and a line of neighbours for each node. Weights may be negative or real.
func (b *builder) readMETIS(text string) error {
	r := b.numbered(text, "%")
	fields, _ := r.next()
	header, ok := counts(fields)
	if !ok || len(header) < 2 || len(header) > 4 || len(header) > 2 && (header[2] > 111 || strings.Trim(fields[2], "01") != "") {
		return r.fail("expected METIS's header: nodes, edges and a code such as 1 for edge weights; for a plain edge list set %s to edges", useFormat)
	}
	header = append(header, 0, 0)
	n, m, code := header[0], header[1], header[2]
	// The code's digits say whether a line starts with a size, then with node weights, and whether edges have weights.
	skip, step := code/100+code/10%10*min(max(header[3], 1), math.MaxInt32), 1+code%10
	if skip > 0 {
		b.summary.note("Ignored the weights of the nodes.")
	}
	if step == 1 {
		b.merge = mergeUnweighted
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
			return r.fail("there are more lines than the %d nodes; for a plain edge list set %s to edges", n, useFormat)
		}
		for column := skip; column < len(fields); column, entries = column+step, entries+1 {
			v, err := r.node(fields, column)
			if err != nil {
				return advised(err, "for a plain edge list set "+useFormat+" to edges")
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
	if loops := len(r.from) - (entries - len(r.from)); entries != 2*m && (loops <= 0 || entries+loops != 2*m) {
		if entries != m {
			return r.expect(entries, 2*m, "neighbours (two for each edge)")
		}
		b.summary.note("The header counts each edge twice.")
	}
	if u := slices.IndexFunc(balance, func(sum uint64) bool { return sum != 0 }); u >= 0 {
		return r.fail("the line of node %d and those of its neighbours disagree; each edge must stand at both ends with one weight, so the file may be truncated", u+1)
	}
	return r.failure
}

func hashEdge(v int32, weight float64) uint64 {
	return scramble(math.Float64bits(weight+0) ^ scramble(uint64(v+1))) // adding 0 turns −0 into 0
}

func writeMETIS(w *bufio.Writer, in *signed.Instance) {
	writeAbsent(w, "%", in)
	writeNames(w, "%", in)
	fmt.Fprintln(w, in.Nodes(), len(in.Pairs()), 1)
	for u := range in.Nodes() {
		nodes, weights := in.Neighbors(u)
		entries := make([]string, len(nodes))
		for i, v := range nodes {
			entries[i] = fmt.Sprint(v+1, " ", decimal(weights[i]))
		}
		fmt.Fprintln(w, strings.Join(entries, " "))
	}
}
