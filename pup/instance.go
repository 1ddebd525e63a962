package pup

import (
	"cmp"
	"math"
	"slices"
	"strconv"
)

// An Instance is a checked problem whose customers each have a strict ranking.
// It never changes, so goroutines may share it.
type Instance struct {
	problem Problem
	sites   int // the operator's, which come before the rivals
	pairs   int
	tied    int
	whole   bool
	parts
	copies copies

	byDistance bool
	ceilings   []float64
	atlas      *atlas // nil if the problem holds its choices

	// With rivals, a ranking ends before the customer's favourite one.
	ends    []int
	cutFrom *atlas // if not nil, the problem holds its choices only that far
}

func isWhole(x float64) bool { return x == math.Trunc(x) }

// New checks the problem and ranks each customer's choices. The instance takes
// over the problem's slices: the caller must not use them afterwards.
//
// A problem without a feasible plan is no error; solvers report it as such. Nor is a
// value whose flag is not set, such as a Capacity without HasCapacities: it does not
// count, and [Instance.Ignored] names it.
func New(p Problem) (*Instance, error) {
	for i := range p.Customers {
		p.Customers[i].ID = idOrNumber(p.Customers[i].ID, i)
	}
	for j := range p.Sites {
		p.Sites[j].ID = idOrNumber(p.Sites[j].ID, j)
	}
	for s := range p.Scenarios {
		p.Scenarios[s].ID = idOrNumber(p.Scenarios[s].ID, s)
	}
	if err := p.check(); err != nil {
		return nil, err
	}
	ignored := p.ignored()
	in, err := arrange(p)
	if err == nil {
		in.ignored = ignored
	}
	return in, err
}

// arrange makes the instance of a checked problem.
func arrange(p Problem) (*Instance, error) {
	switch p.seatRivals(); {
	case p.Metric == nil:
		return rank(p), nil
	case p.ownSites() < len(p.Sites):
		return measureToRivals(p)
	default:
		return measure(p)
	}
}

func idOrNumber(id string, index int) string {
	if id == "" {
		return strconv.Itoa(index + 1)
	}
	return id
}

// rank sorts the choices of a checked problem in place.
func rank(p Problem) *Instance {
	sortChoices(p.Customers, p.Ties)
	copies := weigh(&p)
	in := &Instance{problem: p, sites: p.ownSites(), copies: copies, whole: true, byDistance: true, ceilings: make([]float64, len(p.Customers))}
	largestTotal, lastTied := 0.0, -1
	for i, customer := range p.Customers {
		tied, largest := copies.tiesInVariant(i), 0.0
		for k, c := range customer.Choices {
			tied = tied || k > 0 && c.Preference == customer.Choices[k-1].Preference
		}
		if in.NumRivals() > 0 {
			if end := slices.IndexFunc(customer.Choices, func(c Choice) bool { return c.Site >= in.sites }); end >= 0 {
				customer.Choices = customer.Choices[:end]
			}
			in.ends = append(in.ends, len(customer.Choices))
		}
		for k, c := range customer.Choices {
			in.whole = in.whole && isWhole(c.Cost)
			in.byDistance = in.byDistance && (k == 0 || c.Cost >= customer.Choices[k-1].Cost)
			largest = max(largest, math.Abs(c.Cost))
		}
		if tied && in.Original(i) != lastTied {
			in.tied, lastTied = in.tied+1, in.Original(i)
		}
		in.byDistance = in.byDistance && len(customer.Choices) == in.sites
		in.ceilings[i] = largest
		in.pairs += len(customer.Choices)
		largestTotal += largest
	}
	in.addParts(largestTotal)
	return in
}

// Compare orders two of a customer's choices: it is negative if the customer takes a before b.
func (t Ties) Compare(a, b Choice) int {
	switch {
	case a.Preference != b.Preference:
		return cmp.Compare(a.Preference, b.Preference)
	case a.Cost == b.Cost:
		return cmp.Compare(a.Site, b.Site)
	case t == Pessimistic:
		return cmp.Compare(b.Cost, a.Cost)
	default:
		return cmp.Compare(a.Cost, b.Cost)
	}
}

