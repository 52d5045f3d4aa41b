package provenance

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/ccnb-go/corrclust/internal/base/samefile"
	"github.com/ccnb-go/corrclust/internal/cell/watch"
)

const (
	runVariable   = "CCNB_RUN"
	fileLogSuffix = ".files"
)

// Run is what a report tells its cells about the run that they are part of.
type Run struct {
	// Start tells the files that a notebook was given from those that it wrote.
	Start time.Time `json:"start"`
	// Sandbox is the folder in which verify has put the Inputs, which are absolute paths.
	Sandbox string   `json:"sandbox,omitempty"`
	Inputs  []string `json:"inputs,omitempty"`
	// Instances is a folder in which verify wants the instance of each certificate.
	Instances string `json:"instances,omitempty"`
	// Results is a folder in which the runner wants the results of the search and the prover, and
	// Stated one in which verify has left a report's. Package replay writes and reads both.
	Results string `json:"results,omitempty"`
	Stated  string `json:"stated,omitempty"`
}

// Env returns the run as NAME=VALUE, for a cell's environment.
func (r Run) Env() string {
	encoded, _ := json.Marshal(r) // strings and a present time always encode
	return runVariable + "=" + string(encoded)
}

// InstancePath is where a cell leaves the instance that has a fingerprint.
func (r Run) InstancePath(fingerprint string) string {
	return filepath.Join(r.Instances, fingerprint+".parquet")
}

// Wrote reports whether a file was last changed during the run.
func (r Run) Wrote(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir() && !info.ModTime().Before(r.Start) && !info.ModTime().After(time.Now())
}

// Current returns the run that this process is a cell of, or the zero Run.
func Current() Run {
	run, _ := currentRun()
	return run
}

func currentRun() (run Run, found bool) {
	return run, Active() && json.Unmarshal([]byte(os.Getenv(runVariable)), &run) == nil
}

// File is an input that a cell read, or a certificate that it saved or loaded.
type File struct {
	// Path is absolute. That of an input may be a folder's.
	Path string `json:"path"`
	// Certificate is the content of a certificate, and Fingerprint that of its instance.
	Certificate []byte `json:"certificate,omitempty"`
	Fingerprint string `json:"fingerprint,omitempty"`
	// Answers is the content of a file of answers, as a call of Ask left it.
	Answers []byte `json:"answers,omitempty"`
	// Solved is an event of package replay. Such a record has no Path.
	Solved json.RawMessage `json:"solved,omitempty"`
}

// Solved tells the runner of a call of the search or the prover.
func Solved(event json.RawMessage) { recordFile(File{Solved: event}) }

// ReadFiles returns the files that a cell recorded beside its log of steps.
func ReadFiles(log string) ([]File, error) { return readLines[File](log + fileLogSuffix) }

func recordFile(file File) { complain(appendLine(os.Getenv(LogVariable)+fileLogSuffix, file)) }

// Input tells a report of a file or a folder that the cell is about to read, so that the
// report can carry it. It returns the path to open and to show: relative, and under
// verify that of the report's copy. A URL, and any path outside a report, comes back as it is.
// A value that ccnb.Cached is computing comes to depend on the file.
func Input(source string) string {
	path := carried(source)
	if path != "" {
		watch.File(path)
	}
	return path
}

func carried(source string) string {
	run, found := currentRun()
	if !found || run.Start.IsZero() || source == "" || strings.Contains(source, "://") {
		return source
	}
	given := source
	if rest, found := strings.CutPrefix(source, "~/"); found {
		home, _ := os.UserHomeDir() // without one, the file is not found
		given = filepath.Join(home, rest)
	}
	dir, err := os.Getwd()
	if err != nil || run.Wrote(given) {
		return source
	}
	path := given
	if !filepath.IsAbs(path) {
		path = filepath.Join(dir, path)
	}
	if actual, err := filepath.EvalSymlinks(given); err == nil && !samefile.At(actual, path) {
		path, _ = filepath.Abs(actual) // given has ".." after a link, and Getwd has just worked
	}
	if run.Sandbox != "" {
		path = run.copyOf(path)
	}
	relative, err := filepath.Rel(dir, path)
	if err != nil || !samefile.At(relative, path) {
		return source
	}
	recordFile(File{Path: path})
	return relative
}

// copyOf finds an input that the notebook names by a path of its author's machine,
// such as one below the home folder. It takes the input whose path ends most alike.
func (r Run) copyOf(path string) string {
	if _, err := os.Stat(path); err == nil && strings.HasPrefix(path, r.Sandbox+"/") {
		return path
	}
	best, most := path, 0
	for _, input := range r.Inputs {
		// The notebook may name a folder, of which the inputs list the files.
		for ; len(input) > len(r.Sandbox); input = filepath.Dir(input) {
			if n := commonEnd(input, path); n > most {
				best, most = input, n
			}
		}
	}
	return best
}

// commonEnd counts the last elements that two absolute paths share.
func commonEnd(a, b string) (n int) {
	for ; a != "/" && filepath.Base(a) == filepath.Base(b); a, b = filepath.Dir(a), filepath.Dir(b) {
		n++
	}
	return n
}

// Instance is what Certificate needs of one.
type Instance interface {
	Fingerprint() string
	Save(path string) error
}

// Certificate gives a report a certificate that the cell has just saved or loaded.
// Under verify it also leaves the instance, against which the report's copy is checked.
func Certificate(path string, in Instance) {
	run, found := currentRun()
	if !found {
		return
	}
	content, err := os.ReadFile(path)
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		complain(err)
		return
	}
	fingerprint := in.Fingerprint()
	recordFile(File{Path: path, Certificate: content, Fingerprint: fingerprint})
	if _, err := os.Stat(run.InstancePath(fingerprint)); run.Instances != "" && err != nil {
		complain(in.Save(run.InstancePath(fingerprint)))
	}
}
