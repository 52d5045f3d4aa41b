package sample

import (
	"math"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// IsPseudometric reports whether |w(u, v)| ≤ |w(u, w)| + |w(w, v)| for all
// nodes, absent pairs included, to a relative 1e-12. It takes O(Σ d²) time over
// the listed degrees, or O(n³) on a modularity instance, and stops at the first node with a violation.
func IsPseudometric(in *signed.Instance) bool { return countViolations(in, true) == 0 }

// ViolatedTriangles returns the share of the n(n − 1)(n − 2)/6 triples whose
// weights break the triangle inequality, as IsPseudometric tests it. It is 0
// below three nodes.
func ViolatedTriangles(in *signed.Instance) float64 {
	violations, n := countViolations(in, false), float64(in.Nodes())
	if violations == 0 {
		return 0
	}
	return violations / (n * (n - 1) * (n - 2) / 6)
}

// countViolations counts each violated triple once, at its one too long side.
func countViolations(in *signed.Instance, stopAtFirst bool) float64 {
	if in.Modular() != nil {
		return countViolationsByRows(in, stopAtFirst)
	}
	n, absent := in.Nodes(), math.Abs(in.Absent())
	fromU := make([]float64, n)
	listedWith := make([]int, n) // u + 1 where the pair with u is listed
	violations := 0.0
	for u := range n {
		neighbors, weights := in.Neighbors(u)
		for i, v := range neighbors {
			fromU[v], listedWith[v] = math.Abs(weights[i]), u+1
		}
		count := 0
		for _, v := range neighbors {
			// Walks u–v–w. A side can be too long only if it is listed, or both others are.
			second, secondWeights := in.Neighbors(int(v))
			shared := 0
			for j, w := range second {
				vw := math.Abs(secondWeights[j])
				switch {
				case int(w) == u:
				case listedWith[w] == u+1:
					shared++
					if u < int(v) && exceeds(fromU[v], fromU[w]+vw) {
						count++
					}
				case exceeds(fromU[v], absent+vw), u < int(w) && exceeds(absent, fromU[v]+vw):
					count++
				}
			}
			if u < int(v) && exceeds(fromU[v], 2*absent) {
				count += n - len(neighbors) - len(second) + shared // nodes listed with neither
			}
		}
		if violations += float64(count); stopAtFirst && count > 0 {
			break
		}
	}
	return violations
}

func exceeds(long, detour float64) bool { return long*(1-1e-12) > detour }

// countViolationsByRows tries every triple, for an instance whose absent pairs differ in weight.
func countViolationsByRows(in *signed.Instance, stopAtFirst bool) (violations float64) {
	fromU, fromV := make([]float64, in.Nodes()), make([]float64, in.Nodes())
	for u := 0; u < len(fromU) && (!stopAtFirst || violations == 0); u++ {
		in.Row(u, fromU)
		for v := range u {
			in.Row(v, fromV)
			for w := range fromU { // a detour through u or v is the side itself
				if exceeds(math.Abs(fromU[v]), math.Abs(fromU[w])+math.Abs(fromV[w])) {
					violations++
				}
			}
		}
	}
	return violations
}
