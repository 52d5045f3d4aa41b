package testkit

import (
	"cmp"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Python returns an interpreter that has the given top-level modules:
// CCNB_TEST_PYTHON, or else python3 on PATH.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	python := cmp.Or(os.Getenv("CCNB_TEST_PYTHON"), "python3")
	const probe = "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))"
	if exec.Command(python, append([]string{"-c", probe}, modules...)...).Run() != nil {
		Missing(t, "Python with ["+strings.Join(modules, ", ")+"] (see CCNB_TEST_PYTHON)")
	}
	return python
}
