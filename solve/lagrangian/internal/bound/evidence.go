package bound

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/lp"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/record"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/reuse"
)

// This file writes a judge's bounds into a proof. A checker works in whole units
// of the table's grid, on which all costs lie. So the multipliers are first rounded
// to it, or to a coarser one that takes fewer bytes, and priced again.

type evidence struct {
	shift   int // multipliers are multiples of 2^shift units
	saved   []change
	indexOf []int32
	loaded  []float64
	bytes   []byte
	used    []*lp.Row
}

// Leeway is how many units are taken off each bound in a proof. It lets a checker
// with another library's great circles, which differ in their last digit, agree.
func Leeway(in *pup.Instance) float64 {
	if in.Geographic() && !in.WholeCosts() {
		return 64
	}
	return 0
}

// worthWriting passes over a bound that decides nothing and gains little.
func (j *Judge) worthWriting(s *Subproblem, bound, limit float64) bool {
	const gain = 0.15
	return bound >= limit || len(j.fixings) > 0 || bound-s.Bound > gain*(limit-s.Bound)
}

// coarsen rounds the multipliers, and returns a bound that a checker will reach
// with them. It keeps a bound that is enough so, if any rounding can.
func (j *Judge) coarsen(s *Subproblem, bound, limit float64) (sure float64) {
	terms := float64(len(s.Customers) + len(s.Cuts) + len(s.Rows) + 1)
	// Errors mostly cancel, so a prune can spare far more than its share for each.
	step := (bound - limit) / math.Sqrt(terms)
	if bound < limit {
		step = (limit - bound) / (16 * terms)
	}
	_, exponent := math.Frexp(min(step, limit/terms) / j.Grid)
	for j.shift = min(max(exponent-1, 0), 60); ; j.shift = max(j.shift-3, 0) {
		step := math.Ldexp(j.Grid, j.shift)
		weight := j.roundTo(s, step)
		sure = j.bound(s) - Leeway(j.Best.in)*j.Grid
		if j.Capacities != nil { // a checker rounds each share down
			sure -= 2 * j.Grid * float64(len(s.Terms)+j.NumCustomers()*j.Scenarios+len(s.Rows)*len(s.Status))
		}
		sure -= j.Grid * j.ruleRoundings(s)
		if !(weight < j.Grid*(1<<58)) { // with what capacities add to a U, none then passes the format's 2^60
			return math.Inf(-1)
		}
		if sure >= limit || bound < limit || j.shift == 0 {
			return sure
		}
		for _, c := range j.saved {
			*c.at = c.was
		}
	}
}

// A change is a multiplier before it was rounded.
type change struct {
	at  *float64
	was float64
}

// roundTo returns about the sum of the multipliers' sizes.
func (j *Judge) roundTo(s *Subproblem, step float64) (weight float64) {
	j.saved = j.saved[:0]
	perStep := 1 / step
	round := func(at *float64) {
		if *at != 0 {
			j.saved, *at = append(j.saved, change{at, *at}), math.RoundToEven(*at*perStep)*step
			weight += math.Abs(*at)
		}
	}
	for i := range s.Customers {
		c := &s.Customers[i]
		c.U = min(c.U, c.Fallback)
		if round(&c.U); c.U > c.Fallback {
			c.U -= step
		}
	}
	for k := range s.Entries {
		round(&s.Entries[k].V)
	}
	for q := range s.Cuts {
		round(&s.Cuts[q].L)
	}
	for q := range s.Rows {
		round(&s.Rows[q].L)
	}
	return weight
}

// claim returns the whole units that a checker's bound reaches if this one does.
// Past the limit it claims no more, which makes the claims repeat.
func (j *Judge) claim(bound, limit float64) int64 {
	return int64(math.Ceil(max(min(bound, limit), 0) / j.Grid))
}

// write adds the step, and returns the bounds as it claims them.
func (j *Judge) write(s *Subproblem, bound, otherwise, limit float64) (float64, float64) {
	if math.IsInf(bound, -1) {
		return bound, otherwise
	}
	claim, other := j.claim(bound, limit), j.claim(otherwise, limit)
	j.Proof.Bound(s.Node, claim, j.fixings, other, j.encode(s))
	return float64(claim) * j.Grid, float64(other) * j.Grid
}

