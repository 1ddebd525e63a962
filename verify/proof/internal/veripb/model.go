package veripb

import (
	"bufio"
	"context"
	"fmt"
	"iter"
	"math"
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// An id is the number by which VeriPB knows a constraint. An equation takes two:
// first its >=, then its <=.
type id int64

// A model is the instance in OPB. It reads only the instance, and is all of the
// translation that a referee has to trust.
type model struct {
	ctx      context.Context // see [model.poll]
	in       *pup.Instance
	rankings [][]pup.Choice
	users    [][]int // by site: the customers who can use it
	exponent int     // costs are in units of 2^exponent, rounded down

	last                    id
	least, most             id
	takesOne, firstPair     []id // by customer
	firstCapacity, firstRow id
	apart                   map[[2]int]id // for two sites that are too near each other

	pairTerms [][]pairTerm // by row of the side rules
	barred    []string     // the y of the trips that are too long
}

type pairTerm struct {
	customer, site int
	factor         int64
}

func newModel(ctx context.Context, in *pup.Instance, exponent int) *model {
	m := &model{ctx: ctx, in: in, exponent: exponent, users: make([][]int, in.NumSites())}
	for i := range in.NumCustomers() {
		m.poll()
		m.rankings = append(m.rankings, in.Ranking(i))
		for _, c := range m.rankings[i] {
			m.users[c.Site] = append(m.users[c.Site], i)
		}
	}
	m.listTerms()
	return m
}

func (m *model) listTerms() {
	rows := m.in.Rows()
	if rows == nil {
		return
	}
	m.pairTerms = make([][]pairTerm, len(rows.List))
	for i, ranking := range m.rankings {
		m.poll()
		for _, c := range ranking {
			for _, term := range rows.AppendTerms(nil, i, c.Site) {
				m.pairTerms[term.At] = append(m.pairTerms[term.At], pairTerm{i, c.Site, term.Factor})
			}
			if rows.Bars(i, c) {
				m.barred = append(m.barred, y(i, c.Site))
			}
		}
	}
}

// The rows of each pair, in their order.
const (
	onlyIfOpen id = iota // x - y >= 0
	chain                // the z before + y - z >= 0
	notPassed            // z - x >= 0
	rowsOfAPair
)

func (m *model) pairRow(i, rank int, row id) id { return m.firstPair[i] + rowsOfAPair*id(rank) + row }

func (m *model) capacityRow(site, scenario int) id {
	return m.firstCapacity + id(site*m.in.NumScenarios()+scenario)
}

func x(j int) string    { return fmt.Sprint("x", j+1) }
func y(i, j int) string { return fmt.Sprintf("y%d_%d", i+1, j+1) }
func z(i, j int) string { return fmt.Sprintf("z%d_%d", i+1, j+1) }
func u(i int) string    { return fmt.Sprint("u", i+1) }

// units returns a cost as the model has it.
func (m *model) units(cost float64) *big.Int {
	scaled := big.NewFloat(cost)
	whole, accuracy := scaled.SetMantExp(scaled, -m.exponent).Int(nil)
	if accuracy == big.Above {
		whole.Sub(whole, big.NewInt(1))
	}
	return whole
}

const legend = `* The p-median problem with user preferences, written by pupgen.
* Sites and customers are numbered from 1, in the order of the instance.
*   xJ     site J is open
*   yI_J   customer I goes to site J
*   zI_J   only if customer I goes to site J, or to one that it prefers
*   uI     customer I is unserved
`

// write numbers the rows as it goes. Ids are quoted, so none can end its comment.
func (m *model) write(w *bufio.Writer) {
	variables, rows := m.size()
	printf(w, "* #variable= %d #constraint= %d\n%s", variables, rows, legend)
	if m.exponent != 0 || !m.in.WholeCosts() {
		printf(w, "* Each cost is in units of 2^%d, rounded down.\n", m.exponent)
	}
	if m.in.HasScenarios() {
		printf(w, "* A customer is listed once for each way in which it may choose, with its costs times the probability of that.\n")
	}
	printf(w, "min:")
	m.writeObjective(w, 1)
	printf(w, " ;\n")
	m.writeSites(w)
	for i := range m.rankings {
		m.writeCustomer(w, i)
	}
	if m.in.HasCapacities() {
		m.writeCapacities(w)
	}
	if m.in.Rows() != nil {
		m.writeSideRules(w)
	}
}

func (m *model) size() (variables, rows int) {
	in := m.in
	rows = 2 + in.NumCustomers() + int(rowsOfAPair)*in.NumPairs()
	for j := range in.NumSites() {
		if in.Site(j).Status != pup.Free {
			rows++
		}
	}
	if !in.HasUnservedCost() {
		rows += in.NumCustomers()
	}
	if in.HasCapacities() {
		rows += in.NumSites() * in.NumScenarios()
	}
	if side := in.Rows(); side != nil {
		twice := 0
		for _, near := range side.Near {
			twice += len(near)
		}
		rows += len(side.List) + twice/2 + len(m.barred)
	}
	return in.NumSites() + in.NumCustomers() + 2*in.NumPairs(), rows
}

// objective yields each cost and its variable.
func (m *model) objective() iter.Seq2[*big.Int, string] {
	return func(yield func(*big.Int, string) bool) {
		more := true
		term := func(cost float64, variable string) { more = more && yield(m.units(cost), variable) }
		for j := range m.in.NumSites() {
			term(m.in.Site(j).OpeningCost, x(j))
		}
		for i, ranking := range m.rankings {
			m.poll()
			for _, c := range ranking {
				term(c.Cost, y(i, c.Site))
			}
			if m.in.HasUnservedCost() {
				term(m.in.UnservedCost(i), u(i))
			}
		}
	}
}

func (m *model) writeObjective(w *bufio.Writer, sign int64) {
	for cost, variable := range m.objective() {
		printf(w, " %+d %s", cost.Mul(cost, big.NewInt(sign)), variable)
	}
}

// row ends an inequality.
func (m *model) row(w *bufio.Writer, format string, args ...any) id {
	printf(w, format+" ;\n", args...)
	m.last++
	return m.last
}

// allSites returns a term for each site, with the given start.
func (m *model) allSites(start string) (terms []byte) {
	for j := range m.in.NumSites() {
		terms = fmt.Appendf(terms, "%s%s ", start, x(j))
	}
	return terms
}

func (m *model) writeSites(w *bufio.Writer) {
	for j := range m.in.NumSites() {
		switch site := m.in.Site(j); site.Status {
		case pup.Open:
			m.row(w, "* %s is site %q, which must open\n+1 %[1]s >= 1", x(j), site.ID)
		case pup.Closed:
			m.row(w, "* %s is site %q, which must not open\n-1 %[1]s >= 0", x(j), site.ID)
		default:
			printf(w, "* %s is site %q\n", x(j), site.ID)
		}
	}
	least, most := m.in.OpenRange()
	m.least = m.row(w, "* at least %d sites open\n%s>= %[1]d", least, m.allSites("+1 "))
	m.most = m.row(w, "* at most %d sites open\n%s>= %d", most, m.allSites("-1 "), -most)
}

func (m *model) writeCustomer(w *bufio.Writer, i int) {
	printf(w, "*\n* customer %d is %q", i+1, m.in.Who(i).ID)
	if m.in.HasScenarios() {
		printf(w, " in the scenarios")
		for _, s := range m.in.Scenarios(i) {
			name, _ := m.in.Scenario(s)
			printf(w, " %q", name)
		}
	}
	printf(w, "\n* it has one outcome\n")
	for _, c := range m.rankings[i] {
		printf(w, "+1 %s ", y(i, c.Site))
	}
	m.takesOne = append(m.takesOne, m.row(w, "+1 %s = 1", u(i)))
	if m.last++; !m.in.HasUnservedCost() {
		m.row(w, "* it must be served\n-1 %s >= 0", u(i))
	}
	printf(w, "* for each of its sites, favourite first: it goes there only if that is open, and goes no further if it is\n")
	m.firstPair = append(m.firstPair, m.last+1)
	before := ""
	for _, c := range m.rankings[i] {
		open, goes, byNow := x(c.Site), y(i, c.Site), z(i, c.Site)
		m.row(w, "+1 %s -1 %s >= 0", open, goes)
		m.row(w, "%s+1 %s -1 %s >= 0", before, goes, byNow)
		m.row(w, "+1 %s -1 %s >= 0", byNow, open)
		before = "+1 " + byNow + " "
	}
}

func (m *model) writeCapacities(w *bufio.Writer) {
	demands, capacities := m.in.Loads()
	printf(w, "*\n* Demands and capacities are times one power of ten. A capacity is cut off at the total demand.\n")
	m.firstCapacity = m.last + 1
	for j, capacity := range capacities {
		for s := range m.in.NumScenarios() {
			if site := m.in.Site(j); math.IsInf(site.Capacity, 1) {
				printf(w, "* site %q has no limit", site.ID)
			} else {
				printf(w, "* site %q holds %v", site.ID, site.Capacity)
			}
			if name, _ := m.in.Scenario(s); m.in.HasScenarios() {
				printf(w, " in scenario %q", name)
			}
			printf(w, "\n+%d %s ", capacity, x(j))
			for _, i := range m.loaders(j, s) {
				printf(w, "-%d %s ", demands[i], y(i, j))
			}
			m.row(w, ">= 0")
		}
	}
}

func (m *model) writeSideRules(w *bufio.Writer) {
	rows, stated := m.in.Rows(), m.in.SideRules()
	printf(w, "*\n* The numbers of each rule's rows are times one factor, which makes them whole.\n")
	m.firstRow, m.apart = m.last+1, map[[2]int]id{}
	for q, row := range rows.List {
		m.poll()
		printf(w, "* the rule %q\n", stated[row.Rule].Text)
		for _, term := range row.Sites {
			printf(w, "%+d %s ", -term.Factor, x(term.At))
		}
		for _, term := range m.pairTerms[q] {
			printf(w, "%+d %s ", -term.factor, y(term.customer, term.site))
		}
		m.row(w, ">= %d", -row.Limit)
	}
	for j, near := range rows.Near {
		for _, k := range near {
			if j < k {
				m.apart[[2]int{j, k}] = m.row(w, "* too near each other\n-1 %s -1 %s >= -1", x(j), x(k))
			}
		}
	}
	for _, variable := range m.barred {
		m.row(w, "* too long a trip\n-1 %s >= 0", variable)
	}
}

// loaders returns the customers in a row of capacity.
func (m *model) loaders(site, scenario int) []int {
	demands, _ := m.in.Loads()
	m.poll()
	var loaders []int
	for _, i := range m.users[site] {
		if _, found := slices.BinarySearch(m.in.Scenarios(i), scenario); found && demands[i] > 0 {
			loaders = append(loaders, i)
		}
	}
	return loaders
}

// value returns what a plan costs in the model.
func (m *model) value(plan pup.Plan) *big.Int {
	total := new(big.Int)
	for _, j := range plan {
		total.Add(total, m.units(m.in.Site(j).OpeningCost))
	}
	for i, c := range m.in.Taken(plan) {
		if c.Site == pup.Unserved {
			c.Cost = m.in.UnservedCost(i)
		}
		total.Add(total, m.units(c.Cost))
	}
	return total
}

// writeSolution gives every variable its value under a plan.
func (m *model) writeSolution(w *bufio.Writer, plan pup.Plan) {
	for j := range m.in.NumSites() {
		printf(w, " %s", literal(x(j), slices.Contains(plan, j)))
	}
	for i, taken := range m.in.Assign(plan) {
		served := taken != pup.Unserved
		for k, c := range m.rankings[i] {
			printf(w, " %s %s", literal(y(i, c.Site), k == taken), literal(z(i, c.Site), served && k >= taken))
		}
		printf(w, " %s", literal(u(i), !served))
	}
}

func literal(variable string, value bool) string {
	if value {
		return variable
	}
	return "~" + variable
}

func printf(w *bufio.Writer, format string, args ...any) {
	_, _ = fmt.Fprintf(w, format, args...) // a write that fails aborts
}
