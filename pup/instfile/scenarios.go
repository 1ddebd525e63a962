package instfile

import (
	"fmt"

	"github.com/pupgen/pupgen/pup/perturb"
	"github.com/pupgen/pupgen/pup/random"
)

// addError checks that the error suits the preferences, and draws any scenarios.
func (r *Reading) addError(name string, opts Options) (err error) {
	if opts.Error != 0 && opts.PreferHigh {
		return fmt.Errorf("%s: --error multiplies each preference by a factor, which does not suit ratings (--prefer high), as their 0 is arbitrary; "+
			"give travel times or ranks, or a table with a column of scenarios", name)
	}
	if err := perturb.Check(r.Forecast, opts.Error); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	if note := perturb.RankNote(r.Forecast, opts.Error); note != "" {
		r.Notes = append(r.Notes, note)
	}
	if opts.Scenarios == 0 {
		return nil
	}
	if r.Instance, err = random.Scenarios(r.Forecast, opts.Scenarios, opts.Error, opts.Seed); err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// A headcount counts customers, taking the copies of one, which follow each other, as one.
type headcount struct {
	n    int
	last string
}

func (h *headcount) add(id string) {
	if id == "" || id != h.last { // customers without ids have no copies
		h.n, h.last = h.n+1, id
	}
}
