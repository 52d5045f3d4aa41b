// Package formats is the third stage of loading. It has a file for each format, which
// registers how the format is known, its decoder, and its writers if it has any.
// A decoder gives a table, a matrix or a graph, and does not guess what they mean.
package formats

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/fetch"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
	"github.com/ccnb-go/corrclust/internal/load/table"
)

// format is all that ccnb knows of one.
type format struct {
	sniff.Signature
	decode func(*input) (*decoded.Content, error)
	// relational says that a file may hold several relations, among which Options.Relation chooses.
	relational bool
	Writer
}

var registry = map[string]format{}

func register(f format) { registry[f.Name] = f }

// Signatures returns those of all formats.
var Signatures = sync.OnceValue(func() (all sniff.Signatures) {
	for _, name := range slices.Sorted(maps.Keys(registry)) {
		all = append(all, registry[name].Signature)
	}
	return all
})

// Options are the settings of this stage. connectors.Options describes them.
type Options struct {
	Table                   table.Options
	Sheet, Member, Relation string
	Rules                   arcs.Rules
	// MergeTimes says that the user chose how repeats merge, which then holds for the edges of different times too.
	MergeTimes bool
	// Samples says that an array is a table of samples, whose variables lie along the dimension VariableAxis.
	Samples      bool
	VariableAxis int
	// Vectors says that its rows are read once and in order, so that it need not be decoded as a whole.
	Vectors bool
}

// input is what a decoder works on.
type input struct {
	Options
	ctx  context.Context
	file *fetch.File
	// text is the content of a file that is not binary.
	text   string
	limits quota.Limits
	notes  *diag.Notes
}

// content returns content with no nodes yet.
func (in *input) content() *decoded.Content {
	return &decoded.Content{Arcs: arcs.New(in.ctx, in.Rules)}
}

// Decode runs the decoder of the format that a file matches.
func Decode(ctx context.Context, file *fetch.File, match sniff.Match, o Options, notes *diag.Notes) (*decoded.Content, error) {
	f := registry[cmp.Or(match.Format, choice.FormatCSV)]
	if o.Relation != "" && !f.relational {
		return nil, fmt.Errorf("the format %s has no relations for %s to choose among", f.Name, diag.UseRelation)
	}
	if file.Member != "" {
		o.Member = "" // it has chosen the file
	}
	content, err := f.decode(&input{o, ctx, file, match.Text, o.Rules.Limits.OrDefault(), notes})
	if err != nil {
		return nil, err
	}
	stem, _ := fetch.SplitName(file.Name)
	content.Format, content.Arcs.Title = cmp.Or(content.Format, f.Name), cmp.Or(content.Arcs.Title, strings.ToValidUTF8(stem, "?"))
	return content, nil
}
