package solvers

import (
	"bytes"
	"context"
	_ "embed" // for the script
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

//go:embed drive.py
var script string

// These are shared with drive.py.
const (
	notInstalled = 3 // an exit code
	reportName   = "solver.json"
)

// A request is a job as drive.py takes it.
type request struct {
	Dir        string   `json:"dir"`
	Model      string   `json:"model"`
	Start      string   `json:"start"`
	Options    []Option `json:"options"`
	AllLayouts bool     `json:"all_layouts"`
}

// A report is what drive.py leaves in a job's folder.
type report struct {
	Seconds float64 `json:"seconds"`
	CPU     float64 `json:"cpu_seconds"`
	Error   string  `json:"error"`
}

// interpreters lists the Pythons to try: the one that PUPGEN_PYTHON names, or else those of the
// active environment, of the one that pupgen is installed in, and on PATH.
func interpreters() (found []string) {
	names := []string{os.Getenv("PUPGEN_PYTHON")}
	if names[0] == "" {
		homes := []string{os.Getenv("VIRTUAL_ENV"), os.Getenv("CONDA_PREFIX")}
		if program, err := os.Executable(); err == nil {
			homes = append(homes, filepath.Join(program, "..", ".."))
		}
		for _, home := range slices.DeleteFunc(homes, func(home string) bool { return !filepath.IsAbs(home) }) {
			names = append(names, filepath.Join(home, "bin", "python3"), filepath.Join(home, "Scripts", "python"))
		}
		names = append(names, "python3", "python")
	}
	for _, name := range names {
		path, err := exec.LookPath(name)
		if err == nil {
			path, err = filepath.Abs(path)
		}
		if err == nil && !slices.Contains(found, path) {
			found = append(found, path)
		}
	}
	return found
}

// runPackage gives all jobs to one Python, as starting a solver can take longer than solving.
func runPackage(ctx context.Context, s *Solver, jobs []Job) ([]Outcome, error) {
	input, err := s.requests(jobs)
	if err != nil || len(jobs) == 0 {
		return nil, err
	}
	limited, cancel := withDeadline(ctx, jobs...)
	defer cancel()
	var complaints bytes.Buffer
	command := exec.CommandContext(limited, s.path, "-W", "ignore", "-c", script, s.spec.module)
	// Python looks for modules in its working folder, so that must not be the user's.
	command.Dir, command.Stdin, command.Stderr = jobs[0].Dir, bytes.NewReader(input), &complaints
	began := time.Now()
	switch err = execute(limited, command); {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case command.ProcessState == nil:
		return nil, err
	case command.ProcessState.ExitCode() == notInstalled:
		return nil, ErrMissing
	case !errors.Is(err, ErrOverran):
		err = fmt.Errorf("the Python process ended with %v: %s", command.ProcessState,
			lastLine(complaints.String())) //nolint:staticcheck // a name
	}
	outcomes := make([]Outcome, len(jobs))
	for k, j := range jobs {
		var reported bool
		if outcomes[k], reported = j.readReport(); !reported {
			outcomes[k] = Outcome{Elapsed: time.Since(began), Err: err}
		}
	}
	return outcomes, nil
}

func (s *Solver) requests(jobs []Job) ([]byte, error) {
	requests := make([]request, len(jobs))
	for k, j := range jobs {
		dir, err := filepath.Abs(j.Dir)
		if err != nil {
			return nil, err
		}
		requests[k] = request{dir, j.Model, j.Start, s.spec.options(j), j.AllLayouts}
		if err := s.spec.writeSettings(j, requests[k].Options); err != nil {
			return nil, err
		}
	}
	return json.Marshal(requests)
}

func (j Job) readReport() (o Outcome, ok bool) {
	var r report
	if text, err := os.ReadFile(j.path(reportName)); err != nil || json.Unmarshal(text, &r) != nil {
		return o, false
	}
	o.Elapsed, o.CPU = time.Duration(r.Seconds*float64(time.Second)), time.Duration(r.CPU*float64(time.Second))
	if r.Error != "" {
		o.Err = errors.New(lastLine(r.Error))
	}
	return o, true
}
