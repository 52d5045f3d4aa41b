package connectors

import (
	"context"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/fetch"
	"github.com/ccnb-go/corrclust/internal/load/formats"
	"github.com/ccnb-go/corrclust/internal/load/layout"
	"github.com/ccnb-go/corrclust/internal/load/merge"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

// Read loads a file, a folder of Parquet parts, or an HTTP(S) URL, which it keeps
// in the cache. It knows formats and compression by content, then by extension.
func Read(ctx context.Context, source string, o Options) (*Result, error) {
	return load(ctx, Redacted(source), o, func(notes *diag.Notes) (*Result, error) {
		file, err := fetch.Open(ctx, source, o.forFetch(), notes)
		if err != nil {
			return nil, err
		}
		result, err := readFile(ctx, file, o, notes)
		if err != nil && fetch.IsURL(source) && !o.Refresh {
			err = diag.Advised(err, "the download is cached, and "+diag.UseRefresh+" fetches it again")
		}
		return result, err
	})
}

// ReadBytes is Read for the content of a file with the given name.
func ReadBytes(ctx context.Context, name string, data []byte, o Options) (*Result, error) {
	return load(ctx, name, o, func(notes *diag.Notes) (*Result, error) {
		file, err := fetch.Unpack(ctx, name, data, o.forFetch(), notes)
		if err != nil {
			return nil, err
		}
		return readFile(ctx, file, o, notes)
	})
}

// Redacted returns a source as messages and reports show it. A URL loses its user, password and query, which may be secret.
func Redacted(source string) string { return fetch.Redacted(source) }

// load runs the stages, names the source in their error or summary, and joins the node table.
func load(ctx context.Context, source string, o Options, stages func(*diag.Notes) (*Result, error)) (*Result, error) {
	if err := o.Validate(); err != nil {
		return nil, err
	}
	var notes diag.Notes
	result, err := stages(&notes)
	if err != nil {
		return nil, diag.Within(source, err)
	}
	result.Summary.Source, result.Summary.Notes = source, notes
	return joinNodeTable(ctx, result, o)
}

// readFile runs the stages that follow fetching.
func readFile(ctx context.Context, file *fetch.File, o Options, notes *diag.Notes) (*Result, error) {
	var content *decoded.Content
	var err error
	if o.Neighbors != nil {
		content, err = decodeRows(ctx, file, o, notes)
	} else {
		content, err = decode(ctx, file, o.forSniff(), o.forDecode(), notes)
	}
	if err != nil {
		return nil, file.Place(err)
	}
	file.Data, file.Members = nil, nil // so that they are freed with the content
	result, err := assemble(ctx, content, o, notes)
	return result, file.Place(err)
}

// fromValue loads data that a program holds, and that fill gives as decoded content.
func fromValue(ctx context.Context, source, title, format string, o Options, fill func(*decoded.Content) error) (*Result, error) {
	return load(ctx, source, o, func(notes *diag.Notes) (*Result, error) {
		content := &decoded.Content{Format: format, Arcs: arcs.New(ctx, o.forDecode().Rules)}
		content.Arcs.Title = title
		if err := fill(content); err != nil {
			return nil, err
		}
		return assemble(ctx, content, o, notes)
	})
}

// decode sniffs the format of a file, and runs its decoder.
func decode(ctx context.Context, file *fetch.File, sniffing sniff.Options, decoding formats.Options, notes *diag.Notes) (*decoded.Content, error) {
	match, err := formats.Signatures().Detect(file, sniffing, notes)
	if err != nil {
		return nil, err
	}
	return formats.Decode(ctx, file, match, decoding, notes)
}

// assemble chooses the layout of decoded content, and merges its pairs.
func assemble(ctx context.Context, content *decoded.Content, o Options, notes *diag.Notes) (*Result, error) {
	if o.Neighbors != nil {
		return assembleNeighbors(ctx, content, o, notes)
	}
	if o.Text != nil {
		return nil, errTextAlone
	}
	choice, err := layout.Read(content, o.forLayout(), notes)
	if err != nil {
		return nil, err
	}
	format, list := content.Format, content.Arcs
	if choice.Matrix {
		format += " (matrix)"
	}
	if content.Columns == nil && o.Correlate == "" { // the text is garbage now, and about as large as the list
		memory.Reclaim(quota.ListedRow * float64(len(list.From)))
	}
	o.Modularity = chooseResolution(list.Resolution, o, notes)
	in, merged, err := merge.Instance(ctx, list, o.forMerge(), notes)
	if err != nil {
		return nil, err
	}
	result := &Result{in, Summary{
		Format: format, Columns: choice.Columns, Rows: merged.Rows, SelfLoops: merged.SelfLoops, Repeats: merged.Repeats, BothDirections: merged.BothDirections,
		Conflicts: merged.Conflicts, Cancelled: merged.Cancelled, Merge: merged.Merge, Absent: in.Absent(), AbsentRule: merged.AbsentRule,
		Samples: choice.Samples, Constant: choice.Constant, Warnings: choice.Warnings,
	}}
	return withModularity(result, o, choice.Diagonal, notes)
}
