package gen

import (
	"math"

	"github.com/pupgen/pupgen/gen/prefweight"
	"github.com/pupgen/pupgen/pup"
)

// PDRM returns the primal-dual model of Tian, Lin and He, which states the
// optimality conditions of each customer's own choice. With alpha free, beta <= 0,
// and pi a customer's preferences scaled to [0, 1]:
//
//	alpha_i + beta_ij        <= pi_ij       (the dual is feasible)
//	alpha_i + beta_ij - y_ij >= pi_ij - 1   (and tight at the chosen site)
//	beta_ij + y_ij - x_j     >= -1          (beta is 0 at any other open site)
//
// The last two stand for products with a big-M of 1, which holds only for the
// scaled preferences and only for binary y.
func PDRM(in *pup.Instance) *Model {
	return newModel("pdrm", in, prefweight.PDRMSpacing, statePDRM)
}

func statePDRM(b *block) {
	y := b.stateAssignment()
	weights := b.weights(prefweight.PDRMSpacing)
	if len(weights) == 0 {
		return
	}
	chosen := 0.0
	if b.taken != pup.Unserved {
		chosen = weights[b.taken]
	}
	alpha := b.addColumn(column{name: b.ownName("alpha"), lower: math.Inf(-1), upper: math.Inf(1), value: chosen})
	for k, pi := range weights {
		beta := b.addColumn(column{name: b.pairName("beta", k), lower: math.Inf(-1), value: min(0, pi-chosen)})
		b.addRow(b.pairName("dual", k), atMost, pi, term{1, alpha}, term{1, beta})
		b.addRow(b.pairName("tight", k), atLeast, pi-1, term{1, alpha}, term{1, beta}, term{-1, y + ref(k)})
		b.addRow(b.pairName("zero", k), atLeast, -1, term{1, beta}, term{1, y + ref(k)}, term{-1, b.x(k)})
	}
}
