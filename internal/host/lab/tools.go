// Package lab sets up JupyterLab with a GoNB kernel that knows ccnb, and starts it.
// It writes only to ccnb's cache, to the user's working folder, and to Jupyter's list of trusted notebooks.
package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/host/setup"
)

// tool is a program that interactive work needs.
type tool struct {
	name, command string
	// goPackage is what go install takes. JupyterLab has none.
	goPackage string
	// without says what is lost with no such tool, if work can go on.
	without string
	// oldest is the first version that will do, if not all will.
	oldest string
}

const jupyterRequirement = "jupyterlab>=4,<5"

var (
	jupyterLab = tool{name: "JupyterLab", command: "jupyter-lab", oldest: "4"}
	gonb       = tool{name: "GoNB", command: "gonb", goPackage: "github.com/janpfeifer/gonb@v0.11.4", oldest: "v0.11.3"}
	goimports  = tool{name: "goimports", command: "goimports", goPackage: "golang.org/x/tools/cmd/goimports@v0.50.0"}
	gopls      = tool{name: "gopls", command: "gopls", goPackage: "golang.org/x/tools/gopls@v0.23.0", without: "cells have no completion or help"}

	tools = []tool{jupyterLab, gonb, goimports, gopls}
)

func home() (string, error) { return cache.Path(cache.Tools, "lab") }

// ownPath returns where the tool is installed below home.
func (t tool) ownPath(home string) string {
	if t.goPackage == "" {
		return filepath.Join(home, "venv", "bin", t.command)
	}
	return filepath.Join(home, "bin", t.command)
}

// find looks on PATH, and then in ccnb's own folder. It passes over a version that is too old.
func (t tool) find(ctx context.Context, home string) setup.Finding {
	missing := setup.Finding{Name: t.name, Advice: "run `ccnb lab`, which installs it"}
	for _, candidate := range []string{t.command, t.ownPath(home)} {
		path, err := exec.LookPath(candidate)
		if err != nil {
			continue
		}
		if version, usable := t.probe(ctx, path); usable {
			return setup.Finding{Name: t.name, Found: true, Path: path, Version: version}
		}
		missing.Path, missing.Advice = path, t.tooOld(path)+"; run `ccnb lab`, which installs its own"
	}
	return missing
}

func (t tool) tooOld(path string) string {
	return fmt.Sprintf("%s is older than %s %s, or does not run", path, t.name, t.oldest)
}

func (t tool) probe(ctx context.Context, path string) (version string, usable bool) {
	switch t {
	case jupyterLab:
		output, err := exec.CommandContext(ctx, path, "--version").Output()
		version = strings.TrimSpace(string(output))
		major, _ := strconv.Atoi(strings.Split(version, ".")[0])
		return version, err == nil && major >= 4
	case gonb:
		// Releases that have the kernel's flag -go_work still give their version as v0.11.1, so the help is asked.
		help, _ := exec.CommandContext(ctx, path, "-help").CombinedOutput()
		return "", strings.Contains(string(help), "-go_work")
	}
	return "", true
}

// Survey looks for JupyterLab, GoNB, goimports and gopls. It changes nothing.
func Survey(ctx context.Context) (findings []setup.Finding) {
	dir, _ := home() // with no cache, PATH is still worth a look
	for _, t := range tools {
		findings = append(findings, t.find(ctx, dir))
	}
	return findings
}

// recipe returns the commands that install the tool.
func (t tool) recipe(home string) [][]string {
	if t.goPackage != "" {
		return [][]string{{"env", "GOBIN=" + filepath.Join(home, "bin"), "go", "install", t.goPackage}}
	}
	venv := filepath.Join(home, "venv")
	return [][]string{
		{"python3", "-m", "venv", "--clear", venv},
		{filepath.Join(venv, "bin", "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-input", jupyterRequirement},
	}
}

// provide finds the tool or installs it. The error gives the commands to do so by hand.
func (t tool) provide(ctx context.Context, home string, log io.Writer) (setup.Finding, error) {
	if finding := t.find(ctx, home); finding.Found {
		return finding, nil
	} else if finding.Path != "" {
		fmt.Fprintln(log, t.tooOld(finding.Path)+".")
	}
	fmt.Fprintf(log, "Installing %s as %s\n", t.name, t.ownPath(home))
	var failure error
	var lines []string
	for _, command := range t.recipe(home) {
		if lines = append(lines, shellLine(command)); failure == nil {
			failure = run(ctx, home, command)
		}
	}
	finding := t.find(ctx, home)
	if finding.Found {
		return finding, nil
	} else if failure == nil {
		failure = errors.New("its installer reported success, but left no working program")
	}
	finding.Advice = strings.Join(lines, " && ")
	wanted := t.command
	if t.oldest != "" {
		wanted += " " + t.oldest + " or later"
	}
	return finding, fmt.Errorf("%s was not installed: %w\nPut %s on PATH, or install it with:\n  %s", t.name, failure, wanted, strings.Join(lines, "\n  "))
}

func run(ctx context.Context, dir string, command []string) error {
	ctx, cancel := context.WithTimeout(ctx, 20*time.Minute)
	defer cancel()
	process := exec.CommandContext(ctx, command[0], command[1:]...)
	process.Dir, process.WaitDelay = dir, time.Second
	output, err := process.CombinedOutput()
	return withLastLines(err, output)
}

func withLastLines(err error, output []byte) error {
	if lines := strings.Split(strings.TrimSpace(string(output)), "\n"); err != nil && len(output) > 0 {
		return fmt.Errorf("%w\n  %s", err, strings.Join(lines[max(len(lines)-4, 0):], "\n  "))
	}
	return err
}

func shellLine(words []string) string {
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = word
		if word == "" || strings.Trim(word, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789@=/._-") != "" {
			quoted[i] = "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
		}
	}
	return strings.Join(quoted, " ")
}

// Lab is a JupyterLab that is ready to start.
type Lab struct {
	// Findings says where each tool is.
	Findings []setup.Finding
	// DataDir holds the kernel. Any Jupyter finds it with this folder in JUPYTER_PATH.
	DataDir string

	jupyter string
}

// Prepare finds or installs all that interactive work needs, and registers the
// kernel. It says on log what it installs, and what it goes on without.
func Prepare(ctx context.Context, log io.Writer) (*Lab, error) {
	if compiler := setup.Go(ctx); !compiler.Found {
		return nil, errors.New("go is not on PATH: " + compiler.Advice)
	}
	dir, err := home()
	if err != nil {
		return nil, err
	}
	unlock, err := cache.Lock(ctx, dir)
	if err != nil {
		return nil, err
	}
	defer unlock()
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, err
	}
	lab := &Lab{DataDir: filepath.Join(dir, "jupyter")}
	var failures error
	for _, t := range tools {
		finding, err := t.provide(ctx, dir, log)
		if err != nil && t.without != "" {
			fmt.Fprintf(log, "%v\nUntil then, %s.\n", err, t.without)
		} else {
			failures = errors.Join(failures, err)
		}
		if lab.Findings = append(lab.Findings, finding); t == jupyterLab {
			lab.jupyter = finding.Path
		}
	}
	_, solver := setup.HiGHS(ctx, log)
	_, charts := setup.ECharts.Install(ctx, log)
	if err := errors.Join(solver, charts); err != nil {
		fmt.Fprintln(log, err)
	}
	if failures != nil {
		return nil, failures
	}
	return lab, WriteKernel(ctx, lab.DataDir, log)
}
