package cover

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pupgen/pupgen/pup"
)

// A row of the linear program says that its terms add up to at least need.
type row struct {
	terms []term
	need  float64
	half  []int32 // of a zero-half cut: the rows of the matrix that it adds up
}

type term struct {
	at     int32 // the column in a row, and the row in a column
	factor int32
}

// A simplex solves min Σ x, subject to its rows and to lower <= x <= upper, by the dual simplex method
// with steepest edges. It keeps its basis from one solve to the next, whatever has changed.
//
// Most rows have slack, so the basis is a small square: the tight rows by the basic columns. Its inverse
// is held whole. Nothing here is trusted, as the judge tests whatever multipliers come out.
type simplex struct {
	rows         []row
	columns      [][]term
	cost         []float64 // a little above 1, each differently, so that few ratios tie
	lower, upper []float64

	tight, basic []int32     // the square's rows and columns
	inverse      [][]float64 // by the place in basic, and then that in tight

	// The variables are the columns and then the rows' sums. A row's reduced cost is its multiplier.
	place                  []int32 // in basic or tight, or -1
	value, reduced, weight []float64

	pivotRow, change, edge []float64 // scratch, by variable
	rho, right             []float64 // scratch, by place in tight
	used                   []int32
	work                   int64
}

const (
	feasibility = 1e-7 // how far a value may pass its bound
	leastPivot  = 1e-7
	negligible  = 1e-11 // an entry of the inverse, or of a step, that counts as 0

	// mostBasic keeps the inverse within 200 MB.
	mostBasic = 5000
)

func newSimplex(m *matrix, rng *rand.Rand) *simplex {
	n := len(m.sites)
	s := &simplex{columns: make([][]term, n), lower: make([]float64, n), upper: slices.Repeat([]float64{1}, n)}
	for range n {
		s.cost = append(s.cost, 1+2e-5*rng.Float64())
		s.addVariable()
	}
	for i, columns := range m.rows {
		r := row{need: 1}
		if m.guards[i] >= 0 {
			r = row{terms: []term{{m.guards[i], -1}}}
		}
		for _, j := range columns {
			r.terms = append(r.terms, term{j, 1})
		}
		s.addRow(r)
	}
	return s
}

func (s *simplex) addVariable() {
	s.place, s.value, s.reduced = append(s.place, -1), append(s.value, 0), append(s.reduced, 0)
	s.weight, s.pivotRow = append(s.weight, 1), append(s.pivotRow, 0)
	s.change, s.edge = append(s.change, 0), append(s.edge, 0)
}

func (s *simplex) addRow(r row) {
	for _, t := range r.terms {
		s.columns[t.at] = append(s.columns[t.at], term{int32(len(s.rows)), t.factor})
	}
	s.rows = append(s.rows, r)
	s.addVariable()
}

// dropSlackCuts removes the cuts that are not tight.
func (s *simplex) dropSlackCuts() {
	n, old := len(s.columns), s.rows
	for j := range s.columns {
		s.columns[j] = s.columns[j][:0]
	}
	place, weight := slices.Clone(s.place[n:]), slices.Clone(s.weight[n:])
	s.rows, s.place, s.value, s.reduced, s.weight = nil, s.place[:n], s.value[:n], s.reduced[:n], s.weight[:n]
	s.pivotRow, s.change, s.edge = s.pivotRow[:n], s.change[:n], s.edge[:n]
	for i, r := range old {
		if r.half == nil || place[i] >= 0 {
			s.addRow(r)
			now := len(s.rows) - 1
			if s.place[n+now], s.weight[n+now] = place[i], weight[i]; place[i] >= 0 {
				s.tight[place[i]] = int32(now)
			}
		}
	}
}

