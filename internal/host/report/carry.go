package report

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/cell/provenance"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
)

// DefaultMaxData is how many bytes of the user's data a report holds, unless told otherwise.
const DefaultMaxData = 20_000_000

// carrier puts into a report the files that its notebooks need.
type carrier struct {
	files    map[string][]byte // the report's
	included []string          // absolute
	limit    int64
	used     int64
	noData   bool
	copies   map[string]string // the file that holds each content, by hash and name
	read     []fs.FileInfo

	// What announce tells the user.
	data, code, leftOut, notes []string
}

func newCarrier(files map[string][]byte, options Options) (*carrier, error) {
	c := &carrier{files: files, limit: cmp.Or(options.MaxData, DefaultMaxData), noData: options.NoData, copies: map[string]string{}}
	for _, path := range options.Include {
		if _, err := os.Stat(path); err != nil {
			return nil, fmt.Errorf("--include: %w", err)
		}
		dir, err := filepath.Abs(filepath.Dir(filepath.Clean(path)))
		if err == nil {
			dir, err = filepath.EvalSymlinks(dir)
		}
		if err != nil {
			return nil, err
		}
		c.included = append(c.included, filepath.Join(dir, filepath.Base(path)))
	}
	return c, nil
}

// The folders, below a notebook's own, that hold what it carries.
const (
	dataFolder        = "data/"
	codeFolder        = "code/"
	certificateFolder = "certificates/"
)

// tablePattern matches the names of tables and databases. Any other file that a cell
// reads by itself could be a key or a password, and is carried only on request.
var tablePattern = regexp.MustCompile(`(?i)/[^./][^/]*\.(csv|tsv|parquet|xlsx|db|sqlite3?)(\.gz)?$`)

// carry adds to the report what a notebook that has just run needs in order to run elsewhere.
func (c *carrier) carry(entry *Entry, s source, run provenance.Run, mentions []notebook.Mention) error {
	var data []string
	answers := map[string][]byte{}
	for _, cell := range s.notebook.Cells {
		for _, file := range cell.Files {
			switch {
			case file.Solved != nil:
			case file.Certificate != nil:
				c.addCertificate(entry, file)
			case file.Answers != nil:
				answers[file.Path] = file.Answers
			default:
				data = append(data, file.Path)
			}
		}
	}
	c.addAnswers(entry, s, answers)
	for _, module := range s.notebook.Modules {
		for _, path := range module.Code {
			if err := c.addCode(entry, s.dir(), path, run); err != nil {
				return err
			}
		}
		if data = append(data, module.Embedded...); module.Dir != "" {
			c.code = append(c.code, module.Path)
			module.Dir = relativeTo(s.dir(), module.Dir)
		}
		entry.Modules = append(entry.Modules, module)
	}
	if s.path == "" {
		return nil
	}
	tables, others := c.sortMentions(entry, s.dir(), run, mentions)
	for _, root := range slices.Concat(data, c.included, tables) {
		if err := c.addData(entry, s.dir(), root, run); err != nil {
			return err
		}
	}
	for _, path := range others {
		if !entry.hasInput(path) {
			c.notes = append(c.notes, fmt.Sprintf("%s names %s, which the report does not hold. If a cell reads it, add it with --include.", entry.Name, path))
		}
	}
	return nil
}

// sortMentions lists in the entry the folders that the code names, and returns the files.
func (c *carrier) sortMentions(entry *Entry, dir string, run provenance.Run, mentions []notebook.Mention) (tables, others []string) {
	for _, mention := range mentions {
		relative, folder := relativeTo(dir, mention.Path), filepath.Dir(mention.Path)
		if mention.Rewritten {
			c.notes = append(c.notes, fmt.Sprintf("In the report's copy of %s, %s has become %s.", entry.Name, mention.Path, relative))
		}
		switch info, err := os.Stat(mention.Path); {
		case err != nil || run.Wrote(mention.Path):
		case info.IsDir():
			folder = mention.Path
		case tablePattern.MatchString(mention.Path):
			tables = append(tables, mention.Path)
		default:
			others = append(others, relative)
		}
		if folder = relativeTo(dir, folder); folder != "." && !slices.Contains(entry.Folders, folder) {
			entry.Folders = append(entry.Folders, folder)
		}
	}
	return tables, others
}

func relativeTo(dir, path string) string {
	relative, _ := filepath.Rel(dir, path) // both are absolute
	return relative
}

func (e *Entry) hasInput(path string) bool {
	return slices.ContainsFunc(e.Inputs, func(input Input) bool { return input.Path == path })
}

// addData adds a file, or the files of a folder apart from hidden ones.
func (c *carrier) addData(entry *Entry, dir, root string, run provenance.Run) error {
	fingerprint := ""
	for _, step := range entry.Steps {
		if step.Call == "load" && filepath.Base(step.Subject) == filepath.Base(root) {
			fingerprint = cmp.Or(fingerprint, step.Fingerprint)
		}
	}
	paths, err := filesAt(root)
	if err != nil {
		c.notes = append(c.notes, fmt.Sprintf("%s read %s, which the report cannot hold: %v.", entry.Name, relativeTo(dir, root), err))
	}
	for _, path := range paths {
		input := Input{Path: relativeTo(dir, path), Fingerprint: fingerprint}
		if entry.hasInput(input.Path) {
			continue
		} else if run.Wrote(path) {
			if path == root && !slices.Contains(c.included, root) {
				c.notes = append(c.notes, fmt.Sprintf("%s changed after %s had read it, so the report cannot hold it.", input.Path, entry.Name))
			}
			continue
		}
		content, err := c.readIfItFits(path, &input)
		if err != nil {
			return err
		}
		entry.Inputs = append(entry.Inputs, c.holdData(entry, dataFolder, input, content))
	}
	return nil
}

