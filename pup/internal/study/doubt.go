package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/shell"
)

// A Doubt is a warning or an error, with the flags that may end it. They are kept
// apart from its text so that each can be tried before it is given.
type Doubt struct {
	Text     string
	Remedies []Remedy
}

// A Remedy is one reading of the files, and the flags that state it.
type Remedy struct {
	Flags []Flag
	When  string // such as "if it is a total"; without it, the remedy is what is left
	// Stands marks the reading that is in force, so that the flags only confirm it.
	Stands bool
}

// A Flag has a name without dashes, and a value or a list of them.
type Flag struct {
	Name  string
	Items []string
}

// Doubtf returns a doubt without remedies.
func Doubtf(format string, args ...any) *Doubt { return &Doubt{Text: fmt.Sprintf(format, args...)} }

// With returns a flag.
func With(name string, items ...string) Flag { return Flag{name, items} }

// Give adds a remedy that changes the reading.
func (d *Doubt) Give(when string, flags ...Flag) *Doubt {
	d.Remedies = append(d.Remedies, Remedy{Flags: flags, When: when})
	return d
}

// OrElse adds the remedy that confirms the reading.
func (d *Doubt) OrElse(flags ...Flag) *Doubt {
	d.Remedies = append(d.Remedies, Remedy{Flags: flags, Stands: true})
	return d
}

// Error returns the text with its advice.
func (d *Doubt) Error() string {
	text := d.Text
	for k, r := range d.Remedies {
		switch last := k == len(d.Remedies)-1; {
		case k == 0:
			text += "; give "
		case last && r.Stands:
			text += ", or else "
		case last:
			text += ", or "
		default:
			text += ", "
		}
		if text += strings.TrimSpace(r.String() + " " + r.When); k == 0 && r.Stands {
			text += " if that is right"
		}
	}
	return text
}

// String spells the flags, ready to paste into a shell.
func (r Remedy) String() string {
	var words []string
	for _, f := range r.Flags {
		switch {
		case f.Items == nil:
			words = append(words, "--"+f.Name)
		case strings.HasPrefix(f.Items[0], "-"):
			words = append(words, "--"+f.Name+"="+f.argument())
		default:
			words = append(words, "--"+f.Name, f.argument())
		}
	}
	return strings.Join(words, " ")
}

func (f Flag) argument() string {
	if slices.Contains([]string{"customers", "sites", "preferences"}, f.Name) { // a path is no list
		return shell.Quote(f.Items[0])
	}
	return Argument(f.Items...)
}

// Argument spells items as a flag that lists them takes them, ready to paste into a shell.
func Argument(items ...string) string {
	quoted := make([]string, len(items))
	for k, item := range items {
		if quoted[k] = item; strings.ContainsAny(item, ",\"\n") {
			quoted[k] = `"` + strings.ReplaceAll(item, `"`, `""`) + `"`
		}
	}
	return shell.Quote(readable.Line(strings.Join(quoted, ",")))
}
