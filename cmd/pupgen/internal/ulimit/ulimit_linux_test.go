package ulimit

import (
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
)

var (
	held    []byte
	missing *[]byte
)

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
	case "collector": // as it ends when an allocation of its own fails
		_, _ = syscall.Write(2, []byte("SIGSEGV: segmentation violation\nPC=0x43903d m=4 sigcode=1 addr=0x0\n\ngoroutine 0\n"))
		os.Exit(2)
	case "bug":
		held = *missing
	}
	finish()
}

func TestOnlyAFailedAllocationLosesItsDump(t *testing.T) {
	const line = "it's $ALL used up\n"
	for end, want := range map[string]string{"well": "", "allocation": line, "collector": line, "bug": "panic: runtime error: invalid memory address"} {
		for _, flag := range []string{"-v", "-d"} {
			child := exec.Command("sh", "-c", "ulimit "+flag+` 8000000 && exec "$0"`, os.Args[0])
			child.Env = append(os.Environ(), "PUPGEN_TEST_END="+end)
			out, _ := child.CombinedOutput()
			got, noted := strings.CutPrefix(string(out), "a note on running out of memory\n")
			if !noted || got != want && (end != "bug" || !strings.HasPrefix(got, want) || !strings.Contains(got, "goroutine 1")) || child.ProcessState.Success() != (end == "well") {
				t.Errorf("%s under ulimit %s: %v\n%.500s", end, flag, child.ProcessState, out)
			}
		}
	}
}
