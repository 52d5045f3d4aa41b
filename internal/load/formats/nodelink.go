package formats

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{Name: choice.FormatJSON, Aliases: []string{"nodelink", "cyjs"}, Mark: sniff.Starts(`\{\s*"`)},
		decode:    decodeNodeLink,
	})
}

// nodeLinkReader reads an object with the lists "nodes" and "links" or "edges", as NetworkX and D3 write it.
type nodeLinkReader struct {
	*input
	out     *decoded.Content
	json    string
	decoder *json.Decoder
	// line is that of the offset counted.
	line, counted int
	// lists holds the keys of the lists that were read, and named says that some edge has an end that is no number.
	lists []string
	named bool
	// edgesOnTop says that the outermost object has the edges, so that a list further down is an attribute of the graph.
	edgesOnTop bool
}

const exportJSON = "; write it with networkx.node_link_data, or export it as CSV or Parquet"

func decodeNodeLink(in *input) (_ *decoded.Content, err error) {
	r := &nodeLinkReader{input: in, out: in.content(), line: 1}
	if r.json, r.edgesOnTop, err = strictJSON(in.text, in.limits); err != nil {
		return nil, err
	}
	r.out.Graph, r.decoder = &decoded.Graph{IDsAreNames: true}, json.NewDecoder(strings.NewReader(r.json))
	if r.peek() != '{' {
		return nil, errors.New("it is no JSON object with nodes and links" + exportJSON)
	}
	switch err := r.object(true); {
	case err != nil && !diag.IsPlaced(err):
		return nil, diag.AtLine(r.line, "the JSON is truncated or malformed from here on: %w", err)
	case err != nil:
		return nil, err
	case r.peek() != 0:
		return nil, diag.AtLine(r.line, "more follows the first JSON object, so it is no node-link graph"+exportJSON)
	case !slices.Contains(r.lists, "links") && !slices.Contains(r.lists, "edges"):
		return nil, errors.New(`the JSON object has no list "links" or "edges", so it is no node-link graph` + exportJSON)
	case len(r.out.Graph.Nodes.List)+len(r.out.Graph.Edges.List) == 0:
		return nil, errors.New("the JSON graph has no nodes")
	}
	return r.out, r.matchEnds()
}

// strictJSON puts quotes around the NaN and Infinity that Python writes, and checks the depth.
// It also reports whether the outermost object has a list of edges.
func strictJSON(text string, limits quota.Limits) (strict string, edgesOnTop bool, err error) {
	var out strings.Builder
	copied, depth, line := 0, 0, 1
	for i := 0; i < len(text); i++ {
		switch text[i] {
		case '\n':
			line++
		case '"':
			for i++; i < len(text) && text[i] != '"'; i++ {
				if text[i] == '\\' {
					i++
				}
			}
		case '}', ']':
			depth--
		case '{', '[':
			if depth++; depth > limits.Depth {
				return "", false, limits.CheckDepth(depth, line)
			}
			if depth == 2 && text[i] == '[' {
				before := strings.TrimRight(text[:i], " \t\n:")
				edgesOnTop = edgesOnTop || strings.HasSuffix(before, `"links"`) || strings.HasSuffix(before, `"edges"`)
			}
		case 'N', 'I', '-':
			for _, word := range []string{"NaN", "Infinity", "-Infinity"} {
				if i >= copied && strings.HasPrefix(text[i:], word) {
					out.WriteString(text[copied:i] + `"` + word + `"`)
					copied = i + len(word)
				}
			}
		}
	}
	if copied == 0 {
		return text, edgesOnTop, nil
	}
	return out.String() + text[copied:], edgesOnTop, nil
}

// peek returns the first byte of the next value, or 0 at the end, and moves the line to it.
func (r *nodeLinkReader) peek() byte {
	rest := strings.TrimLeft(r.json[r.decoder.InputOffset():], " \t\n,:")
	at := max(len(r.json)-len(rest), r.counted)
	if r.line, r.counted = r.line+strings.Count(r.json[r.counted:at], "\n"), at; rest == "" {
		return 0
	}
	return rest[0]
}

// each reads an object or a list, and calls read for each of its members.
func (r *nodeLinkReader) each(read func() error) error {
	_, err := r.decoder.Token()
	for err == nil && r.decoder.More() {
		err = read()
	}
	if err == nil {
		_, err = r.decoder.Token()
	}
	return err
}

// object reads the graph. Some programs put its lists one level down, under "graph" or "elements".
func (r *nodeLinkReader) object(outermost bool) error {
	return r.each(func() error {
		token, err := r.decoder.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		switch start := r.peek(); {
		case start == '{' && (key == "graph" || key == "elements"):
			return r.object(false)
		case start == '[' && (outermost || !r.edgesOnTop) && (key == "nodes" || key == "links" || key == "edges"):
			if slices.ContainsFunc(r.lists, func(earlier string) bool { return (earlier == "nodes") == (key == "nodes") }) {
				return diag.AtLine(r.line, "%s is a second list of its kind", diag.Quote(key))
			}
			r.lists = append(r.lists, key)
			return r.each(func() error { return r.element(key == "nodes") })
		}
		var value json.RawMessage
		if err := r.decoder.Decode(&value); err != nil || key != heading.AbsentColumn {
			return err
		}
		if err := r.out.Arcs.RecordAbsent(jsonText(value)); err != nil {
			return diag.AtAttribute(r.line, key, err)
		}
		return nil
	})
}

