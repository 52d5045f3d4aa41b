package main

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/connectors"
)

// sourceFlags are the flags of every command that takes a SOURCE.
type sourceFlags struct {
	// options gives the option of each flag, which applies only if the flag is set.
	options map[string]func() ccnb.Option
	header  string
}

func addSourceFlags(command *cobra.Command) *sourceFlags {
	s, flags := &sourceFlags{options: map[string]func() ccnb.Option{}}, command.Flags()
	text := func(name, usage string, option func(string) ccnb.Option) {
		value := flags.String(name, "", usage)
		s.options[name] = func() ccnb.Option { return option(*value) }
	}
	number := func(name, usage string, option func(float64) ccnb.Option) {
		value := flags.Float64(name, 0, usage)
		s.options[name] = func() ccnb.Option { return option(*value) }
	}
	toggle := func(name, usage string, option ccnb.Option) {
		flags.Bool(name, false, usage)
		s.options[name] = func() ccnb.Option { return option }
	}
	number("absent", "the weight `W` of a pair that is not listed (default: as recorded, else -1 if no pair is negative, else 0)", ccnb.Absent)
	text("format", "the source's format `F`: "+strings.Join(connectors.Formats(), ", ")+" (default: detected)", ccnb.Format)
	source := flags.String("source-column", "", "the first `COLUMN` of node ids, by name or by position from 1")
	target := flags.String("target-column", "", "the second `COLUMN` of node ids")
	s.options["source-column"] = func() ccnb.Option { return ccnb.Columns(*source, *target) }
	s.options["target-column"] = s.options["source-column"]
	text("weight-column", "the `COLUMN` or edge attribute of weights, or none", ccnb.WeightColumn)
	text("sign-column", "the `COLUMN` or edge attribute of signs, or none", ccnb.SignColumn)
	flags.StringVar(&s.header, "header", "", "whether a table's first row names its columns: `yes|no`")
	s.options["header"] = func() ccnb.Option { return ccnb.Header(s.header == "yes") }
	skip := flags.Int("skip-rows", 0, "pass over the first `N` rows of a table")
	s.options["skip-rows"] = func() ccnb.Option { return ccnb.SkipRows(*skip) }
	text("delimiter", "the `CHARACTER` between cells, or tab or space", ccnb.Delimiter)
	text("decimal", "the decimal `MARK`: . or ,", ccnb.Decimal)
	text("encoding", "the code page's `NAME`, such as windows-1251", ccnb.Encoding)
	text("comments", "the `CHARACTERS` that start a comment line of a table, or none", ccnb.Comments)
	text("sheet", "the `NAME` of a sheet in a workbook", ccnb.Sheet)
	text("member", "the `NAME` of a file in an archive, a variable in .mat or .npz, or a network in .paj", ccnb.Member)
	text("relation", "the `NAMES` or numbers of the relations to read from Pajek, DL or SIF, as in likes,-dislikes", ccnb.Relation)
	number("threshold", "give each listed pair its value - `T` as its weight", ccnb.Threshold)
	toggle("distances", "the values are distances: a pair weighs T - its value", ccnb.Distances())
	number("modularity", "read the pairs as a graph's edges, and maximise modularity at the resolution `γ`, which is usually 1", ccnb.Modularity)
	text("correlate", "read a table of samples, and correlate the variables in its `columns|rows`", ccnb.Correlate)
	toggle("spearman", "correlate ranks, and not values", ccnb.Spearman())
	ignored := flags.StringSlice("ignore-columns", nil, "the `COLUMNS` to leave out of a table of samples; none keeps numbers that seem to be ids or times")
	s.options["ignore-columns"] = func() ccnb.Option { return ccnb.IgnoreColumns(*ignored...) }
	text("repeats", "the `RULE` that merges a pair's rows: sum, mean, min, max, first, last or error", ccnb.Repeats)
	text("conflicts", "the `RULE` for a pair with both signs: net, positive, negative, drop or error", ccnb.Conflicts)
	text("self-loops", "the `RULE` for self-loops: drop or error", ccnb.SelfLoops)
	text("node-table", "a `FILE` with a row per node: isolated nodes, ground truth and attributes", ccnb.NodeTable)
	text("node-column", "the `COLUMN` or node attribute of names", ccnb.NodeColumn)
	text("truth-column", "the `COLUMN` or node attribute of ground truth, or none", ccnb.TruthColumn)
	toggle("refresh", "download a URL again though it is cached", ccnb.Refresh())

	limits := ccnb.Limits{}.OrDefault()
	flags.IntVar(&limits.Nodes, "max-nodes", limits.Nodes, "refuse more than `N` nodes")
	flags.IntVar(&limits.Depth, "max-depth", limits.Depth, "refuse GML, XML and JSON nested deeper than `N`")
	flags.Int64Var(&limits.Line, "max-line", limits.Line, "refuse a line longer than `BYTES`")
	flags.Int64Var(&limits.Download, "max-download", limits.Download, "refuse a download larger than `BYTES`")
	flags.Int64Var(&limits.Unpacked, "max-unpacked", limits.Unpacked, "refuse a file that unpacks to more than `BYTES`")
	for _, name := range []string{"max-nodes", "max-depth", "max-line", "max-download", "max-unpacked"} {
		s.options[name] = func() ccnb.Option { return ccnb.ReadLimits(limits) }
	}
	return s
}

// read loads a source as the flags say.
func (s *sourceFlags) read(command *cobra.Command, source string, extra ...ccnb.Option) (*ccnb.Instance, error) {
	if header := cmp.Or(s.header, "no"); header != "yes" && header != "no" {
		return nil, usagef("--header takes yes or no, and not %q", header)
	}
	options := commonOptions(command)
	for name, option := range s.options {
		if flag := command.Flags().Lookup(name); flag.Changed && flag.Value.String() != "false" {
			options = append(options, option())
		}
	}
	if threads, err := command.Flags().GetInt("threads"); err == nil && command.Flags().Changed("correlate") {
		options = append(options, ccnb.Threads(threads))
	}
	options = append(options, extra...)
	if err := ccnb.CheckLoadOptions(options...); err != nil {
		return nil, usageError{err}
	}
	return ccnb.Load(source, options...)
}

// load is read, and tells on standard error what the reader merged, dropped or assumed.
func (s *sourceFlags) load(command *cobra.Command, source string, extra ...ccnb.Option) (*ccnb.Instance, error) {
	in, err := s.read(command, source, extra...)
	if err == nil {
		printNotes(command, in.Summary.Remarks())
	}
	return in, err
}

func printNotes(command *cobra.Command, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(command.ErrOrStderr(), "note:", note)
	}
}
