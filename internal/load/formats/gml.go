package formats

import (
	"bufio"
	"encoding/xml"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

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
		Signature: sniff.Signature{Name: choice.FormatGML, Mark: sniff.Starts(`(?:(?:#.*|[A-Z]\w*\s+(?:"[^"]*"|[\d.]+))\s*)*graph\s*\[`)},
		decode:    decodeGML,
		Writer:    Writer{Extension: ".gml", Instance: writeGML, holdsNodeData: true, losses: gmlLosses},
	})
}

// gmlAbsent is the graph's attribute for the absent weight. GML's keys have no underscore.
const gmlAbsent = "absentweight"

// gmlReader reads GML: lists of keys and values, where a value may be a list in brackets.
type gmlReader struct {
	*input
	out *decoded.Content
	// rest is the text that is still to be read.
	rest string
	line int
	// graphs counts the lists under the key "graph".
	graphs int
}

func decodeGML(in *input) (*decoded.Content, error) {
	r := &gmlReader{input: in, out: in.content(), rest: in.text, line: 1}
	r.out.Graph = &decoded.Graph{}
	if _, err := r.list("", 0); err != nil {
		return nil, err
	}
	if r.graphs != 1 {
		return nil, fmt.Errorf("a GML file must hold one graph [ … ], and this has %d", r.graphs)
	}
	return r.out, nil
}

// token returns a bracket, a word, a string with its quotes, or "" at the end.
func (r *gmlReader) token() (string, error) {
	for {
		rest := strings.TrimLeftFunc(r.rest, scalar.IsBlank)
		r.line, r.rest = r.line+strings.Count(r.rest[:len(r.rest)-len(rest)], "\n"), rest
		if !strings.HasPrefix(rest, "#") {
			break
		}
		comment, _, _ := strings.Cut(rest, "\n")
		r.rest = rest[len(comment):]
	}
	end := strings.IndexAny(r.rest, " \t\n[]\"")
	switch {
	case end < 0:
		end = len(r.rest)
	case r.rest[0] == '"':
		if end = 2 + strings.IndexByte(r.rest[1:], '"'); end < 2 {
			return "", diag.AtLine(r.line, "a string opens here and never closes: the file is truncated")
		}
	case end == 0:
		end = 1
	}
	token := r.rest[:end]
	r.line, r.rest = r.line+strings.Count(token, "\n"), r.rest[end:]
	return token, nil
}

// list reads up to the closing bracket, and returns the values that are not lists. The path is such as "/graph/node".
func (r *gmlReader) list(path string, depth int) (one decoded.Element, err error) {
	one.Line = r.line
	if err := r.limits.CheckDepth(depth, r.line); err != nil {
		return one, err
	}
	for {
		name, err := r.token()
		switch {
		case err != nil || name == "" && depth == 0 || name == "]" && depth > 0:
			return one, err
		case name == "":
			return one, diag.AtLine(one.Line, "a list opens here and never closes: the file is truncated")
		case name[0] != '_' && (name[0]|0x20 < 'a' || name[0]|0x20 > 'z'):
			return one, diag.AtLine(r.line, "expected a key, and found %s", diag.Quote(name))
		}
		value, err := r.token()
		switch {
		case err != nil:
		case value == "" || value == "]":
			err = diag.AtLine(r.line, "the key %s has no value", diag.Quote(name))
		case value == "[":
			err = r.sublist(path, name, depth+1)
		case value[0] == '"':
			setGML(&one, path, name, unescapeGML(value[1:len(value)-1]))
		default:
			setGML(&one, path, name, value)
		}
		if err != nil {
			return one, err
		}
	}
}

func setGML(one *decoded.Element, path, name, value string) {
	switch edge := path == "/graph/edge"; {
	case name == "id":
		one.ID = value
	case name == "source" && edge:
		one.Source = value
	case name == "target" && edge:
		one.Target = value
	default:
		one.Set(name, value)
	}
}

