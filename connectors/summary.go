package connectors

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
)

// Result is an instance and the account of how it was read.
type Result struct {
	Instance *signed.Instance
	Summary  Summary
}

// The rules by which a Summary's absent weight was chosen.
const (
	AbsentGiven      = "as given"
	AbsentRecorded   = "as the source records"
	absentUnsigned   = "the default when no pair is negative"
	absentWithSigned = "the default when some pair is negative"
)

// Summary says what a reader found, merged, assumed and left out.
type Summary struct {
	Source string `json:"source"`
	Format string `json:"format"`
	// Columns says which columns or attributes were read.
	Columns string `json:"columns,omitempty"`
	// Rows counts the rows, arcs or matrix entries that name a pair. It is the sum
	// of the listed pairs, SelfLoops, Repeats and BothDirections.
	Rows int `json:"rows"`
	// SelfLoops counts the rows that were dropped for joining a node to itself.
	SelfLoops int `json:"self_loops"`
	// Repeats counts the rows that repeat another one's ends in the same order.
	Repeats int `json:"repeats"`
	// BothDirections counts the pairs that are listed in both orders.
	BothDirections int `json:"both_directions"`
	// Conflicts counts the pairs with rows of both signs, and Cancelled those of them that weigh 0.
	Conflicts int `json:"conflicts"`
	Cancelled int `json:"cancelled"`
	// Merge says how the rows of one pair became its weight. It is empty if no pair has two.
	Merge string `json:"merge,omitempty"`
	// Absent is the weight of a pair that is not listed, and AbsentRule says why.
	Absent     float64 `json:"absent"`
	AbsentRule string  `json:"absent_rule"`
	// Citation credits a data set of the catalogue.
	Citation string `json:"citation,omitempty"`
	// Notes holds all else that the reader assumed or passed over.
	Notes []string `json:"notes,omitempty"`
}

// Lines returns the summary as plain sentences.
func (s Summary) Lines() []string {
	unit := "row"
	if strings.Contains(s.Format, formatMatrix) || s.Format == "points" || s.Format == formatCPLib {
		unit = "value"
	}
	read := fmt.Sprintf("Read %s as %s", count(s.Rows, unit), s.Format)
	if s.Columns != "" {
		read += ": " + s.Columns
	}
	lines := []string{read + ".", fmt.Sprintf("Absent pairs weigh %g, %s.", s.Absent, s.AbsentRule)}
	lines = append(lines, s.Remarks()...)
	if s.Citation != "" {
		lines = append(lines, "Cite: "+s.Citation)
	}
	return lines
}

// Remarks returns those of the Lines that tell of something merged, dropped or assumed.
func (s Summary) Remarks() []string {
	var lines []string
	if s.SelfLoops > 0 {
		lines = append(lines, fmt.Sprintf("Dropped %s, but no node.", count(s.SelfLoops, "self-loop")))
	}
	if s.Repeats+s.BothDirections > 0 {
		var merged []string
		if s.Repeats > 0 {
			merged = append(merged, count(s.Repeats, "repeated row"))
		}
		if s.BothDirections > 0 {
			merged = append(merged, count(s.BothDirections, "pair")+" listed in both directions")
		}
		lines = append(lines, fmt.Sprintf("Merged %s: %s.", strings.Join(merged, " and "), s.Merge))
	}
	if s.Conflicts > 0 {
		lines = append(lines, fmt.Sprintf("Found conflicting signs on %s, of which %d came to the weight 0.", count(s.Conflicts, "pair"), s.Cancelled))
	}
	return append(lines, s.Notes...)
}

func (s *Summary) note(format string, args ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, args...))
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// quote shows a user's text in a message: escaped, and cut if it is long.
func quote(text string) string {
	if short := fmt.Sprintf("%.60s", text); len(short) < len(text) {
		return strconv.Quote(short) + "…"
	}
	return strconv.Quote(text)
}

func quoteAll(texts []string) string {
	const most = 12
	var quoted []string
	for _, text := range texts[:min(len(texts), most)] {
		quoted = append(quoted, quote(text))
	}
	if len(texts) > most {
		quoted = append(quoted, fmt.Sprintf("and %d more", len(texts)-most))
	}
	return strings.Join(quoted, ", ")
}

// placed is an error at a place within a source, such as `row 7, column 3 ("weight")`.
type placed struct {
	place string
	cause error
}

func (p placed) Error() string { return p.place + ": " + p.cause.Error() }
func (p placed) Unwrap() error { return p.cause }

// within adds the wider place in which err arose.
func within(place string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[placed](err); ok {
		return placed{place + ", " + inner.place, inner.cause}
	}
	return placed{place, err}
}

// advised adds advice to the cause of an error.
func advised(err error, advice string) error {
	if inner, ok := errors.AsType[placed](err); ok {
		return placed{inner.place, advised(inner.cause, advice)}
	}
	return fmt.Errorf("%w; %s", err, advice)
}

func atLine(line int, format string, args ...any) error {
	return placed{"line " + strconv.Itoa(line), fmt.Errorf(format, args...)}
}

func atRow(row int, format string, args ...any) error {
	return placed{"row " + strconv.Itoa(row), fmt.Errorf(format, args...)}
}

// atCell places err in a table. The column counts from 0, and names may be nil.
func atCell(row, column int, names []string, err error) error {
	place := fmt.Sprintf("row %d, column %d", row, column+1)
	if column < len(names) && names[column] != "" {
		place += " (" + quote(names[column]) + ")"
	}
	return placed{place, err}
}
