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
	return int(b.Bytes() / bytesEach)
}

// Short reports whether any part of the budget has held work back, so that more memory might have given another result.
func (b Budget) Short() bool {
	return b.short != nil && b.short.Load()
}
