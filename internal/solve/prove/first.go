package prove

import (
	"context"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/hashing"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/check/certcheck"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
	"github.com/ccnb-go/corrclust/internal/solve/direct"
	"github.com/ccnb-go/corrclust/internal/solve/reduce"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// firstPass clusters every piece quickly, and solves those that package direct can.
// It takes them in runs of neighbours, so that a small piece has no state of its own but its cost.
type firstPass struct {
	*divided
	costs   []float64 // by piece
	runs    []run
	workers []firstWorker
	budget  memory.Budget
}

type run struct {
	from, to int
	closed   totals
	dual     ascent.Dual
	open     []*part
	// room is what the run's inequalities may still take.
	room memory.Budget
}

type firstWorker struct {
	solver direct.Solver
	graph  reduce.Graph
}

// newDivided returns with a clustering of every piece, even if ctx ends.
func newDivided(ctx context.Context, pieces *reduce.Pieces, options Options, certifying bool) *divided {
	d := &divided{ctx: ctx, in: pieces.Whole(), options: options, certifying: certifying, pieces: pieces}
	d.labels, d.shown.at = pieces.Project(options.Start), time.Now()
	f := &firstPass{divided: d, costs: make([]float64, pieces.Len()), workers: make([]firstWorker, parallel.Workers(options.Threads))}
	f.budget = d.freeMemory()
	for i := range f.workers {
		f.workers[i].solver.Uncertified = !certifying
	}
	f.makeRuns()
	f.eachPiece(f.cluster)
	for _, cost := range f.costs {
		d.shown.cost += cost
	}
	d.weights = certcheck.Describe(d.in, d.shown.cost)
	if d.precision = d.weights.Tolerance(d.shown.cost) / max(d.shown.cost, 1e-300); options.Precision > 0 {
		d.precision = min(d.precision, options.Precision)
	}
	d.tell(d.shown.cost, 0)
	f.eachPiece(f.solve)
	for i := range f.runs {
		d.closed.add(f.runs[i].closed)
		d.duals, d.open = append(d.duals, &f.runs[i].dual), append(d.open, f.runs[i].open...)
	}
	largestFirst(d.open)
	d.report()
	return d
}

func (f *firstPass) sizeOf(i int) int { return sizeOf(len(f.pieces.Nodes(i)), f.pieces.Pairs(i)) }

func (f *firstPass) makeRuns() {
	total := 0
	for i := range f.pieces.Len() {
		total += f.sizeOf(i)
	}
	from, size := 0, 0
	for i := range f.pieces.Len() {
		if size += f.sizeOf(i); size >= min(total/64, 8192) || i == f.pieces.Len()-1 {
			f.runs = append(f.runs, run{from: from, to: i + 1, room: f.budget.Share(0.8 * float64(size) / float64(total))})
			from, size = i+1, 0
		}
	}
}

func (f *firstPass) eachPiece(visit func(w *firstWorker, r *run, i int)) {
	_ = parallel.For(context.WithoutCancel(f.ctx), len(f.workers), len(f.runs), func(worker, k int) {
		r := &f.runs[k]
		for i := r.from; i < r.to; i++ {
			f.workers[worker].solver.Salt = hashing.Mix(hashing.Mix(f.options.Seed) + uint64(i))
			visit(&f.workers[worker], r, i)
		}
		if r.closed.cost > 0 {
			f.show(0, f.lowerOf(r.closed))
		}
	})
}

func (f *firstPass) isSmall(i int) bool { return len(f.pieces.Nodes(i)) <= direct.MostNodes }

func (f *firstPass) isThin(i int) bool {
	return direct.IsThin(len(f.pieces.Nodes(i)), f.pieces.Pairs(i)) && f.in.Modular() == nil
}

// From largeSize on, a piece waits for its turn, and for the threads that come with it, to be clustered.
const largeSize = 1 << 15

func (f *firstPass) cluster(w *firstWorker, _ *run, i int) {
	labels := f.labels.Of(i)
	if f.isSmall(i) {
		f.pieces.Read(i, &w.graph)
		f.costs[i] = w.solver.Greedy(&w.graph, labels)
		return
	}
	in, clustering := f.pieces.Instance(i), asClustering(labels)
	if f.sizeOf(i) < largeSize {
		if f.options.Start == nil {
			pairOff(in, clustering, w.solver.Salt)
		}
		clustering = search.Polish(f.ctx, in, clustering)
		store(labels, clustering)
	}
	f.costs[i] = in.Cost(clustering)
}

// pairOff joins some single nodes along positive pairs, so that the seed chooses among equally good clusterings.
func pairOff(in *signed.Instance, labels signed.Clustering, salt uint64) {
	taken := make([]bool, len(labels))
	for i, p := range in.Pairs() {
		if p.Weight > 0 && !taken[p.U] && !taken[p.V] && hashing.Mix(salt+uint64(i))%8 == 0 {
			labels[p.V], taken[p.U], taken[p.V] = labels[p.U], true, true
		}
	}
}

func (f *firstPass) solve(w *firstWorker, r *run, i int) {
	outcome := f.solveDirectly(w, i)
	own := totals{outcome.Cost, outcome.Gap, f.inGrains(outcome.Cost, outcome.Gap)}
	if outcome.Optimal && !outcome.Tight {
		own.provenGap = f.inGrains(own.cost, float64(direct.Rounding*own.cost))
	}
	hasDual := f.certifying && own.certifiedGap < own.cost
	if hasDual && r.room.Fit(1, certificateBytes(&w.solver.Dual)) == 0 {
		hasDual, own.certifiedGap = false, own.cost
	}
	solved := outcome.Optimal || own.provenGap == 0
	dual := &r.dual
	if outcome.Tight || own.cost == 0 || solved && !f.certifying {
		r.closed.add(own)
	} else {
		open := &part{index: i, size: f.sizeOf(i), totals: own, solved: solved}
		open.clustered = open.size < largeSize || outcome.Gap < outcome.Cost
		r.open = append(r.open, open)
		if hasDual {
			open.dual = &ascent.Dual{}
		}
		dual = open.dual
	}
	if hasDual {
		appendRenumbered(dual, &w.solver.Dual, f.pieces.Nodes(i))
		r.room = r.room.Less(certificateBytes(&w.solver.Dual))
	}
}

// solveDirectly gives the whole cost as the gap where it cannot.
func (f *firstPass) solveDirectly(w *firstWorker, i int) direct.Outcome {
	labels, cost := f.labels.Of(i), f.costs[i]
	unsolved := direct.Outcome{Cost: cost, Gap: cost}
	if !f.isSmall(i) && !f.isThin(i) || cost == 0 || !f.running() {
		return unsolved
	}
	f.pieces.Read(i, &w.graph)
	if f.isSmall(i) {
		outcome, _ := w.solver.Solve(&w.graph, labels)
		return outcome
	}
	trial := slices.Clone(labels)
	outcome, ok := w.solver.Solve(&w.graph, trial)
	switch {
	case !ok:
		return unsolved
	case outcome.Cost < cost || outcome.Optimal && f.options.Start == nil:
		copy(labels, trial)
	case !outcome.Optimal:
		outcome.Cost, outcome.Gap = cost, max(outcome.Gap-(outcome.Cost-cost), 0)
	}
	return outcome
}

func asClustering(labels []int32) signed.Clustering {
	clustering := make(signed.Clustering, len(labels))
	for u, label := range labels {
		clustering[u] = int(label)
	}
	return clustering
}

// store takes labels that are below the number of nodes.
func store(labels []int32, clustering signed.Clustering) {
	for u, label := range clustering {
		labels[u] = int32(label)
	}
}
