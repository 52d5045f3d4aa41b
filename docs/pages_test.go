// Package docs tests the manual: its links, and its examples, which contributing.md says how to mark.
package docs

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// page is a file of the manual.
type page struct {
	path   string
	prose  string // the text outside the blocks
	blocks []block
}

// block is a fenced block of code. Its marks are the words after its language.
type block struct {
	line     int // of its first line of text
	language string
	marks    []string
	text     string
}

func (b block) is(mark string) bool { return slices.Contains(b.marks, mark) }

func readPage(t *testing.T, path string) page {
	t.Helper()
	p := page{path: path}
	var open *block
	for i, line := range strings.SplitAfter(testkit.ReadFile(t, path), "\n") {
		info, isFence := strings.CutPrefix(line, "```")
		switch {
		case isFence && open == nil:
			language, marks, _ := strings.Cut(strings.TrimSpace(info), " ")
			open = &block{line: i + 2, language: language, marks: strings.Fields(marks)}
		case isFence:
			p.blocks, open = append(p.blocks, *open), nil
		case open != nil:
			open.text += line
		default:
			p.prose += line
		}
	}
	if open != nil {
		t.Fatalf("%s:%d: the block has no end", path, open.line)
	}
	return p
}

func readManual(t *testing.T) (pages []page) {
	t.Helper()
	paths, err := filepath.Glob("*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, path := range append(paths, "../README.md") {
		pages = append(pages, readPage(t, path))
	}
	return pages
}

var (
	heading     = regexp.MustCompile(`(?m)^#+ (.*)$`)
	punctuation = regexp.MustCompile(`[^\pL\pN _-]`)
	linkTarget  = regexp.MustCompile(`\]\(([^):\s]+)\)`)
)

// anchors returns the names that GitHub gives the page's headings.
func (p page) anchors() (names []string) {
	for _, match := range heading.FindAllStringSubmatch(p.prose, -1) {
		words := punctuation.ReplaceAllString(strings.ToLower(match[1]), "")
		names = append(names, strings.ReplaceAll(words, " ", "-"))
	}
	return names
}

func TestEveryLinkLeadsToAFileOrAHeading(t *testing.T) {
	for _, p := range readManual(t) {
		for _, match := range linkTarget.FindAllStringSubmatch(p.prose, -1) {
			file, anchor, _ := strings.Cut(match[1], "#")
			target := p.path
			if file != "" {
				target = filepath.Join(filepath.Dir(p.path), file)
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", p.path, err)
			} else if anchor != "" && !slices.Contains(readPage(t, target).anchors(), anchor) {
				t.Errorf("%s: %s has no heading %s", p.path, target, anchor)
			}
		}
	}
}

func TestTheReadmeListsEveryPage(t *testing.T) {
	pages := readManual(t)
	readme := pages[len(pages)-1]
	for _, p := range pages[:len(pages)-1] {
		if !strings.Contains(readme.prose, "(docs/"+p.path+")") {
			t.Errorf("the README has no link to %s", p.path)
		}
	}
}
