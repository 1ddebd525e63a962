package ulimit

import (
	"os"

	"github.com/ebitengine/purego"
	"golang.org/x/sys/unix"
)

// Prepare is for the start of main, which must call finish before it exits. If an
// allocation fails, the program ends with the line that lastWords returns now, and
// with the runtime's exit code, 2. Without such a limit, Prepare does nothing.
func Prepare(lastWords func() string) (finish func()) {
	if !isSet(unix.RLIMIT_AS) && !isSet(unix.RLIMIT_DATA) {
		return func() {}
	}
	shareOneArena()
	finish, err := filterCrash(lastWords())
	if err != nil {
		return func() {} // the run is no worse for it, unless it crashes
	}
	return finish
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

// filter copies its input until a line says that memory or threads ran out, in the
// words of Go's runtime or of C++. It then prints its argument, and drops the rest.
//
// The collector does not check all its allocations, nor does every C library, and they
// then fault at address 0. A nil pointer in Go code is a panic, and is worded otherwise.
const filter = `while IFS= read -r line; do
	case $line in "SIGSEGV: segmentation violation")
		IFS= read -r place
		line="$line: $place" ;;
	esac
	case $line in
	*"out of memory"* | *"cannot allocate memory"* | *"runtime: cannot "*"map pages"* | "SIGSEGV"*" addr=0x0" | \
		*"pthread_create failed"* | *"failed to create new OS thread"* | *bad_alloc* | *"std::system_error"*)
		printf '%s\n' "$1"
		exec /bin/cat >/dev/null ;;
	esac
	printf '%s\n' "$line"
done`

// filterCrash moves [os.Stderr] to a new descriptor, and leaves descriptor 2 to the
// runtime and to C libraries. What they write goes through the filter, which needs a
// process of its own: no Go code runs after a failed allocation.
func filterCrash(lastWords string) (finish func(), err error) {
	fd, err := unix.FcntlInt(uintptr(unix.Stderr), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	stderr := os.NewFile(uintptr(fd), os.Stderr.Name())
	from, to, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	defer from.Close()
	defer to.Close()
	// A dump is longer than the smallest pipe, so the line is out before the program ends.
	_, _ = unix.FcntlInt(to.Fd(), unix.F_SETPIPE_SZ, 1)
	sh, err := os.StartProcess("/bin/sh", []string{"sh", "-c", filter, "sh", lastWords}, &os.ProcAttr{
		Files: []*os.File{from, stderr, stderr},
		Env:   []string{},
		Sys:   &unix.SysProcAttr{Setsid: true}, // out of the reach of Ctrl-C
	})
	if err == nil {
		err = unix.Dup2(int(to.Fd()), unix.Stderr)
	}
	if err != nil {
		return nil, err
	}
	runtimes, os.Stderr = os.Stderr, stderr
	return func() {
		_ = unix.Close(unix.Stderr) // which ends the filter's input
		// For any but a raw call that waits, the runtime may start a thread, and fail to.
		_, _, _ = unix.RawSyscall6(unix.SYS_WAIT4, uintptr(sh.Pid), 0, 0, 0, 0, 0)
	}, nil
}

// runtimes holds the file of descriptor 2, which the collector would otherwise close.
var runtimes *os.File //nolint:unused // it is only held
