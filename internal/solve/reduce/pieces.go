// Package reduce splits an instance into independent pieces, such that
// optimal clusterings of the pieces make an optimal clustering of the whole.
package reduce

import (
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/rows"
	"github.com/ccnb-go/corrclust/internal/base/sets"
)

// Pieces is the parts of an instance that have a decision left. Two share at most one node, and they form no ring.
// All lie in a few arrays, so that a piece of four nodes costs some dozens of bytes.
type Pieces struct {
	in *signed.Instance
	// nodes lists each piece's. In a block the first is the head, which other blocks may have too.
	nodes rows.Groups
	// pairs lists each piece's, as indices of the instance's.
	pairs rows.Groups
	// A node has a home in at most one piece, in which it is not the head. local is its number there.
	home, local []int32
	// settled joins the nodes of the parts that cost nothing as one cluster.
	settled sets.Forest
	// group gives each node of the whole its node of in. It is nil if they are the same.
	group []int32
}

// census counts what a part holds.
type census struct {
	nodes, pairs int32
	conflict     bool
}

// Split returns the pieces of an instance. A clustering that Lift makes costs the sum of what theirs do, and
// inequalities that bound the pieces bound the whole. It takes nearly linear time.
//
// It returns nil, having used no memory for the pairs, if giveUp says so of the size of some piece.
func Split(in *signed.Instance, giveUp func(nodes, pairs int) bool) *Pieces {
	d := divide(in)
	parts := d.count(in)
	number, count := make([]int32, len(parts)), int32(0) // by part
	for part, c := range parts {
		if !c.conflict {
			number[part] = -1
			continue
		}
		if giveUp(int(c.nodes), int(c.pairs)) {
			return nil
		}
		number[part] = count
		count++
	}
	s := &Pieces{in: in, nodes: rows.Groups{Starts: make([]int, count+1)}, pairs: rows.Groups{Starts: make([]int, count+1)}}
	for part, c := range parts {
		if i := number[part]; i >= 0 {
			s.nodes.Starts[i+1], s.pairs.Starts[i+1] = s.nodes.Starts[i]+int(c.nodes), s.pairs.Starts[i]+int(c.pairs)
		}
	}
	s.placeNodes(d, number)
	s.placePairs(d, number)
	return s
}

// count finds a conflict in each part that costs something as one cluster.
func (d *division) count(in *signed.Instance) []census {
	parts := make([]census, in.Nodes())
	for _, part := range d.part {
		parts[part].nodes++
	}
	for _, p := range in.Graph().Pairs() {
		if part := d.partOf(p); part >= 0 {
			c := &parts[part]
			c.pairs++
			c.conflict = c.conflict || p.Weight < 0
		}
	}
	repelling := absentWeight(in) < 0
	for part := range parts {
		c := &parts[part]
		if d.parent != nil {
			c.nodes++ // the head
		}
		incomplete := int(c.pairs) < signed.PairCount(int(c.nodes))
		c.conflict = c.conflict || repelling && incomplete || in.Modular() != nil && c.nodes > 1
	}
	return parts
}

func (s *Pieces) placeNodes(d *division, number []int32) {
	n, next := len(d.part), slices.Clone(s.nodes.Starts)
	s.nodes.Members, s.home, s.local, s.settled = make([]int32, next[s.Len()]), make([]int32, n), make([]int32, n), sets.New(n)
	anchor, heads := d.part, 0
	if d.parent != nil {
		anchor, heads = d.parent, 1
	}
	for u, part := range d.part {
		i := number[part]
		s.home[u] = i
		if i < 0 {
			s.settled.Join(int32(u), anchor[u])
			continue
		}
		at := next[i] + heads
		s.nodes.Members[at], s.local[u] = int32(u), int32(at-s.nodes.Starts[i])
		next[i]++
		if d.part[anchor[u]] != part {
			s.nodes.Members[s.nodes.Starts[i]] = anchor[u]
		}
	}
}

func (s *Pieces) placePairs(d *division, number []int32) {
	next := slices.Clone(s.pairs.Starts)
	s.pairs.Members = make([]int32, next[s.Len()])
	for index, p := range s.in.Graph().Pairs() {
		if part := d.partOf(p); part >= 0 && number[part] >= 0 {
			s.pairs.Members[next[number[part]]] = int32(index)
			next[number[part]]++
		}
	}
}

// Whole returns the instance that was split. After Reduce its nodes are groups.
func (s *Pieces) Whole() *signed.Instance { return s.in }

// Len returns the number of pieces.
func (s *Pieces) Len() int { return len(s.nodes.Starts) - 1 }

// Nodes returns the instance's index of each node of a piece.
func (s *Pieces) Nodes(i int) []int32 { return s.nodes.Of(int32(i)) }

// Pairs returns the number of pairs that a piece lists.
func (s *Pieces) Pairs(i int) int { return len(s.pairs.Of(int32(i))) }

// Graph is a piece as plain numbers. Its pairs are in any order.
type Graph struct {
	Nodes  int
	Pairs  []signed.Pair
	Absent float64
}

