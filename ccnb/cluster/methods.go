package cluster

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// Methods returns the built-in methods. The first is the default of ccnb.Cluster.
func Methods() Table {
	var (
		signs   = Needs{Signs: All}
		timed   = Needs{Signs: All, Time: true}
		full    = Needs{Signs: All, X: All}
		imputed = Needs{Signs: All, X: Sampled}
	)
	imputations := map[string]string{
		choice.ImputationNarrowest:    choice.MethodSparseLPPivot,
		choice.ImputationIntersection: choice.MethodSparseIntersection,
		choice.ImputationFallback:     choice.MethodSparseFallback,
	}
	// Tables of experiments and their shards hold the labels, so those must not change.
	table := Table{
		able{function{Description{choice.MethodSearch, "", "the best clustering that it can find", timed}, searchWith(Search)},
			Abilities{KeepsRules: true, Cached: true}},
		able{function{Description{choice.MethodExact, "", "a proven optimum, or the gap at the time limit", timed}, searchWith(Exact)},
			Abilities{KeepsRules: true, Proves: true, Cached: true}},
		able{function{Description{choice.MethodShortSearch, "short search",
			"the search with a hundredth of its work", signs}, shortSearch},
			Abilities{Cached: true}},
		function{Description{choice.MethodPivot, "PIVOT", "PIVOT, which sees every sign", signs}, pivotMethod},
		function{Description{choice.MethodKwikCluster, "KwikCluster",
			"PIVOT on the positive pairs of a sample", Needs{Signs: Sampled}}, kwikClusterMethod},
		function{Description{choice.MethodQECC, "QECC",
			"PIVOT until a budget of sign queries is spent", Needs{Signs: Chosen}}, qeccMethod},
		function{Description{choice.MethodLPPivot, "Full LP-PIVOT", "Full LP-PIVOT", full}, lpPivotWith(Rounding{})},
		function{Description{choice.MethodAdaptivePivot, "adaptive sampling",
			"LP-PIVOT that reads only the pivots' rows", full}, adaptivePivotMethod},
		sparseMethod{Description{choice.MethodSparseLPPivot, "Sparse-LP-Pivot",
			"LP-PIVOT that reads x on a sample, and imputes the rest", imputed},
			SparseOptions{}, imputations},
		sparseMethod{Description{choice.MethodSparseIntersection, "Sparse, intersection",
			"sparse-lp-pivot that intersects all witness intervals", imputed},
			SparseOptions{Rule: sample.Intersection}, nil},
		sparseMethod{Description{choice.MethodSparseFallback, "Sparse, fallback",
			"sparse-lp-pivot that imputes upper ends if Γ̄w is above 0.1", imputed},
			SparseOptions{Caution: Fallback}, nil},
		sparseMethod{Description{choice.MethodSparseKept, "Sparse, witnesses kept",
			"sparse-lp-pivot in which clustered nodes stay witnesses", imputed},
			SparseOptions{KeepWitnesses: true}, nil},
		function{Description{choice.MethodRandom, "uniform random", "the paper's uniform random baseline", signs}, randomMethod},
		function{Description{choice.MethodSingletons, "all singletons", "every node alone", Needs{}}, singletonsMethod},
		function{Description{choice.MethodOneCluster, "one cluster", "all nodes together", Needs{}}, oneClusterMethod},
		yielding{function{Description{choice.MethodAsk, "Ask",
			"chooses which signs to read, and takes them as answers that may err", Needs{Signs: Chosen}}, askMethod}},
	}
	return append(table, baselineMethods()...)
}

// NewLPPivot returns Full LP-PIVOT with rounding functions of your own. A nil function is that of Problem.Rounding.
func NewLPPivot(name string, f Rounding) Method {
	return NewMethod(name, Needs{Signs: All, X: All}, lpPivotWith(f))
}

// NewSparseLPPivot returns Sparse-LP-Pivot with a rounding or an imputation of
// your own. A nil rounding function is that of Problem.Rounding.
func NewSparseLPPivot(name string, options SparseOptions) Method {
	return sparseMethod{Description{Name: name, Needs: Needs{Signs: All, X: Sampled}}, options, nil}
}

