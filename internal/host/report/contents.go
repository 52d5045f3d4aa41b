package report

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"slices"
	"strings"

	"github.com/ccnb-go/corrclust/internal/cell/display"
	"github.com/ccnb-go/corrclust/internal/host/notebook"
	"github.com/ccnb-go/corrclust/internal/host/setup"
)

const (
	indexFile    = "index.html"
	assetsFolder = "assets/"
	echartsFile  = assetsFolder + "echarts/echarts.min.js"
	katexFile    = assetsFolder + "katex/katex.min.js"
	katexStyle   = assetsFolder + "katex/katex.min.css"
)

// contents is all that a report's pages are made from. The same contents give the same
// bytes, which lets verify make the pages again.
type contents struct {
	manifest  *Manifest
	notebooks []*notebook.Notebook // as manifest.Notebooks, with their outputs
	// files holds the assets, each exhibit's data and PDF, and what the notebooks carry.
	files map[string][]byte
	// templates is the folder of a release's templates, or empty for today's.
	templates string
}

func hashes(files map[string][]byte) map[string]string {
	sums := map[string]string{}
	for name, content := range files {
		sums[name] = hash(content)
	}
	return sums
}

// installAssets returns the files of the scripts that pages use. It goes on without one that cannot be had.
func installAssets(ctx context.Context, log io.Writer) (map[string][]byte, error) {
	assets := map[string][]byte{}
	for _, script := range []setup.Script{setup.ECharts, setup.KaTeX} {
		dir, err := script.Install(ctx, log)
		if err != nil {
			fmt.Fprintln(log, err)
			continue
		}
		files := os.DirFS(dir)
		if err := fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				assets[assetsFolder+script.Name+"/"+name], err = fs.ReadFile(files, name)
			}
			return err
		}); err != nil {
			return nil, err
		}
	}
	return assets, nil
}

// folderFiles returns every file of the report's folder but the manifest.
func (c *contents) folderFiles() (map[string][]byte, error) {
	files, err := c.withNotebooks(c.files[echartsFile])
	if err != nil {
		return nil, err
	}
	s := &site{contents: c}
	articles := s.articles()
	for _, a := range articles {
		if a.Preview != "" {
			files[a.Preview] = []byte(previewOf(a.notebook))
		}
		if files[a.Entry.pageFile()], err = s.render("notebook", page{Title: a.Entry.Title, Articles: articles, Shown: []*article{a}}); err != nil {
			return nil, err
		}
	}
	files[indexFile], err = s.render("index", page{Title: indexTitle, Articles: articles})
	return files, err
}

// withNotebooks returns the files, and the executed notebooks. Each that has charts gets
// one copy of ECharts, if that is given, so that they draw in Jupyter.
func (c *contents) withNotebooks(echarts []byte) (files map[string][]byte, err error) {
	files = maps.Clone(c.files)
	for i, nb := range c.notebooks {
		stored := *nb
		if k := slices.IndexFunc(nb.Cells, hasChart); k >= 0 && echarts != nil {
			holder := *nb.Cells[k]
			library := notebook.NewDisplay(notebook.Bundle{"text/html": notebook.Text(display.Library(echarts))})
			holder.Outputs = slices.Concat([]*notebook.Output{library}, holder.Outputs)
			stored.Cells = slices.Clone(nb.Cells)
			stored.Cells[k] = &holder
		}
		if files[c.manifest.Notebooks[i].notebookFile()], err = stored.Encode(); err != nil {
			return nil, err
		}
	}
	return files, nil
}

// isLibrary reports whether an output is the copy of ECharts that withNotebooks adds.
func isLibrary(output *notebook.Output) bool {
	markup := string(output.Data["text/html"])
	return len(output.Data) == 1 && strings.HasPrefix(markup, "<script data-ccnb-echarts") && len(visibleLines(markup)) == 0
}

func hasChart(cell *notebook.Cell) bool {
	return slices.ContainsFunc(cell.Outputs, func(output *notebook.Output) bool {
		return output.Data["text/html"] != "" && output.Data["image/svg+xml"] != ""
	})
}

// previewOf returns the notebook's first figure as SVG, if it has one.
func previewOf(nb *notebook.Notebook) notebook.Text {
	for _, cell := range nb.Cells {
		for _, output := range cell.Outputs {
			if picture := output.Data["image/svg+xml"]; picture != "" {
				return picture
			}
		}
	}
	return ""
}
