package report

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

// checkExhibits reports whether any of a cell's results depends on the clock.
func (v *verifier) checkExhibits(where string, listed []Exhibit, shown, fresh []*notebook.Output, limited bool) (timed bool) {
	if len(listed) != len(shown) {
		return false // readStoredNotebook has said so
	} else if len(listed) > len(fresh) {
		v.differs("%s: the report has %s, and this run %d", where, words.Count(len(listed), "table"), len(fresh))
		return false
	}
	added := func(outputs []*notebook.Output) {
		for _, output := range outputs {
			v.changed("%s: this run adds %q", where, cmp.Or(output.Exhibit.Title, header(output.Exhibit.CSV)))
		}
	}
	next := 0
	for i, k := range v.counterparts(listed, fresh) {
		exhibit, output := listed[i], fresh[k]
		added(fresh[next:k])
		next = k + 1
		switch what, x := fmt.Sprintf("%s, %q", where, exhibit.Title), output.Exhibit; {
		case x.Clock && isStopwatch(x.CSV):
			v.checkStopwatch(what, exhibit, shown[i], output)
		case x.Clock:
			v.skip(clockResult, "%s: depends on the clock", what)
			timed = true
		case exhibit.Clock && limited:
			v.skip(clockResult, "%s: a time limit cut it short in the report, and this run came near that limit", what)
		default:
			v.checkExhibit(what, exhibit, shown[i], output)
		}
	}
	added(fresh[next:])
	return timed
}

// checkStopwatch keeps the exemption of a stopwatch, which most cells have, from covering any other result.
func (v *verifier) checkStopwatch(what string, exhibit Exhibit, stored, fresh *notebook.Output) {
	label := func(output *notebook.Output) string {
		text := strings.Join(linesOf(viewOutput(output, prose{})), " ") + " " + string(output.Data["text/plain"])
		return wordsOf(text)
	}
	if label(stored) != label(fresh) || !isStopwatch(string(v.used[exhibit.Data])) || exhibit.PDF != "" && len(fresh.Exhibit.PDF) == 0 {
		v.differs("%s: this run shows only its seconds there", what)
		return
	}
	if v.firstRelease {
		v.skipFirstLayout()
	} else {
		v.checkForeignMarkup(what, []*notebook.Output{stored}, []*notebook.Output{fresh})
	}
	v.skip(timing, "%s: depends on the clock", what)
}

// counterparts returns the place of each listed exhibit among the fresh ones, of which there are at least as many.
func (v *verifier) counterparts(listed []Exhibit, fresh []*notebook.Output) (places []int) {
	next := 0
	for i, exhibit := range listed {
		next += v.counterpart(exhibit, fresh[next:len(fresh)-len(listed)+i+1])
		places = append(places, next)
		next++
	}
	return places
}

// counterpart picks the fresh exhibit that is most like a listed one.
func (v *verifier) counterpart(exhibit Exhibit, candidates []*notebook.Output) (best int) {
	likeness := func(fresh *provenance.Exhibit) (points int) {
		stored, _ := v.withoutLayoutOffsets(string(v.used[exhibit.Data]), fresh.CSV)
		for weight, alike := range []bool{
			header(fresh.CSV) == header(stored), wordsOf(fresh.Title) == wordsOf(exhibit.Title), len(compareTables(stored, fresh.CSV).differences) == 0,
		} {
			if alike {
				points += 1 << weight
			}
		}
		return points
	}
	for i := 1; i < len(candidates); i++ {
		if likeness(candidates[i].Exhibit) > likeness(candidates[best].Exhibit) {
			best = i
		}
	}
	return best
}

