package connectors

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/load/layout"
	"github.com/ccnb-go/corrclust/internal/load/merge"
)

// Result is an instance and the account of how it was read.
type Result struct {
	Instance *signed.Instance
	Summary  Summary
}

// The rules by which a Summary's absent weight was chosen.
const (
	AbsentGiven    = merge.AbsentGiven
	AbsentRecorded = merge.AbsentRecorded
)

// Summary says what a reader found, merged, assumed and left out.
type Summary struct {
	Source string `json:"source"`
	Format string `json:"format"`
	// Columns says which columns or attributes were read.
	Columns string `json:"columns,omitempty"`
	// Rows counts the rows, arcs or matrix entries that name a pair. It is the sum
	// of the listed pairs, SelfLoops, Repeats and BothDirections. Of records and vectors it counts the nodes.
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
	// Absent is the weight of a pair that is not listed, and AbsentRule says why. For modularity it is the factor −γ/2m of that weight.
	Absent     float64 `json:"absent"`
	AbsentRule string  `json:"absent_rule"`
	// Resolution is the γ of a modularity instance, and otherwise 0.
	Resolution float64 `json:"resolution,omitempty"`
	// Samples counts those that were correlated. Constant names every variable that was left out for not varying.
	Samples  int      `json:"samples,omitempty"`
	Constant []string `json:"constant,omitempty"`
	// Citation credits a data set of the catalogue.
	Citation string `json:"citation,omitempty"`
	// Notes holds all else that the reader assumed or passed over.
	Notes []string `json:"notes,omitempty"`
	// Warnings tells of a reading that is likely to be wrong. Each result on the instance repeats them among its notes.
	Warnings []string `json:"warnings,omitempty"`
}

// Lines returns the summary as plain sentences.
func (s Summary) Lines() []string {
	unit := "row"
	if strings.Contains(s.Format, layout.Matrix) || s.Format == "points" || s.Format == choice.FormatCPLib {
		unit = "value"
	}
	count := words.Count(s.Rows, unit)
	if s.Samples > 0 {
		count = words.Count(s.Samples, "sample")
	}
	read := fmt.Sprintf("Read %s as %s", count, s.Format)
	if s.Columns != "" {
		read += ": " + s.Columns
	}
	absent := fmt.Sprintf("Absent pairs weigh %g, %s.", s.Absent, s.AbsentRule)
	if s.Resolution > 0 {
		absent = fmt.Sprintf("Absent pairs weigh %.6g %s. An edge weighs its own weight plus that, so one between hubs may be negative.", s.Absent, s.AbsentRule)
	}
	lines := []string{read + ".", absent}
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
		lines = append(lines, fmt.Sprintf("Dropped %s, but no node.", words.Count(s.SelfLoops, "self-loop")))
	}
	if s.Repeats+s.BothDirections > 0 {
		var merged []string
		if s.Repeats > 0 {
			merged = append(merged, words.Count(s.Repeats, "repeated row"))
		}
		if s.BothDirections > 0 {
			merged = append(merged, words.Count(s.BothDirections, "pair")+" listed in both directions")
		}
		lines = append(lines, fmt.Sprintf("Merged %s: %s.", strings.Join(merged, " and "), s.Merge))
	}
	if s.Conflicts > 0 {
		lines = append(lines, fmt.Sprintf("Found conflicting signs on %s, of which %d came to the weight 0.", words.Count(s.Conflicts, "pair"), s.Cancelled))
	}
	return slices.Concat(lines, s.Notes, s.Warnings)
}
