// Package correlate computes Pearson's or Spearman's correlation of every two variables,
// each pair over the samples that both have. A result has the same bits at any thread count,
// in any order of the variables or the samples, and on every processor: no product is fused with a sum.
package correlate

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/ccnb-go/corrclust/internal/base/parallel"
)

// FewestSamples is the least that a pair needs, since any two points lie on a line.
const FewestSamples = 3

// BytesPerValue is the memory that a value takes, with the copies that Pairs makes of it.
const BytesPerValue = 40

// Options are the settings of Pairs.
type Options struct {
	// Spearman ranks each pair's common samples, and gives tied ones the mean of their ranks.
	Spearman bool
	Threads  int
	// Progress, if set, gets the pairs that are done and their total, from several goroutines.
	Progress func(done, total int64)
}

// block is the number of variables that a kernel takes at once, on either side.
const block = 4

// tile holds the results for the pairs between two blocks.
type tile [block][block]result

type result struct {
	r      float64
	common int
}

// A kernel fills the tile of the blocks that start at the variables u and v. Each goroutine has its own.
type kernel func(u, v int, out *tile)

// Pairs returns the correlations of the pairs (0, 1), (0, 2), …, (1, 2), … of two or more variables, which have one length m
// and hold finite numbers, or NaN where one is missing. A pair gets NaN if it has fewer than FewestSamples in common, or if a
// variable is constant on those. It also returns the fewest samples behind any other pair. It takes O(n²·m) time.
func Pairs(ctx context.Context, variables [][]float64, o Options) (correlations []float64, fewest int, err error) {
	// A job keeps a strip of variables in the processor's cache while it passes over all the later ones.
	const strip = 4 * block
	n := len(variables)
	if !o.Spearman { // sums of ranks are exact
		variables = inCanonicalOrder(variables)
	}
	padded := slices.Concat(variables, slices.Repeat(variables[:1], -n&(block-1)))
	newKernel, workers := chooseKernel(padded, o.Spearman), parallel.Workers(o.Threads)
	correlations, strips := make([]float64, n*(n-1)/2), (n+strip-1)/strip
	fewestOf := slices.Repeat([]int{len(variables[0])}, strips)
	var done atomic.Int64
	err = parallel.For(ctx, workers, strips, func(_, job int) {
		first, last, fill, least, pairs := job*strip, min((job+1)*strip, n), newKernel(), fewestOf[job], 0
		var results tile
		for v := first; v < n && ctx.Err() == nil; v += block {
			for u := first; u < last && u <= v; u += block {
				fill(u, v, &results)
				for x := u; x < u+block; x++ {
					for y := max(v, x+1); y < min(v+block, n); y++ {
						one := results[x-u][y-v]
						if correlations[x*(2*n-x-1)/2+y-x-1], pairs = one.r, pairs+1; !math.IsNaN(one.r) {
							least = min(least, one.common)
						}
					}
				}
			}
		}
		if fewestOf[job] = least; o.Progress != nil {
			o.Progress(done.Add(int64(pairs)), int64(len(correlations)))
		}
	})
	if err == nil {
		err = ctx.Err()
	}
	return correlations, slices.Min(fewestOf), err
}

func chooseKernel(variables [][]float64, spearman bool) (newKernel func() kernel) {
	if !spearman {
		return pearsonKernels(variables)
	}
	sorted := make([]sortedVariable, len(variables))
	complete := true
	for u, values := range variables {
		sorted[u] = sortVariable(values)
		complete = complete && len(sorted[u].order) == len(values)
	}
	switch m := len(variables[0]); {
	case complete:
		ranks := make([][]float64, len(variables))
		for u, x := range sorted {
			ranks[u] = make([]float64, m)
			x.rankAmong(x.values, ranks[u])
		}
		return pearsonKernels(ranks)
	case m <= mostPackedSamples:
		return packedRankKernels(sorted)
	}
	return plainRankKernels(sorted)
}

// quotient returns a correlation from the sums of products and of squares around the means.
func quotient(xy, xx, yy float64, common int) result {
	if common < FewestSamples || xx <= 0 || yy <= 0 {
		return result{math.NaN(), common}
	}
	return result{min(max(xy/math.Sqrt(xx*yy), -1), 1), common}
}
