package arcs

import "github.com/ccnb-go/corrclust/internal/base/memory"

// hashTable maps 64-bit hashes to nodes by linear probing. Unlike a Go map it
// lets a caller start many lookups at once, so that their cache misses overlap.
type hashTable struct {
	slots []slot // a power of two, at most half full
	used  int
}

type slot struct {
	hash uint64
	// next is the node + 1, and 0 in an empty slot.
	next int32
}

const noNode = -1

// find returns the node with that hash for which same is true, or noNode. A nil same accepts any.
func (t *hashTable) find(hash uint64, same func(node int32) bool) int32 {
	for i, mask := hash, uint64(len(t.slots)-1); t.used > 0 && t.slots[i&mask].next != 0; i++ {
		if s := t.slots[i&mask]; s.hash == hash && (same == nil || same(s.next-1)) {
			return s.next - 1
		}
	}
	return noNode
}

// findAll gives the first node with each hash, or noNode.
func (t *hashTable) findAll(hashes []uint64, nodes []int32) {
	// This loop has no branch to mispredict, and brings the slots into the cache.
	for i, mask := 0, uint64(len(t.slots)-1); t.used > 0 && i < len(hashes); i++ {
		nodes[i] = t.slots[hashes[i]&mask].next
	}
	for i, hash := range hashes {
		nodes[i] = t.find(hash, nil)
	}
}

func (t *hashTable) insert(hash uint64, node int32) {
	if 2*t.used >= len(t.slots) {
		old := t.slots
		*t = hashTable{slots: memory.Table[slot](max(64, 2*len(old)))}
		for _, s := range old {
			if s.next != 0 {
				t.insert(s.hash, s.next-1)
			}
		}
	}
	i, mask := hash, uint64(len(t.slots)-1)
	for t.slots[i&mask].next != 0 {
		i++
	}
	t.slots[i&mask] = slot{hash, node + 1}
	t.used++
}

// Scramble is a bijection that spreads every bit, so equal results mean equal numbers.
func Scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
