// Package solvers finds the MILP solvers that are installed, and runs them on model files.
// It reaches each through its own program, or else through its Python package.
//
// It reads no solution: a job leaves the solver's log and solution file in its folder.
package solvers

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// LogName is the file in a job's folder that holds what the solver printed.
const LogName = "solver.log"

// A Job is a model to solve. The names of files count from Dir.
type Job struct {
	Dir   string
	Model string // an .lp or .mps file
	Start string // a MIP start in the solver's own format, or empty

	TimeLimit time.Duration // zero means none
	Threads   int           // zero means one
	Gap       float64       // the relative gap at which to stop

	// Options are further settings, as the solver spells them. They come last, and so override the others.
	Options []Option

	// AllLayouts also has the solution written in the solver's other layouts, to files named out.*.
	AllLayouts bool
}

// An Option is one of a solver's settings.
type Option struct {
	Name  string `json:"name"`
	Value string `json:"value"`
}

// An Outcome is how a job ended.
type Outcome struct {
	// Solution is the path of the solution file. It is empty if the solver wrote none, as
	// some do not when they have no solution. The log then says why.
	Solution string

	// Elapsed and CPU cover reading the model and solving it, but not the start of Python.
	Elapsed, CPU time.Duration
	Nodes        int64 // 0 if the log does not tell

	// Err is [ErrTooLarge], [ErrOverran], or the cause of a crash. It is nil if the solver ended by itself.
	Err error
}

var (
	// ErrTooLarge says that the solver's licence does not allow a model of this size.
	ErrTooLarge = errors.New("the model is too large for the licence")

	// ErrOverran says that the solver was ended, because it ran far past its time limit.
	ErrOverran = errors.New("it ran far past the time limit, and was ended")

	// ErrMissing is wrapped by the error of a search that found neither a program nor a package.
	ErrMissing = errors.New("it is not installed")
)

// A Solver is one that was found, and that has solved a trial model.
type Solver struct {
	Version string

	spec *spec
	path string // of the program, or of Python
	run  func(context.Context, *Solver, []Job) ([]Outcome, error)
}

// Names lists the solvers.
func Names() []string {
	names := make([]string, len(specs))
	for k, s := range specs {
		names[k] = s.name
	}
	return names
}

// Find returns the solver's program if one is installed and works, or else its Python package.
func Find(ctx context.Context, name string) (*Solver, error) { return find(ctx, name, true) }

// FindPackage is [Find] for the Python package alone.
func FindPackage(ctx context.Context, name string) (*Solver, error) { return find(ctx, name, false) }

func find(ctx context.Context, name string, orProgram bool) (*Solver, error) {
	k := slices.IndexFunc(specs, func(s *spec) bool { return s.name == name })
	if k < 0 {
		return nil, fmt.Errorf("unknown solver %q; expected one of %s", name, strings.Join(Names(), ", "))
	}
	var candidates []*Solver
	if path, err := specs[k].findProgram(); err == nil && orProgram {
		candidates = append(candidates, &Solver{spec: specs[k], path: path, run: runPrograms})
	}
	for _, python := range interpreters() {
		if specs[k].module != "" {
			candidates = append(candidates, &Solver{spec: specs[k], path: python, run: runPackage})
		}
	}
	var broken error
	for _, s := range candidates {
		switch err := s.try(ctx); {
		case err == nil:
			return s, nil
		case ctx.Err() != nil:
			return nil, ctx.Err()
		case broken == nil && !errors.Is(err, ErrMissing):
			broken = fmt.Errorf("%s does not run through %s: %w", name, s.path, err)
		}
	}
	if broken != nil {
		return nil, broken
	}
	return nil, fmt.Errorf("cannot run %s: %w; %s", name, ErrMissing, specs[k].advice())
}

func (s *spec) findProgram() (string, error) {
	if s.home == "" {
		return exec.LookPath(s.program)
	}
	if home := os.Getenv(s.home); filepath.IsAbs(home) {
		return exec.LookPath(filepath.Join(home, "bin", s.program))
	}
	return "", exec.ErrNotFound
}

func (s *spec) advice() string {
	advice := fmt.Sprintf("put the program %s on PATH", s.program)
	if s.home != "" {
		advice = fmt.Sprintf("set %s to the folder that has bin/%s", s.home, s.program)
	}
	if s.module != "" {
		advice += fmt.Sprintf(`, or run "pip install %s"; PUPGEN_PYTHON names the Python to use`, s.module)
	}
	return advice
}

// trialModel needs a licence like any other, and solving it makes the solver print its version.
const trialModel = "Minimize\n cost: 2 x + 3 y\nSubject To\n one: x + y >= 1\nBinaries\n x y\nEnd\n"

// try solves a tiny model, and takes the version from the log.
func (s *Solver) try(ctx context.Context) error {
	dir, err := os.MkdirTemp("", "pupgen-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	job := Job{Dir: dir, Model: "trial.lp", TimeLimit: time.Minute}
	if err := os.WriteFile(job.path(job.Model), []byte(trialModel), 0o666); err != nil {
		return err
	}
	outcomes, err := s.Run(ctx, job)
	switch {
	case err != nil:
		return err
	case outcomes[0].Err != nil:
		return outcomes[0].Err
	case outcomes[0].Solution == "":
		return fmt.Errorf("it wrote no solution of a trial model: %s", lastLine(job.log()))
	}
	s.Version = lastMatch(s.spec.version, job.log())
	return nil
}

// Run solves the jobs one after another. Its error is that of ctx, whose end also ends the
// solver, or says why the solver could not start.
func (s *Solver) Run(ctx context.Context, jobs ...Job) ([]Outcome, error) {
	outcomes, err := s.run(ctx, s, jobs)
	if err != nil {
		return nil, err
	}
	for k, job := range jobs {
		o, log := &outcomes[k], job.log()
		if _, err := os.Stat(job.path(s.spec.solution)); err == nil {
			o.Solution = job.path(s.spec.solution)
		}
		if sizeLimit.MatchString(log) {
			o.Solution, o.Err = "", ErrTooLarge
		}
		o.Nodes, _ = strconv.ParseInt(lastMatch(s.spec.nodes, log), 10, 64) // or else 0
	}
	return outcomes, nil
}

// sizeLimit matches how the free editions of Gurobi, CPLEX and Xpress refuse a model.
var sizeLimit = regexp.MustCompile(`Model too large for size-limited|CPLEX Error\s+1016|too many rows and columns`)

func (j Job) path(name string) string { return filepath.Join(j.Dir, name) }

// log returns what the solver printed, or nothing if it did not get that far.
func (j Job) log() string {
	text, _ := os.ReadFile(j.path(LogName))
	return string(text)
}

// lastMatch returns the first group of the pattern's last match, or "".
func lastMatch(pattern, text string) string {
	matches := regexp.MustCompile(pattern).FindAllStringSubmatch(text, -1)
	if matches == nil {
		return ""
	}
	return matches[len(matches)-1][1]
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return strings.TrimSpace(text[strings.LastIndexByte(text, '\n')+1:])
}
