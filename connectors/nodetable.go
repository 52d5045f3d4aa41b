package connectors

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/fetch"
	"github.com/ccnb-go/corrclust/internal/load/layout"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

// Adjust applies the options that concern an instance that is already read: Absent or Modularity, and the node table.
func Adjust(ctx context.Context, result *Result, o Options) (*Result, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	if o.Correlate != "" {
		return nil, fmt.Errorf("%s is a graph, and %s needs a table or an array of samples", cmp.Or(result.Summary.Source, "the instance"), diag.UseCorrelate)
	}
	if o.Neighbors != nil || o.Text != nil {
		const needs = diag.UseNeighbors + " and " + diag.UseText + " need a table or an array with a row per node"
		return nil, fmt.Errorf("%s is a graph, and %s", cmp.Or(result.Summary.Source, "the instance"), needs)
	}
	hasAttributes := result.Summary.Format == choice.FormatGML || result.Summary.Format == choice.FormatGraphML
	if o.NodeTable == "" && o.TruthColumn != "" && o.TruthColumn != layout.None && !hasAttributes {
		return nil, layout.ErrNoNodeData
	}
	if o.Absent != nil {
		in, err := result.Instance.WithAbsent(*o.Absent)
		if err != nil {
			return nil, err
		}
		result = &Result{in, result.Summary}
		result.Summary.Absent, result.Summary.AbsentRule = in.Absent(), AbsentGiven
		result.Summary.Resolution = 0
	}
	if o.Modularity != nil {
		notes := diag.Notes(slices.Clone(result.Summary.Notes))
		modular, err := withModularity(result, o, false, &notes)
		if err != nil {
			return nil, diag.Within(cmp.Or(result.Summary.Source, "the instance"), err)
		}
		result, modular.Summary.Notes = modular, notes
	}
	return joinNodeTable(ctx, result, o)
}

// joinNodeTable adds the table's new nodes, its classes as the ground truth, and its columns as attributes.
func joinNodeTable(ctx context.Context, result *Result, o Options) (*Result, error) {
	if o.NodeTable == "" {
		return result, nil
	}
	notes := diag.Notes(slices.Clone(result.Summary.Notes))
	in, err := readNodeTable(ctx, result.Instance, o, &notes)
	if err != nil {
		return nil, diag.Within(Redacted(o.NodeTable), err)
	}
	joined := &Result{in, result.Summary}
	joined.Summary.Notes = notes
	return joined, nil
}

func readNodeTable(ctx context.Context, graph *signed.Instance, o Options, notes *diag.Notes) (*signed.Instance, error) {
	file, content, err := openNodeTable(ctx, o, notes)
	if err != nil {
		return nil, err
	}
	in, err := layout.JoinNodes(graph, content, layout.Options{NodeColumn: o.NodeColumn, TruthColumn: o.TruthColumn}, notes)
	return in, file.Place(err)
}

func openNodeTable(ctx context.Context, o Options, notes *diag.Notes) (*fetch.File, *decoded.Content, error) {
	// The other options describe the graph's file. As a format, "edges" stands for any table.
	own := Options{Format: layout.Edges, Encoding: o.Encoding, Comments: o.Comments, Refresh: o.Refresh, Progress: o.Progress, Limits: o.Limits}
	file, err := fetch.Open(ctx, o.NodeTable, own.forFetch(), notes)
	if err != nil {
		return nil, nil, err
	}
	decoding := own.forDecode()
	decoding.Table.MayBeNames = true
	content, err := decode(ctx, file, own.forSniff(), decoding, notes)
	if errors.Is(err, sniff.ErrEmpty) {
		return nil, nil, errors.New("the node table is empty")
	}
	return file, content, file.Place(err)
}
