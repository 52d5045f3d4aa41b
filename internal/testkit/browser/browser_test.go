package browser

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// Tests that expect no problems mean nothing unless problems are seen.
func TestProblemsAreSeen(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a page.html")
	const html = `<p>ready</p><img src="absent.png"><script>console.error("logged"); throw new Error("thrown")</script>`
	if err := os.WriteFile(path, []byte(html), 0o666); err != nil {
		t.Fatal(err)
	}
	page := Start(t)
	page.Open(path)
	page.WaitFor(`document.body.innerText.includes("ready")`)
	problems := strings.Join(page.Problems(), "\n")
	for _, want := range []string{"absent.png", "logged", "thrown"} {
		if !strings.Contains(problems, want) {
			t.Errorf("%q is not among the problems:\n%s", want, problems)
		}
	}
	if again := page.Problems(); len(again) > 0 {
		t.Errorf("problems were reported twice: %q", again)
	}
}
