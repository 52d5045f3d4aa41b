package report

import (
	"bytes"
	"cmp"
	"embed"
	"fmt"
	"html"
	"html/template"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strings"

	"github.com/yuin/goldmark/parser"

	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

const (
	indexTitle = "Correlation clustering report"
	// clockTag, on a cell, says that its outputs will differ from run to run.
	clockTag = "clock"
	// detailsTag, on a cell, folds its outputs away with its code.
	detailsTag = "details"
)

//go:embed pages released
var pageFiles embed.FS

// todaysTemplates is the folder of the templates that a new report is made with.
const todaysTemplates = "pages"

func shortFingerprint(fingerprint string) string { return fingerprint[:min(len(fingerprint), 16)] }

// link returns the address of a file of the report, whose name may hold # or ?.
func link(name string) string { return (&url.URL{Path: name}).String() }

func parameters(step provenance.Step) string {
	var pairs []string
	for _, name := range slices.Sorted(maps.Keys(step.Parameters)) {
		pairs = append(pairs, name+" = "+step.Parameters[name])
	}
	return strings.Join(pairs, ", ")
}

// site lays out contents as linked pages, or as a single one.
type site struct {
	*contents
	single bool
}

// file returns the attributes with which an element, through href or src, gets a file of the report.
func (s *site) file(attribute, name string) template.HTMLAttr {
	if !s.single {
		return template.HTMLAttr(attribute + `="` + html.EscapeString(link(name)) + `"`)
	}
	return template.HTMLAttr(fileAttribute + `="` + html.EscapeString(name) + `" ` + attribute + `="` + fileURL(name, s.files[name]) + `"`)
}

// idPrefix keeps apart the cells of notebooks that share a page.
func (s *site) idPrefix(notebook int) string {
	if !s.single || len(s.notebooks) == 1 {
		return ""
	}
	return fmt.Sprint("notebook-", notebook+1, "-")
}

func (s *site) address(notebook int) string {
	if s.single {
		return "#" + s.idPrefix(notebook) + "top"
	}
	return link(s.manifest.Notebooks[notebook].pageFile())
}

func (s *site) render(name string, p page) ([]byte, error) {
	functions := template.FuncMap{
		"parameters": parameters, "count": words.Count, "size": size, "base": path.Base, "short": shortFingerprint, "file": s.file,
	}
	templates, err := template.New("").Funcs(functions).ParseFS(pageFiles, cmp.Or(s.templates, todaysTemplates)+"/*")
	if err != nil {
		return nil, err
	}
	var content bytes.Buffer
	p.Manifest, p.Single, p.files = s.manifest, s.single, s.files
	err = templates.ExecuteTemplate(&content, name, p)
	return content.Bytes(), err
}

// page is what a template draws. The templates in released/ read it too, so its fields and those of its articles must stay.
type page struct {
	Title string
	// Articles are all of the report's, and Shown those that the page holds.
	Articles, Shown []*article
	Manifest        *Manifest
	Single          bool
	files           map[string][]byte
}

// Has reports whether the report holds a file.
func (p page) Has(name string) bool { return p.files[name] != nil }

// Licences lists those of the assets.
func (p page) Licences() []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(p.files)), func(name string) bool {
		return !strings.HasPrefix(name, assetsFolder) || path.Ext(name) != ""
	})
}

// Charts reports whether the page needs ECharts.
func (p page) Charts() bool {
	return slices.ContainsFunc(p.Shown, func(a *article) bool { return slices.ContainsFunc(a.notebook.Cells, hasChart) })
}

// Formulas reports whether any page of the report needs KaTeX.
func (p page) Formulas() bool {
	return slices.ContainsFunc(p.Articles, func(a *article) bool { return a.formulas })
}

// Data returns a step for each instance that was loaded.
func (p page) Data() []provenance.Step {
	return distinct(p.Manifest.steps(), func(step provenance.Step) string {
		if step.Call != "load" || step.Missing != "" {
			return ""
		}
		return step.Subject + step.Fingerprint
	})
}

// article is a notebook as a reader sees it.
type article struct {
	Entry             *Entry
	Address, IDPrefix string
	Summary           template.HTML
	Sections          []section
	Preview           string
	// Solved names the file of its clusterings, if it has one.
	Solved         string
	Cells          []cellView
	Previous, Next *article

	notebook *notebook.Notebook
	formulas bool
}

type cellView struct {
	ID          string
	Prose, Code template.HTML
	// Shown are the results, and Folded what is only bookkeeping.
	Shown, Folded []outputView
	Downloads     []Exhibit
	// Varies marks a cell with a result that verify cannot compare.
	Varies, Ran bool
}

