//go:build unix && !linux

package solvers

import "syscall"

// dieWithParent does nothing, as only Linux can end a child along with its parent.
func dieWithParent(*syscall.SysProcAttr) {}
