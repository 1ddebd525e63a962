package main

import (
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/urfave/cli/v2"
)

func helpOf(t *testing.T, args ...string) string {
	t.Helper()
	text, err := exec.Command("pupgen", args...).Output()
	if err != nil {
		t.Fatalf("pupgen %v: %v", args, err)
	}
	return string(text)
}

func TestHelpShowsEveryCommandAndFlagOnce(t *testing.T) {
	t.Parallel()
	top := helpOf(t, "--help")
	for _, cmd := range commands() {
		if n := strings.Count(top, "\n  "+cmd.Name+"  "); n != 1 {
			t.Fatalf("pupgen --help lists %s %d times", cmd.Name, n)
		}
		help := helpOf(t, cmd.Name, "--help")
		if example := strings.Split(help, "\n")[2]; !strings.HasPrefix(example, "  pupgen "+cmd.Name+" ") {
			t.Errorf("the help of %s starts with %q, not an example", cmd.Name, example)
		}
		for _, word := range flagWords(cmd.Flags) {
			if n := len(regexp.MustCompile(`(?m)^  (-\w, )?`+word+`[, \n]`).FindAllString(help, -1)); n != 1 {
				t.Errorf("the help of %s lists %s %d times", cmd.Name, word, n)
			}
		}
		for line := range strings.Lines(top + help) {
			if len([]rune(line)) > helpWidth+1 {
				t.Errorf("too wide: %s", line)
			}
		}
	}
	if helpOf(t, "help") != top || helpOf(t, "help", "solve") != helpOf(t, "solve", "inst.txt", "-h") {
		t.Error("the ways to ask for help give different texts")
	}
}

// exampleFolder returns a new folder with the files of examples and of its clinics and town.
func exampleFolder(t *testing.T) string {
	dir := t.TempDir()
	for _, from := range []string{"../../examples", "../../examples/clinics", "../../examples/town"} {
		if err := os.CopyFS(dir, os.DirFS(from)); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

var shellWord = regexp.MustCompile(`"[^"]*"|\S+`)

func TestExamplesInTheHelpRun(t *testing.T) {
	t.Parallel()
	dir := exampleFolder(t)
	for _, task := range tasks {
		for _, g := range task.guides {
			for _, example := range g.examples {
				words := shellWord.FindAllString(example, -1)
				for k := range words {
					words[k] = strings.Trim(words[k], `"`)
				}
				run := exec.Command(words[0], words[1:]...)
				run.Dir = dir
				if out, err := run.CombinedOutput(); err != nil || strings.Contains(string(out), "warning:") {
					t.Errorf("%s: %v\n%s", example, err, out)
				}
			}
		}
	}
}

// A flag that takes one of a few words names them when it refuses another. Tab must offer the same.
func TestCompletionKnowsEveryChoice(t *testing.T) {
	t.Parallel()
	dir := exampleFolder(t)
	expected := regexp.MustCompile(`(?m)(?:expected|are) (?:one of )?([\w-]+(?:(?:,|, | or )[\w-]+)+)$`)
	operands := map[string][]string{
		"solve": {"trips.csv", "-p", "2"}, "srm": {"inst.txt", "--start", "start.txt", "--start-format", "cbc"},
		"convert": {"inst.txt"}, "random": {}, "bench": {"inst.txt"},
	}
	for _, cmd := range commands() {
		args, ok := operands[cmd.Name]
		for _, flag := range cmd.Flags {
			name := flag.Names()[0]
			_, isWord := flag.(*cli.StringFlag)
			if shared := cmd.Name != "solve" && solveCommand().flag(name) != nil; !ok || !isWord || takesPath(flag) || shared {
				continue
			}
			run := exec.Command("pupgen", slices.Concat([]string{cmd.Name}, args, []string{"--" + name, "zzz"})...)
			run.Dir = dir
			refusal, _ := run.CombinedOutput()
			var want []string
			if match := expected.FindSubmatch(refusal); match != nil {
				want = strings.Fields(strings.NewReplacer(", ", " ", " or ", " ").Replace(string(match[1])))
			}
			offered := candidates([]string{cmd.Name, "--" + name}, "")
			if !slices.Equal(slices.Sorted(slices.Values(offered)), slices.Sorted(slices.Values(want))) {
				t.Errorf("%s --%s offers %q, but says: %s", cmd.Name, name, offered, refusal)
			}
		}
	}
}
