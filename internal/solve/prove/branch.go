package prove

import (
	"cmp"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
	"github.com/ccnb-go/corrclust/internal/solve/paths"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// tree is a branch and bound. Each node is an ascent in which some pairs are fixed.
type tree struct {
	*prover
	open []*ascent.Ascent
	// budget is the memory that the root has left.
	budget memory.Budget
	// closed is the least bound of the nodes that are done.
	closed float64
	// merit remembers how much of its node's gap each pair closed when it was last tried.
	merit map[paths.Ends]float64
}

const (
	// goodMerit is enough to branch on a pair without trying others, of which there are at most mostTrials.
	goodMerit  = 0.1
	mostTrials = 4
)

// branchAndBound makes the clustering optimal, as far as time allows, and returns a lower bound.
func (p *prover) branchAndBound() float64 {
	root := p.ascent
	t := &tree{prover: p, open: []*ascent.Ascent{root}, closed: p.cost, merit: map[paths.Ends]float64{}}
	root.Rest()
	t.budget = memory.BudgetOf(p.ctx).Less(float64(root.Bytes()))
	for len(t.open) > 0 && p.running() && t.hasRoom() {
		node := t.takeNext()
		if node.Lower() > p.goal() {
			t.closed = min(t.closed, node.Lower())
			continue
		}
		p.offerRounded(node)
		t.searchIfDue()
		if p.ascent != root || p.cost == 0 { // so much better that the bound begins anew
			return p.solve()
		}
		t.open = append(t.open, t.split(node)...)
		p.report(t.bound())
	}
	return t.bound()
}

// Of the tree's memory, the open nodes get a half, and each of the two branches at work a fifth.
const openShare, branchShare = 0.5, 0.2

// hasRoom reports whether a node can be split: that takes the best two branches so far, and two on trial.
func (t *tree) hasRoom() bool {
	wanted := len(t.open) + 3
	return t.budget.Share(openShare).Fit(wanted, float64(t.open[len(t.open)-1].Bytes())) == wanted
}

// searchIfDue goes on improving the clustering, which lets the tree close sooner and is what a time limit leaves.
// The search gets about a fifth of the time while it finds something, and otherwise a fortieth.
func (t *tree) searchIfDue() {
	treePerSearchWork := 160.0
	if t.searchPaid {
		treePerSearchWork = 16
	}
	if float64(t.work-t.searchedAt) >= treePerSearchWork*search.Work(t.in)*t.nextEffort() {
		t.search()
	}
}

func (t *tree) bound() float64 {
	bound := t.closed
	for _, node := range t.open {
		bound = min(bound, node.Lower())
	}
	return t.proven(bound)
}

// takeNext returns the node of the least bound, which raises the whole bound soonest.
// Once the open nodes fill much memory it returns the newest, which keeps their number down.
func (t *tree) takeNext() *ascent.Ascent {
	at := len(t.open) - 1
	bytes := float64(len(t.open) * t.open[at].Bytes())
	if bytes < restingBytes && t.budget.Share(openShare/2).Fit(1, bytes) == 1 {
		at = slices.Index(t.open, slices.MinFunc(t.open, func(a, b *ascent.Ascent) int { return cmp.Compare(a.Lower(), b.Lower()) }))
	}
	node := t.open[at]
	t.open = slices.Delete(t.open, at, at+1)
	return node
}

// split tries pairs until one raises the bound of both branches well, and returns the best two branches.
func (t *tree) split(node *ascent.Ascent) (best []*ascent.Ascent) {
	gap, most := t.goal()-node.Lower(), -1.0
	for _, pair := range t.candidates(node) {
		branches := []*ascent.Ascent{node.Branch(pair, true, 2*t.cost), node.Branch(pair, false, 2*t.cost)}
		_ = parallel.For(t.ctx, t.options.Threads, 2, func(_, i int) { t.settle(branches[i]) }) // a skipped branch keeps its parent's bound
		t.work += branches[0].Work() + branches[1].Work()
		gain := func(i int) float64 { return min((branches[i].Lower()-node.Lower())/gap, 1) }
		merit := float64(0.8*min(gain(0), gain(1))) + float64(0.2*max(gain(0), gain(1)))
		if t.merit[pair] = merit; merit > most {
			best, most = branches, merit
		}
		if merit >= goodMerit || t.ctx.Err() != nil {
			break
		}
	}
	if best == nil { // y is whole, so the bound only needs more rounds
		t.roundOn(node)
		return []*ascent.Ascent{node}
	}
	return best
}

// candidates returns the pair that did best elsewhere in the tree, and then untried ones.
func (t *tree) candidates(node *ascent.Ascent) []paths.Ends {
	undecided := node.Undecided()
	var pairs []paths.Ends
	known, most := -1, goodMerit
	used := map[int32]bool{}
	for i, pair := range undecided {
		merit, tried := t.merit[pair]
		if merit > most {
			known, most = i, merit
		}
		// Pairs that share a node tend to fail for the same reason.
		if !tried && len(pairs) < mostTrials && !used[pair.U] && !used[pair.V] {
			pairs, used[pair.U], used[pair.V] = append(pairs, pair), true, true
		}
	}
	if known >= 0 {
		pairs = slices.Insert(pairs, 0, undecided[known])
	}
	if len(pairs) == 0 {
		return undecided[:min(len(undecided), 1)]
	}
	return pairs
}

func (t *tree) roundOn(node *ascent.Ascent) {
	node.Round(t.budget.Share(branchShare).In(t.ctx), t.cost)
}

func (t *tree) settle(node *ascent.Ascent) {
	for t.ctx.Err() == nil && node.Lower() <= t.goal() && !node.Settled(t.goal(), 6, 0.2) {
		t.roundOn(node)
	}
	node.Rest()
}
