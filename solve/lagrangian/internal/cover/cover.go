package cover

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/pupgen/pupgen/pup"
)

// A Search answers questions about one instance. It remembers the clauses that have mattered and
// its last plan, which makes the next question easier.
type Search struct {
	// Proves asks for the steps of a proof with each answer that there is no cover.
	Proves bool

	in      *pup.Instance
	threads int
	rng     *rand.Rand
	forced  pup.Plan
	free    []int32

	clauses []pup.Clause // by row
	last    []int32
}

// New returns a search on so many threads. With one, it repeats exactly.
func New(in *pup.Instance, threads int) *Search {
	s := &Search{in: in, threads: threads, rng: rand.New(rand.NewPCG(1, 2)), forced: in.SitesThatAre(pup.Open)}
	for _, j := range in.SitesThatAre(pup.Free) {
		s.free = append(s.free, int32(j))
	}
	return s
}

// A Question asks for a plan that keeps some clauses. A [pup.Threshold] is one.
type Question interface {
	Most() int
	Allows(customer int, c pup.Choice) bool
	Sites(pup.Clause) (sites []int32, ok bool)
}

// An Answer has a plan, or says that there is none, or neither if the work or the time ran out.
type Answer struct {
	// Plan keeps all clauses. It may have too few sites, if no more could be added to it.
	Plan pup.Plan

	None    bool
	Clauses []pup.Clause // with None: no plan keeps them all
	Steps   []byte       // with None and Proves: the proof of that, in their order

	Nodes int64
}

// Decide answers the question with about so much work, in entries of the matrix that are visited.
func (s *Search) Decide(ctx context.Context, q Question, work int64) (a Answer) {
	const firstTurn, growth = 40, 2 // times the entries; how much longer each turn is than the last
	d := s.newDecision(q)
	for turn := int64(0); d.spent() < work && ctx.Err() == nil; {
		turn = max(turn*growth, firstTurn*d.entries+1000)
		if d.tree == nil && !d.swaps.run(ctx, d.swaps.work+turn) && !d.plant(ctx) {
			return d.refuted(a)
		}
		if t := d.tree; t != nil {
			d.takeTurns(ctx, min(turn, work-d.spent()))
			if a.Nodes += t.nodes.Swap(0); t.isExhausted() {
				return d.refuted(a)
			} else if t.cover != nil && len(d.swaps.uncovered) > 0 {
				d.adopt(ctx, t.cover, turn)
			}
		}
		if len(d.swaps.uncovered) > 0 {
			continue
		}
		s.last = slices.Clone(d.swaps.open)
		if plan := d.plan(); !d.addUncovered(plan) {
			a.Plan = plan
			return a
		}
		if d.tree != nil {
			d.swaps.moveTo(s.last, d.budget)
		}
		d.earlier, d.tree, turn = d.spent()-d.swaps.work, nil, turn/(growth*growth)
	}
	return a
}

// A decision is the work on one question.
type decision struct {
	*Search
	Question
	budget int // the sites to open beyond the forced ones

	rows    []clause
	entries int64
	swaps   *swaps
	tree    *tree // on all the rows, or nil
	proof   *prover
	earlier int64 // work, but for that of the local search and of the present tree
}

func (s *Search) newDecision(q Question) *decision {
	d := &decision{Search: s, Question: q, budget: q.Most() - len(s.forced)}
	d.swaps = newSwaps(s.free, s.in.NumSites(), s.rng)
	remembered := s.clauses
	s.clauses = nil
	for _, c := range remembered {
		if sites, ok := q.Sites(c); ok && !slices.ContainsFunc(sites, d.isOpen) {
			d.addRow(c, sites)
		}
	}
	d.swaps.moveTo(s.last, d.budget)
	return d
}

func (d *decision) isOpen(j int32) bool {
	return d.swaps.isOpen[j] || d.in.Site(int(j)).Status == pup.Open
}

func (d *decision) addRow(c pup.Clause, sites []int32) {
	row := clause{sites, int32(c.Guard), int32(len(d.rows))}
	d.rows, d.clauses, d.entries = append(d.rows, row), append(d.clauses, c), d.entries+int64(len(sites))+1
	d.swaps.addRow(row)
}

func (d *decision) spent() int64 {
	if d.tree == nil {
		return d.earlier + d.swaps.work
	}
	return d.earlier + d.swaps.work + d.tree.work.Load()
}

