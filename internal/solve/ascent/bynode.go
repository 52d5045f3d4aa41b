package ascent

import (
	"unsafe"

	"github.com/ccnb-go/corrclust/internal/base/parallel"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
)

// byNode holds parts of the cuts in a row for each node. Unlike rows.Buckets, it is filled by several threads at once.
type byNode[T any] struct {
	values []T
	starts []int32
	// cursors holds, for each thread's run of tiles and each node, first a count and then the next free place.
	cursors [][]int32
}

func (b *byNode[T]) between(from, to int32) []T { return b.values[b.starts[from]:b.starts[to]] }

func (b *byNode[T]) of(node int32) []T { return b.between(node, node+1) }

func (b *byNode[T]) bytes() int {
	var value T
	return int(unsafe.Sizeof(value))*cap(b.values) + 4*len(b.starts)*(1+len(b.cursors))
}

// fill passes over the short or the long cuts twice. count must raise the cursor of a node for each value that
// put will later store at that cursor, and raise. Each row is in the order of the cuts, on any number of threads.
func (b *byNode[T]) fill(a *Ascent, long bool, count, put func(i int, c cuts.Cut, cursor []int32)) {
	n, runs := a.nodes(), min(parallel.Workers(a.threads), a.pool.tiles)
	for len(b.cursors) < runs {
		b.cursors = append(b.cursors, make([]int32, n))
	}
	pass := func(visit func(int, cuts.Cut, []int32)) {
		a.inParallel(runs, func(worker, run int) {
			for tile := run * a.pool.tiles / runs; tile < (run+1)*a.pool.tiles/runs; tile++ {
				for i, to := a.pool.block(tile, long); i < to; i++ {
					visit(i, a.pool.At(i), b.cursors[run])
				}
				a.pulse.beat(worker)
			}
		})
	}
	for _, cursor := range b.cursors {
		clear(cursor)
	}
	pass(count)
	b.starts = resized(b.starts, n+1)
	total := int32(0)
	for u := range n {
		b.starts[u] = total
		for _, cursor := range b.cursors[:runs] {
			cursor[u], total = total, total+cursor[u]
		}
	}
	b.starts[n] = total
	if int(total) > cap(b.values) {
		b.values = nil // so that the old array can go before the new one comes
	}
	b.values = resized(b.values, int(total))
	pass(put)
}
