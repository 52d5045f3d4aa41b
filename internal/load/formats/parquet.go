package formats

import (
	"bufio"
	"bytes"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/columnar"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/parquetfile"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{
			Name: choice.FormatParquet, Aliases: []string{"pq", "parq"},
			Magic: sniff.Prefix("PAR1", "PARE"), InParts: true, Tabular: true,
		},
		decode: decodeParquet,
		Writer: Writer{Extension: ".parquet", Instance: writeParquet, Clustering: writeParquetClustering, Metric: writeParquetMetric,
			Table: writeParquetTable, holdsNodeData: true, takesModularity: true, fits: fitsParquet},
	})
}

func decodeParquet(in *input) (*decoded.Content, error) {
	var parts []*columnar.Part
	for _, stored := range in.file.Parts {
		part, err := columnar.OnDisk(stored)
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	if data := in.file.Data; parts == nil {
		file, err := parquetfile.Open(bytes.NewReader(data), int64(len(data)))
		if err != nil {
			return nil, err
		}
		parts = append(parts, columnar.InMemory(file))
	}
	if len(parts) > 1 {
		in.notes.Add("Read the %d parts in the folder.", len(parts))
	}
	return in.storedByColumns(parts...)
}

// storedByColumns gives the table of the parts, and what a record of ours in the first one states.
func (in *input) storedByColumns(parts ...*columnar.Part) (_ *decoded.Content, err error) {
	content := in.content()
	if encoded, found := parts[0].Metadata(recordKey); found {
		if err := readRecord(encoded, content.Arcs, in.notes); err != nil {
			return nil, err
		}
	}
	content.Columns, err = columnar.New(in.ctx, parts, in.limits)
	return content, err
}

func writeParquetClustering(w *bufio.Writer, in *signed.Instance, c signed.Clustering) error {
	labels := make([]int64, len(c))
	for u, label := range c {
		labels[u] = int64(label)
	}
	return parquetfile.Write(w, []parquetfile.Column{parquetfile.Texts("node", in.Names()), parquetfile.Ints("cluster", labels)}, nil)
}

func writeParquetMetric(w *bufio.Writer, in *signed.Instance, x signed.Metric) error {
	var pairs []signed.Pair
	var distances []float64
	err := eachDistance(in, x, func(p signed.Pair, distance float64) error {
		if pairs, distances = append(pairs, p), append(distances, distance); len(pairs)%quota.CheckEvery == 0 {
			return quota.CheckRows(2 * float64(len(pairs)))
		}
		return nil
	})
	if err != nil {
		return err
	}
	return parquetfile.Write(w, append(pairColumns(in.Names(), pairs), parquetfile.Floats("x", distances)), nil)
}
