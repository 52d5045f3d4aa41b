// Package arcs holds a graph as its source lists it, before the rows of one pair are merged.
package arcs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
)

// Kind says what the values of a list mean, which decides how the rows of one pair merge.
type Kind int

// The kinds.
const (
	Weights      Kind = iota // amounts that may add up, such as ratings
	Unweighted               // all +1, since the source has no values
	Entries                  // the entries of a matrix
	Measures                 // similarities or distances
	Correlations             // of samples, where a pair that has none is absent
)

// List is nodes, and rows that each join two of them.
type List struct {
	Nodes Index
	// Declared says that the source lists its nodes, whose order is then kept.
	Declared bool
	// Row i joins From[i] and To[i].
	From, To []int32
	Weights  []float64
	Kind     Kind

	// The source may record these.
	Title      string
	Absent     *float64
	Truth      *signed.Truth
	Attributes []signed.Attribute
	// Resolution is γ if the rows are the edges of a modularity instance.
	Resolution *float64

	ctx   context.Context
	rules Rules
	// zeroSigns holds the rows whose sign is 0, and sawMinus whether any sign is −1.
	zeroSigns []int
	sawMinus  bool
}

// Rules says what a list refuses. It does so at once, while the reader still knows the place.
type Rules struct {
	Limits      quota.Limits
	NoSelfLoops bool
	// Probabilities refuses a value outside 0 to 1.
	Probabilities bool
}

// New returns an empty list, which stops growing once ctx ends.
func New(ctx context.Context, rules Rules) *List {
	rules.Limits = rules.Limits.OrDefault()
	return &List{ctx: ctx, rules: rules, Nodes: Index{limits: rules.Limits, seed: maphash.MakeSeed()}}
}

// Limits returns the limits under which the list is read.
func (l *List) Limits() quota.Limits { return l.rules.Limits }

// Context returns the context that ends the reading.
func (l *List) Context() context.Context { return l.ctx }

// Err reports a limit on nodes that was passed, or an interrupt.
func (l *List) Err() error { return cmp.Or(l.Nodes.err, l.ctx.Err()) }

// Declare adds nodes in order, before any row, so that node i is names[i].
func (l *List) Declare(names []string) error {
	if err := l.Limits().CheckNodes(len(names)); err != nil {
		return err
	}
	l.Declared = true
	for i, name := range names {
		if name == "" {
			return fmt.Errorf("node %d has an empty name", i+1)
		}
		if int(l.Nodes.Named(name)) != i {
			return fmt.Errorf("two nodes are named %s", diag.Quote(name))
		}
	}
	return l.Nodes.err
}

// DeclareNumbered adds n nodes that are named by counting from first.
func (l *List) DeclareNumbered(n, first int) error {
	if err := l.Limits().CheckNodes(n); err != nil {
		return err
	}
	l.Declared = true
	for i := range n {
		l.Nodes.Number(int64(first + i))
	}
	return l.Nodes.err
}

// DeclareSquare adds the n nodes of a matrix, under the names, or if those are nil by counting from first.
func (l *List) DeclareSquare(n int, names []string, first int) error {
	switch {
	case n == 0:
		return errors.New("there are no nodes")
	case names == nil:
		return l.DeclareNumbered(n, first)
	case len(names) != n:
		return fmt.Errorf("there are %d nodes and %s", n, words.Count(len(names), "name"))
	}
	return l.Declare(names)
}

// Add appends a row, whose weight must be finite unless it is a self-loop.
func (l *List) Add(u, v int32, weight float64) error {
	if l.Nodes.err != nil {
		return l.Nodes.err
	}
	if err := l.CheckEnds(u, v); err != nil {
		return err
	}
	if l.rules.Probabilities && u != v {
		if err := CheckProbability(weight); err != nil {
			return err
		}
	}
	if rows := len(l.From); rows == cap(l.From) {
		if err := l.Reserve(rows + rows/2 + 16); err != nil {
			return err
		}
	}
	l.From, l.To, l.Weights = append(l.From, u), append(l.To, v), append(l.Weights, weight)
	if len(l.From)%quota.CheckEvery == 0 {
		return l.ctx.Err()
	}
	return nil
}

