//go:build !amd64

package search

func transfer(from, to []int32, amounts []int16) { transferPlain(from, to, amounts) }