// jsonText returns a string's text, "" for null, and any other value as it is written, without blanks.
func jsonText(value json.RawMessage) (text string) {
	if len(value) == 0 || json.Unmarshal(value, &text) == nil {
		return text
	}
	var compact bytes.Buffer
	_ = json.Compact(&compact, value) // the decoder has checked it
	return compact.String()
}

// jsonMembers returns those of an object, with the ones that Cytoscape and Sigma put one level down, or else nil.
func jsonMembers(value json.RawMessage) (members map[string]json.RawMessage) {
	if len(value) == 0 || value[0] != '{' || json.Unmarshal(value, &members) != nil {
		return nil
	}
	for _, key := range []string{"data", "attributes", "metadata"} {
		if inner := jsonMembers(members[key]); inner != nil {
			delete(members, key)
			maps.Copy(inner, members)
			members = inner
		}
	}
	return members
}

// take removes the first of the keys that the members have, and returns its value.
func take(members map[string]json.RawMessage, keys ...string) json.RawMessage {
	for _, key := range keys {
		if value, found := members[key]; found {
			delete(members, key)
			return value
		}
	}
	return nil
}

func (r *nodeLinkReader) element(isNode bool) error {
	r.peek()
	var value json.RawMessage
	if err := cmp.Or(r.decoder.Decode(&value), r.ctx.Err()); err != nil {
		return err
	}
	one, members := decoded.Element{Line: r.line}, jsonMembers(value)
	switch {
	case isNode && members == nil:
		one.ID = jsonText(value)
	case isNode:
		one.ID = jsonText(take(members, "id", "key"))
	default:
		if one.Source, one.Target = r.end(take(members, "source", "from")), r.end(take(members, "target", "to")); one.Source == "" || one.Target == "" {
			return diag.AtLine(r.line, `the edge %s has no "source" or no "target"`, diag.Quote(jsonText(value)))
		}
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		// A node with NaN for its class has none, but such a weight must be refused.
		if text := jsonText(members[name]); !isNode || text != "NaN" {
			one.Set(name, text)
		}
	}
	add := r.out.Graph.AddEdge
	if isNode {
		add = func(node decoded.Element) error { return r.out.Graph.AddNode(node, r.limits) }
	}
	if err := add(one); err != nil {
		return diag.AtLine(r.line, "%w", err)
	}
	return nil
}

// end returns the id at one end of an edge. Once D3 has laid a graph out, the whole node stands there.
func (r *nodeLinkReader) end(value json.RawMessage) string {
	if node := jsonMembers(value); node != nil {
		value = take(node, "id", "index", "name")
	}
	_, isNumber := scalar.PlainInteger(string(value))
	r.named = r.named || !isNumber
	return jsonText(value)
}

// matchEnds gives the nodes the ids by which the edges know them: their own, their names, or their places in the list.
func (r *nodeLinkReader) matchEnds() error {
	g := r.out.Graph
	ids := map[string]bool{}
	for _, node := range g.Nodes.List {
		ids[node.ID] = true
	}
	if !slices.Contains(r.lists, "nodes") {
		for _, edge := range g.Edges.List {
			for _, id := range [2]string{edge.Source, edge.Target} {
				if !ids[id] {
					if err := g.AddNode(decoded.Element{Line: edge.Line, ID: id}, r.limits); err != nil {
						return err
					}
				}
				ids[id] = true
			}
		}
		return nil
	}
	anonymous := len(ids) == 1 && ids[""]
	byPlace := !r.named && (anonymous || len(g.Edges.List) > 0) && !slices.ContainsFunc(g.Edges.List, func(e decoded.Element) bool { return ids[e.Source] || ids[e.Target] })
	switch {
	case anonymous:
		for u := range g.Nodes.List {
			if g.Nodes.List[u].ID, _ = g.Nodes.Value(u, "name"); byPlace {
				g.Nodes.List[u].ID, g.IDsAreNames = strconv.Itoa(u), false
			}
		}
	case byPlace:
		r.notes.Add("No edge names a node by its id, so the ends were read as places in the list of nodes, from 0.")
		for i := range g.Edges.List {
			for _, end := range []*string{&g.Edges.List[i].Source, &g.Edges.List[i].Target} {
				if place, err := strconv.Atoi(*end); err == nil && place >= 0 && place < len(g.Nodes.List) {
					*end = g.Nodes.List[place].ID
				}
			}
		}
	}
	return nil
}
