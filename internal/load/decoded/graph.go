package decoded

import (
	"cmp"
	"slices"

	"github.com/ccnb-go/corrclust/internal/base/memory"
	"github.com/ccnb-go/corrclust/internal/load/quota"
)

// Graph is a graph whose nodes and edges carry named values, as in GML, GraphML, GEXF and JSON.
type Graph struct {
	Nodes, Edges Elements
	// IDsAreNames says that the ids are the user's, and not numbers that the format demands.
	IDsAreNames bool
}

// AddNode appends a node, within the limits.
func (g *Graph) AddNode(node Element, limits quota.Limits) error {
	return cmp.Or(g.Nodes.add(node), limits.CheckNodeCount(len(g.Nodes.List)))
}

// AddEdge appends an edge.
func (g *Graph) AddEdge(edge Element) error { return g.Edges.add(edge) }

// Element is a node or an edge.
type Element struct {
	Line int
	// A node has an id, and an edge the ids of its ends.
	ID, Source, Target string
	Attributes         []Attribute
}

// Attribute is a named value.
type Attribute struct{ Name, Value string }

// Set adds an attribute. Of two with one name, the first counts.
func (e *Element) Set(name, value string) {
	e.Attributes = append(e.Attributes, Attribute{name, value})
}

// Get returns the element's own value of an attribute.
func (e *Element) Get(name string) (value string, found bool) {
	for _, a := range e.Attributes {
		if a.Name == name {
			return a.Value, true
		}
	}
	return "", false
}

// Elements is all the nodes or all the edges of a graph.
type Elements struct {
	List []Element
	// Names holds each attribute's name once.
	Names    []string
	defaults map[string]string
}

func (e *Elements) add(one Element) error {
	const bytesPerElement = 400
	for _, a := range one.Attributes {
		e.addName(a.Name)
	}
	if e.List = append(e.List, one); len(e.List)%(quota.CheckEvery/8) == 0 {
		return memory.Check(bytesPerElement*float64(len(e.List)), "the graph")
	}
	return nil
}

func (e *Elements) addName(name string) {
	const mostNames = 1000
	if len(e.Names) < mostNames && !slices.Contains(e.Names, name) {
		e.Names = append(e.Names, name)
	}
}

// SetDefault gives the value of an attribute for the elements that lack it.
func (e *Elements) SetDefault(name, value string) {
	if e.defaults == nil {
		e.defaults = map[string]string{}
	}
	e.addName(name)
	e.defaults[name] = value
}

// Value returns an attribute of element i, or its default.
func (e *Elements) Value(i int, name string) (value string, found bool) {
	if value, found = e.List[i].Get(name); !found {
		value, found = e.defaults[name]
	}
	return value, found
}

// Column returns an attribute of the first most elements.
func (e *Elements) Column(name string, most int) []string {
	values := make([]string, min(most, len(e.List)))
	for i := range values {
		values[i], _ = e.Value(i, name)
	}
	return values
}

// Columns returns every attribute of all the elements, in the order of Names.
func (e *Elements) Columns() [][]string {
	columns, index := make([][]string, len(e.Names)), make(map[string]int, len(e.Names))
	for column, name := range e.Names {
		columns[column], index[name] = slices.Repeat([]string{e.defaults[name]}, len(e.List)), column
	}
	for i, element := range e.List {
		for _, a := range slices.Backward(element.Attributes) {
			if column, known := index[a.Name]; known {
				columns[column][i] = a.Value
			}
		}
	}
	return columns
}
