package testkit

import (
	"os"
	"os/exec"
	"runtime"
	"runtime/debug"
	"syscall"
	"time"
)

// Usage is what a process took.
type Usage struct{ Seconds, PeakMegabytes float64 }

// MeasuredOutput runs a command as its Output method does, and measures it.
func MeasuredOutput(command *exec.Cmd) ([]byte, Usage, error) {
	forgetPeakMemory()
	began := time.Now()
	printed, err := command.Output()
	if err != nil {
		return printed, Usage{}, err
	}
	usage := Usage{Seconds: time.Since(began).Seconds(), PeakMegabytes: float64(command.ProcessState.SysUsage().(*syscall.Rusage).Maxrss) / 1e6}
	if runtime.GOOS == "linux" { // which counts in KiB
		usage.PeakMegabytes *= 1024
	}
	return printed, usage, nil
}

// forgetPeakMemory keeps this process's peak, which Linux passes on to a child, out of the child's.
func forgetPeakMemory() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // other systems have no such file
}
