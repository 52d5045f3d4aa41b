package memory

import "unsafe"

// Table is make for a slice that is read or written in no order. If it is large, it asks the system for huge
// pages, as NumPy does: with small ones, most such reads also miss the processor's table of pages.
func Table[T any](n int) []T {
	const worthIt = 4 << 20
	table := make([]T, n)
	if bytes := n * int(unsafe.Sizeof(*new(T))); bytes >= worthIt {
		adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(table))), bytes))
	}
	return table
}
