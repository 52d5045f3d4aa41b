package connectors

import (
	"bufio"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// numberedReader reads the formats that declare n nodes and call them 1 to n.
// What those cannot hold, ccnb writes into comments above the data:
//
//	% ccnb absent -0.5
//	% ccnb node "the name of node 1"
type numberedReader struct {
	*builder
	text string
	// marker starts a comment.
	marker string
	line   int
	// current is the last line read, and failure the first error in a comment.
	current string
	failure error

	size    int
	names   []string
	numbers numberReader
}

func (b *builder) numbered(text, marker string) *numberedReader {
	return &numberedReader{builder: b, text: text, marker: marker, numbers: numberReader{mark: '.'}}
}

// nextOrBlank returns the words of the next line that is not a comment.
func (r *numberedReader) nextOrBlank() (fields []string, ok bool) {
	for r.text != "" && r.failure == nil {
		r.current, r.text, _ = strings.Cut(r.text, "\n")
		r.line++
		comment, found := strings.CutPrefix(trim(r.current), r.marker)
		if !found {
			return strings.FieldsFunc(r.current, isBlank), true
		}
		var err error
		if absent, found := strings.CutPrefix(comment, " ccnb absent "); found {
			err = r.recordAbsent(absent)
		} else if name, found := strings.CutPrefix(comment, " ccnb node "); found {
			name, err = strconv.Unquote(name)
			r.names = append(r.names, name)
		}
		if err != nil {
			r.failure = r.fail("the comment that ccnb wrote is damaged: %w", err)
		}
	}
	return nil, false
}

// next is nextOrBlank for a line that is not blank.
func (r *numberedReader) next() (fields []string, ok bool) {
	for ok = true; ok && len(fields) == 0; {
		fields, ok = r.nextOrBlank()
	}
	return fields, ok
}

func (r *numberedReader) fail(format string, args ...any) error {
	if r.failure != nil {
		return r.failure
	}
	return atLine(max(r.line, 1), format, args...)
}

func (r *numberedReader) failAt(column int, format string, args ...any) error {
	return placed{fmt.Sprintf("line %d, column %d", r.line, column+1), fmt.Errorf(format, args...)}
}

// counts parses whole numbers that are not negative.
func counts(fields []string) ([]int, bool) {
	values := make([]int, len(fields))
	for i, field := range fields {
		var err error
		if values[i], err = strconv.Atoi(field); err != nil || values[i] < 0 {
			return nil, false
		}
	}
	return values, true
}

// begin declares the nodes, under their labels if comments gave no names and labels is not nil.
func (r *numberedReader) begin(n int, labels []string) (err error) {
	switch r.size = n; {
	case n == 0:
		err = errors.New("the graph has no nodes")
	case r.names != nil && len(r.names) != n:
		err = fmt.Errorf("the graph has %d nodes, but ccnb's comments name %d", n, len(r.names))
	case r.names != nil:
		err = r.declare(r.names)
	case labels != nil:
		err = r.declare(labels)
	default:
		err = r.declareNumbered(n, 1)
	}
	if err != nil {
		return r.fail("%w", err)
	}
	return nil
}

func (r *numberedReader) node(fields []string, column int) (int32, error) {
	if column >= len(fields) {
		return 0, r.failAt(column, "a node is missing: the line is short")
	}
	id, err := strconv.Atoi(fields[column])
	if err != nil || id < 1 || id > r.size {
		return 0, r.failAt(column, "%s is not a node from 1 to %d", quote(fields[column]), r.size)
	}
	return int32(id - 1), nil
}

func (r *numberedReader) weight(fields []string, column int) (float64, error) {
	if column >= len(fields) {
		return 0, r.failAt(column, "the weight is missing: the line is short")
	}
	weight, err := r.numbers.read(fields[column])
	if err != nil {
		return 0, r.failAt(column, "%w", err)
	}
	return weight, nil
}

// edge adds the pair in the first two fields, with the weight in the third or else +1.
func (r *numberedReader) edge(fields []string, weighted bool) error {
	u, err := r.node(fields, 0)
	if err != nil {
		return err
	}
	v, err := r.node(fields, 1)
	weight := 1.0
	if err == nil && weighted {
		weight, err = r.weight(fields, 2)
	}
	if err != nil {
		return err
	}
	return r.join(u, v, weight)
}

func (r *numberedReader) join(u, v int32, weight float64) error {
	if err := r.add(u, v, weight); err != nil {
		return r.fail("%w", err)
	}
	return nil
}

// edges reads the rest of the file as exactly m lines of width fields.
func (r *numberedReader) edges(m, width int) error {
	if width == 2 {
		r.merge = mergeUnweighted
	}
	for fields, ok := r.next(); ok; fields, ok = r.next() {
		if len(fields) > width {
			return r.failAt(width, "the line has %d values, and not %d", len(fields), width)
		}
		if err := r.edge(fields, width == 3); err != nil {
			return err
		}
	}
	return r.expect(len(r.from), m, "edges")
}

// values reads the rest of the file as exactly total numbers, however they are spread over lines.
func (r *numberedReader) values(total int, visit func(float64) error) error {
	seen := 0
	for fields, ok := r.next(); ok; fields, ok = r.next() {
		for column := range fields {
			value, err := r.weight(fields, column)
			if seen++; err == nil && seen <= total {
				err = visit(value)
			}
			if err != nil {
				return err
			}
		}
	}
	return r.expect(seen, total, "values")
}

func (r *numberedReader) expect(found, declared int, what string) error {
	switch {
	case found < declared:
		return r.fail("the file ends after %d of its %d %s: it is truncated", found, declared, what)
	case found > declared:
		return r.fail("the file holds %d %s, but declares %d", found, what, declared)
	}
	return r.failure
}

func isNumberedFromOne(names []string) bool { return countsUp(names) && names[0] == "1" }

// writeAbsent records an absent weight other than the default.
func writeAbsent(w *bufio.Writer, marker string, in *signed.Instance) {
	if in.Absent() != defaultAbsent(in.Pairs()) {
		fmt.Fprintf(w, "%s ccnb absent %s\n", marker, decimal(in.Absent()))
	}
}

// writeNames records names other than 1 to n.
func writeNames(w *bufio.Writer, marker string, in *signed.Instance) {
	if !isNumberedFromOne(in.Names()) {
		for _, name := range in.Names() {
			fmt.Fprintf(w, "%s ccnb node %+q\n", marker, name)
		}
	}
}
