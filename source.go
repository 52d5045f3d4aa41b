// Package corrclust holds the module's own source, so that an installed ccnb can
// build notebook cells with no checkout and no published module.
//
// Notebooks and programs import [github.com/ccnb-go/corrclust/ccnb] instead.
package corrclust

import (
	"embed"
	"io/fs"
	"path/filepath"
	"runtime"
)

//go:embed go.mod go.sum LICENSE ccnb connectors datasets internal notebooks
var files embed.FS

// Source returns the module's files as they were at compile time, and the folder
// that they were compiled from. That folder may have changed or gone since, and
// is not an absolute path in a build with -trimpath.
func Source() (source fs.FS, folder string) {
	_, self, _, _ := runtime.Caller(0)
	return files, filepath.Dir(self)
}
