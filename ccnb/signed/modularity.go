package signed

import (
	"fmt"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/ccnb-go/corrclust/internal/base/rows"
)

// Modular is what a modularity instance was made of.
type Modular struct {
	// Resolution is γ, and Edges is m, the total weight of the graph's edges.
	Resolution, Edges float64
	// Degrees holds the total weight of each node's edges.
	Degrees []float64

	graph *Instance // only its pairs and absent weight are up to date
	// pairs is filled once, when the instance is first asked for its Pairs.
	once  sync.Once
	pairs []Pair
}

// The total weight and γ stay within a factor modularRange of 1, so that no product of them overflows.
const modularRange = 1e50

// WithModularity reads the listed pairs as the edges of a graph, and returns the instance whose cheapest
// clustering has the greatest modularity at the resolution γ (Newman and Girvan, 2004; Reichardt and Bornholdt, 2006).
// A pair weighs A_uv − γ·d_u·d_v/2m, where A is the weight of its edge or 0, and d the degrees.
// The same pairs are listed, so memory stays linear. A modularity instance starts again from its Graph.
// It is an error if an edge is negative, or if none is positive.
func (in *Instance) WithModularity(resolution float64) (*Instance, error) {
	if !(resolution >= 1/modularRange && resolution <= modularRange) {
		return nil, fmt.Errorf("the resolution γ is %v; it must be positive, from %g to %g, and is 1 for the usual modularity", resolution, 1/modularRange, modularRange)
	}
	graph, total := in.Graph(), 0.0
	for _, p := range graph.pairs {
		if total += p.Weight; p.Weight < 0 {
			return nil, fmt.Errorf("modularity needs edges with no negative weight, and the pair (%q, %q) weighs %v", in.names[p.U], in.names[p.V], p.Weight)
		}
	}
	switch {
	case total == 0:
		return nil, fmt.Errorf("modularity needs an edge of positive weight, and the %d nodes have none", in.Nodes())
	case total < 1/modularRange || total > modularRange:
		return nil, fmt.Errorf("the edges weigh %g together; for modularity, scale them to between %g and %g", total, 1/modularRange, modularRange)
	}
	return graph.modularAt(resolution), nil
}

// modularAt is WithModularity on a checked graph. With no edge, every pair weighs 0.
func (in *Instance) modularAt(resolution float64) *Instance {
	m := &Modular{Resolution: resolution, Degrees: make([]float64, in.Nodes()), graph: in}
	links, whole := in.pairs, true
	for _, p := range links {
		m.Degrees[p.U] += p.Weight
		m.Degrees[p.V] += p.Weight
		whole = whole && p.Weight < 1<<20 && p.Weight == float64(int32(p.Weight))
	}
	if !whole {
		in.sumDegreesInOrder(m.Degrees)
	}
	factor := 0.0
	if m.Edges = float64(sumInOrder(slices.Clone(m.Degrees)) / 2); m.Edges > 0 {
		factor = -resolution / (2 * m.Edges)
	}
	out := in.withPairs(links, factor)
	out.modular = m
	out.links = sync.OnceValue(func() *adjacency { return newAdjacency(out.Nodes(), out.Pairs()) })
	return out
}

// modularPairs returns the edges of a modularity instance, with the weights that they have in it.
func (in *Instance) modularPairs() []Pair {
	m := in.modular
	m.once.Do(func() {
		m.pairs = slices.Clone(in.pairs)
		for i, p := range m.pairs {
			m.pairs[i].Weight = in.weightOf(p)
		}
	})
	return m.pairs
}

// sumDegreesInOrder sets each node's degree to the sumInOrder of its edges.
func (in *Instance) sumDegreesInOrder(degrees []float64) {
	var weights rows.Buckets[float64]
	weights.Reset(in.Nodes())
	for _, p := range in.pairs {
		weights.Count(p.U)
		weights.Count(p.V)
	}
	weights.Allocate()
	for _, p := range in.pairs {
		weights.Put(p.U, p.Weight)
		weights.Put(p.V, p.Weight)
	}
	for u := range degrees {
		degrees[u] = sumInOrder(weights.Of(int32(u)))
	}
}