// NumCustomers returns the number of customers or, with scenarios, of their
// copies: see [Instance.NumScenarios].
func (in *Instance) NumCustomers() int { return len(in.problem.Customers) }

// NumSites returns the number of sites, forced ones included, but no rivals.
func (in *Instance) NumSites() int { return in.sites }

// NumPairs returns the number of usable customer-site pairs.
func (in *Instance) NumPairs() int { return in.pairs }

// NumTied returns the number of customers who like two sites equally. On
// demand, the first call may look at every pair.
func (in *Instance) NumTied() int {
	if in.OnDemand() {
		return in.atlas.tied()
	}
	return in.tied
}

// OnDemand reports whether the instance was stated with a [Metric], and holds no
// pairs. [Instance.Ranking], [Instance.Customer] and [Instance.Problem] then
// allocate whole rankings; [Instance.Head], [Instance.Who] and [Instance.Taken] do not.
func (in *Instance) OnDemand() bool { return in.atlas != nil }

// Metric returns the metric of an instance that is [Instance.OnDemand], or else the zero value.
func (in *Instance) Metric() Metric {
	if !in.OnDemand() {
		return Metric{}
	}
	return in.atlas.Metric
}

// ByDistance reports whether every customer can use every site, and its costs
// never fall along its ranking.
func (in *Instance) ByDistance() bool { return in.byDistance }

// CostCeiling returns a number that none of customer i's costs exceeds in size.
func (in *Instance) CostCeiling(i int) float64 { return in.ceilings[i] }

// P returns the number of sites that a plan opens, or 0 if plans may differ in
// that: see [Instance.OpenRange].
func (in *Instance) P() int {
	if in.least != in.most {
		return 0
	}
	return in.least
}

// Customer returns customer i. Its choices are its [Instance.Ranking].
func (in *Instance) Customer(i int) Customer {
	c := in.problem.Customers[i]
	c.Choices = in.Ranking(i)
	return c
}

// Who returns customer i without its choices.
func (in *Instance) Who(i int) Customer {
	c := in.problem.Customers[i]
	c.Choices = nil
	return c
}

// Site returns site j.
func (in *Instance) Site(j int) Site { return in.problem.Sites[j] }

// Ranking returns the sites that customer i can use, favourite first. Sites
// forced shut are among them, but none that it likes less than a rival. The
// caller must not change the slice.
func (in *Instance) Ranking(i int) []Choice {
	if in.OnDemand() {
		return in.atlas.ranking(i)
	}
	return in.held(i)
}

// held returns what the problem lists of customer i's ranking: nothing on demand.
func (in *Instance) held(i int) []Choice {
	if in.ends != nil {
		return in.problem.Customers[i].Choices[:in.ends[i]:in.ends[i]]
	}
	return in.problem.Customers[i].Choices
}

// Head returns the first n choices of customer i's ranking, or all if it has
// fewer. On demand they are written over buf, which grows if it must, and are
// not kept. The caller must not change the result, but may pass it as the next
// buf to the same instance:
//
//	buf = in.Head(i, 10, buf)
func (in *Instance) Head(i, n int, buf []Choice) []Choice {
	if in.OnDemand() {
		return in.atlas.head(i, n, buf)
	}
	ranking := in.Ranking(i)
	n = min(n, len(ranking))
	return ranking[:n:n]
}

// Choice returns what site j is to customer i, or false if it cannot use the site.
func (in *Instance) Choice(i, j int) (Choice, bool) {
	if in.OnDemand() {
		return in.atlas.choice(i, neighbour{in.atlas.distance(i, j), j}), true
	}
	for _, c := range in.Ranking(i) {
		if c.Site == j {
			return c, true
		}
	}
	return Choice{}, false
}

