//go:build !linux

package memory

// processLimits is empty, as macOS does not hold a process to ulimit -v.
func processLimits() []limit { return nil }

func foreignBytes() int64 { return 0 }
