// Package ascent bounds the cost of every clustering from below, with
// multipliers on cycle and 2-partition inequalities. docs/bounds.md derives the bound.
//
// It is a proximal point method on y. Each round adds the inequalities that y
// breaks, takes a few proximal steps, each solved roughly by coordinate ascent
// on the multipliers, and drops the inequalities that carry nothing. What it
// computes does not depend on the number of threads.
package ascent

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
	"github.com/ccnb-go/corrclust/internal/solve/paths"
)

// Ascent is the state of the method on one instance.
type Ascent struct {
	*problem
	threads int
	rng     *rand.Rand

	variables
	firstVariable     []int32 // by node
	pool              pool
	shortIDs, longIDs []int32 // the variables of the cuts; see row
	builder           builder
	separator         *cuts.Separator
	plan              plan
	schedule          schedule
	ration            ration
	pulse             pulse

	// stride is how far y moves in one step when its pair's reduced weight equals its weight.
	stride float64
	// typical is the size of the weights that the cost consists of. A pair below lightest moves as one of that weight.
	// That is the share floor of typical, or of the gap.
	typical, lightest, floor float64
	// fixed holds the pairs that Branch has fixed, and offset what they and the packed stars add to the cost.
	offset float64
	fixed  []paths.Ends

	best    Dual
	lower   float64
	history []float64 // lower, by round
	// reach is about what the present cuts could still add to the bound.
	reach float64
	work  int
}

// Dual is inequalities and their multipliers, which prove a bound.
type Dual struct {
	cuts.List
	Multipliers []float64
}

const firstStride = 0.1

// New starts from a good clustering, which must cost more than 0. The bound
// stays valid whatever it is, but may stop short of a cost above twice the clustering's.
func New(in *signed.Instance, labels signed.Clustering, threads int) *Ascent {
	cost := in.Cost(labels)
	a := &Ascent{
		problem: newProblem(in, 2*cost), threads: threads, rng: rand.New(rand.NewPCG(1, 2)),
		separator: cuts.NewSeparator(in.Nodes(), threads), stride: firstStride, typical: typicalWeight(in, labels, cost),
		ration: ration{longShare: 1, fresh: 1},
	}
	if a.packHubs(in, labels); a.packed != nil {
		a.offset, a.lower = a.packed.bound, a.packed.bound
	}
	if a.sparse { // few cuts share a pair, so a longer step is still well solved
		a.stride *= 3
	}
	a.floor = 0.1
	if in.Absent() < 0 { // light absent pairs can be most of the cost, and each must then move at its own pace
		a.floor = min(max(-typicalAbsent(in)/4/a.typical, 0.005), a.floor)
	}
	a.plan, a.lightest, a.firstVariable = newPlan(a.problem), a.typical*a.floor, slices.Clone(a.first)
	a.pairs, a.weight, a.y = make([]paths.Ends, len(a.listed)), make([]float64, len(a.listed)), make([]float64, len(a.listed))
	for id, pair := range a.listed {
		// One step away from the clustering, the broken inequalities are those that it makes tight.
		y := float64(a.rate(pair.Weight) * pair.Weight)
		if labels[a.original[pair.U]] == labels[a.original[pair.V]] {
			y++
		}
		a.pairs[id], a.weight[id], a.y[id] = paths.Ends{U: pair.U, V: pair.V}, pair.Weight, min(max(y, 0), 1)
	}
	return a
}

// typicalWeight returns the geometric mean of the weights that the clustering disagrees with, each counted by its share of the cost.
func typicalWeight(in *signed.Instance, labels signed.Clustering, cost float64) float64 {
	absentShare, mean := 1.0, 0.0
	for _, pair := range in.Pairs() {
		if size := math.Abs(pair.Weight); size > 0 && (labels[pair.U] == labels[pair.V]) != (pair.Weight > 0) {
			absentShare, mean = absentShare-size/cost, mean+float64(size/cost*portable.Log(size))
		}
	}
	if in.Absent() != 0 {
		mean += float64(max(absentShare, 0) * portable.Log(math.Abs(typicalAbsent(in))))
	}
	return max(portable.Exp(mean), 1e-300)
}

// typicalAbsent returns the absent weight. Where that varies, it is the geometric mean, each pair counted by its weight.
func typicalAbsent(in *signed.Instance) float64 {
	modular, mean := in.Modular(), 0.0
	if modular == nil {
		return in.Absent()
	}
	for _, degree := range modular.Degrees {
		if degree > 0 {
			mean += float64(degree / modular.Edges * portable.Log(degree))
		}
	}
	return in.Absent() * portable.Exp(mean)
}

// rate is in inverse proportion to the weight, which makes the method blind to the scale of each pair.
func (a *Ascent) rate(weight float64) float64 {
	if weight == 0 {
		return 5 * a.stride / a.typical // it should follow the other pairs, and not hold them back
	}
	return a.stride / max(math.Abs(weight), a.lightest)
}

