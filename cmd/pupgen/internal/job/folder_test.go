package job

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/process"
	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/solve"
)

func TestASplitReplacesWhatAKilledOneLeftAndNothingElse(t *testing.T) {
	in := testkit.Parts(0).Small(1)
	_, optimum := testkit.BruteForce(in)
	for _, c := range []struct{ file, text, advice, refusal string }{
		{claimFile, "1@elsewhere", "run the same pupgen split again", ""},
		{".pupgen-OLD.tmp", "", "pupgen split writes one", ""},
		{claimFile, process.Name(), "still writing", "still writing"},
		{"notes.txt", "mine", "new or empty folder", "name a new folder"},
		{instanceFile, "mine too", "new or empty folder", "name a new folder"},
		{"parts/list", "bolts and nuts", "new or empty folder", "name a new folder"},
		{"results/1/1-A", magic, "new or empty folder", "name a new folder"},
	} {
		// It was killed at the last moment.
		dir := split(t.Context(), t, in, Settings{Parts: 3, Proof: true}, nil)
		path := filepath.Join(dir, c.file)
		check(t, os.Remove(filepath.Join(dir, jobFile)))
		check(t, os.MkdirAll(filepath.Dir(path), 0o700))
		check(t, os.WriteFile(path, []byte(c.text), 0o600))
		if _, err := Open(dir); err == nil || !strings.Contains(err.Error(), c.advice) {
			t.Errorf("with %s, Open gives %v; want %q", c.file, err, c.advice)
		}
		_, err := Split(t.Context(), dir, in, nil, Settings{Parts: 2}, solve.Options{Threads: 1})
		if c.refusal != "" {
			if err == nil || !strings.Contains(err.Error(), c.refusal) || string(must(os.ReadFile(path))) != c.text {
				t.Errorf("with %s, Split gives %v; want %q", c.file, err, c.refusal)
			}
			continue
		}
		check(t, err)
		workAll(t, dir)
		if state := merge(t, dir, optimum); len(state.Unfinished) > 0 || len(must(list(filepath.Join(dir, partsFolder)))) != 2 {
			t.Errorf("with %s, the new job ends as %+v", c.file, state)
		}
	}
}
