package connectors

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
)

// The files are in the shapes that people bring, and their README gives each one's right value.
func TestInputsThatOnceWentWrong(t *testing.T) {
	const correlations = "age-test1:-0.3 age-test2:-0.2 age-weight:0.5 test1-test2:0.8 test1-weight:0.1 test2-weight:0.4 absent:0"
	const oneWay = "a-b:2 a-c:4 c-d:-6 absent:0"
	folder := testkit.Shared(t, "inputs")
	for _, s := range []sample{
		{file: "knn_distance.csv", options: Options{Threshold: new(0.5), Distances: true}, want: "a-b:0.2 b-c:0.1 c-d:-0.2 absent:0"},
		{file: "hash_header.tsv", says: `the weight is ambiguous: it may be any of the columns "pvalue", "rho"`},
		{file: "hash_header.tsv", options: Options{WeightColumn: "rho"}, want: "a-b:-0.8 b-c:0.7 absent:0"},
		{file: "corr_no_index.csv", want: correlations},
		{file: "corr_no_index.parquet", want: correlations},
		{file: "one_way.csv", want: oneWay, says: "the other counts alone"},
		{file: "one_way.csv", options: Options{Threshold: new(1.0)}, want: "a-b:1 a-c:3 a-d:-1 b-c:-1 b-d:-1 c-d:-7 absent:0"},
		{file: "cytoscape_edges.csv", want: "p-q:0.5 p-r:1 q-r:-0.5 absent:0"},
		{file: "relations.net", says: `several relations, "1: likes", "2: dislikes"; choose with --relation`},
		{file: "relations.net", options: Options{Relation: "likes,-dislikes"}, want: "p-q:1 p-r:-1 q-r:-1 absent:0"},
		{file: "xml_weight.graphml", want: "70-71:2 71-72:-0.5 absent:0"},
		{file: "yed_labels.graphml", want: "p-q:1 absent:-1"},
		{file: "count_line.txt", says: "it may count the nodes and edges"},
		{file: "count_line.txt", options: Options{SkipRows: 1}, want: "1-2:1 1-4:1 2-3:1 3-4:1 absent:-1"},
		{file: "savetxt_ids.txt", want: "0-1:1.5 0-2:-2 1-2:0.25 1-4:1 2-3:3 3-4:-0.5 absent:0"},
		{file: "r_scientific_id.csv", want: "100000-2:0 absent:-1", says: `"1e+05", as the same node as 100000`},
		{file: "numeric_sif.sif", want: "1017-1026:-1 1026-7157:1 4193-7157:0 absent:0"},
		{file: "formula_zero.xlsx", says: "a formula with no saved value"},
		{file: "escapes.xlsx", want: "Ann-Bob:1 Ann-Cy:-1 Bob-Cy:1 Cy-probe_x0041_b:-1 absent:0"},
		{file: "date_format_56.xlsx", says: `"2025-01-01" is not a number`},
		{file: "iceberg", says: "an Iceberg table"},
		{file: "iceberg/data", says: "an Iceberg table"},
		{file: "null_partition", says: `("source"): the node id is missing`},

		{file: "string_export.tsv", want: "GA-GB:0.9 GA-GD:0.6 GB-GC:0.7 absent:-1"},
		{file: "splink.csv", options: Options{WeightColumn: "match_weight"}, want: "1-2:4 2-3:-3 3-4:6 absent:0"},
		{file: "lower_na.csv", want: "a-b:0.5 a-c:-0.2 a-d:0.1 b-c:0.1 b-d:0.1 c-d:0.1 absent:0"},
		{file: "merged_index.xlsx", want: "Ann-Bob:1.5 Ann-Cy:-2 Bob-Cy:0.25 Bob-Eve:1 Cy-Dee:3 Dee-Eve:-0.5 absent:0"},
		{file: "project.paj", want: "p-q:2 q-r:-1 absent:0", says: `The ground truth is the partition "camp.clu"`},
		{file: "commented_size.mtx", want: "1-2:1 1-3:1 3-4:1 absent:-1"},
		{file: "unsigned.mtx", want: "1-2:1 1-3:1 2-3:1 2-5:1 3-4:1 4-5:1 absent:-1"},
		{file: "ucinet.dl", want: "1-2:1 2-3:-1 3-4:1 5 6 absent:0"},
		{file: "sparse.npz", want: "0-1:1.5 0-2:-2 1-2:0.25 1-4:1 2-3:3 3-4:-0.5 absent:0"},

		{file: "two_matrices.net", says: "several relations"},
		{file: "constant_column.csv", says: `the variable "d" has no correlations at all`},
		{file: "formula_no_value.xlsx", says: "a formula with no saved value"},
		{file: "stata.dta", says: "a Stata file, a binary format"},
	} {
		t.Run(s.file, func(t *testing.T) {
			s.file = filepath.Join(folder, s.file)
			result, err := Read(t.Context(), s.file, s.options)
			s.check(t, result, err)
			if err == nil && strings.Contains(strings.Join(result.Summary.Notes, " "), "weights are 0 and 1") {
				t.Errorf("no file here has such weights, and the notes are %q", result.Summary.Notes)
			}
		})
	}
}
