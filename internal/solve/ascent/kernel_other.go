//go:build !amd64

package ascent

func measure(levels []level, ids []int32) (y, moving, rates float64) {
	return measurePlain(levels, ids)
}

func sweepShort(rows []row, chosen, ids []int32, levels []level, stretch float64) (unsolved float64) {
	return sweepShortPlain(rows, chosen, ids, levels, stretch)
}

func shift(levels []level, ids []int32, by float64) { shiftPlain(levels, ids, by) }
