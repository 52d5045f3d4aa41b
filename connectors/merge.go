package connectors

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// The default rules under which a pair counts once.
const (
	mergeUnweighted = "unweighted"
	mergeMirrored   = "mirrored"
)

func describeMerge(rule string) string {
	switch rule {
	case mergeUnweighted:
		return "a pair weighs +1 however often it is listed"
	case mergeMirrored:
		return "the list is symmetric, so each pair counts once"
	}
	return "a pair weighs the " + rule + " of its rows, which " + useRepeats + " changes"
}

// mergeRows returns one pair for each two nodes that any row joins, and counts what it merged.
func (b *builder) mergeRows(names []string) ([]signed.Pair, error) {
	rows, err := sortRows(b.ctx, len(names), b.from, b.to, b.weights)
	if err != nil {
		return nil, err
	}
	s := &b.summary
	s.Rows, s.SelfLoops = len(b.from), len(b.from)-len(rows)
	b.from, b.to, b.weights = nil, nil, nil
	rule := cmp.Or(b.options.Repeats, b.merge, "sum")
	if b.options.Repeats == "" && b.merge != mergeUnweighted && mirrored(rows) {
		rule = mergeMirrored
	}
	pairs := rows[:0]
	var weights []float64
	for start, end := 0, 1; start < len(rows); start, end = end, end+1 {
		pair := signed.Pair{U: rows[start].U, V: greaterEnd(rows[start]), Weight: rows[start].Weight}
		for end < len(rows) && rows[end].U == pair.U && greaterEnd(rows[end]) == pair.V {
			end++
		}
		if end-start > 1 {
			weights = b.countGroup(rows[start:end], weights[:0])
			if pair.Weight, err = b.mergeWeights(rule, weights); err != nil {
				return nil, fmt.Errorf("the pair %s, %s %w", quote(names[pair.U]), quote(names[pair.V]), err)
			}
		}
		pairs = append(pairs, pair)
	}
	if len(pairs) < len(rows) {
		s.Merge = describeMerge(rule)
	}
	return pairs, nil
}

// mirrored reports whether the sorted rows hold each pair once in each direction, with one weight.
func mirrored(rows []signed.Pair) bool {
	for i := 1; i < len(rows); i += 2 {
		a, b := rows[i-1], rows[i]
		if a.U != b.U || a.V != ^b.V || !almostSame(a.Weight, b.Weight) || i > 1 && compareEnds(rows[i-2], a) == 0 {
			return false
		}
	}
	return len(rows)%2 == 0
}

// almostSame allows for rounding, which leaves a computed correlation matrix not quite symmetric.
func almostSame(x, y float64) bool { return math.Abs(x-y) <= 1e-9*math.Abs(x) }

// countGroup counts the rows of one pair, and appends their weights.
func (b *builder) countGroup(rows []signed.Pair, weights []float64) []float64 {
	backward := 0
	for _, row := range rows {
		weights = append(weights, row.Weight)
		if reversed(row) {
			backward++
		}
	}
	b.summary.Repeats += max(backward-1, 0) + max(len(rows)-backward-1, 0)
	if backward > 0 && backward < len(rows) {
		b.summary.BothDirections++
	}
	return weights
}

func (b *builder) mergeWeights(rule string, weights []float64) (float64, error) {
	if rule == "error" {
		return 0, fmt.Errorf("is listed %d times, and %s makes that an error", len(weights), useRepeats)
	}
	if slices.Min(weights) >= 0 || slices.Max(weights) <= 0 {
		return reduce(rule, weights), nil
	}
	b.summary.Conflicts++
	switch b.options.Conflicts {
	case "error":
		return 0, errors.New("has rows of both signs, and " + useConflicts + " makes that an error")
	case "drop":
		weights = append(weights[:0], 0)
	case "positive":
		weights = slices.DeleteFunc(weights, func(w float64) bool { return w <= 0 })
	case "negative":
		weights = slices.DeleteFunc(weights, func(w float64) bool { return w >= 0 })
	}
	weight := reduce(rule, weights)
	if weight == 0 {
		b.summary.Cancelled++
	}
	return weight, nil
}

func reduce(rule string, weights []float64) float64 {
	switch rule {
	case "first", mergeUnweighted:
		return weights[0]
	case mergeMirrored:
		rule = "mean"
	case "last":
		return weights[len(weights)-1]
	}
	// Adding in sorted order makes the rounding independent of the order of the rows.
	slices.Sort(weights)
	least, greatest := weights[0], weights[len(weights)-1]
	if rule == "min" || rule == "mean" && least == greatest {
		return least
	} else if rule == "max" {
		return greatest
	}
	sum := 0.0
	for _, w := range weights {
		sum += w
	}
	const rounding = 0x1p-51
	if math.Abs(sum) <= rounding*max(-least, greatest) { // as in 0.1 + 0.2 − 0.3
		return 0
	}
	if rule == "mean" {
		return sum / float64(len(weights))
	}
	return sum
}
