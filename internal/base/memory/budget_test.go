package memory

import (
	"math"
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
