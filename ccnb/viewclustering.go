package ccnb

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/ccnb/cluster"
	"github.com/ccnb-go/corrclust/ccnb/figure"
	"github.com/ccnb-go/corrclust/internal/draw/markup"
	"github.com/ccnb-go/corrclust/internal/solve/bound"
)

func (c *Clustering) cutShort() bool {
	return c.clock || c.Status == cluster.TimeLimit || c.Status == cluster.Interrupted
}

var rulesKept = figure.Column{Name: "rules_kept", Label: "rules kept", Kind: figure.Texts}

// Table returns the cost, its guarantee and the agreement with the ground truth, in one row.
func (c *Clustering) Table() *figure.Table {
	b := c.bound()
	t := newFacts("Clustering of " + c.Instance.label() + ": " + markup.Literal(c.Guarantee()))
	c.call.Shows(t.Title)
	t.text("method", c.Method)
	if c.Rules != nil {
		t.text("rules", c.Rules.String())
		if err := c.CheckRules(); err != nil {
			t.add(rulesKept, figure.Text("no"))
			t.note("It breaks a rule: " + err.Error() + ".")
		} else {
			t.add(rulesKept, figure.Text("yes"))
		}
	}
	t.count("clusters", "", c.Clusters)
	if c.Bounded {
		t.modularityBounds(b, costDigits)
	} else if b.Modularity != nil {
		t.number("modularity", "modularity Q", costDigits, b.Modularity.Q)
	}
	t.cost(b)
	if c.Bounded {
		ratio, defined := b.Ratio()
		if !defined {
			ratio = math.NaN()
		}
		t.lower("lower bound", b)
		if c.BoundFrom != "" {
			t.add(figure.Column{Name: "bound_from", Label: "bound from", Kind: figure.Texts}, figure.Text(bound.OriginInWords(c.BoundFrom)))
		}
		if c.Rules != nil {
			t.add(figure.Column{Name: "bound_on", Label: "bound on", Kind: figure.Texts}, figure.Text("the optimum"+string(b.Scope)))
		}
		t.outward("ratio", "cost/lower bound", 5, ratio, figure.Up, b.Optimal)
	}
	t.text("status", string(c.Status))
	t.agreement(c)
	t.note(c.Notes...)
	t.Clock = c.cutShort()
	return t.Table
}

// Timings returns the seconds that the clustering took, also when it came from the cache.
func (c *Clustering) Timings() *figure.Table { return timings(c.Seconds) }

func (c *Clustering) figure(panels ...figure.Panel) *figure.Figure {
	origin := markup.Literal(c.Method)
	if c.Rules != nil && c.CheckRules() == nil {
		origin += "; " + c.Rules.String()
	}
	title := "The clusters of " + c.Instance.label() + " (" + origin + ")"
	c.call.Shows(title)
	return &figure.Figure{Title: title, Panels: panels, Clock: c.cutShort()}
}

// HeatMap returns the weights as a matrix ordered by cluster.
func (c *Clustering) HeatMap() *figure.Figure {
	return c.figure(figure.ClusterMatrix(c.Instance.Instance, c.Labels))
}

// Network returns the listed pairs as a network coloured by cluster.
func (c *Clustering) Network() *figure.Figure {
	return c.figure(figure.ClusterNetwork(c.Instance.Instance, c.Labels))
}

// Figure returns the HeatMap if the listed pairs are dense, and otherwise the Network.
func (c *Clustering) Figure() *figure.Figure { return c.figure(c.Instance.picture(c.Labels)) }

// View is what Show draws: the table, the figure and the timings.
func (c *Clustering) View() figure.View {
	f := c.Figure()
	f.Caption = describeSizes(c.Labels.Sizes())
	return figure.View{c.Table(), f, c.Timings()}
}

func describeSizes(sizes []int) string {
	const listed = 8
	if len(sizes) == 0 {
		return ""
	}
	slices.Sort(sizes)
	singletons, _ := slices.BinarySearch(sizes, 2)
	slices.Reverse(sizes)
	text := "Cluster sizes: " + strings.ReplaceAll(strings.Trim(fmt.Sprint(sizes[:min(len(sizes), listed)]), "[]"), " ", ", ")
	if len(sizes) <= listed {
		return text + "."
	}
	return fmt.Sprintf("%s and %d more. Nodes alone: %d.", text, len(sizes)-listed, singletons)
}
