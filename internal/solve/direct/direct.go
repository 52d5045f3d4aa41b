// Package direct solves the pieces that are too small or too thin for the search and the ascent to pay: those of
// a few dozen nodes, paths, rings and trees. It gives a clustering, and inequalities that bound the optimum.
package direct

import (
	"math"

	"github.com/ccnb-go/corrclust/internal/base/hashing"
	"github.com/ccnb-go/corrclust/internal/solve/ascent"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
	"github.com/ccnb-go/corrclust/internal/solve/reduce"
)

// MostNodes is the size up to which a piece of any shape is taken.
const MostNodes = 32

// Solver keeps its memory from piece to piece. The zero value is ready for one goroutine.
type Solver struct {
	// Salt chooses among equally good clusterings.
	Salt uint64
	// Uncertified says that the Dual is not wanted.
	Uncertified bool
	// Dual holds the inequalities of the last call of Solve, on the piece's nodes.
	Dual ascent.Dual

	dense   dense
	simplex simplex
	trial   []int32
}

// Outcome is what is known of the labels that Solve leaves.
type Outcome struct {
	// Gap is at most how far the Cost is above the bound of the Dual, with room for rounding.
	Cost, Gap float64
	// Tight says that the gap is rounding alone. Optimal says that no clustering costs less, on those grounds or on others.
	Tight, Optimal bool
}

// Rounding is the share of a sum of products that its rounding errors stay below.
const Rounding = 1e-14

// IsThin reports whether a connected piece is a tree, or has one ring.
func IsThin(nodes, pairs int) bool { return pairs <= nodes }

// Greedy improves the labels of a piece of at most MostNodes in some microseconds, and returns their cost.
func (s *Solver) Greedy(g *reduce.Graph, labels []int32) float64 {
	s.dense.load(g)
	s.trial = s.dense.contractGreedily(s.trial[:0], s.Salt)
	return s.offer(labels, s.dense.cost(labels))
}

// winsTie draws, by the salt, whether one of two equal choices comes before the other.
func winsTie(salt uint64, one, other int) bool {
	return hashing.Mix(salt+uint64(one)) > hashing.Mix(salt+uint64(other))
}

// offer replaces labels of the given cost by the trial, if that is cheaper.
func (s *Solver) offer(labels []int32, cost float64) float64 {
	if trial := s.dense.cost(s.trial); trial < float64(cost*(1-Rounding)) {
		copy(labels, s.trial)
		return trial
	}
	return cost
}

// Solve improves the labels of a piece from reduce.Split. It returns false if it has no way for the piece's shape.
func (s *Solver) Solve(g *reduce.Graph, labels []int32) (Outcome, bool) {
	s.Dual.Clear()
	s.Dual.Multipliers = s.Dual.Multipliers[:0]
	if g.Nodes <= MostNodes {
		return s.solveSmall(g, labels), true
	}
	return s.solveThin(g, labels)
}

func (s *Solver) solveSmall(g *reduce.Graph, labels []int32) Outcome {
	s.dense.load(g)
	cost := s.dense.cost(labels)
	const fasterToEnumerate = 5
	lower, size := 0.0, 0.0
	if !s.Uncertified || g.Nodes > fasterToEnumerate || !showsEveryWeight(g, float64(Rounding*cost)) {
		s.simplex.solve(&s.dense, cost, s.add)
		lower, size = s.dense.bound(&s.Dual)
		if cost-lower > Rounding*size {
			s.trial = s.dense.round(s.simplex.y, s.trial[:0])
			cost = s.offer(labels, cost)
		}
	}
	outcome := outcomeOf(g, cost, lower, size)
	if outcome.Tight || !showsEveryWeight(g, float64(Rounding*cost)) {
		return outcome
	}
	s.trial = append(s.trial[:0], labels...)
	complete := s.dense.enumerate(s.trial, cost)
	outcome = outcomeOf(g, s.offer(labels, cost), lower, size)
	outcome.Optimal = outcome.Optimal || complete
	return outcome
}

func (s *Solver) add(c cuts.Cut, multiplier float64) {
	s.Dual.Add(c)
	s.Dual.Multipliers = append(s.Dual.Multipliers, multiplier)
}

// outcomeOf takes the size of the terms that the bound is a sum of.
func outcomeOf(g *reduce.Graph, cost, lower, size float64) Outcome {
	gap := min(max(cost-lower, 0)+float64(Rounding*max(size, cost)), cost)
	tight := gap <= 1e-11*cost && showsEveryWeight(g, gap)
	return Outcome{Cost: cost, Gap: gap, Tight: tight, Optimal: tight}
}

// showsEveryWeight reports whether an error is too small to hide a pair.
func showsEveryWeight(g *reduce.Graph, err float64) bool {
	hides := func(weight float64) bool { return weight != 0 && math.Abs(weight) <= 16*err }
	for _, p := range g.Pairs {
		if hides(p.Weight) {
			return false
		}
	}
	return !hides(g.Absent)
}
