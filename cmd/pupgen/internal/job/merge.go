package job

import (
	"fmt"
	"io"
	"slices"

	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

// A State is a job as far as it has come.
type State struct {
	solve.Result       // its Elapsed is the sum over all stints that count
	Unfinished   []int // parts
	Faults       []Fault
}

// A Fault is a file of a part that cannot be used.
type Fault struct {
	Part int
	Err  error
}

// Merge sums the job up, and writes its proof unless that is nil. It may run at any time.
//
// It follows the tree from the node of all plans: through the split, and then
// through one history of each part. A plan counts as given up only where an outline
// says so. Whatever else is left, for whatever reason, limits the bound.
func (j *Job) Merge(proof io.Writer) (state State, err error) {
	if proof != nil && !j.Proof {
		return state, fmt.Errorf("%s was split without --proof, so its parts write none", j.dir)
	}
	top, parts, err := j.readTop()
	if err != nil {
		return state, err
	}
	stints, sum := []*stint{&top}, subtree.Report{GivenUp: top.GivenUp, Shown: top.Shown}
	for _, p := range parts {
		h, faults := j.historyOf(p, proof != nil)
		for _, fault := range faults {
			state.Faults = append(state.Faults, Fault{p.Part, fault})
		}
		if stints = append(stints, h.stints()...); !h.done() {
			state.Unfinished = append(state.Unfinished, p.Part)
		}
		for _, n := range h.left {
			sum.GivenUp, sum.Shown = min(sum.GivenUp, n.Bound), min(sum.Shown, n.Bound)
		}
	}
	board := j.plans()
	for _, s := range stints {
		// A stint's bounds hold only beside its plan.
		if !slices.Equal(s.Plan, board.best) && !board.consider(s.Plan) && s.Plan != nil && j.in.Check(s.Plan) != nil {
			return state, fmt.Errorf("%s holds a result whose plan is not feasible: %w", j.dir, j.in.Check(s.Plan))
		}
		sum.GivenUp, sum.Shown = min(sum.GivenUp, s.GivenUp), min(sum.Shown, s.Shown)
		sum.Nodes, sum.Elapsed = sum.Nodes+s.Nodes, sum.Elapsed+s.Elapsed
		if proof != nil {
			if err := j.copyPiece(proof, s); err != nil {
				return state, err
			}
		}
	}
	sum.Plan = board.refresh()
	state.Result, err = lagrangian.Conclude(j.in, solve.Options{Gap: j.Gap, Proof: proof}, j.Scale, sum)
	if len(state.Unfinished) > 0 { // even if a later plan has made their bounds enough
		if state.Status = solve.Feasible; state.Plan == nil {
			state.Status = solve.Unknown
		}
	}
	return state, err
}

// historyOf counts a part's results only if its file has the nodes that the tree deals it.
func (j *Job) historyOf(p part, thorough bool) (*history, []error) {
	start, err := j.readPart(p.Part)
	if err == nil && !slices.EqualFunc(start.left, p.Nodes, subtree.Node.Equal) {
		err = damaged(j.partPath(p.Part), "its nodes are not those of the split")
	}
	if err != nil {
		return &history{left: p.Nodes}, []error{err}
	}
	return j.follow(p.Part, start, thorough)
}

func (j *Job) copyPiece(to io.Writer, s *stint) error {
	if s.Piece == nil {
		return damaged(j.path(jobFile), "it names no piece of the proof")
	}
	if err := j.inspect(*s.Piece, false); err != nil {
		return err
	}
	return j.copy(to, *s.Piece)
}
