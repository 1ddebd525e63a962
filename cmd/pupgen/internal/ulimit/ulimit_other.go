//go:build !linux

package ulimit

// Prepare does nothing, as only Linux holds a process to these limits.
func Prepare() {}
