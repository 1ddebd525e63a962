// Package ulimit fits the program to ulimit -v and -d, under which an allocation can
// fail. Package memory keeps a run from getting there; this is for where it does all
// the same, and the Go runtime would print pages of stacks.
package ulimit
