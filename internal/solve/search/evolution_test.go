package search

import (
	"math"
	"slices"
	"testing"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestWorkFollowsProgress(t *testing.T) {
	falling := func(budgets float64) float64 { return 1000 - budgets }
	for name, test := range map[string]struct {
		effort    float64
		costAt    func(budgets float64) float64
		confirmed bool
		want      float64 // budgets spent
	}{
		"a cost that keeps falling":       {costAt: falling, want: 2},
		"the same at a given effort":      {costAt: falling, effort: 1, want: 1},
		"gains too small to wait for":     {costAt: func(budgets float64) float64 { return 1e6 - budgets }, want: 1},
		"gains that end":                  {costAt: func(budgets float64) float64 { return falling(min(budgets, 0.8)) }, want: 1.4},
		"no gain":                         {costAt: func(float64) float64 { return 1000 }, want: 0.5},
		"a best cost that is found again": {costAt: func(float64) float64 { return 1000 }, confirmed: true, want: 0.125},
	} {
		p, best := newPace(1000, test.effort), math.Inf(1)
		for over := false; !over; over = p.isOver() {
			p.spend(p.budget / 200)
			if cost := test.costAt(p.work / p.budget); cost < best {
				best = cost
				p.record(cost)
			} else if test.confirmed {
				p.confirm()
			}
		}
		if spent := p.work / p.budget; math.Abs(spent-test.want) > 0.02 {
			t.Errorf("%s: %v budgets, want %v", name, spent, test.want)
		}
	}
}

func TestAnEasyInstanceEndsEarly(t *testing.T) {
	in := testkit.RandomInstance(t, 1, 30, 0.5, 0)
	e := newEvolution(t.Context(), in, newGraph(in), Options{})
	if e.run(); e.pace.work > e.pace.budget/2 {
		t.Errorf("it spent %v of %v", e.pace.work, e.pace.budget)
	}
}

func TestTheEvolutionKeepsToItsMemory(t *testing.T) {
	in := testkit.RandomInstance(t, 1, 200, 0.1, 0)
	options := Options{Threads: 4, Effort: 0.01}
	unlimited := newEvolution(t.Context(), in, newGraph(in), options)
	job, want := jobBytes(unlimited.g.size(), in.Nodes()), unlimited.finish(t.Context())
	for _, test := range []struct {
		bytes          float64
		width, threads int
	}{{10 * job, 4, 4}, {2.5 * job, 4, 2}, {job + 3*8*200, 3, 1}, {0, 2, 1}} {
		budget := memory.NewBudget(test.bytes)
		e := newEvolution(budget.In(t.Context()), in, newGraph(in), options)
		if width := e.width(); width != test.width || e.threads(width) != test.threads {
			t.Errorf("%+v: %d members and %d threads", test, width, e.threads(width))
		}
		got := e.finish(t.Context())
		if short := test.width < 4; budget.Short() != short || len(got) != len(want) || !short && !slices.Equal(got, want) {
			t.Errorf("%+v: short is %v, at the cost %v", test, budget.Short(), e.cost)
		}
	}
}
