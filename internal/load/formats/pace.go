package formats

import (
	"bufio"
	"errors"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{
			Name: choice.FormatPACE, Aliases: []string{"gr"},
			Mark: sniff.Starts(`(?:c(?: .*)?\n\s*)*p +[a-z]+ +\d+ +\d+ *(?:\n|$)`),
		},
		decode: numbered("c", readPACE),
		Writer: Writer{Extension: ".gr", Instance: writePACE, fits: fitsPACE, losses: noteNamesInComments},
	})
}

// readPACE reads the cluster editing format of PACE 2021: "p cep n m" and m pairs.
func readPACE(r *numberedReader) error {
	fields, _ := r.next()
	size, ok := scalar.Counts(fields[min(len(fields), 2):])
	if !ok || len(size) != 2 || fields[0] != "p" {
		return r.fail("expected PACE's header, such as %q; for a plain edge list set %s to edges", "p cep 5 4", diag.UseFormat)
	}
	if err := r.begin(size[0], nil); err != nil {
		return err
	}
	return r.edges(size[1], 2)
}

func fitsPACE(in *signed.Instance) error {
	if in.Absent() != -1 || slices.ContainsFunc(in.Pairs(), func(p signed.Pair) bool { return p.Weight != 1 && p.Weight != -1 }) {
		return errors.New("PACE's format holds only the weights +1 and −1, with absent pairs at −1; use .parquet")
	}
	return nil
}

func writePACE(w *bufio.Writer, in *signed.Instance) error {
	positive, _ := in.Counts()
	writeNames(w, "c", in)
	fmt.Fprintln(w, "p cep", in.Nodes(), positive)
	for _, p := range in.Pairs() {
		if p.Weight > 0 {
			fmt.Fprintln(w, p.U+1, p.V+1)
		}
	}
	return nil
}
