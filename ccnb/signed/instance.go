// Package signed holds correlation-clustering instances, their clusterings and
// the measures that compare them.
//
// An instance is a complete graph, stored as its listed pairs plus one weight
// for every absent pair, which for modularity scales with the degrees. A positive weight asks for two nodes to be together, a
// negative weight asks for them to be apart, and 0 asks for nothing.
package signed

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"sync"

	"github.com/ccnb-go/corrclust/internal/base/rows"
)

// Pair is two nodes, by index, and the signed weight between them.
type Pair struct {
	U, V   int32
	Weight float64
}

// Instance is an immutable signed, weighted graph, safe for concurrent use.
// Slices that its methods return are shared and must not be changed.
type Instance struct {
	names []string
	// pairs holds, in a modularity instance, the edges of its graph; see weightOf.
	pairs      []Pair
	absent     float64
	truth      *Truth
	attributes []Attribute
	title      string
	links      func() *adjacency
	modular    *Modular
}

// maxTotalWeight leaves room to add and scale costs without overflow.
const maxTotalWeight = 1e300

// New builds an instance on the named nodes, where every unlisted pair weighs
// absent. It takes over both slices, and sorts the pairs by U < V. Repeated
// names or pairs, self-loops and weights that are not finite are errors.
// It takes O(n + m log d) time for m pairs and a largest degree d.
func New(names []string, pairs []Pair, absent float64) (*Instance, error) {
	if len(names) > math.MaxInt32 {
		return nil, fmt.Errorf("%d nodes are more than an instance can index", len(names))
	}
	if name, found := repeated(names); found {
		return nil, fmt.Errorf("two nodes are named %q", name)
	}
	if err := checkAbsent(len(names), absent); err != nil {
		return nil, err
	}
	total := 0.0
	for i, p := range pairs {
		if p.U > p.V {
			p.U, p.V = p.V, p.U
			pairs[i] = p
		}
		switch {
		case p.U < 0 || int(p.V) >= len(names):
			return nil, fmt.Errorf("pair %d joins nodes %d and %d, but there are %d nodes", i, p.U, p.V, len(names))
		case p.U == p.V:
			return nil, fmt.Errorf("pair %d joins node %q to itself", i, names[p.U])
		case math.IsNaN(p.Weight) || math.IsInf(p.Weight, 0):
			return nil, fmt.Errorf("pair (%q, %q) has the weight %v; weights must be finite", names[p.U], names[p.V], p.Weight)
		}
		total += math.Abs(p.Weight)
	}
	if total > maxTotalWeight {
		return nil, fmt.Errorf("the weights add up to more than %g; scale them down", maxTotalWeight)
	}
	pairs = sortPairs(len(names), pairs)
	for i := 1; i < len(pairs); i++ {
		if p := pairs[i]; comparePairs(pairs[i-1], p) == 0 {
			return nil, fmt.Errorf("pair (%q, %q) is listed twice", names[p.U], names[p.V])
		}
	}
	return (&Instance{names: names}).withPairs(pairs, absent), nil
}

// repeated returns the first name that stands twice.
func repeated(names []string) (name string, found bool) {
	ascending := true // as numbers in order are, which then need no map
	for i := 1; ascending && i < len(names); i++ {
		a, b := names[i-1], names[i]
		ascending = len(a) < len(b) || len(a) == len(b) && a < b
	}
	if ascending {
		return "", false
	}
	seen := make(map[string]struct{}, len(names))
	for i, name := range names {
		if seen[name] = struct{}{}; len(seen) != i+1 {
			return name, true
		}
	}
	return "", false
}

func checkAbsent(n int, absent float64) error {
	if math.IsNaN(absent) || math.IsInf(absent, 0) {
		return fmt.Errorf("the absent weight is %v; it must be finite", absent)
	}
	if math.Abs(absent)*float64(PairCount(n)) > maxTotalWeight {
		return fmt.Errorf("the absent weight %g adds up to more than %g; scale it down", absent, maxTotalWeight)
	}
	return nil
}

