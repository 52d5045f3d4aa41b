package report

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

// checkCell compares a stored cell's outputs with fresh ones. What it exempts, it
// exempts for a reason that the fresh run gives, or for the author's tag.
func (v *verifier) checkCell(entry *Entry, stored, fresh *notebook.Cell) {
	where := fmt.Sprintf("%s, cell %d", entry.Name, fresh.Number)
	limited := v.nearsTimeLimit(fresh)
	if stored.Number != fresh.Number {
		v.differs("%s has the number %d in the report", where, stored.Number)
		return
	}
	lacked, lacks := slices.Contains(entry.IncompleteCells, fresh.Number), fresh.Incomplete || wentWithoutData(fresh)
	switch {
	case lacked && (lacks || loadsAny(fresh, entry.Missing())):
		if v.skip(wholeCell, "%s: the report lacked a data set", where); !lacks {
			return
		}
	case lacked:
		v.differs("%s: the manifest says that it lacked a data set, and it loads none that was missing", where)
	case lacks:
		v.differs("%s cannot be checked: a data set is missing here", where)
		return
	}
	if stored.HasTag(clockTag) {
		v.skip(wholeCell, "%s: tagged %s", where, clockTag)
		return
	}
	shown, notes := splitDisplays(stored)
	freshShown, freshNotes := splitDisplays(fresh)
	timed := v.checkExhibits(where, entry.exhibitsIn(fresh.Number), shown, freshShown, limited)

	printed := compareText(stream(stored, "stdout"), stream(fresh, "stdout"), evidence{})
	noted := v.compareDisplays(notes, freshNotes, evidence{}, nil)
	confirmed := notebook.WithoutEchoes(stream(fresh, "stdout")) != "" && (printed.same() || !limited)
	if v.doubt.excusesText("what it prints", printedBy, printed) {
		confirmed = false
	} else if printed.same() || !limited {
		v.record(where+" prints something else", printed)
	} else {
		v.skip(clockResult, "%s: what it prints, since it came near its time limit", where)
	}
	if v.doubt.excusesText("its notes", notedBy, noted) {
		v.checkForeignMarkup(where, notes, freshNotes)
	} else if noted.same() || !limited && !timed {
		v.record(where+" shows other notes", noted)
		v.checkMarkup(where, notes, freshNotes, noted)
		confirmed = confirmed || len(freshNotes) > 0
	} else {
		v.skip(clockResult, "%s: its notes, beside a result that depends on the clock", where)
	}
	v.tellDoubt(where)
	if confirmed {
		v.Texts++
	}
	messages := stream(stored, "stderr")
	if messages != "" && !lacked && !compareText(messages, stream(fresh, "stderr"), evidence{}).same() {
		v.skip(message, "%s: its messages on standard error", where)
	}
}

// record adds the outcome of a comparison to the verdict.
func (v *verifier) record(what string, c comparison) {
	v.skippedDurations = v.skippedDurations || c.durations
	if len(c.differences) > 0 {
		v.differs("%s: %s", what, firstFew(c.differences))
	} else if len(c.changes) > 0 {
		v.changed("%s: %s", what, firstFew(c.changes))
	}
	for _, claim := range c.unchecked {
		v.skip(guarantee, "%s: the exact ratio in %.200q, which this ccnb states in other terms", what, claim)
	}
	if len(c.differences) == 0 && len(c.rounded) > 0 {
		v.allowRounding(fmt.Sprintf("%s: %s; in the first %s", what, words.Count(len(c.rounded), "number"), c.rounded[0]))
	}
}

func loadsAny(cell *notebook.Cell, loads []provenance.Step) bool {
	return slices.ContainsFunc(cell.Steps, func(step provenance.Step) bool {
		return step.Call == "load" && step.Citation != "" && slices.ContainsFunc(loads, func(load provenance.Step) bool { return sameCall(step, load) })
	})
}

// nearsTimeLimit reports whether a much slower machine would have cut one of the cell's calls
// short. It remembers such a call, since the cache answers it at once in later cells.
func (v *verifier) nearsTimeLimit(cell *notebook.Cell) (nears bool) {
	const slower = 20
	for _, step := range cell.Steps {
		if limit, err := time.ParseDuration(step.Parameters["time-limit"]); err == nil && limit > 0 && slower*cell.Elapsed >= limit {
			v.slowCalls[stepKey(step)] = true
		}
		nears = nears || v.slowCalls[stepKey(step)]
	}
	return nears
}

func stream(cell *notebook.Cell, name string) string {
	var text strings.Builder
	for _, output := range cell.Outputs {
		if output.Type == notebook.Stream && output.Name == name {
			text.WriteString(string(output.Text))
		}
	}
	return text.String()
}

// splitDisplays returns a cell's tables and figures, and all its other outputs but the two streams.
func splitDisplays(cell *notebook.Cell) (exhibits, notes []*notebook.Output) {
	for _, output := range cell.Outputs {
		if output.IsExhibit() {
			exhibits = append(exhibits, output)
		} else if output.Type != notebook.Stream || output.Name != "stdout" && output.Name != "stderr" {
			notes = append(notes, output)
		}
	}
	return exhibits, notes
}

// compareDisplays compares the text of outputs twice: as a page shows it, and as a terminal would.
// It passes the stored text through adapt, unless that is nil.
func (v *verifier) compareDisplays(stored, fresh []*notebook.Output, data evidence, adapt func(string) string) comparison {
	texts := func(outputs []*notebook.Output) (rich, plain string) {
		for _, output := range outputs {
			rich += strings.Join(linesOf(viewOutput(output, prose{})), "\n") + "\n"
			// That of a figure describes the picture, which the first release drew in another way.
			if !v.firstRelease || !hasPicture(output) {
				plain += string(output.Data["text/plain"]) + "\n"
			}
		}
		return rich, plain
	}
	rich, plain := texts(stored)
	if adapt != nil {
		rich, plain = adapt(rich), adapt(plain)
	}
	freshRich, freshPlain := texts(fresh)
	first, second := compareText(rich, freshRich, data), compareText(plain, freshPlain, data)
	if len(first.differences) == 0 && len(second.differences) > 0 || first.same() && !second.same() {
		return second
	}
	return first
}
