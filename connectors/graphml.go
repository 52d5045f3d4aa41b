package connectors

import (
	"bufio"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// graphMLReader follows the elements of a GraphML file. The nodes of nested graphs join the outer one.
type graphMLReader struct {
	*builder
	graph  attributed
	graphs int
	// keys gives the attribute that each key's id stands for.
	keys map[string]string
	open []openTag
	text strings.Builder
}

type openTag struct {
	name string
	// key is the id of a <key> or the key of a <data>, and domain what a <key> is for.
	key, domain string
	element     element
}

func (b *builder) readGraphML(text string) error {
	r := &graphMLReader{builder: b, keys: map[string]string{}, open: []openTag{{}}}
	r.graph.nodes.defaults, r.graph.edges.defaults = map[string]string{}, map[string]string{}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	for {
		token, err := decoder.Token()
		line, _ := decoder.InputPos()
		if errors.Is(err, io.EOF) {
			break
		} else if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			return atLine(syntax.Line, "the XML is truncated or malformed: %s", syntax.Msg)
		}
		switch token := token.(type) {
		case xml.StartElement:
			err = r.start(token, line)
		case xml.CharData:
			r.text.Write(token)
		case xml.EndElement:
			err = r.end()
		}
		if err != nil {
			return err
		}
	}
	if r.graphs != 1 {
		return fmt.Errorf("a GraphML file must hold one <graph>, and this has %d", r.graphs)
	}
	// igraph and yEd count their nodes n0, n1, …, and keep the names in an attribute.
	for u, node := range r.graph.nodes.list {
		r.graph.idsAreNames = r.graph.idsAreNames || node.id != "n"+strconv.Itoa(u)
	}
	return b.addAttributed(&r.graph)
}

func (r *graphMLReader) start(token xml.StartElement, line int) error {
	if len(r.open) > r.options.Limits.Depth {
		return tooDeep(line, r.options.Limits.Depth)
	}
	get := func(name string) string {
		if at := slices.IndexFunc(token.Attr, func(a xml.Attr) bool { return a.Name.Local == name }); at >= 0 {
			return token.Attr[at].Value
		}
		return ""
	}
	tag := openTag{name: token.Name.Local, key: get("key"), element: element{line: line, id: get("id"), source: get("source"), target: get("target")}}
	switch parent := r.open[len(r.open)-1].name; {
	case parent == "data" || parent == "":
		if tag.name != "graphml" || parent != "" {
			tag.name = "" // an editor's own markup
		}
	case tag.name == "key":
		tag.key, tag.domain = get("id"), cmp.Or(get("for"), "all")
		if get("yfiles.type") == "" {
			r.keys[tag.key] = cmp.Or(get("attr.name"), tag.key)
		} else {
			r.keys[tag.key] = ""
		}
	case tag.name == "graph" && parent == "graphml":
		r.graphs++
	case tag.name == "hyperedge":
		return atLine(line, "a hyperedge is not a pair of nodes")
	}
	r.open = append(r.open, tag)
	r.text.Reset()
	return nil
}

func (r *graphMLReader) end() error {
	tag, parent := r.open[len(r.open)-1], &r.open[len(r.open)-2]
	r.open = r.open[:len(r.open)-1]
	text := r.text.String()
	r.text.Reset()
	switch tag.name {
	case "node":
		return errors.Join(r.graph.nodes.add(tag.element), checkNodeLimit(len(r.graph.nodes.list), r.nodes.limit))
	case "edge":
		return r.graph.edges.add(tag.element)
	case "default":
		for domain, kind := range map[string]*elements{"node": &r.graph.nodes, "edge": &r.graph.edges} {
			if name := r.keys[parent.key]; name != "" && (parent.domain == domain || parent.domain == "all") && !slices.Contains(kind.names, name) {
				kind.names, kind.defaults[name] = append(kind.names, name), text
			}
		}
	case "data":
		name, declared := r.keys[tag.key]
		if !declared {
			name = tag.key
		}
		if parent.name == "graph" && name == absentColumn {
			if err := r.recordAbsent(trim(text)); err != nil {
				return atAttribute(tag.element.line, name, err)
			}
		} else if name != "" {
			parent.element.attributes = append(parent.element.attributes, attribute{name, text})
		}
	}
	return nil
}

// fitsXML is false for text with a character that XML cannot hold even by reference.
func fitsXML(text string) bool {
	return !strings.ContainsFunc(text, func(r rune) bool {
		return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xFFFE || r == 0xFFFF
	})
}

func escapeXML(text string) string {
	var out strings.Builder
	_ = xml.EscapeText(&out, []byte(text)) // a builder accepts every write
	return out.String()
}

// writeGraphML writes the graph, and each node's cluster if c is not nil.
func writeGraphML(w *bufio.Writer, in *signed.Instance, c signed.Clustering) {
	fmt.Fprint(w, xml.Header, `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">`, "\n")
	declare := func(domain, name, kind string) {
		fmt.Fprintf(w, "  <key id=%q for=%q attr.name=%[1]q attr.type=%[3]q/>\n", name, domain, kind)
	}
	data := func(name, value string) { fmt.Fprintf(w, "<data key=%q>%s</data>", name, value) }
	declare("graph", absentColumn, "double")
	declare("node", "label", "string")
	if in.Truth() != nil {
		declare("node", "truth", "string")
	}
	if c != nil {
		declare("node", "cluster", "int")
	}
	declare("edge", "weight", "double")
	fmt.Fprint(w, `  <graph edgedefault="undirected">`, "\n    ")
	data(absentColumn, decimal(in.Absent()))
	ids := make([]string, in.Nodes())
	for u, class := range classesOf(in) {
		ids[u] = escapeXML(in.Names()[u])
		fmt.Fprintf(w, "\n    <node id=\"%s\">", ids[u])
		data("label", ids[u])
		if class != "" {
			data("truth", escapeXML(class))
		}
		if c != nil {
			data("cluster", strconv.Itoa(c[u]))
		}
		fmt.Fprint(w, "</node>")
	}
	for _, p := range in.Pairs() {
		fmt.Fprintf(w, "\n    <edge source=\"%s\" target=\"%s\">", ids[p.U], ids[p.V])
		data("weight", decimal(p.Weight))
		fmt.Fprint(w, "</edge>")
	}
	fmt.Fprint(w, "\n  </graph>\n</graphml>\n")
}
