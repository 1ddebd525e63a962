// Package process names a process in the files that it works on, so that a later
// one can tell what a killed run has left from what is still being written.
// It also tells how much processor time this one has used.
//
// File locks would tell the same, but on many clusters they hold only within a node.
package process

import (
	"crypto/sha256"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
)

// A State is what one process can know of another.
type State int

// The states.
const (
	Unknown State = iota // it is on another machine, or has no valid name
	Running              // or its id has been given to another since
	Ended
)

// machine stands for all that share this process's ids. Containers may have one
// host name, and ids of their own.
var machine = sync.OnceValue(func() string {
	host, _ := os.Hostname()
	ids, _ := os.Readlink("/proc/self/ns/pid") // only Linux has it
	sum := sha256.Sum256([]byte(host + ids))
	return fmt.Sprintf("%x", sum[:6])
})

// Name returns the name of this process, such as 4711@c0ffee123456.
func Name() string { return strconv.Itoa(os.Getpid()) + "@" + machine() }

// StateOf tells what became of the process that had this [Name].
func StateOf(name string) State {
	number, where, _ := strings.Cut(name, "@")
	id, err := strconv.Atoi(number)
	if err != nil || id < 1 || where != machine() {
		return Unknown
	}
	if hasEnded(id) {
		return Ended
	}
	return Running
}
