//go:build !windows

package process

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"syscall"
)

func hasEnded(id int) bool {
	// Linux lists a killed process as a zombie until its parent asks for it.
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", id))
	return bytes.Contains(status, []byte("\nState:\tZ")) || errors.Is(syscall.Kill(id, 0), syscall.ESRCH)
}
