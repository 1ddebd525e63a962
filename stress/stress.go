// Package stress prices a plan under wrong preferences.
//
// With an error E, each preference may be off by a factor of its own between 1-E
// and 1+E. [Run] draws such factors uniformly, and also finds the exact worst
// case. [Compare] tells whether a plan that was chosen on drawn scenarios does
// better on fresh draws than the one that trusts the forecast.
package stress

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/pup"
)

// The usual and the largest number of draws.
const (
	DefaultDraws = 1000
	maxDraws     = 10_000_000
)

// Options say what is drawn. A seed gives the same draws on every platform and for
// every plan, and they are independent of the scenarios drawn from that seed.
type Options struct {
	Error float64 // from 0 to 1
	Draws int     // 0 means DefaultDraws
	Seed  uint64
}

// A Result is what a plan may cost.
type Result struct {
	Options     // with the Draws that were made
	Asked   int // the draws that were asked for; more than Draws if they were stopped

	Objective     float64   // if the forecast is right
	Costs         []float64 // in each draw
	Mean          float64
	P05, P50, P95 float64 // the least costs that so many percent of the draws do not exceed
	WorstCase     float64 // exact: each customer takes the dearest open site that could be its favourite

	OverloadChance float64 // the share of the draws that overload some site
	Sites          []Load  // in the plan's order
	Risks          []Risk  // the highest MeanExtra first
}

// A Load is the demand that may choose an open site. Without demands it counts customers.
type Load struct {
	Site           int
	Forecast       float64
	P05, P95       float64 // over the draws
	Least, Most    float64 // exact
	OverloadChance float64 // the share of the draws that overload it
	CanOverload    bool    // Most exceeds its capacity
}

// A Risk is a customer who may take a dearer site than the forecast says.
type Risk struct {
	Customer      string
	Site, Dearest int     // where it goes by the forecast, and in the worst case
	WorstExtra    float64 // what Dearest costs above Site
	Chance        float64 // the share of the draws in which it takes a dearer site
	MeanExtra     float64 // what those add to the mean cost
}

// Run prices the plan, which may overload sites but must be feasible otherwise. If
// the instance has scenarios, each draw first picks one by its probability, and the
// exact figures range over them all.
func Run(ctx context.Context, in *pup.Instance, plan pup.Plan, opts Options) (*Result, error) {
	r, err := RunUntil(ctx, in, plan, opts)
	if err = cmp.Or(err, ctx.Err()); err != nil {
		return nil, err
	}
	return r, nil
}

// RunUntil is [Run], but when ctx ends it returns the draws made so far, and no error.
// It makes a moment's worth of draws in any case, and the exact figures are whole.
func RunUntil(ctx context.Context, in *pup.Instance, plan pup.Plan, opts Options) (*Result, error) {
	results, err := price(ctx, in, opts, plan)
	if err != nil {
		return nil, err
	}
	return results[0], nil
}

// mean never leaves the range of the values, so that of equal values is exact.
func mean(values []float64) float64 {
	var sum exact.Sum
	for _, x := range values {
		sum.Add(x)
	}
	return min(max(sum.Value()/float64(len(values)), slices.Min(values)), slices.Max(values))
}

// percentile returns the least of the sorted values that so many percent do not exceed.
func percentile(sorted []float64, percent int) float64 {
	return sorted[(len(sorted)*percent+99)/100-1]
}

// margin returns half the width of a 95% confidence interval for the mean, by the
// normal approximation.
func margin(values []float64) float64 {
	const z = 1.959964
	centre, squares, n := mean(values), 0.0, float64(len(values))
	for _, x := range values {
		squares += float64((x - centre) * (x - centre))
	}
	return z * math.Sqrt(squares/(n-1)/n)
}