// sumInOrder rounds alike however the nodes are ordered, so that equal fingerprints mean equal weights. It sorts the values.
func sumInOrder(values []float64) (sum float64) {
	slices.Sort(values)
	for _, value := range values {
		sum += value
	}
	return sum
}

// product is symmetric in u and v. The conversion keeps a processor from fusing it with a sum.
func (m *Modular) product(factor float64, u, v int) float64 {
	return plainZero(float64(factor * (m.Degrees[u] * m.Degrees[v])))
}

// Modular returns nil unless the instance comes from WithModularity.
func (in *Instance) Modular() *Modular { return in.modular }

// Graph returns the edges that a modularity instance was made of. Any other instance is its own graph.
func (in *Instance) Graph() *Instance {
	if in.modular == nil {
		return in
	}
	out, graph := *in, in.modular.graph
	out.pairs, out.absent, out.links, out.modular = graph.pairs, graph.absent, graph.links, nil
	return &out
}

// AbsentWeight returns what the pair uv weighs if it is not listed: Absent, times both degrees in a modularity instance.
func (in *Instance) AbsentWeight(u, v int) float64 {
	if in.modular == nil {
		return in.absent
	}
	return in.modular.product(in.absent, u, v)
}

// Score returns the modularity Q of a clustering: over its clusters, the sum of e/m − γ·(d/2m)², for the weight e of
// the edges within one and the sum d of its degrees. Q rises by 1/m for each unit that the cost falls. It is 0 with no edges.
func (m *Modular) Score(c Clustering) float64 {
	if m.Edges == 0 {
		return 0
	}
	within, expected := 0.0, 0.0
	for _, p := range m.graph.pairs {
		within += ifTogether(c, p, p.Weight)
	}
	degrees := make([]float64, len(c))
	for u, label := range c.Canonical() {
		degrees[label] += m.Degrees[u]
	}
	for _, degree := range degrees {
		expected += float64(degree * degree)
	}
	return within/m.Edges - m.Resolution*expected/(4*m.Edges*m.Edges)
}

// ifTogether returns the value if the pair's ends share a cluster, and otherwise 0. It has no branch to mispredict.
func ifTogether(c Clustering, p Pair, value float64) float64 {
	bits := math.Float64bits(value)
	if c[p.U] != c[p.V] {
		bits = 0
	}
	return math.Float64frombits(bits)
}

// absentTogether returns the sum of d_u·d_v over the absent pairs that share a cluster.
func (m *Modular) absentTogether(c Clustering) float64 {
	total, degrees := 0.0, make([]float64, len(c))
	for u, label := range c.Canonical() {
		total += float64(m.Degrees[u] * degrees[label])
		degrees[label] += m.Degrees[u]
	}
	all := total
	for _, p := range m.graph.pairs {
		total -= ifTogether(c, p, m.Degrees[p.U]*m.Degrees[p.V])
	}
	if total < all/1024 { // the edges between hubs have cancelled the digits of the rest
		return m.absentTogetherExactly(c.Canonical())
	}
	return total
}

func (m *Modular) absentTogetherExactly(c Clustering) float64 {
	const bits = 4400 // spans every product of two float64 values
	var total, product big.Float
	total.SetPrec(bits)
	product.SetPrec(bits)
	degrees := make([]big.Float, len(c))
	for u, label := range c {
		degree := big.NewFloat(m.Degrees[u])
		total.Add(&total, product.Mul(degree, &degrees[label]))
		degrees[label].SetPrec(bits).Add(&degrees[label], degree)
	}
	for _, p := range m.graph.pairs {
		if c[p.U] == c[p.V] {
			total.Sub(&total, product.Mul(big.NewFloat(m.Degrees[p.U]), big.NewFloat(m.Degrees[p.V])))
		}
	}
	nearest, _ := total.Float64()
	return nearest
}
