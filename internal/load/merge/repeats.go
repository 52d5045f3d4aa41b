package merge

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
)

// rule says how the rows of one pair become its weight.
type rule struct {
	// reduce is a value of Options.Repeats.
	reduce string
	// byDirection reduces each direction apart, and takes the mean of those that are not 0.
	byDirection bool
	description string
}

type merger struct {
	Account
	options Options
	kind    arcs.Kind
	weights []float64 // scratch
}

// chooseRule needs the sorted rows from the first pair that has several.
func (m *merger) chooseRule(rows []signed.Pair) rule {
	const changes = ", which " + diag.UseRepeats + " changes"
	const mean = "a pair weighs the mean of the directions that it has" + changes
	switch {
	case m.options.Repeats != "":
		return rule{m.options.Repeats, false, "a pair weighs the " + m.options.Repeats + " of its rows" + changes}
	case m.options.Probabilities:
		return rule{choice.RepeatsMean, false, "a pair weighs the mean of the log-odds of its rows" + changes}
	case m.kind == arcs.Unweighted:
		return rule{choice.RepeatsFirst, false, "a pair weighs +1 however often it is listed"}
	case m.kind == arcs.Measures || m.options.Threshold != nil:
		return rule{choice.RepeatsMean, true, "these are similarities or distances, so " + mean}
	case m.kind == arcs.Entries:
		return rule{choice.RepeatsSum, true, mean}
	case directionsAgree(rows):
		return rule{choice.RepeatsSum, true, "the list is symmetric wherever it has both directions, so each pair counts once" + changes}
	}
	return rule{choice.RepeatsSum, false, "a pair weighs the sum of its rows" + changes}
}

// directionsAgree reports whether sorted rows are the arcs of a matrix that needs no mean:
// no arc is repeated, and the two directions of a pair have one weight, or one of them is 0.
func directionsAgree(rows []signed.Pair) bool {
	for i := 1; i < len(rows); i++ {
		a, b := rows[i-1], rows[i]
		if compareEnds(a, b) == 0 && (a.V == b.V || i > 1 && compareEnds(rows[i-2], a) == 0 ||
			a.Weight != 0 && b.Weight != 0 && !scalar.AlmostSame(a.Weight, b.Weight)) {
			return false
		}
	}
	return true
}

// pairs returns one pair for each two nodes that any row joins, and counts what it merged.
func (m *merger) pairs(ctx context.Context, list *arcs.List, names []string) ([]signed.Pair, error) {
	if err := quota.CheckMoreRows(float64(len(list.From)), 1); err != nil {
		return nil, err
	}
	rows, err := sortRows(ctx, len(names), list.From, list.To, list.Weights)
	if err != nil {
		return nil, err
	}
	m.Rows, m.SelfLoops = len(list.From), len(list.From)-len(rows)
	list.From, list.To, list.Weights = nil, nil, nil
	pairs := rows[:0]
	var chosen rule
	for start, end := 0, 1; start < len(rows); start, end = end, end+1 {
		pair := signed.Pair{U: rows[start].U, V: greaterEnd(rows[start]), Weight: rows[start].Weight}
		for end < len(rows) && rows[end].U == pair.U && greaterEnd(rows[end]) == pair.V {
			end++
		}
		if end-start > 1 {
			if m.Merge == "" {
				chosen = m.chooseRule(rows[start:])
				m.Merge = chosen.description
			}
			if pair.Weight, err = m.mergeGroup(chosen, rows[start:end]); err != nil {
				return nil, fmt.Errorf("the pair %s, %s %w", diag.Quote(names[pair.U]), diag.Quote(names[pair.V]), err)
			}
		}
		pairs = append(pairs, pair)
	}
	// A list with both directions would keep twice the memory for good. The copy takes the place of the list.
	if 4*len(pairs) < 3*len(rows) && quota.CheckMoreRows(float64(len(pairs)), 1) == nil {
		memory.Reclaim(quota.ListedRow * float64(len(rows)))
		return slices.Clone(pairs), nil
	}
	return pairs, nil
}

// mergeGroup counts and merges the rows of one pair, which it may overwrite.
func (m *merger) mergeGroup(r rule, rows []signed.Pair) (float64, error) {
	backward, positive, negative := 0, false, false
	for _, row := range rows {
		if positive, negative = positive || row.Weight > 0, negative || row.Weight < 0; reversed(row) {
			backward++
		}
	}
	m.Repeats += max(backward-1, 0) + max(len(rows)-backward-1, 0)
	if backward > 0 && backward < len(rows) {
		m.BothDirections++
	}
	if r.reduce == choice.RepeatsError {
		return 0, fmt.Errorf("is listed %d times, and %s makes that an error", len(rows), diag.UseRepeats)
	}
	if !positive || !negative {
		return m.apply(r, rows), nil
	}
	m.Conflicts++
	switch m.options.Conflicts {
	case choice.ConflictsError:
		return 0, errors.New("has rows of both signs, and " + diag.UseConflicts + " makes that an error")
	case choice.ConflictsDrop:
		rows = nil
	case choice.ConflictsPositive:
		rows = slices.DeleteFunc(rows, func(row signed.Pair) bool { return row.Weight <= 0 })
	case choice.ConflictsNegative:
		rows = slices.DeleteFunc(rows, func(row signed.Pair) bool { return row.Weight >= 0 })
	}
	weight := m.apply(r, rows)
	if weight == 0 {
		m.Cancelled++
	}
	return weight, nil
}

func (m *merger) apply(r rule, rows []signed.Pair) float64 {
	var sides [2]float64
	for side := range sides {
		m.weights = m.weights[:0]
		for _, row := range rows {
			if (r.byDirection && reversed(row)) == (side == 1) {
				m.weights = append(m.weights, row.Weight)
			}
		}
		sides[side] = reduce(r.reduce, m.weights)
	}
	if sides[0] == 0 || sides[1] == 0 {
		return sides[0] + sides[1]
	}
	return reduce(choice.RepeatsMean, sides[:])
}

// reduce returns 0 for no weights.
func reduce(how string, weights []float64) float64 {
	switch {
	case len(weights) == 0:
		return 0
	case how == choice.RepeatsFirst:
		return weights[0]
	case how == choice.RepeatsLast:
		return weights[len(weights)-1]
	}
	// Adding in sorted order makes the rounding independent of the order of the rows.
	slices.Sort(weights)
	least, greatest := weights[0], weights[len(weights)-1]
	if how == choice.RepeatsMin || how == choice.RepeatsMean && least == greatest {
		return least
	} else if how == choice.RepeatsMax {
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
	if how == choice.RepeatsMean {
		return sum / float64(len(weights))
	}
	return sum
}
