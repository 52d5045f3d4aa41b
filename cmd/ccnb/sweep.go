package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/cobra"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/option"
)

func init() { register(sweepCommand) }

func sweepCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "sweep SOURCE",
		Short: "Cluster an instance at each value of a parameter, and choose one",
		Long: `Sweep clusters an instance at each value of a parameter, and finds where the clustering
holds still. It chooses the steadiest value, or with --clusters or --pairs the one that
is nearest to that aim. At Ctrl-C it gives the values so far.

Parameters:
  threshold  that of similarities, distances or probabilities (the default for weights that differ)
  absent     the weight of a pair that is not listed (the default for a plain or signed graph)
  gamma      the resolution of modularity (the default for a modularity instance)

Labelled pairs have the columns source,target,link, with the link together or apart,
or are any list of pairs with 1 and 0.`,
		Args: cobra.ExactArgs(1),
	}
	source, flags := addSourceFlags(command), command.Flags()
	over := flags.String("over", "", "the `parameter`: threshold, absent or gamma")
	values := flags.Float64Slice("values", nil, "the `numbers` to try, with commas between them (default: up to 20 round ones)")
	flags.Lookup("values").DefValue = ""
	settings, aims := newOptionFlags(command), newOptionFlags(command)
	addMethodFlags(settings)
	givenRules := addRuleFlags(command)
	clusters := bind(aims, option.AimAtClusters, 0, ccnb.AimAtClusters)
	bind(aims, option.AimAtPairs, "", ccnb.AimAtPairs)
	command.MarkFlagsMutuallyExclusive(option.AimAtClusters.Flag, option.AimAtPairs.Flag)
	out := flags.String("out", "", "write node,cluster at the chosen value to this `file` (.csv, .tsv or .parquet), or the graph to .graphml")
	records := addRecordsFlag(command)
	table := flags.String("out-table", "", "write a row for each value to this `file` (.csv, .parquet, .md or .tex)")
	markRead(command, option.AimAtPairs.Flag)
	markWritten(command, "out", "out-table")

	command.RunE = func(command *cobra.Command, args []string) error {
		options := slices.Concat(commonOptions(command), settings.given(), givenRules())
		if err := ccnb.CheckClusterOptions(options...); err != nil {
			return usageError{err}
		}
		if err := connectors.CheckClusteringDestination(*out); err != nil && flags.Changed("out") {
			return usageError{err}
		}
		if !slices.Contains([]string{"", ccnb.OverThreshold, ccnb.OverAbsent, ccnb.OverGamma}, *over) {
			return usagef("--over takes threshold, absent or gamma, and not %q", *over)
		}
		if flags.Changed(option.AimAtClusters.Flag) && *clusters < 1 {
			return usagef("--clusters is %d; it must be at least 1", *clusters)
		}
		if err := cmp.Or(records.check(), checkTableFlag(command, "out-table")); err != nil {
			return err
		}
		in, err := source.load(command, args[0])
		if err != nil {
			return err
		}
		swept, err := ccnb.Sweep(in, *over, *values, append(options, aims.given()...)...)
		if err != nil {
			return err
		}
		best, err := swept.Best()
		if err != nil {
			return err
		}
		if err := printSweep(command, swept, best); err != nil {
			return err
		}
		if *table != "" {
			err = swept.Table().Save(*table)
		}
		return errors.Join(err, records.save(best), saveClustering(best, "", *out))
	}
	return command
}

type sweepResult struct {
	Parameter string `json:"parameter"`
	// Value is the chosen one, and Clusters and Cost are those of its clustering.
	Value    float64      `json:"value"`
	Clusters int          `json:"clusters"`
	Cost     float64      `json:"cost"`
	Steps    []numbersRow `json:"steps"`
	Ranges   []numbersRow `json:"ranges"`
	Notes    []string     `json:"notes,omitempty"`
}

// numbersRow is a row of a table by the names of its columns, where nil is an undefined number.
type numbersRow map[string]*float64

func rowsOf(t *figure.Table) []numbersRow {
	rows := make([]numbersRow, len(t.Rows))
	for i, cells := range t.Rows {
		rows[i] = numbersRow{}
		for k, cell := range cells {
			rows[i][t.Columns[k].Name] = orNull(cell.Float())
		}
	}
	return rows
}

func printSweep(command *cobra.Command, swept *ccnb.SweepResult, best *ccnb.Clustering) error {
	steps, ranges := swept.Table(), swept.Ranges()
	result := sweepResult{
		Parameter: steps.Columns[0].Name, Value: swept.BestValue(), Clusters: best.Clusters, Cost: best.Cost,
		Steps: rowsOf(steps), Ranges: rowsOf(ranges), Notes: best.Notes,
	}
	printNotes(command, best.Notes)
	const format = "%v\n%v\nchosen: %s %v, clusters %d, %s"
	text := fmt.Sprintf(format, steps, ranges, result.Parameter, result.Value, best.Clusters, best.Guarantee())
	return printResult(command, result, text+"\n"+borrowedBound(best))
}
