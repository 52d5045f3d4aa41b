package search

import (
	"cmp"
	"context"
	"math/rand/v2"
	"runtime"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/seed"
)

// isLarge reports whether an instance is better served by one clustering on all threads than by a population.
// Dense graphs have few nodes, and a positive absent weight gives few clusters; the population has faster moves for both.
// Signed weights conflict more than modularity's, so recombination pays on them up to a greater size, if it has the memory.
func isLarge(ctx context.Context, in *signed.Instance) bool {
	size := in.Nodes() + 2*len(in.Graph().Pairs())
	if size <= 3<<20 || in.Nodes() < 1<<14 || in.AbsentPairs() == 0 || in.Absent() > 0 {
		return false
	}
	return size > 8<<20 || in.Modular() != nil || memory.BudgetOf(ctx).Less(LeastBytes(in)).Fit(1, jobBytes(size, in.Nodes())) == 0
}

const (
	bytesPerArc = 12
	// bytesPerNode covers a node's row, its state under moves, and the labels of all levels.
	bytesPerNode = 120
)

// LeastBytes returns about the memory that Run needs beyond the instance, to give one clustering.
func LeastBytes(in *signed.Instance) float64 {
	return float64(bytesPerArc*2*len(in.Graph().Pairs()) + bytesPerNode*in.Nodes())
}

// largeSearch improves one clustering in rounds, with all threads within each.
type largeSearch struct {
	*crew
	// in gives the costs that are reported, and standIn the weights that are searched.
	in, standIn *signed.Instance
	g           *graph
	options     Options

	labels []int32
	// cost is that of labels on standIn, and reported that on in.
	cost, reported float64
	enough         bool
}

func newLargeSearch(ctx context.Context, in, standIn *signed.Instance, options Options) *largeSearch {
	stream := seed.Derive(options.Seed, "search")
	s := &largeSearch{crew: newCrew(ctx, rand.NewPCG(stream, stream), options.Threads), in: in, standIn: standIn, options: options}
	s.labels = singletons(in.Nodes())
	if options.Start != nil {
		s.labels = fromClustering(options.Start)
	}
	return s
}

// finish is Run for a stand-in that isLarge.
func (s *largeSearch) finish() signed.Clustering {
	if s.ctx.Err() != nil {
		return toClustering(s.labels)
	}
	began := time.Now()
	s.prepare(memory.BudgetOf(s.ctx))
	if deadline := s.options.Deadline; !deadline.IsZero() { // winding up takes about a quarter as long as that did
		var release context.CancelFunc
		s.ctx, release = context.WithDeadline(s.ctx, deadline.Add(-time.Since(began)/4))
		defer release()
	}
	s.run()
	renumber(s.labels)
	return toClustering(s.labels)
}

// prepare builds the graph, and gives the coarser graphs what is left of the budget.
func (s *largeSearch) prepare(budget memory.Budget) {
	budget = budget.Less(LeastBytes(s.standIn))
	arcs := 2 * len(s.standIn.Graph().Pairs())
	room := budget.Fit(arcs, bytesPerArc)
	memory.Reclaim(8 * float64(arcs)) // what loading has left
	s.equip(s.standIn.Nodes(), room)
	if room == arcs {
		s.g = s.newGraph(s.standIn)
	} else {
		s.g = newGraph(s.standIn)
	}
	s.measure()
}

// measure finds the costs of the labels.
func (s *largeSearch) measure() {
	labels := toClustering(s.labels)
	s.cost = s.standIn.Cost(labels)
	if s.reported = s.cost; s.in != s.standIn {
		s.reported = s.in.Cost(labels)
	}
}

func (s *largeSearch) report(cost float64) {
	if s.options.Enough != nil && s.options.Enough(cost) {
		s.enough = true
	}
}

