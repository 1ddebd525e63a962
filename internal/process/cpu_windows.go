package process

import (
	"time"

	"golang.org/x/sys/windows"
)

// CPU returns the processor time that this process has used, on all its threads.
func CPU() time.Duration {
	var created, ended, kernel, user windows.Filetime
	_ = windows.GetProcessTimes(windows.CurrentProcess(), &created, &ended, &kernel,
		&user) // a process may always ask of itself
	ticks := func(t windows.Filetime) time.Duration {
		return time.Duration(t.HighDateTime)<<32 | time.Duration(t.LowDateTime)
	}
	return (ticks(kernel) + ticks(user)) * 100 * time.Nanosecond
}
