//go:build unix

package solvers

import (
	"os/exec"
	"syscall"
)

// tether gives the command a process group of its own. Ctrl-C then reaches only pupgen, which ends the whole group.
func tether(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(command.SysProcAttr)
	command.Cancel = func() error { return syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }
}
