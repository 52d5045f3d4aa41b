// Package rulecheck states the rules that a user may put on a clustering, and
// checks a clustering against them. It shares no code with the methods that keep them.
package rulecheck

import (
	"fmt"
	"slices"
	"strings"
)

// Rules restricts the clusterings of an instance. Nodes are given by index. The zero value allows all.
type Rules struct {
	// MaxClusters limits the number of clusters, and MaxSize the nodes in each. 0 is no limit.
	MaxClusters, MaxSize int
	// The nodes of each set in Together share a cluster. No two nodes of a set in Apart do.
	Together, Apart [][]int
}

// Empty reports whether there is no rule.
func (r Rules) Empty() bool {
	return r.MaxClusters == 0 && r.MaxSize == 0 && len(r.Together)+len(r.Apart) == 0
}

// String returns a summary, such as "at most 2 clusters, 3 apart rules".
func (r Rules) String() string {
	var parts []string
	add := func(count int, before, noun, after string) {
		if count != 1 {
			noun += "s"
		}
		if count != 0 {
			parts = append(parts, fmt.Sprintf("%s%d %s%s", before, count, noun, after))
		}
	}
	add(r.MaxClusters, "at most ", "cluster", "")
	add(r.MaxSize, "at most ", "node", " in a cluster")
	add(len(r.Together), "", "together rule", "")
	add(len(r.Apart), "", "apart rule", "")
	if parts == nil {
		return "no rules"
	}
	return strings.Join(parts, ", ")
}

// Validate returns an error if a limit is negative, or if a set holds an index that is not one of so many nodes.
func (r Rules) Validate(nodes int) error {
	if min(r.MaxClusters, r.MaxSize) < 0 {
		return fmt.Errorf("a limit of the rules is %d; it must not be negative", min(r.MaxClusters, r.MaxSize))
	}
	for _, set := range slices.Concat(r.Together, r.Apart) {
		for _, u := range set {
			if u < 0 || u >= nodes {
				return fmt.Errorf("a rule names node %d, but there are %d nodes", u, nodes)
			}
		}
	}
	return nil
}

// Check returns nil if the labels keep every rule, and otherwise tells of the first that they break.
// It takes time linear in the nodes and the sets.
func (r Rules) Check(names []string, labels []int) error {
	if len(labels) != len(names) {
		return fmt.Errorf("there are %d labels for %d nodes", len(labels), len(names))
	}
	if err := r.Validate(len(names)); err != nil {
		return err
	}
	sizes := map[int]int{}
	for _, label := range labels {
		sizes[label]++
	}
	if r.MaxClusters > 0 && len(sizes) > r.MaxClusters {
		return fmt.Errorf("there are %d clusters, and the limit is %d", len(sizes), r.MaxClusters)
	}
	for u, label := range labels {
		if r.MaxSize > 0 && sizes[label] > r.MaxSize {
			return fmt.Errorf("the cluster of %q has %d nodes, and the limit is %d", names[u], sizes[label], r.MaxSize)
		}
	}
	for _, set := range r.Together {
		for _, u := range set {
			if labels[u] != labels[set[0]] {
				return fmt.Errorf("%q and %q must be together, and are apart", names[set[0]], names[u])
			}
		}
	}
	for _, set := range r.Apart {
		holder := map[int]int{}
		for _, u := range set {
			if other, taken := holder[labels[u]]; taken {
				return fmt.Errorf("%q and %q must be apart, and are together", names[other], names[u])
			}
			holder[labels[u]] = u
		}
	}
	return nil
}
