package memory

import (
	"fmt"
	"os"

	"golang.org/x/sys/unix"
)

// arenaSize is the step in which the Go runtime reserves addresses for its heap.
const arenaSize = 64 << 20

// processLimits returns what ulimit -v and -d leave for the heap. The runtime
// reserves about 1 GB of addresses for itself, and more with each thread.
func processLimits() []limit {
	addresses, data := rlimit(unix.RLIMIT_AS), rlimit(unix.RLIMIT_DATA)
	if addresses == unlimited && data == unlimited {
		return nil
	}
	mapped, writable, _ := mappedBytes()
	heap := heapBytes()
	// The heap grows by whole arenas, and has one from the start.
	arenas := max(0, addresses-mapped) / arenaSize
	return []limit{
		{max(arenaSize, arenas*arenaSize+min(heap, mapped)), "ulimit -v leaves this job %s"},
		{max(0, data-max(0, writable-heap)), "ulimit -d leaves this job %s"},
	}
}

func rlimit(resource int) int64 {
	var r unix.Rlimit
	if unix.Getrlimit(resource, &r) != nil {
		return unlimited
	}
	return int64(min(r.Cur, unlimited))
}

// mappedBytes returns what counts against each limit now, and what is in memory
// beside files. Without /proc it returns zeros.
func mappedBytes() (all, writable, resident int64) {
	text, _ := os.ReadFile("/proc/self/statm")
	var files, skipped int64
	_, _ = fmt.Sscan(string(text), &all, &resident, &files, &skipped, &skipped, &writable)
	page := int64(os.Getpagesize())
	return all * page, writable * page, (resident - files) * page
}

// foreignBytes returns the memory that the process uses beside Go's, as HiGHS does.
func foreignBytes() int64 {
	_, _, resident := mappedBytes()
	return max(0, resident-metric("/memory/classes/total:bytes")+metric("/memory/classes/heap/released:bytes"))
}
