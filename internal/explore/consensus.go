package explore

import (
	"context"
	"slices"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Limits are rules that a consensus keeps. Pairs that must be together need no mention, since it parts no nodes that every run joins.
type Limits struct {
	// MaxClusters and MaxSize are 0 for no limit.
	MaxClusters, MaxSize int
	// Apart holds sets of nodes of which no two may share a cluster.
	Apart [][]int
}

// Consensus seeks the median of some clusterings, all of which keep the limits: the one that disagrees with
// them on the fewest pairs of nodes. That is correlation clustering where a pair weighs the runs that join it less
// those that part it. It starts from the run that is nearest to the others, and moves nodes and merges clusters while
// that helps. Memory is O(nr) for r runs, and time O(nr²) for each pass. When ctx ends it returns what it has.
func Consensus(ctx context.Context, runs []signed.Clustering, limits Limits) signed.Clustering {
	v := newVotes(runs)
	t, atoms := newTally(v, v.medoid(ctx), limits), v.atoms()
	for moved := true; moved && ctx.Err() == nil; {
		moved = t.moveGroups(atoms) || t.moveGroups(membersOf(t.labels.Canonical()))
	}
	return t.labels.Canonical()
}

// Firmness returns, for each node, the mean over the runs of the Jaccard index between its cluster there and in the consensus.
func Firmness(consensus signed.Clustering, runs []signed.Clustering) []float64 {
	firmness, clusters := make([]float64, len(consensus)), membersOf(consensus.Canonical())
	for _, run := range runs {
		run = run.Canonical()
		sizes := run.Sizes()
		shared := make([]int, len(sizes))
		for _, members := range clusters {
			for _, u := range members {
				shared[run[u]]++
			}
			for _, u := range members {
				firmness[u] += float64(shared[run[u]]) / float64(len(members)+sizes[run[u]]-shared[run[u]])
			}
			for _, u := range members {
				shared[run[u]] = 0
			}
		}
	}
	for u := range firmness {
		firmness[u] /= float64(len(runs))
	}
	return firmness
}

// votes holds the runs. A block is a cluster of one run, and blocks are numbered through all runs.
type votes struct {
	runs       []signed.Clustering
	firstBlock []int // by run
	counts     []int // by block: scratch space, all 0 between calls
}

func newVotes(runs []signed.Clustering) *votes {
	v, blocks := &votes{}, 0
	for _, run := range runs {
		v.runs, v.firstBlock = append(v.runs, run.Canonical()), append(v.firstBlock, blocks)
		blocks += run.Count()
	}
	v.counts = make([]int, blocks)
	return v
}

// part is the number of some nodes that lie in one block.
type part struct{ block, nodes int }

// split returns how some nodes spread over the blocks.
func (v *votes) split(nodes []int) (parts []part) {
	parts = make([]part, 0, len(v.runs))
	for r, run := range v.runs {
		for _, u := range nodes {
			block := v.firstBlock[r] + run[u]
			if v.counts[block]++; v.counts[block] == 1 {
				parts = append(parts, part{block: block})
			}
		}
	}
	for i, p := range parts {
		parts[i].nodes, v.counts[p.block] = v.counts[p.block], 0
	}
	return parts
}

// medoid returns the first run that disagrees least with the others, which is the one whose joined pairs weigh most.
func (v *votes) medoid(ctx context.Context) signed.Clustering {
	best, most := 0, 0
	for r, run := range v.runs {
		weight := 0
		for _, members := range membersOf(run) {
			weight -= len(v.runs) * signed.PairCount(len(members))
			for _, p := range v.split(members) {
				weight += 2 * signed.PairCount(p.nodes)
			}
		}
		if r == 0 || weight > most {
			best, most = r, weight
		}
		if ctx.Err() != nil {
			break
		}
	}
	return slices.Clone(v.runs[best])
}

// atoms returns the largest sets of nodes that every run joins.
func (v *votes) atoms() [][]int {
	labels := make(signed.Clustering, len(v.runs[0]))
	for _, run := range v.runs {
		for u := range labels {
			labels[u] = labels[u]*len(labels) + run[u]
		}
		labels = labels.Canonical()
	}
	return membersOf(labels)
}
