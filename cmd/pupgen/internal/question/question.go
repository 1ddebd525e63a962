// Package question completes what a planner asks from what the files say: which
// sites are open today, and how many to open where no flag tells.
package question

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/verify"
	"github.com/pupgen/pupgen/verify/solution"
)

// ReadSites returns the open sites of a solution file, which need not be a feasible plan.
func ReadSites(path string, in *pup.Instance) (pup.Plan, error) {
	s, err := solution.ReadFile(path, in)
	if err != nil {
		return nil, err
	}
	sites, err := verify.OpenSites(in, s)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", textio.Name(path), err)
	}
	return sites, nil
}

// Today returns today's sites, or nil: those in the file, or else in the one that a
// study names, or else, if sites are to be added, those that must be open.
func Today(read *instfile.Reading, path string) (today pup.Plan, notes []string, err error) {
	in, adds := read.Instance, read.Options.Add != nil
	if path = cmp.Or(path, read.Today); path == "" {
		if adds {
			today = in.SitesThatAre(pup.Open)
		}
		return today, nil, nil
	}
	if today, err = ReadSites(path, in); err != nil {
		return nil, nil, err
	}
	mayClose := slices.DeleteFunc(slices.Clone(today), func(j int) bool { return in.Site(j).Status != pup.Free })
	if adds && len(mayClose) > 0 {
		notes = []string{fmt.Sprintf("--add counts from the %d sites that must be open, and %d of today's may close, such as %s; --open keeps a site",
			len(in.SitesThatAre(pup.Open)), len(mayClose), readable.ID(in.Site(mayClose[0]).ID))}
	}
	return today, notes, nil
}

// LacksCount reports whether nothing says how many sites to open, nor leaves it to the plan.
func LacksCount(read *instfile.Reading) bool {
	in, limits := read.Instance, read.Options
	return in.P() == 0 && limits.AtLeast+limits.AtMost == 0 && !in.HasOpeningCosts() && !in.HasCapacities()
}

// SetCount makes the reading's plans open p sites.
func SetCount(read *instfile.Reading, p int) (err error) {
	if read.Instance, err = read.Instance.WithP(p); err == nil {
		read.Forecast, err = read.Forecast.WithP(p)
	}
	return err
}

// Totals returns P for each number of sites to add, but leaves out a P of 0.
func Totals(in *pup.Instance, adds []int) (ps []int, notes []string) {
	forced := len(in.SitesThatAre(pup.Open))
	for _, add := range adds {
		if forced+add > 0 {
			ps = append(ps, forced+add)
		} else {
			notes = []string{"no site must be open, and a plan opens at least one, so --add 0 is left out"}
		}
	}
	return ps, notes
}
