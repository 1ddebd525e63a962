package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// A fileCase is a folder in testdata/cases: small files as planners' tools write
// them, and in case.json what pupgen should make of them.
type fileCase struct {
	Args      []string
	Want      map[string]any // fields of the JSON result, from brute force on what the files mean
	OrRefusal []string       `json:"or_refusal"` // also right: an error with one of these words
	OrWarning []string       `json:"or_warning"` // also right: that, or a warning with one
	Quiet     bool           // there must be no warning
}

func TestCases(t *testing.T) {
	paths, err := filepath.Glob("testdata/cases/*/case.json")
	if err != nil || len(paths) == 0 {
		t.Fatal("found no cases", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(filepath.Dir(path)), func(t *testing.T) {
			t.Parallel()
			var c fileCase
			if err := json.Unmarshal(contentOf(t, path), &c); err != nil {
				t.Fatal(err)
			}
			c.run(t, filepath.Dir(path))
		})
	}
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (c fileCase) run(t *testing.T, folder string) {
	cmd := exec.Command("pupgen")
	cmd.Dir = t.TempDir()
	if err := os.CopyFS(cmd.Dir, os.DirFS(folder)); err != nil {
		t.Fatal(err)
	}
	for _, arg := range c.Args {
		cmd.Args = append(cmd.Args, strings.ReplaceAll(arg, "$PWD", cmd.Dir))
	}
	var stderr bytes.Buffer
	cmd.Stderr = &stderr
	stdout, _ := cmd.Output() // the exit code counts below
	inputs, _ := os.ReadDir(folder)
	for _, input := range inputs {
		if !bytes.Equal(contentOf(t, filepath.Join(folder, input.Name())), contentOf(t, filepath.Join(cmd.Dir, input.Name()))) {
			t.Errorf("%s was changed", input.Name())
		}
	}
	said := func(start string, words ...string) bool {
		return slices.ContainsFunc(strings.Split(strings.ToLower(stderr.String()), "\n"), func(line string) bool {
			return strings.HasPrefix(line, start) && slices.ContainsFunc(words, func(word string) bool { return strings.Contains(line, word) })
		})
	}
	refused := cmd.ProcessState.ExitCode() == int(exitBadInput) && said("pupgen:", slices.Concat(c.OrRefusal, c.OrWarning)...)
	if c.Quiet && said("warning:", "") || !c.isWanted(stdout) && !refused && !said("warning:", c.OrWarning...) {
		t.Errorf("got %s%s\nwant %+v", stderr.String(), stdout, c)
	}
	if cmd.Args[1] == "solve" && cmd.ProcessState.ExitCode() != int(exitBadInput) {
		checkStudy(t, cmd, stdout)
	}
}

// checkStudy gives the flags of a run to init, and then solves the study. The result must be the same, with no warning of the files.
func checkStudy(t *testing.T, direct *exec.Cmd, result []byte) {
	first, second := []string{"init", "-o", "new.toml"}, []string{"solve", "new.toml", "--json"}
	for args := direct.Args[2:]; len(args) > 0; args = args[1:] {
		if args[0] == "--time-limit" {
			args = args[1:]
		} else if args[0] != "--json" {
			first = append(first, args[0])
		}
	}
	var output []byte
	for _, args := range [][]string{first, second} {
		cmd := exec.Command("pupgen", args...)
		cmd.Dir = direct.Dir
		output, _ = cmd.Output() // the results count below
	}
	var got, want struct {
		Status    string
		Objective *float64
		Open      []string
		Summary   any
		Warnings  []string
	}
	err := cmp.Or(json.Unmarshal(output, &got), json.Unmarshal(result, &want))
	want.Warnings = slices.DeleteFunc(want.Warnings, func(text string) bool { // these are about plans
		return !strings.Contains(text, " goes to site ") && !strings.HasPrefix(text, "today's")
	})
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the study gives %s, %v\nwant %s", output, err, result)
	}
}

func (c fileCase) isWanted(output []byte) bool {
	var got map[string]any
	if c.Want == nil || json.Unmarshal(output, &got) != nil {
		return false
	}
	for key, want := range c.Want {
		x, isNumber := got[key].(float64)
		if y, ok := want.(float64); ok && (!isNumber || math.Abs(x-y) > 2e-6*math.Abs(y)) || !ok && fmt.Sprint(got[key]) != fmt.Sprint(want) {
			return false
		}
	}
	return true
}
