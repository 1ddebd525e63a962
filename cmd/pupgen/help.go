package main

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/urfave/cli/v2"
)

// Help is this wide, and a flag's text starts in this column.
const helpWidth, flagColumn = 100, 27

// printHelp takes the place of the flag parser's templates.
func printHelp(w io.Writer, _ string, subject any) {
	text := overview()
	if cmd, ok := subject.(*cli.Command); ok {
		if g, ok := guideTo(cmd.Name); ok {
			text = commandHelp(cmd, g)
		}
	}
	_, _ = io.WriteString(w, text) // the parser takes no error
}

func overview() string {
	purposes := map[string]string{}
	for _, cmd := range commands() {
		purposes[cmd.Name] = cmd.Usage
	}
	var b strings.Builder
	b.WriteString(introduction)
	for _, task := range tasks {
		fmt.Fprintf(&b, "\n%s:\n", task.title)
		for _, g := range task.guides {
			b.WriteString(wrap("  "+g.command, 14, purposes[g.command]))
		}
	}
	return b.String() + closing
}

func commandHelp(cmd *cli.Command, g guide) string {
	var b strings.Builder
	fmt.Fprintf(&b, "pupgen %s: %s\n\n", cmd.Name, cmd.Usage)
	for _, example := range g.examples {
		fmt.Fprintf(&b, "  %s\n", example)
	}
	fmt.Fprintf(&b, "\nUsage: %s\n", strings.Join(strings.Fields("pupgen "+cmd.Name+" "+cmd.ArgsUsage+" [flags]"), " "))
	if cmd.Description != "" {
		text, codes, ok := strings.Cut(cmd.Description, "Exit code")
		if b.WriteString("\n" + wrap("", 0, text)); ok {
			b.WriteString("\n" + wrap("", 0, "Exit code"+codes))
		}
	}
	for _, section := range flagSections(cmd, strings.Fields(g.usual)) {
		fmt.Fprintf(&b, "\n%s:\n", section.title)
		for _, flag := range section.flags {
			b.WriteString(flagHelp(flag.(cli.DocGenerationFlag)))
		}
	}
	return b.String()
}

type flagSection struct {
	title string
	flags []cli.Flag
}

// flagSections returns the usual flags, then the command's own, then those that it shares with others.
func flagSections(cmd *cli.Command, usual []string) []flagSection {
	sections := []flagSection{{title: "Most runs need only these"}, {title: "More flags"}}
	for _, name := range usual {
		sections[0].flags = append(sections[0].flags, command{Command: cmd}.flag(name))
	}
	for _, category := range categories {
		sections = append(sections, flagSection{title: category})
	}
	for _, flag := range cmd.Flags {
		if flag == cli.HelpFlag || slices.Contains(sections[0].flags, flag) {
			continue
		}
		k := 2 + slices.Index(categories, flag.(cli.CategorizableFlag).GetCategory())
		sections[k].flags = append(sections[k].flags, flag)
	}
	return slices.DeleteFunc(sections, func(s flagSection) bool { return s.flags == nil })
}

// flagHelp takes the name of the flag's value from between the back quotes in its usage.
func flagHelp(flag cli.DocGenerationFlag) string {
	words := flagWords([]cli.Flag{flag})
	slices.SortFunc(words, func(a, b string) int { return cmp.Compare(len(a), len(b)) })
	name, text := "  "+strings.Join(words, ", "), strings.ReplaceAll(flag.GetUsage(), "`", "")
	if quoted := strings.Split(flag.GetUsage(), "`"); len(quoted) > 2 {
		name += " " + quoted[1]
	}
	if list, ok := flag.(cli.DocGenerationSliceFlag); ok && list.IsSliceFlag() {
		text += " (repeatable)"
	}
	if value := strings.Trim(flag.GetDefaultText(), `"`); value != "" && flag.TakesValue() {
		text += " (default: " + value + ")"
	}
	return wrap(name, flagColumn, text)
}

// wrap sets text in lines that start in the column, with the label before the first.
func wrap(label string, column int, text string) string {
	var done string
	line := fmt.Sprintf("%-*s", column, label)
	if label != "" && !strings.HasSuffix(line, "  ") {
		done, line = label+"\n", strings.Repeat(" ", column)
	}
	for k, word := range strings.Fields(text) {
		switch {
		case k == 0:
			line += word
		case utf8.RuneCountInString(line+" "+word) > helpWidth:
			done, line = done+line+"\n", strings.Repeat(" ", column)+word
		default:
			line += " " + word
		}
	}
	return done + line + "\n"
}