// writePlan ends a node of one plan, or none. A checker prices that without multipliers.
func (j *Judge) writePlan(s *Subproblem, plan pup.Plan, allowed bool, excess float64) {
	if allowed && math.IsInf(excess, 1) {
		if site, scenario, ok := j.Overload(plan); ok {
			if j.Proof.Overflow(s.Node, site, scenario); s.Status[site] == pup.Open {
				return
			}
		}
	}
	in, limit := j.Best.in, j.Best.Limit()
	claim := j.claim(excess-Leeway(in)*j.Grid, limit)
	if in.WholeCosts() && excess < limit {
		// The excess is less a margin for rounding, which in large totals is more than 1.
		claim = min((int64(in.Cost(plan))-int64(j.Floor))*int64(1/j.Grid), j.claim(limit, limit))
	}
	j.Proof.Bound(s.Node, claim, nil, 0, nil)
	j.Proof.Drop(s.Node)
	j.Offered.lower(float64(claim) * j.Grid)
}

func (j *Judge) encode(s *Subproblem) []byte {
	perStep := 1 / math.Ldexp(j.Grid, j.shift)
	steps := func(x float64) uint64 { return uint64(math.Abs(x) * perStep) }
	b := j.encodeCustomers(s, perStep)
	b = record.Append(b, countOf(s.Cuts, func(c *lp.Cut) bool { return c.L != 0 && c.End > c.First }))
	for q := range s.Cuts {
		if cut := &s.Cuts[q]; cut.L != 0 && cut.End > cut.First {
			b = record.Append(b, s.Customers[cut.Customer].ID, s.Entries[cut.Last].Place+1, s.Customers[cut.Donor].ID, s.Entries[s.Members[cut.End-1]].Place+1)
			b = record.Append(b, steps(cut.L))
		}
	}
	j.bytes = j.appendRows(b, s, steps)
	return j.bytes
}

// appendRows encodes the rows that have a multiplier, kind by kind. It leaves out the later kinds where it can.
func (j *Judge) appendRows(b []byte, s *Subproblem, steps func(float64) uint64) []byte {
	last := lp.CapacityRow
	for q := range s.Rows {
		if row := &s.Rows[q]; row.Kind < lp.ParityCut || row.Kind > lp.CliqueCut {
			row.Kind.Unknown("a proof")
		} else if row.L != 0 {
			last = max(last, row.Kind)
		}
	}
	for kind := lp.ParityCut; kind <= last; kind++ {
		j.used = j.used[:0]
		for q := range s.Rows {
			if row := &s.Rows[q]; row.Kind == kind && row.L != 0 {
				j.used = append(j.used, row)
			}
		}
		b = record.Append(b, len(j.used))
		for k, row := range j.used {
			switch value := steps(row.L); {
			case kind == lp.ParityCut:
				b = appendMembers(record.Append(b, value), s, s.Terms[row.First:row.End])
			case kind == lp.CapacityRow:
				b = record.Append(b, uint64(row.Site), uint64(row.Scenario), value)
			case kind == lp.CrowdCut:
				b = appendRising(record.Append(b, uint64(row.Site), uint64(row.Scenario), value), row.Crowd)
			case kind == lp.CliqueCut:
				b = appendRising(record.Append(b, value), row.Crowd)
			case k == 0:
				b = record.Append(b, uint64(row.Rule), value)
			default:
				b = record.Append(b, uint64(row.Rule-j.used[k-1].Rule-1), value)
			}
		}
	}
	return b
}

// appendRising encodes a count, and so many rising numbers by their gaps.
func appendRising(b []byte, numbers []int32) []byte {
	b = record.Append(b, len(numbers))
	last := int32(-1)
	for _, n := range numbers {
		b, last = record.Append(b, n-last-1), n
	}
	return b
}

