package connectors

import (
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/correlate"
	"github.com/ccnb-go/corrclust/internal/load/fetch"
	"github.com/ccnb-go/corrclust/internal/load/formats"
	"github.com/ccnb-go/corrclust/internal/load/layout"
	"github.com/ccnb-go/corrclust/internal/load/merge"
	"github.com/ccnb-go/corrclust/internal/load/npyfile"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
	"github.com/ccnb-go/corrclust/internal/load/table"
)

// Each stage gets only the options that concern it. These follow Validate, so they ignore the errors that it reports.

func (o Options) limits() quota.Limits { return quota.Limits(o.Limits).OrDefault() }

func (o Options) forFetch() fetch.Options {
	fetching := fetch.Options{Formats: formats.Signatures(), Member: o.Member, Refresh: o.Refresh, Progress: o.Progress, Limits: o.limits()}
	if o.readsVectors() {
		fetching.Leave = npyfile.Is
	}
	return fetching
}

func (o Options) forSniff() sniff.Options {
	return sniff.Options{Format: o.Format, Encoding: o.Encoding, Limits: o.limits()}
}

func (o Options) forDecode() formats.Options {
	delimiter, _ := o.delimiter()
	samples, axis := o.Correlate != "", 0
	if o.Correlate == layout.ByColumns {
		axis = 1
	}
	return formats.Options{
		Table: table.Options{Delimiter: delimiter, Comments: o.Comments, SkipRows: o.SkipRows, MayHaveGaps: samples},
		Sheet: o.Sheet, Member: o.Member, Relation: o.Relation, MergeTimes: o.Repeats != "",
		Samples: samples, VariableAxis: axis, Vectors: o.readsVectors(),
		Rules: arcs.Rules{Limits: o.limits(), NoSelfLoops: o.SelfLoops == choice.SelfLoopsError, Probabilities: o.Probabilities},
	}
}

func (o Options) forLayout() layout.Options {
	// The columns of nodes belong to the node table if there is one.
	if o.NodeTable != "" {
		if o.NodeColumn = ""; o.TruthColumn != "" {
			o.TruthColumn = layout.None
		}
	}
	format, _ := formats.Signatures().Named(o.Format)
	return layout.Options{
		Layout: format.Name, SourceColumn: o.SourceColumn, TargetColumn: o.TargetColumn, WeightColumn: o.WeightColumn, SignColumn: o.SignColumn,
		NodeColumn: o.NodeColumn, TruthColumn: o.TruthColumn, Header: o.Header, SkipRows: o.SkipRows, Decimal: o.Decimal, Comments: o.Comments,
		Threshold: o.Threshold != nil, Distances: o.Distances, Probabilities: o.Probabilities, Modularity: o.Modularity != nil,
		Correlate: o.Correlate, IgnoreColumns: o.IgnoreColumns, Correlation: correlate.Options{Spearman: o.Spearman, Threads: o.Threads, Progress: o.Correlated},
	}
}

func (o Options) forMerge() merge.Options {
	return merge.Options{
		Absent: o.Absent, Threshold: o.Threshold, Distances: o.Distances, Probabilities: o.Probabilities,
		Modularity: o.Modularity != nil, Repeats: o.Repeats, Conflicts: o.Conflicts,
	}
}
