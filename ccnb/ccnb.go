package ccnb

import (
	"fmt"
	"os"

	"github.com/ccnb-go/corrclust/internal/cell/stop"
)

// Must returns value. If err is not nil it prints it and ends the cell with
// status 1, which reads better in a notebook than a stack trace.
// A cell goes on past a declaration that the stop button ended, if it makes no use of the variable.
func Must[T any](value T, err error) T {
	if !stop.Unneeded(err) {
		Check(err)
	}
	return value
}

// Check is Must for a call that returns only an error.
func Check(err error) {
	if err != nil {
		fmt.Fprintln(os.Stderr, "ccnb:", err)
		os.Exit(1)
	}
}
