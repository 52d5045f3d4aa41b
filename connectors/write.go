package connectors

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
	"github.com/ccnb-go/corrclust/internal/load/formats"
)

func holdsInstance(w formats.Writer) bool   { return w.Instance != nil }
func holdsClustering(w formats.Writer) bool { return w.Clustering != nil }
func holdsMetric(w formats.Writer) bool     { return w.Metric != nil }

// CheckDestination reports whether Write knows the extension of path.
func CheckDestination(path string) error {
	_, err := formats.WriterFor(path, holdsInstance)
	return err
}

// Write saves an instance in the format of path's extension, atomically. Reading
// the file gives the same fingerprint, unless the notes say otherwise; they tell
// of all that the format holds in a way of ours, or not at all.
func Write(path string, in *signed.Instance) (notes []string, err error) {
	format, err := formats.WriterFor(path, holdsInstance)
	if err != nil {
		return nil, err
	}
	if notes, err = format.CheckInstance(in); err != nil {
		return nil, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return notes, save(path, func(w *bufio.Writer) error { return format.Instance(w, in) })
}

// CheckClusteringDestination reports whether WriteClustering knows the extension of path.
func CheckClusteringDestination(path string) error {
	_, err := formats.WriterFor(path, holdsClustering)
	return err
}

// WriteClustering saves the columns node and cluster as .csv, .tsv or .parquet,
// or the whole graph as .graphml, with the node attribute cluster for Gephi to colour by.
// There a modularity instance has the edges that it was made of.
func WriteClustering(path string, in *signed.Instance, c signed.Clustering) error {
	format, err := resultWriter(path, holdsClustering, in, len(c))
	if err != nil {
		return err
	}
	return save(path, func(w *bufio.Writer) error { return format.Clustering(w, in, c) })
}

// WriteMetric saves a point of CC-LP as .csv, .tsv or .parquet, in the columns source,
// target, weight and x. It has a row for every listed pair and for every absent
// pair with x < 1, so a pair with no row has x = 1.
func WriteMetric(path string, in *signed.Instance, x signed.Metric) error {
	format, err := resultWriter(path, holdsMetric, in, x.Nodes())
	if err != nil {
		return err
	}
	return save(path, func(w *bufio.Writer) error { return format.Metric(w, in, x) })
}

// resultWriter returns the writer for a result with that many nodes, which must be those of the instance.
func resultWriter(path string, holds func(formats.Writer) bool, in *signed.Instance, nodes int) (formats.Writer, error) {
	format, err := formats.WriterFor(path, holds)
	if err != nil {
		return format, err
	}
	if err = format.CheckNames(in); err == nil && nodes != in.Nodes() {
		err = fmt.Errorf("the result has %d nodes and the instance %d", nodes, in.Nodes())
	}
	if err != nil {
		return format, fmt.Errorf("cannot write %s: %w", path, err)
	}
	return format, nil
}

// save compresses if the path ends in .gz. The buffer keeps the first error of any write until it is flushed.
func save(path string, fill func(*bufio.Writer) error) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		finish := func() error { return nil }
		if strings.EqualFold(filepath.Ext(path), ".gz") {
			packer := gzip.NewWriter(w)
			w, finish = packer, packer.Close
		}
		buffered := bufio.NewWriter(w)
		return errors.Join(fill(buffered), buffered.Flush(), finish())
	})
}
