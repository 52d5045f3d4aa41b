package arcs

import (
	"cmp"
	"hash/maphash"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
)

// Index numbers nodes as they appear. A name that is an integer in its
// plainest spelling is kept as a number, which is much faster to look up. So 7
// and "7" are one node, and "007" is another.
type Index struct {
	limits quota.Limits
	// err is set once a limit is passed. Lookups then give node 0.
	err error

	numbers []int64  // by node; 0 for a text
	texts   []string // by node, up to the last text; "" for a number
	small   []int32  // node + 1, by number
	// large holds the other numbers, and byText the texts.
	large, byText hashTable
	seed          maphash.Seed
}

const smallNumbers = 1 << 24

// checkEvery is the number of nodes between two checks of memory. The hash tables double just after a power of 2.
const checkEvery = 1 << 17

// Err reports a limit that was passed.
func (x *Index) Err() error { return x.err }

// Texts returns the names that are no plain integers, with "" for some of the others.
func (x *Index) Texts() []string { return x.texts }

// Len counts the nodes.
func (x *Index) Len() int { return len(x.numbers) }

func (x *Index) add(number int64) (node int32, ok bool) {
	if n := x.Len() + 1; x.err == nil && (n > x.limits.Nodes || n%checkEvery == 0) {
		x.err = x.limits.CheckMoreNodes(n)
	}
	if x.err != nil {
		return 0, false
	}
	x.numbers = append(x.numbers, number)
	return int32(x.Len() - 1), true
}

// Number returns the node of an integer id.
func (x *Index) Number(id int64) int32 {
	if uint64(id) < uint64(len(x.small)) && x.small[id] != 0 {
		return x.small[id] - 1
	}
	hash := Scramble(uint64(id))
	if node := x.large.find(hash, nil); node != noNode {
		return node
	}
	node, ok := x.add(id)
	switch {
	case !ok:
	case uint64(id) >= smallNumbers:
		x.large.insert(hash, node)
	default:
		if int(id) >= len(x.small) {
			x.small = append(x.small, make([]int32, min(2*int(id)+1, smallNumbers)-len(x.small))...)
		}
		x.small[id] = node + 1
	}
	return node
}

// Named returns the node of a name that is not empty. It keeps no reference to name.
func (x *Index) Named(name string) int32 {
	if id, ok := scalar.PlainInteger(name); ok {
		return x.Number(id)
	}
	hash := maphash.String(x.seed, name)
	if node := x.byText.find(hash, func(node int32) bool { return x.texts[node] == name }); node != noNode {
		return node
	}
	node, ok := x.add(0)
	if ok {
		x.texts = append(append(x.texts, make([]string, int(node)-len(x.texts))...), strings.Clone(name))
		x.byText.insert(hash, node)
	}
	return node
}

// Batch is the most lookups that KnownNumbers and KnownTexts take at once.
const Batch = 256

// KnownNumbers is a fast first try at Number. It gives −1 for an id that it does not find.
func (x *Index) KnownNumbers(ids []int64, nodes []int32) {
	if x.large.used > len(x.numbers)/2 {
		var hashes [Batch]uint64
		for i, id := range ids {
			hashes[i] = Scramble(uint64(id))
		}
		x.large.findAll(hashes[:len(ids)], nodes)
		return
	}
	for i, id := range ids {
		if nodes[i] = noNode; uint64(id) < uint64(len(x.small)) {
			nodes[i] = x.small[id] - 1
		}
	}
}

// KnownTexts is the same for Named.
func (x *Index) KnownTexts(names []string, nodes []int32) {
	var hashes [Batch]uint64
	var found [Batch]string
	for i, name := range names {
		hashes[i] = maphash.String(x.seed, name)
	}
	x.byText.findAll(hashes[:len(names)], nodes)
	for i, node := range nodes {
		if node != noNode {
			found[i] = x.texts[node]
		}
	}
	for i, name := range names {
		if found[i] != name {
			nodes[i] = noNode
		}
	}
}

// SortNumbers puts the nodes in numeric order, and returns the new index of each. All must be numbers.
func (x *Index) SortNumbers() []int32 {
	type entry struct {
		number int64
		node   int32
	}
	entries := make([]entry, 0, x.Len())
	for _, s := range x.large.slots {
		if s.next != 0 {
			entries = append(entries, entry{x.numbers[s.next-1], s.next - 1})
		}
	}
	for number, node := range x.small {
		if node != 0 {
			entries = append(entries, entry{int64(number), node - 1})
		}
	}
	if x.large.used > 0 {
		slices.SortFunc(entries, func(a, b entry) int { return cmp.Compare(a.number, b.number) })
	}
	rank := make([]int32, x.Len())
	for i, e := range entries {
		rank[e.node], x.numbers[i] = int32(i), e.number
	}
	x.small, x.large = nil, hashTable{}
	return rank
}

// Rename gives node u the name names[u]. The names must all differ.
func (x *Index) Rename(names []string) {
	*x = Index{limits: x.limits, seed: x.seed}
	for _, name := range names {
		x.Named(name)
	}
}

// Names returns the name of each node.
func (x *Index) Names() []string {
	names := make([]string, x.Len())
	copy(names, x.texts)
	for u, number := range x.numbers {
		if names[u] == "" {
			names[u] = strconv.FormatInt(number, 10)
		}
	}
	return names
}
