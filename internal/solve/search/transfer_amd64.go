package search

import "golang.org/x/sys/cpu"

func transfer(from, to []int32, amounts []int16) {
	done := 0
	if cpu.X86.HasAVX2 && len(amounts) >= 8 {
		done = len(amounts) &^ 7
		transferAVX2(&from[:done][0], &to[:done][0], &amounts[0], done)
	}
	transferPlain(from[done:], to[done:], amounts[done:])
}

// transferAVX2 needs a positive multiple of 8 for n.
//
//go:noescape
func transferAVX2(from, to *int32, amounts *int16, n int)
