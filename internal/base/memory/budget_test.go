package memory

import (
	"math"
	"runtime"
	"runtime/debug"
	"strings"
	"testing"
)

func TestABudgetIsShortOnceAnyPartOfItHeldWorkBack(t *testing.T) {
	whole := NewBudget(1000)
	part := BudgetOf(whole.In(t.Context())).Less(200).Share(0.5)
	if got := part.Fit(40, 10); got != 40 || whole.Short() {
		t.Errorf("%d of 40 items of 10 bytes fit into 400; short: %v", got, whole.Short())
	}
	if got := part.Fit(41, 10); got != 40 || !whole.Short() {
		t.Errorf("%d of 41 items of 10 bytes fit into 400; short: %v", got, whole.Short())
	}
	if got := whole.Less(2000).Fit(1, 1); got != 0 {
		t.Errorf("%d items fit into a spent budget", got)
	}
}

func TestAContextWithNoBudgetHasNoLimit(t *testing.T) {
	none := BudgetOf(t.Context()).Less(1e30).Share(0.1)
	if got := none.Fit(math.MaxInt, 1e9); got != math.MaxInt || none.Short() {
		t.Errorf("%d items fit; short: %v", got, none.Short())
	}
}

func TestAGrantLeavesOutWhatIsHeldAndRefusesWhatCannotFit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(100e6))
	held := make([]byte, 60e6)
	ctx, err := Grant(t.Context(), 1e6, "the work")
	if got := BudgetOf(ctx).Bytes(); err != nil || got < 20e6 || got > 40e6 {
		t.Errorf("a budget of %g bytes beside 60 MB of 100: %v", got, err)
	}
	if _, err := Grant(t.Context(), 50e6, "the work"); err == nil || !strings.Contains(err.Error(), "the work needs about 50 MB") {
		t.Errorf("50 MB beside 60 MB of 100: %v", err)
	}
	runtime.KeepAlive(held)
	if _, err := Grant(t.Context(), 50e6, "the work"); err != nil {
		t.Errorf("garbage counted as held: %v", err)
	}
}

func TestTheCollectorHearsOfALimitAndTheUsersOwnStays(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(math.MaxInt64))
	first := Limit()
	if told := float64(debug.SetMemoryLimit(-1)); told >= first || Limit() != first {
		t.Errorf("the collector was told %g of %g, and then the limit was %g", told, first, Limit())
	}
	debug.SetMemoryLimit(100e6)
	if got := Limit(); got != 100e6 || debug.SetMemoryLimit(-1) != 100e6 {
		t.Errorf("GOMEMLIMIT of 100 MB became %g, and %d for the collector", got, debug.SetMemoryLimit(-1))
	}
}
