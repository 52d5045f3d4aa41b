package formats

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
	"github.com/ccnb-go/corrclust/internal/load/table"
)

func init() {
	register(format{Signature: sniff.Signature{Name: choice.FormatSIF}, decode: decodeSIF, relational: true})
}

// decodeSIF reads Cytoscape's lines of a source, a relation and any targets, or of one node alone.
// Relations that are all numbers are the weights, and those that all mean signs are the signs.
func decodeSIF(in *input) (*decoded.Content, error) {
	o := table.Options{Delimiter: table.Blanks, Comments: in.Table.Comments, SkipRows: in.Table.SkipRows}
	if strings.Contains(in.text, "\t") { // then names may hold blanks
		o.Delimiter = '\t'
	} else {
		in.text = strings.ReplaceAll(in.text, "\u00a0", " ")
	}
	o.Delimiter = cmp.Or(in.Table.Delimiter, o.Delimiter)
	content, chosen, t := in.content(), in.relations(), table.FromText(in.text, o)
	list, kinds := content.Arcs, table.ColumnOf(t.Plain, 1)
	weightOf := func(relation string) (float64, error) { return chosen.factor("", relation), nil }
	list.Kind = arcs.Unweighted
	if in.Relation == "" && scalar.Mostly(kinds, func(kind string) bool { return scalar.IsNumber(kind) || scalar.IsSignWord(kind) }) {
		numbers := scalar.NewNumberReader("", o.Delimiter, kinds)
		if weightOf, list.Kind = numbers.Sign, arcs.Weights; scalar.Mostly(kinds, scalar.IsNumber) {
			weightOf = numbers.Read
		}
		in.notes.Add("Read the relations, such as %s, as weights or signs.", diag.Quote(slices.Max(kinds)))
	}
	comments, valued := 0, list.Kind == arcs.Weights
	err := t.Each(0, func(r table.Row) error {
		switch {
		case r.Marked != "" && (len(r.Cell(0)) == 1 || len(r.Cells) < 3 || o.Comments != ""):
			comments++
			return nil
		case len(r.Cells) == 2 || slices.Contains(r.Cells, ""):
			return diag.AtLine(r.Number, "expected a node, a relation and its targets, or one node alone; for a plain edge list set %s to edges", diag.UseFormat)
		}
		source := list.Nodes.Named(t.Name(r.Cells[0]))
		if len(r.Cells) == 1 {
			return list.Err()
		}
		weight, err := weightOf(r.Cells[1])
		if weight < 0 {
			list.Kind = arcs.Weights
		}
		for i := 2; i < len(r.Cells) && err == nil; i++ {
			// A node stays though its relation is not read.
			if target := list.Nodes.Named(t.Name(r.Cells[i])); weight != 0 || valued {
				err = list.Add(source, target, weight)
			}
		}
		if err != nil {
			return diag.AtLine(r.Number, "%w", err)
		}
		return nil
	})
	if comments > 0 {
		in.notes.Add("Skipped %s; %s changes that.", words.Count(comments, "comment line"), diag.UseComments)
	}
	if err == nil && len(list.From) == 0 && in.Relation == "" {
		err = errors.New("no line has a node, a relation and a target, with tabs or else blanks between them; see " + diag.UseDelimiter)
	}
	return content, cmp.Or(err, chosen.conclude(in.notes))
}
