package ascent

import (
	"math/bits"

	"github.com/ccnb-go/corrclust/internal/base/rows"
)

// schedule divides a sweep into phases. Within a phase no two tiles share a variable, so
// each tile can go to another core, and the result is the same on any number of them.
type schedule struct {
	rows   rows.Buckets[int32] // by phase, tile and length; see slot
	phases int
	// taken holds for each variable the phases in which the earlier tiles use it.
	taken   []uint32
	phaseOf []uint8 // by row
}

func slot(phase, tile int, long bool) int32 { return int32(2*mostTiles*phase + blockOf(tile, long)) }

// arrangePhases gives each cut the first phase in which no earlier tile uses one of its variables. That is at most its tile's number.
func (a *Ascent) arrangePhases() {
	s, p := &a.schedule, &a.pool
	s.taken, s.phaseOf, s.phases = resized(s.taken, len(a.levels)), resized(s.phaseOf, p.Len()), 1
	clear(s.taken)
	s.rows.Reset(2 * mostTiles * p.tiles)
	eachRow := func(tile int, visit func(i int, long bool, ids []int32)) {
		for _, long := range []bool{false, true} {
			ids := a.shortIDs
			if long {
				ids = a.longIDs
			}
			for i, to := p.block(tile, long); i < to; i++ {
				visit(i, long, ids[p.rows[i].from:p.rows[i].to])
			}
		}
	}
	for tile := range p.tiles {
		eachRow(tile, func(i int, long bool, ids []int32) {
			taken := uint32(0)
			for k := 0; tile > 0 && k < len(ids); k++ {
				taken |= s.taken[ids[k]]
			}
			phase := bits.TrailingZeros32(^taken)
			s.phaseOf[i], s.phases = uint8(phase), max(s.phases, phase+1)
			s.rows.Count(slot(phase, tile, long))
		})
		if tile == p.tiles-1 {
			break
		}
		eachRow(tile, func(i int, _ bool, ids []int32) {
			phase := uint32(1) << s.phaseOf[i]
			for _, id := range ids {
				s.taken[id] |= phase
			}
		})
		a.pulse.beat(0)
	}
	s.rows.Allocate()
	for tile := range p.tiles {
		eachRow(tile, func(i int, long bool, _ []int32) { s.rows.Put(slot(int(s.phaseOf[i]), tile, long), int32(i)) })
	}
}
