package signed

import (
	"errors"
	"fmt"
)

// Attribute is something that is known of the nodes, such as a column of a node table.
// It is no part of the clustering problem, so neither Fingerprint nor Digest covers it.
type Attribute struct {
	Name string
	// Values holds a value for each node, where "" is a missing one.
	Values []string
}

// Attributes returns the attributes of the nodes, in the order of their source. It is nil if there are none.
func (in *Instance) Attributes() []Attribute { return in.attributes }

// WithAttributes returns the same instance with these attributes in place of its own, and takes over the slices.
// Each needs a name of its own and a value for every node. Nil removes them.
func (in *Instance) WithAttributes(attributes []Attribute) (*Instance, error) {
	seen := make(map[string]bool, len(attributes))
	for _, a := range attributes {
		switch {
		case a.Name == "":
			return nil, errors.New("a node attribute has no name")
		case seen[a.Name]:
			return nil, fmt.Errorf("two node attributes are named %q", a.Name)
		case len(a.Values) != in.Nodes():
			return nil, fmt.Errorf("the attribute %q has %d values, but the instance has %d nodes", a.Name, len(a.Values), in.Nodes())
		}
		seen[a.Name] = true
	}
	out := *in
	if out.attributes = attributes; len(attributes) == 0 {
		out.attributes = nil
	}
	return &out, nil
}

// attributesOf returns the attributes of some nodes, in their order.
func (in *Instance) attributesOf(nodes []int) (attributes []Attribute) {
	for _, a := range in.attributes {
		values := make([]string, len(nodes))
		for i, u := range nodes {
			values[i] = a.Values[u]
		}
		attributes = append(attributes, Attribute{a.Name, values})
	}
	return attributes
}
