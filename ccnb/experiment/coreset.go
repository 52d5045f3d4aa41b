package experiment

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/sample"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/portable"
)

// Coreset is Experiment 1. It draws m pairs in proportion to their weight, and
// measures the largest |cost on the coreset − cost| / W over 1,000 random
// clusterings, as the paper does. Beside that it gives the error on the worst
// clustering that a search finds, which is nearer to the supremum that the
// theorem bounds. It reads Families, Instances, Draws, Budgets, Clusterings,
// RelativeError and Samplers.
func Coreset(ctx context.Context, p Parameters) (*Result, error) {
	return Run(ctx, choice.ExperimentCoreset, p)
}

var (
	colCoresetPairs  = column{Name: "pairs", Label: "distinct pairs", Kind: figure.Ints}
	colRandomError   = column{Name: "error", Label: "largest error / W, random clusterings", Kind: figure.Numbers, Digits: 3}
	colSearchedError = column{Name: "searched_error", Label: "largest error / W, by search", Kind: figure.Numbers, Digits: 3}
	colSearchSeconds = column{Name: "search_seconds", Kind: figure.Numbers, Digits: 3}
)

func coresetDefinition() definition {
	return definition{
		name: choice.ExperimentCoreset, title: "Additive coresets",
		coordinates: []column{colInstance, colN, colBudget, colM, colMOverN, colMOverNLogN},
		measures:    []column{colCoresetPairs, colRandomError, colSearchedError},
		clocks:      []column{colSeconds, colSearchSeconds},
		reads:       []string{"Families", "Instances", "Draws", "Budgets", "Clusterings", "RelativeError", "Samplers"},
		plan:        planCoreset, exhibits: coresetExhibits,
	}
}

func coresetTableBudgets() []string { return []string{"n", "5n", "nlogn", "5nlogn"} }

func planCoreset(p *planner) error {
	p.repeat(10)
	p.Clusterings = cmp.Or(p.Clusterings, 1000)
	record(p, "random clusterings", p.Clusterings)
	if p.RelativeError {
		record(p, errorSetting, "relative")
	}
	paper := Sampler{Name: "by weight", Coreset: sample.Coreset}
	own, err := p.settleSamplers(paper.Name, "Coreset", func(s Sampler) bool { return s.Coreset != nil })
	if err != nil {
		return err
	}
	budgets, err := p.budgets(coresetTableBudgets(), []string{"2n", "2nlogn", "n^2"}, byProfile(p.Parameters, nil, []string{"0.4n^2"}))
	if err != nil {
		return err
	}
	sizes := byProfile(p.Parameters, []int{50, 100, 200}, []int{100, 200, 300, 500})
	kinds, err := p.instanceKinds([]int{whole}, family{euclidean, sizes}, family{general, sizes})
	if err != nil {
		return err
	}
	for d := range p.draws(kinds...) {
		for _, at := range d.trials() {
			n := int(at.number(colN))
			tests := computeOnce(func(context.Context) ([]signed.Clustering, error) {
				const bytesPerLabel = 12
				if err := memory.Check(bytesPerLabel*float64(n)*float64(p.Clusterings), fmt.Sprintf("testing on %d clusterings", p.Clusterings)); err != nil {
					return nil, err
				}
				src := p.stream("clusterings", at, colRepetition)
				if p.fewClusters {
					return clusteringsOfFewClusters(n, p.Clusterings, src), nil
				}
				return sample.RandomClusterings(n, p.Clusterings, src), nil
			})
			trialOf := func(at row, s Sampler) trial {
				return trial{at: at, run: func(ctx context.Context) (outcome, error) {
					in, err := d.instance(ctx)
					if err != nil {
						return outcome{}, err
					}
					clusterings, err := tests(ctx)
					if err != nil {
						return outcome{}, err
					}
					return p.testCoreset(ctx, at, s, in, clusterings)
				}}
			}
			for _, size := range drawSizes(budgets, n) {
				p.addSampled(size.addTo(at), paper, own, trialOf)
			}
		}
	}
	return nil
}

// clusteringsOfFewClusters is sample.RandomClusterings with k uniform in 2…⌊√n⌋.
func clusteringsOfFewClusters(n, count int, src rand.Source) []signed.Clustering {
	rng, clusterings := rand.New(src), make([]signed.Clustering, count)
	for i := range clusterings {
		k := 2 + rng.IntN(max(int(math.Sqrt(float64(n)))-1, 1))
		for range n {
			clusterings[i] = append(clusterings[i], rng.IntN(k))
		}
	}
	return clusterings
}

