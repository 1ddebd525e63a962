package safefile

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pupgen/pupgen/internal/process"
)

// tempDir is t.TempDir for tests that also run under Wine 8, where os.RemoveAll fails.
func tempDir(t *testing.T) string {
	dir, err := os.MkdirTemp("", "pupgen")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = os.RemoveAll(dir) })
	return dir
}

func names(dir string) (found []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		found = append(found, entry.Name())
	}
	return found
}

func TestAWriteRemovesOnlyTheDraftsOfKilledRuns(t *testing.T) {
	child := exec.Command(os.Args[0], "-test.run=^$")
	if err := child.Run(); err != nil {
		t.Fatal(err)
	}
	_, machine, _ := strings.Cut(process.Name(), "@")
	dir, want := tempDir(t), []string{"model.lp"}
	for _, file := range []struct {
		name  string
		days  time.Duration
		stays bool
	}{
		{".pupgen-" + strconv.Itoa(child.Process.Pid) + "@" + machine + "-A.tmp", 0, false},
		{".pupgen-" + process.Name() + "-B.tmp", 30, true},
		{".pupgen-1@elsewhere-C.tmp", 1, true},
		{".pupgen-1@elsewhere-D.tmp", 8, false},
		{".pupgen-ASTHEFIRSTRELEASEWROTE.tmp", 8, false},
		{".pupgen-notes", 30, true},
	} {
		path, changed := filepath.Join(dir, file.name), time.Now().Add(-24*time.Hour*file.days)
		if err := errors.Join(os.WriteFile(path, nil, 0o600), os.Chtimes(path, changed, changed)); err != nil {
			t.Fatal(err)
		}
		if file.stays {
			want = append(want, file.name)
		}
	}
	err := new(Door).Write(t.Context(), filepath.Join(dir, "model.lp"), func(io.Writer) error { return nil })
	if slices.Sort(want); err != nil || !slices.Equal(names(dir), want) {
		t.Errorf("got %q and the error %v; want %q", names(dir), err, want)
	}
}

func TestAFileThatCannotTakeItsPlaceIsKept(t *testing.T) {
	dir := tempDir(t)
	path, kept := filepath.Join(dir, "inst.proof"), filepath.Join(dir, "inst.new2.proof")
	err := new(Door).Write(t.Context(), path, func(w io.Writer) error {
		_, err := io.WriteString(w, "hours of work")
		return errors.Join(err, os.Mkdir(path, 0o700), os.WriteFile(filepath.Join(dir, "inst.new.proof"), nil, 0o600))
	})
	if got, _ := os.ReadFile(kept); string(got) != "hours of work" || err == nil || !strings.HasSuffix(err.Error(), "saved as "+kept) || len(names(dir)) != 3 {
		t.Errorf("got %q, the files %q and the error %v", got, names(dir), err)
	}
	if got := freeName("none/a.b.lp.GZ"); got != "none/a.b.new.lp.GZ" {
		t.Errorf("got %s", got)
	}
}
