package testkit

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Notebook returns an .ipynb file with a cell for each source. A source that
// begins with "#" is Markdown.
func Notebook(t testing.TB, sources ...string) []byte {
	t.Helper()
	type cell struct {
		Type   string `json:"cell_type"`
		Source string `json:"source"`
	}
	var cells []cell
	for _, source := range sources {
		kind := "code"
		if strings.HasPrefix(source, "#") {
			kind = "markdown"
		}
		cells = append(cells, cell{kind, source})
	}
	content, err := json.Marshal(struct {
		Cells  []cell `json:"cells"`
		Format int    `json:"nbformat"`
	}{cells, 4})
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// WriteFile writes a file, with its folders, and returns its path.
func WriteFile[Content string | []byte](t testing.TB, path string, content Content) string {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// ReadFile returns a file's text.
func ReadFile(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}