// clone returns a simplex that goes on from the same basis on its own.
func (s *simplex) clone() *simplex {
	c := &simplex{rows: slices.Clone(s.rows), cost: s.cost, tight: slices.Clone(s.tight), basic: slices.Clone(s.basic)}
	c.lower, c.upper = slices.Clone(s.lower), slices.Clone(s.upper)
	for range s.place {
		c.addVariable()
	}
	copy(c.place, s.place)
	copy(c.weight, s.weight)
	for _, column := range s.columns {
		c.columns = append(c.columns, slices.Clone(column))
	}
	for _, line := range s.inverse {
		c.inverse = append(c.inverse, slices.Clone(line))
	}
	return c
}

func (s *simplex) objective() (sum float64) {
	for j, cost := range s.cost {
		sum += cost * s.value[j]
	}
	return sum
}

func (s *simplex) fix(j int32, status pup.Status) {
	s.lower[j], s.upper[j] = 0, 1
	switch status {
	case pup.Open:
		s.lower[j] = 1
	case pup.Closed:
		s.upper[j] = 0
	}
}

// A basis is a saved state of a simplex, which serves any that has the same rows.
type basis struct {
	tight, basic    []int32
	inverse, weight []float64
}

func (s *simplex) save() *basis {
	return &basis{slices.Clone(s.tight), slices.Clone(s.basic), slices.Concat(s.inverse...), slices.Clone(s.weight)}
}

func (s *simplex) restore(b *basis) {
	if b == nil {
		return
	}
	k := len(b.basic)
	s.tight, s.basic = append(s.tight[:0], b.tight...), append(s.basic[:0], b.basic...)
	s.inverse, s.work = append(s.inverse, make([][]float64, max(0, k-len(s.inverse)))...)[:k], s.work+int64(k*k/4)
	copy(s.weight, b.weight)
	for v := range s.place {
		s.place[v] = -1
	}
	for at := range k {
		s.inverse[at] = append(s.inverse[at][:0], b.inverse[at*k:(at+1)*k]...)
		s.place[b.basic[at]], s.place[len(s.columns)+int(b.tight[at])] = int32(at), int32(at)
	}
}

// solve pivots until the values are optimal, the objective passes the cutoff, or the pivots are spent. The
// multipliers are valid in each case. It returns the pivots that are left.
func (s *simplex) solve(cutoff float64, pivots int) (left int) {
	if !s.restart() {
		s.forgetBasis()
	}
	for objective := s.objective(); objective <= cutoff && pivots > 0 && len(s.basic) < mostBasic; pivots-- {
		leaving, shortfall := s.chooseLeaving()
		if leaving < 0 {
			break
		}
		s.findPivotRow(leaving)
		entering := s.chooseEntering(math.Copysign(1, shortfall))
		if entering < 0 { // no x keeps the rows, so the multipliers can grow without end
			far := 2 * (cutoff + 1) / shortfall
			addMultiple(s.reduced, s.pivotRow, -far)
			s.reduced[leaving] = far
			break
		}
		objective += math.Abs(shortfall * s.reduced[entering] / s.pivotRow[entering])
		s.pivot(leaving, entering, shortfall)
	}
	return pivots
}

// forgetBasis starts from x = lower, once rounding errors have spoilt the inverse.
func (s *simplex) forgetBasis() {
	s.tight, s.basic, s.inverse = s.tight[:0], s.basic[:0], s.inverse[:0]
	for v := range s.place {
		s.place[v], s.weight[v] = -1, 1
	}
	s.restart()
}

// restart works out all values and reduced costs from the inverse, and reports whether they fit the basis.
// A column outside the basis goes to the bound that its reduced cost asks for.
func (s *simplex) restart() bool {
	n, k := len(s.columns), len(s.basic)
	s.rho = append(s.rho[:0], make([]float64, k)...)
	for b, j := range s.basic {
		addMultiple(s.rho, s.inverse[b], s.cost[j])
	}
	clear(s.reduced[n:])
	copy(s.reduced, s.cost)
	for t, i := range s.tight {
		s.reduced[n+int(i)] = s.rho[t]
		s.scatter(s.reduced, s.rows[i].terms, -s.rho[t])
	}
	clear(s.value)
	for j := range s.columns {
		if s.place[j] >= 0 {
			continue
		} else if s.value[j] = s.lower[j]; s.reduced[j] < -feasibility {
			s.value[j] = s.upper[j]
		}
		s.scatter(s.value[n:], s.columns[j], s.value[j])
	}
	for t, i := range s.tight {
		s.rho[t] = s.rows[i].need - s.value[n+int(i)]
	}
	s.spread(s.value, s.rho)
	s.work += int64(k*k/2 + len(s.value))
	for _, i := range s.tight {
		if !(math.Abs(s.value[n+int(i)]-s.rows[i].need) < 1e-6 && s.reduced[n+int(i)] > -1e-4) {
			return false
		}
	}
	return true
}

