package report

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"time"

	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
	"github.com/ccnb-go/corrclust/internal/base/samefile"
	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

// Options say what to report, and where.
type Options struct {
	Feedback
	// Notebooks are files, folders, or names from Builtin. None means all of Builtin.
	Notebooks []string
	Profile   string
	// Dir is the report's folder, and SingleFile a page that holds all of it. One may be empty.
	Dir, SingleFile string
	// Include names files and folders that the notebooks read without ccnb.
	Include []string
	// MaxData is how many bytes of the user's data the report may hold, or 0 for DefaultMaxData.
	MaxData int64
	NoData  bool
}

// writer makes one report.
type writer struct {
	*contents
	options Options
	sources []source
	carrier *carrier
	folder  *folder // nil without options.Dir
}

// Write runs the notebooks and writes their report. A notebook that fails does not
// stop the others, and is no error here: its entry in the manifest says so.
// After an interrupt the report holds what had run.
func Write(ctx context.Context, options Options) (*Manifest, error) {
	w := &writer{contents: &contents{files: map[string][]byte{}}, options: options}
	var err error
	if w.sources, err = readSources(options.Notebooks); err != nil {
		return nil, err
	}
	if w.carrier, err = newCarrier(w.files, options); err != nil {
		return nil, err
	}
	if err := w.refuseToOverwrite(); err != nil {
		return nil, err
	}
	e, err := startEngine(ctx, options.Feedback, options.Profile)
	if err != nil {
		return nil, err
	}
	defer e.runner.Close()
	w.manifest = &Manifest{
		Format: manifestFormat, Created: time.Now().UTC().Truncate(time.Second),
		Profile: options.Profile, Versions: e.versions, Notebooks: []*Entry{},
	}
	assets, err := installAssets(ctx, e.Log)
	if err != nil {
		return nil, err
	}
	maps.Copy(w.files, assets)
	// Writing first shows at once if the folder cannot be written.
	err = w.writeFolder()
	for i := 0; i < len(w.sources) && err == nil && ctx.Err() == nil; i++ {
		fmt.Fprintf(e.Log, "Running %s (%d of %d)\n", w.sources[i].name, i+1, len(w.sources))
		if err = w.addNotebook(ctx, e, w.sources[i]); err == nil {
			err = w.writeFolder()
		}
	}
	if err == nil && w.folder != nil {
		err = w.folder.finish(w.isInput)
	}
	if err == nil {
		err = w.writeSingleFile()
	}
	if err != nil {
		return nil, err
	}
	w.carrier.announce(e.Log)
	if done := len(w.manifest.Notebooks); done < len(w.sources) {
		return nil, fmt.Errorf("interrupted after %d of %d notebooks", done, len(w.sources))
	}
	return w.manifest, nil
}

// refuseToOverwrite protects the user's files before anything runs.
func (w *writer) refuseToOverwrite() (err error) {
	var targets []string
	if w.options.Dir != "" {
		if w.folder, err = openFolder(w.options.Dir); err != nil {
			return err
		}
		targets = w.folder.targets(w.sources)
	}
	single := samefile.File{Role: "--single-file", Path: w.options.SingleFile}
	if err := samefile.CheckOutputs(w.inputs(), []samefile.File{single}); err != nil {
		return err
	}
	for _, name := range targets {
		output := samefile.File{Role: "--out", Path: w.folder.path(name)}
		if err := samefile.CheckOutputs(w.inputs(), []samefile.File{output, single}); err != nil {
			return err
		}
		if err := w.folder.check(name, ""); err != nil {
			return err
		}
	}
	if single.Path == "" {
		return nil
	}
	return checkSingleFile(single.Path)
}

// inputs lists the files that the user has named.
func (w *writer) inputs() (files []samefile.File) {
	for _, s := range w.sources {
		files = append(files, samefile.File{Role: "a notebook to run", Path: s.path})
	}
	for _, path := range w.options.Include {
		files = append(files, samefile.File{Role: "--include", Path: path})
	}
	return files
}

// isInput reports whether the user has named a file, or a notebook has read it.
func (w *writer) isInput(path string) bool {
	named := slices.ContainsFunc(w.inputs(), func(input samefile.File) bool { return samefile.At(input.Path, path) })
	return named || w.carrier.hasRead(path)
}

// addNotebook runs a notebook, and adds its entry and its files.
func (w *writer) addNotebook(ctx context.Context, e *engine, s source) error {
	var mentions []notebook.Mention
	if s.path != "" {
		mentions = s.notebook.MakePortable(s.dir())
		attachImages(s.notebook, s.dir())
	}
	results, remove, err := atomicfile.Scratch()
	if err != nil {
		return err
	}
	defer remove()
	run := provenance.Run{Start: time.Now(), Results: results}
	failure := e.runAndQuote(ctx, s.name, s.notebook, notebook.Options{Dir: s.dir(), Env: []string{run.Env()}})
	entry := describe(s.name, s.notebook, failure)
	entry.Seconds = time.Since(run.Start).Round(100 * time.Millisecond).Seconds()
	if s.path != "" {
		dir, _ := filepath.Abs(cmp.Or(w.options.Dir, filepath.Dir(w.options.SingleFile))) // it has been written to
		entry.Source, entry.Origin = filepath.Base(s.path), &Origin{Relative: relativeTo(dir, s.path), Absolute: s.path}
	}
	if err := w.carrier.carry(entry, s, run, mentions); err != nil {
		return err
	}
	if err := w.addSolved(entry, s.notebook, results); err != nil {
		return err
	}
	for i, exhibit := range exhibitsOf(s.notebook.Cells...) {
		w.files[entry.Exhibits[i].Data] = []byte(exhibit.CSV)
		if name := entry.Exhibits[i].PDF; name != "" {
			w.files[name] = exhibit.PDF
		}
	}
	// Pages are made from the notebook as it is stored, since verify makes them so.
	encoded, err := s.notebook.Encode()
	if err != nil {
		return err
	}
	stored, err := notebook.Parse(encoded)
	w.manifest.Notebooks, w.notebooks = append(w.manifest.Notebooks, entry), append(w.notebooks, stored)
	return err
}

// addSolved stores what the search and the prover gave, so that a ccnb with other solvers can verify the report.
func (w *writer) addSolved(entry *Entry, nb *notebook.Notebook, dir string) error {
	results, err := keptResults(dir, nb)
	if err != nil || len(results) == 0 {
		return err
	}
	room := solvedRoom
	if w.options.NoData {
		room = 0
	}
	w.files[entry.solvedFile()], err = encodeSolved(results, room)
	return err
}

// writeFolder brings the folder up to date.
func (w *writer) writeFolder() error {
	if w.folder == nil {
		return nil
	}
	files, err := w.folderFiles()
	if err != nil {
		return err
	}
	w.manifest.Files = hashes(files)
	encoded, err := w.manifest.encode()
	if err != nil {
		return err
	}
	return w.folder.update(files, encoded)
}

func (w *writer) writeSingleFile() error {
	if w.options.SingleFile == "" {
		return nil
	}
	page, err := w.singleFile()
	if err != nil {
		return err
	}
	// The file may have changed while the notebooks ran.
	if err := checkSingleFile(w.options.SingleFile); err != nil {
		return err
	}
	return atomicfile.WriteBytes(w.options.SingleFile, page)
}
