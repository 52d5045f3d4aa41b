package report

import (
	"bytes"
	"cmp"
	"encoding/base64"
	"fmt"
	"maps"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/net/html"
)

// A single file has no archive beside its page. Each file of the report is the data URL
// of an element that names it in this attribute, so what verify reads is what a reader gets.
const fileAttribute = "data-file"

// singleFile returns the report as one page. Its notebooks hold no copy of ECharts, which would be most of its size.
func (c *contents) singleFile() ([]byte, error) {
	files, err := c.withNotebooks(nil)
	if err != nil {
		return nil, err
	}
	s := &site{contents: &contents{c.manifest, c.notebooks, files, c.templates}, single: true}
	p := page{Title: indexTitle, Articles: s.articles()}
	if p.Shown = p.Articles; len(p.Shown) == 1 {
		p.Title = p.Shown[0].Entry.Title
	}
	for _, a := range p.Articles {
		if a.Preview != "" && len(p.Shown) > 1 {
			files[a.Preview] = []byte(previewOf(a.notebook))
		}
	}
	embedFonts(files)
	maps.DeleteFunc(files, func(name string, _ []byte) bool {
		return strings.HasPrefix(name, path.Dir(echartsFile)) && !p.Charts() || strings.HasPrefix(name, path.Dir(katexFile)) && !p.Formulas()
	})
	manifest := *c.manifest
	manifest.Files = hashes(files)
	if files[manifestFile], err = manifest.encode(); err != nil {
		return nil, err
	}
	return s.render("single", p)
}

var fontSources = regexp.MustCompile(`src:url\((fonts/[^)]+\.woff2)\)[^;}]*`)

// embedFonts moves KaTeX's fonts into its style sheet.
func embedFonts(files map[string][]byte) {
	if files[katexStyle] == nil {
		return
	}
	files[katexStyle] = fontSources.ReplaceAllFunc(files[katexStyle], func(sources []byte) []byte {
		name := path.Join(path.Dir(katexStyle), string(fontSources.FindSubmatch(sources)[1]))
		defer delete(files, name)
		return []byte("src:url(" + fileURL(name, files[name]) + `) format("woff2")`)
	})
}

// mediaTypes is fixed, where the system's table would give each machine another page.
var mediaTypes = map[string]string{
	".css": "text/css", ".csv": "text/csv", ".ipynb": "application/x-ipynb+json", ".js": "text/javascript;charset=utf-8",
	".json": "application/json", ".pdf": "application/pdf", ".svg": "image/svg+xml", ".woff2": "font/woff2",
}

func fileURL(name string, content []byte) string {
	return "data:" + cmp.Or(mediaTypes[path.Ext(name)], "application/octet-stream") + ";base64," + base64.StdEncoding.EncodeToString(content)
}

// openSingleFile reads the files out of a page.
func openSingleFile(file string) (*stored, error) {
	page, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	r := &stored{page: page, pageName: path.Base(file), files: map[string][]byte{}}
	for tokens := html.NewTokenizer(bytes.NewReader(page)); tokens.Next() != html.ErrorToken; {
		attributes := tokens.Token().Attr
		value := func(key string) string {
			if i := slices.IndexFunc(attributes, func(a html.Attribute) bool { return a.Key == key }); i >= 0 {
				return attributes[i].Val
			}
			return ""
		}
		name := value(fileAttribute)
		if name == "" {
			continue
		}
		_, encoded, found := strings.Cut(value("href")+value("src"), ";base64,")
		content, err := base64.StdEncoding.DecodeString(encoded)
		if earlier, twice := r.files[name]; err != nil || !found || twice && !bytes.Equal(earlier, content) {
			return nil, fmt.Errorf("%s is damaged: its copy of %s cannot be read, or it holds two that differ", file, name)
		}
		r.files[name] = content
	}
	manifest, found := r.files[manifestFile]
	if !found {
		return nil, fmt.Errorf("%s is not a whole report: it holds no manifest. Give a report's folder, or a page from --single-file", file)
	}
	delete(r.files, manifestFile)
	r.manifest, err = parseManifest(file, manifest)
	return r, err
}
