package job

import (
	"context"
	"crypto/rand"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

// WorkOptions steer one worker.
type WorkOptions struct {
	Threads   int
	SaveEvery time.Duration // 0 saves only at the end
	Note      func(string)  // hears of the files that are passed over

	nodeLimit int64 // for tests: stop after one stint of so many nodes
}

// An Effort is what one call of [Job.Work] did.
type Effort struct {
	Left    int // nodes still open; 0 if the part is done
	Stints  int
	Nodes   int64
	Elapsed time.Duration
}

// Work searches a part until it is done or ctx ends, and saves what is left.
func (j *Job) Work(ctx context.Context, k int, opts WorkOptions) (e Effort, err error) {
	noted := map[string]bool{}
	note := func(fault error, remedy string) {
		if text := fmt.Sprintf("part %d: %v; %s", k, fault, remedy); opts.Note != nil && !noted[text] {
			noted[text] = true
			opts.Note(text)
		}
	}
	start, err := j.readPart(k)
	if err != nil {
		note(err, "it is written anew")
		if start, err = j.restorePart(k); err != nil {
			return e, err
		}
	}
	for saved := ""; ; e.Stints++ {
		// Another worker may have come further meanwhile.
		h, faults := j.follow(k, start, true)
		for _, fault := range faults {
			note(fault, "it is passed over")
		}
		if !h.done() && ctx.Err() == nil { // reading it may take long, so look at ctx afterwards
			if _, err := j.Instance(); err != nil {
				return e, fmt.Errorf("part %d: %w", k, err)
			}
		}
		stopped := ctx.Err() != nil || opts.nodeLimit > 0 && e.Stints > 0
		if e.Left = len(h.left); h.done() || stopped {
			return e, nil
		}
		if h.digest == saved {
			return e, fmt.Errorf("part %d: what was saved in %s cannot be read back", k, j.resultsPath(k))
		}
		s, err := j.resume(ctx, k, h, opts)
		if err != nil {
			return e, fmt.Errorf("part %d: %w", k, err)
		}
		saved, e.Nodes, e.Elapsed = h.digest, e.Nodes+s.Nodes, e.Elapsed+s.Elapsed
	}
}

// restorePart writes a part's file again, with the same bytes.
func (j *Job) restorePart(k int) (*history, error) {
	_, parts, err := j.readTop()
	if err == nil {
		err = j.writeSealed(j.partPath(k), parts[k-1])
	}
	if err != nil {
		return nil, err
	}
	return j.readPart(k)
}

// resume adds one stint to a history. Its result is written last, so a failure
// leaves the part as it was.
func (j *Job) resume(ctx context.Context, k int, h *history, opts WorkOptions) (stint, error) {
	in, err := j.Instance()
	if err != nil {
		return stint{}, err
	}
	board, earlier := j.plans(), h.stints()
	for _, s := range earlier {
		board.consider(s.Plan)
	}
	task := subtree.Task{
		Nodes: h.left, Top: j.Top, Scale: j.Scale, Seed: uint64(k + j.Parts*len(earlier)),
		Trade: board.trade, PauseAfter: opts.SaveEvery, NodeLimit: opts.nodeLimit,
	}
	name := fmt.Sprintf("%d-%s", len(earlier)+1, rand.Text())
	s, err := j.search(fmt.Sprintf("%d-%s", k, name), solve.Options{Threads: opts.Threads, Start: board.refresh()}, func(opts solve.Options) (subtree.Report, error) {
		return lagrangian.Resume(ctx, in, opts, task)
	})
	if board.trade(s.Plan); err != nil {
		return s, err
	}
	if err = j.writeSealed(filepath.Join(j.resultsPath(k), name), result{h.digest, s}); err != nil && s.Piece != nil {
		_ = os.Remove(j.path(s.Piece.Name)) // it would only fill the disk
	}
	return s, err
}
