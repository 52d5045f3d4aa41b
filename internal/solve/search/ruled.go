package search

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/portable"
	"github.com/ccnb-go/corrclust/internal/base/seed"
	"github.com/ccnb-go/corrclust/internal/solve/rules"
)

// ErrNoneFound says that a search under rules ended with no clustering that keeps them, and no proof that there is none.
var ErrNoneFound = errors.New("no clustering that keeps the rules was found, and none is proven impossible")

// RunUnder is Run among the clusterings that keep the rules. The start need not keep them. If it does, the result costs no more.
// The error is ErrNoneFound or rules.ErrContradiction.
func RunUnder(ctx context.Context, in *signed.Instance, plan *rules.Plan, options Options) (signed.Clustering, error) {
	if len(plan.Size) < 2 {
		return make(signed.Clustering, in.Nodes()), nil
	}
	return byScale(ctx, in, options, func(standIn *signed.Instance, options Options) (signed.Clustering, error) {
		began := time.Now()
		r := newRuledSearch(standIn, plan, options.Start)
		e := newEvolution(ctx, in, r.strict, options)
		e.costOf = func(labels []int32) float64 { return in.Cost(plan.OfNodes(labels)) }
		defer e.heedDeadline(began)()
		if err := r.findFallback(e.ctx, options); err != nil {
			return nil, err
		}
		if suitsCamps(r.strict) {
			e.jobs, e.mates = newCampSearch(e.ctx, r), campMates
		} else {
			e.jobs = r
			e.pace.most = e.pace.budget // under tight limits the cost creeps down for ever
		}
		return signed.Clustering(plan.OfNodes(e.finish(ctx))).Canonical(), nil
	})
}

// ruledSearch is the breeder under rules. Its nodes are the plan's groups.
type ruledSearch struct {
	plan *rules.Plan
	// strict has the limits of the rules. lenient has no foes, and a negative weight between them instead.
	strict, lenient *graph
	// fallback keeps the rules, whatever it costs. start is the given clustering, or nil.
	fallback, start []int32
}

func newRuledSearch(in *signed.Instance, plan *rules.Plan, start signed.Clustering) *ruledSearch {
	g, n := newGraph(in), len(plan.Size)
	if n < in.Nodes() {
		g = newWorker(context.Background(), nil).contract(g, plan.Group, n)
	}
	g.limits = &limits{int(plan.MaxClusters), plan.MaxSize, plan.Size, int32(in.Nodes()), plan.Foes, plan.Values}
	g.clearArcsWithinValues()
	r := &ruledSearch{plan: plan, strict: g, lenient: g}
	if slices.ContainsFunc(plan.Foes, func(foes []int32) bool { return len(foes) > 0 }) {
		r.strict, r.lenient = withArcsBetweenFoes(g)
	}
	if start != nil {
		if r.start = restrict(fromClustering(start), plan.Group, n); plan.Keeps(plan.OfNodes(r.start)) {
			r.fallback = r.start
		}
	}
	return r
}

// clearArcsWithinValues takes the excess from nodes that share a value, as withArcsBetweenFoes does from listed foes.
func (g *graph) clearArcsWithinValues() {
	if g.limits.values == nil {
		return
	}
	for u := range int32(g.nodes()) {
		heads, excess := g.arcs(u)
		for i, v := range heads {
			if g.limits.values.Share(u, v) {
				excess[i] = 0
			}
		}
	}
}

// withArcsBetweenFoes gives all foes an arc. Its excess plays no part in a clustering that keeps them apart, so it is 0 in
// the strict graph, where it would only mislead a move that displaces. In the lenient one it stands in for the rule.
func withArcsBetweenFoes(g *graph) (strict, lenient *graph) {
	strength := make([]float64, g.nodes())
	for u := range int32(g.nodes()) {
		_, excess := g.arcs(u)
		strength[u] = floats.Norm(excess, 1) + math.Abs(g.Toward(u, 1))
	}
	strict, lenient = g.under(g.limits), g.under(nil)
	strict.start, strict.heads, strict.excess, lenient.excess = make([]int, g.nodes()+1), nil, nil, nil
	add := func(v int32, strictly, leniently float64) {
		strict.heads, strict.excess, lenient.excess = append(strict.heads, v), append(strict.excess, strictly), append(lenient.excess, leniently)
	}
	typical := cmp.Or(portable.Sum(strength)/float64(g.nodes()), 1)
	for u, foes := range g.limits.foes {
		heads, excess := g.arcs(int32(u))
		for i, v := range heads {
			if _, isFoe := slices.BinarySearch(foes, v); !isFoe {
				add(v, excess[i], excess[i])
			}
		}
		for _, v := range foes {
			add(v, 0, -(min(strength[u], strength[v])+typical)/2)
		}
		strict.start[u+1] = len(strict.heads)
		lenient.tolerance = max(lenient.tolerance, 1e-14*floats.Norm(lenient.excess[strict.start[u]:], 1))
	}
	noFoes := *g.limits
	noFoes.foes = make([][]int32, g.nodes())
	lenient.start, lenient.heads, lenient.limits = strict.start, strict.heads, &noFoes
	return strict, lenient
}

