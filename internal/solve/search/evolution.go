package search

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/base/seed"
)

// breeder holds the jobs of an evolution for one kind of problem. They may run side by side, and change none of their arguments.
type breeder interface {
	// found returns member i of a new population. The first population has the caller's start, if there is one.
	found(w *worker, i int, first bool) []int32
	// cross returns a clustering that is no worse than the parent, with the help of others. The first of those matters most.
	cross(w *worker, parent []int32, mates [][]int32, sweeps int) []int32
	// vary anneals, and returns a clustering that is no worse than the parent.
	vary(w *worker, parent []int32, sweeps int) []int32
	// inside returns the weight inside the clusters, up to a constant.
	inside(labels []int32) float64
	// onGraph turns a member's labels into those of the evolution's graph.
	onGraph(labels []int32) []int32
}

// member is a clustering and the weight inside it. Its labels never change.
type member struct {
	labels []int32
	inside float64
}

// evolution improves a population in generations. A job reads only the last
// generation and has its own random stream, so the threads do not affect it.
type evolution struct {
	ctx     context.Context
	g       *graph // may have the weights of a stand-in
	jobs    breeder
	costOf  func(labels []int32) float64 // in the true instance, of labels of g
	options Options
	pace    pace
	// mates is how many others a member is crossed with.
	mates int

	best       member
	cost       float64
	generation int
	// reserve is the time that a job needs after its annealing.
	reserve time.Duration
	// done ends the evolution, and satisfied says that nothing better is wanted.
	done, satisfied bool
}

// newEvolution returns one with no rules.
func newEvolution(ctx context.Context, in *signed.Instance, g *graph, options Options) *evolution {
	costOf := func(labels []int32) float64 { return in.Cost(toClustering(labels)) }
	return &evolution{
		ctx: ctx, g: g, jobs: &freeSearch{g, options.Start}, costOf: costOf,
		options: options, pace: newPace(g.size(), options.Effort), mates: 1,
	}
}

// run starts one population after another, with ever longer annealing. When one
// stalls, it is crossed with the best clustering of those before it.
func (e *evolution) run() {
	population := e.found()
	const patience = 3 // generations with no gain
	sweeps := 10
	if e.g.nodes() > cachedNodes { // an early answer, since the next generation takes long
		e.gather(population, 4*sweeps)
	}
	for epoch := 0; !e.done; epoch++ {
		record := e.best
		if epoch > 0 {
			population = e.found()
		}
		for age, stalled := 0, 0; !e.done; age++ {
			before := fittest(population)
			population = e.breed(population, sweeps, age > 0)
			sweeps = longer(sweeps)
			stalled++
			if e.beats(fittest(population), before) {
				stalled = 0
			}
			if stalled < patience {
				continue
			}
			leader := fittest(population)
			if epoch == 0 || record.labels == nil {
				break
			}
			if !e.beats(record, leader) && !e.beats(leader, record) {
				e.pace.confirm()
				break
			}
			population[0], population[1], record.labels, stalled = record, leader, nil, 0
		}
	}
	e.gather(population, sweeps)
}

// longer returns the sweeps of the next generation. Long runs find what many short ones do not.
func longer(sweeps int) int {
	const mostSweeps = 1 << 15
	if sweeps < 100 {
		return sweeps * 8 / 5
	}
	return min(sweeps*13/10, mostSweeps)
}

// width returns the size of a population. A large graph gains more from long
// runs than from many, so it gets few members. Under a deadline every core gets one.
func (e *evolution) width() int {
	width := 8
	switch size := float64(e.g.size()) / min(cmp.Or(e.options.Effort, 1), 1); {
	case size > 1<<20, size > 1<<18 && e.g.nodes() > 4*cachedNodes:
		width = 2
	case size > 1<<17:
		width = 4
	}
	// Up to the fixed amount of work the threads play no part, unless that work is long.
	if !e.options.Deadline.IsZero() && e.generation > 0 && (width == 2 || e.pace.work >= e.pace.budget) {
		width = max(width, parallel.Workers(e.options.Threads))
	}
	// A member has labels in two generations.
	return max(memory.BudgetOf(e.ctx).Less(jobBytes(e.g.size(), e.g.nodes())).Fit(width, 8*float64(e.g.nodes())), 2)
}

