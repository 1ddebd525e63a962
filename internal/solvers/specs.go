package solvers

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// A spec says how one solver is found, set and started.
type spec struct {
	name     string
	program  string
	home     string // the variable that names the program's folder, if its name is too common to look for on PATH
	module   string // the Python package, if its makers have one
	solution string // the file that it is told to write

	// These name the settings. GLPK has no threads.
	threads, seconds, gap string
	always                []Option // so that nothing but the gap ends a search early

	settingsFile bool // it reads its settings from a file, through its program and its package alike
	calls        func(Job, []Option) []call

	version, nodes string // patterns that find these in the log
}

// A call is one start of a program.
type call struct {
	args  []string
	input string
	more  []Option // for the file of settings
}

const settingsName = "solver.set"

var specs = []*spec{
	{
		name: "gurobi", program: "gurobi_cl", module: "gurobipy", solution: "out.json", calls: callGurobi,
		threads: "Threads", seconds: "TimeLimit", gap: "MIPGap", always: []Option{{"MIPGapAbs", "0"}},
		version: `Gurobi Optimizer version (\S+)`, nodes: `Explored (\d+) nodes`,
	},
	{
		name: "cplex", program: "cplex", module: "cplex", solution: "out.sol", calls: callCPLEX,
		threads: "threads", seconds: "timelimit", gap: "mip tolerances mipgap",
		always:  []Option{{"mip tolerances absmipgap", "0"}},
		version: `(?:Version identifier:|Interactive Optimizer) (\d\S+)`, nodes: `Nodes = (\d+)`,
	},
	{
		name: "xpress", program: "optimizer", home: "XPRESSDIR", module: "xpress", solution: "out.slx", calls: callXpress,
		threads: "threads", seconds: "timelimit", gap: "miprelstop",
		always:  []Option{{"miprelcutoff", "0"}, {"mipaddcutoff", "0"}},
		version: `FICO Xpress (?:Solver \S+ )?v([\d.]+)`, nodes: `solutions found / nodes\s*:\s*\d+\s*/\s*(\d+)`,
	},
	{
		name: "scip", program: "scip", module: "pyscipopt", solution: "out.sol", calls: callSCIP, settingsFile: true,
		threads: "lp/threads", seconds: "limits/time", gap: "limits/gap",
		version: `SCIP version (\S+)`, nodes: `Solving Nodes\s*:\s*(\d+)`,
	},
	{
		name: "highs", program: "highs", module: "highspy", solution: "out.raw.sol", calls: callHiGHS, settingsFile: true,
		threads: "threads", seconds: "time_limit", gap: "mip_rel_gap", always: []Option{{"mip_abs_gap", "0"}},
		version: `Running HiGHS (\S+)`, nodes: `(?m)^\s*Nodes\s+(\d+)\s*$`,
	},
	{
		name: "cbc", program: "cbc", solution: "out.sol", calls: callCBC,
		threads: "threads", seconds: "seconds", gap: "ratioGap",
		always:  []Option{{"timeMode", "elapsed"}, {"increment", "0"}}, // by default a new plan must be 1e-5 cheaper
		version: `Version: (\S+)`, nodes: `Enumerated nodes:\s*(\d+)`,
	},
	{
		name: "glpk", program: "glpsol", solution: "out.txt", calls: callGLPK,
		seconds: "tmlim", gap: "mipgap",
		version: `GLPK LP/MIP Solver,? v?(\S+)`, nodes: `\(\d+; (\d+)\)`,
	},
}

