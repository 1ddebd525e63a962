package solvertest

import (
	"errors"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/gen"
	"github.com/pupgen/pupgen/internal/solvers"
	"github.com/pupgen/pupgen/internal/testkit"
)

// A stop says when a solver is to stop.
type stop string

const (
	atProof      stop = "proof" // with no gap
	atDefaultGap stop = "default"
	atFirst      stop = "first" // solution
	atOnce       stop = "at-once"
)

// A solver is one of package solvers, with what only the tests need to know of it.
type solver struct {
	name      string // in the tests' names
	key       string // in package solvers, and as a format of MIP starts
	formats   []gen.Format
	startFile string // empty if it takes no start
	tookStart string // a pattern

	always, first, once options
	asPackage           bool // even where its program is installed
	commercial          bool
}

type options map[string]string

var bothFormats = []gen.Format{gen.LP, gen.MPS}

const highsTookStart = `MIP start solution is feasible|Assessing feasibility of MIP solution.*: feasible|` +
	`Solution has\s+num\s+max\s+sum\n` +
	`Col\s+infeasibilities\s+0 .*\nInteger infeasibilities\s+0 .*\nRow\s+infeasibilities\s+0 `

var (
	cbc = solver{
		name: "CBC", key: "cbc", formats: bothFormats, startFile: "start.txt",
		tookStart: `MIPStart provided solution with cost`,
		first:     options{"maxSolutions": "1"},
		once:      options{"heuristics": "off", "cuts": "off", "strong": "0", "maxNodes": "0"},
	}
	glpk = solver{
		name: "GLPK", key: "glpk", formats: bothFormats, startFile: "start.txt",
		tookStart: `Reading MIP solution from 'start.txt'...\n\d+ lines were read`,
		first:     options{"mipgap": "10"}, once: options{"tmlim": "0"},
	}
	highs = solver{
		name: "HiGHS", key: "highs", formats: bothFormats, startFile: "start.sol", tookStart: highsTookStart,
		// This turns off a presolve rule that makes HiGHS 1.15 miss plans of some SRM models.
		always: options{"presolve_rule_off": "65536"},
		first:  options{"mip_max_improving_sols": "1"}, once: options{"time_limit": "0"},
	}

	all = []solver{
		{
			name: "Gurobi", key: "gurobi", formats: bothFormats, commercial: true,
			startFile: "start.mst", tookStart: `Loaded user MIP start with objective`,
			first: options{"SolutionLimit": "1"}, once: options{"TimeLimit": "0"},
		},
		{
			name: "CPLEX", key: "cplex", formats: bothFormats, commercial: true,
			startFile: "start.mst", tookStart: `MIP start 'pupgen' defined initial solution`,
			first: options{"mip limits solutions": "1"}, once: options{"timelimit": "0"},
		},
		{
			name: "Xpress", key: "xpress", formats: bothFormats, commercial: true,
			startFile: "start.slx", tookStart: `Solution loaded`,
			first: options{"maxmipsol": "1"}, once: options{"timelimit": "1e-9"},
		},
		{
			name: "SCIP", key: "scip", formats: bothFormats,
			startFile: "start.sol", tookStart: `1/1 feasible solution given by solution candidate storage`,
			always: options{"separating/maxroundsroot": "0"}, // cuts only slow a model this small
			first:  options{"limits/solutions": "1"}, once: options{"limits/time": "0"},
		},
		{
			name: "highspy", key: "highs", formats: bothFormats, asPackage: true,
			startFile: "start.sol", tookStart: highsTookStart, first: highs.first, once: highs.once,
		},
		highs, cbc, glpk,
		{name: "lp_solve", formats: []gen.Format{gen.MPS}},
	}
)

// steer makes the job stop as it should.
func (s solver) steer(j *solvers.Job, at stop) {
	if at == atDefaultGap {
		j.Gap = 1e-4
	}
	for _, more := range []options{s.always, map[stop]options{atFirst: s.first, atOnce: s.once}[at]} {
		for _, name := range slices.Sorted(maps.Keys(more)) {
			j.Options = append(j.Options, solvers.Option{Name: name, Value: more[name]})
		}
	}
}

func (s solver) find(t testing.TB) *solvers.Solver {
	t.Helper()
	find := solvers.Find
	if s.asPackage {
		find = solvers.FindPackage
	}
	found, err := find(t.Context(), s.key)
	switch {
	case err != nil && s.commercial:
		testkit.Untested(t, err.Error())
	case errors.Is(err, solvers.ErrMissing):
		testkit.Missing(t, s.name)
	case err != nil:
		t.Fatal(err)
	}
	return found
}

func (s solver) solve(t testing.TB, trials ...trial) {
	t.Helper()
	var jobs []solvers.Job
	for _, tr := range trials {
		if jobs = append(jobs, tr.Job); s.key == "" {
			tr.runLPSolve(t)
		}
	}
	if s.key == "" {
		return
	}
	outcomes, err := s.find(t).Run(t.Context(), jobs...)
	if err != nil {
		t.Fatal(err)
	}
	for k, o := range outcomes {
		if o.Err != nil {
			t.Fatalf("%s: %v\n%s", trials[k].name, o.Err, trials[k].log())
		}
	}
}

// runLPSolve runs the one solver that pupgen only reads. It prints its solution, and exits with its status.
func (tr trial) runLPSolve(t testing.TB) {
	layouts := map[string][]string{"out.txt": {"-S3"}}
	if tr.pool {
		layouts["out.improving.txt"] = []string{"-S4", "-i"}
	}
	for name, args := range layouts {
		if args = append([]string{"-fmps", tr.Model}, args...); tr.stop == atFirst || tr.stop == atOnce {
			args = append(args, "-f")
		}
		command := exec.CommandContext(t.Context(), testkit.Program(t, "lp_solve"), args...)
		command.Dir = tr.Dir
		text, err := command.CombinedOutput()
		if len(text) == 0 {
			t.Fatalf("%v: %v", command.Args, err)
		}
		tr.write(t, name, text)
	}
}

func (tr trial) write(t testing.TB, name string, text []byte) {
	t.Helper()
	if err := os.WriteFile(filepath.Join(tr.Dir, name), text, 0o644); err != nil {
		t.Fatal(err)
	}
}
