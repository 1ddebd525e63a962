package ulimit

import (
	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// Prepare is for the start of main. Without a limit on its memory, it does nothing.
func Prepare() {
	if isSet(unix.RLIMIT_AS) || isSet(unix.RLIMIT_DATA) {
		shareOneArena()
	}
}

func isSet(resource int) bool {
	var r unix.Rlimit
	return unix.Getrlimit(resource, &r) == nil && r.Cur != unix.RLIM_INFINITY
}

// shareOneArena keeps glibc from reserving 64 MB of addresses for each new thread,
// which on a large node is more than most limits allow.
func shareOneArena() {
	const arenaMax = -8 // M_ARENA_MAX
	if address, err := purego.Dlsym(purego.RTLD_DEFAULT, "mallopt"); err == nil {
		var mallopt func(option, value int32) int32
		purego.RegisterFunc(&mallopt, address)
		mallopt(arenaMax, 1)
	}
}
