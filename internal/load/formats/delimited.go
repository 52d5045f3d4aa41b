package formats

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/csvtext"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
	"github.com/ccnb-go/corrclust/internal/load/table"
)

// Whichever of these names a text table has, its delimiter is detected.
func init() {
	register(format{
		Signature: sniff.Signature{Name: choice.FormatCSV, Tabular: true},
		decode:    decodeDelimited, Writer: delimited(",").writer(".csv"),
	})
	register(format{
		Signature: sniff.Signature{Name: choice.FormatTSV, Aliases: []string{"tab"}, Tabular: true},
		decode:    decodeDelimited, Writer: delimited("\t").writer(".tsv"),
	})
	register(format{Signature: sniff.Signature{Name: "edges", Aliases: []string{"edgelist", "txt", "text", "snap", "konect"}, Tabular: true, Layout: true},
		decode: decodeDelimited, Writer: delimited("\t").writer(".txt")})
	register(format{Signature: sniff.Signature{Name: "matrix", Tabular: true, Layout: true}, decode: decodeDelimited})
	register(format{Signature: sniff.Signature{Name: choice.FormatNCOL}, decode: decodeNCOL})
}

func decodeDelimited(in *input) (*decoded.Content, error) {
	content, t := in.content(), table.FromText(in.text, in.Table)
	// GEO's own lines must not decide the delimiter, and may have stray quotes.
	if isGEO(t) || geoLine().MatchString(in.text) {
		in.Table.Comments = geoMarkers
		t = table.FromText(in.text, in.Table)
	}
	t, err := in.unwrapExpression(t)
	if err != nil {
		return nil, err
	}
	content.Tables, content.Format = []*table.Table{t}, cmp.Or(map[byte]string{'\t': "tsv", table.Blanks: "text"}[t.Delimiter], "csv")
	return content, nil
}

// decodeNCOL reads the edge list of LGL and igraph, in which each row may have a weight.
func decodeNCOL(in *input) (*decoded.Content, error) {
	content, err := decodeDelimited(in)
	if err == nil {
		content.Format, content.Tables[0].OptionalWeights = "ncol", true
	}
	return content, err
}

// delimited writes rows with itself between the cells.
type delimited string

func (d delimited) writer(extension string) Writer {
	return Writer{Extension: extension, Instance: d.edges, Clustering: d.clustering, Metric: d.metric, Table: d.table,
		fits: fitsDelimited, losses: delimitedLosses}
}

func (d delimited) row(w *bufio.Writer, cells ...string) {
	_, _ = w.WriteString(strings.Join(cells, string(d)) + "\n") // the buffer keeps the error
}

// nameCells guards names against spreadsheets, and quotes those that could pass for anything else.
func nameCells(names []string) []string {
	cells := make([]string, len(names))
	for u, name := range names {
		cells[u] = csvtext.Guard(name)
		if strings.ContainsAny(name, "\",;|\t\r\n#%") || scalar.IsNullWord(name) || name != scalar.Trim(name) {
			cells[u] = `"` + strings.ReplaceAll(cells[u], `"`, `""`) + `"`
		}
	}
	return cells
}

func (d delimited) edges(w *bufio.Writer, in *signed.Instance) error {
	header, last := []string{"source", "target", "weight"}, []string(nil)
	if needsAbsentColumn(in) {
		header, last = append(header, heading.AbsentColumn), []string{scalar.Decimal(in.Absent())}
	}
	d.row(w, header...)
	names := nameCells(in.Names())
	for _, p := range in.Pairs() {
		d.row(w, append([]string{names[p.U], names[p.V], scalar.Decimal(p.Weight)}, last...)...)
	}
	for _, u := range arcs.IsolatedNodes(in) {
		d.row(w, append([]string{names[u], names[u], "0"}, last...)...)
	}
	return nil
}

// needsAbsentColumn is also true for names such as 1e+05, since that column tells the reader to take ids as they are.
func needsAbsentColumn(in *signed.Instance) bool {
	return hasUnusualAbsent(in) || slices.ContainsFunc(in.Names(), func(name string) bool {
		_, padded := scalar.PaddedInteger(name)
		_, shortened := scalar.ShortenedInteger(name)
		return padded || shortened || strings.HasSuffix(name, ".0") && scalar.IsNumber(name)
	})
}

func (d delimited) clustering(w *bufio.Writer, in *signed.Instance, c signed.Clustering) error {
	d.row(w, "node", "cluster")
	for u, name := range nameCells(in.Names()) {
		d.row(w, name, strconv.Itoa(c[u]))
	}
	return nil
}

func (d delimited) metric(w *bufio.Writer, in *signed.Instance, x signed.Metric) error {
	names := nameCells(in.Names())
	d.row(w, "source", "target", "weight", "x")
	return eachDistance(in, x, func(p signed.Pair, distance float64) error {
		d.row(w, names[p.U], names[p.V], scalar.Decimal(p.Weight), scalar.Decimal(distance))
		return nil
	})
}

func fitsDelimited(in *signed.Instance) error {
	for _, name := range in.Names() {
		if name != scalar.Composed(scalar.Trim(name)) || strings.ContainsAny(name, "\r\x00") {
			return fmt.Errorf("the name %+q would not read back from a text table, where names are trimmed and normalised; use .parquet or .gml", name)
		}
	}
	return nil
}

func delimitedLosses(in *signed.Instance, notes *diag.Notes) {
	if isolated := len(arcs.IsolatedNodes(in)); isolated > 0 {
		notes.Add("Wrote %s as self-loops of weight 0.", words.Count(isolated, "isolated node"))
	}
	if needsAbsentColumn(in) {
		notes.Add("The absent weight %g is in the column %s.", in.Absent(), heading.AbsentColumn)
	}
	if slices.ContainsFunc(in.Names(), func(name string) bool { return csvtext.Guard(name) != name }) {
		notes.Add("Names that a spreadsheet would run as formulas have an apostrophe before them, which ccnb takes off again.")
	}
}
