package search

import (
	"math"
	"math/bits"
	"slices"
)

// gathered is how many nodes have their arcs fetched together, so that the cache misses overlap.
const gathered = 32

// tally adds up the excess of arcs by the labels of their heads. It is a hash table and not an
// array by label, so that it stays in the processor's nearest cache and each thread can afford one.
type tally struct {
	// slots[:mask+1] are in use, and all others are empty.
	slots []tallySlot
	mask  uint32
	taken []uint32 // the slots that are filled, in that order

	// gather fills these.
	labels []int32
	excess []float64
	// drain fills these.
	keys []int32
	sums []float64

	weights []float64
	touched int // keeps the compiler from dropping the reads of touch

	_ [64]byte // keeps the tallies of two threads in different lines of the cache
}

type tallySlot struct {
	next uint32 // the label + 1, and 0 in an empty slot
	sum  float64
}

// gather returns the arcs of the nodes, one node after another, with labels in place of their heads.
func (t *tally) gather(g *graph, nodes, labels []int32) ([]int32, []float64) {
	t.touch(g, nodes)
	t.labels, t.excess = t.labels[:0], t.excess[:0]
	for _, u := range nodes {
		heads, excess := g.arcs(u)
		t.labels, t.excess = append(t.labels, heads...), append(t.excess, excess...)
	}
	found := t.labels
	for i, v := range found {
		found[i] = labels[v]
	}
	return found, t.excess
}

// touch brings the nodes and both ends of their rows into the cache. Its loops are short, so that many misses are under way at once.
func (t *tally) touch(g *graph, nodes []int32) {
	sum, last := 0, len(g.heads)-1
	for _, u := range nodes {
		sum += g.start[u] + int(math.Float64bits(g.Mass[u]))
	}
	for _, u := range nodes {
		if last < 0 {
			break
		}
		from, to := min(g.start[u], last), max(g.start[u+1]-1, 0)
		sum += int(g.heads[from]+g.heads[to]) + int(math.Float64bits(g.excess[from])+math.Float64bits(g.excess[to]))
		sum += int(math.Float64bits(g.excess[(from+to)>>1]))
	}
	t.touched = sum
}

// add counts arcs whose labels are below count.
func (t *tally) add(labels []int32, excess []float64, count int) {
	if most := min(len(t.taken)+len(labels), count); 4*most > int(t.mask) {
		t.grow(most, count)
	}
	filled := len(t.taken)
	t.taken = slices.Grow(t.taken, len(labels))
	slots, mask, taken := t.slots, t.mask, t.taken[:filled+len(labels)]
	shift := bits.LeadingZeros32(mask) & 31
	for i, label := range labels {
		next := uint32(label) + 1
		at := next * 0x9e3779b1 >> shift
		// One test for "neither empty nor this label", which is rare. A test of each would be a toss-up.
		for held := slots[at].next; uint64(held)*uint64(held^next) != 0; held = slots[at].next {
			at = (at + 1) & mask
		}
		slot := &slots[at]
		taken[filled] = at
		filled += int((uint64(slot.next) - 1) >> 63)
		slot.next = next
		slot.sum += excess[i]
	}
	t.taken = taken[:filled]
}

const leastSlots = 1 << 10

// grow makes room for so many labels, and keeps those that are counted.
func (t *tally) grow(most, count int) {
	keys, sums := t.drain()
	size := max(1<<bits.Len(uint(4*most)), leastSlots)
	if size > len(t.slots) {
		t.slots = make([]tallySlot, size)
	}
	t.mask = uint32(size - 1)
	t.add(keys, sums, count)
}

// drain returns each label and its sum, in order of first appearance, and empties the tally. The next call of add may overwrite both.
func (t *tally) drain() (keys []int32, sums []float64) {
	t.keys, t.sums = slices.Grow(t.keys[:0], len(t.taken)), slices.Grow(t.sums[:0], len(t.taken))
	keys, sums = t.keys[:len(t.taken)], t.sums[:len(t.taken)]
	for i, at := range t.taken {
		slot := &t.slots[at]
		keys[i], sums[i] = int32(slot.next-1), slot.sum
		*slot = tallySlot{}
	}
	t.taken, t.mask = t.taken[:0], min(t.mask, leastSlots-1)
	return keys, sums
}

// weigh returns scratch space for n weights.
func (t *tally) weigh(n int) []float64 {
	t.weights = slices.Grow(t.weights[:0], n)
	return t.weights[:n]
}
