//go:build unix

package process

import (
	"syscall"
	"time"
)

// CPU returns the processor time that this process has used, on all its threads.
func CPU() time.Duration {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only for another first argument
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}
