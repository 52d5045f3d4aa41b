package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ccnb-go/corrclust/internal/testkit"
	"github.com/ccnb-go/corrclust/internal/testkit/must"
)

func TestLabWithoutStarting(t *testing.T) {
	bin, folder := t.TempDir(), filepath.Join(t.TempDir(), "work")
	for _, name := range []string{"go", "gonb", "goimports", "gopls", "jupyter-lab"} {
		if err := os.WriteFile(filepath.Join(bin, name), []byte("#!/bin/sh\necho 4.0.0 -go_work\n"), 0o777); err != nil {
			t.Fatal(err)
		}
	}
	signer := filepath.Join(bin, "jupyter-trust")
	must.Do(os.WriteFile(signer, []byte("#!/bin/sh\necho \"$@\" >\"$0.signed\"\n"), 0o777))
	t.Setenv("PATH", bin)
	t.Setenv("CCNB_CACHE", t.TempDir())
	result := runJSON[labResult](t, "lab", "--no-start", folder)
	for _, path := range []string{filepath.Join(folder, "tour.ipynb"), filepath.Join(result.JupyterPath, "kernels", "gonb", "kernel.json")} {
		if _, err := os.Stat(path); err != nil {
			t.Error(err)
		}
	}
	if signed := testkit.ReadFile(t, signer+".signed"); !strings.Contains(signed, "/tour.ipynb") || strings.Contains(signed, folder) {
		t.Errorf("it must sign its own notebooks, and no file of the user's folder: %s", signed)
	}
	if cell := runJSON[map[string]string](t, "lab", "--first-cell")["cell"]; !strings.Contains(cell, "go work init") {
		t.Errorf("the first cell is %q", cell)
	}
}
