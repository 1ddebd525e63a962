// Package testkit holds what the tests of many packages share: brute force,
// awkward instances, and the way to outside data and programs.
package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"
)

// Missing skips the test for want of something that scripts/test installs. In
// CI it fails the test instead.
func Missing(t testing.TB, what string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatalf("missing in CI: %s", what)
	}
	Untested(t, what+" is missing")
}

// Untested skips the test, in CI too, and says why.
func Untested(t testing.TB, why string) {
	t.Helper()
	// Without -v, go test hides all output of a package that passes.
	if _, told := untested.LoadOrStore(why, true); !told && !testing.Verbose() {
		if terminal, err := os.OpenFile("/dev/tty", os.O_WRONLY, 0); err == nil {
			_, _ = fmt.Fprintln(terminal, "UNTESTED:", why) // the skip below still says it
			_ = terminal.Close()
		}
	}
	t.Skip("UNTESTED: " + why)
}

var untested sync.Map

// Data returns the path of a public data file below PUPGEN_DATA.
func Data(t testing.TB, elem ...string) string {
	t.Helper()
	dir := os.Getenv("PUPGEN_DATA")
	path := filepath.Join(append([]string{dir}, elem...)...)
	if _, err := os.Stat(path); dir == "" || err != nil {
		Missing(t, filepath.Join(elem...)+" in PUPGEN_DATA")
	}
	return path
}

// Program returns the path of an open-source program on PATH.
func Program(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, "the program "+name)
	}
	return path
}
