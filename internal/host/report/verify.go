package report

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
	"github.com/ccnb-go/corrclust/internal/base/words"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

// pedigree is what a report says of the software that wrote it. Anyone can edit that, so it never excuses
// a number or a word. It lets a report show less, be off by rounding error, or be listed as not compared.
type pedigree struct {
	// sameCode says that this ccnb wrote the report, so that nothing may be added or reworded.
	sameCode bool
	// sameTools says that Go, HiGHS and the platform are the same too, so that every bit must be.
	sameTools bool
	// released says that an earlier release wrote it, and firstRelease that its pages have another layout.
	released, firstRelease bool
}

func pedigreeOf(m *Manifest, now Versions) pedigree {
	p := pedigree{sameCode: m.Format == manifestFormat && m.Versions.Source == now.Source, firstRelease: m.Format == 1}
	p.sameTools = p.sameCode && m.Versions == now
	p.released = p.firstRelease || !p.sameCode && isReleasedSource(m.Versions.Source)
	return p
}

// verifier checks one report. It holds the stored notebooks against a fresh run, and
// then the pages against those notebooks.
type verifier struct {
	Verdict
	*stored
	pedigree

	scratch   string
	workDir   string
	used      map[string][]byte // the files that the manifest's notebooks account for
	notebooks []*notebook.Notebook
	slowCalls map[string]bool // those that came near their time limit, by stepKey
	gaps      [gapKinds]int
	// doubt is that of the cell which is being compared.
	doubt doubt
	// otherInstances holds the fingerprints that the report has, and that this run may lack since they follow from a clustering.
	otherInstances []string
	// skippedDurations says that a duration in some text was passed over.
	skippedDurations bool
}

func (v *verifier) differs(format string, args ...any) {
	v.Differences = append(v.Differences, fmt.Sprintf(format, args...))
}

// skip tells of something that was not compared.
func (v *verifier) skip(kind gap, format string, args ...any) {
	if line := fmt.Sprintf(format, args...); !slices.Contains(v.NotCompared, line) {
		v.NotCompared = append(v.NotCompared, line)
		v.gaps[kind]++
	}
}

// allowRounding tells of rounding error, which only other software or another processor can explain.
func (v *verifier) allowRounding(finding string) {
	if v.sameTools {
		v.differs("%s", finding)
	} else {
		v.Rounded = append(v.Rounded, finding)
	}
}

func (v *verifier) note(format string, args ...any) {
	v.Notes = append(v.Notes, fmt.Sprintf(format, args...))
}

// changed tells of something that only another version of ccnb can explain.
func (v *verifier) changed(format string, args ...any) {
	if v.sameCode {
		v.differs(format, args...)
	} else {
		v.Changes = append(v.Changes, fmt.Sprintf(format, args...))
	}
}

// Verify checks all that a report shows against a run of its notebooks without cached
// results. The report is a folder or a single file. Data files are taken from workDir
// first, if it is given. An error means that the check could not be made.
func Verify(ctx context.Context, report, workDir string, feedback Feedback) (*Verdict, error) {
	r, err := openStored(report)
	if err != nil {
		return nil, err
	}
	defer r.close()
	if len(r.manifest.Notebooks) == 0 {
		return nil, fmt.Errorf("the report in %s has no notebooks", report)
	}
	if workDir != "" {
		if _, err := os.ReadDir(workDir); err != nil {
			return nil, err
		}
		if workDir, err = filepath.Abs(workDir); err != nil {
			return nil, err
		}
	}
	e, err := startEngine(ctx, feedback, r.manifest.Profile)
	if err != nil {
		return nil, err
	}
	defer e.runner.Close()
	return e.verify(ctx, r, workDir)
}

func (e *engine) verify(ctx context.Context, r *stored, workDir string) (*Verdict, error) {
	scratch, remove, err := atomicfile.Scratch()
	if err != nil {
		return nil, err
	}
	defer remove()
	v, m := &verifier{stored: r, scratch: scratch, workDir: workDir, used: map[string][]byte{}, slowCalls: map[string]bool{}}, r.manifest
	e.env, e.hidesPaths = append(e.env, "CCNB_RESULTS="+filepath.Join(scratch, "results")), m.Format > 1
	v.pedigree = pedigreeOf(m, e.versions)
	if e.versions != m.Versions {
		v.note("The report was written with %s. This run used %s.", m.Versions, e.versions)
	}

	v.checkHashes()
	for i, entry := range m.Notebooks {
		fmt.Fprintf(e.Log, "Running %s again (%d of %d)\n", entry.Name, i+1, len(m.Notebooks))
		if err := v.checkNotebook(ctx, e, entry); ctx.Err() != nil {
			return nil, errors.New("interrupted")
		} else if err != nil {
			return nil, err
		}
	}
	if err := v.checkPages(ctx, e); err != nil {
		return nil, err
	}
	v.checkCertificates(ctx)
	v.checkOtherFiles()
	return v.conclude(), nil
}

