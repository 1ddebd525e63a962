package benders

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/highs"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/internal/mip"
)

// tuning suits HiGHS to a master that it searches many times, mostly in vain.
// The driver brings the plans and the cuts, so HiGHS is left to branch.
var tuning = map[string]any{
	"mip_heuristic_effort":                0.0,
	"mip_heuristic_run_feasibility_jump":  false,
	"mip_heuristic_run_rens":              false,
	"mip_heuristic_run_rins":              false,
	"mip_heuristic_run_root_reduced_cost": false,
	"mip_allow_cut_separation_at_nodes":   false,
	"mip_allow_restart":                   false,
	"mip_pool_soft_limit":                 1,
	"mip_pscost_minreliable":              0,
}

// A round that has met a plan that the master underprices cannot end in a proof.
// It may go on to twice its nodes so far, and extraNodes, to collect more cuts.
const extraNodes = 50

// A master is the relaxed master problem. Its columns are the sites x and then
// the customers' estimates w. It minimises their sum and the opening costs.
type master struct {
	*mip.Attempt
	duals     dualSolver
	sites     []highs.Column // the last is nowhere, if customers may go unserved
	customers []*customer
	pending   highs.Rows // the rows that wait for HiGHS's next run
	err       error      // the first failure of duals
}

func newMaster(a *mip.Attempt, duals dualSolver) *master {
	m := &master{Attempt: a, duals: duals}
	m.addSites()
	m.addCustomers()
	a.StateRules(&m.pending)
	for name, value := range tuning {
		a.Solver.Tune(name, value)
	}
	return m
}

func (m *master) addSites() {
	columns := make([]highs.Column, m.In.NumSites())
	least, most := m.In.OpenRange()
	m.pending.Begin(float64(least), float64(most))
	for j := range columns {
		columns[j].Cost = m.OpeningCost(j)
		m.pending.Term(j, 1)
		switch m.In.Site(j).Status {
		case pup.Free:
			columns[j].Upper = 1
		case pup.Open:
			columns[j].Lower, columns[j].Upper = 1, 1
		}
	}
	if m.In.HasUnservedCost() {
		columns = append(columns, highs.Column{Lower: 1, Upper: 1})
	}
	m.sites = columns
	m.Solver.AddColumns(columns)
}

// addCustomers also demands an open site for each customer who might be left
// without one, so that no subproblem is ever infeasible.
func (m *master) addCustomers() {
	for i := range m.In.NumCustomers() {
		c := &customer{subproblem: newSubproblem(m.Attempt, i), column: len(m.sites) + i, pairCuts: map[[2]int]*cut{}}
		m.customers = append(m.customers, c)
		if !m.Served[i] && !m.In.HasUnservedCost() {
			m.pending.Begin(1, math.Inf(1))
			for _, j := range c.site {
				m.pending.Term(j, 1)
			}
		}
	}
	m.Solver.AddColumns(slices.Repeat([]highs.Column{{Cost: 1, Upper: math.Inf(1)}}, len(m.customers)))
}

// opening returns the scaled opening costs of a plan.
func (m *master) opening(plan pup.Plan) (cost float64) {
	for _, j := range plan {
		cost += m.sites[j].Cost
	}
	return cost
}

func (m *master) going() bool { return m.err == nil && !m.Over() }

func (m *master) solve() error {
	var underpriced []pup.Plan
	if best := m.Best(); best != nil {
		m.cutAtPlan(best)
		underpriced = append(underpriced, best)
	}
	if err := m.tightenRelaxation(); err != nil {
		return err
	}
	sites := make([]int32, m.In.NumSites())
	for j := range sites {
		sites[j] = int32(j)
	}
	m.Solver.MakeInteger(sites)
	for m.going() {
		for _, plan := range underpriced {
			m.cutAround(plan)
		}
		var err error
		if underpriced, err = m.round(); err != nil {
			return err
		}
	}
	return m.err
}

// tightenRelaxation solves the master as a linear program, and cuts near its
// solution, until that adds nothing. These runs are far cheaper than rounds.
func (m *master) tightenRelaxation() error {
	for m.pending.Len() > 0 && m.going() {
		m.Solver.AddRows(&m.pending)
		values, err := m.Relax()
		if values == nil {
			return err
		}
		m.CutOverloads(values, &m.pending)
		for _, c := range m.customers {
			if m.Context().Err() == nil {
				m.cutNear(c, values)
			}
		}
	}
	return nil
}

// round searches the master once, cuts at each plan that HiGHS meets, and
// returns those that the master took for better than the best.
func (m *master) round() (underpriced []pup.Plan, err error) {
	if !m.going() {
		return nil, nil
	}
	m.Solver.AddRows(&m.pending)
	lastNode := int64(math.MaxInt64)
	err = m.Round(mip.Watcher{
		Plan: func(plan pup.Plan, values []float64) {
			m.cutAtPlan(plan)
			estimate := m.opening(plan)
			for _, w := range values[len(m.sites):] {
				estimate += w
			}
			if estimate < m.Limit() {
				underpriced = append(underpriced, plan)
			}
		},
		Pointless: func(nodes int64) bool {
			if len(underpriced) > 0 {
				lastNode = min(lastNode, 2*nodes+extraNodes)
			}
			return nodes >= lastNode
		},
	})
	return underpriced, err
}
