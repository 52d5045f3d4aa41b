package connectors

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/layout"
	"github.com/ccnb-go/corrclust/internal/load/merge"
	"github.com/ccnb-go/corrclust/internal/load/neighbors"
)

// validateNeighbors leaves Text alone if there are no Neighbors, since records take it too.
func (o Options) validateNeighbors() error {
	switch {
	case o.Neighbors == nil && o.Metric+o.VectorColumn != "":
		return errors.New(diag.UseMetric + " and " + diag.UseVectorColumn + " need " + diag.UseNeighbors)
	case o.Neighbors == nil:
		return nil
	case *o.Neighbors < 1:
		return fmt.Errorf("the number of neighbours is %d; it must be at least 1", *o.Neighbors)
	case o.Correlate != "":
		return errors.New(diag.UseCorrelate + " lists every pair, so it cannot go with " + diag.UseNeighbors)
	case o.Probabilities:
		return errors.New("cosines and distances are no probabilities, so " + diag.UseNeighbors + " cannot go with " + diag.UseProbabilities)
	case o.SourceColumn+o.TargetColumn+o.WeightColumn+o.SignColumn != "":
		return errors.New("with " + diag.UseNeighbors + " each row is a node, so there are no columns of ends, weights or signs")
	case o.Text != nil && o.VectorColumn != "":
		return errors.New("rows are compared either by " + diag.UseText + " or by " + diag.UseVectorColumn + ", and not by both")
	case o.Text != nil && o.Metric == choice.MetricEuclidean:
		return errors.New("text is compared by its cosine, so " + diag.UseText + " cannot go with another " + diag.UseMetric)
	case len(o.IgnoreColumns) > 0 && (o.Text != nil || o.VectorColumn != ""):
		return errors.New("only the chosen columns are compared, so " + diag.UseIgnore + " has no use")
	}
	return diag.OneOf("metric", o.Metric, choice.MetricCosine, choice.MetricEuclidean)
}

func (o Options) readsVectors() bool { return o.Neighbors != nil && o.Text == nil }

// namedColumns returns the columns of a table of records that the user chose, by which its header is known.
func (o Options) namedColumns() []string {
	return slices.Concat(o.Text, o.IgnoreColumns, []string{o.VectorColumn})
}

var errTextAlone = errors.New(diag.UseText + " needs " + diag.UseNeighbors + ", the number of similar rows to list for each, such as 10")

// assembleNeighbors makes the rows of decoded content nodes, and joins the nearest.
func assembleNeighbors(ctx context.Context, content *decoded.Content, o Options, notes *diag.Notes) (*Result, error) {
	search := neighbors.Options{K: *o.Neighbors, Seed: o.Seed, Threads: o.Threads, NoCache: o.NoCache, Progress: o.Searched}
	format := content.Format
	if o.readsVectors() {
		vectorOptions := layout.VectorOptions{Column: o.VectorColumn, Euclidean: o.Metric == choice.MetricEuclidean}
		records, set, err := layout.ReadVectors(content, o.forLayout(), vectorOptions, notes)
		if err != nil {
			return nil, err
		}
		*content = decoded.Content{} // which may hold the whole file
		graph, err := neighbors.OfVectors(ctx, records.Nodes.Names(), set, search)
		if err != nil {
			return nil, err
		}
		return weighNeighbors(records, graph, format, o, notes)
	}
	records, err := layout.ReadRecords(content, o.forLayout(), o.Text, notes)
	if err != nil {
		return nil, err
	}
	graph, err := neighbors.OfAttributes(ctx, records.Nodes, o.Text, search)
	if err != nil {
		return nil, err
	}
	records.Columns += ", the text is " + words.Plural(len(o.Text), "column") + " " + diag.QuoteAll(o.Text)
	return weighNeighbors(records, graph, format, o, notes)
}

// weighNeighbors makes the instance: signed with a threshold, and otherwise that of modularity.
func weighNeighbors(records layout.Records, graph neighbors.Graph, format string, o Options, notes *diag.Notes) (*Result, error) {
	measure := "the cosine"
	switch {
	case o.Metric == choice.MetricEuclidean:
		measure, o.Distances = "the Euclidean distance", true
	case o.Distances:
		measure = "the distance 1 − cosine"
		for i, p := range graph.Pairs {
			graph.Pairs[i].Weight = 1 - p.Weight
		}
	}
	listed := fmt.Sprintf("A pair is listed if either end is among the other's %d nearest, by %s", *o.Neighbors, measure)
	switch {
	case o.Threshold != nil:
		notes.Add("%s.", listed)
	case o.Text != nil:
		notes.Add("%s. That is the weight of its edge; %s makes signed weights instead.", listed, diag.UseThreshold)
	default:
		notes.Add("%s. Its edge weighs 1; %s makes signed weights instead.", listed, diag.UseThreshold)
		for i := range graph.Pairs {
			graph.Pairs[i].Weight = 1
		}
	}
	*notes = append(*notes, graph.Notes...)
	if o.Threshold == nil && o.Absent == nil && o.Modularity == nil {
		o.Modularity = new(1.0)
	}
	if o.Modularity != nil && len(graph.Pairs) == 0 {
		return nil, fmt.Errorf("no row has a neighbour, of %s in all, and modularity needs an edge; with %s each is a cluster of its own",
			words.Count(records.Nodes.Nodes(), "row"), diag.UseThreshold)
	}
	in, absentRule, err := merge.OnNodes(records.Nodes, graph.Pairs, o.forMerge(), notes)
	if err != nil {
		return nil, err
	}
	summary := Summary{Format: format, Columns: records.Columns, Rows: in.Nodes(), Absent: in.Absent(), AbsentRule: absentRule}
	return withModularity(&Result{in, summary}, o, false, notes)
}
