package formats

import (
	"cmp"
	"encoding/xml"
	"fmt"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{Signature: sniff.Signature{Name: choice.FormatGEXF, Mark: sniff.XMLRoot("gexf")}, decode: decodeGEXF})
}

// gexfReader follows the elements of Gephi's format. Nodes within nodes join the graph.
type gexfReader struct {
	*input
	graph  *decoded.Graph
	graphs int
	// titles gives the name of each attribute, by its class and its id.
	titles map[[2]string]string
	times  timeline
	// timed says that some edge has a time.
	timed bool
}

func decodeGEXF(in *input) (*decoded.Content, error) {
	r, content := &gexfReader{input: in, graph: &decoded.Graph{}, titles: map[[2]string]string{}}, in.content()
	r.times.off = in.MergeTimes
	if err := in.walkXML(r.end); err != nil {
		return nil, err
	}
	if r.graphs != 1 {
		return nil, fmt.Errorf("a GEXF file must hold one <graph>, and this has %d", r.graphs)
	}
	content.Graph = r.graph
	return content, nil
}

func (r *gexfReader) end(t *tag, text string) error {
	switch t.name {
	case "graph":
		if r.graphs++; t.get("mode") == "dynamic" || r.timed {
			r.notes.Add(allTimes)
		}
	case "attribute":
		r.titles[[2]string{t.parent.get("class"), t.get("id")}] = cmp.Or(t.get("title"), t.get("id"))
	case "default":
		if attribute := t.parent; attribute.name == "attribute" {
			elements := &r.graph.Nodes
			if attribute.parent.get("class") == "edge" {
				elements = &r.graph.Edges
			}
			elements.SetDefault(cmp.Or(attribute.get("title"), attribute.get("id")), text)
		}
	case "attvalue":
		return r.attribute(t)
	case "spell":
		if edge := t.within("node", "edge"); edge != nil && timeOf(edge) == "" {
			edge.attributes = append(edge.attributes, xml.Attr{Name: xml.Name{Local: "start"}, Value: timeOf(t)})
		}
	case "node":
		return t.addTo(r.graph, gexfOwn, r.limits)
	case "edge":
		return r.edge(t)
	}
	return nil
}

const (
	gexfTimes = " start end startopen endopen timestamp timestamps intervals "
	// gexfOwn holds the XML attributes that are no data.
	gexfOwn heading.Words = gexfTimes + "type pid count "
)

// timeOf returns "" for an element that is always there.
func timeOf(t *tag) (time string) {
	for name := range strings.FieldsSeq(gexfTimes) {
		if value := t.get(name); value != "" {
			time += name + value
		}
	}
	return time
}

func (r *gexfReader) edge(t *tag) error {
	// The type should be a direction, but NetworkX writes an attribute of that name there.
	direction := t.get("type")
	if direction != "" && !heading.Words(" directed undirected mutual ").Has(direction) {
		t.element.Set("type", direction)
		direction = ""
	}
	if graph := t.within("graph"); direction == "" && graph != nil {
		direction = graph.get("defaultedgetype")
	}
	if err := t.addTo(r.graph, gexfOwn, r.limits); err != nil || timeOf(t) == "" {
		return err
	}
	r.timed = true
	edge := newTimedEdge(t.element.Source, t.element.Target, t.get("kind"), direction == "directed")
	isNew, err := r.times.isNew(edge, timeOf(t), valuesOf(t.element))
	if err != nil {
		return diag.AtLine(t.line, "%w", err)
	}
	if !isNew {
		r.graph.Edges.List = r.graph.Edges.List[:len(r.graph.Edges.List)-1]
	}
	return nil
}

// valuesOf spells all that may be an edge's weight or sign.
func valuesOf(edge decoded.Element) string {
	var values []string
	for _, a := range edge.Attributes {
		if x, ok := scalar.LooseNumber(a.Value); ok && (heading.Weight + heading.Sign).Has(a.Name) {
			values = append(values, scalar.Decimal(x))
		} else if scalar.IsSignWord(a.Value) {
			values = append(values, a.Value)
		}
	}
	return cmp.Or(strings.Join(values, " and "), "1")
}

func (r *gexfReader) attribute(t *tag) error {
	owner := t.within("node", "edge")
	if owner == nil {
		return nil
	}
	id, value := cmp.Or(t.get("for"), t.get("id")), t.get("value")
	name := cmp.Or(r.titles[[2]string{owner.name, id}], id)
	if earlier, found := owner.element.Get(name); found && earlier != value && (heading.Weight + heading.Sign + heading.Truth).Has(name) {
		return diag.AtAttribute(t.line, name, fmt.Errorf("it changes over time, from %s to %s; export the graph at one time", diag.Quote(earlier), diag.Quote(value)))
	}
	owner.element.Set(name, value)
	return nil
}