// findFallback tries in turn to place the groups with no regard to the weights, and with their
// help, each time with more work. The first try ignores ctx, so that an early interrupt has an answer.
func (r *ruledSearch) findFallback(ctx context.Context, options Options) (err error) {
	const leastWork, mostWork = 1 << 20, 1 << 28
	if r.fallback == nil {
		r.fallback, err = r.plan.Place(context.WithoutCancel(ctx), leastWork)
	}
	w := newWorker(ctx, seed.Source(options.Seed, "placement"))
	for try, work := 0, leastWork; r.fallback == nil && err == nil; try++ {
		if ctx.Err() != nil || options.Deadline.IsZero() && work >= mostWork {
			return ErrNoneFound
		}
		work = min(4*work, mostWork)
		if labels := r.draft(w, try); r.mend(w, labels, work) {
			r.fallback = labels
		} else {
			r.fallback, err = r.plan.Place(ctx, work+try) // the work is also its seed
		}
	}
	return err
}

// mend makes labels keep the rules, and reports whether it could. Where the cheap moves get stuck, it spends that much work on others.
func (r *ruledSearch) mend(w *worker, labels []int32, work int) bool {
	if w.repair(r.strict, labels) {
		return true
	}
	mended, spent := r.plan.Mend(w.ctx, labels, w.rng, work)
	return w.spend(spent) && mended && w.drain(r.strict, labels)
}

// draft returns a local optimum under fewer rules, of the kind that i chooses.
func (r *ruledSearch) draft(w *worker, i int) []int32 {
	labels := singletons(r.strict.nodes())
	switch loose := *r.strict.limits; i % 4 {
	case 0, 2:
		if loose.maxClusters = len(labels); i%4 == 2 {
			loose.maxSize = w.widen(&loose)
		}
		w.cycle(r.strict.under(&loose), labels, 0)
	case 1:
		w.cycle(r.lenient.under(nil), labels, 0)
	case 3:
		clear(labels)
	}
	// Among few clusters foes block most moves, so the clusters take shape before they become strict.
	if r.lenient != r.strict && r.plan.LimitsClusters() && w.repair(r.lenient, labels) {
		w.cycle(r.lenient, labels, 0)
		w.reheat(r.lenient, labels, 20)
	}
	return labels
}

// widen returns a somewhat larger limit on the size.
func (w *worker) widen(l *limits) int32 {
	const least, most = 0.005, 0.2
	share := float64(least * portable.Pow(most/least, w.rng.Float64()))
	return int32(min(math.Ceil(float64(l.maxSize)*(1+share)), float64(l.total)))
}

func (r *ruledSearch) inside(labels []int32) float64 { return r.strict.inside(labels) }

func (*ruledSearch) onGraph(labels []int32) []int32 { return labels }

func (r *ruledSearch) cross(w *worker, parent []int32, mates [][]int32, sweeps int) []int32 {
	return (&freeSearch{graph: r.strict}).cross(w, parent, mates, sweeps)
}

func (r *ruledSearch) found(w *worker, i int, first bool) []int32 {
	labels := slices.Clone(r.start)
	if !first || i > 0 || labels == nil {
		labels = r.draft(w, i)
	}
	if !r.mend(w, labels, 20*r.strict.size()) {
		labels = slices.Clone(r.fallback)
	}
	w.cycle(r.strict, labels, 0)
	return labels
}

// relax returns the graph under limits that are a little looser, in a way that chance picks. That may be the strict graph itself.
func (r *ruledSearch) relax(w *worker) *graph {
	g := r.strict
	if r.plan.LimitsClusters() && w.rng.IntN(2) == 0 {
		g = r.lenient
	}
	loose := *g.limits
	if loose.limitsSize() && w.rng.IntN(2) == 0 {
		loose.maxSize = w.widen(&loose)
	}
	if r.plan.LimitsClusters() && w.rng.IntN(4) == 0 {
		loose.maxClusters = min(loose.maxClusters+1+w.rng.IntN(1+loose.maxClusters/8), g.nodes())
	}
	if loose.maxSize == g.limits.maxSize && loose.maxClusters == g.limits.maxClusters {
		return g
	}
	return g.under(&loose)
}

// vary returns a successor that is no worse than the parent. Tight limits leave few moves, above
// all of whole blocks, so it often anneals under looser ones and then mends the outcome.
func (r *ruledSearch) vary(w *worker, parent []int32, sweeps int) []int32 {
	coarseSweeps := coarser(sweeps)
	g, labels := r.relax(w), slices.Clone(parent)
	w.anneal(g, labels, w.randomHeat(), sweeps)
	labels, _ = g.split(labels)
	w.cycle(g, labels, coarseSweeps)
	if g != r.strict {
		if w.transplant(g, labels, parent); !r.mend(w, labels, 20*g.size()) {
			return parent
		}
		w.descend(r.strict, labels)
		w.anneal(r.strict, labels, coolest, coarseSweeps+2)
		w.cycle(r.strict, labels, 0)
	}
	if r.strict.inside(labels) < r.strict.inside(parent) {
		labels, parent = slices.Clone(parent), labels
	}
	if !w.stopped {
		w.transplant(r.strict, labels, parent)
	}
	return labels
}
