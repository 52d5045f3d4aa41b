// Package allpairs lists the absent pairs of an instance too, for work that cannot take them in bulk.
package allpairs

import (
	"fmt"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
)

// Of returns every pair with its weight, in order. The caller checks that they fit in memory.
func Of(in *signed.Instance) []signed.Pair {
	pairs := make([]signed.Pair, 0, signed.PairCount(in.Nodes()))
	row := make([]float64, in.Nodes())
	for u := range row {
		in.Row(u, row)
		for v := u + 1; v < len(row); v++ {
			pairs = append(pairs, signed.Pair{U: int32(u), V: int32(v), Weight: row[v]})
		}
	}
	return pairs
}

// Plain returns a modularity instance as an ordinary one with the same weights, in which every pair is listed, and any
// other instance as it is. It refuses if the named work would not fit in memory at so many bytes a pair.
func Plain(in *signed.Instance, work string, bytesPerPair float64) (*signed.Instance, error) {
	if in.Modular() == nil {
		return in, nil
	}
	count := signed.PairCount(in.Nodes())
	if err := memory.Check(bytesPerPair*float64(count), fmt.Sprintf("%s lists all %d pairs of a modularity instance, and so", work, count)); err != nil {
		return nil, err
	}
	plain, err := signed.New(in.Names(), Of(in), 0)
	if err != nil {
		return nil, err
	}
	return plain.WithTitle(in.Title()).WithTruth(in.Truth())
}
