package report

import (
	"bytes"
	"context"
	"fmt"
	"maps"
	"net/url"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// checkPages holds the pages against the stored notebooks, by making them again from those.
func (v *verifier) checkPages(ctx context.Context, e *engine) error {
	if slices.Contains(v.notebooks, nil) {
		return nil
	}
	c := &contents{manifest: v.manifest, notebooks: v.notebooks, files: maps.Clone(v.used)}
	if err := v.addAssets(ctx, e, c.files); err != nil {
		return err
	}
	s := &site{contents: c, single: v.isSingleFile()}
	articles := s.articles()
	for _, a := range articles {
		if _, err := v.read(a.Preview); a.Preview != "" && err == nil {
			if content, _ := v.use(a.Preview); string(content) != string(previewOf(a.notebook)) {
				v.differs("%s is not the first figure of %s", a.Preview, a.Entry.Name)
			}
		}
	}
	files, err := v.makePages(*c)
	if err != nil {
		return err
	} else if v.isSingleFile() {
		v.checkPage(v.pageName, v.page, files[v.pageName], articles)
		return nil
	}
	check := func(name string, shown ...*article) {
		if _, err := v.read(name); err != nil && v.firstRelease {
			return // if the manifest lists it, checkHashes has said so
		}
		if page, found := v.use(name); found {
			v.checkPage(name, page, files[name], shown)
		}
	}
	check(indexFile)
	for _, a := range articles {
		check(a.Entry.pageFile(), a)
	}
	v.checkIndexLinks()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if v.firstRelease && !strings.HasPrefix(name, assetsFolder) {
			continue
		}
		if content, found := v.use(name); found && !strings.HasSuffix(name, ".html") && !bytes.Equal(content, files[name]) {
			v.differs("%s is not the file that ccnb writes", name)
		}
	}
	return nil
}

// makePages returns the files that the contents give. For a report of another ccnb it tries
// each release's templates too, and takes those that agree furthest with the report's pages.
func (v *verifier) makePages(c contents) (best map[string][]byte, err error) {
	folders := templateFolders()
	if v.sameCode || v.firstRelease {
		folders = []string{todaysTemplates}
	}
	furthest := -1
	for _, c.templates = range folders {
		files, agreed := map[string][]byte{}, 0
		if v.isSingleFile() {
			files[v.pageName], err = c.singleFile()
			agreed = firstDifference(v.page, files[v.pageName])
		} else {
			files, err = c.folderFiles()
			for name, content := range files {
				if path.Ext(name) == ".html" {
					page, _ := v.read(name) // one that is gone agrees with none
					agreed += firstDifference(page, content)
				}
			}
		}
		if err != nil {
			return nil, err
		} else if agreed > furthest {
			best, furthest = files, agreed
		}
	}
	return best, nil
}

// addAssets adds this machine's copy of each script that the report has, or failing that the report's own.
func (v *verifier) addAssets(ctx context.Context, e *engine, files map[string][]byte) (err error) {
	var installed map[string][]byte
	stored := slices.DeleteFunc(v.names(), func(name string) bool { return !strings.HasPrefix(name, assetsFolder) })
	if len(stored) > 0 {
		if installed, err = installAssets(ctx, e.Log); err != nil {
			return err
		}
	}
	for _, library := range []string{echartsFile, katexFile} {
		folder := path.Dir(library) + "/"
		names := slices.DeleteFunc(slices.Clone(stored), func(name string) bool { return !strings.HasPrefix(name, folder) })
		for _, name := range names {
			if content, _ := v.use(name); installed[library] == nil {
				files[name] = content
			}
		}
		for name, content := range installed {
			if len(names) > 0 && strings.HasPrefix(name, folder) {
				files[name] = content
			}
		}
		if len(names) > 0 && installed[library] == nil {
			v.skip(script, "%s: this machine has no copy to compare it with", folder)
		}
	}
	return nil
}

var linkPattern = regexp.MustCompile(`href="([^"#:]+\.html)"`)

// checkIndexLinks finds the page of a notebook that was dropped from the manifest.
func (v *verifier) checkIndexLinks() {
	for _, match := range linkPattern.FindAllSubmatch(v.used[indexFile], -1) {
		name, _ := url.PathUnescape(string(match[1])) // a malformed link leads to no file
		if _, err := v.read(name); err == nil && v.used[name] == nil {
			v.differs("%s links to %s, which the manifest does not list", indexFile, name)
		}
	}
}

