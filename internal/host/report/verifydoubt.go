package report

import (
	"context"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/replay"
)

// doubt says which results of a fresh cell may differ from a release's because its search and its prover were others, and the
// report does not hold what they gave. Such a result is listed as not compared. All that decides this comes from the fresh run.
type doubt struct {
	// open holds the calls whose clustering the report does not give.
	open map[string]bool
	// fresh is the cell, and spoiled returns it as it runs when those calls give worse results. It is nil if there are none.
	fresh   *notebook.Cell
	spoiled func() *notebook.Cell
	// unwatched says that the cell may call the solvers in a way that cannot be spoiled.
	unwatched bool
	// experiment says that it ran one, whose rows and columns of the search and the prover may differ.
	experiment bool
	// counts says that it used a certificate which the report does not hold, so that its size may differ.
	counts bool
	// own has the call that each exhibit shows.
	own map[*notebook.Output]*replay.Outcome
	// excused names what was not compared.
	excused []string
}

var (
	// solvingCode calls the solvers past ccnb, which then cannot tell of it.
	solvingCode = regexp.MustCompile(`\b(cluster\.(Search|Polish|Prove|Exact)|sample\.WorstClustering)\(`)
	// ofSolvers names a table, a row or a column of an experiment that rests on the search or the prover.
	ofSolvers = regexp.MustCompile(`(?i)search|prove|^exact$|^ask$`)
)

// doubtsOf returns the doubt of each cell of a fresh run.
func (v *verifier) doubtsOf(ctx context.Context, e *engine, entry *Entry, r *rerun) (doubts []doubt) {
	open := map[string]bool{}
	for _, o := range outcomesOf(r.notebook.Cells...) {
		// A fault is a difference already, and what follows from it would bury it.
		if o.Fault != "" || v.released && !r.settled[o.Key] && !o.Now.CutShort() {
			open[o.Key] = true
		}
	}
	spoiled := sync.OnceValue(func() *notebook.Notebook { return v.runSpoiled(ctx, e, entry, r, open) })
	direct := false
	for i, cell := range r.notebook.Cells {
		d := doubt{open: open, fresh: cell, own: map[*notebook.Output]*replay.Outcome{}}
		if len(open) > 0 {
			d.spoiled = func() *notebook.Cell { return spoiled().Cells[i] }
		}
		outcomes := outcomesOf(cell)
		for _, o := range outcomes {
			d.counts = d.counts || !v.sameCode && o.Proves && !o.HeldCertificate && (v.released || o.Then != nil)
		}
		for output, key := range keysOfExhibits(cell) {
			k := slices.IndexFunc(outcomes, func(o *replay.Outcome) bool { return o.Key == key })
			if k >= 0 && hasInstance(entry.Steps, outcomes[k].Fingerprint) {
				d.own[output] = outcomes[k]
			}
		}
		calls := func(names ...string) bool {
			return slices.ContainsFunc(cell.Steps, func(s provenance.Step) bool { return slices.Contains(names, s.Call) })
		}
		direct = direct || cell.Type == notebook.Code && solvingCode.MatchString(string(cell.Source))
		d.unwatched, d.experiment = v.released && (direct || calls("study", "ask")), v.released && calls("experiment")
		doubts = append(doubts, d)
	}
	return doubts
}

// follows reports whether a part of the cell's outputs may follow from a clustering that the report does not give.
func (d *doubt) follows(part func(*notebook.Cell) string) bool {
	return d.unwatched || d.spoiled != nil && part(d.spoiled()) != part(d.fresh)
}

// cutsOtherInstances reports whether the fresh cells work on an instance that the report lacks, because it is cut from a
// clustering that the report does not give. A report cannot put a call in doubt by dropping its instance from the manifest.
func (v *verifier) cutsOtherInstances(entry *Entry, doubts []doubt) (cuts bool) {
	for _, d := range doubts {
		for _, step := range d.fresh.Steps {
			if !v.released || entry.Status == Incomplete || step.Call == "load" || hasInstance(entry.Steps, step.Fingerprint) {
				continue
			}
			if d.follows(func(cell *notebook.Cell) string { return fmt.Sprint(hasInstance(cell.Steps, step.Fingerprint)) }) {
				cuts = true
			} else if step.Fingerprint != "" && len(d.open) > 0 {
				v.differs("%s: %s %s has an instance in this run that the manifest lacks", entry.Name, step.Call, step.Subject)
			}
		}
	}
	return cuts
}

