package memory

import (
	"context"
	"math"
	"sync/atomic"
)

// Budget is the memory that a computation may hold. Work that can do with fewer inequalities or members asks it how many fit.
// The zero value has no limit.
type Budget struct {
	bytes float64
	// short is shared by all parts of one budget, and is nil if there is no limit.
	short *atomic.Bool
}

// NewBudget returns a budget of so many bytes.
func NewBudget(bytes float64) Budget {
	return Budget{bytes: bytes, short: new(atomic.Bool)}
}

// Grant gives a computation the memory that is now free, unless ctx carries a budget already. It refuses, by
// the name of the work, if not even the least bytes fit. Those are for one answer; the budget includes them.
func Grant(ctx context.Context, least float64, work string) (context.Context, error) {
	if BudgetOf(ctx).short != nil {
		return ctx, nil
	}
	limit := Limit()
	wanted := least
	if least > limit/100 { // worth a collection, unless there is little to collect
		wanted = max(least, 0.9*limit)
	}
	free := unheld(limit, wanted)
	const share = 0.7 // garbage needs room too
	return NewBudget(max(share*free, least)).In(ctx), refusal(least, free, work)
}

var shortages atomic.Int64

// Shortages counts how often a budget in this process has held work back. What was computed while it rose is not to be cached.
func Shortages() int64 { return shortages.Load() }

type budgetKey struct{}

// In returns a context that carries the budget to the solvers.
func (b Budget) In(ctx context.Context) context.Context {
	return context.WithValue(ctx, budgetKey{}, b)
}

// BudgetOf returns the budget that ctx carries, or one with no limit.
func BudgetOf(ctx context.Context) Budget {
	budget, _ := ctx.Value(budgetKey{}).(Budget)
	return budget
}

// Bytes returns the size of the budget, which may be +Inf.
func (b Budget) Bytes() float64 {
	if b.short == nil {
		return math.Inf(1)
	}
	return max(b.bytes, 0)
}

// Less returns what is left once so many bytes are held.
func (b Budget) Less(bytes float64) Budget {
	b.bytes -= bytes
	return b
}

// Share returns a fraction of the budget, for one of several jobs that run side by side.
func (b Budget) Share(fraction float64) Budget {
	b.bytes *= fraction
	return b
}

// Fit returns how many of the wanted items fit, which may be none. If it is fewer than wanted, the budget is Short from then on.
func (b Budget) Fit(wanted int, bytesEach float64) int {
	if float64(wanted)*bytesEach <= b.Bytes() {
		return wanted
	}
	b.short.Store(true)
	shortages.Add(1)
	return int(b.Bytes() / bytesEach)
}

// Short reports whether any part of the budget has held work back, so that more memory might have given another result.
func (b Budget) Short() bool {
	return b.short != nil && b.short.Load()
}
