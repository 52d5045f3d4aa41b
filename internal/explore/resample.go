package explore

import (
	"math/rand/v2"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Resample keeps each listed pair with the probability share, at 1/share times its weight. The others weigh 0,
// and not the absent weight, so that every clustering's cost is unchanged in expectation.
// Under modularity it keeps edges at their weight, and at least one, and takes the degrees anew.
// The result has the nodes' names and the title, and no ground truth.
func Resample(in *signed.Instance, share float64, src rand.Source) (*signed.Instance, error) {
	rng, modular := rand.New(src), in.Modular()
	var kept, dropped []signed.Pair
	for _, pair := range in.Graph().Pairs() {
		keep := rng.Float64() < share
		switch {
		case modular == nil && keep:
			kept = append(kept, signed.Pair{U: pair.U, V: pair.V, Weight: pair.Weight / share})
		case modular == nil && in.Absent() != 0:
			kept = append(kept, signed.Pair{U: pair.U, V: pair.V})
		case modular == nil || pair.Weight == 0:
		case keep:
			kept = append(kept, pair)
		default:
			dropped = append(dropped, pair)
		}
	}
	if len(kept) == 0 && len(dropped) > 0 {
		kept = append(kept, dropped[rng.IntN(len(dropped))])
	}
	if modular != nil && len(kept) == 0 {
		return in, nil // a subgraph with no edge to draw
	}
	out, err := signed.New(in.Names(), kept, in.Graph().Absent())
	if err != nil {
		return nil, err
	}
	if out = out.WithTitle(in.Title()); modular != nil {
		return out.WithModularity(modular.Resolution)
	}
	return out, nil
}