func (s *simplex) scatter(to []float64, terms []term, times float64) {
	if math.Abs(times) > negligible {
		for _, t := range terms {
			to[t.at] += times * float64(t.factor)
		}
		s.work += int64(len(terms))
	}
}

// spread moves the basic columns so that the tight rows' sums change by the given amounts. It adds
// that move, and what it does to every row's sum, to a vector by variable.
func (s *simplex) spread(to, amounts []float64) {
	s.used = s.used[:0]
	for t, amount := range amounts {
		if math.Abs(amount) > negligible {
			s.used = append(s.used, int32(t))
		}
	}
	isDense := 4*len(s.used) > len(amounts)
	for b, j := range s.basic {
		move, line := 0.0, s.inverse[b]
		if isDense {
			move = floats.Dot(line, amounts)
		}
		for k := 0; !isDense && k < len(s.used); k++ {
			move += line[s.used[k]] * amounts[s.used[k]]
		}
		to[j] += move
		s.scatter(to[len(s.columns):], s.columns[j], move)
	}
	s.work += int64(len(s.basic) * min(len(s.used), len(amounts)/4))
}

func addMultiple(to, from []float64, times float64) { floats.AddScaled(to[:len(from)], times, from) }

// chooseLeaving returns the basic variable that lies farthest beyond a bound for the length of its edge,
// and how far it has to move. It returns -1 if there is none.
func (s *simplex) chooseLeaving() (leaving int, shortfall float64) {
	leaving = -1
	best, n := 0.0, len(s.columns)
	consider := func(v int, by float64) {
		if by*by > best*s.weight[v] {
			leaving, shortfall, best = v, by, by*by/s.weight[v]
		}
	}
	for _, j := range s.basic {
		if x := s.value[j]; x < s.lower[j]-feasibility {
			consider(int(j), s.lower[j]-x)
		} else if x > s.upper[j]+feasibility {
			consider(int(j), s.upper[j]-x)
		}
	}
	for i := range s.rows {
		if by := s.rows[i].need - s.value[n+i]; by > feasibility && s.place[n+i] < 0 {
			consider(n+i, by)
		}
	}
	return leaving, shortfall
}

// findPivotRow works out how much a basic variable rises with each one outside the basis.
// For the tight rows that is rho.
func (s *simplex) findPivotRow(v int) {
	n := len(s.columns)
	clear(s.pivotRow)
	s.rho = append(s.rho[:0], make([]float64, len(s.tight))...)
	if v < n {
		copy(s.rho, s.inverse[s.place[v]])
	} else {
		for _, t := range s.rows[v-n].terms {
			if s.pivotRow[t.at] = float64(t.factor); s.place[t.at] >= 0 {
				addMultiple(s.rho, s.inverse[s.place[t.at]], float64(t.factor))
				s.work += int64(len(s.rho) / 4)
			}
		}
	}
	for t, i := range s.tight {
		s.pivotRow[n+int(i)] = s.rho[t]
		s.scatter(s.pivotRow, s.rows[i].terms, -s.rho[t])
	}
}

