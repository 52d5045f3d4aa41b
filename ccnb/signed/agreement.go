package signed

import (
	"errors"
	"fmt"
	"math"
)

// Agreement measures how well a clustering matches a ground truth.
type Agreement struct {
	// NMI is the mutual information divided by the arithmetic mean of the two
	// entropies. It is 1 when both sides are a single cluster.
	NMI float64
	// ARI is the adjusted Rand index of Hubert and Arabie (1985). It is 1 for
	// equal partitions and 0 in expectation for random ones.
	ARI float64
	// LeftOut counts the nodes that have no ground truth and so count in neither.
	LeftOut int
}

// Compare measures c against truth, in O(n). Nodes whose truth is Unlabelled
// are left out; it is an error if none remain.
func Compare(truth, c Clustering) (Agreement, error) {
	if len(truth) != len(c) {
		return Agreement{}, fmt.Errorf("the ground truth has %d nodes and the clustering has %d", len(truth), len(c))
	}
	var known, found, joint Clustering
	cells := map[[2]int]int{}
	for u, class := range truth {
		if class == Unlabelled {
			continue
		}
		cell := [2]int{class, c[u]}
		if _, seen := cells[cell]; !seen {
			cells[cell] = len(cells)
		}
		known, found, joint = append(known, class), append(found, c[u]), append(joint, cells[cell])
	}
	if len(known) == 0 {
		return Agreement{}, errors.New("no node has a ground-truth class")
	}
	entropyKnown, pairsKnown := entropyAndPairs(known)
	entropyFound, pairsFound := entropyAndPairs(found)
	entropyJoint, pairsJoint := entropyAndPairs(joint)
	result := Agreement{NMI: 1, ARI: 1, LeftOut: len(c) - len(known)}
	if pairsJoint == pairsKnown && pairsJoint == pairsFound {
		return result, nil // equal partitions, which covers every case of 0/0
	}
	result.NMI = max(0, 2-2*entropyJoint/(entropyKnown+entropyFound))
	chance := pairsKnown * pairsFound / float64(PairCount(len(known)))
	result.ARI = (pairsJoint - chance) / ((pairsKnown+pairsFound)/2 - chance)
	return result, nil
}

func entropyAndPairs(c Clustering) (entropy, pairsTogether float64) {
	for _, size := range c.Sizes() {
		share := float64(size) / float64(len(c))
		entropy -= share * math.Log(share)
		pairsTogether += float64(PairCount(size))
	}
	return entropy, pairsTogether
}
