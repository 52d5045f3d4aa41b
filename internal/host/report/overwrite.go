package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
	"github.com/ccnb-go/corrclust/internal/base/samefile"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

// ledgerFile is in a report's folder while a run writes to it, and after one was killed.
// The manifest cannot serve then: it lists neither the earlier report's files nor those that were about to be written.
const (
	ledgerFile   = ".ccnb-unfinished.json"
	ledgerFormat = 1
)

// ledger holds each SHA-256 that a report has given, or is about to give, to each file of a folder.
type ledger struct {
	Format int                 `json:"format"`
	Files  map[string][]string `json:"files"`
}

func (l ledger) add(sums map[string]string) {
	for name, sum := range sums {
		if !slices.Contains(l.Files[name], sum) && fs.ValidPath(name) {
			l.Files[name] = append(l.Files[name], sum)
		}
	}
}

// folder is where a report is written. It replaces only files that a report wrote and nobody has changed.
type folder struct {
	dir     string
	ledger  ledger
	written map[string]string // the hash of each file that this run has put there
}

func openFolder(dir string) (*folder, error) {
	f := &folder{dir: dir, ledger: ledger{ledgerFormat, map[string][]string{}}}
	if content, err := os.ReadFile(f.path(ledgerFile)); err == nil {
		var left ledger
		if json.Unmarshal(content, &left) != nil || left.Format != ledgerFormat || left.Files == nil {
			return nil, f.refusal(ledgerFile, "this ccnb cannot read")
		}
		for name, sums := range left.Files {
			for _, sum := range sums {
				f.ledger.add(map[string]string{name: sum})
			}
		}
	}
	content, _ := os.ReadFile(f.path(manifestFile)) // check tells of one that is there and is no report's
	if earlier, err := parseManifest(manifestFile, content); err == nil && earlier.Versions.Source != "" {
		f.ledger.add(earlier.Files)
		// A manifest has no hash of itself, but an editor seldom leaves it just as ccnb would write it.
		sum := "edited"
		if encoded, err := earlier.encode(); err == nil && bytes.Equal(encoded, content) {
			sum = hash(content)
		}
		f.ledger.add(map[string]string{manifestFile: sum})
	}
	return f, nil
}

func (f *folder) path(name string) string { return filepath.Join(f.dir, name) }

func (f *folder) refusal(name, cause string) error {
	return fmt.Errorf("the report would overwrite %s, which %s; move it, or choose another folder with --out", f.path(name), cause)
}

// sums returns the hashes that reports gave a file. On a disk that ignores case, it may be listed in other letters.
func (f *folder) sums(name string) []string {
	if sums, found := f.ledger.Files[name]; found {
		return sums
	}
	for other, sums := range f.ledger.Files {
		if strings.EqualFold(other, name) && samefile.At(f.path(other), f.path(name)) {
			return sums
		}
	}
	return nil
}

// check refuses a file that may not be replaced. One that already has the given hash loses nothing.
func (f *folder) check(name, newSum string) error {
	for part := name; part != "."; part = path.Dir(part) {
		switch info, err := os.Lstat(f.path(part)); {
		case err != nil:
		case info.Mode()&fs.ModeSymlink != 0:
			return f.refusal(part, "is a link that no report made")
		case part == name && !info.Mode().IsRegular() || part != name && !info.IsDir():
			return f.refusal(part, "is not from an earlier report")
		}
	}
	content, err := os.ReadFile(f.path(name))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	switch sum, known := hash(content), f.sums(name); {
	case sum == newSum || slices.Contains(known, sum):
		return nil
	case len(known) > 0:
		return f.refusal(name, "was changed after a report wrote it")
	}
	return f.refusal(name, "is not from an earlier report")
}

// notebookOutput matches the names that a run may give to files in a notebook's own folder.
var notebookOutput = regexp.MustCompile(`(?i)^(cell\d+-\d+(-[a-z0-9-]+)?\.(csv|pdf)$|preview\.svg$|` +
	regexp.QuoteMeta(solvedName) + "$|" + dataFolder + "|" + codeFolder + "|" + certificateFolder + ")")

