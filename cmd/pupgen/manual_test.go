package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
)

var (
	codeBlock  = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```\n")
	inClinics  = regexp.MustCompile(`commands\s+run\s+in\s+(a\s+copy\s+of\s+)?\[examples/clinics\]`)
	notPupgens = regexp.MustCompile(`(?m)^(go install|go test|go run ./examples|scripts/|pip |tar ).*`) // other tests cover these
	varying    = regexp.MustCompile(`[\d.e+-]+ s\b|[\d.,]+x (faster|slower)|[\d,]+ nodes?\b`)
	blanks     = regexp.MustCompile(`[ \t]+`)
)

// TestManual follows the README, the walk-throughs, and every page whose commands run on the clinics.
func TestManual(t *testing.T) {
	t.Parallel()
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	named := []string{"README.md", "walkthrough-researcher.md", "walkthrough-planner.md", "product-lines.md", "fit.md"}
	for _, path := range append(pages, "../../README.md") {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		name, page := filepath.Base(path), strings.ReplaceAll(string(content), "\r\n", "\n")
		if k := slices.Index(named, name); k >= 0 && strings.Contains(page, "\n```text\n") {
			named = slices.Delete(named, k, k+1)
		} else if !inClinics.MatchString(page) {
			continue
		}
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			followPage(t, page)
		})
	}
	if len(named) > 0 {
		t.Errorf("the manual lacks %v, or they show no output", named)
	}
}

// followPage runs each sh block in one copy of the examples. A text block that comes next must be part of what it printed.
func followPage(t *testing.T, page string) {
	dir := t.TempDir()
	if err := errors.Join(os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")), os.Mkdir(filepath.Join(dir, "out"), 0o777)); err != nil {
		t.Fatal(err)
	}
	if inClinics.MatchString(page) {
		dir = filepath.Join(dir, "examples", "clinics")
	}
	blocks := codeBlock.FindAllStringSubmatch(page, -1)
	for k, block := range blocks {
		if block[1] != "sh" {
			continue
		}
		printed, code := runBlock(t, dir, block[2])
		shown := k+1 < len(blocks) && blocks[k+1][1] == "text"
		if code != 0 && (code != int(exitRefuted) || !shown) {
			t.Fatalf("%sends with exit code %d:\n%s", block[2], code, printed)
		}
		if shown && !shows(blocks[k+1][2], printed) {
			t.Errorf("%sis shown to print\n%s\nbut prints\n%s", block[2], blocks[k+1][2], printed)
		}
	}
}

func runBlock(t *testing.T, dir, script string) (printed string, code int) {
	script = strings.ReplaceAll(notPupgens.ReplaceAllString(script, ""), "go run ./cmd/pupgen", "pupgen")
	if strings.Contains("\n"+script, "\ncbc ") || strings.Contains(script, "cbc:") {
		testkit.Program(t, "cbc")
	}
	if strings.Contains(script, "benders") {
		testkit.HiGHS(t)
	}
	sh := exec.Command(testkit.Program(t, "sh"), "-ec", script)
	sh.Dir = dir
	out, err := sh.CombinedOutput()
	if sh.ProcessState == nil {
		t.Fatal(err)
	}
	return string(out), sh.ProcessState.ExitCode()
}

// shows reports whether the lines shown follow each other in what was printed. Times, counts
// of nodes and the widths of columns may differ. "..." stands for any part of a line, and alone for any lines.
func shows(shown, printed string) bool {
	steady := func(text string) string { return blanks.ReplaceAllString(varying.ReplaceAllString(text, "#"), " ") }
	pattern := strings.NewReplacer("\n\\.\\.\\.\n", "\n(.*\n)*", `\.\.\.`, ".*").Replace("\n" + regexp.QuoteMeta(steady(shown)))
	return regexp.MustCompile(pattern).MatchString("\n" + steady(printed))
}

func TestOnlyWhatVariesIsMasked(t *testing.T) {
	const printed = "note: read\ncost   149\nsearch lagrangian (0.0021 s, 3 nodes)\nopen 1, 5\n"
	for shown, want := range map[string]bool{
		"cost 149\nsearch lagrangian (12 s, 1 node)\n": true,
		"cost 149\nsearch lagrangian (...)\n":          true,
		"note: read\n...\nopen 1, 5\n":                 true,
		"cost 148\n":                                   false,
		"cost 14\n":                                    false,
		"cost 149\nopen 1, 5\n":                        false,
	} {
		if shows(shown, printed) != want {
			t.Errorf("shows(%q) is %v", shown, !want)
		}
	}
}
