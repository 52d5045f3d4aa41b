package search

import (
	"math/rand/v2"
	"sync"

	"github.com/ccnb-go/corrclust/internal/base/portable"
)

const quantileBits = 12

// exponentialQuantiles are in a random order.
var exponentialQuantiles = sync.OnceValue(func() *[1 << quantileBits]float64 {
	var quantiles [1 << quantileBits]float64
	for i, rank := range rand.New(rand.NewPCG(1, 1)).Perm(len(quantiles)) {
		quantiles[i] = -portable.Log((float64(rank) + 0.5) / float64(len(quantiles)))
	}
	return &quantiles
})

// noise is the Metropolis rule, with a generator cheap enough to run for every visit.
type noise struct {
	temperature float64
	state       uint64
	quantiles   *[1 << quantileBits]float64
}

// next returns the largest loss to accept, and a salt for ties.
func (n *noise) next() (allowance float64, salt uint32) {
	n.state = n.state*6364136223846793005 + 1442695040888963407 // Knuth's MMIX generator
	return float64(n.temperature * n.quantiles[n.state>>(64-quantileBits)]), uint32(n.state>>20) | 1
}

func (w *worker) newNoise() *noise {
	return &noise{state: w.rng.Uint64() | 1, quantiles: exponentialQuantiles()}
}

// wholeNoise is noise in whole numbers, for sweepers that take a run of nodes at a time.
type wholeNoise [1 << quantileBits]int32

// drawBits is the number of binary places of a draw.
const drawBits = 16

var wholeQuantiles = sync.OnceValue(func() *wholeNoise {
	var whole wholeNoise
	for i, quantile := range exponentialQuantiles() {
		whole[i] = int32(quantile * (1 << drawBits))
	}
	return &whole
})

const runLength = 128

// run returns draws that, times the temperature, are the largest losses to accept. It costs no more than one call of next.
func (q *wholeNoise) run(n *noise) *[runLength]int32 {
	n.next()
	return (*[runLength]int32)(q[(n.state>>32)*(uint64(len(q))-runLength+1)>>32:])
}
