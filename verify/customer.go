package verify

import (
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/solution"
)

// customerFault says what is wrong with where the solution sends customer i,
// whose favourite open site is given. It returns "" if nothing is.
func (c *check) customerFault(s *solution.Solution, i int, favourite pup.Choice, stranded bool) string {
	if stranded {
		return "is unserved: it can use none of the open sites"
	}
	if s.Y == nil {
		return ""
	}
	var sentTo pup.Plan
	for _, share := range s.Y[i] {
		if near(share.Value, 1) {
			sentTo = append(sentTo, share.Site)
		} else if !near(share.Value, 0) {
			return fmt.Sprintf("is not sent whole to site %s: y_%d_%d is %v, a fractional or out-of-range value", c.siteID(share.Site), i+1, share.Site+1, share.Value)
		}
	}
	switch {
	case len(sentTo) == 0 && c.leavesOut(favourite):
		return ""
	case len(sentTo) == 0:
		return fmt.Sprintf("is unserved: it is sent to no site, though site %s is open", c.siteID(favourite.Site))
	case len(sentTo) > 1:
		return fmt.Sprintf("is sent to %s at once: %s", count(len(sentTo), "site"), readable.IDs(c.in.SiteIDs(sentTo)))
	}
	return c.choiceFault(i, sentTo[0], favourite)
}

func (c *check) choiceFault(i, j int, favourite pup.Choice) string {
	sent := "is sent to site " + c.siteID(j)
	if _, open := slices.BinarySearch(c.Plan, j); !open {
		return sent + ", which is not open"
	}
	switch choice, usable := c.in.Choice(i, j); {
	case !usable:
		return sent + ", which it cannot use"
	case choice.Preference != favourite.Preference || !c.alwaysTie(i, j, favourite.Site):
		return sent + " but prefers open site " + c.siteID(favourite.Site)
	case choice.Cost == favourite.Cost:
		return "" // the favourite, or a site that neither the customer nor the operator can tell from it
	case c.in.Ties() == pup.Pessimistic:
		return sent + ", but under pessimistic ties takes the equally preferred and dearer open site " + c.siteID(favourite.Site)
	}
	return sent + ", but under optimistic ties takes the equally preferred and cheaper open site " + c.siteID(favourite.Site)
}

// alwaysTie reports whether two sites that tie in the first variant of copy i do so in all.
func (c *check) alwaysTie(i, a, b int) bool {
	if !c.in.HasScenarios() {
		return true
	}
	for ranking := range c.in.Variants(i) {
		at := func(j int) float64 {
			return ranking[slices.IndexFunc(ranking, func(c pup.Choice) bool { return c.Site == j })].Preference
		}
		if at(a) != at(b) {
			return false
		}
	}
	return true
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
