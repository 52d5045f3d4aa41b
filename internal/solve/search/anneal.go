package search

import (
	"math"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/internal/base/portable"
)

// reheat anneals from labels, and keeps of the outcome what is no worse.
func (w *worker) reheat(g *graph, labels []int32, sweeps int) {
	before := slices.Clone(labels)
	w.anneal(g, labels, w.randomHeat(), sweeps)
	w.descend(g, labels)
	if w.stopped {
		copy(labels, before)
		return
	}
	w.transplant(g, labels, before)
}

const coolest, hottest = 0.03, 0.4

// randomHeat spans a light shake, which mends a large graph in many places at
// once, to a melt, which gives a small one a new start.
func (w *worker) randomHeat() float64 {
	return coolest * portable.Pow(hottest/coolest, w.rng.Float64())
}

// sweeper offers every node its best move once, and returns the sum of the
// gains. A move is taken if it loses less than the noise allows.
type sweeper interface {
	sweep(w *worker, noise *noise) (gained float64)
	// keep notes the present clustering, and recall ends the run by putting the last one kept, if any, in the labels that it began with.
	keep()
	recall()
}

// anneal is simulated annealing from a local optimum. It starts at the
// temperature at which a share heat of the losing moves would be taken, so it
// needs no scale, and cools linearly to a tenth of that. It may end at a worse clustering.
func (w *worker) anneal(g *graph, labels []int32, heat float64, sweeps int) {
	if w.stopped {
		return
	}
	s, start := w.heatUp(g, labels, heat)
	w.cool(s, g.size(), start, sweeps)
}

// cool runs the sweeps over a graph of that size, and ends at the best clustering that it saw in the second half.
func (w *worker) cool(s sweeper, size int, start float64, sweeps int) {
	if start == 0 {
		return
	}
	random := w.newNoise()
	gained, bestGained := 0.0, math.Inf(-1)
	began := time.Now()
	hurries := !w.coldBy.IsZero() && (size > 1<<14 || sweeps > 1<<10) // a short run that the deadline cuts off is no loss
	for sweep, done := 0, 0.0; done < 1 && !w.stopped; sweep++ {
		done = float64(sweep+1) / float64(sweeps)
		if hurries {
			done = max(done, float64(time.Since(began))/float64(max(w.coldBy.Sub(began), 1)))
		}
		random.temperature = start * max(1-float64(0.9*done), 0)
		if gained += s.sweep(w, random); done > 0.5 && gained >= bestGained {
			bestGained = gained
			s.keep()
		}
	}
	s.recall()
}

// drift takes moves that lose nothing, until so many sweeps in a row have gained nothing, or four times as many have run.
// Where weights tie, a gain may lie at the end of a long walk over equal costs, which any heat would blur.
func (w *worker) drift(g *graph, labels []int32, patience int) {
	s, cold := newSparseSweeper(newPartition(g, labels)), w.newNoise()
	for idle := 0; idle < patience && s.sweeps < 4*patience && !w.isLate(); idle++ {
		if s.sweep(w, cold) > g.tolerance {
			idle = 0
		}
	}
}

// heatUp returns the sweeper that suits the graph, and the first temperature. That is 0 if no move loses.
func (w *worker) heatUp(g *graph, labels []int32, heat float64) (sweeper, float64) {
	if g.limits != nil {
		return w.heatUpWithin(g, labels, heat)
	}
	p := newPartition(g, labels)
	temperature := w.temperature(g, heat, func(u int32) float64 {
		_, gain := p.bestMove(u, 1)
		return gain
	})
	if temperature == 0 {
		return nil, 0
	}
	if suitsTable(p) {
		if s := newTableSweeper(p, 4*len(g.heads)/g.nodes()+8, temperature); s != nil {
			return s, temperature
		}
	}
	return newSparseSweeper(p), temperature
}

// heatUpWithin is heatUp under the graph's limits.
func (w *worker) heatUpWithin(g *graph, labels []int32, heat float64) (sweeper, float64) {
	p := newLimitedPartition(g, labels)
	// A gain that the limits forbid tells the scale of the weights as well as a loss does.
	temperature := w.temperature(g, heat, func(u int32) float64 {
		found := p.survey(w, u, none, 1)
		return -math.Abs(found.best.weight - found.held)
	})
	if p.limitsOnlyClusters() && (p.maxClusters <= fewClusters/2 || p.maxClusters*g.nodes() <= len(g.heads)) {
		if s := newTableSweeper(p.partition, p.maxClusters, temperature); s != nil {
			return s, temperature
		}
	}
	p.keepTable()
	return w.newLimitedSweeper(p), temperature
}

// temperature returns the T at which exp(−loss/T) averages heat over a sample of the nodes whose best move loses.
func (w *worker) temperature(g *graph, heat float64, bestGain func(u int32) float64) float64 {
	return w.temperatureOf(g.nodes(), g.tolerance, heat, bestGain)
}

// temperatureOf is temperature for n nodes of any kind of graph.
func (w *worker) temperatureOf(n int, tolerance, heat float64, bestGain func(u int32) float64) float64 {
	const sample = 200
	var losses []float64
	for i := range min(n, sample) {
		u := int32(i)
		if n > sample {
			u = w.rng.Int32N(int32(n))
		}
		if gain := bestGain(u); gain < -tolerance && !math.IsInf(gain, 0) {
			losses = append(losses, -gain)
		}
	}
	if len(losses) == 0 {
		return 0
	}
	w.spend(100 * len(losses))
	low, high := slices.Min(losses)/-portable.Log(heat), slices.Max(losses)/-portable.Log(heat)
	for high > 1.05*low && low > 0 {
		middle, taken := math.Sqrt(low)*math.Sqrt(high), 0.0
		for _, loss := range losses {
			taken += portable.Exp(-loss / middle)
		}
		if middle <= low { // subnormal weights leave nothing between
			break
		} else if taken > heat*float64(len(losses)) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}
