package search

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/ccnb-go/corrclust/internal/base/rows"
)

// flipper anneals two camps. It keeps what each node's flip loses, so that a visit costs one comparison and only
// a flip costs the degree. Its copy of the graph has the weights rounded to whole units, and nearby nodes in order of degree,
// which lets the processor foresee how long the loop of a flip is.
type flipper struct {
	camps []int32
	// nodeAt gives the node of the graph at each place of the copy.
	nodeAt      []int32
	spins, kept []spin
	start       []int
	arcs        []wholeArc
	unit        float64
	draws       *wholeNoise
}

type spin struct {
	loss int32
	sign int32 // 1 in camp 0, and −1 in camp 1
}

type wholeArc struct{ head, weight int32 }

// unitFor returns a power of 2 in which weights up to that size count at most 2^bits.
func unitFor(size float64, bits int) float64 {
	_, exponent := math.Frexp(size)
	return max(math.Ldexp(1, exponent-bits), math.SmallestNonzeroFloat64)
}

func inUnits(weight, unit float64) int32 { return int32(math.RoundToEven(weight / unit)) }

func newFlipper(g *spinGraph, camps []int32) *flipper {
	const degrees = 32
	n, strongest := g.nodes(), 0.0
	keys := make([]int32, n)
	for u := range int32(n) {
		_, weights := g.arcs(u)
		keys[u] = u/cachedNodes*degrees + int32(min(len(weights), degrees-1))
		strongest = max(strongest, floats.Norm(weights, 1))
	}
	f := &flipper{
		camps: camps, nodeAt: rows.GroupBy(keys, (n/cachedNodes+1)*degrees).Members, spins: make([]spin, n),
		start: make([]int, n+1), arcs: make([]wholeArc, 0, len(g.heads)), unit: unitFor(strongest, 29), draws: wholeQuantiles(),
	}
	placeOf := keys
	for place, u := range f.nodeAt {
		placeOf[u] = int32(place)
	}
	for place, u := range f.nodeAt {
		heads, weights := g.arcs(u)
		s := spin{sign: 1 - 2*camps[u]}
		for i, v := range heads {
			weight := inUnits(weights[i], f.unit)
			f.arcs = append(f.arcs, wholeArc{placeOf[v], weight})
			s.loss += weight * s.sign * (1 - 2*camps[v])
		}
		f.spins[place], f.start[place+1] = s, len(f.arcs)
	}
	return f
}

// sweep first lists the nodes of a run that would flip, with no branch, and then flips those that still would.
func (f *flipper) sweep(w *worker, noise *noise) (gained float64) {
	temperature := int64(min(noise.temperature/f.unit, 1<<36))
	var loose [runLength]uint8
	lost, work := int64(0), len(f.spins)/3+8
	for first := 0; first < len(f.spins); first += runLength {
		run, draws := f.spins[first:min(first+runLength, len(f.spins))], f.draws.run(noise)
		for _, i := range loose[:listLoose(&loose, run, draws, temperature)] {
			s := &run[i]
			if int64(s.loss)<<drawBits >= temperature*int64(draws[i]) {
				continue
			}
			lost += int64(s.loss)
			s.loss, s.sign = -s.loss, -s.sign
			arcs := f.arcs[f.start[first+int(i)]:f.start[first+int(i)+1]]
			tellNeighbors(f.spins, arcs, 2*s.sign)
			work += len(arcs)/2 + 3
		}
	}
	w.spend(work)
	return float64(-float64(lost) * f.unit)
}

// listLoose lists the spins whose flip loses less than their draw allows, and counts them.
// Inlined, the loops of this and of tellNeighbors would lose their registers to the caller's.
//
//go:noinline
func listLoose(loose *[runLength]uint8, run []spin, draws *[runLength]int32, temperature int64) (count uint64) {
	allowed := draws[:len(run)]
	for i := range run {
		loose[count%runLength] = uint8(i)
		count += uint64(int64(run[i].loss)<<drawBits-temperature*int64(allowed[i])) >> 63
	}
	return count
}

// tellNeighbors updates the losses after a flip, which has changed a sign by that much.
//
//go:noinline
func tellNeighbors(spins []spin, arcs []wholeArc, change int32) {
	for _, arc := range arcs {
		s := &spins[arc.head]
		s.loss += change * arc.weight * s.sign
	}
}

func (f *flipper) keep() { f.kept = append(f.kept[:0], f.spins...) }

func (f *flipper) recall() {
	for place, s := range f.kept {
		f.camps[f.nodeAt[place]] = (1 - s.sign) / 2
	}
}
