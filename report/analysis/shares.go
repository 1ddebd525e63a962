package analysis

import (
	"cmp"
	"iter"
	"slices"
	"strconv"

	"github.com/pupgen/pupgen/pup"
)

// byShare turns an assignment for each copy into one for each customer and site,
// with a customer's likeliest site first.
func byShare(in *pup.Instance, copies []Assignment) (joined []Assignment) {
	likeliestFirst := func(a, b Assignment) int { return cmp.Compare(b.Share, a.Share) }
	for start, end := 0, 0; start < len(copies); start = end {
		for end < len(copies) && in.Original(end) == in.Original(start) {
			end++
		}
		var own []Assignment
		for _, a := range slices.SortedStableFunc(slices.Values(copies[start:end]), likeliestFirst) {
			if k := slices.IndexFunc(own, func(b Assignment) bool { return b.Site == a.Site }); k >= 0 {
				own[k].join(a)
			} else {
				own = append(own, a)
			}
		}
		slices.SortStableFunc(own, likeliestFirst)
		for _, a := range own {
			if a.Share = tidy(a.Share); end-start > 1 {
				a.Cost, a.ExtraCost = tidy(a.Cost), tidy(a.ExtraCost)
			}
			joined = append(joined, a)
		}
	}
	return joined
}

// likeliestChoice returns which choice of customer i a site is. Ties can make that differ between the
// variants of a copy, so count hears of each answer and its probability.
func likeliestChoice(in *pup.Instance, i int, taken pup.Choice, count func(choice int, share float64)) int {
	likeliest := 1 + in.NumPreferred(i, taken)
	if !in.HasScenarios() || in.NumTied() == 0 {
		count(likeliest, in.Share(i))
		return likeliest
	}
	shares := map[int]float64{}
	for ranking, share := range in.Variants(i) {
		preference := choiceAt(ranking, taken).Preference
		choice := 1 + slices.IndexFunc(ranking, func(c pup.Choice) bool { return c.Preference == preference })
		count(choice, share)
		if shares[choice] += share; shares[choice] > shares[likeliest] {
			likeliest = choice
		}
	}
	return likeliest
}

// inVariants yields a move with the preferences of each variant of its copy, and their probability.
func inVariants(in *pup.Instance, m Move) iter.Seq2[Move, float64] {
	return func(yield func(Move, float64) bool) {
		if !in.HasScenarios() {
			yield(m, 1)
			return
		}
		for ranking, share := range in.Variants(m.Customer) {
			if !yield(Move{m.Customer, choiceAt(ranking, m.From), choiceAt(ranking, m.To)}, share) {
				return
			}
		}
	}
}

// choiceAt returns the ranking's choice at the site of c, or c itself if it has no site.
func choiceAt(ranking []pup.Choice, c pup.Choice) pup.Choice {
	if k := slices.IndexFunc(ranking, func(other pup.Choice) bool { return other.Site == c.Site }); k >= 0 {
		return ranking[k]
	}
	return c
}

// tidy drops the digits of a sum over scenarios that only rounding put there.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 13, 64), 64)
	return x
}

// join adds another copy that goes to the same site.
func (a *Assignment) join(b Assignment) {
	part := b.Share / (a.Share + b.Share)
	if demand := a.Share*a.Demand + b.Share*b.Demand; demand > 0 { // as in every mean distance
		part = b.Share * b.Demand / demand
	}
	a.Share, a.Cost, a.ExtraCost = a.Share+b.Share, a.Cost+b.Cost, a.ExtraCost+b.ExtraCost
	a.Distance += (b.Distance - a.Distance) * part
	a.Demand += (b.Demand - a.Demand) * b.Share / a.Share
	if a.Cheapest == a.Site {
		a.Cheapest = b.Cheapest
	}
}
