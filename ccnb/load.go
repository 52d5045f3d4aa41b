package ccnb

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/mat"

	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/datasets"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/option"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
)

// UnavailableError is Load's error for a real data set that cannot be had. It names the file, its URL and where to put it.
type UnavailableError = datasets.UnavailableError

// Catalogue lists the names of the data sets that Load knows.
func Catalogue() []string { return datasets.Names() }

// Load reads an instance from a name of the [Catalogue], a file, a folder of Parquet parts, or an HTTP(S) URL.
// It detects the format and the layout. Where a file is ambiguous, its error names the option that settles it.
// The instance's Summary tells what was merged, dropped or assumed. A file is read anew at each call.
//
// The usual options follow, and the package comment lists all:
//   - [Absent]: the weight of an unlisted pair. By default it is 0, or −1 if no pair is negative.
//   - [Threshold], [Distances], [Probabilities], [Modularity]: how values become weights. By default they are the weights.
//   - [Correlate], [Neighbors]: read a table of samples, or of vectors or text. By default the source holds pairs.
//   - [NodeTable]: a file with the nodes' attributes and ground truth.
//   - [Format], [Columns], [WeightColumn]: detected by default.
//
// See also [LoadRecords], [FromMatrix], [FromSQL] and docs/formats.md.
func Load(source string, options ...Option) (*Instance, error) {
	catalogued := slices.Contains(Catalogue(), source)
	if !catalogued {
		source = provenance.Input(source)
	}
	in, err := load(connectors.Redacted(source), options, func(ctx context.Context, o connectors.Options) (*connectors.Result, error) {
		if source == "" {
			return nil, errors.New("the source is empty; give a file, a URL or a name of the catalogue")
		}
		if catalogued {
			return datasets.Load(ctx, source, o)
		}
		result, err := connectors.Read(ctx, source, o)
		if errors.Is(err, fs.ErrNotExist) && !strings.ContainsAny(source, "./") && o.NodeTable == "" {
			err = fmt.Errorf("%w, and the catalogue has only %s", err, strings.Join(Catalogue(), ", "))
		}
		return result, err
	})
	if err == nil && !catalogued {
		in.origin.path = source
		// An array has no records but its vectors.
		isArray := slices.Contains([]string{choice.FormatNPY, choice.FormatNPZ, choice.FormatMAT}, in.Summary.Format)
		in.origin.records = in.origin.options.Neighbors != nil && !isArray
	}
	return in, err
}

// LoadRecords reads a table with a row for each node, as an instance with no pairs. The nodes keep the order of the rows.
// Every column becomes an attribute, those of the ids and the ground truth too.
//
// It takes the options of [Load] that describe a table, and:
//   - [NodeColumn]: the ids. By default they are a column with a name such as "id", or else the first if it tells the rows apart.
//   - [TruthColumn]: the ground truth. By default it is a column with a name such as "truth", if there is one.
//
// See also [Ask], [Neighbors] and docs/neighbors.md.
func LoadRecords(source string, options ...Option) (*Instance, error) {
	source = provenance.Input(source)
	in, err := load(connectors.Redacted(source), options, func(ctx context.Context, o connectors.Options) (*connectors.Result, error) {
		return connectors.ReadRecords(ctx, source, o)
	})
	if err == nil {
		in.origin.path, in.origin.records = source, true
	}
	return in, err
}

// FromSQL reads the rows of a query as an edge list, or with Correlate as samples. The cell imports the driver.
func FromSQL(db *sql.DB, query string, options ...Option) (*Instance, error) {
	return load(query, options, func(ctx context.Context, o connectors.Options) (*connectors.Result, error) {
		if db == nil {
			return nil, errors.New("there is no database to query")
		}
		rows, err := db.QueryContext(ctx, query)
		if err != nil {
			return nil, fmt.Errorf("the query failed: %w", err)
		}
		return connectors.FromSQL(ctx, rows, o)
	})
}

// FromGraph reads a gonum graph. An edge with no weight is +1, and a node is named by its DOTID or else its id.
func FromGraph(g graph.Graph, options ...Option) (*Instance, error) {
	return load("a gonum graph", options, func(ctx context.Context, o connectors.Options) (*connectors.Result, error) {
		return connectors.FromGraph(ctx, g, o)
	})
}

// FromMatrix reads a square gonum matrix of weights. The names may be nil. It takes the options of [Load], such as:
//   - [Threshold]: the entries are similarities.
//   - [Correlate]: the entries are samples, in which NaN is a missing value. The names are those of the variables.
//   - [Neighbors]: each row is a vector.
//
// See also [FromGraph], [FromPoints] and [Instance.Matrix].
func FromMatrix(m mat.Matrix, names []string, options ...Option) (*Instance, error) {
	return load("a gonum matrix", options, func(ctx context.Context, o connectors.Options) (*connectors.Result, error) {
		return connectors.FromMatrix(ctx, m, names, o)
	})
}

// FromPoints gives each pair of points the weight threshold − distance. The names may be nil.
func FromPoints[P any](points []P, names []string, distance func(a, b P) float64, threshold float64, options ...Option) (*Instance, error) {
	options = append(slices.Clip(options), func(s *settings) { s.load.options.Threshold, s.load.options.Distances = &threshold, true })
	return load("points", options, func(ctx context.Context, o connectors.Options) (*connectors.Result, error) {
		return connectors.FromPoints(ctx, points, names, distance, *o.Threshold, o)
	})
}

// CheckLoadOptions reports an option of Load that no source could satisfy.
func CheckLoadOptions(options ...Option) error { return newSettings(options).load.options.Validate() }

func load(subject string, options []Option, read func(context.Context, connectors.Options) (*connectors.Result, error)) (*Instance, error) {
	s := newSettings(options)
	readers := []option.Reader{option.Loading}
	if s.load.options.Correlate != "" {
		readers = append(readers, option.ThreadedLoad)
	}
	if s.load.options.Neighbors != nil {
		readers = append(readers, option.ThreadedLoad, option.SearchingLoad)
		s.load.options.Seed, s.load.options.NoCache = s.seed, s.noCache
	}
	if err := s.checkIgnored("Load", readers...); err != nil {
		return nil, err
	}
	t := s.beginReading("Loading " + subject)
	defer t.end()
	o := s.load.options
	o.Progress = func(done, total int64) {
		t.progress(int(done>>10), int(total>>10), fmt.Sprintf("downloaded %.1f MB", float64(done)/1e6))
	}
	o.Threads, o.Correlated = s.threads, func(done, total int64) { t.progress(int(done), int(total), "pairs correlated") }
	o.Searched = func(done, total int64) { t.progress(int(done), int(total), "finding neighbours") }
	result, err := read(t.ctx, o)
	step := provenance.Step{Call: "load", Subject: subject, Parameters: s.load.given}
	if missing, ok := errors.AsType[*UnavailableError](err); ok {
		step.Missing = missing.Error()
		provenance.Record(step)
	}
	if err != nil {
		return nil, err
	}
	if provenance.Active() {
		step.Fingerprint, step.Citation = result.Instance.Fingerprint(), result.Summary.Citation
		provenance.Record(step)
	}
	return &Instance{Instance: result.Instance, Summary: &result.Summary, origin: &origin{options: s.load.options, read: read}}, nil
}