// Lower returns the best bound so far, up to rounding errors.
func (a *Ascent) Lower() float64 { return a.lower }

// Rounds returns the number of rounds so far.
func (a *Ascent) Rounds() int { return len(a.history) }

// Work returns the work so far, in units of roughly a nanosecond on one core. It does not depend on the clock.
func (a *Ascent) Work() int { return a.work }

// Dual returns the inequalities that prove Lower, on the instance's own node indices.
func (a *Ascent) Dual() *Dual {
	a.Rest() // the checker comes next
	dual := &Dual{}
	dual.Reset(a.best.Len(), len(a.best.Nodes()))
	dual.appendRenumbered(&a.best, a.original)
	if a.packed != nil {
		dual.appendRenumbered(&a.packed.Dual, a.original)
	}
	return dual
}

func (d *Dual) appendRenumbered(more *Dual, number []int32) {
	d.Multipliers = append(d.Multipliers, more.Multipliers...)
	var nodes []int32
	for i := range more.Len() {
		c := more.At(i).Renumbered(nodes[:0], number)
		d.Add(c)
		nodes = c.Nodes
	}
}

// Round works towards a bound of goal, such as the best known cost. If ctx ends it only takes stock of the last round.
func (a *Ascent) Round(ctx context.Context, goal float64) {
	before := a.work
	if !a.makeRoom(memory.BudgetOf(ctx)) {
		a.history = append(a.history, a.lower)
		return
	}
	a.separate(ctx, max(1-a.lower/goal, 0))
	if ctx.Err() != nil {
		a.pool.dropIdle() // the new cuts would only delay the stock-taking
		a.TakeStock()
		a.history = append(a.history, a.lower)
		return
	}
	a.TakeStock()
	a.arrangePhases()
	a.weigh()
	a.work += 5*a.builder.visited + 30*len(a.builder.members.values) + 25*len(a.shortIDs)
	a.work += 100*a.pool.Len() + 30*len(a.y) + 20*a.nodes() + 20_000
	a.history = append(a.history, a.lower)

	// The dearer it was to find the cuts, the more use is made of them.
	perStep := 2*(len(a.longIDs)+5*len(a.shortIDs)+15*a.pool.Len()) + 2*len(a.y) + 1
	unsolved := 0.0
	for range min(max((a.work-before)/(2*perStep), 4), 12) {
		if ctx.Err() != nil {
			break
		}
		a.sweep()
		unsolved = a.sweep()
		a.recentre()
		a.work += perStep
	}
	drift := a.drift()
	a.pool.dropIdle()

	// A long stride leaves each step less well solved, and under a short one y drifts for long.
	if drift > 3*unsolved {
		a.stride = min(a.stride*1.1, 10)
	} else {
		a.stride = max(a.stride/1.1, 0.05)
	}
	gap := max(goal-a.lower, 0)
	a.lightest = max(min(a.typical, gap)*a.floor, a.typical*1e-9)
	a.reach = drift + unsolved
	if a.Rounds() > 3 {
		last := len(a.history) - 1
		a.plan.review(a.reach/gap, (a.lower-a.history[last-2])/gap)
	}
}

// TakeStock raises Lower to what the present multipliers prove. Otherwise that waits for the next round.
func (a *Ascent) TakeStock() {
	if a.ration.cramped {
		return
	}
	a.pool.arrange(a.nodes(), a.rng)
	a.offer(a.offset + a.rebuild())
}

func (a *Ascent) offer(bound float64) {
	if !(bound > a.lower) {
		return
	}
	count, nodes := 0, 0
	for i, r := range a.pool.rows {
		if r.dual > 0 {
			count, nodes = count+1, nodes+len(a.pool.At(i).Nodes)
		}
	}
	a.lower, a.best.Multipliers = bound, resized(a.best.Multipliers, count)[:0]
	a.best.Reset(count, nodes)
	for i, r := range a.pool.rows {
		if r.dual > 0 {
			a.best.Add(a.pool.At(i))
			a.best.Multipliers = append(a.best.Multipliers, r.dual)
		}
	}
}

// stalled says whether the last rounds have closed less than a share of the gap to goal.
func (a *Ascent) stalled(goal float64, rounds int, share float64) bool {
	last := len(a.history) - 1
	return last >= rounds && a.plan.wideRounds >= rounds && a.lower-a.history[last-rounds] <= share*(goal-a.history[last-rounds])
}

// Settled says whether more rounds are unlikely to reach goal: y is nearly still, and
// the last rounds have closed less than a share of the gap.
func (a *Ascent) Settled(goal float64, rounds int, share float64) bool {
	if a.ration.cramped {
		return true
	}
	return a.stalled(goal, rounds, share) && a.reach < (goal-a.lower)/2 || a.stalled(goal, 5*rounds, share)
}
