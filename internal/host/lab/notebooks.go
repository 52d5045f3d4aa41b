package lab

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/ccnb-go/corrclust/internal/base/atomicfile"
)

// CopyNotebooks puts each notebook that dir lacks into it, and returns their
// names. It never replaces a file.
func CopyNotebooks(notebooks fs.FS, dir string) (copied []string, err error) {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	names, err := fs.Glob(notebooks, "*.ipynb")
	if err != nil {
		return nil, err
	}
	for _, name := range names {
		target := filepath.Join(dir, name)
		if _, err := os.Lstat(target); !errors.Is(err, fs.ErrNotExist) {
			continue
		}
		content, err := fs.ReadFile(notebooks, name)
		if err != nil {
			return copied, err
		}
		if err := atomicfile.WriteBytes(target, content); err != nil {
			return copied, err
		}
		copied = append(copied, name)
	}
	return copied, nil
}

// Trust makes Jupyter trust the notebooks as they are in ccnb. It signs no file of the user's: Jupyter's
// signature is of the content, so it holds for each faithful copy, and for none that was changed outside Jupyter.
func (l *Lab) Trust(ctx context.Context, notebooks fs.FS) error {
	signer, err := l.besideJupyter("jupyter-trust")
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "ccnb-trust-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	names, err := CopyNotebooks(notebooks, dir)
	if err != nil || len(names) == 0 { // with no name it would sign its standard input
		return err
	}
	for i, name := range names {
		names[i] = filepath.Join(dir, name)
	}
	return run(ctx, "", append([]string{signer}, names...))
}

// besideJupyter finds a program of JupyterLab's own environment, which need not be on PATH.
func (l *Lab) besideJupyter(name string) (string, error) {
	if target, err := filepath.EvalSymlinks(l.jupyter); err == nil {
		if path, err := exec.LookPath(filepath.Join(filepath.Dir(target), name)); err == nil {
			return path, nil
		}
	}
	return exec.LookPath(name)
}
