package ruledexact

import (
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/check/rulecheck"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestTheClusteringImprovesBesideTheBound(t *testing.T) {
	in := testkit.RandomInstance(t, 1, 60, 0.1, 0)
	for _, limited := range []bool{true, false} {
		// The optimum with no rules has more clusters than three, so only a search can improve on the placement.
		s := fromAnyPlacement(t, in, rulecheck.Rules{MaxClusters: 3, MaxSize: 20})
		if limited {
			s.options.Deadline = time.Now().Add(time.Hour)
		}
		placed := s.Cost
		s.later.began = time.Now().Add(-100 * time.Millisecond)
		if _, err := s.solveStandIn(t.Context(), standIn{Instance: in}, make(signed.Clustering, 60), false, 0); err != nil {
			t.Fatal(err)
		}
		if s.later.labels == nil || s.later.cost >= placed || !s.plan.Keeps(s.later.labels) {
			t.Errorf("the later searches went from %v to %v", placed, s.later.cost)
		}
		// With no deadline the clock must not change the result.
		if taken := s.Cost < placed; taken != limited {
			t.Errorf("with a deadline (%v) the cost went from %v to %v", limited, placed, s.Cost)
		}
	}
}
