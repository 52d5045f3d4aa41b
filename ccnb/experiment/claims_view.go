package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/figure"
)

var (
	colTopic    = column{Name: "topic", Kind: figure.Texts}
	colSource   = column{Name: "source", Kind: figure.Texts}
	colClaim    = column{Name: "claim", Kind: figure.Texts}
	colPaper    = column{Name: "paper", Kind: figure.Texts}
	colMeasured = column{Name: "measured", Kind: figure.Numbers}
	colLow      = column{Name: "low", Label: "from", Kind: figure.Numbers}
	colHigh     = column{Name: "high", Label: "to", Kind: figure.Numbers}
	colTrials   = column{Name: "trials", Kind: figure.Ints}
	colVerdict  = column{Name: "verdict", Kind: figure.Texts, Mark: string(Differs)}
	colRemark   = column{Name: "remark", Kind: figure.Texts}
	colReading  = column{Name: "reading", Kind: figure.Texts}
)

// row returns a claim with the measurement of one of its readings.
func (c Claim) row(r Reading) row {
	return row{Labels: map[string]string{
		colTopic.Name: c.Topic, colSource.Name: numbering(c.Source), colClaim.Name: c.Statement, colPaper.Name: c.Paper,
		colVerdict.Name: string(r.Verdict), colRemark.Name: r.Remark, colReading.Name: r.Name,
	}}.with(numbers{colMeasured: r.Measured, colLow: r.Low, colHigh: r.High, colTrials: float64(r.Trials)})
}

// rows returns a row for each claim, and one for each reading of those that have several.
func (a *Audit) rows() (claims, readings rows) {
	for _, c := range a.Claims {
		claims = append(claims, c.row(Reading{Measured: c.Measured, Low: c.Low, High: c.High, Trials: c.Trials, Verdict: c.Verdict, Remark: c.Remark}))
	}
	for _, r := range a.Readings {
		readings = append(readings, a.Claims[r.Claim].row(r))
	}
	return claims, readings
}

func measurementColumns() []column {
	return []column{colPaper, colMeasured, colLow, colHigh, colTrials, colVerdict, colRemark}
}

// Table returns every claim.
func (a *Audit) Table() *figure.Table {
	claims, _ := a.rows()
	return claims.table("The paper's claims", append([]column{colTopic, colSource, colClaim}, measurementColumns()...)...)
}

func (a *Audit) topics() []string {
	topics := make([]string, len(a.Claims))
	for i, c := range a.Claims {
		topics[i] = c.Topic
	}
	return distinctOr(topics)
}

// View returns the overview, the claims that differ, the claims of every topic, and how each reading fares.
func (a *Audit) View() figure.View {
	return a.Pick(slices.Concat([]string{"overview", "differences"}, a.topics(), []string{"readings"})...)
}

// Pick returns a table for each topic. The name "overview" gives the rule, the count of
// each verdict, and what was missing. The name "differences" lists the claims that differ.
// The name "readings" gives the count of each verdict under each reading, and
// "all-readings" every measurement behind those.
func (a *Audit) Pick(topics ...string) figure.View {
	var view figure.View
	claims, readings := a.rows()
	for _, topic := range topics {
		switch ofTopic := claims.where(colTopic, topic); {
		case topic == "overview":
			view = append(append(view, figure.Note(Rule), a.tally()), remarks(a.Missing, a.Warnings)...)
		case topic == "differences":
			view = append(view, differences(claims, readings))
		case topic == "readings":
			view = append(view, tallyReadings(readings))
		case topic == "all-readings":
			view = append(view, readings.table("Every reading of every open claim", append([]column{colSource, colClaim, colReading}, measurementColumns()...)...))
		case len(ofTopic) == 0:
			view = append(view, figure.Note(fmt.Sprintf("There is no topic %q. There are: %q.", topic, a.topics())))
		default:
			view = append(view, claimsTable("Claims: "+topic, ofTopic, readings.where(colTopic, topic)))
		}
	}
	return view
}

// differences lists the claims that differ under every reading.
func differences(claims, readings rows) figure.Part {
	differing := claims.where(colVerdict, string(Differs))
	if len(differing) == 0 {
		return figure.Note("No claim differs.")
	}
	var behind rows
	for _, c := range differing {
		behind = append(behind, readings.where(colSource, c.label(colSource)).where(colClaim, c.label(colClaim))...)
	}
	return claimsTable(fmt.Sprintf("The claims that differ: %d of %d", len(differing), len(claims)), differing, behind)
}

func claimsTable(title string, claims, readings rows) *figure.Table {
	columns := append([]column{colSource, colClaim}, measurementColumns()...)
	if len(claims.where(colRemark, "")) == len(claims) {
		columns = columns[:len(columns)-1]
	}
	t := claims.table(title, columns...)
	var shown []string
	for _, ofClaim := range readings.groups(colSource, colClaim) {
		shown = append(shown, ofClaim[0].label(colReading))
	}
	if len(shown) > 0 {
		t.Notes = []string{"Where a claim has several readings, the verdict weighs them all, and the numbers are those of one: " + strings.Join(distinctOr(shown), "; ") + "."}
	}
	return t
}

// tallyReadings shows whether any one reading fits all of a table.
func tallyReadings(readings rows) *figure.Table {
	t := figure.NewTable("The verdicts under each reading", colSource, colReading)
	counted := slices.DeleteFunc(verdicts(), func(v Verdict) bool { return v == DependsOnReading })
	for _, verdict := range counted {
		t.Columns = append(t.Columns, column{Name: string(verdict), Kind: figure.Ints})
	}
	for _, group := range readings.groups(colSource, colReading) {
		cells := group[0].cells(colSource, colReading)
		for _, verdict := range counted {
			cells = append(cells, figure.Int(len(group.where(colVerdict, string(verdict)))))
		}
		t.Add(cells...)
	}
	return t
}

func (a *Audit) tally() *figure.Figure {
	claims, _ := a.rows()
	panel := figure.Panel{X: figure.Axis{Label: "topic", Categories: a.topics()}, Y: figure.Axis{Label: "claims"}}
	for _, verdict := range verdicts() {
		var counts []float64
		for _, topic := range panel.X.Categories {
			counts = append(counts, float64(len(claims.where(colTopic, topic).where(colVerdict, string(verdict)))))
		}
		panel.Series = append(panel.Series, figure.Bar(string(verdict), counts))
	}
	f := figure.New("Verdicts by topic", panel)
	f.Size = figure.TwoColumns
	return f
}