// chooseEntering is Harris's ratio test: of the variables whose reduced costs reach 0 at about the
// same time, it takes the one with the largest pivot. The direction is the sign of the leaving one's move.
func (s *simplex) chooseEntering(direction float64) (entering int) {
	const leeway = 1e-9
	n, longest := len(s.columns), math.Inf(1)
	s.used = s.used[:0]
	for v, rate := range s.pivotRow {
		if math.Abs(rate) < leastPivot || v < n && (s.place[v] >= 0 || s.lower[v] == s.upper[v]) {
			continue
		}
		if atUpper := v < n && s.value[v] == s.upper[v]; (rate*direction > 0) != atUpper {
			s.used, longest = append(s.used, int32(v)), min(longest, (math.Abs(s.reduced[v])+leeway)/math.Abs(rate))
		}
	}
	entering = -1
	largest := 0.0
	for _, v := range s.used {
		if rate := math.Abs(s.pivotRow[v]); math.Abs(s.reduced[v]) <= longest*rate && rate > largest {
			entering, largest = int(v), rate
		}
	}
	return entering
}

func (s *simplex) pivot(leaving, entering int, shortfall float64) {
	n, rate := len(s.columns), s.pivotRow[entering]
	s.work += int64(3 * len(s.value))
	ratio := s.reduced[entering] / rate
	addMultiple(s.reduced, s.pivotRow, -ratio)
	s.reduced[entering], s.reduced[leaving] = 0, ratio

	// change is how much each variable rises with the entering one.
	clear(s.change)
	s.right = append(s.right[:0], make([]float64, len(s.tight))...)
	if entering < n {
		s.change[entering] = 1
		s.scatter(s.change[n:], s.columns[entering], 1)
		for t, i := range s.tight {
			s.right[t] = -s.change[n+int(i)]
		}
	} else {
		s.right[s.place[entering]] = 1
	}
	s.spread(s.change, s.right)
	s.updateWeights(leaving, entering, rate)
	addMultiple(s.value, s.change, shortfall/rate)
	if leaving < n {
		s.value[leaving] = math.Round(s.value[leaving])
	}
	s.updateInverse(leaving, entering, rate)
}

// updateWeights keeps the squared length of each basic variable's edge, by Forrest and Goldfarb's formula.
func (s *simplex) updateWeights(leaving, entering int, rate float64) {
	length := 0.0
	if leaving >= len(s.columns) {
		length = 1
	}
	for _, x := range s.rho {
		length += x * x
	}
	clear(s.edge)
	s.spread(s.edge, s.rho)
	for v, change := range s.change {
		if change != 0 {
			ratio := change / rate
			s.weight[v] = max(s.weight[v]+ratio*(ratio*length-2*s.edge[v]), 1e-3)
		}
	}
	s.weight[entering] = max(length/(rate*rate), 1e-3)
}

// updateInverse states the basic columns in terms of the leaving variable, in place of the entering one.
func (s *simplex) updateInverse(leaving, entering int, rate float64) {
	n := len(s.columns)
	if entering < n { // it joins the square, with a line that is filled below
		s.place[entering], s.basic = int32(len(s.basic)), append(s.basic, int32(entering))
		s.inverse = append(s.inverse, make([]float64, len(s.tight), len(s.tight)+8))
	}
	for b, j := range s.basic {
		ratio := s.change[j] / rate
		if math.Abs(ratio) > negligible {
			addMultiple(s.inverse[b], s.rho, -ratio)
			s.work += int64(len(s.rho) / 4)
		}
		if leaving >= n {
			s.inverse[b] = append(s.inverse[b], ratio)
		}
	}
	if leaving >= n {
		s.place[leaving], s.tight = int32(len(s.tight)), append(s.tight, int32(leaving-n))
	} else {
		b, last := s.place[leaving], len(s.basic)-1
		s.basic[b], s.inverse[b], s.place[s.basic[last]] = s.basic[last], s.inverse[last], b
		s.basic, s.inverse, s.place[leaving] = s.basic[:last], s.inverse[:last], -1
	}
	if entering >= n {
		t, last := s.place[entering], len(s.tight)-1
		for b, line := range s.inverse {
			line[t], s.inverse[b] = line[last], line[:last]
		}
		s.tight[t], s.place[n+int(s.tight[last])] = s.tight[last], t
		s.tight, s.place[entering] = s.tight[:last], -1
	}
}