// filesAt returns the regular files at or below a path, through any links to files.
func filesAt(root string) (paths []string, err error) {
	if info, err := os.Stat(root); err != nil {
		return nil, err
	} else if info.Mode().IsRegular() {
		return []string{root}, nil
	}
	err = fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		hidden := name != "." && strings.HasPrefix(entry.Name(), ".")
		if hidden && entry.IsDir() {
			return fs.SkipDir
		}
		if info, err := os.Stat(filepath.Join(root, name)); err == nil && info.Mode().IsRegular() && !hidden {
			paths = append(paths, filepath.Join(root, name))
		}
		return nil
	})
	return paths, err
}

// readIfItFits sets the input's size and hash. A file above the limit is not kept in memory.
func (c *carrier) readIfItFits(path string, input *Input) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if info, err := file.Stat(); err == nil {
		c.read = append(c.read, info)
	}
	sum := sha256.New()
	content, err := io.ReadAll(io.LimitReader(io.TeeReader(file, sum), c.limit))
	if err != nil {
		return nil, err
	}
	rest, err := io.Copy(sum, file)
	input.Bytes, input.SHA256 = int64(len(content))+rest, fmt.Sprintf("%x", sum.Sum(nil))
	return content, err
}

func (c *carrier) hasRead(path string) bool {
	info, err := os.Stat(path)
	return err == nil && slices.ContainsFunc(c.read, func(read fs.FileInfo) bool { return os.SameFile(read, info) })
}

// addAnswers adds the last state of each file of answers, which verify replays in place of the judge.
// ccnb's own notebooks ran in a folder that is gone, so theirs keep only their names.
func (c *carrier) addAnswers(entry *Entry, s source, answers map[string][]byte) {
	for _, path := range slices.Sorted(maps.Keys(answers)) {
		content := answers[path]
		input := Input{Path: filepath.Base(path), Bytes: int64(len(content)), SHA256: hash(content)}
		if s.path != "" {
			input.Path = relativeTo(s.dir(), path)
		}
		if info, err := os.Stat(path); err == nil {
			c.read = append(c.read, info)
		}
		entry.Inputs = append(entry.Inputs, c.holdData(entry, dataFolder, input, content))
	}
}

// A certificate names every node, and so counts as data.
func (c *carrier) addCertificate(entry *Entry, file provenance.File) {
	input := Input{Path: filepath.Base(file.Path), Bytes: int64(len(file.Certificate)), SHA256: hash(file.Certificate), Fingerprint: file.Fingerprint}
	if !slices.ContainsFunc(entry.Certificates, func(old Input) bool { return old.SHA256 == input.SHA256 && old.Path == input.Path }) {
		entry.Certificates = append(entry.Certificates, c.holdData(entry, certificateFolder, input, file.Certificate))
	}
}

// absoluteReplacement matches a line of a go.mod that names a folder of this machine. The manifest's modules stand for it.
var absoluteReplacement = regexp.MustCompile(`(?m)^.*=>\s*"?/.*\n?`)

// addCode adds a file of a local module. Like the notebook, it is there also in a report without data.
func (c *carrier) addCode(entry *Entry, dir, path string, run provenance.Run) error {
	content, err := os.ReadFile(path)
	if err != nil || run.Wrote(path) && filepath.Base(path) != "go.mod" {
		return err
	}
	if filepath.Base(path) == "go.mod" {
		content = absoluteReplacement.ReplaceAll(content, nil)
	}
	input := Input{Path: relativeTo(dir, path), Bytes: int64(len(content)), SHA256: hash(content)}
	input.File = c.hold(entry, codeFolder, input, content)
	entry.Inputs = append(entry.Inputs, input)
	return nil
}

// holdData returns the input with its File, unless it must be left out.
func (c *carrier) holdData(entry *Entry, folder string, input Input, content []byte) Input {
	described := fmt.Sprintf("%s (%s)", input.Path, size(input.Bytes))
	switch input.File = c.copies[copyKey(input)]; {
	case input.File != "":
	case c.noData || c.used+input.Bytes > c.limit:
		c.leftOut = append(c.leftOut, described)
	default:
		c.used, c.data, input.File = c.used+input.Bytes, append(c.data, described), c.hold(entry, folder, input, content)
	}
	return input
}

func copyKey(input Input) string { return input.SHA256 + filepath.Base(input.Path) }

// hold stores content under a name like its path, and returns that name.
func (c *carrier) hold(entry *Entry, folder string, input Input, content []byte) string {
	folder, path := entry.filesFolder()+folder, input.Path[3*levelsUp(input.Path):]
	taken := func(name string) bool {
		for other := range c.files {
			if strings.EqualFold(other, name) { // as on a disk that ignores case
				return true
			}
		}
		return false
	}
	name := folder + path
	for n := 2; taken(name); n++ {
		name = fmt.Sprint(folder, n, "/", path)
	}
	c.files[name], c.copies[copyKey(input)] = content, name
	return name
}

// levelsUp counts the ".." with which a clean relative path begins.
func levelsUp(path string) (n int) {
	for path += "/"; strings.HasPrefix(path, "../"); path = path[3:] {
		n++
	}
	return n
}
