package job

import (
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

func flipLastBit(path string) error {
	data := must(os.ReadFile(path))
	data[len(data)-2] ^= 1
	return os.WriteFile(path, data, 0o666)
}

func copyFile(to, from string) error { return os.WriteFile(to, must(os.ReadFile(from)), 0o666) }

func firstResult(j *Job, part int) string { return filesIn(j.resultsPath(part), "*")[0] }

// Merge names each fault of part 2 and does not count that part, and work mends it.
func TestFaultyPartIsNamedAndDoneAgain(t *testing.T) {
	in, optimum := wide()
	settings := Settings{Parts: 3, Proof: true}
	good, foreign := split(t.Context(), t, in, settings, nil), split(t.Context(), t, in, settings, nil)
	workAll(t, good)
	workAll(t, foreign)
	other := must(Open(foreign))
	piece := func(j *Job) string { return filesIn(j.dir, proofsFolder, "2-*")[0] }
	for _, c := range []struct {
		want  string
		spoil func(*Job) error
	}{
		{"is missing", func(j *Job) error { return os.Remove(j.partPath(2)) }},
		{"checksum is wrong", func(j *Job) error { return flipLastBit(j.partPath(2)) }},
		{"from another job", func(j *Job) error { return copyFile(j.partPath(2), other.partPath(2)) }},
		{"holds part 1", func(j *Job) error { return copyFile(j.partPath(2), j.partPath(1)) }},
		{"lacks its first line", func(j *Job) error { return os.Truncate(firstResult(j, 2), 0) }},
		{"checksum is wrong", func(j *Job) error { return flipLastBit(firstResult(j, 2)) }},
		{"from another job", func(j *Job) error { return copyFile(firstResult(j, 2), firstResult(other, 2)) }},
		{"from another part", func(j *Job) error { return copyFile(firstResult(j, 2), firstResult(j, 1)) }},
		{"is missing", func(j *Job) error { return os.Remove(piece(j)) }},
		{"bytes, not", func(j *Job) error { return os.Truncate(piece(j), 1) }},
		{"checksum is wrong", func(j *Job) error { return flipLastBit(piece(j)) }},
		{"does not account", func(j *Job) error {
			var r result
			must(j.read(firstResult(j, 2), &r))
			r.Outline = r.Outline[1:]
			return j.writeSealed(firstResult(j, 2), r)
		}},
	} {
		t.Run(c.want, func(t *testing.T) {
			dir := t.TempDir()
			check(t, os.CopyFS(dir, os.DirFS(good)))
			check(t, c.spoil(must(Open(dir))))
			got := merge(t, dir, optimum)
			if !slices.Equal(got.Unfinished, []int{2}) || len(got.Faults) != 1 || got.Faults[0].Part != 2 || !strings.Contains(got.Faults[0].Err.Error(), c.want) {
				t.Fatalf("got %+v", got)
			}
			if workAll(t, dir); merge(t, dir, optimum).Status != solve.Optimal {
				t.Error("work did not mend it")
			}
		})
	}
}

// These files have the right checksums, as if the split had a fault.
func TestMergeChecksThatThePartsCoverEveryPlan(t *testing.T) {
	in, optimum := wide()
	for want, spoil := range map[string]func(subtree.Outline) subtree.Outline{
		"does not account": func(o subtree.Outline) subtree.Outline { return o[:len(o)-1] },
		"in no part": func(o subtree.Outline) subtree.Outline {
			o[slices.IndexFunc(o, func(s subtree.Step) bool { return s.Part == 2 })].Part = 0
			return o
		},
	} {
		j := must(Open(split(t.Context(), t, in, Settings{Parts: 3}, nil)))
		top, _, err := j.readTop()
		check(t, err)
		top.Outline = spoil(top.Outline)
		check(t, j.writeSealed(j.path(jobFile), j.head, top))
		if _, err := j.Merge(nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	dir := split(t.Context(), t, in, Settings{Parts: 3}, nil)
	j := must(Open(dir))
	check(t, j.writeSealed(j.partPath(2), part{Part: 2}))
	workAll(t, dir)
	if got := merge(t, dir, optimum); !slices.Equal(got.Unfinished, []int{2}) || len(got.Faults) != 1 {
		t.Errorf("got %+v for a part that lost its nodes", got)
	}
}

func TestJobThatCannotBeReadIsRefused(t *testing.T) {
	in, _ := wide()
	for want, spoil := range map[string]func(*Job) error{
		"holds no job":        func(j *Job) error { return os.Remove(j.path(jobFile)) },
		"job is damaged":      func(j *Job) error { return flipLastBit(j.path(jobFile)) },
		"instance is damaged": func(j *Job) error { return flipLastBit(j.path(instanceFile)) },
		"top is missing":      func(j *Job) error { return os.Remove(j.path(proofsFolder, topPiece)) },
		`has the format "3"`: func(j *Job) error {
			return os.WriteFile(j.path(jobFile), []byte(magic+"3 of another shape\n"), 0o666)
		},
	} {
		dir := split(t.Context(), t, in, Settings{Parts: 2, Proof: true}, nil)
		check(t, spoil(must(Open(dir))))
		j, err := Open(dir)
		if err == nil {
			_, err = j.Merge(new(bytes.Buffer))
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
