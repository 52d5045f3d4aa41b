package ruledexact

import (
	"context"
	"strconv"
	"time"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/seed"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
	"github.com/ccnb-go/corrclust/internal/solve/search"
)

// laterSearches are those after the first. A bound on a hard instance never closes, and then the clustering is what the time can improve.
// They go by the clock. So with no deadline, their result counts only if the work is interrupted, and a seed still decides any other.
type laterSearches struct {
	// began is when the solver did, and is zero for a solver that searches no more. The next search is due at that age.
	began time.Time
	due   time.Duration
	count int
	// labels is the best that they have found, or nil.
	labels signed.Clustering
	cost   float64
}

// planSearches is called after the first search.
func (s *solver) planSearches(began time.Time) {
	if len(s.plan.Size) > fewGroups {
		s.later = laterSearches{began: began, due: 2 * time.Since(began)}
	}
}

// searchIfDue interrupts the work on a bound. The searches get half of the time while they gain, and a quarter otherwise.
func (s *solver) searchIfDue() {
	if s.later.began.IsZero() || time.Since(s.later.began) < s.later.due || s.isSettled() {
		return
	}
	length := time.Since(s.later.began) / 2
	pause := 3 * length
	if s.searchAgain(length) {
		pause = length
	}
	s.later.due = time.Since(s.later.began) + pause
}

// searchWhileItGains uses the time that is left once no bound can do more, each search for as long as all the work before it.
func (s *solver) searchWhileItGains() error {
	for gains := !s.later.began.IsZero() && !s.options.Deadline.IsZero(); gains && !s.isSettled() && s.ctx.Err() == nil; {
		gains = s.searchAgain(time.Since(s.later.began))
	}
	return nil
}

// searchAgain starts from the best clustering, and reports whether it has found a better one.
func (s *solver) searchAgain(length time.Duration) (gained bool) {
	later := &s.later
	if later.labels == nil || s.Cost < later.cost {
		later.labels, later.cost = s.Labels, s.Cost
	}
	later.count++
	ctx, cancel := context.WithTimeout(s.ctx, length)
	defer cancel()
	options := search.Options{Threads: s.options.Threads, Start: later.labels}
	options.Seed = seed.Derive(s.options.Seed, "ruled", strconv.Itoa(later.count))
	options.Deadline, _ = ctx.Deadline()
	target := bound.Target(s.in, s.Lower)
	options.Enough = func(cost float64) bool {
		s.report(s.Cost, s.Lower)
		return cost <= target
	}
	found, err := searchBeside(ctx, s.in, s.plan, s.linkage, options)
	if err != nil || found.Cost >= later.cost { // with a start that keeps the rules, no error is of any consequence
		return false
	}
	later.labels, later.cost = found.Labels, found.Cost
	if !s.options.Deadline.IsZero() {
		s.offer(later.labels)
	}
	return true
}
