package main

import (
	"encoding/json"
	"strings"
	"testing"
)

// outcome is what a command line printed and returned.
type outcome struct {
	status         int
	stdout, stderr string
}

// runCommand runs ccnb in this process.
func runCommand(t *testing.T, args ...string) outcome {
	t.Helper()
	var stdout, stderr strings.Builder
	status := run(t.Context(), args, &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

// runJSON runs ccnb with --json, requires success and decodes the output.
func runJSON[T any](t *testing.T, args ...string) T {
	t.Helper()
	got := runCommand(t, append(args, "--json")...)
	var result T
	if err := json.Unmarshal([]byte(got.stdout), &result); err != nil || got.status != exitDone {
		t.Fatalf("ccnb %v: %+v, %v", args, got, err)
	}
	return result
}

func TestWrongUsageExitsWithTwo(t *testing.T) {
	for _, args := range [][]string{{}, {"sovle"}, {"--nonsense"}, {"doctor", "extra"}} {
		if got := runCommand(t, args...); got.status != exitUsage || got.stdout != "" || got.stderr == "" {
			t.Errorf("ccnb %v: %+v", args, got)
		}
	}
}