// Reserve makes room for so many rows in all, or says that they do not fit in memory.
func (l *List) Reserve(rows int) error {
	if rows <= cap(l.From) {
		return nil
	}
	if err := quota.CheckMoreRows(float64(rows), 1); err != nil {
		return err
	}
	l.From = append(memory.Table[int32](rows)[:0], l.From...)
	l.To = append(memory.Table[int32](rows)[:0], l.To...)
	l.Weights = append(memory.Table[float64](rows)[:0], l.Weights...)
	return nil
}

// ErrNoProbability is the cause of the errors of CheckProbability.
var ErrNoProbability = errors.New("no probability")

// CheckProbability refuses a value outside 0 to 1.
func CheckProbability(p float64) error {
	switch {
	case p < 0:
		return fmt.Errorf("%v is %w; log-odds and other signed weights need no %s", p, ErrNoProbability, diag.UseProbabilities)
	case p > 1:
		return fmt.Errorf("%v is %w; %s takes values from 0 to 1, and no percentages", p, ErrNoProbability, diag.UseProbabilities)
	}
	return nil
}

// CheckEnds refuses a self-loop if the rules do.
func (l *List) CheckEnds(u, v int32) error {
	if l.rules.NoSelfLoops && u == v {
		return l.selfLoop(u)
	}
	return nil
}

func (l *List) selfLoop(u int32) error {
	return fmt.Errorf("node %s is joined to itself, and self-loops are set to be an error", diag.Quote(l.Nodes.Names()[u]))
}

// WithSign returns the weight of a row whose sign and weight come apart. SettleZeroSigns must follow the last row.
func (l *List) WithSign(row int, sign, weight float64, hasWeight bool) (float64, error) {
	l.sawMinus = l.sawMinus || sign < 0
	switch {
	case sign == 0:
		l.zeroSigns = append(l.zeroSigns, row)
		return min(weight, -weight), nil
	case !hasWeight:
		return sign, nil
	case sign == -1:
		return min(weight, -weight), nil
	case sign != 1:
		return 0, fmt.Errorf("%g is not a sign; choose the columns with %s and %s", sign, diag.UseSign, diag.UseWeight)
	case weight < 0:
		return 0, fmt.Errorf("the sign is positive but the weight is %g; set one of %s and %s to none", weight, diag.UseSign, diag.UseWeight)
	}
	return weight, nil
}

// SettleZeroSigns reads 0 as false among signs of 0 and 1, and as neutral among −1, 0 and 1.
func (l *List) SettleZeroSigns(notes *diag.Notes) {
	if len(l.zeroSigns) > 0 && !l.sawMinus {
		notes.Add("The signs are 0 and 1, so 0 is read as negative (%s).", words.Count(len(l.zeroSigns), "row"))
		return
	}
	for _, row := range l.zeroSigns {
		l.Weights[row] = 0
	}
}

// RecordAbsent takes the absent weight that a source states.
func (l *List) RecordAbsent(text string) error {
	absent, err := new(scalar.NumberReader).Read(text)
	if err != nil {
		return err
	}
	if l.Absent != nil && *l.Absent != absent {
		return fmt.Errorf("the absent weight is %g here and %g before", absent, *l.Absent)
	}
	l.Absent = &absent
	return nil
}

// DefaultAbsent is the weight of an absent pair where none is recorded: −1 if no pair is negative, and otherwise 0.
func DefaultAbsent(pairs []signed.Pair) float64 {
	if slices.ContainsFunc(pairs, func(p signed.Pair) bool { return p.Weight < 0 }) {
		return 0
	}
	return -1
}