// run climbs to a local optimum, and then shakes it for longer and longer. With no deadline it ends when a round gains little.
func (s *largeSearch) run() {
	began := time.Now()
	saved := slices.Repeat([]float64{s.climb()}, len(heats)) // by the last round at each heat
	if deadline := s.options.Deadline; !deadline.IsZero() {  // what follows annealing takes about as long as the climb
		s.coldBy = deadline.Add(-time.Since(began))
	}
	s.pulse = func() { s.report(s.reported) }
	shaken := false
	sweeps := slices.Repeat([]int{firstSweeps}, len(heats))
	for s.goesOn(slices.Max(saved)) {
		before, best := s.cost, slices.Index(saved, slices.Max(saved))
		sweeps[best] = min(sweeps[best]*3/2, mostSweeps)
		s.shake(heats[best], sweeps[best])
		if ended(s.ctx) {
			return
		}
		s.measure()
		s.report(s.reported)
		saved[best], shaken = before-s.cost, true
		if slices.Max(saved) <= 0 { // only a deadline goes on from here, and it tries all heats in turn
			saved[best] = slices.Min(saved) - 1
		}
	}
	if shaken {
		s.newMover(s.g, s.labels).descend(full)
		s.split()
	}
}

// split parts each cluster that falls apart, which never raises the cost.
func (s *largeSearch) split() {
	if pieces, _ := s.pieces(s.g, s.labels); pieces != nil {
		s.labels = pieces
	}
}

// Annealing gets half as many sweeps again in each round at one heat.
const firstSweeps, mostSweeps = 8, 1 << 20

// A round takes the heat that last saved the most. A grid gains from melting, since its differences are local, and most graphs do not.
var heats = []float64{0.1, 0.35, 0.05}

// goesOn decides on another round, from the cost that it may be expected to save.
func (s *largeSearch) goesOn(saved float64) bool {
	if s.enough || s.cost == 0 || ended(s.ctx) {
		return false
	}
	if !s.options.Deadline.IsZero() {
		return true
	}
	effort, worthwhile := cmp.Or(s.options.Effort, 1), 2e-5*s.cost
	if modular := s.standIn.Modular(); modular != nil { // a rise of 0.001 in Q
		worthwhile = 1e-3 * modular.Edges
	}
	mostPasses := 250.0
	if saved >= 0.003*s.cost { // it is still falling fast
		mostPasses *= 3
	}
	return saved >= worthwhile/effort && float64(s.work) < effort*mostPasses*float64(s.g.size())
}

// climb makes the first cycle. It returns what single moves saved at its end, which is large where clusters are vague.
func (s *largeSearch) climb() (saved float64) {
	start := s.cost
	s.pulse = func() {
		if s.in != s.standIn {
			s.report(s.reported)
			return
		}
		const rounding = 1e-9 // so that the cost that is told is one that has been reached
		s.report(start - s.gained + float64(rounding*start))
	}
	first := *s.g
	if s.standIn.Modular() != nil && s.options.Start == nil {
		// At a higher resolution, the first cluster to grow large cannot swallow other large ones before they have formed.
		first.Absent *= 3
	}
	s.newMover(&first, s.labels).descend(rough)
	s.cycle(s.g, s.labels, s.options.Start != nil, firstSweeps)
	before := s.gained
	s.newMover(s.g, s.labels).descend(full)
	if s.split(); ended(s.ctx) {
		return 0
	}
	s.measure()
	s.report(s.reported)
	if s.standIn.Modular() == nil { // that tells nothing here: with equal weights, many moves gain exactly 0
		return s.cost
	}
	return s.gained - before
}

// shake anneals and runs a cycle, and then takes back each change that was for the worse.
func (s *largeSearch) shake(heat float64, sweeps int) {
	parent := slices.Clone(s.labels)
	collect()
	m := s.newMover(s.g, s.labels)
	m.anneal(heat, sweeps)
	m.descend(rough)
	s.cycle(s.g, s.labels, true, sweeps/2)
	s.newMover(s.g, s.labels).descend(fine)
	if !s.stopped {
		collect()
		s.transplant(s.g, s.labels, parent)
		s.split()
	} else if s.standIn.Cost(toClustering(s.labels)) > s.cost {
		s.labels = parent
	}
}

// collect frees the garbage. Left alone, Go would let it grow as large as the graphs and the instance together.
func collect() { runtime.GC() }
