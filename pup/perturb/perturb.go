// Package perturb says what an error in the preferences is: each is multiplied by
// a factor of its own, uniform on [1-E, 1+E].
//
// A factor is a hash of the seed, the draw, the customer and the site. So it does
// not depend on which others are asked for, and two plans meet the same draws.
// It takes integers and single roundings only, and is the same on every platform.
package perturb

import (
	"fmt"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
)

// A Key stands for a path of numbers, such as seed, draw, customer and site.
type Key uint64

// Scenarios returns the root of the draws that a plan is chosen on.
func Scenarios(seed uint64) Key { return Key(seed).At(0).At(1) }

// Fresh returns the root of the draws that a plan is judged on. They are
// independent of the scenarios from the same seed.
func Fresh(seed uint64) Key { return Key(seed).At(0).At(2) }

// At extends the path: it is output n of the generator SplitMix64 seeded with the key.
func (k Key) At(n int) Key {
	k += Key(n+1) * 0x9e3779b97f4a7c15
	k = (k ^ k>>30) * 0xbf58476d1ce4e5b9
	k = (k ^ k>>27) * 0x94d049bb133111eb
	return k ^ k>>31
}

// Unit returns the key's number in [0, 1).
func (k Key) Unit() float64 { return float64(float64(int64(k>>11)) / (1 << 53)) }

// Apply returns the preference times the key's factor. The conversions forbid a
// fused multiply-add.
func (k Key) Apply(preference, e float64) float64 {
	return float64(preference * (1 - e + float64(2*e*k.Unit())))
}

// CheckError refuses an error that is no share.
func CheckError(e float64) error {
	if !(e >= 0 && e <= 1) {
		return fmt.Errorf("--error is %v; expected a share from 0 to 1, such as 0.2 for 20%%", e)
	}
	return nil
}

// Check also refuses an instance whose preferences a factor does not suit.
func Check(in *pup.Instance, e float64) error {
	if err := CheckError(e); err != nil || e == 0 {
		return err
	}
	if in = in.RivalsAsCandidates(); in.OnDemand() {
		return nil
	}
	for i := range in.NumCustomers() {
		for ranking := range in.Variants(i) {
			if k := slices.IndexFunc(ranking, unsuited); k >= 0 {
				c := ranking[k]
				return fmt.Errorf("--error multiplies each preference by a factor, which suits values from 0 up such as travel times, "+
					"but customer %s has %v at site %s; give preferences on which 0 is ideal and twice the value is twice as bad",
					readable.ID(in.Who(i).ID), c.Preference, readable.ID(in.Site(c.Site).ID))
			}
		}
	}
	return nil
}

func unsuited(c pup.Choice) bool { return c.Preference < 0 || c.Preference > pup.MaxCost }

// RankNote says what the error means if the preferences look like the ranks 1, 2, 3.
// Otherwise it returns "".
func RankNote(in *pup.Instance, e float64) string {
	if e == 0 || !areRanks(in.RivalsAsCandidates()) {
		return ""
	}
	// Ranks r and r+1 can swap if (r+1)(1-e) < r(1+e).
	const noise = 1e-9
	if first := math.Floor((1/e-1)/2+noise) + 1; first > 1 {
		return fmt.Sprintf("the preferences look like ranks, which an error of %v moves little at the top: neighbours can swap only from ranks %.0f and %.0f on; "+
			"ranks 1 and 2 need an error above 1/3", e, first, first+1)
	}
	return fmt.Sprintf("the preferences look like ranks; an error of %v can swap any two neighbours, and mixes them more freely further down the list", e)
}

// areRanks reports whether the preferences are small whole numbers, and most
// rankings begin with two that count from 0 or 1.
func areRanks(in *pup.Instance) bool {
	if in.OnDemand() {
		return false
	}
	long, counting := 0, 0
	for i := range in.NumCustomers() {
		ranking := in.Ranking(i)
		for _, c := range ranking {
			if c.Preference != math.Trunc(c.Preference) || c.Preference > float64(in.NumSites()) {
				return false
			}
		}
		if len(ranking) > 1 {
			if long++; ranking[0].Preference <= 1 && ranking[1].Preference == ranking[0].Preference+1 {
				counting++
			}
		}
	}
	return 2*counting > long
}
