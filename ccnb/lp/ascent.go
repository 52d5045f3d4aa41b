package lp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

// ascent is the first-order engine.
type ascent struct {
	*run
	pool   pool
	z      []float64 // the centre of the proximal step
	levels []level
	load   []float64
	rng    *rand.Rand
	stride float64
	mean   []float64
}

func newAscent(r *run) *ascent {
	r.result.Engine = FirstOrder
	a := &ascent{run: r, rng: rand.New(rand.NewPCG(1, 2)), stride: knobStride}
	a.z = make([]float64, len(r.ends))
	for id := range r.positive {
		a.z[id] = knobZ0
	}
	return a
}

var timers [6]time.Duration

func (a *ascent) runTo(gap float64, enough func() bool) error {
	for a.result.Gap() > gap {
		t0 := time.Now()
		tick := func(i int) { timers[i] += time.Since(t0); t0 = time.Now() }
		before := len(a.pool.cycles)
		absGap := a.result.Upper - a.result.Lower
		raise := knobRaise * absGap / a.totalPositive
		if a.result.Rounds == 0 {
			raise = 0.01
		}
		if knobTries > 0 {
			if err := a.wedges(a.ctx, a.z, raise*knobTol); err != nil {
				return err
			}
			a.collect(a.pool.add)
			a.grow()
		}
		tick(0)
		upper := 0.0
		if a.result.Rounds%int(knobEvery) == 0 {
			length := make([]float64, a.positive)
			src := a.z
			if knobMean > 0 && a.mean != nil {
				src = a.mean
			}
			for id := range length {
				length[id] = src[id] + raise*(0.9+0.2*noise(a.salt+uint64(id)))
			}
			var err error
			if upper, err = a.offerClosure(length, a.z, 0); err != nil {
				return err
			}
			a.collect(a.pool.add)
			a.grow()
		}
		tick(1)
		snap := 0.0
		if a.result.Rounds%8 == 7 {
			length := make([]float64, a.positive)
			for id := range length {
				length[id] = math.Round(2*a.z[id]) / 2
			}
			snap, _ = a.offerClosure(length, nil, 0)
			a.offerComponents(a.z, 0.25)
		}
		tick(2)
		added := len(a.pool.cycles) - before
		a.pool.shuffle(a.rng)
		a.prepare()
		tick(3)
		old := slices.Clone(a.z)
		oldLoad := slices.Clone(a.load)
		a.mean = make([]float64, len(a.z))
		for range int(knobSteps) {
			for range int(knobSweeps) {
				if a.ctx.Err() != nil {
					break
				}
				a.pool.sweep(a.pool.cycles, a.levels)
			}
			for id := range a.levels {
				l := &a.levels[id]
				z := 0.5 * twicePositive(l.height)
				l.height += z - a.z[id]
				a.z[id] = z
				a.mean[id] += z / knobSteps
			}
		}
		tick(4)
		active := len(a.pool.cycles)
		a.pool.prune(func(c *cycle) bool {
			if c.dual > 0 {
				return true
			}
			length := 0.0
			for _, id := range a.pool.cut(c) {
				length += a.z[id]
			}
			return length < 1+knobKeep*raise
		})
		a.measureLoad()
		total, lower := a.offerPacking()
		primal, dz, dl := 0.0, 0.0, 0.0
		for id, z := range a.z {
			primal += a.weight[id] * z
			dz += a.weight[id] * math.Abs(z-old[id])
			dl += math.Abs(a.load[id] - oldLoad[id])
		}
		used := make([]bool, len(a.z))
		for i := range a.pool.cycles {
			used[a.pool.cut(&a.pool.cycles[i])[0]] = true
		}
		a.release(func(id int32) bool {
			if !used[id] {
				a.z[id] = 0
			}
			return !used[id]
		})
		tick(5)
		if knobLog > 0 && a.result.Rounds%int(knobLog) == 0 {
			fmt.Printf("%4d %6.2fs gap %.2e lo %.4f dual %.4f primal %.4f up %.4f snap %.4f stride %.2g add %d act %d long %d dz %.3g dl %.3g\n", a.result.Rounds, time.Since(a.began).Seconds(), a.result.Gap(), lower, total, primal, upper, snap, a.stride, added, active, len(a.pool.long), dz, dl)
		}
		a.stride = max(knobMin, a.stride*knobDecay)
		if err := a.endRound(added, active); err != nil && a.result.Gap() > gap {
			return err
		}
	}
	return nil
}

func (a *ascent) grow() {
	a.z = append(a.z, make([]float64, len(a.ends)-len(a.z))...)
}

func (a *ascent) measureLoad() {
	a.load = slices.Grow(a.load[:0], len(a.z))[:len(a.z)]
	clear(a.load)
	for i := range a.pool.cycles {
		c := &a.pool.cycles[i]
		for _, id := range a.pool.cut(c) {
			a.load[id] += c.dual
		}
	}
}

func (a *ascent) prepare() {
	a.measureLoad()
	a.levels = slices.Grow(a.levels[:0], len(a.z))[:len(a.z)]
	mean := a.totalPositive / float64(a.positive)
	for id, weight := range a.weight {
		rate := 0.0
		if weight > 0 {
			rate = a.stride / mean * math.Pow(mean/weight, knobPow)
			if id >= a.positive {
				rate *= knobNeg
			}
		}
		a.levels[id] = level{a.z[id] + rate*(a.load[id]-weight), rate}
	}
	for i := range a.pool.cycles {
		c, rates := &a.pool.cycles[i], 0.0
		for _, id := range a.pool.cut(c) {
			rates += a.levels[id].rate
		}
		c.step = float32(knobOmega / rates)
	}
}

// offerPacking makes the duals fit the capacities.
func (a *ascent) offerPacking() (total, bound float64) {
	duals := make([]float64, len(a.pool.cycles))
	room := slices.Clone(a.weight)
	for i := range a.pool.cycles {
		c, overload := &a.pool.cycles[i], 1.0
		for _, id := range a.pool.cut(c) {
			overload = max(overload, a.load[id]/a.weight[id])
		}
		total += c.dual
		duals[i] = c.dual / overload
		for _, id := range a.pool.cut(c) {
			room[id] -= duals[i]
		}
	}
	for i := range a.pool.cycles {
		ids, extra := a.pool.cut(&a.pool.cycles[i]), math.Inf(1)
		for _, id := range ids {
			extra = min(extra, room[id])
		}
		if extra > 0 {
			duals[i] += extra
			for _, id := range ids {
				room[id] -= extra
			}
		}
		bound += duals[i]
	}
	a.offerLower(bound, func() *Certificate {
		certificate := &Certificate{}
		for i, dual := range duals {
			certificate.add(a.problem, a.pool.cut(&a.pool.cycles[i]), dual)
		}
		return certificate
	})
	return total, bound
}