// targets lists the files that a report of some notebooks writes, and those of the folder that it may write.
// Only the run will tell which tables they show and which data they carry.
func (f *folder) targets(sources []source) []string {
	names := []string{indexFile, manifestFile}
	for _, s := range sources {
		entry := &Entry{Name: s.name}
		names = append(names, entry.notebookFile(), entry.pageFile(), entry.previewFile())
		own := os.DirFS(f.path(entry.filesFolder()))
		_ = fs.WalkDir(own, ".", func(name string, found fs.DirEntry, err error) error { // most are not there yet
			if err != nil || found.IsDir() || strings.HasPrefix(found.Name(), ".") {
				return nil
			}
			if notebookOutput.MatchString(name) || notebookOutput.MatchString(name+"/") {
				names = append(names, entry.filesFolder()+name)
			}
			return nil
		})
	}
	return names
}

// update writes the files that have changed, or none if one of them may not be replaced.
// The manifest comes last, and so never lists what is not there.
func (f *folder) update(files map[string][]byte, manifest []byte) error {
	names := append(slices.Sorted(maps.Keys(files)), manifestFile)
	files = maps.Clone(files)
	files[manifestFile] = manifest
	sums := hashes(files)
	names = slices.DeleteFunc(names, func(name string) bool { return f.written[name] == sums[name] })
	for _, name := range names {
		if err := f.check(name, sums[name]); err != nil {
			return err
		}
	}
	f.ledger.add(sums)
	encoded, err := json.Marshal(f.ledger)
	if err != nil {
		return err
	}
	if err := atomicfile.WriteBytes(f.path(ledgerFile), encoded); err != nil {
		return err
	}
	for _, name := range names {
		if err := atomicfile.WriteBytes(f.path(name), files[name]); err != nil {
			return err
		}
	}
	f.written = sums
	return nil
}

// finish deletes the files of earlier reports that this one does not have, since they may hold data that it leaves out.
// It spares any that the user has edited, and those that are in use.
func (f *folder) finish(inUse func(path string) bool) error {
	current := map[string]string{}
	for name := range f.written {
		current[strings.ToLower(name)] = name
	}
	for name := range f.ledger.Files {
		kept, found := current[strings.ToLower(name)]
		if found && samefile.At(f.path(kept), f.path(name)) || inUse(f.path(name)) || f.check(name, "") != nil {
			continue
		}
		atomicfile.RemoveAbandoned(f.path(path.Dir(name)))
		_ = os.Remove(f.path(name)) // a killed run may not have come to write it
		// Removing fails at the first folder above the file that is not empty.
		for dir := path.Dir(name); strings.Contains(dir, "/") && os.Remove(f.path(dir)) == nil; {
			dir = path.Dir(dir)
		}
	}
	return os.Remove(f.path(ledgerFile))
}

// checkSingleFile lets a single file replace only an earlier one that nobody has changed.
// It also shows at once if the file cannot be written.
func checkSingleFile(file string) error {
	refusal := func(cause string) error {
		return fmt.Errorf("the report would overwrite %s, which %s; move it, or give --single-file another name", file, cause)
	}
	if _, err := os.Lstat(file); err == nil {
		if info, err := os.Stat(file); err != nil || !info.Mode().IsRegular() {
			return refusal("is not an earlier report")
		}
		earlier, err := openSingleFile(file)
		if err != nil {
			return refusal("is not an earlier report")
		} else if !earlier.isAsWritten() {
			return refusal("was changed after a report wrote it")
		}
	}
	writable := errors.New("writable")
	if err := atomicfile.Write(file, func(io.Writer) error { return writable }); !errors.Is(err, writable) {
		return err
	}
	return nil
}

// isAsWritten reports whether a single file is the page that its own notebooks and files give, today or in a release.
func (r *stored) isAsWritten() bool {
	c := &contents{manifest: r.manifest, files: r.files}
	for _, entry := range r.manifest.Notebooks {
		nb, err := notebook.Parse(r.files[entry.notebookFile()])
		if err != nil {
			return false
		}
		c.notebooks = append(c.notebooks, nb)
	}
	for _, c.templates = range templateFolders() {
		if page, err := c.singleFile(); err == nil && bytes.Equal(page, r.page) {
			return true
		}
	}
	return false
}