// Read puts a piece into g, whose memory it uses again. Of a modularity instance it lists every pair.
func (s *Pieces) Read(i int, g *Graph) {
	nodes := s.Nodes(i)
	g.Nodes, g.Absent = len(nodes), absentWeight(s.in)
	if s.in.Modular() == nil {
		g.Pairs = s.appendPairs(g.Pairs[:0], i)
		return
	}
	g.Pairs, g.Absent = g.Pairs[:0], 0
	for v := range int32(len(nodes)) {
		for u := range v {
			g.Pairs = append(g.Pairs, signed.Pair{U: u, V: v, Weight: s.in.AbsentWeight(int(nodes[u]), int(nodes[v]))})
		}
	}
	all := len(g.Pairs)
	g.Pairs = s.appendPairs(g.Pairs, i)
	for _, edge := range g.Pairs[all:] {
		g.Pairs[signed.PairCount(int(edge.V))+int(edge.U)].Weight += edge.Weight
	}
	g.Pairs = g.Pairs[:all]
}

func (s *Pieces) appendPairs(pairs []signed.Pair, i int) []signed.Pair {
	local := func(u int32) int32 {
		if int(s.home[u]) != i {
			return 0 // the head
		}
		return s.local[u]
	}
	all := s.in.Graph().Pairs()
	pairs = slices.Grow(pairs, s.Pairs(i))
	for _, index := range s.pairs.Of(int32(i)) {
		p := all[index]
		pairs = append(pairs, signed.Pair{U: local(p.U), V: local(p.V), Weight: p.Weight})
	}
	return pairs
}

// Instance returns a piece as an instance, whose names mean nothing. If that is a modularity instance, each product
// of two degrees in its weights may differ from the whole's in the last digit.
func (s *Pieces) Instance(i int) *signed.Instance {
	const mostListed = 32
	names := s.in.Names()[:len(s.Nodes(i))]
	if modular := s.in.Modular(); modular != nil && len(names) > mostListed {
		graph, edges := valid(signed.New(names, s.appendPairs(nil, i), 0)), 0.0
		for _, p := range graph.Pairs() {
			edges += p.Weight
		}
		// A component has the same degrees alone, so this resolution gives it the same weights. It fails if they are next to nothing.
		if piece, err := graph.WithModularity(modular.Resolution * (edges / modular.Edges)); err == nil {
			return piece
		}
	}
	var g Graph
	s.Read(i, &g)
	return valid(signed.New(names, g.Pairs, g.Absent))
}

// valid takes an instance whose pairs are distinct, and weigh no more than those of another.
func valid(in *signed.Instance, err error) *signed.Instance {
	if err != nil {
		panic(err)
	}
	return in
}

// Labels holds a clustering of each piece. A label is below the number of its piece's nodes.
type Labels rows.Groups

// Of returns a piece's labels, which may be changed.
func (l Labels) Of(i int) []int32 { return l.Members[l.Starts[i]:l.Starts[i+1]] }

// Project returns what a clustering of the whole says of the pieces. With none, every node is alone.
func (s *Pieces) Project(whole signed.Clustering) Labels {
	labels := Labels{s.nodes.Starts, make([]int32, len(s.nodes.Members))}
	var ofNode []int
	var first []int32 // by label of the whole: its first node in the piece at hand
	if whole != nil {
		ofNode, first = whole.Canonical(), slices.Repeat([]int32{-1}, len(whole))
	}
	if whole != nil && s.group != nil {
		ofGroup := make([]int, s.in.Nodes())
		for u, group := range s.group {
			ofGroup[group] = ofNode[u]
		}
		ofNode = ofGroup
	}
	for i := range s.Len() {
		own, nodes := labels.Of(i), s.Nodes(i)
		for k := range own {
			own[k] = int32(k)
		}
		if whole == nil {
			continue
		}
		for k, u := range nodes {
			if first[ofNode[u]] < 0 {
				first[ofNode[u]] = int32(k)
			}
			own[k] = first[ofNode[u]]
		}
		for _, u := range nodes {
			first[ofNode[u]] = -1
		}
	}
	return labels
}

// Lift joins the pieces' clusterings into one of the whole, with labels from 0 in order of first appearance.
func (s *Pieces) Lift(labels Labels) signed.Clustering {
	clusters, names := slices.Clone(s.settled), slices.Repeat([]int32{-1}, len(s.settled))
	for i := range s.Len() {
		nodes := s.Nodes(i)
		for k, label := range labels.Of(i) {
			if names[label] < 0 {
				names[label] = nodes[k]
			}
			clusters.Join(nodes[k], names[label])
		}
		for k := range nodes {
			names[k] = -1
		}
	}
	roots := clusters.Roots()
	if s.group != nil {
		roots = make([]int32, len(s.group))
		for u, group := range s.group {
			roots[u] = clusters[group]
		}
	}
	whole, count := make(signed.Clustering, len(roots)), int32(0)
	for u, root := range roots {
		if names[root] < 0 {
			names[root] = count
			count++
		}
		whole[u] = int(names[root])
	}
	return whole
}
