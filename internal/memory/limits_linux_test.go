package memory

import (
	"os"
	"os/exec"
	"runtime"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"golang.org/x/sys/unix"
)

func TestCgroupLimit(t *testing.T) {
	const (
		ram, swap = 1000, 100
		v1        = "36 32 0:33 / /cg/memory rw - cgroup cgroup rw,memory\n37 32 0:34 / /cg/cpu rw - cgroup cgroup rw,cpu\n"
		v2        = "42 32 0:39 / /cg rw shared:9 - cgroup2 cgroup2 rw\n"
	)
	for _, c := range []struct {
		name, mounts, groups string
		files                map[string]string
		want                 int64
	}{
		{"no groups", "", "", nil, 1100},
		{"no limit", v2, "0::/a", map[string]string{"a/memory.max": "max"}, 1100},
		{"swap allowed", v2, "0::/a", map[string]string{"a/memory.max": "200"}, 300},
		{"container", v2, "0::/", map[string]string{"memory.max": "200", "memory.swap.max": "10"}, 210},
		{"another job", v2, "0::/a", map[string]string{"b/memory.max": "200"}, 1100},
		{"outside the namespace", v2, "0::/../a", map[string]string{"memory.max": "200"}, 1100},
		{"Slurm v2", v2, "0::/job/step/task", map[string]string{"job/memory.max": "200", "job/memory.swap.max": "0", "job/step/memory.max": "max"}, 200},
		{"Slurm v1", v1, "4:memory:/job/step\n1:cpu:/", map[string]string{
			"memory/job/memory.limit_in_bytes": "200", "memory/job/memory.memsw.limit_in_bytes": "250",
			"memory/job/step/memory.limit_in_bytes": "9223372036854771712",
		}, 250},
		{"mounted branch", strings.Replace(v1, " / ", " /docker/x ", 1), "4:memory:/docker/x", map[string]string{"memory/memory.limit_in_bytes": "200"}, 300},
	} {
		root := fstest.MapFS{"proc/self/mountinfo": {Data: []byte(c.mounts)}, "proc/self/cgroup": {Data: []byte(c.groups)}}
		for name, text := range c.files {
			root["cg/"+name] = &fstest.MapFile{Data: []byte(text + "\n")}
		}
		if got := cgroupLimit(root, ram, swap); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}

// TestUlimit runs in a process of its own, as a limit would hit the other tests.
func TestUlimit(t *testing.T) {
	const variable, room = "PUPGEN_TEST_ULIMIT", 512 << 20
	flag := os.Getenv(variable)
	if flag == "" {
		for _, flag := range []string{"-v", "-d"} {
			child := exec.Command(os.Args[0], "-test.run=^TestUlimit$")
			child.Env = append(os.Environ(), variable+"="+flag)
			if out, err := child.CombinedOutput(); err != nil {
				t.Errorf("ulimit %s: %v\n%.500s", flag, err, out)
			}
		}
		return
	}
	resource := unix.RLIMIT_AS
	used, writable, _ := mappedBytes()
	if flag == "-d" {
		resource, used = unix.RLIMIT_DATA, writable
	}
	if err := unix.Setrlimit(resource, &unix.Rlimit{Cur: uint64(used + room), Max: uint64(used + room)}); err != nil {
		t.Fatal(err)
	}
	held := make([]byte, room/8)
	if err := Check("it", room-2*arenaSize); err != nil {
		t.Error(err)
	}
	if err := Check("it", 2*room); err == nil || !strings.Contains(err.Error(), "ulimit "+flag) {
		t.Errorf("got %v", err)
	}
	growUntilStopped(t, room)
	runtime.KeepAlive(held)
}

// growUntilStopped plays two searches in turn that would take all the memory.
func growUntilStopped(t *testing.T, room int) {
	notes := make(chan string, 2)
	Govern(func(text string) { notes <- text })
	for range 2 {
		ctx, release := Watch(t.Context())
		var tree [][]byte
		for ctx.Err() == nil {
			tree = append(tree, make([]byte, 1<<20))
			time.Sleep(time.Millisecond)
		}
		release()
		if note := <-notes; len(tree)<<20 < room/5 || !strings.Contains(note, "ulimit") {
			t.Errorf("stopped at %d MB, with the note %q", len(tree), note)
		}
	}
}
