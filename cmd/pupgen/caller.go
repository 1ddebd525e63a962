package main

import (
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
)

// callerFolder is set by a program that runs pupgen for its own user, as the Python module does. It names
// that program's temporary folder. The live line then goes to standard error although that is no terminal,
// and standard input ties pupgen to the caller.
var callerFolder = os.Getenv("PUPGEN_CALLER")

// followCaller is for the start of main. A byte on standard input acts as Ctrl-C, on every system. If that input
// ends, the caller has been killed, so pupgen clears its folder away and ends too.
func followCaller() {
	if callerFolder == "" {
		return
	}
	signal.Ignore(syscall.SIGPIPE) // or a line of progress could end the program before it has cleared up
	go func() {
		for {
			if _, err := os.Stdin.Read(make([]byte, 1)); err != nil {
				break
			} else if !stopPhases(os.Interrupt) {
				dieOf(os.Interrupt)
			}
		}
		if strings.HasPrefix(filepath.Base(callerFolder), "pupgen-call-") {
			_ = os.RemoveAll(callerFolder) // nobody is left to tell
		}
		os.Exit(int(exitUndecided))
	}()
}