func (d *decision) plan() pup.Plan {
	plan := append(pup.Plan{}, d.forced...)
	for _, j := range d.swaps.open {
		plan = append(plan, int(j))
	}
	slices.Sort(plan)
	return plan
}

// adopt moves the local search to a cover. It adds sites up to the least that a plan has, unless that uncovers a row.
func (d *decision) adopt(ctx context.Context, cover []int32, work int64) {
	least, _ := d.in.OpenRange()
	if d.swaps.moveTo(cover, max(len(cover), least-len(d.forced))); !d.swaps.run(ctx, d.swaps.work+work) {
		d.swaps.moveTo(cover, len(cover))
	}
}

// addUncovered adds rows that the plan leaves uncovered, and reports whether there are any. It starts with the
// customers who go farthest, and passes over those who share many of their sites with one that it has taken.
func (d *decision) addUncovered(plan pup.Plan) (added bool) {
	taken := d.in.Taken(plan)
	var lacking []int
	for i, c := range taken {
		if c.Site == pup.Unserved && !d.in.HasUnservedCost() {
			taken[i].Distance, lacking = pup.MaxCost/float64(1+len(d.in.Ranking(i))), append(lacking, i)
		} else if c.Site != pup.Unserved && !d.Allows(i, c) {
			lacking = append(lacking, i)
		}
	}
	slices.SortStableFunc(lacking, func(a, b int) int { return cmp.Compare(taken[b].Distance, taken[a].Distance) })
	d.earlier += int64(len(taken) * (8 + len(plan)/4))
	seen := make([]bool, d.in.NumSites())
	// Listing a row may take a pass over all sites, so only a sample of the customers is looked at.
	for k, stride := 0, 1+len(lacking)/(20+4*d.budget); k < len(lacking); k += stride {
		c := pup.Clause{Customer: lacking[k], Guard: pup.Unserved}
		sites, ok := d.Sites(c)
		if !ok || slices.ContainsFunc(sites, d.isOpen) {
			c.Guard = taken[c.Customer].Site
			sites, ok = d.Sites(c)
		}
		shared := 0
		for _, j := range sites {
			if seen[j] {
				shared++
			}
		}
		if ok && 4*shared <= len(sites) {
			for _, j := range sites {
				seen[j] = true
			}
			d.addRow(c, sites)
			added = true
		}
	}
	return added
}

// plant reduces the rows so far, and starts a tree on what is left. It returns false if they have no cover.
func (d *decision) plant(ctx context.Context) (alive bool) {
	if d.proof = nil; d.Proves {
		d.proof = newProver(d.rows)
	}
	sites := d.in.NumSites()
	if i := slices.IndexFunc(d.rows, func(c clause) bool { return len(c.sites) == 0 && c.guard < 0 }); i >= 0 {
		d.proof.start([]int32{int32(i)}, sites) // the checker sees that without a step
		return false
	}
	d.earlier += 20 * d.entries
	m := reduce(ctx, newMatrix(d.rows, sites, d.budget), sites, d.proof)
	if m == nil {
		d.proof.start(nil, sites)
		return false
	}
	d.proof.start(m.origins, sites)
	d.tree = newTree(m, d.proof, d.threads, d.rng.Uint64())
	return true
}

// takeTurns gives the local search a turn, and the tree a longer one. On several threads they run side by side.
func (d *decision) takeTurns(ctx context.Context, turn int64) {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	const treeShare = 3
	t := d.tree
	limit := t.work.Load() + treeShare*turn*int64(d.threads)
	var team sync.WaitGroup
	for k, w := range t.workers {
		team.Go(func() {
			// The first worker has the root, so the last one has time for the local search.
			if k == len(t.workers)-1 && d.swaps.run(ctx, d.swaps.work+turn) {
				stop()
			}
			if w.run(ctx, limit); t.isDecided() {
				stop()
			}
		})
	}
	team.Wait()
}

func (d *decision) refuted(a Answer) Answer {
	a.None, a.Clauses = true, slices.Clone(d.clauses)
	if d.proof != nil {
		var rows []int32
		a.Steps, rows = d.proof.end()
		a.Clauses = a.Clauses[:0]
		for _, row := range rows {
			a.Clauses = append(a.Clauses, d.clauses[row])
		}
	}
	return a
}
