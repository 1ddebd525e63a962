package gen

import (
	"github.com/pupgen/pupgen/gen/prefweight"
	"github.com/pupgen/pupgen/pup"
)

// SRM returns the single-level model of Tian, Lin and He. With x and y binary,
// and pi a customer's preferences scaled to [0, 1], it keeps customer i from
// anything it likes less than an open site j:
//
//	sum_k pi_ik y_ik + (1 - pi_ij) x_j <= 1
//
// Its size grows with the customers times the square of the sites.
func SRM(in *pup.Instance) *Model {
	return newModel("srm", in, prefweight.SRMSpacing, stateSRM)
}

func stateSRM(b *block) {
	y := b.stateAssignment()
	for k, pi := range b.weights(prefweight.SRMSpacing) {
		if pi != 0 {
			b.shared = append(b.shared, term{pi, y + ref(k)})
		}
		b.addRow(b.pairName("pref", k), atMost, 1, term{1 - pi, b.x(k)}).shares = true
	}
}
