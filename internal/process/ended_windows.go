package process

import (
	"errors"

	"golang.org/x/sys/windows"
)

func hasEnded(id int) bool {
	handle, err := windows.OpenProcess(windows.SYNCHRONIZE, false, uint32(id))
	if err != nil {
		return errors.Is(err, windows.ERROR_INVALID_PARAMETER)
	}
	defer func() { _ = windows.CloseHandle(handle) }()
	// The id outlives the process for as long as another holds a handle on it.
	event, _ := windows.WaitForSingleObject(handle, 0)
	return event == windows.WAIT_OBJECT_0
}
