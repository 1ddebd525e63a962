package main

import (
	"fmt"
	"os"

	"golang.org/x/term"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/solve"
)

// liveLine returns a progress function that keeps one line of the terminal up
// to date, or nil if standard error is no terminal. Call erase before printing
// anything else.
func liveLine() (progress func(solve.Result), erase func()) {
	show, erase := liveText()
	if show == nil {
		return nil, erase
	}
	return func(r solve.Result) {
		line := fmt.Sprintf("%s %.1f s  plan %s  bound %s  gap %s",
			r.Method, r.Elapsed.Seconds(), readable.Cost(r.Objective), readable.Cost(r.Bound), readable.Percent(r.Gap()))
		if r.Searched > 0 {
			line += "  " + readable.Roughly(r.Searched) + " searched"
		}
		show(line + fmt.Sprintf("  %d nodes", r.Nodes)) // a narrow terminal loses this first
	}, erase
}

// liveText is [liveLine] for any text.
func liveText() (show func(line string), erase func()) {
	fd := int(os.Stderr.Fd())
	if !term.IsTerminal(fd) && callerFolder == "" {
		return nil, func() {}
	}
	// Padding with spaces works on terminals that know no escape codes.
	shown := 0
	show = func(line string) {
		if callerFolder != "" {
			fmt.Fprintln(os.Stderr, "progress:", line)
			return
		}
		if width, _, err := term.GetSize(fd); err == nil && width > 0 && len(line) >= width {
			line = line[:width-1]
		}
		fmt.Fprintf(os.Stderr, "\r%-*s", shown, line)
		shown = len(line)
	}
	erase = func() {
		if shown > 0 {
			fmt.Fprintf(os.Stderr, "\r%*s\r", shown+len("^C"), "")
			shown = 0
		}
	}
	return show, erase
}
