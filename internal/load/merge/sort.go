package merge

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/parallel"
)

// While rows are sorted and merged, U is the lesser end, and V the greater one,
// complemented if the row gave it first.
func greaterEnd(p signed.Pair) int32 { return p.V ^ p.V>>31 }
func reversed(p signed.Pair) bool    { return p.V < 0 }

// sortRows returns the rows that are not self-loops, ordered by their ends and
// otherwise as they came. It deals them into buckets that fit the CPU's cache, and sorts each by radix.
func sortRows(ctx context.Context, n int, from, to []int32, weights []float64) ([]signed.Pair, error) {
	const bucketRows, mostBucketBits = 1 << 13, 11
	nodeBits := bits.Len(uint(n - 1))
	shift := max(0, nodeBits-min(bits.Len(uint(len(from)/bucketRows)), mostBucketBits))
	buckets, parts := (n-1)>>shift+1, min(parallel.Workers(0), len(from)/bucketRows+1)
	span := func(part int) (start, end int) { return part * len(from) / parts, (part + 1) * len(from) / parts }

	next := make([][]int, parts)
	err := parallel.For(ctx, 0, parts, func(_, part int) {
		sizes := make([]int, buckets)
		for i, end := span(part); i < end; i++ {
			if from[i] != to[i] {
				sizes[min(from[i], to[i])>>shift]++
			}
		}
		next[part] = sizes
	})
	if err != nil {
		return nil, err
	}
	starts := make([]int, buckets+1)
	for bucket := range buckets {
		at := starts[bucket]
		for _, sizes := range next {
			sizes[bucket], at = at, at+sizes[bucket]
		}
		starts[bucket+1] = at
	}
	pairs := memory.Table[signed.Pair](starts[buckets])
	err = parallel.For(ctx, 0, parts, func(_, part int) {
		slots := next[part]
		for i, end := span(part); i < end; i++ {
			if u, v := from[i], to[i]; u != v {
				least := min(u, v)
				pairs[slots[least>>shift]] = signed.Pair{U: least, V: max(u, v) ^ (v-u)>>31, Weight: weights[i]}
				slots[least>>shift]++
			}
		}
	})
	if err != nil {
		return nil, err
	}
	scratch := make([][]signed.Pair, parallel.Workers(0))
	return pairs, parallel.For(ctx, 0, buckets, func(worker, bucket int) {
		sortBucket(pairs[starts[bucket]:starts[bucket+1]], &scratch[worker], nodeBits, nodeBits+shift)
	})
}

func compareEnds(a, b signed.Pair) int {
	if a.U != b.U {
		return cmp.Compare(a.U, b.U)
	}
	return cmp.Compare(greaterEnd(a), greaterEnd(b))
}

// sortBucket sorts rows whose keys, the two ends side by side, differ only in the lowest keyBits.
func sortBucket(rows []signed.Pair, scratch *[]signed.Pair, nodeBits, keyBits int) {
	const fewRows, mostDigitBits = 64, 11
	if slices.IsSortedFunc(rows, compareEnds) {
		return
	}
	if len(rows) <= fewRows {
		slices.SortStableFunc(rows, compareEnds)
		return
	}
	passes := (keyBits + mostDigitBits - 1) / mostDigitBits
	digitBits := (keyBits + passes - 1) / passes
	*scratch = slices.Grow((*scratch)[:0], len(rows))
	source, target := rows, (*scratch)[:len(rows)]
	for pass := range passes {
		low, mask := uint(pass*digitBits), uint64(1)<<digitBits-1
		digit := func(p signed.Pair) uint64 {
			return (uint64(p.U)<<(nodeBits&63) | uint64(greaterEnd(p))) >> (low & 63) & mask % (1 << mostDigitBits)
		}
		var next [1 << mostDigitBits]int
		for _, p := range source {
			next[digit(p)]++
		}
		for d, at := uint64(0), 0; d <= mask; d++ {
			next[d], at = at, at+next[d]
		}
		for _, p := range source {
			d := digit(p)
			target[next[d]] = p
			next[d]++
		}
		source, target = target, source
	}
	if passes%2 == 1 {
		copy(rows, source)
	}
}