func (r *gmlReader) sublist(path, name string, depth int) error {
	if depth <= 3 { // nothing deeper is read
		path += "/" + name
	}
	one, err := r.list(path, depth)
	switch {
	case err != nil:
		return err
	case path == "/graph/node":
		return r.out.Graph.AddNode(one, r.limits)
	case path == "/graph/edge":
		return r.out.Graph.AddEdge(one)
	case path == "/graph":
		r.graphs++
		for _, a := range one.Attributes {
			if heading.Key(a.Name) == gmlAbsent {
				if err := r.out.Arcs.RecordAbsent(a.Value); err != nil {
					return diag.AtAttribute(one.Line, a.Name, err)
				}
			}
		}
	}
	return nil
}

var entity = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`&#?\w+;`) })

func unescapeGML(text string) string {
	if !strings.Contains(text, "&") {
		return text
	}
	return entity().ReplaceAllStringFunc(text, func(reference string) string {
		name := reference[1 : len(reference)-1]
		if digits, numeric := strings.CutPrefix(name, "#"); numeric {
			base := 10
			if hex, found := strings.CutPrefix(strings.ToLower(digits), "x"); found {
				digits, base = hex, 16
			}
			if code, err := strconv.ParseInt(digits, base, 32); err == nil && utf8.ValidRune(rune(code)) {
				return string(rune(code))
			}
		} else if name == "apos" {
			return "'"
		} else if character, known := xml.HTMLEntity[name]; known {
			return character
		}
		return reference
	})
}

// isNumberedInGML is true for a character that is written by its number. NetworkX reads nothing but ASCII, and igraph no such number.
func isNumberedInGML(r rune) bool { return r < ' ' || r > '~' }

func gmlLosses(in *signed.Instance, notes *diag.Notes) {
	attributes := gmlAttributes(in)
	noteRenamed(attributes, notes)
	texts := in.Names()
	for _, a := range attributes {
		texts = slices.Concat(texts, a.values)
	}
	if at := slices.IndexFunc(texts, func(text string) bool { return strings.ContainsFunc(text, isNumberedInGML) }); at >= 0 {
		const format = "GML holds only ASCII, so %s is written as %s. NetworkX reads that back and igraph does not; both read .graphml."
		notes.Add(format, diag.Quote(texts[at]), diag.Quote(strings.Trim(escapeGML(texts[at]), `"`)))
	}
}

func escapeGML(text string) string {
	var out strings.Builder
	for _, r := range text {
		switch {
		case r == '&':
			out.WriteString("&amp;")
		case r == '"':
			out.WriteString("&quot;")
		case isNumberedInGML(r):
			fmt.Fprintf(&out, "&#%d;", r)
		default:
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}

// gmlReal writes a number with the point that GML demands of a real.
func gmlReal(x float64) string {
	mantissa, exponent, scientific := strings.Cut(scalar.Decimal(x), "e")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	if scientific {
		return mantissa + "e" + exponent
	}
	return mantissa
}

// gmlAttributes keeps of a name its ASCII letters, digits and underscores, since a key has no others.
func gmlAttributes(in *signed.Instance) []writtenAttribute {
	return writtenAttributes(in, " id name label ", func(name string) string {
		key := strings.Map(func(r rune) rune {
			if r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_') {
				return r
			}
			return -1
		}, name)
		if key != "" && !unicode.IsLetter(rune(key[0])) {
			return "attr" + key
		}
		return key
	})
}

func writeGML(w *bufio.Writer, in *signed.Instance) error {
	fmt.Fprintf(w, "graph [\n  directed 0\n  %s %s\n", gmlAbsent, gmlReal(in.Absent()))
	attributes := gmlAttributes(in)
	for u, name := range in.Names() {
		fmt.Fprintf(w, "  node [\n    id %d\n    label %s\n", u, escapeGML(name))
		for _, a := range attributes {
			value := a.values[u]
			if value == "" && !a.writeEmpty {
				continue
			} else if a.kind == texts {
				value = escapeGML(value)
			}
			fmt.Fprintf(w, "    %s %s\n", a.key, value)
		}
		fmt.Fprint(w, "  ]\n")
	}
	for _, p := range in.Pairs() {
		fmt.Fprintf(w, "  edge [\n    source %d\n    target %d\n    weight %s\n  ]\n", p.U, p.V, gmlReal(p.Weight))
	}
	fmt.Fprint(w, "]\n")
	return nil
}
