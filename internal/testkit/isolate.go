package testkit

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// Main runs a package's tests with a cache of their own, and with CCNB_DATA set,
// so that they touch nothing of the user's and download no data set.
func Main(m *testing.M) {
	dir, err := os.MkdirTemp("", "ccnb-test-")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	defer os.RemoveAll(dir)
	os.Setenv("CCNB_CACHE", filepath.Join(dir, "cache"))
	if os.Getenv("CCNB_DATA") == "" {
		os.Setenv("CCNB_DATA", dir)
	}
	for _, name := range []string{"CCNB_RESULTS", "CCNB_PROFILE", "GONB_PIPE"} {
		os.Unsetenv(name)
	}
	m.Run()
}
