package formats

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/arcs"
	"github.com/ccnb-go/corrclust/internal/load/decoded"
	"github.com/ccnb-go/corrclust/internal/load/diag"
	"github.com/ccnb-go/corrclust/internal/load/heading"
	"github.com/ccnb-go/corrclust/internal/load/quota"
	"github.com/ccnb-go/corrclust/internal/load/scalar"
	"github.com/ccnb-go/corrclust/internal/load/sniff"
)

func init() {
	register(format{
		Signature: sniff.Signature{
			Name: choice.FormatDL, Aliases: []string{"ucinet"},
			Mark: sniff.Starts(`(?i:dl[\s,]+(?:(?:n|nr|nc|nm)[\s=]+\d|format[\s=]))`),
		},
		decode:     decodeDL,
		relational: true,
	})
}

// dlReader reads UCINET's data language: a header of keywords, and after "data:" one or more matrices or lists.
type dlReader struct {
	*numberedReader
	// words holds what is left of the current line.
	words []string

	// matrices is the number of relations.
	rows, columns, matrices int
	storage                 string
	noDiagonal              bool
	// labels and embedded are those of the "row", the "column" and the "matrix".
	labels   map[string][]string
	embedded map[string]bool
	// byLabel finds a node by its label.
	byLabel map[string]int32
	// anyCase says that labels which differ only in case are one.
	anyCase bool
}

// decodeDL lets the case of a label count only if the labels then name just as many nodes as are declared.
// UCINET ignores case, but other programs that write its format do not.
func decodeDL(in *input) (*decoded.Content, error) {
	before := slices.Clone(*in.notes)
	declared := 0
	decode := func(anyCase bool) (*decoded.Content, error) {
		*in.notes = slices.Clone(before)
		return numbered("", func(lines *numberedReader) error {
			defer func() { declared = lines.size }()
			return readDL(lines, anyCase)
		})(in)
	}
	content, err := decode(false)
	if err == nil && content.Arcs.Nodes.Len() == declared {
		return content, nil
	}
	return decode(true)
}

// key returns what a label is looked up by.
func (r *dlReader) key(label string) string {
	if r.anyCase {
		return strings.ToLower(label)
	}
	return label
}

func readDL(lines *numberedReader, anyCase bool) error {
	r := &dlReader{
		numberedReader: lines, anyCase: anyCase, matrices: 1, storage: "fullmatrix",
		labels: map[string][]string{}, embedded: map[string]bool{}, byLabel: map[string]int32{},
	}
	if err := r.header(); err != nil {
		return err
	}
	chosen := r.relations()
	for m := range r.matrices {
		name := ""
		if m < len(r.labels["matrix"]) {
			name = r.labels["matrix"][m]
		}
		read := r.matrix
		if strings.Contains(r.storage, "list") {
			read = r.lists
		}
		if r.skipBlanks(); len(r.words) == 0 && m > 0 {
			return r.expect(m, r.matrices, "matrices")
		}
		if err := read(chosen.factor(strconv.Itoa(m+1), name)); err != nil {
			return err
		}
	}
	if word, more := r.word(); more {
		return r.fail("%s follows the end of the data, which is %d × %[2]d × %d", diag.Quote(word), r.size, r.matrices)
	}
	if named := r.list.Nodes.Len(); named < r.size {
		r.notes.Add("The file declares %d nodes and names %d; the others have no edges, and are left out.", r.size, named)
	}
	return chosen.conclude(r.notes)
}

var dlWord = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`"[^"]*"|'[^']*'\B|(?i:labels|embedded|data) *:|[^\s,=]+`)
})

// skipBlanks moves on to the next line that has words, unless the current one still has some.
func (r *dlReader) skipBlanks() {
	for len(r.words) == 0 {
		fields, ok := r.next()
		if !ok {
			return
		}
		if r.words = fields; strings.ContainsAny(r.current, `"':,=`) {
			r.words = dlWord().FindAllString(r.current, -1)
		}
		for i, word := range r.words {
			if len(word) > 1 && word[0] == word[len(word)-1] && strings.Contains(`"'`, word[:1]) {
				r.words[i] = word[1 : len(word)-1]
			}
		}
	}
}