// exhibitFollows is follows for the data of one of the cell's tables and figures.
func (d *doubt) exhibitFollows(fresh *notebook.Output) bool {
	place := slices.Index(exhibitsOf(d.fresh), fresh.Exhibit)
	return d.follows(func(cell *notebook.Cell) string {
		if exhibits := exhibitsOf(cell); place < len(exhibits) {
			return exhibits[place].CSV
		}
		return ""
	})
}

func printedBy(cell *notebook.Cell) string { return withoutDurations(stream(cell, "stdout")) }

func notedBy(cell *notebook.Cell) (text string) {
	_, notes := splitDisplays(cell)
	for _, output := range notes {
		text += strings.Join(linesOf(viewOutput(output, prose{})), "\n") + "\n"
	}
	return withoutDurations(text)
}

// excusesText reports whether the differences in what a cell prints or notes are in doubt, and then lists it.
func (d *doubt) excusesText(name string, text func(*notebook.Cell) string, c comparison) bool {
	excused := len(c.differences) > 0 && (d.experiment && ofSolvers.MatchString(text(d.fresh)) || d.follows(text))
	if excused {
		d.excused = append(d.excused, name)
	}
	return excused
}

// labelColumns are those of a clustering's own table that follow from its labels, and costColumns from its cost too.
var (
	labelColumns = []string{"clusters", "nmi", "ari", "ami"}
	costColumns  = []string{"cost", "modularity", "ratio", "gap", "status"}
)

// certainPart returns what must agree of the data of an exhibit, stored and fresh. It reports false if that is all of it.
func (v *verifier) certainPart(stored string, fresh *notebook.Output) (before, after string, some bool) {
	d, x, never := v.doubt, fresh.Exhibit, func(string) bool { return false }
	own := d.own[fresh]
	switch {
	case own != nil && own.Fault != "":
		return "", "", true
	case own != nil && !d.open[own.Key]:
	case own != nil && !hasPicture(fresh):
		open := labelColumns
		if own.Then != nil && isDearerTable(factsOf(stored), factsOf(x.CSV), own.Then.Cost) {
			open = slices.Concat(labelColumns, costColumns)
		}
		isOpen := func(name string) bool { return slices.Contains(open, name) }
		return without(stored, isOpen, never), without(x.CSV, isOpen, never), true
	case d.experiment && ofSolvers.MatchString(x.Title), d.exhibitFollows(fresh):
		return "", "", true
	case d.experiment:
		return without(stored, ofSolvers.MatchString, ofSolvers.MatchString), without(x.CSV, ofSolvers.MatchString, ofSolvers.MatchString), true
	}
	return "", "", false
}

// isDearerTable reports whether a stored table has the cost that its call has checked, and claims less than the fresh one.
func isDearerTable(stored, fresh map[string]string, checked float64) bool {
	number := func(facts map[string]string, name string) float64 {
		value, _ := strconv.ParseFloat(facts[name], 64) // 0 if there is none
		return value
	}
	cost := number(stored, "cost")
	return cost == checked && cost > number(fresh, "cost") && stored["status"] != "optimal" &&
		(stored["modularity"] == "" || number(stored, "modularity") < number(fresh, "modularity")) &&
		(stored["ratio"] == "" || number(stored, "ratio") > number(fresh, "ratio")) &&
		(stored["gap"] == "" || number(stored, "gap") > number(fresh, "gap"))
}

// without returns a CSV text less the columns of some names, and the rows that have some text.
func without(text string, isColumn, isText func(string) bool) string {
	rows := readCSV(text)
	if rows == nil {
		return text
	}
	var out strings.Builder
	writer := csv.NewWriter(&out)
	for r, row := range rows {
		if r > 0 && slices.ContainsFunc(row, isText) {
			continue
		}
		kept := []string{"-"} // so that no line is empty
		for k, value := range row {
			if !isColumn(rows[0][k]) {
				kept = append(kept, value)
			}
		}
		_ = writer.Write(kept) // a Builder takes every write
	}
	writer.Flush()
	return out.String()
}

