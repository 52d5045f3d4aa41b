package lab

import (
	"bytes"
	"encoding/json"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

// kernelCell is a cell, what is typed at its prompts, what it must print, and a part of its standard error.
// The stop button is pressed when a cell prints "press stop".
type kernelCell struct {
	Code       string
	Typed      []string
	want, note string
}

func runCells(t *testing.T, cells []kernelCell) {
	t.Helper()
	t.Setenv("JUPYTER_PATH", realLab(t).DataDir)
	t.Setenv("CCNB_RESULTS", t.TempDir())
	driver := exec.Command(testkit.Python(t, "jupyter_client"), must.Get(filepath.Abs("testdata/cells.py")))
	var stderr strings.Builder
	driver.Dir, driver.Stdin, driver.Stderr = t.TempDir(), bytes.NewReader(must.Get(json.Marshal(cells))), &stderr
	output, err := driver.Output()
	lines := bytes.Split(bytes.TrimSpace(output), []byte("\n"))
	if err != nil || len(lines) != len(cells) {
		t.Fatalf("%v\n%s\n%s", err, output, &stderr)
	}
	for i, cell := range cells {
		var got struct{ Printed, Notes string }
		must.Do(json.Unmarshal(lines[i], &got))
		t.Logf("cell %d: %s\n%s", i+1, got.Printed, got.Notes)
		if got.Printed != cell.want || !strings.Contains(got.Notes, cell.note) {
			t.Errorf("cell %d must print %q, with the note %q", i+1, cell.want, cell.note)
		}
	}
}

func TestStopButtonInGoNB(t *testing.T) {
	// The limit is longer than the five seconds after which GoNB kills a cell.
	const prove = importCell + `
var in = ccnb.Must(ccnb.SBM(200, 5, 0.6))
var limit = 8 * time.Second
func prove(seed uint64, press bool) (*ccnb.Proof, error) {
	return ccnb.Prove(in, ccnb.Seed(seed), ccnb.TimeLimit(limit), ccnb.Threads(1), ccnb.OnProgress(func(p ccnb.Progress) {
		if press && !p.Finished {
			press = false
			fmt.Println("press stop")
		}
	}))
}
func pressOnce() bool { return os.Mkdir("pressed", 0o700) == nil }
`
	const stopped = "`var proof` was stopped before it had finished, and stays so in later cells. " +
		"To go on, run a cell with `%% continue` in place of `%%`. To drop it, run `%rm proof`."
	const declare = "var proof = ccnb.Must(prove(3, pressOnce()))\n" +
		"var trials = ccnb.Must(ccnb.Experiment(`baselines`, ccnb.Families(`sbm`), ccnb.Repetitions(5000)))"
	runCells(t, []kernelCell{
		{Code: prove + "%%\na, b := ccnb.Must(prove(1, true)), ccnb.Must(prove(2, false))\nfmt.Println(a.Status, b.Status)",
			want: "interrupted interrupted", note: "also cut short the later calls"},
		{Code: declare, note: stopped},
		{Code: "%%\nfmt.Println(`hello`, proof.Status)", want: "hello interrupted", note: stopped},
		{Code: "%rm trials\n%% continue\nfmt.Println(proof.Status)", want: ". removed var trials time-limit"},
		{Code: "%%\nfmt.Println(proof.Status)", want: "time-limit"},
	})
}
