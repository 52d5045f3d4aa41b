package highs

import (
	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// Linking purego makes Go's threads glibc's, and glibc reserves 64 MB of addresses for each thread's malloc.
// Under ulimit -v a few new threads would take all that Go's heap was to have, so there they share what exists.
func init() {
	var allowed unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &allowed) != nil || allowed.Cur == unix.RLIM_INFINITY {
		return
	}
	const mArenaMax = ^uintptr(7) // M_ARENA_MAX, which is −8
	if mallopt, err := purego.Dlsym(purego.RTLD_DEFAULT, "mallopt"); err == nil {
		purego.SyscallN(mallopt, mArenaMax, 1)
	}
}
