package connectors

import (
	"bufio"
	"encoding/xml"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// gmlAbsent is the graph's attribute for the absent weight. GML's keys have no underscore.
const gmlAbsent = "absentweight"

// gmlReader reads GML: lists of keys and values, where a value may be a list in brackets.
type gmlReader struct {
	*builder
	text  string
	line  int
	graph attributed
	// graphs counts the lists under the key "graph".
	graphs int
}

func (b *builder) readGML(text string) error {
	r := &gmlReader{builder: b, text: text, line: 1}
	if _, err := r.list("", 0); err != nil {
		return err
	}
	if r.graphs != 1 {
		return fmt.Errorf("a GML file must hold one graph [ … ], and this has %d", r.graphs)
	}
	return b.addAttributed(&r.graph)
}

// token returns a bracket, a word, a string with its quotes, or "" at the end.
func (r *gmlReader) token() (string, error) {
	for {
		rest := strings.TrimLeftFunc(r.text, isBlank)
		r.line, r.text = r.line+strings.Count(r.text[:len(r.text)-len(rest)], "\n"), rest
		if !strings.HasPrefix(rest, "#") {
			break
		}
		comment, _, _ := strings.Cut(rest, "\n")
		r.text = rest[len(comment):]
	}
	end := strings.IndexAny(r.text, " \t\n[]\"")
	switch {
	case end < 0:
		end = len(r.text)
	case r.text[0] == '"':
		if end = 2 + strings.IndexByte(r.text[1:], '"'); end < 2 {
			return "", atLine(r.line, "a string opens here and never closes: the file is truncated")
		}
	case end == 0:
		end = 1
	}
	token := r.text[:end]
	r.line, r.text = r.line+strings.Count(token, "\n"), r.text[end:]
	return token, nil
}

// list reads up to the closing bracket, and returns the values that are not lists. The path is such as "/graph/node".
func (r *gmlReader) list(path string, depth int) (one element, err error) {
	if one.line = r.line; depth > r.options.Limits.Depth {
		return one, tooDeep(r.line, r.options.Limits.Depth)
	}
	for {
		name, err := r.token()
		switch {
		case err != nil || name == "" && depth == 0 || name == "]" && depth > 0:
			return one, err
		case name == "":
			return one, atLine(one.line, "a list opens here and never closes: the file is truncated")
		case name[0] != '_' && (name[0]|0x20 < 'a' || name[0]|0x20 > 'z'):
			return one, atLine(r.line, "expected a key, and found %s", quote(name))
		}
		value, err := r.token()
		switch {
		case err != nil:
		case value == "" || value == "]":
			err = atLine(r.line, "the key %s has no value", quote(name))
		case value == "[":
			err = r.sublist(path, name, depth+1)
		case value[0] == '"':
			one.set(path, name, unescapeGML(value[1:len(value)-1]))
		default:
			one.set(path, name, value)
		}
		if err != nil {
			return one, err
		}
	}
}

func (one *element) set(path, name, value string) {
	switch edge := path == "/graph/edge"; {
	case name == "id":
		one.id = value
	case name == "source" && edge:
		one.source = value
	case name == "target" && edge:
		one.target = value
	default:
		one.attributes = append(one.attributes, attribute{name, value})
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
		return errors.Join(r.graph.nodes.add(one), checkNodeLimit(len(r.graph.nodes.list), r.nodes.limit))
	case path == "/graph/edge":
		return r.graph.edges.add(one)
	case path == "/graph":
		r.graphs++
		for _, a := range one.attributes {
			if key(a.name) == gmlAbsent {
				if err := r.recordAbsent(a.value); err != nil {
					return atAttribute(one.line, a.name, err)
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

func escapeGML(text string) string {
	var out strings.Builder
	for _, r := range text {
		if r < ' ' || r > '~' || r == '"' || r == '&' {
			fmt.Fprintf(&out, "&#%d;", r)
		} else {
			out.WriteRune(r)
		}
	}
	return `"` + out.String() + `"`
}

// gmlReal writes a number with the point that GML demands of a real.
func gmlReal(x float64) string {
	mantissa, exponent, scientific := strings.Cut(decimal(x), "e")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	if scientific {
		return mantissa + "e" + exponent
	}
	return mantissa
}

func writeGML(w *bufio.Writer, in *signed.Instance) {
	fmt.Fprintf(w, "graph [\n  directed 0\n  %s %s\n", gmlAbsent, gmlReal(in.Absent()))
	for u, class := range classesOf(in) {
		fmt.Fprintf(w, "  node [\n    id %d\n    label %s\n", u, escapeGML(in.Names()[u]))
		if class != "" {
			fmt.Fprintf(w, "    truth %s\n", escapeGML(class))
		}
		fmt.Fprint(w, "  ]\n")
	}
	for _, p := range in.Pairs() {
		fmt.Fprintf(w, "  edge [\n    source %d\n    target %d\n    weight %s\n  ]\n", p.U, p.V, gmlReal(p.Weight))
	}
	fmt.Fprint(w, "]\n")
}
