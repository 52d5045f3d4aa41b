package formats

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/parquetfile"
)

// An instance in Parquet is its edge table, and a record in JSON under this key of the file's metadata.
const recordKey = "ccnb"

// The first two versions differ in where the record lies. A short one stays in the footer,
// where earlier releases find it, and pyarrow keeps it when it writes the table again.
const (
	versionInFooter = 1
	// The footer has the record without its lists, and the file's appendix has all of it.
	versionInAppendix = 2
	// The table holds the edges of a modularity instance, which an earlier release would take for its pairs. The record lies in either place.
	versionModular = 3

	mostFooterBytes = 8 << 20
)

// record holds what an edge table cannot.
type record struct {
	Version int      `json:"version"`
	Title   string   `json:"title,omitempty"`
	Absent  *float64 `json:"absent"`
	// Resolution is the γ of a modularity instance.
	Resolution *float64 `json:"resolution,omitempty"`
	// Nodes names every node, in order.
	Nodes []string `json:"nodes,omitzero"`
	// Truth gives each node an index into Classes, or −1.
	Truth   []int    `json:"truth,omitempty"`
	Classes []string `json:"classes,omitempty"`
	// Attributes need no new version, since a release that passes over them reads the same problem.
	Attributes []recordedAttribute `json:"attributes,omitempty"`
}

type recordedAttribute struct {
	Name   string   `json:"name"`
	Values []string `json:"values"`
}

func readRecord(encoded string, list *arcs.List, notes *diag.Notes) error {
	// A later version may change the other fields, so their errors wait until the version is known.
	var r record
	err := json.Unmarshal([]byte(encoded), &r)
	switch {
	case r.Version > versionModular:
		return fmt.Errorf("it is in version %d of ccnb's Parquet format, and this ccnb reads up to version %d; update ccnb", r.Version, versionModular)
	case err != nil:
		return fmt.Errorf("its metadata is damaged, and does not fit version %d of ccnb's Parquet format: %w", max(r.Version, 1), err)
	case r.Version < 1 || r.Absent == nil || r.Truth != nil && len(r.Truth) != len(r.Nodes) || (r.Version == versionModular) != (r.Resolution != nil),
		slices.ContainsFunc(r.Attributes, func(a recordedAttribute) bool { return len(a.Values) != len(r.Nodes) }):
		return errors.New("its ccnb metadata is incomplete")
	}
	list.Title, list.Absent, list.Resolution = r.Title, r.Absent, r.Resolution
	if r.Version >= versionInAppendix && r.Nodes == nil {
		notes.Add("Another program wrote this ccnb file again without its node list, so any isolated nodes, ground truth and attributes are lost.")
		return nil
	}
	if r.Truth != nil {
		list.Truth = &signed.Truth{Labels: r.Truth, Classes: r.Classes}
	}
	for _, a := range r.Attributes {
		list.Attributes = append(list.Attributes, signed.Attribute(a))
	}
	return diag.Within("its ccnb metadata", list.Declare(r.Nodes))
}

// fitsParquet refuses what would not read back: a part of a modularity instance may have no edge.
func fitsParquet(in *signed.Instance) error {
	if m := in.Modular(); m != nil && m.Edges == 0 {
		return errors.New("the modularity instance has no edge, so every pair weighs 0 and there is nothing to keep")
	}
	return nil
}

func writeParquet(w *bufio.Writer, in *signed.Instance) error {
	graph := in.Graph()
	r := record{Version: versionInFooter, Title: in.Title(), Absent: new(graph.Absent()), Nodes: in.Names()}
	if m := in.Modular(); m != nil {
		r.Version, r.Resolution = versionModular, &m.Resolution
	}
	for _, a := range in.Attributes() {
		r.Attributes = append(r.Attributes, recordedAttribute(a))
	}
	if truth := in.Truth(); truth != nil {
		r.Truth, r.Classes = truth.Labels, truth.Classes
	}
	footer, err := r.metadata()
	var appendix map[string]string
	if err == nil && len(footer[recordKey]) > mostFooterBytes {
		r.Version = max(r.Version, versionInAppendix)
		if appendix, err = r.metadata(); err == nil {
			footer, err = record{Version: r.Version, Title: r.Title, Absent: r.Absent, Resolution: r.Resolution}.metadata()
		}
	}
	if err != nil {
		return err
	}
	return parquetfile.WriteWithAppendix(w, pairColumns(r.Nodes, graph.Pairs()), footer, appendix)
}

func (r record) metadata() (map[string]string, error) {
	encoded, err := json.Marshal(r)
	return map[string]string{recordKey: string(encoded)}, err
}

// pairColumns returns the columns source, target and weight.
func pairColumns(names []string, pairs []signed.Pair) []parquetfile.Column {
	from, to, weights := make([]int32, len(pairs)), make([]int32, len(pairs)), make([]float64, len(pairs))
	for i, p := range pairs {
		from[i], to[i], weights[i] = p.U, p.V, p.Weight
	}
	return []parquetfile.Column{
		parquetfile.Lookup("source", names, from), parquetfile.Lookup("target", names, to), parquetfile.Floats("weight", weights),
	}
}
