package main

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/templates"
)

// completeRequest is the first argument when a shell asks for completions. The
// flag parser's own way, a last argument, would run a command line that holds "--".
const completeRequest = "__complete"

var shells = []string{"bash", "zsh", "fish", "powershell"}

func completionCommand() command {
	return command{Command: &cli.Command{
		Name:        "completion",
		Usage:       "print the script that lets a shell complete commands, flags and file names",
		ArgsUsage:   strings.Join(shells, "|"),
		Description: `For bash, add to ~/.bashrc: eval "$(pupgen completion bash)". Each script starts with the line for its shell.`,
		Action: func(c *cli.Context) error {
			shell := c.Args().First()
			script, err := templates.Completion.ReadFile("completion/" + shell)
			if err != nil {
				return fmt.Errorf("unknown shell %q%s; expected one of %s", shell, readable.DidYouMean(shell, shells),
					strings.Join(shells, ", "))
			}
			_, err = c.App.Writer.Write(script)
			return err
		},
	}, operands: operands{least: 1, most: 1}}
}

// printCompletions answers a shell. The words are those after the program's name,
// up to the cursor. A colon leads the last, since some shells drop an empty word.
// Where nothing is printed, the shell offers file names.
func printCompletions(w io.Writer, words []string) error {
	if len(words) == 0 {
		return nil
	}
	before, typed := words[:len(words)-1], strings.TrimPrefix(words[len(words)-1], ":")
	for _, word := range candidates(before, typed) {
		if strings.HasPrefix(word, typed) {
			if _, err := fmt.Fprintln(w, word); err != nil {
				return err
			}
		}
	}
	return nil
}

// candidates lists the words that may stand where the user is typing.
func candidates(before []string, typed string) []string {
	if len(before) == 0 && strings.HasPrefix(typed, "-") {
		return []string{"--help", "--version"}
	}
	names := []string{"help"}
	for _, cmd := range commands() {
		if len(before) > 0 && cmd.HasName(before[0]) {
			return cmd.candidates(before, typed)
		}
		names = append(names, cmd.Name)
	}
	if len(before) == 0 || slices.Equal(before, []string{"help"}) {
		return names
	}
	return nil
}

func (cmd command) candidates(before []string, typed string) []string {
	last := before[len(before)-1]
	if last == "=" { // bash makes it a word
		last = before[len(before)-2]
	}
	switch flag, _, joined := strings.Cut(typed, "="); {
	case slices.Contains(before, "--"):
		return nil
	case strings.HasPrefix(last, "-") && takesValue(cmd.flag(strings.TrimLeft(last, "-"))):
		return cmd.values(last, "", typed)
	case strings.HasPrefix(typed, "-") && joined:
		return cmd.values(flag, flag+"=", typed)
	case strings.HasPrefix(typed, "-"):
		return flagWords(slices.Concat(cmd.Flags, []cli.Flag{cli.HelpFlag}))
	case cmd.Name == "completion":
		return shells
	default:
		return nil
	}
}

// values lists the choices of a flag, each behind the lead, or behind the items
// of a list that are typed already.
func (cmd command) values(flag, lead, typed string) (words []string) {
	if comma := strings.LastIndex(typed, ","); comma >= 0 {
		lead = typed[:comma+1]
	}
	for _, choice := range choicesOf(cmd.Command, strings.TrimLeft(flag, "-")) {
		words = append(words, lead+choice)
	}
	return words
}
