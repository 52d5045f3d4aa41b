package ccnb

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
)

type loadSettings struct {
	options connectors.Options
	// given holds the options that shape the instance, for a report's manifest.
	given map[string]string
}

func loadOption[T string | float64 | int | bool](o *option.Option, value T, set func(*connectors.Options)) Option {
	return newOption(o, func(s *settings) {
		set(&s.load.options)
		if s.load.given == nil {
			s.load.given = map[string]string{}
		}
		s.load.given[o.Flag] = fmt.Sprint(value)
	})
}

// Absent sets the weight of every pair that is not listed. The default is the one
// that the source records, else −1 if no pair is negative, else 0.
func Absent(weight float64) Option {
	return loadOption(option.Absent, weight, func(o *connectors.Options) { o.Absent = &weight })
}

// Format names the source's format, such as [FormatCSV]. By default it is detected.
// [FormatEdges] and [FormatMatrix] say what a table or an array holds.
func Format(name string) Option {
	return loadOption(option.Format, name, func(o *connectors.Options) { o.Format = name })
}

// Columns chooses the two columns of node ids, by name or by position from "1".
func Columns(source, target string) Option {
	return loadOption(option.Columns, source+", "+target, func(o *connectors.Options) { o.SourceColumn, o.TargetColumn = source, target })
}

// WeightColumn chooses the column or edge attribute of the weights, or "none".
func WeightColumn(column string) Option {
	return loadOption(option.WeightColumn, column, func(o *connectors.Options) { o.WeightColumn = column })
}

// SignColumn chooses the column or edge attribute of the signs, or "none".
func SignColumn(column string) Option {
	return loadOption(option.SignColumn, column, func(o *connectors.Options) { o.SignColumn = column })
}

// Header says whether a table's first row names its columns.
func Header(present bool) Option {
	return loadOption(option.Header, present, func(o *connectors.Options) { o.Header = &present })
}

// SkipRows passes over the first n rows of a text table or a sheet.
func SkipRows(n int) Option {
	return loadOption(option.SkipRows, n, func(o *connectors.Options) { o.SkipRows = n })
}

// Delimiter sets what separates cells: one character, "tab", or "space" for any run of blanks.
func Delimiter(delimiter string) Option {
	return loadOption(option.Delimiter, delimiter, func(o *connectors.Options) { o.Delimiter = delimiter })
}

// Decimal sets the decimal mark, "." or ",". The other one may then separate thousands.
func Decimal(mark string) Option {
	return loadOption(option.Decimal, mark, func(o *connectors.Options) { o.Decimal = mark })
}

// Encoding names the code page of a text file, such as "windows-1251".
func Encoding(name string) Option {
	return loadOption(option.Encoding, name, func(o *connectors.Options) { o.Encoding = name })
}

// Comments sets the characters that start a comment line of a table, or "none".
func Comments(markers string) Option {
	return loadOption(option.Comments, markers, func(o *connectors.Options) { o.Comments = markers })
}

// Sheet chooses a sheet of a workbook.
func Sheet(name string) Option {
	return loadOption(option.Sheet, name, func(o *connectors.Options) { o.Sheet = name })
}

// Member chooses a file in a zip or tar archive, a variable of a .mat or .npz file, or a network of a Pajek project.
func Member(name string) Option {
	return loadOption(option.Member, name, func(o *connectors.Options) { o.Member = name })
}

// Relation chooses among the relations of a Pajek, UCINET or SIF file, by name or number.
// It may be a list such as "likes,-dislikes", where a minus negates the weights.
func Relation(names string) Option {
	return loadOption(option.Relation, names, func(o *connectors.Options) { o.Relation = names })
}

// Threshold turns similarities into signed weights: each listed pair weighs its value − t.
func Threshold(t float64) Option {
	return loadOption(option.Threshold, t, func(o *connectors.Options) { o.Threshold = &t })
}

// Distances says that the values are distances, so that a pair weighs the Threshold − its value.
func Distances() Option {
	return loadOption(option.Distances, true, func(o *connectors.Options) { o.Distances = true })
}

