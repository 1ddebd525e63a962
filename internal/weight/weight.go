package gen

// minSpacing is the least gap between two of a customer's weights that a MILP
// solver still tells apart. A row may be off by the feasibility tolerance (1e-6)
// plus the loosest usual integrality tolerance (1e-5); this is about twice that.
const minSpacing = 2e-5

// weights returns the customer's preferences as numbers pi that rise along its
// ranking, within [0, 1]. They are the paper's g / max g where those are far
// enough apart, and otherwise rank / count.
func (b *block) weights() []float64 {
	if len(b.ranking) == 0 {
		return nil
	}
	largest := b.ranking[len(b.ranking)-1].Preference
	previous, distinct := 0.0, largest > 0
	for k, choice := range b.ranking {
		pi := choice.Preference / largest
		// A first weight of zero is no term at all, but a tiny one would be dropped with a warning.
		distinct = distinct && (pi-previous >= minSpacing || k == 0 && pi == 0)
		b.pi, previous = append(b.pi, pi), pi
	}
	if !distinct {
		for k := range b.pi {
			b.pi[k] = float64(k+1) / float64(len(b.pi))
		}
	}
	return b.pi
}
