package signed

import (
	"bufio"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"
	"strings"
)

// Fingerprint identifies the clustering problem: a SHA-256, in hex, of the node
// names, the absent weight and the pairs whose weight differs from it. It
// ignores the order of nodes, pairs and endpoints, the title, the ground truth
// and the attributes, and is the same in every release. That of a modularity instance covers its edges and γ.
func (in *Instance) Fingerprint() string {
	names := slices.Clone(in.names)
	order := make([]int32, len(names))
	for u := range order {
		order[u] = int32(u)
	}
	slices.SortFunc(order, func(u, v int32) int { return strings.Compare(in.names[u], in.names[v]) })
	rank := make([]int32, len(names))
	for i, u := range order {
		rank[u], names[i] = int32(i), in.names[u]
	}
	unlisted := in.absent
	if in.modular != nil {
		unlisted = 0
	}
	ranked := func(yield func(Pair) bool) {
		for _, p := range in.pairs {
			if p.Weight != unlisted && !yield(Pair{min(rank[p.U], rank[p.V]), max(rank[p.U], rank[p.V]), p.Weight}) {
				return
			}
		}
	}
	return in.hash(names, sortedCopy(len(names), ranked), nil)
}

// Digest is a stricter hash than Fingerprint: it also covers the order of the
// nodes, every listed pair and the ground truth. Results that refer to nodes by
// index carry over between instances with equal digests.
func (in *Instance) Digest() string {
	return in.hash(in.names, in.Graph().pairs, in.truth)
}

func (in *Instance) hash(names []string, pairs []Pair, truth *Truth) string {
	hash := sha256.New()
	out := bufio.NewWriterSize(hash, 1<<16)
	var word [8]byte
	number := func(v uint64) {
		binary.LittleEndian.PutUint64(word[:], v)
		_, _ = out.Write(word[:]) // a hash accepts every write
	}
	texts := func(list []string) {
		number(uint64(len(list)))
		for _, text := range list {
			number(uint64(len(text)))
			_, _ = out.WriteString(text)
		}
	}
	texts(names)
	if in.modular == nil {
		number(math.Float64bits(in.absent))
	} else {
		number(math.MaxUint64) // a NaN, which no absent weight is
		number(math.Float64bits(in.modular.Resolution))
	}
	number(uint64(len(pairs)))
	var encoded []byte
	for some := range slices.Chunk(pairs, 1<<12) {
		encoded = encoded[:0]
		for _, p := range some {
			encoded = binary.LittleEndian.AppendUint64(encoded, uint64(p.U)<<32|uint64(p.V))
			encoded = binary.LittleEndian.AppendUint64(encoded, math.Float64bits(plainZero(p.Weight)))
		}
		_, _ = out.Write(encoded)
	}
	if truth != nil {
		texts(truth.Classes)
		for _, label := range truth.Labels {
			number(uint64(label))
		}
	}
	_ = out.Flush()
	return hex.EncodeToString(hash.Sum(nil))
}
