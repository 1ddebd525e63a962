package guess

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Study completes a study for the files and flags. Base is nil, or the study that
// the flags override. Each remedy in a warning or an error has been tried: with its
// flags added, the files were guessed and read again, and the doubt was gone.
func Study(reader *read.Reader, flags Flags, base *study.Study) (*Result, error) {
	a := adviser{reader, flags, base, map[string]*study.Study{}}
	g, err := run(reader, flags, base)
	if doubt, ok := errors.AsType[*study.Doubt](err); ok {
		a.vet(doubt, true)
	}
	if err != nil {
		return nil, err
	}
	for _, doubt := range g.Doubts {
		a.vet(doubt, false)
	}
	return &Result{g.study, g.remarks, a.others, g.namesFiles}, nil
}

// An adviser tries remedies.
type adviser struct {
	reader *read.Reader
	flags  Flags
	base   *study.Study
	others map[string]*study.Study
}

// vet keeps the remedies that end a doubt. If it is left with no other reading,
// it says what stands in the way of one.
func (a adviser) vet(doubt *study.Doubt, isError bool) {
	var kept []study.Remedy
	var obstacle error
	for _, r := range doubt.Remedies {
		err := a.try(doubt, &r, 2)
		// An error may hide the next, which is no fault of its remedy.
		if err == nil || isError && isLater(err, doubt) {
			kept = append(kept, r)
		} else if obstacle == nil && !errors.Is(err, errStays) && r.Flags[0].Name != "keep" { // a total that is kept is missed elsewhere
			obstacle = err
		}
	}
	if doubt.Remedies = kept; obstacle != nil && !slices.ContainsFunc(kept, func(r study.Remedy) bool { return !r.Stands }) {
		if d, ok := errors.AsType[*study.Doubt](obstacle); ok {
			obstacle = errors.New(d.Text)
		}
		doubt.Text += fmt.Sprintf(" (the likeliest other reading fails too: %v)", obstacle)
	}
}

var errStays = errors.New("the remedy does not end the doubt")

// try returns nil if the remedy ends the doubt. If it leads to an error that has
// remedies in turn, one of those may be added to it.
func (a adviser) try(doubt *study.Doubt, r *study.Remedy, depth int) error {
	flags, ok := a.flags.With(r.Flags)
	if !ok || flags.Check() != nil {
		return errStays
	}
	g, err := run(a.reader.Fork(), flags, a.base)
	if err == nil && !r.Stands {
		err = g.joined.Try()
	}
	next, hasAdvice := errors.AsType[*study.Doubt](err)
	switch {
	case err == nil && g.has(doubt), hasAdvice && next.Text == doubt.Text:
		return errStays
	case err == nil:
		a.others[r.String()] = g.study
		return nil
	case hasAdvice && depth > 1 && len(next.Remedies) == 1:
		longer := study.Remedy{Flags: slices.Concat(r.Flags, next.Remedies[0].Flags), When: r.When, Stands: r.Stands}
		if a.try(doubt, &longer, depth-1) == nil {
			*r = longer
			return nil
		}
	}
	return err
}

var placeOfError = regexp.MustCompile(`^(.*?):(\d+): `)

// isLater reports whether an error lies beyond the doubt: further down its file, but
// not in the very first row of a table that was misread, or else in another file.
func isLater(err error, doubt *study.Doubt) bool {
	this, before := placeOfError.FindStringSubmatch(err.Error()), placeOfError.FindStringSubmatch(doubt.Text)
	if this == nil || before == nil {
		return false
	}
	line, _ := strconv.Atoi(this[2])
	old, _ := strconv.Atoi(before[2])
	return this[1] == before[1] && line > max(old, 2) || this[1] != before[1] && !strings.Contains(err.Error(), "is missing from")
}

// Settle returns the study with all that confirms its reading, so that it gets no warning.
func Settle(reader *read.Reader, s *study.Study) (*study.Study, error) {
	for settled := 0; ; {
		g, err := run(reader, Flags{}, s)
		if err != nil {
			return nil, err
		}
		var flags Flags
		for _, doubt := range g.Doubts {
			if k := slices.IndexFunc(doubt.Remedies, func(r study.Remedy) bool { return r.Stands }); k >= 0 {
				flags, _ = flags.With(doubt.Remedies[k].Flags)
			}
		}
		const most = 100 // rounds: each may bring up a few more misspelt ids
		if settled++; len(g.Doubts) == 0 || settled == most {
			return s, nil
		}
		if g, err = run(reader, flags, s); err != nil {
			return nil, err
		}
		s = g.study
	}
}
