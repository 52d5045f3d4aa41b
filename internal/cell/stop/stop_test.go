package stop_test

import (
	"bufio"
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// kernel runs testdata/cell as GoNB would. All its long calls would take an hour.
type kernel struct {
	t                        *testing.T
	dir, executable, results string
	source, declare          string
}

func newKernel(t *testing.T, built, declare string) *kernel {
	dir := t.TempDir()
	k := &kernel{t, dir, filepath.Join(dir, "cell"), t.TempDir(), testkit.ReadFile(t, "testdata/cell/main.go"), declare}
	must.Do(os.Link(built, k.executable))
	return k
}

// outcome is what a cell printed, and whether the stop button was pressed, which happens as soon as it is working.
type outcome struct {
	printed, notes string
	pressed        bool
}

const (
	press = true
	leave = false
)

// run runs the cell with this body. As in a notebook, another body is another source.
func (k *kernel) run(body string, stops bool, args ...string) (o outcome) {
	k.t.Helper()
	testkit.WriteFile(k.t, filepath.Join(k.dir, "main.go"), k.source+"// "+body)
	ctx, cancel := context.WithTimeout(k.t.Context(), time.Minute)
	defer cancel()
	cell := exec.CommandContext(ctx, k.executable, args...)
	var notes strings.Builder
	cell.Dir, cell.Stderr = k.results, &notes
	cell.Env = append(cell.Environ(), "GONB_TMP_DIR="+k.dir, "CCNB_RESULTS="+k.results, "BODY="+body, "DECLARE="+k.declare, "GOMAXPROCS=1")
	lines := bufio.NewScanner(must.Get(cell.StdoutPipe()))
	must.Do(cell.Start())
	for lines.Scan() {
		if lines.Text() != "working" {
			o.printed += lines.Text() + "\n"
		} else if o.pressed = stops; stops {
			must.Do(cell.Process.Signal(os.Interrupt))
		}
	}
	if err := cell.Wait(); ctx.Err() != nil {
		k.t.Fatalf("the cell %s did not end: %v\n%s%s", body, err, o.printed, &notes)
	}
	o.notes = notes.String()
	return o
}

func (k *kernel) expect(o outcome, printed, notes string) {
	k.t.Helper()
	if !regexp.MustCompile(`(?s)^`+printed+`$`).MatchString(o.printed) || !strings.Contains(o.notes, notes) {
		k.t.Errorf("got\n%s%s\nwant\n%s\n%s", o.printed, o.notes, printed, notes)
	}
}

func TestStopButton(t *testing.T) {
	built := filepath.Join(t.TempDir(), "cell")
	if output, err := exec.Command("go", "build", "-ldflags=-s", "-o", built, "./testdata/cell").CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	const staysStopped = "was stopped before it had finished, and stays so in later cells. To go on, run a cell with `%% continue`"

	t.Run("ends the later calls of the cell, and no later cell", func(t *testing.T) {
		k := newKernel(t, built, "")
		k.expect(k.run("all", press), `load 200
pivot finished
prove interrupted
search interrupted
rules interrupted
exact interrupted
polish interrupted
solve interrupted
ask interrupted 0
sweep interrupted
consensus .*canceled
experiment .*canceled
study .*canceled
first interrupted
`, "the stop button also cut short the later calls of this cell")
		if !k.run("own", press).pressed {
			t.Error("the same call in another cell did not run")
		}
	})
	t.Run("ends only the running call of another program", func(t *testing.T) {
		k := newKernel(t, built, "")
		k.executable = built
		k.expect(k.run("two", press), "interrupted (time-limit|finished)\n", "")
	})
	t.Run("lets no study store what a stopped call gave", func(t *testing.T) {
		k := newKernel(t, built, "")
		k.expect(k.run("nested", press), "study .*canceled\n", "")
	})
	t.Run("keeps a declaration stopped, with its result", func(t *testing.T) {
		k := newKernel(t, built, "proof")
		first := k.run("proof", press)
		k.expect(first, "interrupted .*", "`var proof` "+staysStopped)
		k.expect(k.run("hello", leave), "hello\n", "To drop it, run `%rm proof`.")
		k.source += "var declaredLater = 1\n"
		k.expect(k.run("proof", leave), regexp.QuoteMeta(first.printed), staysStopped)
		if !k.run("own", press).pressed {
			t.Error("the same call in a cell's body did not run")
		}
	})
	t.Run("lets a declaration go on when the user says so", func(t *testing.T) {
		k := newKernel(t, built, "proof")
		k.run("proof", press)
		k.expect(k.run("proof", press), "interrupted .*", "`var proof` goes on")
		if !k.run("hello", press, "continue").pressed {
			t.Error("%% continue did not start it")
		}
		k.expect(k.run("hello", leave), "hello\n", staysStopped)
		k.source = strings.Replace(k.source, "time.Hour", "time.Minute", 1)
		if !k.run("hello", press).pressed {
			t.Error("an edit of a variable that it reads did not start it")
		}
	})
	t.Run("fails a later cell only if that needs a value that there is not", func(t *testing.T) {
		k := newKernel(t, built, "unused")
		k.run("first", press)
		k.expect(k.run("hello", leave), "hello\n", "`var unused` "+staysStopped)
		k = newKernel(t, built, "used")
		k.run("first", press)
		k.expect(k.run("used", leave), "", "`%rm used`.\nccnb: the consensus was interrupted")
	})
}
