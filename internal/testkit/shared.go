// Package testkit holds what the tests of several packages need: the reference
// files beside the checkout, and brute-force answers.
package testkit

import (
	"os"
	"path/filepath"
	"testing"
)

// Missing skips a test whose input or tool is absent. In CI that is a failure.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("%s is missing, and CI needs it", what)
	}
	t.Skipf("%s is missing", what)
}

// startDir is read at start-up because tests may change directory.
var startDir, _ = os.Getwd()

// Root returns the folder of the checkout.
func Root(t testing.TB) string {
	t.Helper()
	for dir := startDir; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir
		}
	}
	t.Fatalf("no go.mod above %s", startDir)
	return ""
}

// Shared returns a path in the folder "shared" beside the checkout.
func Shared(t testing.TB, elements ...string) string {
	t.Helper()
	relative := filepath.Join(append([]string{"..", "shared"}, elements...)...)
	path := filepath.Join(Root(t), relative)
	if _, err := os.Stat(path); err != nil {
		Missing(t, relative)
	}
	return path
}