func (p *planner) testCoreset(ctx context.Context, at row, s Sampler, in *signed.Instance, tests []signed.Clustering) (outcome, error) {
	began := time.Now()
	coreset, err := s.Coreset(in, int(at.number(colM)), p.stream("coreset", at, colBudget, colRepetition))
	if err != nil {
		return outcome{}, err
	}
	random, err := sample.CoresetError(in, coreset, tests...)
	if err != nil {
		return outcome{}, err
	}
	measured := numbers{colCoresetPairs: float64(len(coreset.Pairs())), colRandomError: random}
	if p.RelativeError {
		measured[colRandomRelative] = relativeError(in, coreset, tests...)
	}
	tested := time.Now()
	if !p.forClaims {
		var worst signed.Clustering
		src := p.stream("search", at, colBudget, colRepetition)
		worst, measured[colSearchedError], err = sample.WorstClustering(ctx, in, coreset, src)
		if err == nil && p.RelativeError {
			measured[colSearchedRelative], err = searchedRelativeError(ctx, in, coreset, worst, src)
		}
		if err != nil {
			return outcome{}, err
		}
	}
	if totalWeight(in) == 0 {
		measured[colRandomError], measured[colSearchedError] = math.NaN(), math.NaN()
	}
	measured[colSeconds], measured[colSearchSeconds] = tested.Sub(began).Seconds(), time.Since(tested).Seconds()
	return outcome{Rows: rows{at.with(measured)}}, nil
}

func totalWeight(in *signed.Instance) float64 {
	positive, negative := in.Totals()
	return positive + negative
}

func coresetExhibits(r *Result) []Exhibit {
	relative := r.Settings[errorSetting] != ""
	random, searched, measure := colRandomError, colSearchedError, "error / W"
	if relative {
		random, searched, measure = colRandomRelative, colSearchedRelative, "error / cost"
	}
	families := r.trials.groups(colInstance)
	errorAxis := figure.Axis{Label: "largest " + measure, Log: true}
	decay := panels(families, func(family rows) figure.Panel {
		panel := figure.Panel{Title: family[0].familyHeading(), X: logAxis(colMOverNLogN), Y: errorAxis}
		for _, size := range r.ofPaperSampler(family).groups(colN) {
			panel.Series = append(panel.Series, size.line("n = "+size[0].key(colN), colMOverNLogN, random))
		}
		largest := family.largest()
		panel.Series = append(panel.Series, r.samplerLines(largest, ", n = "+largest[0].key(colN), colMOverNLogN, random)...)
		if !relative { // the theorem's rate is that of the error over W
			from, to := largest.span(colMOverNLogN)
			rate := func(x float64) float64 { return 1 / math.Sqrt(x*portable.Log(largest[0].number(colN))) }
			panel.Series = append(panel.Series, figure.Curve("√(n/m) at n = "+largest[0].key(colN), rate, from, to))
		}
		return panel
	})
	search := panels(families, func(family rows) figure.Panel {
		family = family.largest()
		series := slices.Concat([]figure.Series{
			r.ofPaperSampler(family).line("random clusterings (the paper)", colMOverN, random),
			r.ofPaperSampler(family).line("worst clustering found by search", colMOverN, searched),
		}, r.samplerLines(family, ", random", colMOverN, random), r.samplerLines(family, ", by search", colMOverN, searched))
		if !relative {
			from, to := family.span(colMOverN)
			series = append(series, figure.Curve("√(n/m)", func(x float64) float64 { return 1 / math.Sqrt(x) }, from, to))
		}
		return figure.Panel{Title: family[0].heading(), X: logAxis(colMOverN), Y: errorAxis, Series: series}
	})
	tested, lines := r.Settings["random clusterings"]+" random clusterings", r.samplerCaption()+bandCaption
	table, keys := r.inPaperTable(coresetTableBudgets()), r.bySampler(colN, colInstance)
	return []Exhibit{
		{"decay", newFigure("Coreset error against sample size", "The largest error over "+tested+". "+lines, decay...)},
		{"errors", table.summarise("Largest "+measure+" over "+tested, keys, table.byBudget(random))},
		{"search", newFigure("Beyond the paper: searching for the worst clustering",
			"Both are lower bounds on the largest error of any clustering. "+lines, search...)},
		{"searched-errors", table.summarise("Largest "+measure+" found by search", keys, table.byBudget(searched))},
	}
}
