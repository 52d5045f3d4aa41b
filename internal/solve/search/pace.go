package search

import "cmp"

// pace decides when a search with no deadline ends. It goes by work counts and costs alone, so that the clock plays no part.
type pace struct {
	// work is that done so far. The search may go past budget, up to most, while that pays.
	work, budget, most float64
	// latest is the work of the last generation.
	latest float64
	// records holds each new best cost, and the work at which it was found.
	records []record
	// confirmations counts the populations that have reached the best cost again on their own.
	confirmations int
}

type record struct{ work, cost float64 }

// newPace gives a graph of that size the fixed amount of work times the effort. Only the default effort, 0, may take more.
func newPace(size int, effort float64) pace {
	const leastWork, overtime = 5e5, 2
	budget := max(cmp.Or(effort, 1)*fixedWork(size), leastWork)
	if effort != 0 {
		return pace{budget: budget, most: budget}
	}
	return pace{budget: budget, most: overtime * budget}
}

// longWork takes a second or more.
const longWork = 5e8

// fixedWork is thousands of passes over a small graph, a few seconds' worth for a middling one, and a few generations for a large one.
func fixedWork(size int) float64 { return max(min(2e4*float64(size), 1e9), 300*float64(size)) }

func (p *pace) record(cost float64) {
	p.records = append(p.records, record{p.work, cost})
	p.confirmations = 0
}

func (p *pace) confirm() { p.confirmations++ }

// spend counts the work of a generation.
func (p *pace) spend(work float64) {
	p.work += work
	p.latest = work
}

func (p *pace) isOver() bool {
	reached := p.work
	if p.budget >= longWork { // its generations are long too, so it ends with the one that is nearest to a limit
		reached += float64(p.latest * 2 / 3)
	}
	if reached < p.budget {
		return p.isSettled()
	}
	return reached >= p.most || !p.pays()
}

// isSettled reports whether most of the work has found nothing better.
// Less of it is enough if new populations keep finding the best cost.
func (p *pace) isSettled() bool {
	needed := p.records[len(p.records)-1].work
	if p.confirmations >= 2 {
		return p.work >= max(p.budget/8, 4*needed)
	}
	return p.work >= max(p.budget/2, 6*needed)
}

// pays reports whether the last half of the work has lowered the cost by a share worth waiting for.
func (p *pace) pays() bool {
	const worthwhile = 1e-4
	earlier := p.records[0]
	for _, r := range p.records {
		if r.work <= p.work/2 {
			earlier = r
		}
	}
	now := p.records[len(p.records)-1].cost
	return earlier.cost-now > worthwhile*now
}