// ruleRoundings returns the most units that a checker's bound loses as it rounds the charges of the rules'
// rows: one for each limit, and for each term of a site that opens or of a customer's pair with such a site.
func (j *Judge) ruleRoundings(s *Subproblem) float64 {
	rows := countOf(s.Rows, func(row *lp.Row) bool { return row.Kind == lp.RuleRow && row.L != 0 })
	if rows > 0 && j.Rows.HasPairs() {
		rows += 2 * len(j.Instance().SideRules()) * j.Instance().NumOriginals() * j.Scenarios
	}
	return 2 * float64(rows) * float64(s.Most+2)
}

func (j *Judge) encodeCustomers(s *Subproblem, perStep float64) []byte {
	// A checker charges an open site's capacity to the pair at that site, where
	// the program has it on z. Adding the charge to U makes up for that.
	j.loaded = reuse.Zero(j.loaded, len(s.Customers))
	shiftU := j.shift
	for _, row := range s.Rows {
		for k := row.First; k < row.End && row.Kind == lp.CapacityRow && row.L != 0; k++ {
			if term := s.Terms[k]; term.OnZ {
				j.loaded[term.Customer] += j.loadCharge(uint64(math.Abs(row.L)/j.Grid), j.Demands[s.Customers[term.Customer].ID], j.Capacities[row.Site])
				shiftU = 0
			}
		}
	}
	if j.Rows.HasPairs() { // and so it is with the rules' rows
		j.rebates.load(s)
		for i, c := range s.Customers {
			if c.At != nowhere && j.rebates.inUse {
				j.loaded[i], shiftU = j.loaded[i]+math.Floor(j.rebates.charge(c.ID, c.At)/j.Grid), 0
			}
		}
	}
	j.indexOf = reuse.Zero(j.indexOf, j.NumCustomers())
	for i := range s.Customers {
		j.indexOf[s.Customers[i].ID] = int32(i + 1)
	}
	b, perStepU := record.Append(j.bytes[:0], shiftU, j.shift), 1/math.Ldexp(j.Grid, shiftU)
	for _, i := range j.indexOf {
		if i == 0 {
			b = append(b, 0)
			continue
		}
		c := &s.Customers[i-1]
		entries := s.Entries[c.First:c.End]
		count := uint64(1)
		for k := range entries {
			if entries[k].V != 0 {
				count++
			}
		}
		b = binary.AppendUvarint(binary.AppendUvarint(b, count), record.Signed(int64(c.U*perStepU)+int64(j.loaded[i-1])))
		for k, last := 0, int32(-1); count > 1; k++ {
			if e := &entries[k]; e.V != 0 {
				b = binary.AppendUvarint(binary.AppendUvarint(b, uint64(e.Place-last-1)), uint64(int64(math.Abs(e.V)*perStep)))
				last, count = e.Place, count-1
			}
		}
	}
	return b
}

// loadCharge is [Share] times a multiplier in units, rounded down as a checker does.
func (j *Judge) loadCharge(units uint64, demand, capacity int64) float64 {
	if demand >= 2*capacity {
		return float64(2 * units)
	}
	high, low := bits.Mul64(units, uint64(demand))
	share, _ := bits.Div64(high, low, uint64(capacity))
	return float64(share)
}

// appendMembers encodes a parity cut's terms in y, customer by customer.
func appendMembers(b []byte, s *Subproblem, terms []lp.Term) []byte {
	if k := slices.IndexFunc(terms, func(t lp.Term) bool { return t.Customer == lp.NoCustomer }); k >= 0 {
		terms = terms[:k]
	}
	customers := 0
	for k := range terms {
		if k == 0 || terms[k].Customer != terms[k-1].Customer {
			customers++
		}
	}
	for b = record.Append(b, customers); len(terms) > 0; {
		n := 1
		for n < len(terms) && terms[n].Customer == terms[0].Customer {
			n++
		}
		b = record.Append(b, s.Customers[terms[0].Customer].ID, int32(n))
		last := int32(-1)
		for _, term := range terms[:n] {
			place := s.Entries[term.At].Place
			b, last = record.Append(b, place-last-1), place
		}
		terms = terms[n:]
	}
	return b
}

func countOf[T any](items []T, counts func(*T) bool) (n int) {
	for k := range items {
		if counts(&items[k]) {
			n++
		}
	}
	return n
}