func (r *dlReader) word() (word string, ok bool) {
	if r.skipBlanks(); len(r.words) == 0 {
		return "", false
	}
	word, r.words = r.words[0], r.words[1:]
	return word, true
}

func (r *dlReader) keyword() string {
	word, _ := r.word()
	return heading.Key(word)
}

// header reads up to "data:", and declares the nodes if their labels are not among the data.
func (r *dlReader) header() error {
	if r.keyword() != "dl" {
		return r.fail("expected DL, with which UCINET's files start; for a plain edge list set %s to edges", diag.UseFormat)
	}
	counts := map[string][]*int{"n": {&r.rows, &r.columns}, "nr": {&r.rows}, "nc": {&r.columns}, "nm": {&r.matrices}}
	sides := []string{"row", "column"}
	for {
		word, ok := r.word()
		switch key := heading.Key(word); {
		case !ok:
			return r.fail("the file ends before its DATA: it is truncated")
		case key == "data":
			return r.declare()
		case counts[key] != nil:
			value, _ := r.word()
			n, valid := scalar.Counts([]string{value})
			if !valid || n[0] == 0 {
				return r.fail("%s is %s, and no count", word, diag.Quote(value))
			}
			for _, count := range counts[key] {
				*count = n[0]
			}
		case key == "format":
			r.storage = r.keyword()
		case key == "diagonal":
			r.noDiagonal = r.keyword() == "absent"
		case key == "row":
			sides = []string{"row"}
		case key == "col" || key == "column":
			sides = []string{"column"}
		case key == "matrix" || key == "level":
			sides = []string{"matrix"}
		case key == "labels":
			r.readLabels(word, sides)
			sides = []string{"row", "column"}
		default:
			return r.fail("%s is no keyword of DL, or one label too many", diag.Quote(word))
		}
	}
}

// readLabels reads as many labels as are declared, or the word "embedded".
func (r *dlReader) readLabels(keyword string, sides []string) {
	r.skipBlanks()
	embedded := !strings.HasSuffix(keyword, ":") && len(r.words) > 0 && heading.Key(r.words[0]) == "embedded"
	var labels []string
	for n := map[string]int{"row": r.rows, "column": r.columns, "matrix": r.matrices}[sides[0]]; !embedded && len(labels) < n; {
		if r.skipBlanks(); len(r.words) == 0 || strings.HasSuffix(r.words[0], ":") {
			break
		}
		label, _ := r.word()
		labels = append(labels, label)
	}
	if embedded {
		r.word()
	}
	for _, side := range sides {
		if r.embedded[side] = r.embedded[side] || embedded; !embedded {
			r.labels[side] = labels
		}
	}
}

func (r *dlReader) declare() error {
	short := map[string]string{"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el1": "edgelist1", "nl1": "nodelist1", "edgelist": "edgelist1", "nodelist": "nodelist1"}
	r.storage, r.size = cmp.Or(short[r.storage], r.storage), r.rows
	rows, columns := r.labels["row"], r.labels["column"]
	// Listed labels that differ only in case are different nodes.
	if listed := strings.ToLower(strings.Join(rows, "\n")); rows != nil && !scalar.AreDistinct(strings.Split(listed, "\n")) {
		r.anyCase = false
	}
	same := func(a, b string) bool { return r.key(a) == r.key(b) }
	switch {
	case r.rows == 0:
		return r.fail("the header lacks N, the number of nodes")
	case r.rows != r.columns || strings.HasSuffix(r.storage, "2") || rows != nil && columns != nil && !slices.EqualFunc(rows, columns, same):
		return r.fail("the data has two modes: its rows and its columns are not the same nodes")
	case rows == nil:
		rows = columns
	}
	if err := cmp.Or(diag.OneOf("format", cmp.Or(r.storage, "?"), "fullmatrix", "upperhalf", "lowerhalf", "edgelist1", "nodelist1"), r.limits.CheckNodes(r.size)); err != nil {
		return r.fail("%w", err)
	}
	if rows != nil && len(rows) != r.size {
		return r.fail("there are %d nodes and %s", r.size, words.Count(len(rows), "label"))
	}
	for u, label := range rows {
		r.byLabel[r.key(label)] = int32(u)
	}
	if r.list.Kind, r.list.Declared = arcs.Unweighted, true; rows == nil && (r.embedded["row"] || r.embedded["column"]) {
		return nil
	}
	return r.begin(r.size, rows)
}

