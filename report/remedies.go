package report

import (
	"context"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/internal/obstacle"
	"github.com/pupgen/pupgen/solve"
)

// A remedy is a change to the command that may give a plan.
type remedy struct{ Flag, Effect string }

// findReach looks for the least limit on the distance that gives a plan, if there is such a limit.
func (p *Page) findReach(ctx context.Context, opts Options) {
	if opts.Unlimited == nil || p.comparison.Best.Status != solve.Infeasible || p.in.HasUnservedCost() {
		return
	}
	p.reach = new(obstacle.LeastReach(ctx, opts.Unlimited, opts.Search))
}

// countFlag asks for so many sites in the way that the question does, since a second way would be refused.
func (p *Page) countFlag(sites int) string {
	_, most := p.in.OpenRange()
	switch f := p.framing; {
	case f.Closing:
		return fmt.Sprintf("--close %d", len(f.Today)-sites)
	case f.Adding:
		return fmt.Sprintf("--add %d", sites-len(p.in.SitesThatAre(pup.Open)))
	case p.in.P() != 0:
		return fmt.Sprintf("-p %d", sites)
	case sites > most:
		return fmt.Sprintf("--at-most %d", sites)
	}
	return fmt.Sprintf("--at-least %d", sites)
}

// remedies puts first what is sure to work.
func (p *Page) remedies() (list []remedy) {
	in, o := p.in, p.obstacle
	add := func(when bool, flag, effect string) {
		if when {
			list = append(list, remedy{flag, effect})
		}
	}
	enough := "is enough. Fewer may do: pupgen sweep finds the least."
	if o.IsLeast {
		enough = "gives a plan, with " + count(o.Enough, "site") + ": the fewest beyond the limit that do."
	}
	if in.SideRules() != nil && !o.ByRules {
		enough = "is enough if the rules are left out. They may ask for more."
	}
	add(o.Enough > 0, p.countFlag(o.Enough), enough)
	if r := p.reach; r != nil && r.Found {
		value, _ := typeable(r.Distance, pup.AtMost)
		add(true, "--max-distance "+readable.Amount(value), map[bool]string{
			true: "is the least limit on the distance that gives a plan.", false: "gives a plan. A lower limit may do too.",
		}[r.IsLeast])
	}
	if r := o.Overflow; r != nil && r.Forced == nil && r.LeftOut == nil && in.SideRules() == nil {
		add(len(r.Left) > 0, p.countFlag(len(r.Left)), "opens only the sites that do not overflow.")
	}
	add(o.Freed != nil || o.ShutOut != nil, "--open, --closed",
		"or the sites' status: let the plan decide on the sites named above.")
	unreachable := !in.HasUnservedCost() && in.NumPairs() < in.NumCustomers()*in.NumSites()
	add(unreachable, "--unserved-cost C", "lets customers go unserved, at C for each unit of demand.")
	add(unreachable && p.reach != nil && !p.reach.Found && !p.reach.Hopeless, "--max-distance D",
		"with a larger D brings more sites within reach.")
	add(in.HasCapacities() && slices.Concat(o.NoSite, o.ShutOut) == nil, "--capacities",
		"left out, shows how large each site would have to be.")
	return list
}
