package ccnb

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/ccnb/signed"
	"github.com/ccnb-go/corrclust/internal/base/choice"
	"github.com/ccnb-go/corrclust/internal/draw/markup"
	"github.com/ccnb-go/corrclust/internal/explore/sweep"
)

// allColumns returns a row for each value, with undefined cells where there is no ground truth or no Q.
func (r *SweepResult) allColumns() *figure.Table {
	largest := 0.0
	for _, step := range r.steps {
		largest = max(largest, step.clustering.Cost)
	}
	t := figure.NewTable("The clusters of "+r.source.label()+" by "+r.parameter.symbol,
		figure.Column{Name: r.parameter.name, Label: r.parameter.symbol, Kind: figure.Numbers},
		figure.Column{Name: "cost", Kind: figure.Numbers, Digits: digitsOfCosts(largest)},
		figure.Column{Name: "modularity", Label: "Q", Kind: figure.Numbers, Digits: 5},
		figure.Column{Name: "clusters", Kind: figure.Ints},
		figure.Column{Name: "alone", Label: "nodes alone", Kind: figure.Ints},
		figure.Column{Name: "largest", Kind: figure.Ints},
		figure.Column{Name: "second", Label: "second largest", Kind: figure.Ints},
		figure.Column{Name: "nmi", Label: "NMI", Kind: figure.Numbers, Digits: 3},
		figure.Column{Name: "ari", Label: "ARI", Kind: figure.Numbers, Digits: 3},
		figure.Column{Name: "ari_previous", Label: "ARI with the previous", Kind: figure.Numbers, Digits: 3})
	for i, step := range r.steps {
		c := step.clustering
		c.Instance = r.source // for its ground truth
		sizes := slices.Sorted(slices.Values(append(c.Labels.Sizes(), 0, 0)))
		upToOne, _ := slices.BinarySearch(sizes, 2)
		agreement, known := c.Agreement()
		if !known {
			agreement = signed.Agreement{NMI: math.NaN(), ARI: math.NaN()}
		}
		previous := math.NaN()
		if i > 0 {
			previous = sweep.ARI(r.steps[i-1].clustering.Labels, c.Labels)
		}
		t.Add(figure.Number(step.value), figure.Number(c.Cost), figure.Number(step.modularity), figure.Int(c.Clusters), figure.Int(upToOne-2),
			figure.Int(sizes[len(sizes)-1]), figure.Int(sizes[len(sizes)-2]), figure.Number(agreement.NMI), figure.Number(agreement.ARI), figure.Number(previous))
		t.Clock = t.Clock || c.cutShort()
	}
	for _, note := range r.parameter.notes {
		t.Notes = append(t.Notes, markup.Literal(note))
	}
	if len(r.steps) > 0 && r.steps[0].clustering.Rules != nil {
		t.Notes = append(t.Notes, markup.Literal("Every clustering keeps the rules: "+r.steps[0].clustering.Rules.String()+"."))
	}
	if last := len(r.steps) - 1; last >= 0 && r.steps[last].clustering.Status == cluster.Interrupted {
		t.Notes = append(t.Notes, "The search at the last value was interrupted.")
	}
	if len(r.steps) < r.planned {
		t.Clock, t.Notes = true, append(t.Notes, fmt.Sprintf("The sweep was interrupted after %d of %d values.", len(r.steps), r.planned))
	}
	return t
}

// qualityColumns names Q and the agreement with the ground truth, where there are such.
func (r *SweepResult) qualityColumns() (names []string) {
	if r.hasModularity() {
		names = append(names, "modularity")
	}
	if r.source.Truth() != nil {
		names = append(names, "nmi", "ari")
	}
	return names
}

func (r *SweepResult) hasModularity() bool {
	return len(r.steps) > 0 && !math.IsNaN(r.steps[0].modularity)
}

// Table returns a row for each value: the clusters and their sizes, the cost, Q if there
// is one, the agreement with any ground truth, and that with the clustering at the previous value.
func (r *SweepResult) Table() *figure.Table {
	sizes := []string{r.parameter.name, "clusters", "alone", "largest", "second", "cost"}
	t := r.allColumns().Select(slices.Concat(sizes, r.qualityColumns(), []string{"ari_previous"})...)
	if r.aim == nil || len(r.finished()) == 0 {
		return t
	}
	for _, step := range r.steps { // so that close values differ
		digits, _, _ := strings.Cut(strconv.FormatFloat(math.Abs(step.value), 'e', -1, 64), "e")
		t.Columns[0].Digits = max(t.Columns[0].Digits, len(digits)-1)
	}
	if r.aim.pairs > 0 {
		t.Columns = append(t.Columns, intColumn("pairs_right", "labelled pairs right"))
		for i, step := range r.steps {
			t.Rows[i] = append(t.Rows[i], figure.Int(r.aim.pairs-r.aim.miss(step.clustering.Labels).Wrong))
		}
	}
	_, note := r.nearest()
	t.Notes = append(t.Notes, markup.Literal(note))
	return t
}