// NumPreferred returns how many sites customer i strictly prefers to one of its choices.
func (in *Instance) NumPreferred(i int, c Choice) int {
	if in.OnDemand() {
		_, nearer := in.atlas.before(i, c)
		return nearer
	}
	n, _ := slices.BinarySearchFunc(in.Ranking(i), c, func(a, b Choice) int { return cmp.Compare(a.Preference, b.Preference) })
	return n
}

// Ties returns the rule that ordered equally preferred sites.
func (in *Instance) Ties() Ties { return in.problem.Ties }

// HasDemands reports whether the customers' demands are known.
func (in *Instance) HasDemands() bool { return in.problem.HasDemands }

// HasDistances reports whether the choices' distances are known.
func (in *Instance) HasDistances() bool { return in.problem.HasDistances }

// Geographic reports whether locations are longitudes and latitudes.
func (in *Instance) Geographic() bool { return in.problem.Geographic }

// WholeCosts reports whether every cost is a whole number and every plan's
// total is exact in a float64. Two plans then tie or differ by at least 1.
func (in *Instance) WholeCosts() bool { return in.whole }

// WithP returns the same instance with another number of sites to open, which
// replaces any limits on that number.
func (in *Instance) WithP(p int) (*Instance, error) {
	other := *in
	other.problem.P, other.problem.AtLeast, other.problem.AtMost = p, 0, 0
	if err := other.problem.checkP(); err != nil {
		return nil, err
	}
	other.least, other.most = other.problem.openRange()
	return &other, nil
}

// Narrowed returns the same instance with fewer plans: those that also open the
// first free sites given, shut the second, and have at least so many sites. It
// returns false if their number alone rules out all such plans.
func (in *Instance) Narrowed(open, shut []int, atLeast int) (*Instance, bool) {
	other := *in
	p := &other.problem
	p.Sites, p.P, p.AtLeast, p.AtMost = slices.Clone(p.Sites), 0, max(in.least, atLeast), in.most
	for status, sites := range map[Status][]int{Open: open, Closed: shut} {
		for _, j := range sites {
			p.Sites[j].Status = status
		}
	}
	other.least, other.most = p.openRange()
	return &other, other.least <= other.most
}

// IgnoringPreferences returns the classic problem on the same data:
// each customer goes to the open site that is cheapest for the operator,
// or to the nearest if the objective is the longest trip.
// It still uses none that it likes less than a rival.
func (in *Instance) IgnoringPreferences() *Instance {
	p := in.withoutCustomers()
	for i := range in.NumCustomers() {
		customer := in.stated(i)
		for k := range customer.Choices {
			if c := &customer.Choices[k]; p.Minimize == LongestTrip {
				c.Preference = c.Distance
			} else {
				c.Preference = c.Cost
			}
		}
		if _, ok := in.Rival(i); ok {
			customer.Choices = customer.Choices[:in.ends[i]+1]
			customer.Choices[in.ends[i]].Preference = math.MaxFloat64
		}
		p.Customers = append(p.Customers, customer)
	}
	return rank(p)
}

// Problem returns a copy of the instance's data, to change and pass to [New].
// Only the locations are shared. It lists every choice, and has no metric. Any
// rivals follow the operator's sites. With scenarios, a copy is listed once for
// each of its [Instance.Variants].
func (in *Instance) Problem() Problem {
	p := in.withoutCustomers()
	for i := range in.NumCustomers() {
		p.Customers = in.appendStated(p.Customers, i)
	}
	return p
}

// withoutCustomers returns a copy of the problem that has room for the customers, but none yet.
func (in *Instance) withoutCustomers() Problem {
	p := in.problem
	p.Sites, p.Scenarios = slices.Clone(p.Sites), slices.Clone(p.Scenarios)
	p.Customers = make([]Customer, 0, len(p.Customers))
	return p
}
