package explore

import (
	"cmp"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Group is a row or a column of a Cross: a label, and the number of nodes that have it.
type Group struct{ Label, Nodes int }

// Overlap is a cell of a Cross that is not empty. Row and Column are indexes.
type Overlap struct{ Row, Column, Nodes int }

// Cross is a sparse cross-table of two labellings of the same nodes.
type Cross struct {
	// Rows and Columns are in decreasing order of size, and so are the Overlaps.
	Rows, Columns []Group
	Overlaps      []Overlap
}

// NewCross counts the nodes of each pair of labels. The two have the same length.
func NewCross(rows, columns signed.Clustering) *Cross {
	var x Cross
	var rowOf, columnOf map[int]int
	x.Rows, rowOf = groupsBySize(rows)
	x.Columns, columnOf = groupsBySize(columns)
	counts := map[[2]int]int{}
	for u := range rows {
		counts[[2]int{rowOf[rows[u]], columnOf[columns[u]]}]++
	}
	for cell, nodes := range counts {
		x.Overlaps = append(x.Overlaps, Overlap{cell[0], cell[1], nodes})
	}
	slices.SortFunc(x.Overlaps, func(a, b Overlap) int { return cmp.Or(b.Nodes-a.Nodes, a.Row-b.Row, a.Column-b.Column) })
	return &x
}

func groupsBySize(labels signed.Clustering) (groups []Group, indexOf map[int]int) {
	sizes := map[int]int{}
	for _, label := range labels {
		sizes[label]++
	}
	for label, nodes := range sizes {
		groups = append(groups, Group{label, nodes})
	}
	slices.SortFunc(groups, func(a, b Group) int { return cmp.Or(b.Nodes-a.Nodes, cmp.Compare(a.Label, b.Label)) })
	indexOf = make(map[int]int, len(groups))
	for i, group := range groups {
		indexOf[group.Label] = i
	}
	return groups, indexOf
}

// Pairwise returns the share of the pairs within a row that are also within a column, and the
// reverse. Either is NaN if there is no such pair.
func (x *Cross) Pairwise() (precision, recall float64) {
	pairsWithin := func(groups []Group) (pairs int) {
		for _, group := range groups {
			pairs += signed.PairCount(group.Nodes)
		}
		return pairs
	}
	both := 0
	for _, overlap := range x.Overlaps {
		both += signed.PairCount(overlap.Nodes)
	}
	return float64(both) / float64(pairsWithin(x.Rows)), float64(both) / float64(pairsWithin(x.Columns))
}

// Dense returns the counts of the largest rows and columns. Where a side has more, one last row or column
// sums the others. The columns are in the order of the rows that hold most of them, which brings matches
// to the diagonal; columnOrder gives their indexes.
func (x *Cross) Dense(rows, columns int) (counts [][]int, columnOrder []int) {
	mainRow := slices.Repeat([]int{-1}, columns)
	for _, overlap := range x.Overlaps {
		if overlap.Column < columns && mainRow[overlap.Column] < 0 {
			mainRow[overlap.Column] = overlap.Row
		}
	}
	columnOrder = Ranked(columns, func(column int) float64 { return float64(mainRow[column]) })
	placeOf := slices.Repeat([]int{columns}, len(x.Columns))
	for place, column := range columnOrder {
		placeOf[column] = place
	}
	counts = make([][]int, min(rows+1, len(x.Rows)))
	for row := range counts {
		counts[row] = make([]int, min(columns+1, len(x.Columns)))
	}
	for _, overlap := range x.Overlaps {
		counts[min(overlap.Row, rows)][placeOf[overlap.Column]] += overlap.Nodes
	}
	return counts, columnOrder
}
