package signed

import "fmt"

// Unlabelled marks a node that has no ground-truth class.
const Unlabelled = -1

// Truth is the known class of some or all nodes.
type Truth struct {
	// Labels holds an index into Classes for each node, or Unlabelled.
	Labels Clustering
	// Classes holds the names of the classes.
	Classes []string
}

// Truth returns the ground truth, or nil if the instance has none.
func (in *Instance) Truth() *Truth { return in.truth }

// WithTruth returns the same instance with a ground truth. Nil removes it.
func (in *Instance) WithTruth(truth *Truth) (*Instance, error) {
	if truth != nil {
		if len(truth.Labels) != in.Nodes() {
			return nil, fmt.Errorf("the ground truth labels %d nodes, but the instance has %d", len(truth.Labels), in.Nodes())
		}
		for u, label := range truth.Labels {
			if label < Unlabelled || label >= len(truth.Classes) {
				return nil, fmt.Errorf("node %q has class %d, but there are %d classes", in.names[u], label, len(truth.Classes))
			}
		}
	}
	out := *in
	out.truth = truth
	return &out, nil
}
