package paths

import (
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/hashing"
	"github.com/ccnb-go/corrclust/internal/base/rows"
)

// Length is a length from 0 to 1, in units of 2⁻³⁰.
type Length int32

// One is the length at which every search is cut off.
const One Length = 1 << 30

// LengthOf rounds a number from 0 to 1 down.
func LengthOf(x float64) Length { return Length(x * float64(One)) }

// Float returns the length as a number from 0 to 1.
func (l Length) Float() float64 { return float64(float64(l) / float64(One)) }

// hop is a node, and the length of the way to it.
type hop struct {
	to     int32
	length Length
}

// Network is a graph for floods. It takes half the memory of a Graph, and needs no sorting. The zero value is empty.
type Network struct{ arcs rows.Buckets[hop] }

// Set makes the network of the pairs that are shorter than One, in the memory of the last one. It returns their number.
func (g *Network) Set(n int, pairs []Ends, lengths []Length) int {
	g.arcs.Reset(n)
	for i, e := range pairs {
		if lengths[i] < One {
			g.arcs.Count(e.U)
			g.arcs.Count(e.V)
		}
	}
	g.arcs.Allocate()
	for i, e := range pairs {
		if lengths[i] < One {
			g.arcs.Put(e.U, hop{e.V, lengths[i]})
			g.arcs.Put(e.V, hop{e.U, lengths[i]})
		}
	}
	return len(g.arcs.Values) / 2
}

// Degree returns the number of arcs that leave u.
func (g *Network) Degree(u int32) int { return len(g.arcs.Of(u)) }

// Bytes returns the memory that the network holds.
func (g *Network) Bytes() int { return g.arcs.Bytes() }

// Flood is the scratch space of a breadth-first search that visits a node again when it finds a shorter way there.
// Where many arcs are about equally short it is several times faster than Dijkstra's algorithm, and it finds the
// paths of few arcs first.
type Flood struct {
	// Salt decides where a node of many arcs begins to read them. If it never changed, all paths would crowd on the first ones.
	Salt    uint64
	Reached []int32 // the source first
	// back holds for each node the one before it, and its distance from the source: One if it is not reached.
	back  []hop
	queue []hop
	head  int
	read  int
	// beyond is the least distance of a node that is reached and left out of the queue.
	beyond  Length
	skipped bool
}

const manyArcs = 16

// NewFlood returns the scratch space for networks of n nodes.
func NewFlood(n int) *Flood { return &Flood{back: slices.Repeat([]hop{{length: One}}, n)} }

// Distance returns the length of the way found to v, or One.
func (f *Flood) Distance(v int32) Length { return f.back[v].length }

// AppendPath appends the nodes from v back to the source.
func (f *Flood) AppendPath(nodes []int32, v int32) []int32 {
	for source := f.Reached[0]; v != source; v = f.back[v].to {
		nodes = append(nodes, v)
	}
	return append(nodes, v)
}

func (f *Flood) begin(source int32, limit Length) {
	for _, v := range f.Reached {
		f.back[v].length = One
	}
	f.back[source].length = 0
	f.Reached, f.queue = append(f.Reached[:0], source), append(f.queue[:0], hop{to: source})
	f.head, f.read, f.beyond, f.skipped = 0, 0, limit, false
}

// next returns the arcs of the first node in the queue that is nearer than radius, and leaves it there.
// It skips a node of more than most arcs, or every search near a hub would read them all.
func (f *Flood) next(g *Network, radius Length, most int) []hop {
	for ; f.head < len(f.queue); f.head++ {
		if at := f.queue[f.head]; at.length == f.back[at.to].length && at.length < radius {
			arcs := g.arcs.Of(at.to)
			if len(arcs) > most {
				f.skipped = true
			} else if len(arcs) > 0 {
				return arcs
			}
		}
	}
	return nil
}

// spread extends the way to the next node by its arcs, to lengths below limit, and queues the nodes nearer than radius.
// It stops at a node that other, if not nil, has reached within the rest of limit, and returns that or −1.
func (f *Flood) spread(arcs []hop, radius, limit Length, other *Flood) (met int32) {
	from := f.queue[f.head]
	f.head++
	f.read += len(arcs) + 1
	if len(arcs) >= manyArcs {
		first := int(hashing.Mix(f.Salt+uint64(from.to)) >> 32 * uint64(len(arcs)) >> 32)
		if met = f.extend(from, arcs[first:], radius, limit, other); met >= 0 {
			return met
		}
		arcs = arcs[:first]
	}
	return f.extend(from, arcs, radius, limit, other)
}

func (f *Flood) extend(from hop, arcs []hop, radius, limit Length, other *Flood) (met int32) {
	back := f.back
	for _, arc := range arcs {
		through, known := from.length+arc.length, back[arc.to].length
		if through >= min(known, limit) {
			continue
		}
		if known == One {
			f.Reached = append(f.Reached, arc.to)
		}
		back[arc.to] = hop{from.to, through}
		if other != nil && through+other.back[arc.to].length < limit {
			return arc.to
		}
		if through < radius {
			f.queue = append(f.queue, hop{arc.to, through})
		} else {
			f.beyond = min(f.beyond, through)
		}
	}
	return -1
}

// Run floods from source, and returns the number of arcs that it read. Unless it gives up
// at its budget of arcs, it finds the shortest way to each node nearer than One.
func (f *Flood) Run(g *Network, source int32, budget int) (read int, gaveUp bool) {
	for f.begin(source, One); f.read <= budget; {
		arcs := f.next(g, One, budget)
		if arcs == nil {
			return f.read, f.skipped
		}
		f.spread(arcs, One, One, nil)
	}
	return f.read, true
}

// Join floods from u and from v until they meet on a path shorter than limit, and returns a node of it that both have
// reached, or −1. Then there is no such path, unless it gave up at its budget of arcs.
func Join(g *Network, near, far *Flood, u, v int32, limit Length, budget int) (middle int32, read int, gaveUp bool) {
	near.begin(u, limit)
	far.begin(v, limit)
	// The arc at the middle of a path has each end within half the limit of u or v.
	half := (limit + 1) / 2
	arcs, others := near.next(g, half, budget), far.next(g, half, budget)
	for arcs != nil || others != nil {
		if read > budget {
			return -1, read, true
		}
		if arcs == nil || others != nil && far.read+len(others) < near.read+len(arcs) {
			near, far, arcs, others = far, near, others, arcs
		}
		radius := half
		if others == nil && !far.skipped { // every path leaves that flood by a node as far away as beyond
			radius = min(half, limit-far.beyond)
		}
		if radius == 0 {
			break
		}
		middle = near.spread(arcs, half, limit, far)
		if read = near.read + far.read; middle >= 0 {
			return middle, read, false
		}
		arcs = near.next(g, radius, budget)
	}
	return -1, read, near.skipped || far.skipped
}
