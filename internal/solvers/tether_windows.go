package solvers

import (
	"os/exec"
	"syscall"
)

// tether keeps Ctrl-C from the command, so that it reaches only pupgen, which ends the command.
func tether(command *exec.Cmd) {
	command.SysProcAttr = &syscall.SysProcAttr{CreationFlags: syscall.CREATE_NEW_PROCESS_GROUP}
}