// options returns the job's settings in the solver's words, each name once.
func (s *spec) options(j Job) []Option {
	number := func(x float64) string { return strconv.FormatFloat(x, 'f', -1, 64) }
	options := append([]Option{{s.gap, number(j.Gap)}}, s.always...)
	// CBC takes a count of 1 for one helper beside its main thread.
	if s.threads != "" && (s.name != "cbc" || j.Threads > 1) {
		options = append(options, Option{s.threads, strconv.Itoa(max(j.Threads, 1))})
	}
	if seconds := j.TimeLimit.Seconds(); seconds > 0 {
		if s.name == "glpk" { // it counts whole seconds, as milliseconds in 32 bits
			seconds = min(math.Ceil(seconds), math.MaxInt32/1000)
		}
		options = append(options, Option{s.seconds, number(seconds)})
	}
	options = slices.DeleteFunc(options, func(o Option) bool {
		return slices.ContainsFunc(j.Options, func(own Option) bool { return own.Name == o.Name })
	})
	return append(options, j.Options...)
}

// spell formats each option's name and value.
func spell(format string, options []Option) (spelled []string) {
	for _, o := range options {
		spelled = append(spelled, fmt.Sprintf(format, o.Name, o.Value))
	}
	return spelled
}

// flags spells each option as two arguments.
func flags(dashes string, options []Option) (args []string) {
	for _, o := range options {
		args = append(args, dashes+o.Name, o.Value)
	}
	return args
}

// ifStart returns the words, if the job has a MIP start.
func ifStart(j Job, words ...string) []string {
	if j.Start == "" {
		return nil
	}
	return words
}

func callGurobi(j Job, options []Option) []call {
	args := slices.Concat(spell("%s=%s", options), ifStart(j, "InputFile="+j.Start),
		[]string{"ResultFile=out.json", j.Model})
	return []call{{args: args}}
}

func callCPLEX(j Job, options []Option) []call {
	return []call{{args: slices.Concat([]string{"-c", "read " + j.Model}, ifStart(j, "read "+j.Start),
		spell("set %s %s", options), []string{"optimize", "write out.sol"})}}
}

func callXpress(j Job, options []Option) []call {
	lines := slices.Concat([]string{"readprob " + j.Model}, ifStart(j, "readslxsol "+j.Start), spell("%s=%s", options),
		[]string{"mipoptimize", "if {$mipsols > 0} {writeslxsol out.slx}", "quit", ""})
	return []call{{input: strings.Join(lines, "\n")}}
}

func callSCIP(j Job, _ []Option) []call {
	commands := slices.Concat([]string{"read", j.Model}, ifStart(j, "read", j.Start),
		[]string{"optimize write solution out.sol quit"})
	return []call{{args: []string{"-s", settingsName, "-c", strings.Join(commands, " ")}}}
}

// callHiGHS solves once for each layout, since the program writes only one.
func callHiGHS(j Job, _ []Option) (calls []call) {
	for style, name := range []string{"raw", "pretty", "glpk-raw", "glpk-report", "sparse"} {
		args := []string{j.Model, "--options_file", settingsName, "--solution_file", "out." + name + ".sol"}
		if style == 0 || j.AllLayouts {
			args = append(args, ifStart(j, "--read_solution_file", j.Start)...)
			calls = append(calls, call{args: args, more: []Option{{"write_solution_style", strconv.Itoa(style)}}})
		}
	}
	return calls
}

func callCBC(j Job, options []Option) []call {
	args := slices.Concat([]string{j.Model}, flags("-", options), ifStart(j, "-mips", j.Start),
		[]string{"-solve", "-solu", "out.sol"})
	for _, layout := range []string{"integer", "special", "rows", "all", "csv", "fixint", "fixall"} {
		if j.AllLayouts {
			args = append(args, "-printingOptions", layout, "-solu", "out."+layout+".sol")
		}
	}
	return []call{{args: args}}
}

func callGLPK(j Job, options []Option) []call {
	format := map[string]string{".lp": "--lp", ".mps": "--freemps"}[filepath.Ext(j.Model)]
	// With its presolver on, GLPK writes all zeros for a start that it cannot improve.
	args := slices.Concat([]string{format, j.Model, "-o", "out.txt"}, flags("--", options),
		ifStart(j, "--use", j.Start, "--nointopt"))
	if j.AllLayouts {
		args = append(args, "-w", "out.raw")
	}
	return []call{{args: args}}
}
