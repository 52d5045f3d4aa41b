package stop

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"sync"

	"github.com/ccnb-go/corrclust/internal/base/cache"
	"github.com/ccnb-go/corrclust/internal/base/samefile"
)

// continueArgument, as in the line `%% continue`, lets every stopped declaration go on.
const continueArgument = "continue"

func kernelDir() string { return os.Getenv("GONB_TMP_DIR") }

// InCell reports whether GoNB runs this program. One that a cell starts inherits the variables, but lies elsewhere.
var InCell = sync.OnceValue(func() bool {
	executable, err := os.Executable()
	return err == nil && kernelDir() != "" && samefile.At(filepath.Dir(executable), kernelDir())
})

// heldDir has a mark for each stopped call of a declaration, and the results so far. It goes with the kernel.
func heldDir() string { return filepath.Join(kernelDir(), ".ccnb-stopped") }

// anyHeld spares the usual cell a look at its stack.
var anyHeld = sync.OnceValue(func() bool {
	if slices.Equal(os.Args[1:], []string{continueArgument}) {
		_ = os.RemoveAll(heldDir()) // if that fails, the note on each stopped declaration comes again
	}
	_, err := os.Stat(heldDir())
	return err == nil
})

// programDigest is the same when a cell is run again with the same declarations.
func programDigest() string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, thisSource().text, os.Args[1:])))
}

// markPath names the file that holds the digest of the program in which a call was stopped.
func (d *declaration) markPath(title string) string {
	return filepath.Join(heldDir(), fmt.Sprintf("%x", sha256.Sum256([]byte(d.digest+title))))
}

// hold marks a call as stopped in this program, unless it is stopped already.
func (d *declaration) hold(title string) {
	path := d.markPath(title)
	if _, err := os.Stat(path); err == nil {
		return
	}
	err := os.MkdirAll(heldDir(), 0o700)
	if err == nil {
		err = os.WriteFile(path, []byte(programDigest()), 0o600)
	}
	if err != nil {
		tell(fmt.Sprintf("the next cell may start %s again: %v", d, err))
	}
}

// isHeld reports whether a call that begins now was stopped in another cell. If the stopped cell is running again, it lifts the hold.
func isHeld(title string) bool {
	if !anyHeld() && len(cell.cutShort) == 0 {
		return false
	}
	d := runningDeclaration()
	if d == nil {
		return false
	}
	if cell.cutShort[d.digest] {
		return true
	}
	stoppedIn, err := os.ReadFile(d.markPath(title))
	if err != nil {
		return false
	}
	if string(stoppedIn) != programDigest() {
		return true
	}
	tell(fmt.Sprintf("%s goes on, since the cell in which it was stopped is running again", d))
	return os.Remove(d.markPath(title)) != nil
}

// Keep runs work, and keeps the result for later cells if the call is cut short in a declaration. A call that is
// Stopped gets that result back. It lies apart from the cache, so no other call can take it for a finished one.
func Keep[T any](c *Call, key cache.Key, work func() (T, error)) (T, error) {
	key = key.In(heldDir())
	if c.Stopped && c.isCutInDeclaration() {
		if kept, found := cache.Get[T](key); found {
			return kept, nil
		}
	}
	value, err := work()
	if err == nil && c.isCutInDeclaration() {
		if err := cache.Put(key, value); err != nil {
			fmt.Fprintln(os.Stderr, "ccnb: later cells will not have the result so far:", err)
		}
	}
	return value, err
}

func (c *Call) isCutInDeclaration() bool {
	cell.Lock()
	defer cell.Unlock()
	return c.within != nil
}

// Unneeded reports whether err is that of a stop in `var x = ccnb.Must(…)`, and the cell makes no use of x.
// The cell can then go on with no value for x. Otherwise a stopped experiment would fail every later cell.
func Unneeded(err error) bool {
	if !errors.Is(err, context.Canceled) || !InCell() {
		return false
	}
	cell.Lock()
	defer cell.Unlock()
	d := runningDeclaration()
	return d != nil && d.unusedMust && cell.cutShort[d.digest]
}
