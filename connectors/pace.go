package connectors

import (
	"bufio"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// readPACE reads the cluster editing format of PACE 2021: "p cep n m" and m pairs.
func (b *builder) readPACE(text string) error {
	r := b.numbered(text, "c")
	fields, _ := r.next()
	size, ok := counts(fields[min(len(fields), 2):])
	if !ok || len(size) != 2 || fields[0] != "p" {
		return r.fail("expected PACE's header, such as %q; for a plain edge list set %s to edges", "p cep 5 4", useFormat)
	}
	if err := r.begin(size[0], nil); err != nil {
		return err
	}
	return r.edges(size[1], 2)
}

func fitsPACE(in *signed.Instance) bool {
	return in.Absent() == -1 && !slices.ContainsFunc(in.Pairs(), func(p signed.Pair) bool { return p.Weight != 1 && p.Weight != -1 })
}

func writePACE(w *bufio.Writer, in *signed.Instance) {
	positive, _ := in.Counts()
	writeNames(w, "c", in)
	fmt.Fprintln(w, "p cep", in.Nodes(), positive)
	for _, p := range in.Pairs() {
		if p.Weight > 0 {
			fmt.Fprintln(w, p.U+1, p.V+1)
		}
	}
}
