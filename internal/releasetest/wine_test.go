package releasetest

import (
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/pupgen/pupgen/internal/testkit"
)

// A windows is the unpacked archive for Windows, whose programs Wine runs.
type windows struct {
	t   *testing.T
	dir string
	env []string
}

func newWindows(t *testing.T) *windows {
	if os.Getenv("PUPGEN_WINE_HIGHS") == "" {
		testkit.Untested(t, "the Windows build, which scripts/test-heavy runs under Wine")
	}
	t.Parallel()
	archive := released(t, "*-windows-amd64.zip")
	files := must(fs.Sub(contents(t, archive), strings.TrimSuffix(filepath.Base(archive), ".zip")))(t)
	w := &windows{t: t, dir: filepath.Join(t.TempDir(), "My Plans"), env: []string{"PUPGEN_HIGHS=", "LC_ALL=C.UTF-8"}}
	if err := os.CopyFS(w.dir, files); err != nil {
		t.Fatal(err)
	}
	return w
}

func (w *windows) wine(args ...string) *exec.Cmd {
	cmd := exec.CommandContext(w.t.Context(), "wine", args...)
	cmd.Dir, cmd.Env = w.dir, append(os.Environ(), w.env...)
	return cmd
}

// cmd has cmd.exe run a line that must end with the code, and returns all that it prints.
// A batch file keeps the line from being quoted once more on its way there.
func (w *windows) cmd(code int, line string) string {
	w.t.Helper()
	write(w.t, "@echo off\r\n"+line+"\r\nexit %errorlevel%\r\n", w.dir, "line.bat")
	cmd := w.wine("cmd", "/c", "line.bat")
	printed, err := cmd.CombinedOutput()
	if cmd.ProcessState.ExitCode() != code {
		w.t.Fatalf("%s: %v, want the exit code %d\n%s", line, err, code, printed)
	}
	return string(printed)
}

func (w *windows) glob(pattern string) []string { return must(fs.Glob(os.DirFS(w.dir), pattern))(w.t) }

// kill starts pupgen, and kills it once a file matches the pattern.
func (w *windows) kill(pattern string, args ...string) {
	w.t.Helper()
	cmd := w.wine(append([]string{"pupgen.exe"}, args...)...)
	if err := cmd.Start(); err != nil {
		w.t.Fatal(err)
	}
	for began := time.Now(); w.glob(pattern) == nil; time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			w.t.Fatalf("%s never appears", pattern)
		}
	}
	_ = cmd.Process.Kill()
	_ = cmd.Wait() // it tells of the kill
	w.cmd(0, "rem By now Wine's server has seen the process end.")
}

// hard is an instance that would take days to prove.
const hard = "pupgen random --size 300x200 -p 25 --delta 1 -o hard.txt"

func TestWineReadme(t *testing.T) {
	w := newWindows(t)
	followReadme(t, w.dir, func(line string) string { return w.cmd(0, line) })
}

func TestWineJob(t *testing.T) {
	w := newWindows(t)
	w.cmd(0, hard)
	w.kill("long/proofs/.pupgen-*", "split", "hard.txt", "--parts", "1000", "--proof", "-o", "long")
	contains(t, "work's advice", w.cmd(2, "pupgen work long"), "run the same pupgen split again")
	w.cmd(0, "pupgen split hard.txt --parts 2 --proof --time-limit 1 -o long")
	w.kill("long/proofs/.pupgen-*", "work", "long")
	contains(t, "a stopped worker", w.cmd(3, "pupgen work long --time-limit 2"), "what is left is saved")
	w.cmd(3, "pupgen merge long --proof long.proof")
	contains(t, "the check", w.cmd(0, "pupgen check hard.txt long.proof"), "only a bound")

	w.cmd(0, "pupgen random --size 70x70 -p 8 --delta 1 -o short.txt")
	printed := w.cmd(0, `pupgen split short.txt --parts 2 --proof -o "Ann's job (R&D, 2)"`)
	suggested := regexp.MustCompile(`pupgen (work|merge) .*`).FindAllString(printed, -1)
	for _, line := range suggested {
		printed = w.cmd(0, line)
	}
	contains(t, "the suggested commands", printed, "Parts done: 2 of 2")
	w.cmd(0, suggested[len(suggested)-1]+" --proof short.proof")
	contains(t, "the check", w.cmd(0, "pupgen check short.txt short.proof"), "optimal")
}

// Package safefile tests a file that is opened later, or in a way that lets others write.
func TestWineRefusesALockedOutputBeforeTheSearch(t *testing.T) {
	w := newWindows(t)
	w.cmd(0, hard)
	write(t, "old", w.dir, "hard.proof")
	// cmd.exe holds the file, as the input that pupgen does not read.
	contains(t, "the error", w.cmd(2, "pupgen solve hard.txt --proof hard.proof < hard.proof"), "cannot write hard.proof")
	contains(t, "the old file", read(t, w.dir, "hard.proof"), "old")
}

func TestWineRemovesWhatAKilledRunLeft(t *testing.T) {
	w := newWindows(t)
	w.cmd(0, hard)
	w.kill(".pupgen-*", "solve", "hard.txt", "--proof", "hard.proof")
	w.cmd(0, `pupgen solve examples\inst.txt --proof inst.proof`)
	if left := w.glob(".pupgen-*"); left != nil {
		t.Errorf("%q is left", left)
	}
}

func TestWineWildcards(t *testing.T) {
	w := newWindows(t)
	w.cmd(0, `mkdir many && copy examples\inst.txt many\first.txt && copy examples\inst.txt many\SECOND.TXT`)
	contains(t, "the table", w.cmd(0, `pupgen bench many\*.txt -o runs --figures none`), "first", "SECOND")
	contains(t, "the table", w.cmd(0, `pupgen bench --merge r*\results.csv -o merged --figures none`), "first", "SECOND")
	contains(t, "the error", w.cmd(2, `pupgen bench many\*.lp`), `many\*.lp`)
}

func TestWineHiGHS(t *testing.T) {
	w := newWindows(t)
	const solve = `pupgen solve examples\inst.txt --json --method `
	contains(t, "the advice", w.cmd(2, solve+"benders-as"), "pip install highsbox", "Visual C++")

	installed := os.Getenv("PUPGEN_WINE_HIGHS")
	w.env = append(w.env, "PYTHONPATH=Z:"+installed)
	for _, method := range []string{"benders-as", "strong"} {
		contains(t, method, w.cmd(0, solve+method), `"status": "optimal"`, `"objective": 149,`)
	}
	w.cmd(0, `pupgen strong examples\inst.txt -o model.lp`)
	output(t, w.wine(filepath.Join(installed, "highsbox/highs_dist/bin/highs.exe"), "model.lp", "--solution_file", "model.sol"))
	contains(t, "the verdict", w.cmd(0, `pupgen verify examples\inst.txt model.sol`), "optimal")

	w.env = append(w.env, "WINEDLLOVERRIDES=msvcp140=")
	contains(t, "the advice", w.cmd(2, solve+"benders-as"), "highs.dll", "vc_redist")
}
