package ask

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// Frame works out what plans are measured against: the distances asked for, and today's sites. Those are
// the ones in the named file or else, if sites are to be added, the ones that exist.
func (q *Question) Frame() (notes []string, err error) {
	in, adds := q.Instance, q.Asked["add"] != nil
	if within, asked := q.Asked["within"].([]float64); asked && !in.HasDistances() {
		return nil, errors.New("--within needs distances, and the instance has only costs; " +
			"give coordinates or a column of distances, or --values distance if the values are such")
	} else if asked {
		q.Within = nil
		for _, distance := range within {
			if !slices.Contains(q.Within, distance) {
				q.Within = append(q.Within, distance)
			}
		}
	}
	path, named := q.Asked["today"].(string)
	switch q.Closing = q.Closing || q.Asked["close"] != nil; {
	case q.TodaySites != nil:
		q.Framing.Today = q.TodaySites
	case named:
		if q.Framing.Today, err = verify.ReadSites(path, in); err != nil {
			return nil, err
		}
	case adds:
		q.Framing.Today = q.Existing
	}
	mayClose := slices.DeleteFunc(slices.Clone(q.Framing.Today),
		func(j int) bool { return in.Site(j).Status != pup.Free })
	if adds && named && len(mayClose) > 0 {
		notes = append(notes, fmt.Sprintf(
			"--add counts from the %d sites that must be open, and %d of today's may close, such as %s; --open keeps a site",
			len(in.SitesThatAre(pup.Open)), len(mayClose), readable.ID(in.Site(mayClose[0]).ID)))
	}
	return notes, nil
}

// Settle is [Question.Frame] for a task that needs a number of sites, and that has read the files with
// [Use.AnyP]. If nothing says how many to open, it is as many as the given plan has, or else as today.
// That plan may be nil; its path names it in messages.
func (q *Question) Settle(given *solution.Solution, path string) (notes []string, err error) {
	in := q.Instance
	leftToPlan := q.Options.AtLeast+q.Options.AtMost > 0 || in.HasOpeningCosts() || in.HasCapacities()
	if notes, err = q.Frame(); err != nil {
		return notes, err
	}
	if given != nil && q.Framing.Today == nil && in.P() == 0 {
		q.Framing.Today = q.Existing
	}
	if in.P() != 0 || leftToPlan {
		return notes, nil
	}
	like, whose := q.Framing.Today, "today"
	if given == nil && len(like) == 0 {
		return notes, fmt.Errorf("%s does not say how many sites to open; give -p, from 1 to %d, or --add",
			textio.Name(q.Files[0]), in.NumSites())
	}
	if given != nil {
		if like, err = verify.OpenSites(in, given); err != nil || len(like) == 0 {
			return notes, fmt.Errorf("%s does not say how many sites to open, and nor does the instance; give -p",
				textio.Name(path))
		}
		whose = "in " + textio.Name(path)
	}
	notes = append(notes, fmt.Sprintf("neither -p nor --add is given, so plans open as many sites as %s: %d", whose,
		len(like)))
	if q.Instance, err = in.WithP(len(like)); err == nil {
		q.Forecast, err = q.Forecast.WithP(len(like))
	}
	if err != nil {
		return notes, fmt.Errorf("%w; give -p or --add", err)
	}
	return notes, nil
}
