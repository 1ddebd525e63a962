package instfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/table"
	"github.com/pupgen/pupgen/pup/random"
)

// finish applies the options, which mean the same for every format.
func (d *draft) finish(name string, opts Options) (*pup.Instance, error) {
	if opts.P == 0 && !opts.limitsCount() && d.pLine > 0 && (d.P < 1 || d.P > len(d.Sites)) {
		return nil, fmt.Errorf("%s:%d: P is %d; expected 1 to %d, the number of sites", name, d.pLine, d.P, len(d.Sites))
	}
	if opts.Answers.Round != "" && !d.Measured {
		d.Notef("%s gives its own distances or costs, so --round is not used", name)
	}
	if opts.Delta != 0 {
		if err := d.ListPairs(name, "--delta"); err != nil {
			return nil, err
		}
	}
	if opts.MaxDistance != nil {
		if err := d.ListPairsWithin(name, *opts.MaxDistance); err != nil {
			return nil, err
		}
	}
	d.Ties = opts.Ties
	for _, step := range []func(string, Options) error{d.forceSites, d.setP, d.setPreferences, d.setParts, d.limitDistance} {
		if err := step(name, opts); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	in, err := pup.New(d.Problem)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	d.noteTies(name, in)
	return in, nil
}

func (d *draft) forceSites(_ string, opts Options) error {
	if len(opts.Open)+len(opts.Closed)+len(opts.Rivals) == 0 {
		return nil
	}
	ids := make([]string, len(d.Sites))
	index := make(map[string]int, len(d.Sites))
	for j, site := range d.Sites {
		ids[j] = cmp.Or(site.ID, strconv.Itoa(j+1))
		index[ids[j]] = j
	}
	for k, id := range slices.Concat(opts.Open, opts.Closed, opts.Rivals) {
		status, flag := pup.Open, "--open"
		if k >= len(opts.Open)+len(opts.Closed) {
			status, flag = pup.Rival, "--rivals"
		} else if k >= len(opts.Open) {
			status, flag = pup.Closed, "--closed"
		}
		j, ok := index[id]
		switch {
		case !ok:
			return fmt.Errorf("%s names site %q; expected one of %s", flag, id, table.Abridged(ids))
		case status == pup.Closed && slices.Contains(opts.Open, id):
			return fmt.Errorf("site %q is named by both --open and --closed", id)
		case d.Sites[j].Status != pup.Free && d.Sites[j].Status != status:
			d.Notef("%s overrides the status of site %s", flag, readable.ID(id))
		}
		d.Sites[j].Status = status
	}
	return nil
}

func (d *draft) setP(name string, opts Options) error {
	switch {
	case opts.P != 0:
		d.P = opts.P
	case opts.Add != nil:
		d.P = *opts.Add
		for _, site := range d.Sites {
			if site.Status == pup.Open {
				d.P++
			}
		}
	case opts.limitsCount():
		d.P, d.AtLeast, d.AtMost = 0, opts.AtLeast, opts.AtMost
	case d.pLine > 0:
		if opts.OpeningCosts || opts.Capacities {
			d.Notef("%s gives P = %d, so exactly that many sites open; --at-least 1 lets the plan decide", name, d.P)
		}
	case opts.OpeningCosts || opts.Capacities:
	case opts.AnyP:
		d.AtLeast = 1
	case opts.OptionalP:
		for _, site := range d.Sites {
			if site.Status == pup.Open {
				d.P++
			}
		}
		d.P = max(d.P, 1)
	default:
		return fmt.Errorf("the file (%s) does not say how many sites to open; give -p, from 1 to %d", d.Format, len(d.Sites))
	}
	return nil
}

func (d *draft) setPreferences(name string, opts Options) error {
	if d.HasPreferences {
		if opts.Delta != 0 {
			d.Notef("%s has preferences of its own, so --delta is not used", name)
		}
		if opts.PreferHigh {
			d.reversePreferences()
		}
		d.placeUnranked(opts.Answers.Unranked == "unusable")
		return nil
	}
	if opts.PreferHigh {
		return errors.New("found no preferences for --prefer high to apply to")
	}
	if opts.Delta == 0 {
		d.Notef("%s (%s) has no preferences, so customers prefer the %s site; --delta draws others", name, d.Format, d.favourite())
	} else {
		// The draws must not depend on the order in which a reader met the pairs.
		for _, customer := range d.Customers {
			slices.SortFunc(customer.Choices, bySite)
		}
	}
	return random.Preferences(&d.Problem, opts.Delta, opts.Seed)
}

// favourite says which site a customer without preferences takes.
func (d *draft) favourite() string {
	if d.HasDistances {
		return "nearest"
	}
	return "cheapest"
}

func bySite(a, b pup.Choice) int { return a.Site - b.Site }

func (d *draft) reversePreferences() {
	for _, customer := range d.Customers {
		for k, c := range customer.Choices {
			customer.Choices[k].Preference = 0 - c.Preference // unlike -x, never -0
		}
	}
}

func (d *draft) noteTies(name string, in *pup.Instance) {
	// On a map the rule changes no cost, so the note is not worth a long count.
	const quickPairs = 4_000_000
	if in.OnDemand() && in.NumPairs() > quickPairs || in.NumTied() == 0 {
		return
	}
	rule := "cheapest (--ties optimistic)"
	if in.Ties() == pup.Pessimistic {
		rule = "dearest (--ties pessimistic)"
	}
	d.Notef("%s has ties: for %d of %d customers some sites are equally preferred; among those they take the operator's %s",
		name, in.NumTied(), in.NumOriginals(), rule)
}
