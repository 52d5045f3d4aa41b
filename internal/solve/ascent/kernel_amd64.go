package ascent

import (
	"slices"

	"golang.org/x/sys/cpu"
)

func measure(levels []level, ids []int32) (y, moving, rates float64) {
	if len(ids) == 0 || !cpu.X86.HasAVX2 {
		return measurePlain(levels, ids)
	}
	return measureAVX2(&levels[0], &ids[0], len(ids), band)
}

func shift(levels []level, ids []int32, by float64) {
	if len(ids) == 0 || !cpu.X86.HasAVX2 {
		shiftPlain(levels, ids, by)
		return
	}
	shiftAVX2(&levels[0], &ids[0], len(ids), by)
}

func sweepShort(rows []row, chosen, ids []int32, levels []level, stretch float64) (unsolved float64) {
	const perCall = 4096 // the collector must wait for assembly
	for part := range slices.Chunk(chosen, perCall) {
		unsolved = sweepShortSSE2(&rows[0], &part[0], len(part), &ids[0], &levels[0], stretch, unsolved)
	}
	return unsolved
}

//go:noescape
func sweepShortSSE2(rows *row, chosen *int32, n int, ids *int32, levels *level, stretch, before float64) (unsolved float64)

//go:noescape
func measureAVX2(levels *level, ids *int32, n int, reach float64) (y, moving, rates float64)

//go:noescape
func shiftAVX2(levels *level, ids *int32, n int, by float64)