// checkPage compares a page with the one that this ccnb makes of the same notebooks.
func (v *verifier) checkPage(name string, page, expected []byte, shown []*article) {
	if bytes.Equal(page, expected) {
		return
	}
	lines, expectedLines := visibleLines(string(page)), visibleLines(string(expected))
	switch {
	case v.firstRelease:
		v.checkFirstLayout(name, string(page), expectedLines, shown)
	case slices.Equal(lines, expectedLines):
		v.differs("%s has the right text, but its markup, pictures or scripts are not those of its notebooks", name)
	default:
		i := firstDifference(lines, expectedLines)
		v.differs("%s shows %.200q, where its notebooks and the manifest give %.200q", name, append(lines, "")[i], append(expectedLines, "")[i])
	}
}

func (v *verifier) skipFirstLayout() {
	v.skip(layout, "the styles and the scripts of the pages, which the first release wrote; their text was compared")
}

// checkFirstLayout checks a page from the templates of format 1. Each cell must hold its outputs unchanged,
// all prose and code must be there, and the rest may bring no number or word of its own.
func (v *verifier) checkFirstLayout(name, page string, expectedLines []string, shown []*article) {
	v.skipFirstLayout()
	var wanted []string
	most := len(v.notebooks)
	for _, a := range shown {
		for _, cell := range a.Cells {
			wanted = slices.Concat(wanted, visibleLines(string(cell.Prose)), visibleLines("<pre>"+string(cell.Code)))
			start, end := cellSpan(page, cell.ID)
			markup := page[start:end]
			for _, output := range slices.Concat(cell.Shown, cell.Folded) {
				held := strings.Contains("\n"+strings.Join(visibleLines(markup), "\n")+"\n", "\n"+strings.Join(linesOf(output), "\n")+"\n") || len(linesOf(output)) == 0
				if output.HTML != "" && output.Class == "" {
					held = strings.Contains(markup, string(output.HTML))
				}
				if !held {
					v.differs("%s, %s: the page does not show an output as the notebook has it", name, strings.ReplaceAll(cell.ID, "-", " "))
				}
				wanted = append(wanted, linesOf(output)...)
			}
		}
	}
	rest := visibleLines(page)
	for _, line := range wanted {
		if i := slices.Index(rest, line); i >= 0 {
			rest = slices.Delete(rest, i, i+1)
		} else {
			v.differs("%s lacks %.200q, which its notebook has", name, line)
		}
	}
	// That layout counts cells and tables, and repeats what the manifest says.
	m := v.manifest
	footer := []string{m.Created.Format("2 January 2006, 15:04"), m.Versions.String(), m.Profile}
	known := slices.Concat(firstLayoutWords, expectedLines, footer)
	for i, entry := range m.Notebooks {
		known = append(known, entry.Name, fmt.Sprint(entry.Seconds))
		most = max(most, len(entry.Exhibits), len(v.notebooks[i].Cells))
	}
	for _, step := range m.steps() {
		known = append(known, step.Subject, shortFingerprint(step.Fingerprint), step.Citation)
	}
	numbers := numberPattern.FindAllString(strings.Join(known, "\n"), -1)
	isForeign := func(number string) bool {
		n, err := strconv.Atoi(number)
		return (err != nil || n < 0 || n > most) && !slices.Contains(numbers, number)
	}
	for _, line := range rest {
		if slices.ContainsFunc(numberPattern.FindAllString(line, -1), isForeign) || !consistsOf(line, known) {
			v.differs("%s shows %.200q, which is in neither its notebooks nor the manifest", name, line)
		}
	}
}

// consistsOf reports whether the words of a line are those of some phrases, one after another.
func consistsOf(line string, phrases []string) bool {
	words := lettersOf(line)
	reached := make([]bool, len(words)+1)
	reached[0] = true
	for i := range words {
		for _, phrase := range phrases {
			if !reached[i] {
				break
			}
			if part := lettersOf(phrase); slices.Equal(part, words[i:min(i+len(part), len(words))]) {
				reached[i+len(part)] = true
			}
		}
	}
	return reached[len(words)]
}

var cellStart = regexp.MustCompile(`<section class="cell[^"]*"`)

// cellSpan finds the markup of a cell. It is empty if the page has no such cell.
func cellSpan(page, id string) (start, end int) {
	for _, span := range slices.Backward(cellStart.FindAllStringIndex(page, -1)) {
		if strings.HasPrefix(page[span[1]:], ` id="`+id+`"`) {
			if next := cellStart.FindStringIndex(page[span[1]:]); next != nil {
				return span[0], span[1] + next[0]
			}
			return span[0], len(page)
		}
	}
	return 0, 0
}
