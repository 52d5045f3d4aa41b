package ccnb

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/labels"
)

// CompareFiles sets one table of nodes and their clusters against another, with no instance. Either may be a table
// of records: the first with a column named cluster, the reference with one named truth. Nodes that only one
// of them labels are counted and left out.
//
// Options:
//   - [NodeColumn], [TruthColumn]: the reference's columns. They are detected by default.
//
// See also [Clustering.Compare] and [Clustering.CompareTruth].
func CompareFiles(clustering, referenceTable string, options ...Option) (*Comparison, error) {
	s := newSettings(options)
	reads := func(o *option.Option) bool {
		return o == option.NodeColumn || o == option.TruthColumn || o.IsReadBy(option.EveryCall)
	}
	if err := s.checkUnread("CompareFiles", reads); err != nil {
		return nil, err
	}
	t := s.beginReading("Comparing two tables")
	defer t.end()
	first, err := readLabels(t.ctx, clustering, labels.Options{})
	if err != nil {
		return nil, err
	}
	second, err := readLabels(t.ctx, referenceTable, labels.Options{
		Known: first.Nodes, NodeColumn: s.load.options.NodeColumn, LabelColumn: s.load.options.TruthColumn,
		Reference: true, Advice: "or choose it with " + diag.UseTruth,
	})
	if err != nil {
		return nil, err
	}
	found, truth := arcs.NewTruth(first.Labels), arcs.NewTruth(second.Labels)
	r := reference{title: second.source, noun: "group of the reference", classes: truth.Classes}
	if err := r.align(first.Nodes, second.Nodes, truth.Labels); err != nil {
		return nil, fmt.Errorf("%s and %s: %w", first.source, second.source, err)
	}
	x, err := r.compare(first.source, found.Labels)
	if err != nil {
		return nil, err
	}
	x.clusters = found.Classes
	x.Notes = slices.Concat(first.notes, second.notes, first.noteLeftOut(x.LeftOut), second.noteLeftOut(r.extra))
	return x, nil
}

// labelFile holds the nodes to which a file gives a label.
type labelFile struct {
	labels.Table
	source string // without any password
	notes  []string
}

func readLabels(ctx context.Context, path string, o labels.Options) (*labelFile, error) {
	if path == "" {
		return nil, errors.New("the table of nodes and their clusters has no name")
	}
	path = provenance.Input(path)
	found, notes, err := labels.Read(ctx, path, o)
	if err != nil {
		return nil, err
	}
	f := &labelFile{Table: labels.Table{Next: found.Next}, source: connectors.Redacted(path)}
	for i, label := range found.Labels {
		if label != "" {
			f.Nodes, f.Labels = append(f.Nodes, found.Nodes[i]), append(f.Labels, label)
		}
	}
	if blank := len(found.Nodes) - len(f.Nodes); blank > 0 {
		notes.Add("Passed over %s with no label.", words.Count(blank, "node"))
	}
	for _, note := range notes {
		f.notes = append(f.notes, f.source+": "+note)
	}
	return f, nil
}

func (f *labelFile) noteLeftOut(count int) []string {
	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("%s: Left out %s, which the other table does not label.", f.source, words.Count(count, "node"))}
}
