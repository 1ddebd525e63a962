package instfile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup/internal/guess"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Init reads the files as [Load] does, and also returns the study that states what
// it concluded: commented TOML, for a file in the folder dir. Loading that gives the
// same instance, with no warning. Each warning of the reading stands in it as a
// comment, with the other way to read the files.
//
// The study need not say how many sites open.
func Init(path string, opts Options, dir string) (text string, r *Reading, err error) {
	opts.OptionalP = true
	l, err := newLoader(path, nil, opts)
	if err != nil {
		return "", nil, err
	}
	guessed := l.Study
	if slices.ContainsFunc(guessed.Tables(), func(t *study.Table) bool { return t.File == "-" }) || guessed.Today == "-" {
		return "", nil, errors.New("a study names its files, so it cannot read standard input; save that to a file")
	}
	if l.Study, err = guess.Settle(l.reader, guessed); err != nil {
		return "", nil, err
	}
	if r, err = l.read(); err != nil {
		return "", nil, err
	}
	encoder, comments := study.Encoder{Dir: dir}, l.explain()
	for _, doubt := range l.Doubts {
		l.addDoubt(&comments, encoder, guessed, doubt)
	}
	var out strings.Builder
	err = encoder.Write(&out, l.Study, comments)
	return out.String(), r, err
}

// explain says what the keys mean, and what the files held.
func (l *loader) explain() study.Comments {
	s := l.Study
	c := study.Comments{
		Top: []string{"A study for pupgen: what the files mean, and what is asked of them.",
			"Give it to any command as the instance. Flags override it, and paths start from its folder."},
		Beside: map[study.Key]string{
			{Name: "p"}:         "so many sites open",
			{Name: "add"}:       "so many open beyond those that must",
			{Name: "cost"}:      "what the operator pays for a pair",
			{Name: "choose-by"}: "customers take the open site with the " + map[bool]string{true: "highest", false: "lowest"}[s.Prefer == "high"] + " value",
			{Name: "keep"}:      "these are what they seem, and get no warning",
			{Name: "unit"}:      "of the distances; it only labels them",
		},
		Below: map[study.Key][]string{},
	}
	if s.P == 0 && s.Add == nil && s.Close == nil && s.AtLeast+s.AtMost == 0 {
		c.Below[study.Key{Name: "p"}] = []string{"p = 3                     # how many sites open; or give -p"}
	}
	for t, told := range l.told.Tables {
		c.Beside[study.Key{Table: t, Name: "file"}] = told.Holds
		c.Beside[study.Key{Table: t, Name: "values"}] = "demand multiplies a distance, but not a cost"
		c.Beside[study.Key{Table: t, Name: "unused"}] = "numbers that are left out on purpose; others may get a warning"
		c.Beside[study.Key{Table: t, Name: "extent"}] = "where the places lie; elsewhere they get a warning"
		c.Beside[study.Key{Table: t, Name: "ids-order"}] = "a checksum, so that sorting a list gets a warning"
		if told.NotUsed != "" {
			c.Below[study.Key{Table: t, Name: "file"}] = []string{"not used: " + told.NotUsed}
		}
	}
	return c
}

// addDoubt puts each other reading beside a statement that it would change. One
// that is laid out otherwise goes at the top, as flags for init.
func (l *loader) addDoubt(c *study.Comments, encoder study.Encoder, guessed *study.Study, doubt *study.Doubt) {
	const mostChanges = 5
	told := false
	add := func(at study.Key, lines ...string) {
		if at.Table != nil {
			at.Table = l.Study.Tables()[slices.Index(guessed.Tables(), at.Table)]
		}
		if slices.Contains(c.Below[at], lines[0]) { // another file had the same doubt
			told = true
			return
		} else if !told {
			told, lines = true, slices.Insert(lines, 0, "In doubt: "+doubt.Text+".")
		}
		c.Below[at] = append(c.Below[at], lines...)
	}
	for _, remedy := range doubt.Remedies {
		other := l.Others[remedy.String()]
		if remedy.Stands || other == nil {
			continue
		}
		changes, alike := encoder.Changes(guessed, other)
		if !alike || len(changes) == 0 || len(changes) > mostChanges {
			continue
		}
		when := cmp.Or(remedy.When, "the other reading")
		if !slices.ContainsFunc(changes, func(c study.Change) bool { return c.Statement == "" || c.Name != changes[0].Name }) {
			for _, change := range changes {
				add(change.Key, fmt.Sprintf("%-25s # %s", change.Statement, when))
			}
			continue
		}
		// A table's key says more than one at the top.
		at, lines := changes[max(0, slices.IndexFunc(changes, func(c study.Change) bool { return c.Table != nil }))].Key, []string{when + ", as with " + remedy.String() + ":"}
		for _, change := range changes {
			line := "  " + cmp.Or(change.Statement, "delete "+change.Name)
			if change.Table == nil && at.Table != nil {
				line += "   # at the top"
			} else if change.Table != at.Table {
				line += "   # for " + filepath.Base(change.Table.File)
			}
			lines = append(lines, line)
		}
		add(at, lines...)
	}
	if !told {
		c.Top = append(c.Top, "In doubt: "+doubt.Error()+".")
	}
}
