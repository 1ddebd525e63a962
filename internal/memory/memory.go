// Package memory keeps a run within its memory. The Go runtime cannot recover from a
// failed allocation, and the kernel kills a job that outgrows its share without a word.
//
// [Check] tells whether a task can fit before it allocates. What grows as it goes,
// such as a search, runs under [Watch].
package memory

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"
)

const (
	unlimited = math.MaxInt64
	// small is an amount that any process which could start has room for.
	small = 1 << 20
)

// A limit is the most bytes that the heap can hold, and a phrase for why.
type limit struct {
	bytes  int64
	phrase string // with a verb for the amount
}

func machineLimit(bytes int64) limit { return limit{bytes, "this machine can give %s, swap included"} }

var fixedLimits = sync.OnceValue(systemLimits)

// Check returns a one-line error that starts with what, if so many bytes cannot
// fit the machine's or the job's memory. Give all that will be held at once,
// whether it is allocated yet or not. What other processes use does not count,
// as they may end or be swapped out. A call takes microseconds at most.
func Check(what string, bytes int64) error {
	if bytes <= small {
		return nil
	}
	return current().check(what, bytes)
}

// CheckMore is [Check] for bytes that are to come on top of all that is held now.
func CheckMore(what string, bytes int64) error {
	if bytes <= small || Check(what, bytes+metric(heldMetric)) == nil {
		return nil
	}
	runtime.GC() // much of it may be garbage
	return Check(what, bytes+metric(heldMetric))
}

// A Shortage is the error of [Check].
type Shortage string

func (s Shortage) Error() string { return string(s) }

func current() limit { return tightest(slices.Concat(fixedLimits(), processLimits())) }

func (l limit) String() string { return fmt.Sprintf(l.phrase, amount(l.bytes)) }

func tightest(limits []limit) limit {
	least := limit{bytes: unlimited}
	for _, l := range limits {
		if l.bytes < least.bytes {
			least = l
		}
	}
	return least
}

func (l limit) check(what string, bytes int64) error {
	if bytes <= l.bytes {
		return nil
	}
	need, room := amount(bytes), amount(l.bytes)
	if need == room {
		room = "a little less"
	}
	return Shortage(fmt.Sprintf("%s: about %s of memory is needed, but %s", what, need, fmt.Sprintf(l.phrase, room)))
}

// amount counts in powers of 1024, as Slurm's --mem and ulimit do.
func amount(bytes int64) string {
	if bytes < 1<<30 {
		return fmt.Sprintf("%.0f MB", float64(bytes)/(1<<20))
	}
	return fmt.Sprintf("%.1f GB", float64(bytes)/(1<<30))
}