// excusesExhibit reports whether an exhibit's data differs only where it is in doubt. The page must still show that data, and nothing else.
func (v *verifier) excusesExhibit(what string, exhibit Exhibit, csv string, shown, fresh *notebook.Output) bool {
	before, after, some := v.certainPart(csv, fresh)
	if !some || len(compareTables(before, after).differences) > 0 {
		return false
	}
	v.doubt.excused = append(v.doubt.excused, strconv.Quote(exhibit.Title))
	if v.firstRelease {
		v.skipFirstLayout()
	} else {
		v.checkForeignMarkup(what, []*notebook.Output{shown}, []*notebook.Output{fresh})
	}
	if hasPicture(fresh) {
		return true
	}
	lines, data := linesOf(viewOutput(shown, prose{})), string(v.used[exhibit.Data])
	value := notInData(lines, readCSV(data))
	if value == "" && v.doubt.own[fresh] != nil && len(lines) > 0 && !titleHolds(lines[0], factsOf(data)) {
		value = lines[0]
	}
	if value != "" {
		v.differs("%s shows %.200q, which is not in its data", what, value)
	}
	return true
}

var (
	numbersOnly = regexp.MustCompile(`^` + numberPattern.String() + `( ± ` + numberPattern.String() + `)?$`)
	wordsOnly   = regexp.MustCompile(`^[a-z][a-z -]*$`)
)

// notInData returns a number or a plain word that the text of a table has, and its data lacks in that row and order.
func notInData(lines []string, data [][]string) string {
	var rows [][]string
	for _, line := range lines {
		if cells := strings.Split(line, "\t"); len(cells) > 1 {
			rows = append(rows, cells)
		}
	}
	switch {
	case len(rows) == 0:
		return ""
	case len(data) == 2 && (len(rows) != 2 || len(rows[0]) != 2 || numbersOnly.MatchString(rows[0][1])) && len(rows[0]) == 2:
		var values []string // a single row is set sideways
		for _, row := range rows {
			values = append(values, row[1:]...)
		}
		rows = [][]string{values}
	default:
		rows = rows[1:]
	}
	for r, row := range rows {
		if r+1 >= len(data) {
			return strings.Join(row, " ")
		} else if value := notInRow(row, data[r+1]); value != "" {
			return value
		}
	}
	return ""
}

func notInRow(shown, values []string) string {
	take := func(matches func(value string) bool) bool {
		i := slices.IndexFunc(values, matches)
		values = values[i+1:]
		return i >= 0
	}
	for _, cell := range shown {
		cell = strings.TrimSpace(cell)
		if wordsOnly.MatchString(cell) && cell != "undefined" && !take(func(value string) bool { return value == cell }) {
			return cell
		} else if !numbersOnly.MatchString(cell) {
			continue
		}
		for _, n := range numbersIn(cell) {
			if !take(func(value string) bool { return showsText(n, value) }) {
				return cell
			}
		}
	}
	return ""
}

func showsText(n number, value string) bool {
	numbers := numbersIn(value)
	return len(numbers) == 1 && n.shows(numbers[0].value, true)
}

var factInTitle = regexp.MustCompile(`\b(cost|Q)(?: =)? (` + numberPattern.String() + `)`)

// titleHolds reports whether the title of a clustering's table claims no more than its data.
func titleHolds(title string, facts map[string]string) bool {
	claims := title[strings.LastIndex(title, ": ")+1:]
	for _, match := range factInTitle.FindAllStringSubmatch(claims, -1) {
		if !showsText(numbersIn(match[2])[0], facts[map[string]string{"cost": "cost", "Q": "modularity"}[match[1]]]) {
			return false
		}
	}
	_, claim, _ := cutBound(claims)
	cost, _ := strconv.ParseFloat(facts["cost"], 64)
	lower, _ := strconv.ParseFloat(facts["lower"], 64) // 0 if there is none
	switch {
	case claim == nil:
		return !strings.Contains(claims, "optimal")
	case claim.form == optimal:
		return facts["status"] == "optimal"
	}
	return claim.form == asModularity || cost <= float64(lower*(1+claim.limit+solverError))
}

// tellDoubt gives one line to all that was not compared in a cell.
func (v *verifier) tellDoubt(where string) {
	excused, reason := v.doubt.excused, "which follow from a clustering that the report does not hold"
	if len(excused) == 0 {
		return
	} else if v.doubt.experiment {
		reason = "as far as they rest on the search or the prover"
	}
	v.NotCompared = append(v.NotCompared, fmt.Sprintf("%s: %s, %s", where, enumerate(excused), reason))
	v.gaps[solvedResult] += len(excused)
}
