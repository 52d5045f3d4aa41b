package paths

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomNetwork returns the lengths of a sparse network's pairs too, and all distances by Floyd and Warshall's algorithm.
func randomNetwork(seed uint64, n int32) (g *Network, length map[Ends]Length, distance [][]Length) {
	rng := rand.New(rand.NewPCG(seed, 2))
	g, length = &Network{}, map[Ends]Length{}
	for u := range n {
		distance = append(distance, slices.Repeat([]Length{One}, int(n)))
		distance[u][u] = 0
	}
	var pairs []Ends
	var lengths []Length
	for v := range n {
		for u := range v {
			if rng.Float64() < 0.12 || u == 0 && seed%2 == 1 { // with a hub
				l := LengthOf(math.Floor(10*math.Pow(rng.Float64(), 2)) / 10) // with ties, and zeros
				pairs, lengths = append(pairs, Ends{u, v}), append(lengths, l)
				length[Ends{u, v}], length[Ends{v, u}], distance[u][v], distance[v][u] = l, l, l, l
			}
		}
	}
	g.Set(int(n), pairs, lengths)
	for k := range n {
		for u := range n {
			for v := range n {
				distance[u][v] = Length(min(int(distance[u][v]), int(distance[u][k])+int(distance[k][v])))
			}
		}
	}
	return g, length, distance
}

func TestFloodsFindEveryShortPath(t *testing.T) {
	const n = 25
	near, far := NewFlood(n), NewFlood(n)
	for seed := range uint64(40) {
		g, length, distance := randomNetwork(seed, n)
		for u := range int32(n) {
			near.Run(g, u, math.MaxInt)
			for v := range int32(n) {
				if near.Distance(v) != distance[u][v] {
					t.Fatalf("seed %d: from %d to %d is %v, want %v", seed, u, v, near.Distance(v), distance[u][v])
				}
			}
			for v := range u {
				limit := One / Length(1+seed%3)
				middle, _, gaveUp := Join(g, near, far, u, v, limit, math.MaxInt)
				if gaveUp || (middle >= 0) != (distance[u][v] < limit) {
					t.Fatalf("seed %d: %d and %d meet at %d, and are %v apart", seed, u, v, middle, distance[u][v])
				}
				if middle < 0 {
					continue
				}
				path := near.AppendPath(nil, middle)
				slices.Reverse(path)
				path = far.AppendPath(path[:len(path)-1], middle)
				total := 0
				for i, node := range path[1:] {
					l, listed := length[Ends{path[i], node}]
					if total += int(l); !listed || total >= int(limit) || slices.Contains(path[:i+1], node) {
						t.Fatalf("seed %d: %v is no simple path shorter than %v", seed, path, limit)
					}
				}
			}
		}
	}
}

func TestAFloodDoesNotReadAHubBeyondItsBudget(t *testing.T) {
	const n = 1000
	var pairs []Ends
	for leaf := range int32(n - 1) {
		pairs = append(pairs, Ends{0, leaf + 1})
	}
	g, near, far := &Network{}, NewFlood(n), NewFlood(n)
	g.Set(n, pairs, make([]Length, len(pairs)))
	if read, gaveUp := near.Run(g, 1, 100); read > 100 || !gaveUp {
		t.Errorf("it read %d arcs; gave up: %v", read, gaveUp)
	}
	if middle, read, _ := Join(g, near, far, 1, 2, One, 100); middle != 0 || read > 100 {
		t.Errorf("two leaves meet at %d after %d arcs", middle, read)
	}
}