func (v *verifier) conclude() *Verdict {
	if v.skippedDurations {
		v.note("Durations in the text, such as 1.2s, were not compared.")
		v.gaps[timing]++
	}
	if len(v.Differences) == 0 && v.Compared+v.Texts+len(v.Certificates) == 0 {
		v.differs("the report has no table, figure, text or certificate that a fresh run can confirm, so nothing was verified")
	}
	v.Verified = len(v.Differences) == 0
	for _, lines := range []*[]string{&v.Certificates, &v.Differences, &v.Changes, &v.Solved, &v.Rounded, &v.NotCompared, &v.Notes} {
		*lines = append([]string{}, unique(*lines)...) // and never null in JSON
	}
	if v.Verified {
		v.summarize(v.gaps)
	}
	return &v.Verdict
}

// checkHashes finds damage. It is no defence against an edit, which could change the manifest too.
func (v *verifier) checkHashes() {
	for _, name := range slices.Sorted(maps.Keys(v.manifest.Files)) {
		if content, err := v.read(name); err != nil {
			v.differs("%s cannot be read: %v", name, errors.Unwrap(err))
		} else if hash(content) != v.manifest.Files[name] {
			v.differs("%s was changed after the report was written", name)
		}
	}
}

// use returns a file that the report must have, and must list.
func (v *verifier) use(name string) (content []byte, found bool) {
	content, err := v.read(name)
	if err != nil {
		v.differs("%s cannot be read: %v", name, errors.Unwrap(err))
		return nil, false
	} else if v.manifest.Files[name] == "" {
		v.differs("%s is missing from the manifest's files", name)
	}
	v.used[name] = content
	return content, true
}

// checkOtherFiles looks at what no notebook accounts for, as after an entry was dropped from the manifest.
func (v *verifier) checkOtherFiles() {
	var foreign []string
	for _, name := range v.names() {
		_, used := v.used[name]
		listed := v.manifest.Files[name] != ""
		switch {
		case used || listed && strings.HasPrefix(name, assetsFolder):
		case listed || v.isSingleFile():
			v.differs("%s is in the report, but none of the manifest's notebooks gives it", name)
		default:
			foreign = append(foreign, name)
		}
	}
	if len(foreign) > 0 {
		v.note("These files of the folder are not part of the report, and were not checked: %s.", list(foreign))
		v.gaps[foreignFile] += len(foreign)
	}
}

// checkNotebook returns an error only for a fault of this machine.
func (v *verifier) checkNotebook(ctx context.Context, e *engine, entry *Entry) error {
	nb := v.readStoredNotebook(entry)
	if v.notebooks = append(v.notebooks, nb); nb == nil {
		return nil
	} else if entry.Status == Failed {
		v.differs("%s had failed when the report was written: %s", entry.Name, entry.Error)
		return nil
	}
	v.checkQuotes(entry, nb)
	r, err := v.runAgain(ctx, e, entry, nb)
	if r == nil || err != nil {
		return err
	}
	v.tellOutcomes(entry, r)
	if r.failure != nil {
		v.differs("%s fails now: %v", entry.Name, r.failure)
		return nil
	}
	fresh, doubts := r.notebook, v.doubtsOf(ctx, e, entry, r)
	v.checkReads(entry, fresh, r.box)
	v.checkModules(entry, fresh.Modules)
	v.checkEntry(entry, describe(entry.Name, fresh, nil), v.cutsOtherInstances(entry, doubts))
	v.checkListOfCertificates(entry, fresh)
	for i, cell := range fresh.Cells {
		if v.doubt = doubts[i]; cell.Type == notebook.Code {
			v.checkCell(entry, nb.Cells[i], cell)
		}
	}
	return nil
}

// readStoredNotebook also reads the files that the entry names. It returns nil if there is no notebook.
func (v *verifier) readStoredNotebook(entry *Entry) *notebook.Notebook {
	for _, exhibit := range entry.Exhibits {
		if content, found := v.use(exhibit.Data); found && hash(content) != exhibit.SHA256 {
			v.differs("%s: the manifest's hash is not that of the table", exhibit.Data)
		}
		if exhibit.PDF != "" {
			v.use(exhibit.PDF)
		}
	}
	for _, input := range slices.Concat(entry.Inputs, entry.Certificates) {
		if input.File == "" {
			continue
		} else if content, found := v.use(input.File); found && hash(content) != input.SHA256 {
			v.differs("%s is not the %s that the manifest describes", input.File, input.Path)
		}
	}
	content, found := v.use(entry.notebookFile())
	if !found {
		return nil
	}
	nb, err := notebook.Parse(content)
	if err != nil {
		v.differs("%s: %v", entry.notebookFile(), err)
		return nil
	}
	listed := 0
	for _, cell := range nb.Cells {
		cell.Outputs = slices.DeleteFunc(cell.Outputs, isLibrary)
		shown, _ := splitDisplays(cell)
		if n := len(entry.exhibitsIn(cell.Number)); n != len(shown) {
			v.differs("%s, cell %d: the notebook shows %s, and the manifest lists %d", entry.Name, cell.Number, words.Count(len(shown), "table"), n)
		}
		listed += len(shown)
	}
	if listed < len(entry.Exhibits) {
		v.differs("%s: the manifest lists tables that the notebook does not show", entry.Name)
	}
	return nb
}
