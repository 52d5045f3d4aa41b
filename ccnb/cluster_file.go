package ccnb

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/explore"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/labels"
)

// LoadClustering reads a table of nodes and their clusters, such as [Clustering.Save] writes. Any two such columns will do,
// with a header or none. Among more columns, the clusters need a usual name. A node that the table lacks is alone, with a note.
// A node that the instance lacks is an error, unless [Previous] is given. The options are those of [Evaluate].
//
// See also [CompareFiles], which needs no instance.
func LoadClustering(path string, in *Instance, options ...Option) (*Clustering, error) {
	if in == nil || in.Instance == nil || path == "" {
		return nil, errors.New("loading a clustering needs a file and an instance")
	}
	s := newSettings(options)
	t := s.beginReading("Reading a clustering")
	defer t.end()
	f, err := readLabels(t.ctx, path, labels.Options{Known: in.Names()})
	if err != nil {
		return nil, err
	}
	clusters, removed := explore.Align(in.Names(), f.Nodes, arcs.NewTruth(f.Labels).Labels)
	if removed == len(f.Nodes) || removed > 0 && !s.cluster.previous.given {
		known, _ := explore.Align(f.Nodes, in.Names(), make(signed.Clustering, in.Nodes()))
		return nil, fmt.Errorf("%s: the instance has no node %q", f.source, f.Nodes[slices.Index(known, signed.Unlabelled)])
	}
	var added []string
	for u, label := range clusters {
		if label == signed.Unlabelled {
			clusters[u], added = len(f.Nodes)+u, append(added, in.Names()[u])
		}
	}
	c, err := Evaluate(in, clusters, options...)
	if err != nil {
		return nil, err
	}
	c.Notes = append(c.Notes, f.notes...)
	if added != nil {
		const format = "%s: It gives no cluster to %s%s; each such node is alone in it."
		c.Notes = append(c.Notes, fmt.Sprintf(format, f.source, words.Count(len(added), "node"), quotedAfter(", such as ", added, 1)))
	}
	return c, nil
}
