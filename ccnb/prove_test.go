package ccnb_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestACachedProofEqualsAFreshOneUnderEveryOption(t *testing.T) {
	in := ccnb.Must(ccnb.Euclidean(25))
	changed := tryEveryOption(t, in, func(options ...ccnb.Option) string {
		p, err := ccnb.Prove(in, options...)
		if err != nil && strings.Contains(err.Error(), "cannot keep rules") {
			return err.Error()
		}
		ccnb.Check(err)
		return fmt.Sprint(p.Labels, p.Cost, p.Lower, p.Status, p.Notes, *p.Certificate)
	})
	for _, name := range []string{"Gap", "MaxRounds", "Start", "TimeLimit", "MaxClusters", "MaxSize", "Together", "Apart", "Constraints"} {
		if !slices.Contains(changed, name) {
			t.Errorf("only %v changed the proof", changed)
		}
	}
}

func TestAGuaranteeTakesTheBestBoundOfEitherKind(t *testing.T) {
	t.Setenv("CCNB_CACHE", t.TempDir())
	// A star of 6 leaves has LP* = 3 and an optimum of 5 weights.
	in := ccnb.Must(ccnb.Load(testkit.WriteFile(t, filepath.Join(t.TempDir(), "star.csv"),
		[]byte("source,target,weight\nz,a,1111\nz,b,1111\nz,c,1111\nz,d,1111\nz,e,1111\nz,f,1111\n")), ccnb.Absent(-1111)))
	solution := ccnb.Must(ccnb.Solve(in, ccnb.Engine("first-order")))
	for _, step := range []struct{ got, want string }{
		{mustCluster(t, in, ccnb.Method(ccnb.MethodShortSearch)).Guarantee(), "cost 5,555, within 67% of the optimum"},
		{ccnb.Must(ccnb.Prove(in, ccnb.TimeLimit(time.Nanosecond), ccnb.Start(mustCluster(t, in)))).Guarantee(),
			"cost 5,555, within 67% of the optimum, by the bound from a solve of CC-LP"},
		{ccnb.Must(ccnb.Prove(in)).Guarantee(), "cost 5,555, optimal"},
		{mustCluster(t, in, ccnb.Method("singletons"), ccnb.Using(solution)).Guarantee(), "cost 6,666, within 20% of the optimum"},
	} {
		if step.got != step.want {
			t.Errorf("got %q, want %q", step.got, step.want)
		}
	}
}

func TestAProofComesBackFromItsFile(t *testing.T) {
	in, path := ccnb.Must(ccnb.Euclidean(20)), filepath.Join(t.TempDir(), "proof.json")
	proof := ccnb.Must(ccnb.Prove(in, ccnb.NoCache()))
	ccnb.Check(proof.SaveCertificate(path))
	verified := ccnb.Must(ccnb.CheckCertificate(path, in))
	if got := verified.Proof; got.Lower != proof.Lower || got.Cost != proof.Cost || got.Status != proof.Status || !slices.Equal(got.Labels, proof.Labels) {
		t.Errorf("got %+v, want %+v", got.Clustering, proof.Clustering)
	}
	for _, f := range []*figure.Figure{proof.Figure(ccnb.Must(ccnb.Solve(in, ccnb.MaxRounds(3)))), verified.Proof.Figure()} {
		if err := f.Save(filepath.Join(t.TempDir(), "figure.svg")); err != nil {
			t.Error(err)
		}
	}
	if _, err := ccnb.LoadCertificate(path, in); err == nil || !strings.Contains(err.Error(), "CheckCertificate") {
		t.Errorf("as a solve: %v", err)
	}
	if _, err := ccnb.Prove(ccnb.Must(ccnb.Euclidean(20, ccnb.Seed(2))), ccnb.Start(proof.Clustering)); err == nil {
		t.Error("the clustering of another instance is taken as a start")
	}
}