// end returns the node of a label, which is new if labels come with the data, or else of a number from 1.
func (r *dlReader) end(word string, embedded bool) (int32, error) {
	u, known := r.byLabel[r.key(word)]
	switch {
	case !embedded && (!known || scalar.IsNumber(word)):
		return r.node([]string{word}, 0)
	case known:
		return u, nil
	case word == "" || r.list.Nodes.Len() == r.size:
		return 0, r.fail("%s is not among the labels of the %d nodes", diag.Quote(word), r.size)
	}
	u = r.list.Nodes.Named(word)
	r.byLabel[r.key(word)] = u
	return u, nil
}

// lists reads lines of an edge and its weight, or of a node and its neighbours, up to the mark that ends a relation.
func (r *dlReader) lists(factor float64) error {
	for r.skipBlanks(); len(r.words) > 0; r.skipBlanks() {
		words, weight := r.words, 1.0
		if r.words = nil; words[0] == "!" || len(words) == 1 && words[0] == "*" {
			break
		}
		var err error
		if r.storage == "edgelist1" && len(words) > 2 {
			if len(words) > 3 {
				return r.failAt(3, "the line has %d values, and not 2 or 3; a label with blanks needs quotes", len(words))
			}
			weight, err = r.weight(words, 2)
			words, r.list.Kind = words[:2], arcs.Weights
		} else if factor < 0 {
			r.list.Kind = arcs.Weights
		}
		var u, v int32
		for i := 0; i < len(words) && err == nil; i++ {
			if v, err = r.end(words[i], r.embedded["row"]); i == 0 {
				u = v
			} else if err == nil && factor != 0 {
				err = r.join(u, v, factor*weight)
			}
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// matrix reads a full matrix or a triangle, with any labels above and beside it.
func (r *dlReader) matrix(factor float64) error {
	n := r.size
	if err := quota.CheckDense(n); err != nil {
		return err
	} else if signed.PairCount(n) > len(r.rest)+len(r.current) {
		return r.fail("the file is too short for a matrix of %d nodes: it is truncated", n)
	}
	// nodeAt reads the label of row or column i, if those are embedded.
	nodeAt := func(i int, side string) (int, error) {
		if !r.embedded[side] {
			return i, nil
		}
		word, _ := r.word()
		u, err := r.end(word, true)
		return int(u), err
	}
	columns := make([]int, n)
	for i := range columns {
		var err error
		if columns[i], err = nodeAt(i, "column"); err != nil {
			return err
		}
	}
	values := slices.Repeat([]float64{math.NaN()}, n*n)
	for i := range n {
		u, err := nodeAt(i, "row")
		for j := 0; j < n && err == nil; j++ {
			if i == j && r.noDiagonal || j < i && r.storage == "upperhalf" || j > i && r.storage == "lowerhalf" {
				continue
			}
			if word, ok := r.word(); !ok {
				err = r.fail("the file ends in row %d of its matrix: it is truncated", i+1)
			} else if word != "." && !scalar.IsNullWord(word) {
				if values[u*n+columns[j]], err = r.numbers.Read(word); err != nil {
					err = r.fail("%w", err)
				}
			}
		}
		if err != nil {
			return err
		}
	}
	if r.list.Nodes.Len() < n {
		return r.fail("the matrix repeats a label")
	}
	if r.skipBlanks(); len(r.words) == 1 && r.words[0] == "!" {
		r.words = nil
	}
	if factor != 0 {
		r.out.Matrices = append(r.out.Matrices, scaled(func(u, v int) float64 { return values[u*n+v] }, factor))
	}
	return nil
}