// Ranges returns a row for each run of values over which the clustering holds still: any two
// of its clusterings have an ARI of at least 0.9. The most typical of them stands for the run.
func (r *SweepResult) Ranges() *figure.Table {
	r = r.evenlySpaced()
	all := r.allColumns()
	typical := all.Select(slices.Concat([]string{r.parameter.name, "clusters", "alone", "largest", "second"}, r.qualityColumns())...)
	typical.Columns[0].Label = "typical " + r.parameter.symbol
	t := figure.NewTable("Where the clustering of "+r.source.label()+" holds still", slices.Concat([]figure.Column{
		{Name: "from", Kind: figure.Numbers}, {Name: "to", Kind: figure.Numbers}, {Name: "values", Kind: figure.Ints},
		{Name: "least_ari", Label: "least ARI within", Kind: figure.Numbers, Digits: 3},
	}, typical.Columns)...)
	t.Clock = all.Clock
	ranges := r.ranges()
	for _, still := range ranges {
		t.Add(slices.Concat([]figure.Cell{figure.Number(r.steps[still.First].value), figure.Number(r.steps[still.Last].value),
			figure.Int(still.Len()), figure.Number(still.LeastARI)}, typical.Rows[still.Typical])...)
	}
	note := fmt.Sprintf("Any two clusterings of a range have an ARI of at least %v.", sweep.Still)
	if best, found := r.steadiest(ranges); found {
		note += " The steadiest is at " + r.parameter.setTo(r.steps[best.Typical].value) + "."
	} else if len(ranges) == 0 {
		note = fmt.Sprintf("It holds still nowhere: no two neighbouring values have an ARI of %v. Closer values may.", sweep.Still)
	}
	t.Notes = []string{note}
	return t
}

const lambdaAxis = "λ (an absent pair weighs −λ)"

// sweepChart draws the columns of a sweep's table against its parameter.
type sweepChart struct {
	table *figure.Table
	axis  figure.Axis
	x     []float64
}

func (r *SweepResult) chart() sweepChart {
	c := sweepChart{table: r.allColumns(), axis: figure.Axis{Label: r.parameter.axis}}
	c.x = c.column(r.parameter.name)
	if r.parameter.name == choice.OverAbsent && slices.Max(c.x) < 0 { // a logarithmic axis has no negative numbers
		c.axis.Label = lambdaAxis
		for i := range c.x {
			c.x[i] = -c.x[i]
		}
	}
	c.axis.Log = r.parameter.scale && !slices.ContainsFunc(c.x, func(x float64) bool { return x <= 0 })
	return c
}

func (c sweepChart) column(name string) []float64 {
	values, _ := c.table.Numbers(name) // the names are those of allColumns
	return values
}

func (c sweepChart) line(label, name string) figure.Series {
	return figure.Line(label, c.x, c.column(name))
}

func (c sweepChart) panel(y string, series ...figure.Series) figure.Panel {
	return figure.Panel{X: c.axis, Y: figure.Axis{Label: y}, Series: series}
}

func (c sweepChart) sizes() figure.Panel {
	return c.panel("nodes", c.line("largest cluster", "largest"), c.line("second largest", "second"))
}

// neighbours puts the ARI of two neighbouring values halfway between them.
func (c sweepChart) neighbours() figure.Series {
	halfway := make([]float64, len(c.x)-1)
	for i := range halfway {
		if halfway[i] = float64(c.x[i]/2) + float64(c.x[i+1]/2); c.axis.Log {
			halfway[i] = math.Sqrt(c.x[i]) * math.Sqrt(c.x[i+1])
		}
	}
	return figure.Line("ARI of neighbouring values", halfway, c.column("ari_previous")[1:])
}

// Figure returns the number of clusters, the sizes of the two largest, the agreement, and Q if there is one.
// Two rules mark the steadiest range, or one the value that is nearest to an aim.
func (r *SweepResult) Figure() *figure.Figure {
	c := r.chart()
	several := c.line("clusters of two or more", "clusters")
	for i, alone := range c.column("alone") {
		several.Y[i] -= alone
	}
	counts := c.panel("clusters", c.line("all clusters", "clusters"))
	if slices.Max(c.column("alone")) > 0 {
		counts.Series = append(counts.Series, several)
	}
	counts.Y.Log = slices.Max(counts.Series[0].Y) > 30
	agreement := c.panel("agreement", c.neighbours())
	if r.source.Truth() != nil {
		agreement.Series = append(agreement.Series, c.line("ARI with the ground truth", "ari"), c.line("NMI with the ground truth", "nmi"))
	}
	f := figure.New(c.table.Title, counts, c.sizes(), agreement)
	if r.hasModularity() {
		f.Columns, f.Panels = 2, append(f.Panels, c.panel("modularity Q at that γ", c.line("Q", "modularity")))
	}
	if r.aim != nil {
		aimed := r.BestValue()
		if i := slices.IndexFunc(r.steps, func(s sweepStep) bool { return s.value == aimed }); i >= 0 {
			for k := range f.Panels {
				f.Panels[k].Rules = []figure.Rule{{Label: "nearest to the aim", At: c.x[i], Vertical: true}}
			}
		}
	} else if best, found := r.steadiest(r.ranges()); found {
		const ends = "ends of the steadiest range"
		for i := range f.Panels {
			f.Panels[i].Rules = []figure.Rule{{Label: ends, At: c.x[best.First], Vertical: true}, {Label: ends, At: c.x[best.Last], Vertical: true}}
		}
	}
	f.Clock = c.table.Clock
	return f
}

// Slider returns the picture of each clustering, under a slider over the values.
func (r *SweepResult) Slider() *figure.Figure {
	frames := make([]*figure.Figure, len(r.steps))
	for i, step := range r.steps {
		frames[i] = r.clustering(step).Figure()
		frames[i].Title = r.parameter.short + " = " + spellValue(step.value)
	}
	return figure.Sweep("The clusters of "+r.source.label()+" at each "+r.parameter.symbol, frames...)
}

// View is what Show draws: the figure, the ranges and the table.
func (r *SweepResult) View() figure.View { return figure.View{r.Figure(), r.Ranges(), r.Table()} }
