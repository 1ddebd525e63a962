package job

import (
	"crypto/rand"
	"fmt"
	"math"
	"time"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve/goal"
)

// readEvery spares the file server, which all workers ask.
const readEvery = 2 * time.Second

// A board shares plans between workers. Each plan gets a file of its own, so a
// slow worker cannot replace a better one. A plan that is lost on the way costs
// only time, so the board passes over failures.
type board struct {
	*Job
	best   pup.Plan
	cost   float64
	seen   map[string]bool
	readAt time.Time
}

// plans returns the job's board. The instance must have been read.
func (j *Job) plans() *board {
	if j.board == nil {
		j.board = &board{Job: j, cost: math.Inf(1), seen: map[string]bool{}}
		j.board.consider(j.Plan)
	}
	return j.board
}

// consider keeps a plan that is feasible and the best so far.
func (b *board) consider(plan pup.Plan) (kept bool) {
	if plan == nil || b.in.Check(plan) != nil {
		return false
	}
	cost := b.in.Cost(plan)
	if kept = goal.Cheaper(b.in, plan, cost, b.best, b.cost); kept {
		b.best, b.cost = plan, cost
	}
	return kept
}

// refresh reads the plans that are new, and returns the best.
func (b *board) refresh() pup.Plan {
	names, _ := list(b.path(plansFolder))
	for _, name := range names {
		if b.seen[name] {
			continue
		}
		var plan pup.Plan
		if _, err := b.read(b.path(plansFolder, name), &plan); err == nil {
			b.seen[name] = true
			b.consider(plan)
		}
	}
	b.readAt = time.Now()
	return b.best
}

// trade posts a plan that is the best so far, and returns the best.
func (b *board) trade(plan pup.Plan) pup.Plan {
	if time.Since(b.readAt) > readEvery {
		b.refresh()
	}
	if b.consider(plan) {
		name := fmt.Sprintf("%.10g-%s", b.cost, rand.Text())
		b.seen[name] = true
		_ = b.writeSealed(b.path(plansFolder, name), plan)
	}
	return b.best
}
