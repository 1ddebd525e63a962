package analysis

import (
	"cmp"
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

// tidy drops the digits of a sum over scenarios that only rounding put there.
func tidy(x float64) float64 {
	x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'g', 13, 64), 64)
	return x
}

// join adds another copy that goes to the same site.
func (a *Assignment) join(b Assignment) {
	a.Share, a.Cost, a.ExtraCost = a.Share+b.Share, a.Cost+b.Cost, a.ExtraCost+b.ExtraCost
	a.Distance += (b.Distance - a.Distance) * b.Share / a.Share
	a.Demand += (b.Demand - a.Demand) * b.Share / a.Share
	if a.Cheapest == a.Site {
		a.Cheapest = b.Cheapest
	}
}