func searchWith(solve func(context.Context, *signed.Instance, Options) (*Result, error)) func(*Problem) ([]int, error) {
	return func(p *Problem) (_ []int, err error) {
		if p.result, err = solve(p.ctx, p.Instance(), p.Options); err != nil {
			return nil, err
		}
		return p.result.Labels, nil
	}
}

func shortSearch(p *Problem) ([]int, error) {
	options := search.Options{Seed: p.Options.Seed, Threads: p.Options.Threads, Effort: 0.01}
	return search.Run(p.ctx, p.Instance(), options), p.ctx.Err()
}

func pivotMethod(p *Problem) ([]int, error) { return Pivot(p.Instance(), p.source), nil }

func randomMethod(p *Problem) ([]int, error) { return UniformRandom(p.Instance(), p.source), nil }

func kwikClusterMethod(p *Problem) ([]int, error) {
	p.signs.readSample()
	return KwikCluster(p.input.Instance, p.Sample, p.source)
}

func qeccMethod(p *Problem) ([]int, error) {
	labels, queries := qecc(p.input.Instance, p.Budget, p.source)
	p.signs.readUnlisted(queries)
	return labels, nil
}

func singletonsMethod(p *Problem) ([]int, error) {
	labels := make([]int, p.Nodes)
	for u := range labels {
		labels[u] = u
	}
	return labels, nil
}

func oneClusterMethod(p *Problem) ([]int, error) { return make([]int, p.Nodes), nil }

func lpPivotWith(own Rounding) func(*Problem) ([]int, error) {
	return func(p *Problem) ([]int, error) {
		return LPPivot(p.ctx, p.Instance(), p.Metric(), own.or(p.Rounding), p.source)
	}
}

func adaptivePivotMethod(p *Problem) ([]int, error) {
	labels, reads, err := AdaptivePivot(p.ctx, p.Instance(), p.input.X, p.Rounding, p.source)
	p.x.readUnlisted(reads)
	return labels, err
}

// sparseMethod is a variant of Sparse-LP-Pivot. Input.Run measures Γ̄w under its rule.
type sparseMethod struct {
	description Description
	options     SparseOptions
	imputations map[string]string
}

func (m sparseMethod) Describe() Description { return m.description }
func (m sparseMethod) abilities() Abilities  { return Abilities{Imputations: m.imputations} }

func (m sparseMethod) Cluster(p *Problem) ([]int, error) {
	observed, err := p.Observe(p.Sample)
	if err != nil {
		return nil, err
	}
	options := m.options
	options.Rounding = options.Rounding.or(p.Rounding)
	if options.Caution == Fallback { // settled here, where Γ̄w is measured once for all methods
		width, err := p.input.meanWidth(p.ctx, options.Rule)
		if err != nil {
			return nil, err
		}
		options.Caution = cautionAt(width)
	}
	return SparseLPPivot(p.ctx, p.Instance(), observed, options, p.source)
}

// meanWidth returns Γ̄w, or NaN if the instance has no weight.
func meanWidth(ctx context.Context, in *signed.Instance, observed *sample.Marginals, rule sample.Rule) (float64, error) {
	width, err := observed.MeanWidth(ctx, in, rule)
	if errors.Is(err, sample.ErrNoWeight) {
		return math.NaN(), nil
	}
	return width, err
}

// qecc is QECC (García-Soriano, Kutzkov, Bonchi and Tsourakakis, 2020): Pivot, for as
// long as the budget pays for the signs between the next pivot and every node
// that remains. The nodes left over stay alone. It costs at most
// 3 × OPT + O(n³/budget) in expectation on unit weights, and takes O(kn) time for k pivots.
func qecc(in *signed.Instance, budget int, src rand.Source) (labels signed.Clustering, queries int) {
	n := in.Nodes()
	labels, weights := make(signed.Clustering, n), make([]float64, n)
	for u := range labels {
		labels[u] = u
	}
	for remaining := rand.New(src).Perm(n); len(remaining) > 1 && queries+len(remaining)-1 <= budget; {
		pivot, others := remaining[0], remaining[1:]
		queries += len(others)
		in.Row(pivot, weights)
		remaining = others[:0]
		for _, u := range others {
			if weights[u] > 0 {
				labels[u] = pivot
			} else {
				remaining = append(remaining, u)
			}
		}
	}
	return labels.Canonical(), queries
}
