// Package guess turns files and flags into a study, which states everything.
//
// Each reading must be earned, by the headers or by the cells. If one fits, it is
// taken. If a documented one fits but so does another, the first is taken with a
// warning. If none fits, the file is refused. Warnings and errors name the flags that
// settle the doubt, and those have been tried: see advice.go.
//
// What a study states already is not guessed again. Its rows are still looked at,
// since a total or a slip may have been added, but that only leads to warnings.
//
// The functions that only look for doubts have names that start with "doubt". Those
// that need no header are in package sanity.
package guess

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Flags are what the user has said.
type Flags = study.Request

// A Result is a study, and what is to be said of it.
type Result struct {
	Study *study.Study
	remarks
	// Others holds the study that each remedy leads to, by [study.Remedy.String].
	Others map[string]*study.Study
	// NamesFiles says that --open, --closed or --rivals named a file, and not a site.
	NamesFiles bool
}

// remarks are said once each.
type remarks struct {
	Notes  []string
	Doubts []*study.Doubt
}

// notef tells what was done.
func (r *remarks) notef(format string, args ...any) {
	if note := fmt.Sprintf(format, args...); !slices.Contains(r.Notes, note) {
		r.Notes = append(r.Notes, note)
	}
}

// warnf tells why the study may not be the one that is meant. The caller adds the remedies.
func (r *remarks) warnf(format string, args ...any) *study.Doubt {
	doubt := study.Doubtf(format, args...)
	if !r.has(doubt) {
		r.Doubts = append(r.Doubts, doubt)
	}
	return doubt
}

func (r *remarks) has(doubt *study.Doubt) bool {
	return slices.ContainsFunc(r.Doubts, func(d *study.Doubt) bool { return d.Text == doubt.Text })
}

// A guesser completes one study.
type guesser struct {
	remarks
	study  *study.Study
	reader *read.Reader
	flags  Flags
	base   *study.Study // nil unless the instance is a study

	mapped     map[role]string // from --columns
	met        map[role]bool   // the mapped roles that some file had
	skip, keep map[string]bool
	same       map[string]string
	metLabels  map[string]bool // those to skip or respell that some file had
	inFormulas vocabulary      // the columns that formulas name

	mainFile string
	main     *file // with the pairs; nil for places alone
	pairs    *read.Pairs
	lists    map[role][]*file
	idCells  map[role]map[string]bool
	dropped  map[string]bool // totals and attributes, which other files may list too
	joined   *read.Joined

	namesFiles bool
}

// run guesses once, and tries no advice.
func run(reader *read.Reader, flags Flags, base *study.Study) (*guesser, error) {
	g := &guesser{study: &study.Study{}, reader: reader, flags: flags, base: base, met: map[role]bool{}, metLabels: map[string]bool{},
		lists: map[role][]*file{}, idCells: map[role]map[string]bool{}, dropped: map[string]bool{}}
	if base != nil {
		g.study.Question, g.study.Origin = base.Question, base.Origin
	}
	g.study.Override(flags.Question)
	g.skip, g.keep, g.same = read.Labels(g.study.Skip), read.Labels(g.study.Keep), read.Spellings(g.study.Same)
	var err error
	if g.mapped, err = mapRoles(flags.Columns); err != nil {
		return nil, err
	}
	for _, step := range []func() error{
		g.checkQuestion, g.openFiles, g.statePairs, g.stateLists, g.stateSpace, g.stateParts, g.join,
		g.stateGaps, g.statePreferences, g.checkMet, g.stateFormulas,
	} {
		if err := step(); err != nil {
			if m, ok := errors.AsType[*read.Mismatch](err); ok {
				err = adviseOn(m)
			}
			return nil, err
		}
	}
	g.doubtValues()
	g.doubtUnused()
	g.doubtSkips()
	return g, g.joined.Prepare()
}

func (g *guesser) checkQuestion() error {
	for _, p := range g.parts() {
		if !p.on && g.mapped[p.role] != "" {
			return fmt.Errorf("--columns names a column for %s, which counts only with --%s; give that too", p.role, p.flag)
		}
	}
	return g.study.Check(study.Origin{})
}

func (g *guesser) join() (err error) {
	g.joined, err = g.reader.Join(g.study)
	return err
}

// skips reports whether the rows and columns with this label are left out of every file.
func (g *guesser) skips(label string) bool {
	if len(g.skip) == 0 || !g.skip[textio.Canonical(label)] {
		return false
	}
	g.metLabels[textio.Canonical(label)] = true
	return true
}

// keeps reports whether the user vouches for a label.
func (g *guesser) keeps(label string) bool { return len(g.keep) > 0 && g.keep[textio.Canonical(label)] }

// keepsID reports whether the user vouches that an id is no total, attribute or slip.
func (g *guesser) keepsID(id string) bool { return g.study.Means("ids") || g.keeps(id) }

// spelt returns an id as --same corrects it.
func (g *guesser) spelt(id string) string {
	if len(g.same) == 0 {
		return id
	}
	return cmp.Or(g.same[textio.Canonical(id)], id)
}

func (g *guesser) meet(source *read.Source) { maps.Copy(g.metLabels, read.Labels(source.Met)) }

// doubtSkips points out an id that a study is to skip, and that its files lack: it may be spelt otherwise now, or
// stand under the wrong table. A row of totals that has been deleted is no loss.
func (g *guesser) doubtSkips() {
	if g.base == nil || g.study.Means("skips") || g.flags.Customers != nil || g.flags.Sites != nil {
		return
	}
	labels := slices.Clone(g.base.Skip)
	for _, t := range g.base.Tables() {
		labels = append(labels, t.Skip...)
	}
	if k := slices.IndexFunc(labels, func(label string) bool {
		return !g.metLabels[textio.Canonical(label)] && label != "" && !sumWords.occursIn(label) && !g.keeps(label)
	}); k >= 0 {
		g.warnf("%s: skip names %q, which matches nothing; check its spelling, and that it stands under its own table or "+
			"at the top", g.base.Name, labels[k]).OrElse(study.With("meant", "skips"))
	}
}

// checkMet refuses a flag that had no effect, which is likely misspelt itself.
func (g *guesser) checkMet() error {
	name := g.joined.Name()
	for _, r := range slices.Sorted(maps.Keys(g.mapped)) {
		if !g.met[r] && g.mapped[r] != "" && (!g.flags.BesideVisits || r != customer && r != site) {
			return fmt.Errorf("%s: found no column %q, which --columns gives for %s", name, g.mapped[r], r)
		}
	}
	for _, label := range g.flags.Skip {
		if !g.metLabels[textio.Canonical(label)] && !g.flags.BesideVisits {
			return fmt.Errorf("%s: found no row or column %q, which --skip names", name, label)
		}
	}
	for _, same := range g.flags.Same {
		// Ids that only look alike are one already.
		if wrong, right, _ := strings.Cut(same, "="); !g.metLabels[textio.Canonical(wrong)] && textio.Canonical(wrong) != textio.Canonical(right) {
			return fmt.Errorf("%s: found no id %q, which --same names", name, wrong)
		}
	}
	return nil
}
