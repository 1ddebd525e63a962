// Package prefweight turns a ranking into the paper's normalised preferences, pi.
package prefweight

import "github.com/pupgen/pupgen/pup"

// The least gap between two of a customer's weights that a MILP solver still
// tells apart. Let e be the loosest usual integrality tolerance (1e-5), f the
// feasibility tolerance (1e-6), and let the customer go to site m although site
// k, which it prefers, is open. Neither case depends on P.
const (
	// SRMSpacing is about twice e + f. The row of k has the terms pi_m y_m and
	// (1 - pi_k) x_k, whose weights add up to about 1.
	SRMSpacing = 2e-5

	// PDRMSpacing is about three times 3e + 4f. The contradiction is a sum of three
	// rows and a bound, in which y_m, y_k and x_k each have a weight of 1.
	PDRMSpacing = 1e-4
)

// Of returns numbers that rise along the ranking, within [0, 1], in the memory of
// pi if they fit. They are the paper's g / max g where those are the spacing
// apart, and otherwise rank / count.
func Of(ranking []pup.Choice, spacing float64, pi []float64) []float64 {
	pi = pi[:0]
	if len(ranking) == 0 {
		return pi
	}
	largest := ranking[len(ranking)-1].Preference
	previous, distinct := 0.0, largest > 0
	for k, choice := range ranking {
		weight := choice.Preference / largest
		// A first weight of zero is no term at all, but a tiny one would be dropped with a warning.
		distinct = distinct && (weight-previous >= spacing || k == 0 && weight == 0)
		pi, previous = append(pi, weight), weight
	}
	if !distinct {
		for k := range pi {
			pi[k] = float64(k+1) / float64(len(pi))
		}
	}
	return pi
}

// Fits reports whether a ranking of so many sites can have weights the spacing apart.
func Fits(count int, spacing float64) bool { return float64(count)*spacing <= 1 }
