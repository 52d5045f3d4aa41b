package ascent

import (
	"math/rand/v2"

	"github.com/ccnb-go/corrclust/internal/base/hashing"
	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/solve/cuts"
)

// pool holds the cuts that the ascent works on, and their multipliers.
type pool struct {
	cuts.List
	rows []row
	keys hashing.KeySet
	// The rows lie in blocks, by tile and length; see arrange. blocks holds where each ends.
	tiles  int
	blocks [2 * mostTiles]int

	spare     cuts.List
	spareRows []row
	order     []int32
	blockOf   []uint8
}

// row is the state of one cut.
type row struct {
	dual float64
	key  uint64
	// Of the ids, [from, split) are its variables with the coefficient 1, and [split, to) those with −1.
	from, split, to int32
	limit           int32
}

// A tile is the cuts around some close nodes. Its variables tend to fit into one core's cache.
const (
	mostTiles    = 32
	nodesPerTile = 512
	cutsPerTile  = 1000 // fewer are too little to wake another core for
)

// isShort says whether a cut has so few terms that each should have a variable.
func isShort(c cuts.Cut) bool { return c.Family == cuts.Cycle || len(c.Nodes) <= 4 }

// add takes in a cut, and reports whether it was new.
func (p *pool) add(c cuts.Cut, dual float64) bool {
	key := c.Key()
	if !p.keys.Insert(key) {
		return false
	}
	p.Add(c)
	p.rows = append(p.rows, row{dual: dual, key: key, limit: int32(c.Limit())})
	return true
}

func blockOf(tile int, long bool) int {
	if long {
		return 2*tile + 1
	}
	return 2 * tile
}

// block returns the range of rows of one tile's short or long cuts.
func (p *pool) block(tile int, long bool) (from, to int) {
	b := blockOf(tile, long)
	if b > 0 {
		from = p.blocks[b-1]
	}
	return from, p.blocks[b]
}

// dropIdle drops the cuts that carry nothing. The rest must be arranged before the next sweep.
func (p *pool) dropIdle() {
	p.keys.Clear()
	kept := p.rows[:0]
	p.Filter(func(i int) bool {
		r := p.rows[i]
		if r.dual > 0 {
			kept = append(kept, r)
			p.keys.Insert(r.key)
		}
		return r.dual > 0
	})
	p.rows = kept
}

// keep keeps the cuts that order lists, in that order.
func (p *pool) keep(order []int32) {
	p.spare.Reset(p.Len(), len(p.Nodes()))
	p.spareRows = resized(p.spareRows, p.Len())[:0]
	for _, i := range order {
		p.spare.Add(p.At(int(i)))
		p.spareRows = append(p.spareRows, p.rows[i])
	}
	p.List, p.spare, p.rows, p.spareRows = p.spare, p.List, p.spareRows, p.rows
}

// arrange sorts the cuts into blocks by tile and length. Within a block the
// order is random, in which coordinate ascent converges much faster.
func (p *pool) arrange(nodes int, rng *rand.Rand) {
	tileAt := p.divide(nodes)
	p.blockOf, p.blocks = resized(p.blockOf, p.Len()), [2 * mostTiles]int{}
	for i := range p.rows {
		c := p.At(i)
		block := blockOf(tileAt[c.Middle()], !isShort(c))
		p.blockOf[i] = uint8(block)
		p.blocks[block]++
	}
	var starts [2 * mostTiles]int
	for b := 1; b < len(starts); b++ {
		starts[b] = starts[b-1] + p.blocks[b-1]
	}
	p.blocks, p.order = starts, resized(p.order, len(p.rows))
	for i, b := range p.blockOf {
		end := p.blocks[b]
		at := starts[b] + rng.IntN(end-starts[b]+1)
		p.order[end] = p.order[at]
		p.order[at] = int32(i)
		p.blocks[b]++
	}
	p.keep(p.order)
}

// divide returns each node's tile, such that the cuts around the nodes of each tile are about as much work.
func (p *pool) divide(nodes int) (tileAt []int) {
	p.tiles = max(min(max(nodes/nodesPerTile, 2), p.Len()/cutsPerTile, mostTiles), 1)
	tileAt = make([]int, nodes)
	total := 1
	for i := range p.rows {
		c := p.At(i)
		work := 10 + c.TermCount()/2
		tileAt[c.Middle()] += work
		total += work
	}
	before := 0
	for u, work := range tileAt {
		tileAt[u] = before * p.tiles / total
		before += work
	}
	return tileAt
}

// resized returns a slice of n elements with any content, in the memory of s if that suffices.
func resized[T any](s []T, n int) []T {
	if n > cap(s) {
		return memory.Table[T](n + n/8)[:n]
	}
	return s[:n]
}
