package ccnb_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/ccnb"
	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestWhatMemoryHeldBackHasANoteAndIsNeverKept(t *testing.T) {
	t.Setenv("CCNB_CACHE", t.TempDir())
	in := ccnb.Wrap(testkit.RandomInstance(t, 21, 300, 0.1, 0))
	scarce := ccnb.Context(memory.NewBudget(100e3).In(t.Context()))
	const note = "memory was short"

	short := ccnb.Must(ccnb.Prove(in, ccnb.MaxRounds(5), scarce))
	if checked := ccnb.Must(cluster.Verify(in.Instance, short.Labels, short.Certificate)); checked.Lower != short.Lower {
		t.Errorf("the bound is %v, and the checker finds %v", short.Lower, checked.Lower)
	}
	later := ccnb.Must(ccnb.Prove(in, ccnb.MaxRounds(5)))
	if !strings.Contains(fmt.Sprint(short.Notes), note) || len(later.Notes) > 0 || later.Lower <= short.Lower {
		t.Errorf("with little memory the bound is %v %q, and later %v %q", short.Lower, short.Notes, later.Lower, later.Notes)
	}

	first, second := mustCluster(t, in, scarce), mustCluster(t, in)
	if !strings.Contains(fmt.Sprint(first.Notes), note) || len(second.Notes) > 0 {
		t.Errorf("a search with little memory notes %q, and a later one %q", first.Notes, second.Notes)
	}
}

func TestAStudyKeepsNoRunThatMemoryHeldBack(t *testing.T) {
	t.Setenv("CCNB_CACHE", t.TempDir())
	in := ccnb.Wrap(testkit.RandomInstance(t, 22, 300, 0.1, 0))
	options := []ccnb.Option{ccnb.On(in), ccnb.Methods(ccnb.MethodSearch), ccnb.Context(memory.NewBudget(100e3).In(t.Context()))}
	ccnb.Must(ccnb.Study(options...))
	if again := ccnb.Must(ccnb.Study(options...)); again.Resumed > 0 || !strings.Contains(fmt.Sprint(again.Warnings), "Memory was short") {
		t.Errorf("%d runs were resumed, with the warnings %q", again.Resumed, again.Warnings)
	}
}
