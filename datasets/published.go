package datasets

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/connectors"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
)

var copyLimits = connectors.Limits{Unpacked: largestCopy}.OrDefault()

func parseBlogLinks(ctx context.Context, file string, data []byte) (*connectors.Result, error) {
	result, err := connectors.ReadBytes(ctx, file, data, connectors.Options{Member: "polblogs.gml", Format: "gml", TruthColumn: "value", Limits: copyLimits})
	if err != nil {
		return nil, err
	}
	in := result.Instance
	names := make([]string, in.Nodes())
	for u, name := range in.Names() {
		names[u] = strings.TrimSpace(name) // two labels end in a blank
	}
	if in.Truth() == nil {
		return nil, errEdited
	}
	truth := &signed.Truth{Labels: in.Truth().Labels}
	for _, class := range in.Truth().Classes {
		truth.Classes = append(truth.Classes, cmp.Or(map[string]string{"0": "liberal", "1": "conservative"}[class], class))
	}
	if in, err = in.WithTruth(truth); err != nil {
		return nil, err
	}
	// The file's "value" is the party in numbers, and its "source" names the directories that list the blog.
	attributes := []signed.Attribute{{Name: "party", Values: arcs.ClassesOf(in)}}
	for _, a := range in.Attributes() {
		if a.Name == "source" {
			attributes = append(attributes, a)
		}
	}
	return rebuilt(result, names, slices.Clone(in.Pairs()), truth, attributes)
}

func parseBlogs(ctx context.Context, file string, data []byte) (*connectors.Result, error) {
	result, err := parseBlogLinks(ctx, file, data)
	if err != nil {
		return nil, err
	}
	in := result.Instance
	pairs, party := slices.Clone(in.Pairs()), in.Truth().Labels
	for i, p := range pairs {
		if party[p.U] != party[p.V] {
			pairs[i].Weight = -1
		}
	}
	return rebuilt(result, in.Names(), pairs, in.Truth(), in.Attributes())
}

func rebuilt(old *connectors.Result, names []string, pairs []signed.Pair, truth *signed.Truth, attributes []signed.Attribute) (*connectors.Result, error) {
	in, err := signed.New(names, pairs, -1)
	if err == nil {
		in, err = in.WithTruth(truth)
	}
	if err == nil {
		in, err = in.WithAttributes(attributes)
	}
	return &connectors.Result{Instance: in, Summary: old.Summary}, err
}

func parseBitcoin(ctx context.Context, file string, data []byte) (*connectors.Result, error) {
	return connectors.ReadBytes(ctx, file, data, connectors.Options{Format: "edges", Repeats: "sum", Limits: copyLimits})
}