func (v *verifier) checkExhibit(what string, exhibit Exhibit, shown, fresh *notebook.Output) {
	if exhibit.Clock {
		v.differs("%s: the manifest says that it depends on the clock, and this run that it does not", what)
	}
	x, storedCSV := fresh.Exhibit, string(v.used[exhibit.Data])
	storedCSV, levels := v.withoutLayoutOffsets(storedCSV, x.CSV)
	otherCounts := v.doubt.counts && withFreshCounts(storedCSV, x.CSV) != storedCSV
	if otherCounts {
		storedCSV = withFreshCounts(storedCSV, x.CSV)
	}
	data := compareTables(storedCSV, x.CSV)
	if len(data.differences) > 0 && v.excusesExhibit(what, exhibit, storedCSV, shown, fresh) {
		return
	}
	v.Compared++
	if otherCounts {
		data.changed("this run's certificate has another size")
		v.skip(certificateSize, "%s: the count of its inequalities, since the report does not hold them; the rest was compared", what)
	}
	if levels > 0 {
		data.changed("this run gives each level line one row and no x")
		v.skip(layout, "%s: the x of %s, which was a place in the picture and no measurement; y, low and high were compared",
			what, words.Count(levels, "level line"))
	}
	v.record(fmt.Sprintf("%s (%s)", what, exhibit.Data), data)
	if len(data.differences) > 0 {
		return // what is drawn from the data differs too
	}
	stored, again := []*notebook.Output{shown}, []*notebook.Output{fresh}
	values := evidenceOf(readCSV(x.CSV), data.rounded)
	values.addedRows = len(data.rows) > 0
	adapt := v.cutToFreshRows(what, fresh, data.rows)
	if levels > 0 {
		adapt = withoutRepeatedLines
	} else if otherCounts {
		adapt = withFreshCountsShown(fresh)
	}
	text := v.compareDisplays(stored, again, values, adapt)
	title := compareText(exhibit.Title, cmp.Or(x.Title, header(storedCSV)), values)
	if text.same() && !title.same() || len(title.differences) > len(text.differences) {
		text = title
	}
	if !data.same() {
		text.changes = nil // they follow from those of the data
	}
	v.record(what+", as it is shown", text)
	if lacking := notInChart(string(shown.Data["text/html"]), string(fresh.Data["text/html"]), readCSV(storedCSV)); lacking != "" {
		v.differs("%s: its chart does not draw %s, which is in its data", what, lacking)
	}
	content := comparison{differences: text.differences, changes: slices.Concat(data.changes, text.changes), rounded: data.rounded}
	if (exhibit.PDF == "") != (len(x.PDF) == 0) {
		v.differs("%s: only one of the report and this run has a PDF of it", what)
	} else if v.checkMarkup(what, stored, again, content) {
		v.checkPDF(what, exhibit, fresh)
	}
}

var firstRowsNote = regexp.MustCompile(`(?m)^The first (\d+) of (\d[\d,]*) rows\.`)

// cutToFreshRows serves a long table, of which a page shows only the first rows. Added rows push some of the report's out of sight.
// It returns what takes those out of the report's text, if their numbers are in the data, or nil if there are none.
func (v *verifier) cutToFreshRows(what string, fresh *notebook.Output, freshRowOf []int) func(string) string {
	note := firstRowsNote.FindStringSubmatch(string(fresh.Data["text/plain"]))
	if note == nil || len(freshRowOf) == 0 {
		return nil
	}
	inSight, _ := slices.BinarySearch(freshRowOf, int(numbersIn(note[1])[0].value)+1)
	var values []float64
	for _, cell := range slices.Concat(readCSV(fresh.Exhibit.CSV)...) {
		for _, n := range numbersIn(cell) {
			values = append(values, n.value)
		}
	}
	isForeign := func(n number) bool { return !slices.ContainsFunc(values, n.rounds) }
	return func(text string) string {
		var kept strings.Builder
		row := -1 // the header is row 0
		for line := range strings.Lines(text) {
			if cellBreak.MatchString(line) {
				if row++; row > inSight && !slices.ContainsFunc(numbersIn(line), isForeign) {
					v.skip(hiddenRow, "%s: row %d as it is shown, since this run does not show that far; its data was compared", what, row)
					continue
				}
			}
			if own := firstRowsNote.FindStringSubmatch(line); own != nil && numbersIn(own[2])[0].value == float64(len(freshRowOf)) {
				line = note[0] + line[len(own[0]):]
			}
			kept.WriteString(line)
		}
		return kept.String()
	}
}
