package ccnb

import (
	"cmp"
	"strings"

	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/base/option"
)

// Neighbors reads the rows of a table, an array or a gonum matrix as nodes, and lists a pair if either end is among
// the other's k nearest. A row is the vector of its numbers, unless VectorColumn or Text says otherwise.
// With no Threshold the result is a modularity instance. With one, a pair weighs its cosine − the threshold,
// or the threshold − its distance. Load then also reads Seed, Threads and NoCache. docs/neighbors.md has the rules.
func Neighbors(k int) Option {
	return loadOption(option.Neighbors, k, func(o *connectors.Options) { o.Neighbors = &k })
}

// Metric sets how [Neighbors] compares vectors: by [MetricCosine], which is the default, or by [MetricEuclidean].
func Metric(name string) Option {
	return loadOption(option.Metric, name, func(o *connectors.Options) { o.Metric = cmp.Or(name, "(empty)") })
}

// VectorColumn chooses the column that holds each row's vector for Neighbors: lists of Parquet or Arrow, or text such as "[0.1, 0.2]".
func VectorColumn(column string) Option {
	return loadOption(option.VectorColumn, column, func(o *connectors.Options) { o.VectorColumn = column })
}

// Text makes Neighbors, or the prior of Ask, compare rows by the text of some columns, which are chosen by name or
// by position from "1". Their similarity is the cosine of TF-IDF vectors of character trigrams, from 0 to 1.
func Text(columns ...string) Option {
	return loadOption(option.Text, strings.Join(columns, ", "), func(o *connectors.Options) { o.Text = append([]string{}, columns...) })
}
