package ccnb_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// cliquesAndABridge returns two cliques of 6 nodes, and a last node with 4 links to each.
func cliquesAndABridge() *ccnb.Instance {
	var pairs []signed.Pair
	for v := range int32(12) {
		for u := v / 6 * 6; u < v; u++ {
			pairs = append(pairs, signed.Pair{U: u, V: v, Weight: 1})
		}
		if v%6 < 4 {
			pairs = append(pairs, signed.Pair{U: v, V: 12, Weight: 1})
		}
	}
	return ccnb.Wrap(ccnb.Must(signed.New(signed.Numbered(13), pairs, -1)))
}

func TestTheBridgeSitsLeastFirmly(t *testing.T) {
	plain := cliquesAndABridge()
	for _, in := range []*ccnb.Instance{plain, ccnb.Wrap(ccnb.Must(plain.WithModularity(1)))} {
		s := ccnb.Must(ccnb.Consensus(in, ccnb.Method("short-search"), ccnb.Resample(0.85), ccnb.Repetitions(20), ccnb.NoCache()))
		least := s.NodeTable().Rows[0]
		if !slices.Equal(s.Consensus.Labels[:12].Sizes(), []int{6, 6}) || least[0].Text != "12" || least[2].Value > 0.75 || slices.Min(s.Firmness[:12]) < 0.8 {
			t.Errorf("the consensus is %v, with the firmness %v", s.Consensus.Labels, s.Firmness)
		}
		for _, c := range append(s.Runs, s.Consensus) {
			if c.Instance != in || c.Cost != in.Cost(c.Labels) || c.Bounded {
				t.Errorf("%+v is not of the whole instance", c)
			}
		}
	}
}

func TestASeedDecidesAConsensusAndItsRunsAreCached(t *testing.T) {
	in := unsolved(t)
	describe := func(options ...ccnb.Option) string {
		s := ccnb.Must(ccnb.Consensus(in, append([]ccnb.Option{ccnb.Repetitions(3), ccnb.Resample(0.5), ccnb.OnIgnored(func(i ccnb.Ignored) { t.Error(i) })}, options...)...))
		return fmt.Sprint(s.Consensus.Labels, s.Firmness, s.Table())
	}
	first := describe()
	stored, _ := filepath.Glob(filepath.Join(os.Getenv("CCNB_CACHE"), "results", "cluster*", "*"))
	searched := ccnb.OnProgress(func(p ccnb.Progress) {
		if strings.HasPrefix(p.Detail, "cost") {
			t.Errorf("a run was searched again: %+v", p)
		}
	})
	if cached := describe(searched); cached != first || len(stored) != 3 {
		t.Errorf("from the files %v it is\n%s\nand first it was\n%s", stored, cached, first)
	}
	if fresh := describe(ccnb.NoCache(), ccnb.Threads(3)); fresh != first {
		t.Errorf("afresh it is\n%s\nand first it was\n%s", fresh, first)
	}
	if other := describe(ccnb.Seed(2)); other == first {
		t.Error("the seed changes nothing")
	}
}

func TestEveryRunAndTheConsensusKeepTheRules(t *testing.T) {
	s := ccnb.Must(ccnb.Consensus(cliquesAndABridge(), ccnb.Repetitions(4), ccnb.Resample(0.6), ccnb.NoCache(),
		ccnb.MaxClusters(3), ccnb.MaxSize(5), ccnb.Together("0", "11"), ccnb.Apart("1", "2", "3")))
	for _, c := range append(s.Runs, s.Consensus) {
		if l := c.Labels; c.Rules == nil || c.Clusters > 3 || slices.Max(l.Sizes()) > 5 || l[0] != l[11] || l[1:4].Count() != 3 {
			t.Errorf("%s breaks a rule: %v", c.Method, l)
		}
	}
	if table := s.Consensus.NodeTable().String(); !strings.Contains(table, "may break the clustering's rules") {
		t.Errorf("the moves do not warn of the rules:\n%s", table)
	}
}

func TestAnInterruptedConsensusTakesTheFinishedRuns(t *testing.T) {
	interruptAfter := func(runs int) (*ccnb.Stability, error) {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		return ccnb.Consensus(cliquesAndABridge(), ccnb.Method("pivot"), ccnb.Context(ctx), ccnb.OnProgress(func(p ccnb.Progress) {
			if p.Done == runs && p.Total == 10 {
				cancel()
			}
		}))
	}
	if s, err := interruptAfter(3); err != nil || len(s.Runs) != 3 || s.Consensus.Status != cluster.Interrupted || !s.Table().Clock || !strings.Contains(s.Table().String(), "after 3 of the 10") {
		t.Errorf("got %+v, %v", s, err)
	}
	if _, err := interruptAfter(1); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestAConsensusRefusesBadOptions(t *testing.T) {
	in := cliquesAndABridge()
	for want, err := range map[string]error{
		"needs at least 2":  errorOf(ccnb.Consensus(in, ccnb.Repetitions(1))),
		"resample is 0;":    errorOf(ccnb.Consensus(in, ccnb.Resample(0))),
		"resample is 80;":   errorOf(ccnb.Consensus(in, ccnb.Resample(80))),
		"no instance":       errorOf(ccnb.Consensus(nil)),
		"cannot keep rules": errorOf(ccnb.Consensus(in, ccnb.Method("pivot"), ccnb.MaxSize(3))),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