// withPairs returns the same nodes with other pairs, which are already checked and sorted.
func (in *Instance) withPairs(pairs []Pair, absent float64) *Instance {
	out, n := *in, in.Nodes()
	out.pairs, out.absent, out.modular = pairs, plainZero(absent), nil
	out.links = sync.OnceValue(func() *adjacency { return newAdjacency(n, pairs) })
	return &out
}

func comparePairs(a, b Pair) int {
	if a.U != b.U {
		return cmp.Compare(a.U, b.U)
	}
	return cmp.Compare(a.V, b.V)
}

func sortPairs(n int, pairs []Pair) []Pair {
	if slices.IsSortedFunc(pairs, comparePairs) {
		return pairs
	}
	return sortedCopy(n, slices.Values(pairs))
}

// sortedCopy reads the pairs twice.
func sortedCopy(n int, pairs iter.Seq[Pair]) []Pair {
	var sorted rows.Buckets[Pair]
	sorted.Reset(n)
	for p := range pairs {
		sorted.Count(p.U)
	}
	sorted.Allocate()
	for p := range pairs {
		sorted.Put(p.U, p)
	}
	for u := range int32(n) {
		slices.SortFunc(sorted.Of(u), comparePairs)
	}
	return slices.Clip(sorted.Values)
}

// Numbered returns the node names "0", "1", … up to n − 1.
func Numbered(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}

// PairCount returns n(n − 1)/2.
func PairCount(n int) int { return n * (n - 1) / 2 }

// Nodes returns the number of nodes.
func (in *Instance) Nodes() int { return len(in.names) }

// Names returns the node names, by index.
func (in *Instance) Names() []string { return in.names }

// Pairs returns the listed pairs, with U < V, sorted by U and then V.
// A modularity instance makes them at the first call, in O(m).
func (in *Instance) Pairs() []Pair {
	if in.modular != nil {
		return in.modularPairs()
	}
	return in.pairs
}

// weightOf returns the weight of an element of in.pairs. So a modularity instance need not hold its pairs twice.
func (in *Instance) weightOf(p Pair) float64 {
	if in.modular == nil {
		return p.Weight
	}
	return p.Weight + in.modular.product(in.absent, int(p.U), int(p.V))
}

// Absent returns the weight of every pair that is not listed. In a
// modularity instance it is the factor −γ/2m of that weight; see AbsentWeight.
func (in *Instance) Absent() float64 { return in.absent }

// AbsentPairs returns the number of pairs that are not listed.
func (in *Instance) AbsentPairs() int { return PairCount(in.Nodes()) - len(in.pairs) }

// Title returns the name that figures and tables give the instance. It may be empty.
func (in *Instance) Title() string { return in.title }

// WithTitle returns the same instance under another title.
func (in *Instance) WithTitle(title string) *Instance {
	out := *in
	out.title = title
	return &out
}

// WithAbsent returns the same listed pairs with another absent weight. Of a modularity instance it takes the Graph.
func (in *Instance) WithAbsent(absent float64) (*Instance, error) {
	if err := checkAbsent(in.Nodes(), absent); err != nil {
		return nil, err
	}
	out := *in.Graph()
	out.absent = plainZero(absent)
	return &out, nil
}

// Counts returns how many listed pairs are positive and how many are negative.
func (in *Instance) Counts() (positive, negative int) {
	for _, p := range in.pairs {
		if weight := in.weightOf(p); weight > 0 {
			positive++
		} else if weight < 0 {
			negative++
		}
	}
	return positive, negative
}

// Totals returns W⁺ and W⁻: the sums of |w| over the positive and over the
// negative pairs, absent ones included. The paper's W is their sum.
func (in *Instance) Totals() (positive, negative float64) {
	absent := in.absent * float64(in.AbsentPairs())
	if in.modular != nil && absent != 0 {
		absent = in.absent * in.modular.absentTogether(make(Clustering, in.Nodes()))
	}
	positive, negative = max(absent, 0), max(-absent, 0)
	for _, p := range in.pairs {
		weight := in.weightOf(p)
		positive += max(weight, 0)
		negative += max(-weight, 0)
	}
	return positive, negative
}

// plainZero turns −0 into 0, so that equal weights print and hash alike.
func plainZero(w float64) float64 {
	if w == 0 {
		return 0
	}
	return w
}
