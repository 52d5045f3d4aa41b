package figure

import (
	"fmt"
	"html"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/draw/markup"
)

// wrappingText is the most letters of a column that stays on one line however narrow the page is.
const wrappingText = 20

// Bundle returns the table's first rows as HTML and as text.
func (t *Table) Bundle(bool) (map[string]string, error) {
	if err := t.Validate(); err != nil {
		return nil, err
	}
	s := t.sheet(t.screenRows(), forScreen)
	var body string
	if s.header == nil {
		body = s.htmlList()
	} else {
		body = t.htmlRows(s)
	}
	page := `<div class="ccnb-table ` + noMath + `"><style>` + tableStyle + "</style>" + heading(t.Title)
	page += body + footnotes(s.notes) + "</div>"
	return map[string]string{"text/html": page, "text/plain": t.text(s, "%s")}, nil
}

// htmlList sets each value below its label. The layout is in attributes, since Jupyter drops the style sheet
// of an untrusted notebook, and its own floats the labels and the values so that they slip apart.
func (s sheet) htmlList() string {
	const (
		list = `<dl style="display:flex;flex-wrap:wrap">`
		item = `<div style="margin:3px 26px 3px 0"><dt style="%[1]s">%[2]s</dt><dd style="%[1]s">%[3]s</dd></div>`
		flow = "float:none;width:auto"
	)
	var out strings.Builder
	for _, line := range s.lines(markup.HTML, "<b>%s</b>") {
		fmt.Fprintf(&out, item, flow, line[0], line[1])
	}
	return list + out.String() + "</dl>"
}

// htmlRows sets a table with a header. One that is read row by row, as sentences or verdicts are,
// labels each cell, so that a phone can show each row as a card.
func (t *Table) htmlRows(s sheet) string {
	classes := s.htmlClasses()
	cards := slices.Contains(classes, longClass) || slices.ContainsFunc(t.Columns, func(c Column) bool { return c.Mark != "" })
	lines := s.lines(markup.HTML, "<b>%s</b>")
	var out strings.Builder
	if cards {
		out.WriteString(`<div class="ccnb-rows ccnb-cards">`)
	} else {
		out.WriteString(`<div class="ccnb-rows">`)
	}
	out.WriteString("<table><thead><tr>")
	for i, text := range lines[0] {
		fmt.Fprintf(&out, "<th%s>%s</th>", classes[i], text)
	}
	out.WriteString("</tr></thead><tbody>")
	for r, line := range lines[1:] {
		out.WriteString("<tr>")
		for i, text := range line {
			attributes := classes[i]
			if cards {
				attributes += ` data-label="` + html.EscapeString(markup.Plain(s.header[i])) + `"`
			}
			if mark := t.Columns[i].Mark; mark != "" && t.Rows[r][i].Text == mark {
				text = "<mark>" + text + "</mark>"
			}
			fmt.Fprintf(&out, "<td%s>%s</td>", attributes, text)
		}
		out.WriteString("</tr>")
	}
	return out.String() + "</tbody></table></div>"
}

const longClass = ` class="text long"`

// htmlClasses returns each column's class attribute, which says how it is aligned and whether it may wrap.
func (s sheet) htmlClasses() []string {
	classes := make([]string, len(s.numeric))
	for i, numeric := range s.numeric {
		switch {
		case numeric:
		case s.width(i) > longText:
			classes[i] = longClass
		case s.width(i) > wrappingText:
			classes[i] = ` class="text wraps"`
		default:
			classes[i] = ` class="text"`
		}
	}
	return classes
}
