package ulimit

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
)

var held []byte

// TestMain plays a program if PUPGEN_TEST_END says how that is to end.
func TestMain(m *testing.M) {
	end := os.Getenv("PUPGEN_TEST_END")
	if end == "" {
		os.Exit(m.Run())
	}
	finish := Prepare(func() string { return "it's $ALL used up" })
	fmt.Fprintln(os.Stderr, "a note on running out of memory")
	switch end {
	case "allocation":
		held = make([]byte, 64<<30)
	case "bug":
		panic("a bug")
	}
	finish()
}

func TestOnlyAFailedAllocationLosesItsDump(t *testing.T) {
	for end, want := range map[string]string{"well": "", "allocation": "it's $ALL used up\n", "bug": "panic: a bug\n\ngoroutine 1 "} {
		for _, flag := range []string{"-v", "-d"} {
			child := exec.Command("sh", "-c", "ulimit "+flag+` 8000000 && exec "$0"`, os.Args[0])
			child.Env = append(os.Environ(), "PUPGEN_TEST_END="+end)
			out, _ := child.CombinedOutput()
			got, noted := strings.CutPrefix(string(out), "a note on running out of memory\n")
			if !noted || got != want && (end != "bug" || !strings.HasPrefix(got, want)) || child.ProcessState.Success() != (end == "well") {
				t.Errorf("%s under ulimit %s: %v\n%.500s", end, flag, child.ProcessState, out)
			}
		}
	}
}
