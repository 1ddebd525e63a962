package job

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"io"
	"os"
	"path"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

// MaxParts catches a mistyped number of parts.
const MaxParts = 100_000

// nodesPerPart evens the parts out: subtrees differ widely in size, their sums less so.
// Tests lower it.
var nodesPerPart = 16

// topPiece names the first piece of a proof.
const topPiece = "top"

// A stint is a stretch of search, and the piece of the proof that it wrote.
type stint struct {
	subtree.Report
	Piece *attachment `json:",omitempty"`
}

// A part is the nodes that one task of the array starts with.
type part struct {
	Part  int
	Nodes []subtree.Node
}

// Split searches the top of the tree, and writes the nodes that are left into a
// folder that [CheckFolder] allows. If it is stopped, it deals the nodes that it has. The
// forecast is for [Settings.Fresh].
func Split(ctx context.Context, dir string, in, forecast *pup.Instance, settings Settings, opts solve.Options) (j *Job, err error) {
	j = &Job{dir: dir, id: rand.Text(), in: in, head: head{Settings: settings}}
	if err := j.claim(); err != nil {
		return nil, err
	}
	err = j.split(ctx, forecast, opts)
	if err := j.checkClaim(); err != nil {
		return nil, err
	}
	defer func() { _ = os.Remove(j.path(claimFile)) }() // once this process ends, it means nothing
	if err != nil {
		_ = j.clear() // the first error is the cause
		return nil, err
	}
	return j, nil
}

func (j *Job) split(ctx context.Context, forecast *pup.Instance, opts solve.Options) (err error) {
	if j.head.Instance, err = j.store(instanceFile, j.in); err != nil {
		return err
	}
	if j.Fresh != nil {
		j.head.Forecast = new(attachment)
		if *j.head.Forecast, err = j.store(forecastFile, forecast); err != nil {
			return err
		}
	}
	top, err := j.search(topPiece, opts, func(opts solve.Options) (r subtree.Report, err error) {
		r, j.Scale, err = lagrangian.Split(ctx, j.in, opts, min(2, nodesPerPart)*j.Parts, nodesPerPart*j.Parts)
		return r, err
	})
	if err := cmp.Or(j.checkClaim(), err); err != nil {
		return err
	}
	deal(top.Outline, j.Parts)
	parts, err := j.partsOf(top.Outline)
	if err != nil {
		return err
	}
	var all []subtree.Node
	for _, p := range parts {
		if all = append(all, p.Nodes...); err == nil {
			err = j.writeSealed(j.partPath(p.Part), p)
		}
	}
	if j.Plan, j.Top = top.Plan, subtree.Hull(all); all == nil {
		j.Top = subtree.Whole(j.in)
	}
	if err := cmp.Or(err, j.writeScript()); err != nil {
		return err
	}
	return j.writeSealed(j.path(jobFile), j.head, top)
}

// search runs a stint under the job's settings. With a proof, it writes the piece of that name.
func (j *Job) search(piece string, opts solve.Options, run func(solve.Options) (subtree.Report, error)) (s stint, err error) {
	if opts.Gap, opts.Proof = j.Gap, nil; !j.Proof {
		s.Report, err = run(opts)
		return s, err
	}
	var failure error
	written, err := j.attach(path.Join(proofsFolder, piece), func(w io.Writer) error {
		opts.Proof = w
		s.Report, failure = run(opts)
		return failure
	})
	if s.Piece = &written; errors.Is(failure, subtree.ErrScale) {
		err = failure // it is no fault of the file
	}
	return s, err
}

// deal gives the open leaves to the parts: the largest first, and to and fro.
func deal(outline subtree.Outline, parts int) {
	var open []*subtree.Step
	for k := range outline {
		if outline[k].Kind == subtree.Open {
			open = append(open, &outline[k])
		}
	}
	slices.SortStableFunc(open, func(a, b *subtree.Step) int { return cmp.Compare(a.Estimate, b.Estimate) })
	for k, leaf := range open {
		if leaf.Part = 1 + k%parts; k/parts%2 == 1 {
			leaf.Part = parts - k%parts
		}
	}
}

// partsOf follows the top of the tree from the node of all plans. It fails unless
// each leaf is closed, or dealt to a part.
func (j *Job) partsOf(top subtree.Outline) ([]part, error) {
	nodes, err := top.Leaves([]subtree.Node{subtree.Whole(j.in)})
	if err != nil {
		return nil, damaged(j.path(jobFile), err.Error())
	}
	parts := make([]part, j.Parts)
	for k := range parts {
		parts[k].Part = k + 1
	}
	for _, step := range top {
		if step.Kind != subtree.Open {
			continue
		}
		if step.Part < 1 || step.Part > j.Parts {
			return nil, damaged(j.path(jobFile), "a node is in no part")
		}
		p := &parts[step.Part-1]
		p.Nodes, nodes = append(p.Nodes, nodes[0]), nodes[1:]
	}
	return parts, nil
}

// readTop returns the split's stint, and the parts that follow from it.
func (j *Job) readTop() (top stint, parts []part, err error) {
	if _, err := j.Instance(); err != nil {
		return top, nil, err
	}
	if _, err := j.read(j.path(jobFile), new(head), &top); err != nil {
		return top, nil, err
	}
	parts, err = j.partsOf(top.Outline)
	return top, parts, err
}
