package proof_test

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

type translated struct {
	proof.Translation
	model, derivation string
}

func translate(t *testing.T, in *pup.Instance, file []byte) translated {
	t.Helper()
	var model, derivation strings.Builder
	got, err := proof.WriteVeriPB(t.Context(), in, bytes.NewReader(file), mustHold(t, in, file), &model, &derivation)
	if err != nil {
		t.Fatal(err)
	}
	return translated{got, model.String(), derivation.String()}
}

func needVeriPB(t *testing.T) {
	t.Helper()
	if os.Getenv("PUPGEN_VERIPB") == "" {
		testkit.Untested(t, "VeriPB, which scripts/test-heavy installs and runs")
	}
}

// run returns what VeriPB prints, and whether that has the expected verdict.
func (files translated) run(t *testing.T) (output string, agrees bool) {
	t.Helper()
	dir := t.TempDir()
	model, derivation := filepath.Join(dir, "model.opb"), filepath.Join(dir, "proof.pbp")
	for path, text := range map[string]string{model: files.model, derivation: files.derivation} {
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	out, err := exec.CommandContext(t.Context(), os.Getenv("PUPGEN_VERIPB"), model, derivation).CombinedOutput()
	return string(out), err == nil && slices.Contains(strings.Split(string(out), "\n"), files.Verdict)
}

func mustConvince(t *testing.T, name string, in *pup.Instance, file []byte) translated {
	t.Helper()
	files := translate(t, in, file)
	if out, agrees := files.run(t); !agrees {
		t.Fatalf("%s: want %q, but VeriPB says\n%.1000s", name, files.Verdict, out)
	}
	if got := mustHold(t, in, file); in.WholeCosts() && strings.Contains(files.Meaning, "own costs") && !isRounded(in) {
		number := func(x float64) string { return strings.Replace(strconv.FormatFloat(x+0, 'f', 0, 64), "+Inf", "INF", 1) }
		if want := fmt.Sprintf("s VERIFIED BOUNDS %s <= obj <= %s", number(got.Bound), number(got.Objective)); files.Verdict != want {
			t.Fatalf("%s: got %q, want %q", name, files.Verdict, want)
		}
	}
	return files
}

// isRounded reports whether the rules' rows let some plan pass that breaks them. VeriPB's bound may then be lower.
func isRounded(in *pup.Instance) bool {
	if in.SideRules() == nil {
		return false
	}
	hasRows := func(v pup.Violation) bool { return v.Kind&(pup.SumRule|pup.LoadRule|pup.ShareRule) != 0 }
	for plan := range testkit.Plans(in) {
		if slices.ContainsFunc(in.Violations(plan), hasRows) && in.Rows().Broken(plan) == nil {
			return true
		}
	}
	return false
}

func TestVeriPBAgreesWithTheSolver(t *testing.T) {
	needVeriPB(t)
	t.Parallel()
	try := func(name string, in *pup.Instance) { mustConvince(t, name, in, solved(t, in)) }
	for seed := range uint64(*seeds / 125) {
		for _, kind := range testkit.Kinds {
			try(fmt.Sprint(kind.Name, " ", seed), kind.Sized(seed, 30, 11))
		}
		for _, parts := range testkit.Combinations() {
			try(fmt.Sprint(parts, " ", seed), parts.Sized(seed, 30, 11))
			try(fmt.Sprint(parts, " with scenarios ", seed), testkit.WithScenarios(parts.Small(seed), seed))
		}
		for k := range uint64(30) {
			try(fmt.Sprint("rules ", 30*seed+k), testkit.Ruled(30*seed+k, 30, 11))
		}
		in, err := random.New(random.Settings{Customers: 80, Sites: 18, P: 2 + int(seed%4), Delta: 0.9, Seed: seed})
		if err != nil {
			t.Fatal(err)
		}
		try(fmt.Sprint("plane ", seed), in)
		grid := pup.Problem{P: 3 + int(seed%8), Metric: &pup.Metric{}}
		for k := range 42 {
			at := &pup.Point{X: float64(k % 7), Y: float64(k / 7)}
			grid.Customers, grid.Sites = append(grid.Customers, pup.Customer{Location: at}), append(grid.Sites, pup.Site{Location: at})
		}
		try(fmt.Sprint("map ", seed), mustNew(t, grid))
	}
}

func TestVeriPBAgreesAtEveryScale(t *testing.T) {
	needVeriPB(t)
	t.Parallel()
	for seed := range uint64(*seeds / 5) {
		if in := rescaled(t, seed); in.NumScenarios() < 100 {
			mustConvince(t, fmt.Sprint("seed ", seed), in, solved(t, in))
		}
	}
}

func TestVeriPBAgreesWithTheForger(t *testing.T) {
	needVeriPB(t)
	t.Parallel()
	for seed := range uint64(*seeds) {
		in, p := forge(t, seed)
		mustConvince(t, fmt.Sprint("seed ", seed), in, p.file(in))
	}
}

func TestVeriPBAgreesOnStoppedAndRestartedRuns(t *testing.T) {
	needVeriPB(t)
	in, p := branching(t)
	for stop := 1; stop < len(p); stop += 1 + len(p)/12 {
		end := p[len(p)-1]
		end.Least = math.Inf(-1)
		mustConvince(t, fmt.Sprint("stopped at ", stop), in, slices.Concat(p[:stop], script{end}).file(in))
		mustConvince(t, fmt.Sprint("restarted at ", stop), in, slices.Concat(p[:stop], p).file(in))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	var file bytes.Buffer
	if _, err := lagrangian.Solve(ctx, in, solve.Options{Proof: &file}); err != nil {
		t.Fatal(err)
	}
	mustConvince(t, "stopped at once", in, file.Bytes())
}

// The solver takes parity cuts only on larger maps, such as this one.
func TestVeriPBAgreesOnAStoredProof(t *testing.T) {
	needVeriPB(t)
	const dir = "../../cmd/pupgen/testdata/released/proof1/"
	in, _, err := instfile.ReadFile(dir+"points.csv", instfile.Options{P: 25, Answers: instfile.Answers{Coordinates: "plane", Round: "down"}})
	if err != nil {
		t.Fatal(err)
	}
	file, err := os.ReadFile(dir + "points.proof")
	if err != nil {
		t.Fatal(err)
	}
	if !slices.ContainsFunc(decode(t, in, file), func(s steps.Step) bool {
		e, _ := evidenceOf(in, s.Evidence)
		return len(e.parities) > 0
	}) {
		t.Error("the proof has no parity cut")
	}
	mustConvince(t, "points", in, file)
}

func TestVeriPBRefusesTheDerivationForAnotherModel(t *testing.T) {
	needVeriPB(t)
	in := tiny(t)
	files := mustConvince(t, "tiny", in, solved(t, in))
	files.model = strings.Replace(files.model, "* at least 2 sites open\n+1 x1 +1 x2 +1 x3 >= 2", "+1 x1 +1 x2 +1 x3 >= 1", 1)
	files.model = strings.Replace(files.model, "+1 x3 -1 y1_3 -1 y2_3", "+2 x3 -1 y1_3 -1 y2_3", 1)
	if out, agrees := files.run(t); agrees {
		t.Errorf("site 3 alone now costs 2, but VeriPB says\n%s", out)
	}
}

// Tian, Lin and He give 102.
func TestVeriPBAgreesThatPMPUP933Costs103(t *testing.T) {
	needVeriPB(t)
	t.Parallel()
	in, _, err := instfile.ReadFile(testkit.Data(t, "pmpup", "933.txt"), instfile.Options{P: 20})
	if err != nil {
		t.Fatal(err)
	}
	if got := mustConvince(t, "933", in, solved(t, in)); got.Verdict != "s VERIFIED BOUNDS 103 <= obj <= 103" {
		t.Errorf("got %q", got.Verdict)
	}
}

func TestIDsStayInsideComments(t *testing.T) {
	problem := tiny(t).Problem()
	const id = "a\n+1 x1 >= 1 ;\r\u2028\xff%d"
	problem.Sites[0].ID, problem.Customers[0].ID = id, id
	in, p := mustNew(t, problem), script{tinyStart, noPlan(0)}
	got, plain := translate(t, in, p.file(in)).model, translate(t, tiny(t), p.file(in)).model
	if strings.ReplaceAll(got, strconv.Quote(id), `"1"`) != plain {
		t.Errorf("got\n%s", got)
	}
}

func TestOnlyTheCheckedProofIsTranslated(t *testing.T) {
	in, p := branching(t)
	other := p.with(p.where(steps.Bound)[0], func(s *steps.Step) { s.Claim = math.MaxInt64 }).file(in)
	for _, checked := range []proof.Result{{Valid: true}, mustHold(t, in, p.file(in))} {
		if _, err := proof.WriteVeriPB(t.Context(), in, bytes.NewReader(other), checked, new(bytes.Buffer), new(bytes.Buffer)); err == nil {
			t.Error("a proof that fails was translated")
		}
	}
}
