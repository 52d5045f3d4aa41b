// Package memory refuses work that would not fit, before it allocates, and tells work that can shrink how much room it has.
package memory

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"slices"
	"strconv"
	"strings"
	"sync"

	"golang.org/x/sys/unix"
)

// Check returns an error that names the work if it needs more than Limit bytes.
// The size is a float so that n² cannot overflow on its way here.
func Check(bytes float64, work string) error {
	const alwaysFits = 16 << 20
	if bytes <= alwaysFits {
		return nil
	}
	limit := Limit()
	if hard := resourceLimit(); !math.IsInf(hard, 1) { // past it a program dies at once, so what it holds already counts
		limit = min(limit, unheld(hard, bytes))
	}
	return refusal(bytes, limit, work)
}

func refusal(bytes, limit float64, work string) error {
	if bytes <= limit {
		return nil
	}
	remedy := "raise the limit with GOMEMLIMIT if there is more"
	if least := Limit(); resourceLimit() <= least {
		remedy = "raise the limit that ulimit has set"
	} else if groupLimit() <= least {
		remedy = "give the job or the container more"
	}
	const format = "%s needs about %.0f MB of memory, and %.0f MB can be used; take a subgraph, or %s"
	return fmt.Errorf(format, work, math.Ceil(bytes/1e6), math.Floor(limit/1e6), remedy)
}

// unheld returns what the heap leaves of a limit. If that is less than is wanted, it frees the garbage first.
func unheld(limit, wanted float64) float64 {
	if limit-heapBytes("objects") < wanted {
		runtime.GC()
	}
	return max(limit-heapBytes("objects"), 0)
}

// Limit returns the bytes that Go's memory may reach: the least of the machine's memory, the limit of the container or
// batch job, and what the process's resource limits leave. GOMEMLIMIT takes the place of the machine's memory.
//
// It also tells the collector, which knows of GOMEMLIMIT alone, and would let garbage fill twice the live heap.
func Limit() float64 {
	collector.Lock()
	defer collector.Unlock()
	wanted := debug.SetMemoryLimit(-1)
	if wanted == collector.told {
		wanted = collector.wanted
	}
	limit := float64(wanted)
	if wanted == math.MaxInt64 {
		limit = physical()
	}
	limit = min(limit, groupLimit(), resourceLimit())
	// The rest is for the program's code, for C's memory and for the collector's delay.
	collector.wanted, collector.told = wanted, wanted
	if limit < float64(wanted) {
		collector.told = int64(0.85 * limit)
	}
	debug.SetMemoryLimit(collector.told)
	return limit
}

// collector holds the soft limit that the user wanted, and the one that Limit set in its place.
var collector struct {
	sync.Mutex
	wanted, told int64
}

var groupLimit = sync.OnceValue(func() float64 { return cgroupLimit(os.DirFS("/")) })

// resourceLimit returns how much Go's heap can hold under ulimit -v and ulimit -d.
func resourceLimit() float64 {
	limit := math.Inf(1)
	for resource, statmField := range map[int]int{unix.RLIMIT_AS: 0, unix.RLIMIT_DATA: 5} {
		var allowed unix.Rlimit
		if unix.Getrlimit(resource, &allowed) != nil || allowed.Cur == unix.RLIM_INFINITY {
			continue
		}
		pages, _ := field(os.DirFS("/"), "proc/self/statm", statmField)
		unmapped := float64(allowed.Cur) - float64(pages*float64(os.Getpagesize()))
		unmapped -= float64(stackBytes * max(float64(runtime.GOMAXPROCS(0)+spareThreads)-threads(), 1))
		if resource == unix.RLIMIT_AS { // Go reserves addresses in steps
			const step = 64 << 20
			unmapped = float64(step * math.Floor(unmapped/step))
		}
		limit = min(limit, max(0, unmapped)+heapBytes("objects", "unused", "free", "released"))
	}
	// Go never unmaps its heap, and a large slice cannot use the holes that smaller ones have left.
	const usable = 0.65
	return usable * limit
}

// Each thread that is yet to start takes a stack from the resource limits. Go has a few more of them than cores.
const stackBytes, spareThreads = 8 << 20, 6

func threads() float64 {
	started, _ := runtime.ThreadCreateProfile(nil)
	return float64(started)
}

// cgroupLimit returns the least limit on the process's control group and on those above it. Slurm
// and systemd set theirs some levels up from the process, and a container sees its own as the root.
func cgroupLimit(system fs.FS) float64 {
	version1, version2 := "/", "/"
	memberships, _ := fs.ReadFile(system, "proc/self/cgroup")
	for line := range strings.Lines(string(memberships)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		if controllers, group, _ := strings.Cut(rest, ":"); controllers == "" {
			version2 = group
		} else if slices.Contains(strings.Split(controllers, ","), "memory") {
			version1 = group
		}
	}
	return min(leastAbove(system, "sys/fs/cgroup", version2, "memory.max"), leastAbove(system, "sys/fs/cgroup/memory", version1, "memory.limit_in_bytes"))
}

func leastAbove(system fs.FS, mount, group, file string) float64 {
	least := math.Inf(1)
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		if bytes, ok := field(system, path.Join(mount, group, file), 0); ok {
			least = min(least, bytes)
		}
		if group == "/" {
			return least
		}
	}
}

// heapBytes adds up some classes of the memory that Go has mapped for its heap.
func heapBytes(classes ...string) (bytes float64) {
	for _, class := range classes {
		sample := []metrics.Sample{{Name: "/memory/classes/heap/" + class + ":bytes"}}
		metrics.Read(sample)
		bytes += float64(sample[0].Value.Uint64())
	}
	return bytes
}

func field(system fs.FS, name string, index int) (float64, bool) {
	content, err := fs.ReadFile(system, name)
	fields := strings.Fields(string(content))
	if err != nil || index >= len(fields) {
		return 0, false
	}
	value, err := strconv.ParseFloat(fields[index], 64)
	return value, err == nil
}
