package ascent

import "math"

// level is a variable of the proximal problem: y is its height, clamped to [0, 1].
// The height is the last step's y, plus rate times the pair's reduced weight.
type level struct{ height, rate float64 }

// sweep takes one step of coordinate ascent on each multiplier. It returns how far
// the cuts were from being tight, weighted by their multipliers.
func (a *Ascent) sweep() (unsolved float64) {
	s, stretch := &a.schedule, 1.0
	if a.sparse { // most pairs on a cycle are clamped
		stretch = 1.5
	}
	var sums [mostTiles]float64
	for phase := range s.phases {
		sweepTile := func(_, job int) {
			tile := phase + job
			sums[tile] += sweepShort(a.pool.rows, s.rows.Of(slot(phase, tile, false)), a.shortIDs, a.levels, stretch)
			sums[tile] += sweepLong(a.pool.rows, s.rows.Of(slot(phase, tile, true)), a.longIDs, a.levels)
		}
		if len(s.rows.Between(slot(phase, 0, false), slot(phase+1, 0, false))) >= cutsPerTile {
			a.inParallel(a.pool.tiles-phase, sweepTile)
			continue
		}
		for job := range a.pool.tiles - phase {
			sweepTile(0, job)
		}
	}
	for _, sum := range sums {
		unsolved += sum
	}
	return unsolved
}

// clamped returns y for a height, without a branch. Floats from 0 up are ordered as their bits are, and the others have a sign bit.
func clamped(height float64) float64 {
	const one = 0x3ff << 52
	return math.Float64frombits(uint64(min(max(int64(math.Float64bits(height)), 0), one)))
}

// sweepShortPlain takes steps that would be exact if no variable were clamped, times stretch. Below 2 every step gains.
func sweepShortPlain(rows []row, chosen, ids []int32, levels []level, stretch float64) (unsolved float64) {
	for _, i := range chosen {
		r := &rows[i]
		positive, negative := ids[r.from:r.split], ids[r.split:r.to]
		violation, rates := -float64(r.limit), 0.0
		for _, id := range positive {
			violation += clamped(levels[id].height)
			rates += levels[id].rate
		}
		for _, id := range negative {
			violation -= clamped(levels[id].height)
			rates += levels[id].rate
		}
		unsolved += float64(r.dual * math.Abs(violation))
		dual := max(r.dual+stretch*violation/rates, 0)
		if change := dual - r.dual; change != 0 {
			r.dual = dual
			shiftPlain(levels, positive, -change)
			shiftPlain(levels, negative, change)
		}
	}
	return unsolved
}

// sweepLong takes Newton steps. Most of a long cut's variables are clamped, and would only shorten them.
func sweepLong(rows []row, chosen, ids []int32, levels []level) (unsolved float64) {
	for _, i := range chosen {
		r := &rows[i]
		positive, negative := ids[r.from:r.split], ids[r.split:r.to]
		across, movingAcross, ratesAcross := measure(levels, positive)
		if r.dual == 0 && across <= float64(r.limit) {
			continue
		}
		within, movingWithin, ratesWithin := measure(levels, negative)
		// A step frees some clamped variables, so it counts on a share of them.
		cautious := float64(ratesAcross*(0.5+1/float64(len(positive)))) + ratesWithin/float64(max(len(negative), 1))
		violation := across - within - float64(r.limit)
		unsolved += float64(r.dual * math.Abs(violation))
		change := max(-r.dual, violation/max(movingAcross+movingWithin, cautious))
		if change != 0 {
			r.dual += change
			shift(levels, positive, -change)
			shift(levels, negative, change)
		}
	}
	return unsolved
}

// recentre ends a proximal step: the next one starts from where this one put y.
func (a *Ascent) recentre() {
	const perJob = 1 << 15
	a.inParallel((len(a.y)+perJob-1)/perJob, func(_, job int) {
		ys := a.y[job*perJob : min((job+1)*perJob, len(a.y))]
		levels := a.levels[job*perJob:][:len(ys)]
		for id, before := range ys {
			y := clamped(levels[id].height)
			levels[id].height += y - before
			ys[id] = y
		}
	})
}

// drift returns what y would gain by following the reduced weights. With the slack
// of the cuts it makes up the gap between y's cost and the bound.
func (a *Ascent) drift() (drift float64) {
	for id, y := range a.y {
		reduced := (a.levels[id].height - y) / a.levels[id].rate
		drift += max(reduced, 0) - float64(reduced*y)
	}
	return drift
}
