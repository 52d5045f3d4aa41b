package report

import (
	"fmt"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/words"
)

// Verdict is the outcome of Verify.
type Verdict struct {
	// Verified says that nothing differs. Complete says that, besides, nothing but timings was passed over, and nothing has changed since.
	Verified bool `json:"verified"`
	Complete bool `json:"complete"`
	// Summary says what was confirmed and what could not be compared. It is empty unless Verified.
	Summary string `json:"summary"`
	// Compared counts the tables, those of figures among them, and Texts the cells with other results.
	Compared int `json:"compared"`
	Texts    int `json:"texts"`
	// Certificates says what each one that passed proves.
	Certificates []string `json:"certificates"`
	Differences  []string `json:"differences"`
	// Changes lists what another ccnb adds to the report, or words in another way. None is a difference.
	Changes []string `json:"changes"`
	// Solved lists the calls for which this run's search or prover finds another clustering or bound than the report's did.
	// None is a difference: the report's numbers were checked against the instance.
	Solved []string `json:"solved"`
	// Rounded lists the results that agree only up to rounding error.
	Rounded []string `json:"rounded"`
	// NotCompared lists what depends on the clock or on the version, or was missing from the report.
	NotCompared []string `json:"not_compared"`
	// Notes tell of what may explain a difference, and is none itself.
	Notes []string `json:"notes"`
}

// gap is a kind of thing that was not compared, as the summary counts it.
type gap int

const (
	clockResult gap = iota
	solvedResult
	certificateSize
	wholeCell
	guarantee
	hiddenRow
	picture
	layout
	script
	message
	absentCertificate
	foreignFile
	timing
	gapKinds
)

var gapNouns = [gapKinds]string{
	clockResult: "clock-dependent result", wholeCell: "whole cell", guarantee: "guarantee", hiddenRow: "shown row",
	solvedResult: "search-dependent result", certificateSize: "certificate size",
	picture: "picture", layout: "layout", script: "script", message: "message",
	absentCertificate: "absent certificate", foreignFile: "unlisted file", timing: "timing",
}

// summarize sets the Summary of a report with no difference, and whether it is Complete.
func (v *Verdict) summarize(gaps [gapKinds]int) {
	var confirmed, passedOver []string
	if v.Compared > 0 {
		confirmed = append(confirmed, words.Count(v.Compared, "table"))
	}
	if v.Texts > 0 {
		confirmed = append(confirmed, "the text of "+words.Count(v.Texts, "cell"))
	}
	if len(v.Certificates) > 0 {
		confirmed = append(confirmed, words.Count(len(v.Certificates), "certificate"))
	}
	for kind, n := range gaps {
		if n > 0 {
			passedOver = append(passedOver, words.Count(n, gapNouns[kind]))
		}
	}
	v.Complete = gaps == [gapKinds]int{timing: gaps[timing]} && len(v.Changes)+len(v.Solved) == 0
	switch {
	case !v.Complete:
		v.Summary = "Verified in part"
	case gaps[timing] > 0:
		v.Summary = "Verified apart from timings"
	default:
		v.Summary = "Verified"
	}
	v.Summary += ": a fresh run confirms " + enumerate(confirmed) + "."
	if len(passedOver) > 0 {
		v.Summary += " It could not compare " + enumerate(passedOver) + "."
	}
	if len(v.Rounded) > 0 {
		v.Summary += fmt.Sprintf(" It allowed for rounding error in %s.", words.Count(len(v.Rounded), "result"))
	}
	if len(v.Solved) > 0 {
		v.Summary += " This ccnb finds another clustering or bound in " + words.Count(len(v.Solved), "call") + "."
	}
	if len(v.Changes) > 0 {
		places := words.Count(len(v.Changes), "place")
		v.Summary += " This ccnb shows more than the report, or shows it otherwise, in " + places + "."
	}
}

// enumerate gives "a, b and c".
func enumerate(items []string) string {
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}
