// Package links reads a file of pairs that must be together or apart, through the stages that load any table.
package links

import (
	"context"
	"errors"

	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/fetch"
	"github.com/ccnb-go/corrclust/internal/load/formats"
	"github.com/ccnb-go/corrclust/internal/load/layout"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

// Read returns the links in a file or at a URL among the named nodes, and notes on what it assumed or passed over.
func Read(ctx context.Context, source string, names []string) (layout.Links, diag.Notes, error) {
	var notes diag.Notes
	limits := quota.Limits{}.OrDefault()
	file, err := fetch.Open(ctx, source, fetch.Options{Formats: formats.Signatures(), Limits: limits}, &notes)
	if err != nil {
		return layout.Links{}, nil, diag.Within(fetch.Redacted(source), err)
	}
	links, err := decode(ctx, file, limits, names, &notes)
	return links, notes, diag.Within(fetch.Redacted(source), file.Place(err))
}

func decode(ctx context.Context, file *fetch.File, limits quota.Limits, names []string, notes *diag.Notes) (layout.Links, error) {
	// As a format, "edges" stands for any table.
	match, err := formats.Signatures().Detect(file, sniff.Options{Format: layout.Edges, Limits: limits}, notes)
	if errors.Is(err, sniff.ErrEmpty) {
		return layout.Links{}, errors.New("the table is empty")
	} else if err != nil {
		return layout.Links{}, err
	}
	content, err := formats.Decode(ctx, file, match, formats.Options{Rules: arcs.Rules{Limits: limits}}, notes)
	if err != nil {
		return layout.Links{}, err
	}
	return layout.ReadLinks(names, content, notes)
}