// jobBytes is about the most that a job holds: a graph at each level of contraction, or the tables of an annealing.
func jobBytes(size, nodes int) float64 { return float64(36*size + 200*nodes) }

// threads returns how many jobs of a generation fit side by side. That changes no result, so it is no shortage.
func (e *evolution) threads(width int) int {
	room := memory.BudgetOf(e.ctx).Less(float64(8 * width * e.g.nodes())).Bytes()
	return int(max(min(room/jobBytes(e.g.size(), e.g.nodes()), float64(parallel.Workers(e.options.Threads))), 1))
}

// found returns a new population of local optima.
func (e *evolution) found() []member {
	began, first := time.Now(), e.generation == 0
	population := e.step(e.width(), func(w *worker, i int) []int32 { return e.jobs.found(w, i, first) })
	e.reserve = time.Since(began)
	return population
}

// breed gives each member a successor that is no worse.
func (e *evolution) breed(population []member, sweeps int, mate bool) []member {
	return e.step(max(len(population), e.width()), func(w *worker, i int) []int32 {
		i %= len(population)
		labels := population[i].labels
		if mate {
			others := labelsOf(slices.Concat(population[:i], population[i+1:]))
			w.rng.Shuffle(len(others), func(a, b int) { others[a], others[b] = others[b], others[a] })
			labels = e.jobs.cross(w, labels, others[:min(len(others), e.mates)], sweeps)
		}
		return e.jobs.vary(w, labels, sweeps)
	})
}

func labelsOf(members []member) (labels [][]int32) {
	for _, m := range members {
		labels = append(labels, m.labels)
	}
	return labels
}

// gather crosses the best clustering with the best few of a generation at once, and leaves those as they are.
// A search of little effort is too short to pay for that.
func (e *evolution) gather(population []member, sweeps int) {
	if e.satisfied || ended(e.ctx) || cmp.Or(e.options.Effort, 1) < 1 {
		return
	}
	const mostMates = 7
	others := slices.DeleteFunc(slices.Clone(population), func(m member) bool { return slices.Equal(m.labels, e.best.labels) })
	slices.SortStableFunc(others, func(a, b member) int { return byInside(b, a) })
	if mates := labelsOf(others[:min(len(others), mostMates)]); len(mates) > 0 {
		e.step(1, func(w *worker, _ int) []int32 { return e.jobs.cross(w, e.best.labels, mates, sweeps) })
	}
}

// step runs the jobs of one generation, records the best outcome and decides whether to go on.
func (e *evolution) step(width int, job func(w *worker, i int) []int32) []member {
	members, work := make([]member, width), make([]float64, width)
	stream := seed.Derive(e.options.Seed, "search")
	// The very first job runs even if ctx has ended, so that there is an answer.
	_ = parallel.For(context.WithoutCancel(e.ctx), e.threads(width), width, func(_, i int) {
		if members[i].inside = math.Inf(-1); ended(e.ctx) && e.generation+i > 0 {
			return
		}
		w := newWorker(e.ctx, rand.NewPCG(stream+uint64(i)*0x9e3779b97f4a7c15, stream^uint64(e.generation)*0xbf58476d1ce4e5b9))
		if !e.options.Deadline.IsZero() {
			w.coldBy = e.options.Deadline.Add(-e.reserve)
		}
		labels := job(w, i)
		members[i], work[i] = member{labels, e.jobs.inside(labels)}, float64(w.work+4*e.g.size())
	})
	e.generation++
	e.pace.spend(portable.Sum(work))
	if leader := fittest(members); e.best.labels == nil || e.beats(leader, e.best) {
		e.best, e.cost = leader, e.costOf(e.jobs.onGraph(leader.labels))
		e.pace.record(e.cost)
	}
	e.satisfied = e.options.Enough != nil && e.options.Enough(e.cost) || e.cost == 0
	e.done = e.satisfied || e.ctx.Err() != nil || e.options.Deadline.IsZero() && e.pace.isOver()
	return members
}

func (e *evolution) beats(a, b member) bool {
	return a.inside > b.inside+e.g.tolerance+float64(1e-14*math.Abs(b.inside))
}

func byInside(a, b member) int { return cmp.Compare(a.inside, b.inside) }

func fittest(population []member) member { return slices.MaxFunc(population, byInside) }
