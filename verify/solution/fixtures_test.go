package solution_test

import (
	"bytes"
	"math"
	"path"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// A fixture is a file that a real solver wrote; see testdata/README.md.
type fixture struct {
	solver, folder, name string
	in                   *pup.Instance
	text, log            string
}

func (f fixture) String() string { return path.Join(f.solver, f.folder, f.name) }
func (f fixture) isLog() bool    { return f.name == "solver.log" }

func instance(t testing.TB, name string) *pup.Instance {
	file := filepath.Join("testdata", name+".txt")
	if name == "inst" {
		file = "../../examples/inst.txt"
	}
	in, _, err := instfile.ReadFile(file, instfile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func fixtures(t testing.TB) (all []fixture) {
	for _, solver := range []string{"Gurobi", "CPLEX", "Xpress", "SCIP", "HiGHS", "highspy", "CBC", "GLPK", "lp_solve"} {
		archive, err := txtar.ParseFile(filepath.Join("testdata", strings.ToLower(solver)+".txtar"))
		solver = strings.Replace(solver, "highspy", "HiGHS", 1)
		if err != nil {
			t.Fatal(err)
		}
		texts := map[string]string{}
		for _, f := range archive.Files {
			texts[f.Name] = string(f.Data)
		}
		for _, f := range archive.Files {
			folder, name := path.Split(f.Name)
			instanceName, _, _ := strings.Cut(folder, "-")
			all = append(all, fixture{solver, folder, name, instance(t, instanceName), texts[f.Name], texts[folder+"solver.log"]})
		}
	}
	return all
}

func read(in *pup.Instance, text string) (*solution.Solution, error) {
	return solution.Read(strings.NewReader(text), "f", in)
}

func judge(t testing.TB, in *pup.Instance, s *solution.Solution, log solution.Claim) verify.Result {
	r, err := verify.Check(t.Context(), in, s, verify.Options{Log: log})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestFixtures(t *testing.T) {
	for _, f := range fixtures(t) {
		t.Run(f.String(), func(t *testing.T) {
			s, err := read(f.in, f.text)
			if f.isLog() && err != nil && strings.Contains(err.Error(), "is a log of "+f.solver) {
				return // a log stands in only where there is no solution
			}
			if err != nil {
				t.Fatal(err)
			}
			log, _ := solution.ReadLog(strings.NewReader(f.log), "log") // lp_solve has none
			r := judge(t, f.in, s, log)
			want := verify.Optimal
			switch _, optimum := testkit.BruteForce(f.in); {
			case math.IsInf(optimum, 1):
				want = verify.Infeasible
			case strings.Contains(f.folder, "proof"):
			case r.Plan == nil:
				want = verify.Undecided
			case r.Objective > optimum:
				want = verify.Suboptimal
			}
			if r.Verdict != want {
				t.Errorf("got %s %q, want %s", r.Verdict, r.Problems, want)
			}
		})
	}
}

func TestFixtureLogs(t *testing.T) {
	for _, f := range fixtures(t) {
		if !f.isLog() {
			continue
		}
		got, err := solution.ReadLog(strings.NewReader(f.text), "log")
		if err != nil || got.Solver != f.solver || got.Seconds == nil {
			t.Errorf("%s: got %+v, %v", f, got, err)
		}
		_, optimum := testkit.BruteForce(f.in)
		want := solution.Optimal
		if math.IsInf(optimum, 1) {
			want = solution.Infeasible
		} else if strings.Contains(f.folder, "at-once") && got.Status == solution.Stopped {
			continue
		}
		if got.Status != want {
			t.Errorf("%s: status %q, want %s", f, got.Status, want)
		}
		// CPLEX's Python API logs no objective.
		if want == solution.Optimal && f.solver != "CPLEX" && (got.Objective == nil || math.Abs(got.Objective.Value-optimum) > 1e-9) {
			t.Errorf("%s: objective %v, want %v", f, got.Objective, optimum)
		}
	}
}

// A file that is cut off half way is never certified. Nor is one cut anywhere
// else, unless it has lost nothing that bears on the sites and the customers.
func TestCutOff(t *testing.T) {
	for _, f := range fixtures(t) {
		whole, err := read(f.in, f.text)
		if f.isLog() || err != nil || whole.X == nil || !strings.HasPrefix(f.folder, "small") {
			continue
		}
		const cuts = 200
		for k := range cuts {
			size := len(f.text) * k / cuts
			cut, err := read(f.in, f.text[:size])
			if err != nil {
				continue
			}
			verdict := judge(t, f.in, cut, solution.Claim{}).Verdict
			if verdict == verify.Invalid || verdict == verify.Undecided {
				continue
			}
			if k == cuts/2 || !reflect.DeepEqual(cut.X, whole.X) || !reflect.DeepEqual(cut.Y, whole.Y) {
				t.Errorf("%s is %s when cut to %d of %d bytes", f, verdict, size, len(f.text))
				break
			}
		}
	}
}

func TestSavedOtherwise(t *testing.T) {
	variants := map[string]func(string) string{
		"BOM":              func(s string) string { return "\ufeff" + s },
		"CRLF":             strings.NewReplacer("\n", "\r\n").Replace,
		"blank lines":      strings.NewReplacer("\n", "\n\n").Replace,
		"tabs":             strings.NewReplacer("   ", "\t").Replace,
		"no final newline": func(s string) string { return strings.TrimRight(s, "\n") },
		"UTF-16": func(s string) string {
			var text bytes.Buffer
			for _, unit := range utf16.Encode([]rune("\ufeff" + s)) {
				text.Write([]byte{byte(unit), byte(unit >> 8)})
			}
			return text.String()
		},
	}
	for _, f := range fixtures(t) {
		want, _ := read(f.in, f.text) // nil for most logs
		wantLog, _ := solution.ReadLog(strings.NewReader(f.text), "f")
		for name, vary := range variants {
			if got, err := read(f.in, vary(f.text)); !reflect.DeepEqual(got, want) {
				t.Errorf("%s with %s: got %+v, %v; want %+v", f, name, got, err, want)
			}
			if got, err := solution.ReadLog(strings.NewReader(vary(f.text)), "f"); f.isLog() && !reflect.DeepEqual(got, wantLog) {
				t.Errorf("%s with %s: got %+v, %v; want %+v", f, name, got, err, wantLog)
			}
		}
	}
}

// A new line anywhere above a file's first value changes nothing, whichever solver wrote it.
func TestUnknownHeaderLines(t *testing.T) {
	firstValue := regexp.MustCompile(`\b([xyz]|serve)_\d|^[ij] \d|int intIndicesV`)
	for _, f := range fixtures(t) {
		want, err := read(f.in, f.text)
		if f.isLog() || err != nil || want.X == nil {
			continue
		}
		lines := strings.SplitAfter(f.text, "\n")
		for at := range slices.IndexFunc(lines, firstValue.MatchString) + 1 {
			// These two announce the very next line, and XML and JSON have no lines.
			if at > 0 && (strings.HasPrefix(lines[at-1], "# Columns") || lines[at-1] == "Model status\n") ||
				strings.ContainsAny(f.text[:1], "<{") || strings.Contains(f.name, "fix") && at > 0 {
				continue
			}
			for _, line := range []string{"Work units: 0.25\n", "Solved by a later release\n"} {
				text := strings.Join(slices.Insert(slices.Clone(lines), at, line), "")
				if got, err := read(f.in, text); !reflect.DeepEqual(got, want) {
					t.Errorf("%s with %q as line %d: got %+v, %v", f, line, at+1, got, err)
				}
			}
		}
	}
}

// Whatever the bytes, an error is one line that names the file, and a
// certificate is true.
func FuzzRead(f *testing.F) {
	for _, fx := range fixtures(f) {
		if len(fx.text) < 4000 {
			f.Add(fx.text)
		}
	}
	f.Add("2, 5\n")
	in := instance(f, "small")
	_, optimum := testkit.BruteForce(in)
	f.Fuzz(func(t *testing.T, text string) {
		s, err := read(in, text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "f:") || strings.ContainsAny(err.Error(), "\n\r\x1b") {
				t.Fatalf("error %q", err)
			}
			return
		}
		r := judge(t, in, s, solution.Claim{})
		if r.Verdict == verify.Infeasible || r.Verdict == verify.Optimal && (in.Check(r.Plan) != nil || in.Cost(r.Plan) != optimum) {
			t.Fatalf("certified %+v", r)
		}
	})
}

func FuzzReadLog(f *testing.F) {
	for _, fx := range fixtures(f) {
		if fx.isLog() {
			f.Add(fx.text[max(0, len(fx.text)-1000):])
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		claim, err := solution.ReadLog(strings.NewReader(text), "f")
		if (err == nil) == (claim.Solver == "") {
			t.Fatalf("got %+v, %v", claim, err)
		}
		for _, n := range []*solution.Number{claim.Objective, claim.Bound, claim.Seconds} {
			if n != nil && !(math.Abs(n.Value) < 1e20 && n.Rounding >= 0) {
				t.Fatalf("got the number %+v", n)
			}
		}
	})
}
