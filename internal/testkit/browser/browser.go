// Package browser drives a headless Chromium that can reach nothing but this machine.
package browser

import (
	"context"
	"net/url"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"

	"github.com/ccnb-go/corrclust/internal/testkit"
)

// Page is one tab. Its methods fail the test on any error.
type Page struct {
	// Context is for chromedp's own actions.
	Context context.Context

	t        testing.TB
	mutex    sync.Mutex
	problems []string
}

// Start opens a tab in CCNB_TEST_CHROMIUM, or else in the Chromium on PATH.
func Start(t testing.TB) *Page {
	t.Helper()
	options := append(slices.Clone(chromedp.DefaultExecAllocatorOptions[:]),
		chromedp.ExecPath(find(t)), chromedp.DisableGPU, chromedp.WindowSize(1280, 1000),
		chromedp.StartTimeout(2*time.Minute),
		chromedp.Flag("no-sandbox", os.Geteuid() == 0), // Chromium will not start as root otherwise
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("disable-quic", true),
		chromedp.Flag("no-proxy-server", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost"))
	allocator, stopBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	t.Cleanup(stopBrowser)
	ctx, closeTab := chromedp.NewContext(allocator)
	t.Cleanup(closeTab)
	page := &Page{Context: ctx, t: t}
	if err := chromedp.Listen(ctx, page.observe); err != nil {
		t.Fatalf("starting Chromium: %v", err)
	}
	return page
}

func find(t testing.TB) string {
	t.Helper()
	for _, name := range []string{os.Getenv("CCNB_TEST_CHROMIUM"), "chromium", "chromium-browser", "google-chrome"} {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	testkit.Missing(t, "Chromium (see CCNB_TEST_CHROMIUM)")
	return ""
}

func (p *Page) observe(event any) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		text := event.ExceptionDetails.Text
		if thrown := event.ExceptionDetails.Exception; thrown != nil {
			text += " " + thrown.Description
		}
		p.problems = append(p.problems, text)
	case *runtime.EventConsoleAPICalled:
		if event.Type == "error" {
			text := "console.error:"
			for _, arg := range event.Args {
				text += " " + string(arg.Value) + arg.Description
			}
			p.problems = append(p.problems, text)
		}
	case *log.EventEntryAdded:
		if event.Entry.Level == "error" {
			p.problems = append(p.problems, event.Entry.Text+" "+event.Entry.URL)
		}
	case *network.EventRequestWillBeSent:
		if target, err := url.Parse(event.Request.URL); err == nil && !slices.Contains([]string{"", "127.0.0.1", "localhost"}, target.Hostname()) {
			p.problems = append(p.problems, "a request for "+event.Request.URL)
		}
	}
}

// Problems returns the console errors, uncaught exceptions and requests for other
// hosts since its last call.
func (p *Page) Problems() []string {
	p.t.Helper()
	Eval[bool](p, "true") // the browser answers only after it has sent its earlier events
	p.mutex.Lock()
	defer p.mutex.Unlock()
	problems := p.problems
	p.problems = nil
	return problems
}

// Do runs chromedp's actions.
func (p *Page) Do(actions ...chromedp.Action[chromedp.Void]) {
	p.t.Helper()
	run(p, chromedp.Steps(actions...))
}

// Open loads a URL, or a file given by its absolute path.
func (p *Page) Open(address string) {
	p.t.Helper()
	if address[0] == '/' {
		address = (&url.URL{Scheme: "file", Path: address}).String()
	}
	p.Do(chromedp.Navigate(address))
}

// WaitFor waits until a JavaScript expression is truthy.
func (p *Page) WaitFor(expression string) {
	p.t.Helper()
	for deadline := time.Now().Add(patience); !Eval[bool](p, "!!("+expression+")"); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("still false after %s: %s\nproblems: %q", patience, expression, p.Problems())
		}
	}
}

// Screenshot writes the whole page to a PNG file.
func (p *Page) Screenshot(path string) {
	p.t.Helper()
	if err := os.WriteFile(path, run(p, chromedp.FullScreenshot(100)), 0o666); err != nil {
		p.t.Fatal(err)
	}
}

// Eval returns the value of a JavaScript expression, or of the promise that it gives.
func Eval[T any](p *Page, expression string) T {
	p.t.Helper()
	return run(p, chromedp.Evaluate[T](expression, chromedp.EvalAwaitPromise))
}

// patience only turns a hang into a failure. It is no speed target.
const patience = 3 * time.Minute

func run[T any](p *Page, action chromedp.Action[T]) T {
	p.t.Helper()
	ctx, cancel := context.WithTimeout(p.Context, patience)
	defer cancel()
	value, err := chromedp.Run(ctx, action)
	if err != nil {
		p.t.Fatalf("Chromium: %v", err)
	}
	return value
}
