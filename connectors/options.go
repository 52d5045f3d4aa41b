// Package connectors turns files, URLs, SQL queries and gonum values into
// instances, and writes instances, clusterings and LP solutions.
//
// A source is read as it is, or refused with the place and the cause. All that a
// reader assumed, merged or left out is in the Summary. docs/formats.md gives the rules.
package connectors

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/formats"
	"github.com/ccnb-go/corrclust/internal/load/layout"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/table"
	"github.com/ccnb-go/corrclust/internal/load/textfile"
)

// Options settles what a source leaves open. The zero value detects everything.
type Options struct {
	// Format is one of Formats.
	Format string
	// Absent is the weight of a pair that is not listed. The default is the one
	// that the file records, else −1 if no pair is negative, else 0.
	Absent *float64

	// The columns of a table, by name or by position from 1. In GML, GraphML, GEXF
	// and JSON the last two name edge attributes. They may be "none".
	SourceColumn, TargetColumn, WeightColumn, SignColumn string
	// Header says whether a table's first row names its columns.
	Header *bool
	// SkipRows is the number of rows to pass over at the top of a table.
	SkipRows int
	// Delimiter is one character, "tab", or "space" for any run of blanks.
	Delimiter string
	// Decimal is "." or ",".
	Decimal string
	// Encoding names a code page, such as "windows-1251".
	Encoding string
	// Comments holds the characters that start a comment line of a table, or is "none".
	Comments string
	// Sheet names a sheet of a workbook. Member names a file in an archive, a
	// variable of MATLAB or NumPy, or a network in a Pajek project.
	Sheet, Member string
	// Relation chooses among the relations of a Pajek, UCINET or SIF file, by name or
	// number. It may be a list such as "likes,-dislikes", where a minus negates the weights.
	Relation string

	// Threshold is taken from every listed value, to turn similarities into signed weights.
	Threshold *float64
	// Distances makes a weight Threshold − value.
	Distances bool
	// Probabilities says that the values are probabilities of belonging together, and weighs each pair by its log-odds.
	// The Threshold is then a probability too, whose log-odds are taken from each weight.
	Probabilities bool

	// Modularity reads the pairs as the edges of a graph, and gives its modularity instance at this resolution γ.
	Modularity *float64

	// Correlate reads a table of samples whose variables are its "columns" or its "rows", and gives each two
	// of them their correlation over the samples that both have: Pearson's, unless Spearman is set.
	Correlate string
	Spearman  bool
	// IgnoreColumns leaves columns out of such a table, by name or position. Those of text are always left out,
	// and those whose numbers seem to be ids or times unless the list has "none".
	IgnoreColumns []string
	// Threads limits the cores that correlate or search. Correlated, if set, gets the pairs that are done and their total.
	Threads    int
	Correlated func(done, total int64)

	// Neighbors reads each row as a node, and lists a pair if either end is among the other's so many nearest.
	// With no Threshold that gives a modularity instance. docs/neighbors.md has the rules.
	Neighbors *int
	// Metric is "cosine" (the default) or "euclidean".
	Metric string
	// A row is the list in its VectorColumn, or the text of its columns Text, or else the vector of its numbers.
	VectorColumn string
	Text         []string
	// Seed fixes the search among many vectors, whose result is cached unless NoCache is set.
	// Searched, if set, gets the steps that are done and their total.
	Seed     uint64
	NoCache  bool
	Searched func(done, total int64)

	// Repeats merges the rows of one pair: "sum", "mean", "min", "max", "first", "last"
	// or "error". By default a pair weighs the mean of the directions that it has. Only
	// a list of plain weights in which some pair's rows differ or repeat is summed.
	Repeats string
	// Conflicts treats a pair with rows of both signs: "net" (the default) merges
	// them all, "positive" or "negative" only those, "drop" gives it the weight 0,
	// and "error" refuses it.
	Conflicts string
	// SelfLoops is "drop" (the default), which keeps the node, or "error".
	SelfLoops string

	// NodeTable is a file or URL with a row per node, which adds isolated nodes, ground truth and attributes.
	NodeTable string
	// NodeColumn and TruthColumn are its columns, by name or position. With no
	// node table, TruthColumn names a node attribute or a Pajek partition. It may be "none".
	NodeColumn, TruthColumn string

	// Refresh downloads a URL again though it is cached.
	Refresh bool
	// Progress, if set, gets the bytes downloaded and the total, or 0 if that is not known.
	Progress func(done, total int64)
	Limits   Limits
}

// Limits bounds what is read. A field that is 0 takes its default.
type Limits struct {
	// Nodes defaults to 50 million.
	Nodes int
	// Depth is the nesting of GML, XML and JSON. It defaults to 100.
	Depth int
	// Line, Download and Unpacked are in bytes: one line of text (16 MiB), one
	// download (4 GiB), and one file once it is decompressed (4 GiB).
	Line, Download, Unpacked int64
}

