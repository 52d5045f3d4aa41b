package experiment

import (
	"slices"
	"strings"
	"testing"
)

func TestSolvesBeginThreeGroupsAheadAndEveryTrialRunsOnce(t *testing.T) {
	p, order := &Plan{}, []int{}
	for i, group := range strings.Split("a,a,b,b,,c,d,d,a,e,e", ",") {
		p.trials, order = append(p.trials, trial{group: group}), append(order, i)
	}
	if got, want := p.withSolvesAhead(order), []int{0, 2, 5, 6, 1, 9, 3, 4, 7, 8, 10}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
