package formats

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{Name: choice.FormatGraphML, Mark: sniff.XMLRoot("graphml")},
		decode:    decodeGraphML,
		Writer: Writer{Extension: ".graphml", Clustering: writeGraphML, holdsNodeData: true, fitsName: fitsXML,
			losses:   func(in *signed.Instance, notes *diag.Notes) { noteRenamed(graphMLAttributes(in, nil), notes) },
			Instance: func(w *bufio.Writer, in *signed.Instance) error { return writeGraphML(w, in, nil) }},
	})
}

// graphMLReader follows the elements of a GraphML file. The nodes of nested graphs join the outer one.
type graphMLReader struct {
	*input
	out    *decoded.Content
	graphs int
	// keys gives the attribute that each key's id stands for, or "" for an editor's drawing.
	keys map[string]string
}

var serialID = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^n\d+(::n\d+)*$`) })

func decodeGraphML(in *input) (*decoded.Content, error) {
	r, g := &graphMLReader{input: in, out: in.content(), keys: map[string]string{}}, &decoded.Graph{}
	r.out.Graph = g
	if err := in.walkXML(r.end); err != nil {
		return nil, err
	}
	if r.graphs != 1 {
		return nil, fmt.Errorf("a GraphML file must hold one <graph>, and this has %d", r.graphs)
	}
	// igraph and yEd count their nodes n0, n1, …, Cytoscape gives each a SUID, and all keep the names in an attribute.
	g.IDsAreNames = !slices.Contains(g.Nodes.Names, "SUID") && slices.ContainsFunc(g.Nodes.List, func(node decoded.Element) bool { return !serialID().MatchString(node.ID) })
	return r.out, nil
}

func keyName(key *tag) string {
	if key.get("yfiles.type") != "" {
		return ""
	}
	return cmp.Or(key.get("attr.name"), key.get("id"))
}

func (r *graphMLReader) end(t *tag, text string) error {
	g := r.out.Graph
	if data := t.within("data"); data != nil {
		// Of an editor's own markup, only the label that yEd shows is data.
		if heading.Words(" nodelabel edgelabel labeltext ").Has(t.name) && scalar.Trim(text) != "" {
			data.parent.element.Set("label", scalar.Trim(text))
		}
		return nil
	}
	switch t.name {
	case "key":
		r.keys[t.get("id")] = keyName(t)
	case "graph":
		if t.parent.name == "graphml" {
			r.graphs++
		}
	case "hyperedge":
		return diag.AtLine(t.line, "a hyperedge is not a pair of nodes")
	case "node", "edge":
		return t.addTo(g, " directed sourceport targetport parseindegree parseoutdegree yfilesfoldertype ", r.limits)
	case "default":
		name, domain := keyName(t.parent), cmp.Or(t.parent.get("for"), "all")
		for own, elements := range map[string]*decoded.Elements{"node": &g.Nodes, "edge": &g.Edges} {
			if name != "" && (domain == own || domain == "all") {
				elements.SetDefault(name, text)
			}
		}
	case "data":
		name, declared := r.keys[t.get("key")]
		if !declared {
			name = t.get("key")
		}
		if t.parent.name == "graph" && name == heading.AbsentColumn {
			if err := r.out.Arcs.RecordAbsent(scalar.Trim(text)); err != nil {
				return diag.AtAttribute(t.line, name, err)
			}
		} else if name != "" {
			t.parent.element.Set(name, text)
		}
	}
	return nil
}

// fitsXML refuses a name with a character that XML cannot hold even by reference.
func fitsXML(name string) error {
	if strings.ContainsFunc(name, func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF }) {
		return fmt.Errorf("XML cannot hold the name %s; use .parquet", diag.Quote(name))
	}
	return nil
}

func escapeXML(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a builder accepts every write
	return out.String()
}

// graphMLAttributes returns a label, which Gephi shows, the ground truth, the attributes, and the clusters if c is not nil.
func graphMLAttributes(in *signed.Instance, c signed.Clustering) []writtenAttribute {
	reserved := heading.Words(" suid ")
	if scalar.All(in.Names(), serialID().MatchString) { // the reader then looks for the names in an attribute
		reserved += "name label "
	}
	if c != nil {
		reserved += "cluster "
	}
	written := writtenAttributes(in, reserved, func(name string) string { return name })
	if !slices.ContainsFunc(written, func(a writtenAttribute) bool { return heading.Key(a.key) == "label" }) {
		written = slices.Insert(written, 0, writtenAttribute{key: "label", name: "label", kind: texts, values: in.Names()})
	}
	if c != nil {
		clusters := writtenAttribute{key: "cluster", name: "cluster", kind: integers}
		for _, label := range c {
			clusters.values = append(clusters.values, strconv.Itoa(label))
		}
		written = append(written, clusters)
	}
	return written
}

// writeGraphML writes the graph, and each node's cluster if c is not nil. Of a modularity instance it writes the edges.
func writeGraphML(w *bufio.Writer, in *signed.Instance, c signed.Clustering) error {
	in = in.Graph()
	fmt.Fprint(w, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	declare := func(id, domain, name, kind string) {
		fmt.Fprintf(w, "  <key id=%q for=%q attr.name=\"%s\" attr.type=%q/>\n", id, domain, escapeXML(name), kind)
	}
	data := func(id, value string) { fmt.Fprintf(w, "<data key=%q>%s</data>", id, value) }
	declare(heading.AbsentColumn, "graph", heading.AbsentColumn, reals)
	attributes := graphMLAttributes(in, c)
	keyIDs := make([]string, len(attributes))
	for i, a := range attributes {
		// An id must be a plain word, and differ from that of the edges' weight.
		if keyIDs[i] = "a" + strconv.Itoa(i); a.key == "label" || a.key == heading.TruthAttribute || a.key == "cluster" {
			keyIDs[i] = a.key
		}
		declare(keyIDs[i], "node", a.key, a.kind)
	}
	declare("weight", "edge", "weight", reals)
	fmt.Fprint(w, `  <graph edgedefault="undirected">`, "\n    ")
	data(heading.AbsentColumn, scalar.Decimal(in.Absent()))
	ids := make([]string, in.Nodes())
	for u, name := range in.Names() {
		ids[u] = escapeXML(name)
		fmt.Fprintf(w, "\n    <node id=\"%s\">", ids[u])
		for i, a := range attributes {
			if a.values[u] != "" || a.writeEmpty {
				data(keyIDs[i], escapeXML(a.values[u]))
			}
		}
		fmt.Fprint(w, "</node>")
	}
	for _, p := range in.Pairs() {
		fmt.Fprintf(w, "\n    <edge source=\"%s\" target=\"%s\">", ids[p.U], ids[p.V])
		data("weight", scalar.Decimal(p.Weight))
		fmt.Fprint(w, "</edge>")
	}
	fmt.Fprint(w, "\n  </graph>\n</graphml>\n")
	return nil
}