// outputView has one of HTML, Image and Text.
type outputView struct {
	Class string
	HTML  template.HTML
	Image template.URL
	Text  string
}

func (s *site) articles() []*article {
	text := prose{pages: map[string]string{}}
	for i, entry := range slices.Backward(s.manifest.Notebooks) {
		text.pages[cmp.Or(entry.Source, entry.notebookFile())] = s.address(i)
	}
	articles := make([]*article, len(s.notebooks))
	for i := range articles {
		if i == 0 || !s.single {
			text.ids = parser.NewContext().IDs()
		}
		if articles[i] = s.article(i, text); i > 0 {
			articles[i].Previous, articles[i-1].Next = articles[i-1], articles[i]
		}
	}
	return articles
}

func (s *site) article(i int, text prose) *article {
	a := &article{Entry: s.manifest.Notebooks[i], Address: s.address(i), IDPrefix: s.idPrefix(i), notebook: s.notebooks[i]}
	var allProse template.HTML
	for _, cell := range a.notebook.Cells {
		var view cellView
		if text.attachments = cell.Attachments; cell.Type == notebook.Markdown {
			view.Prose = text.render(string(cell.Source))
			allProse += view.Prose
		} else if cell.Type == notebook.Code {
			view = s.viewCell(a, cell, text)
		}
		a.Cells = append(a.Cells, view)
		a.formulas = a.formulas || slices.ContainsFunc(slices.Concat(view.Shown, view.Folded), func(o outputView) bool { return hasFormula(o.HTML) })
	}
	_, a.Summary = headline(allProse)
	a.Sections, a.formulas = sectionsOf(allProse), a.formulas || hasFormula(allProse)
	if s.files[a.Entry.solvedFile()] != nil {
		a.Solved = a.Entry.solvedFile()
	}
	if previewOf(a.notebook) != "" {
		a.Preview = a.Entry.previewFile()
	}
	return a
}

func hasFormula(markup template.HTML) bool {
	return strings.Contains(string(markup), `<span class="math`)
}

func (s *site) viewCell(a *article, cell *notebook.Cell, text prose) cellView {
	incomplete := slices.Contains(a.Entry.IncompleteCells, cell.Number)
	view := cellView{
		Code: highlight(string(cell.Source)), Downloads: a.Entry.exhibitsIn(cell.Number),
		Varies: cell.HasTag(clockTag), Ran: cell.Number > 0 && !incomplete,
	}
	if cell.Number > 0 {
		view.ID = cellID(a.IDPrefix, cell.Number)
	}
	exhibits := view.Downloads
	for _, output := range cell.Outputs {
		folded := cell.HasTag(detailsTag)
		switch {
		case output.Type == notebook.Failure || output.Name == "stderr" && incomplete:
			folded = false
		case output.Type == notebook.Stream:
			folded = folded || output.Name == "stderr" || notebook.WithoutEchoes(string(output.Text)) == ""
		case output.IsExhibit() && len(exhibits) > 0:
			stopwatch := exhibits[0].Clock && isStopwatch(string(s.files[exhibits[0].Data]))
			folded = folded || stopwatch
			view.Varies, exhibits = view.Varies || exhibits[0].Clock && !stopwatch, exhibits[1:]
		}
		if folded {
			view.Folded = append(view.Folded, viewOutput(output, text))
		} else {
			view.Shown = append(view.Shown, viewOutput(output, text))
		}
	}
	return view
}

func cellID(prefix string, number int) string { return fmt.Sprint(prefix, "cell-", number) }

// imageTypes end with the one that a page prefers.
var imageTypes = []string{"image/jpeg", "image/png", "image/svg+xml"}

var terminalCodes = regexp.MustCompile("\x1b\\[[0-9;]*[a-zA-Z]")

// viewOutput picks an output's richest form. Its HTML is trusted, as is the code that made it.
func viewOutput(output *notebook.Output, text prose) outputView {
	switch data := output.Data; {
	case output.Type == notebook.Failure:
		return outputView{Class: "failure", Text: output.Error}
	case output.Type == notebook.Stream:
		return outputView{Class: output.Name, Text: terminalCodes.ReplaceAllString(strings.TrimRight(string(output.Text), "\n"), "")}
	case data["text/html"] != "":
		return outputView{HTML: template.HTML(data["text/html"])}
	case data["text/markdown"] != "":
		return outputView{Class: "prose", HTML: text.render(string(data["text/markdown"]))}
	}
	view := outputView{Text: string(output.Data["text/plain"])}
	for _, kind := range imageTypes {
		if image := output.Data[kind]; image != "" {
			view.Image = template.URL(dataURL(kind, image))
		}
	}
	return view
}
