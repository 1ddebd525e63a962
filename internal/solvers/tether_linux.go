package solvers

import "syscall"

// dieWithParent ends the solver even if pupgen is killed.
func dieWithParent(attributes *syscall.SysProcAttr) { attributes.Pdeathsig = syscall.SIGKILL }