// OrDefault returns the limits with every 0 replaced by its default.
func (l Limits) OrDefault() Limits { return Limits(quota.Limits(l).OrDefault()) }

// Formats returns the names that Options.Format takes. "edges" and "matrix" say
// what a table or an array holds, whatever its container.
func Formats() []string { return formats.Signatures().Names() }

// Validate reports an option that no source could satisfy.
func (o Options) Validate() error {
	_, formatErr := formats.Signatures().Named(o.Format)
	_, delimiterErr := o.delimiter()
	l := o.Limits
	switch {
	case o.Absent != nil && !scalar.Finite(*o.Absent):
		return fmt.Errorf("the absent weight is %v; it must be finite", *o.Absent)
	case o.Threshold != nil && !scalar.Finite(*o.Threshold):
		return fmt.Errorf("the threshold is %v; it must be finite", *o.Threshold)
	case o.Modularity != nil && !(*o.Modularity > 0 && scalar.Finite(*o.Modularity)):
		return fmt.Errorf("the resolution γ is %v; it must be positive and finite, and is 1 for the usual modularity", *o.Modularity)
	case o.Modularity != nil && o.Absent != nil:
		return errors.New(diag.UseModularity + " weighs each absent pair by the degrees of its nodes, so it cannot go with " + diag.UseAbsent)
	case o.Correlate == "" && (o.Spearman || len(o.IgnoreColumns) > 0 && o.Neighbors == nil):
		return errors.New("--spearman (ccnb.Spearman) and " + diag.UseIgnore + " are for a table of samples, and need " + diag.UseCorrelate)
	case o.Correlate != "" && o.Distances:
		return errors.New("correlations are no distances, so " + diag.UseCorrelate + " cannot go with " + diag.UseDistances + "; to join variables whose distance 1 − r is below D, set the threshold to 1 − D")
	case o.Correlate != "" && o.SourceColumn+o.TargetColumn+o.WeightColumn+o.SignColumn != "":
		return errors.New("a table of samples has no columns of ends, weights or signs; with " + diag.UseCorrelate + ", leave columns out by " + diag.UseIgnore)
	case o.Probabilities && (o.Distances || o.Correlate != ""):
		return errors.New("distances and correlations are no probabilities, so they cannot go with " + diag.UseProbabilities)
	case o.Probabilities && o.Threshold != nil && !(*o.Threshold > 0 && *o.Threshold < 1):
		return fmt.Errorf("the threshold is %v; with %s it is a probability, above 0 and below 1", *o.Threshold, diag.UseProbabilities)
	case o.Probabilities && o.Modularity != nil:
		return errors.New("log-odds are signed weights, so " + diag.UseProbabilities + " cannot go with " + diag.UseModularity)
	case o.Probabilities && o.SignColumn != "" && o.SignColumn != layout.None:
		return errors.New("a probability gives its pair a sign, so " + diag.UseProbabilities + " cannot go with " + diag.UseSign)
	case o.Distances && o.Threshold == nil:
		return errors.New("distances need a threshold, below which a pair is positive: " + diag.UseThreshold)
	case o.SkipRows < 0 || min(int64(l.Nodes), int64(l.Depth), l.Line, l.Download, l.Unpacked) < 0:
		return errors.New("a limit or a count of rows cannot be negative")
	}
	return cmp.Or(formatErr, delimiterErr, textfile.CheckName(o.Encoding), o.validateNeighbors(),
		diag.OneOf("place of the variables to correlate", o.Correlate, layout.ByColumns, layout.ByRows),
		diag.OneOf("decimal mark", o.Decimal, ".", ","),
		diag.OneOf("rule for repeats", o.Repeats, choice.RepeatsSum, choice.RepeatsMean, choice.RepeatsMin, choice.RepeatsMax,
			choice.RepeatsFirst, choice.RepeatsLast, choice.RepeatsError),
		diag.OneOf("rule for conflicts", o.Conflicts,
			choice.ConflictsNet, choice.ConflictsPositive, choice.ConflictsNegative, choice.ConflictsDrop, choice.ConflictsError),
		diag.OneOf("rule for self-loops", o.SelfLoops, choice.SelfLoopsDrop, choice.SelfLoopsError))
}

// delimiter returns 0 if it is to be detected.
func (o Options) delimiter() (byte, error) {
	switch d := o.Delimiter; {
	case d == "":
		return 0, nil
	case d == "tab" || d == `\t`:
		return '\t', nil
	case d == "space":
		return table.Blanks, nil
	case len(d) == 1 && !strings.ContainsAny(d, "\"\r\n\x00"):
		return d[0], nil
	}
	return 0, fmt.Errorf("the delimiter %q is not one character, \"tab\" or \"space\"", o.Delimiter)
}
