package highs

import (
	"errors"

	"golang.org/x/sys/windows"
)

func openShared(path string) (uintptr, error) {
	// The flag makes Windows look beside the library for those it depends on.
	handle, err := windows.LoadLibraryEx(path, 0, windows.LOAD_WITH_ALTERED_SEARCH_PATH)
	if errors.Is(err, windows.ERROR_MOD_NOT_FOUND) { // the file is there, and Windows does not say which is not
		err = errRuntime
	}
	return uintptr(handle), err
}

func findSymbol(handle uintptr, name string) (uintptr, error) {
	return windows.GetProcAddress(windows.Handle(handle), name)
}
