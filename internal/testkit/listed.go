package testkit

import (
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// EveryPairListed returns an ordinary instance with the same weights, in which no pair is absent.
func EveryPairListed(t testing.TB, in *signed.Instance) *signed.Instance {
	t.Helper()
	var pairs []signed.Pair
	for v := range in.Nodes() {
		for u := range v {
			pairs = append(pairs, signed.Pair{U: int32(u), V: int32(v), Weight: in.Weight(u, v)})
		}
	}
	listed, err := signed.New(in.Names(), pairs, 0)
	if err != nil {
		t.Fatal(err)
	}
	return listed
}
