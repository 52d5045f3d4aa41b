package connectors

import (
	"bufio"
	"fmt"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// pajekStyles are the words that may follow an edge's ends in place of a weight.
const pajekStyles words = " c w p s a ap l lp lr lphi lc la fos font h1 h2 a1 k1 a2 k2 "

// readPajek reads *Vertices, and any sections of *Edges, *Arcs, their lists, or a *Matrix.
func (b *builder) readPajek(text string) error {
	r := b.numbered(text, "%")
	fields, ok := r.next()
	if ok && strings.EqualFold(fields[0], "*network") {
		fields, ok = r.next()
	}
	size, valid := counts(fields[min(len(fields), 1):])
	if !ok || !valid || len(size) == 0 || !strings.EqualFold(fields[0], "*vertices") {
		return r.fail("expected *Vertices and their number; for a plain edge list set %s to edges", useFormat)
	}
	fields, err := r.pajekVertices(size[0])
	if err != nil {
		return err
	}
	if fields == nil {
		return r.fail("the file ends before its *Edges or *Arcs: it is truncated")
	}
	section := ""
	b.merge = mergeUnweighted
	for ok = true; ok; fields, ok = r.next() {
		switch {
		case fields[0][0] == '*':
			if section = strings.ToLower(fields[0]); section == "*matrix" {
				if err := checkDense(r.size); err != nil {
					return err
				}
				return r.dense(false, false)
			} else if !words(" edges arcs edgeslist arcslist ").has(section) {
				return r.fail("the section %s is not read; save the network alone, as a .net file", quote(fields[0]))
			}
		case strings.HasSuffix(section, "list"):
			for i := 1; i < len(fields) && err == nil; i++ {
				err = r.edge([]string{fields[0], fields[i]}, false)
			}
		default:
			weighted := len(fields) > 2 && !pajekStyles.has(fields[2])
			if weighted {
				b.merge = ""
			}
			err = r.edge(fields, weighted)
		}
		if err != nil {
			return err
		}
	}
	return r.failure
}

// pajekVertices declares the nodes, and returns the line that starts the next section, if there is one.
func (r *numberedReader) pajekVertices(n int) (next []string, err error) {
	if err := checkNodes(n, r.nodes.limit); err != nil {
		return nil, r.fail("%w", err)
	}
	r.size = n
	labels := make([]string, n)
	for u := range labels {
		labels[u] = strconv.Itoa(u + 1)
	}
	for fields, ok := r.next(); ok; fields, ok = r.next() {
		if fields[0][0] == '*' {
			next = fields
			break
		}
		u, err := r.node(fields, 0)
		if err != nil {
			return nil, err
		}
		if len(fields) == 1 {
			continue
		}
		labels[u] = fields[1]
		if fields[1][0] == '"' {
			_, rest, _ := strings.Cut(r.current, `"`)
			if labels[u], _, ok = strings.Cut(rest, `"`); !ok {
				return nil, r.failAt(1, "the label's quote never closes")
			}
		}
	}
	if !areDistinct(labels) {
		labels = nil
		r.summary.note("Nodes are named by number, since some labels are empty or repeated.")
	}
	return next, r.begin(n, labels)
}

func writePajek(w *bufio.Writer, in *signed.Instance) {
	plain := strings.NewReplacer(`"`, "'", "\n", " ", "\r", " ", "\x00", " ", `\`, "/")
	writeAbsent(w, "%", in)
	if !all(in.Names(), func(name string) bool { return plain.Replace(name) == name }) {
		writeNames(w, "%", in)
	}
	fmt.Fprintln(w, "*Vertices", in.Nodes())
	for u, name := range in.Names() {
		fmt.Fprintf(w, "%d \"%s\"\n", u+1, plain.Replace(name))
	}
	fmt.Fprintln(w, "*Edges")
	for _, p := range in.Pairs() {
		fmt.Fprintln(w, p.U+1, p.V+1, decimal(p.Weight))
	}
}
