package explore

import (
	"cmp"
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
	labels, atoms := v.medoid(ctx), v.atoms()
	for moved := true; moved && ctx.Err() == nil; {
		moved = v.moveGroups(labels, atoms, limits)
		labels = labels.Canonical()
		moved = v.moveGroups(labels, membersOf(labels), limits) || moved
		labels = labels.Canonical()
	}
	return labels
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

// tally is a clustering under change, with the nodes that each cluster shares with each block.
type tally struct {
	*votes
	labels   signed.Clustering
	sizes    []int
	clusters int            // that are not empty
	shared   map[[2]int]int // by block and cluster
}

// add puts nodes into a cluster, or with the sign −1 takes them out.
func (t *tally) add(nodes []int, parts []part, k, sign int) {
	t.clusters -= min(t.sizes[k], 1)
	t.sizes[k] += sign * len(nodes)
	t.clusters += min(t.sizes[k], 1)
	for _, p := range parts {
		t.shared[[2]int{p.block, k}] += sign * p.nodes
	}
	for _, u := range nodes {
		t.labels[u] = k
	}
}

// pull returns the weight of the pairs between cluster k and some nodes outside it.
func (t *tally) pull(nodes int, parts []part, k int) int {
	weight := -len(t.runs) * nodes * t.sizes[k]
	for _, p := range parts {
		weight += 2 * p.nodes * t.shared[[2]int{p.block, k}]
	}
	return weight
}

// favourites returns for each block the few clusters that its run draws its nodes to most.
// To try all that meet the block would take quadratic time where a run has a giant cluster.
func (t *tally) favourites() [][]int {
	const few = 4
	favourites := make([][]int, len(t.counts))
	for cell := range t.shared {
		favourites[cell[0]] = append(favourites[cell[0]], cell[1])
	}
	for block, clusters := range favourites {
		pull := func(k int) int { return 2*t.shared[[2]int{block, k}] - t.sizes[k] }
		slices.SortFunc(clusters, func(a, b int) int { return cmp.Or(pull(b)-pull(a), a-b) })
		favourites[block] = clusters[:min(len(clusters), few)]
	}
	return favourites
}

// moveGroups moves each group of nodes, which lies within one cluster, to where it is pulled most. It reports whether any moved.
func (v *votes) moveGroups(labels signed.Clustering, groups [][]int, limits Limits) (moved bool) {
	t := &tally{votes: v, labels: labels, sizes: make([]int, labels.Count()), shared: map[[2]int]int{}}
	for k, members := range membersOf(labels) {
		t.add(members, v.split(members), k, 1)
	}
	apartSets := map[int][][]int{} // by node
	for _, set := range limits.Apart {
		for _, u := range set {
			apartSets[u] = append(apartSets[u], set)
		}
	}
	favourites := t.favourites()
	// closedTo[k] is g + 1 once group g has tried cluster k, or if it has a foe there. Each group opens at most one cluster.
	closedTo := make([]int, len(t.sizes)+len(groups))
	for g, nodes := range groups {
		own, parts := labels[nodes[0]], v.split(nodes)
		t.add(nodes, parts, own, -1)
		closedTo[own] = g + 1
		for _, u := range nodes {
			for _, set := range apartSets[u] {
				for _, foe := range set {
					closedTo[labels[foe]] = g + 1
				}
			}
		}
		best, most := own, t.pull(len(nodes), parts, own)
		for _, p := range parts {
			for _, k := range favourites[p.block] {
				if closedTo[k] == g+1 || t.sizes[k] == 0 || limits.MaxSize > 0 && t.sizes[k]+len(nodes) > limits.MaxSize {
					continue
				}
				closedTo[k] = g + 1
				if pull := t.pull(len(nodes), parts, k); pull > most {
					best, most = k, pull
				}
			}
		}
		if most < 0 && (limits.MaxClusters == 0 || t.clusters < limits.MaxClusters) {
			best, t.sizes = len(t.sizes), append(t.sizes, 0)
		}
		t.add(nodes, parts, best, 1)
		moved = moved || best != own
	}
	return moved
}
