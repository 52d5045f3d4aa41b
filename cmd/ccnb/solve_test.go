package main

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// starFile has LP* = 1.5: the hub is at ½ from each leaf.
func starFile(t *testing.T) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "star.csv")
	if err := os.WriteFile(path, []byte("source,target,weight\nhub,a,1\nhub,b,1\nhub,c,1\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestSolvePrintsTheKeysOfTheDesign(t *testing.T) {
	got := runJSON[map[string]any](t, "solve", starFile(t), "--no-cache")
	for _, key := range strings.Fields("lower upper status engine rounds cuts seconds") {
		if _, found := got[key]; !found {
			t.Errorf("%q is missing from %v", key, got)
		}
	}
	if lower, _ := got["lower"].(float64); math.Abs(lower-1.5) > 1e-6 || got["status"] != "optimal" {
		t.Errorf("got %v", got)
	}
	if free := runJSON[solveResult](t, "solve", starFile(t), "--absent", "0"); free.Upper != 0 {
		t.Errorf("with --absent 0: %+v", free)
	}
}

func TestSolveSaysWhenHiGHSIsMissing(t *testing.T) {
	t.Setenv("CCNB_HIGHS", filepath.Join(t.TempDir(), "libhighs.so"))
	for engine, want := range map[string]int{"auto": exitDone, "highs": exitFailed} {
		if got := runCommand(t, "solve", starFile(t), "--engine", engine); got.status != want || !strings.Contains(got.stderr, "HiGHS") {
			t.Errorf("%s: %+v", engine, got)
		}
	}
}

func TestSolveRefusesBadFlagsBeforeReading(t *testing.T) {
	for _, flags := range []string{"--engine cplex", "--gap -1", "--time-limit soon", "--engine first-order --one-cut"} {
		if got := runCommand(t, strings.Fields("solve no-such-file.csv "+flags)...); got.status != exitUsage {
			t.Errorf("%s: %+v", flags, got)
		}
	}
}

func TestCheckAcceptsOnlyTheTruth(t *testing.T) {
	star, path := starFile(t), filepath.Join(t.TempDir(), "star.json")
	solved := runJSON[solveResult](t, "solve", star, "--certificate", path)
	if checked := runJSON[solveResult](t, "check", star, path); checked.Lower != solved.Lower {
		t.Errorf("solve gives %+v, and check %+v", solved, checked)
	}
	if got := runCommand(t, "check", star, path, "--absent", "-2"); got.status != exitFailed || !strings.Contains(got.stderr, "another instance") {
		t.Errorf("on another instance: %+v", got)
	}
	content, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, []byte(strings.Replace(string(content), `"lower":1`, `"lower":2`, 1)), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	if got := runCommand(t, "check", star, path); got.status != exitFailed || got.stdout != "" || !strings.Contains(got.stderr, "proves only") {
		t.Errorf("with a raised bound: %+v", got)
	}
}
