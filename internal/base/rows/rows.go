// Package rows lays items out row after row in one array, by a counting sort. That is how a graph keeps the arcs of each node.
package rows

import "unsafe"

// Builder takes two passes over the items: Count each, call Total, and then Place each. A row keeps the order of its items.
type Builder []int

// New returns a builder of n rows.
func New(n int) Builder { return make(Builder, n+2) }

// Count announces an item of a row.
func (b Builder) Count(row int32) { b[row+2]++ }

// Total ends the counting, and returns the number of items. Call it once.
func (b Builder) Total() int {
	for i := 2; i < len(b); i++ {
		b[i] += b[i-1]
	}
	return b[len(b)-1]
}

// Place returns the index of a row's next item.
func (b Builder) Place(row int32) int {
	b[row+1]++
	return b[row+1] - 1
}

// Starts returns where each row starts, and then the total. Every item must have been placed.
func (b Builder) Starts() []int { return b[:len(b)-1] }

// Groups lists the numbers from 0 by their labels.
type Groups struct {
	Starts  []int
	Members []int32
}

// GroupBy takes labels below count.
func GroupBy(labels []int32, count int) Groups {
	b := New(count)
	for _, label := range labels {
		b.Count(label)
	}
	members := make([]int32, b.Total())
	for i, label := range labels {
		members[b.Place(label)] = int32(i)
	}
	return Groups{b.Starts(), members}
}

// Of returns the numbers that have a label, in increasing order.
func (g Groups) Of(label int32) []int32 { return g.Members[g.Starts[label]:g.Starts[label+1]] }

// Buckets keeps the items too, and uses its memory again: call Reset, Count each item, call Allocate, and Put each.
type Buckets[T any] struct {
	Builder
	Values []T
}

// Reset makes n empty rows.
func (b *Buckets[T]) Reset(n int) { b.Builder = append(b.Builder[:0], make(Builder, n+2)...) }

// Allocate ends the counting.
func (b *Buckets[T]) Allocate() {
	total := b.Total()
	if total > cap(b.Values) {
		spare := cap(b.Values) / 8 // what has grown once will grow again
		b.Values = nil             // so that the old array can go before the new one comes
		b.Values = make([]T, total, total+spare)
	}
	b.Values = b.Values[:total]
}

// Bytes returns the memory that the buckets hold.
func (b *Buckets[T]) Bytes() int {
	var value T
	return int(unsafe.Sizeof(value))*cap(b.Values) + 8*cap(b.Builder)
}

// Put adds an item to a row.
func (b *Buckets[T]) Put(row int32, value T) { b.Values[b.Place(row)] = value }

// Of returns a row's items, once all are put.
func (b *Buckets[T]) Of(row int32) []T { return b.Between(row, row+1) }

// Between returns the items of the rows from one up to, and without, another.
func (b *Buckets[T]) Between(from, to int32) []T { return b.Values[b.Builder[from]:b.Builder[to]] }
