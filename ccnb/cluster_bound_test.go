package ccnb

import (
	"path/filepath"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestABoundFromAnEarlierProgramServesAllButAReport(t *testing.T) {
	t.Setenv("CCNB_CACHE", t.TempDir())
	in := Wrap(testkit.RandomInstance(t, 31, 8, 1, 0))
	optimum := testkit.Optimum(in.Instance)
	rememberBound(newSettings(nil), fromSolve, in.Digest(), knownBound{Known: true, Lower: optimum})
	rememberBound(newSettings(nil), fromSolve, in.Digest(), knownBound{Known: true, Lower: optimum / 2})
	delete(foundHere.bounds, fromSolve.key(in.Digest()))

	short := Method(MethodShortSearch) // it proves nothing itself
	if c, err := Cluster(in, short); err != nil || c.Status != cluster.Optimal || c.Lower != optimum {
		t.Errorf("%+v, %v; want the bound %v", c, err, optimum)
	}
	if c, err := Cluster(in, short, NoCache()); err != nil || c.Bounded {
		t.Errorf("with no cache: %+v, %v", c, err)
	}
	t.Setenv(provenance.LogVariable, filepath.Join(t.TempDir(), "log"))
	if c, err := Cluster(in, short); err != nil || c.Bounded || c.Status != cluster.Finished {
		t.Errorf("in a report: %+v, %v", c, err)
	}
}

// Version 1 of each source could pass the optimum beside huge weights.
func TestABoundOfVersion1IsNotServed(t *testing.T) {
	t.Setenv("CCNB_CACHE", t.TempDir())
	in := Wrap(testkit.HeavyInstance(t, 77, 5))
	for _, source := range []boundSource{fromSolve, fromProve} {
		source.version = "1"
		rememberBound(newSettings(nil), source, in.Digest(), knownBound{Known: true, Lower: 1e30})
	}
	if c, err := Cluster(in, Method("singletons")); err != nil || c.Bounded {
		t.Errorf("%+v, %v", c, err)
	}
}
