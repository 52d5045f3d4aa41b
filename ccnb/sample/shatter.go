package sample

import (
	"fmt"
	"math/bits"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// maxShatterNodes bounds a brute force over Bell(n) clusterings.
const maxShatterNodes = 7

// Shatters reports whether each of the 2^|S| patterns of disagreement on the
// pairs of s is that of some clustering. It tries every clustering, and so
// accepts at most 7 nodes. A pair of weight 0 counts as negative.
func Shatters(in *signed.Instance, s *Pairs) (bool, error) {
	if err := checkSameNodes("the sample", s.Nodes(), "the instance", in.Nodes()); err != nil {
		return false, err
	}
	patterns, err := disagreementPatterns(in)
	if err != nil {
		return false, err
	}
	var set uint32
	for u := range s.Nodes() {
		for _, v := range s.Neighbors(u) {
			set |= 1 << rankOf(s.Nodes(), min(u, int(v)), max(u, int(v)))
		}
	}
	return shatters(patterns, set), nil
}

// VCDimension returns the size of the largest set of pairs that the clusterings
// shatter, by brute force on at most 7 nodes. The paper proves that it is n − 1.
func VCDimension(in *signed.Instance) (int, error) {
	patterns, err := disagreementPatterns(in)
	if err != nil {
		return 0, err
	}
	// A subset of a shattered set is shattered, so only those need to be extended.
	pairs := signed.PairCount(in.Nodes())
	var largest func(set uint32) int
	largest = func(set uint32) int {
		size := bits.OnesCount32(set)
		for pair := bits.Len32(set); pair < pairs; pair++ {
			if larger := set | 1<<pair; shatters(patterns, larger) {
				size = max(size, largest(larger))
			}
		}
		return size
	}
	return largest(0), nil
}

func shatters(patterns []uint32, set uint32) bool {
	wanted := 1 << bits.OnesCount32(set)
	if wanted > len(patterns) {
		return false
	}
	seen := make([]bool, wanted)
	for _, pattern := range patterns {
		index := 0
		for rest := set; rest != 0; rest &= rest - 1 {
			index = index<<1 | int(pattern>>bits.TrailingZeros32(rest)&1)
		}
		if !seen[index] {
			seen[index] = true
			if wanted--; wanted == 0 {
				return true
			}
		}
	}
	return false
}

// disagreementPatterns returns, for each clustering, a bit for each pair that it disagrees with.
func disagreementPatterns(in *signed.Instance) ([]uint32, error) {
	n := in.Nodes()
	if n > maxShatterNodes {
		return nil, fmt.Errorf("the shattering check tries every clustering, so it takes at most %d nodes, not %d", maxShatterNodes, n)
	}
	var patterns []uint32
	labels := make([]int, n)
	var extend func(v, used int, pattern uint32)
	extend = func(v, used int, pattern uint32) {
		if v == n {
			patterns = append(patterns, pattern)
			return
		}
		for labels[v] = 0; labels[v] <= used; labels[v]++ {
			extended := pattern
			for u := range v {
				if (labels[u] == labels[v]) == (in.Weight(u, v) <= 0) {
					extended |= 1 << rankOf(n, u, v)
				}
			}
			extend(v+1, max(used, labels[v]+1), extended)
		}
	}
	extend(0, 0, 0)
	return patterns, nil
}