// Probabilities says that each value is the probability that its pair belongs together, as a matcher gives it.
// A pair then weighs its log-odds, so that one above ½ attracts and one below repels. A Threshold takes the place of ½.
// The probabilities 0 and 1 weigh ∓36.74, as do the nearest that a float64 can tell from 1.
func Probabilities() Option {
	return loadOption(option.Probabilities, true, func(o *connectors.Options) { o.Probabilities = true })
}

// Modularity reads the pairs as the undirected edges of a graph, and gives the instance whose cheapest clustering has the
// greatest modularity at the resolution γ. The usual modularity has γ = 1, and a greater γ gives smaller clusters.
// No edge may be negative. A pair weighs its edge, or 0, less γ·d_u·d_v/2m, for the degrees d and the total weight m.
func Modularity(resolution float64) Option {
	return loadOption(option.Modularity, resolution, func(o *connectors.Options) { o.Modularity = &resolution })
}

// Correlate reads a table of samples, whose variables are its columns ([CorrelateColumns]) or its rows ([CorrelateRows]).
// The variables become the nodes. A pair weighs its Pearson correlation, less any [Threshold], over the samples that both have.
// Constant variables and columns of text or ids are left out, and the Summary names them. With it, [Load] also reads [Threads].
func Correlate(variables string) Option {
	return loadOption(option.Correlate, variables, func(o *connectors.Options) { o.Correlate = cmp.Or(variables, "(empty)") })
}

// Spearman makes Correlate rank the samples that each pair has in common. Tied ones get the mean of their ranks.
func Spearman() Option {
	return loadOption(option.Spearman, true, func(o *connectors.Options) { o.Spearman = true })
}

// IgnoreColumns makes Correlate leave out columns, by name or by position from "1".
// With "none" among them it keeps the columns whose numbers it would take for ids or times.
func IgnoreColumns(columns ...string) Option {
	return loadOption(option.IgnoreColumns, strings.Join(columns, ", "), func(o *connectors.Options) { o.IgnoreColumns = columns })
}

// Repeats sets how the rows of one pair merge, in either direction: by [RepeatsSum], [RepeatsMean] or another such rule.
// By default a pair that is listed both ways weighs the mean of the two. But a list of plain weights in which
// some row repeats, or some pair's directions differ, is taken for a tally, and summed.
func Repeats(rule string) Option {
	return loadOption(option.Repeats, rule, func(o *connectors.Options) { o.Repeats = rule })
}

// Conflicts sets what becomes of a pair with rows of both signs. The default, [ConflictsNet], merges them all.
func Conflicts(rule string) Option {
	return loadOption(option.Conflicts, rule, func(o *connectors.Options) { o.Conflicts = rule })
}

// SelfLoops is [SelfLoopsDrop], which keeps the node and is the default, or [SelfLoopsError].
func SelfLoops(rule string) Option {
	return loadOption(option.SelfLoops, rule, func(o *connectors.Options) { o.SelfLoops = rule })
}

// NodeTable joins a file or URL with a row per node, which adds isolated nodes, ground truth and attributes.
func NodeTable(source string) Option {
	source = provenance.Input(source)
	return loadOption(option.NodeTable, connectors.Redacted(source), func(o *connectors.Options) { o.NodeTable = source })
}

// NodeColumn chooses the ids of the node table, or else the attribute that names the nodes of GML, GraphML, GEXF or JSON,
// or the column that names the rows to Correlate.
func NodeColumn(column string) Option {
	return loadOption(option.NodeColumn, column, func(o *connectors.Options) { o.NodeColumn = column })
}

// TruthColumn chooses the ground truth in the node table, or else among the node attributes or Pajek partitions. It may be "none".
func TruthColumn(column string) Option {
	return loadOption(option.TruthColumn, column, func(o *connectors.Options) { o.TruthColumn = column })
}

// Refresh downloads a URL again though it is cached.
func Refresh() Option {
	return newOption(option.Refresh, func(s *settings) { s.load.options.Refresh = true })
}

// Limits bounds the nodes, the nesting, and the bytes of a line, a download and a decompressed file.
type Limits = connectors.Limits

// ReadLimits sets the limits on input. A field that is 0 keeps its default.
func ReadLimits(limits Limits) Option {
	return newOption(option.ReadLimits, func(s *settings) { s.load.options.Limits = limits })
}
