package proof

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"

	"github.com/pupgen/pupgen/verify/proof/internal/rules"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// A job is a claim to test: a step, and its node as it was before.
type job struct {
	step steps.Step
	node rules.Node
}

// A batch of jobs is worth a handover between threads once it has so many jobs or bytes.
const batchJobs, batchBytes = 64, 1 << 16

type batch struct {
	jobs  [batchJobs]job
	count int
	bytes int
}

type failure struct {
	step int64
	err  error
}

// result is the verdict on a proof with this failure, if it allows one.
func (f failure) result(ctx context.Context) (Result, error) {
	if _, over := errors.AsType[steps.LimitError](f.err); over {
		return Result{}, fmt.Errorf("step %d cannot be checked: %w", f.step, f.err)
	} else if errors.Is(f.err, ctx.Err()) {
		return Result{}, f.err
	}
	return refuted("step %d fails: %v", f.step, f.err), nil
}

// A pool tests the claims of one tree on several threads. It owns a fixed number of batches,
// which bounds its memory.
type pool struct {
	filling     *batch
	full, empty chan *batch
	workers     sync.WaitGroup
	first       atomic.Pointer[failure] // the earliest step that has failed
}

func newPool(ctx context.Context, costs *rules.Costs, threads int) *pool {
	p := new(pool)
	p.start(ctx, costs, threads)
	return p
}

func (p *pool) start(ctx context.Context, costs *rules.Costs, threads int) {
	p.filling, p.full, p.empty = new(batch), make(chan *batch, 2*threads), make(chan *batch, 2*threads)
	for range 2*threads - 1 {
		p.empty <- new(batch)
	}
	for range threads {
		p.workers.Go(func() { p.work(ctx, costs) })
	}
}

// shrink goes on with fewer threads. It returns the job to fill, which keeps its content.
func (p *pool) shrink(ctx context.Context, costs *rules.Costs, threads int) *job {
	pending := *p.next()
	p.wait()
	p.start(ctx, costs, threads)
	*p.next() = pending
	return p.next()
}

func (p *pool) work(ctx context.Context, costs *rules.Costs) {
	const renewAfter = 4 << 20 // bytes of evidence
	checker, decoded := &rules.Checker{Costs: costs}, 0
	for b := range p.full {
		for k := range b.count {
			job := &b.jobs[k]
			if err := ctx.Err(); err != nil {
				p.fail(job.step.Number, err)
			}
			if first := p.first.Load(); first != nil && first.step <= job.step.Number {
				break
			}
			if err := checker.Check(ctx, &job.step, &job.node); err != nil {
				p.fail(job.step.Number, err)
				checker = &rules.Checker{Costs: costs} // its scratch space may be half filled
			}
			// Each customer's scratch list keeps its largest size, so drop them now and then.
			if decoded += len(job.step.Evidence); decoded > renewAfter {
				checker, decoded = &rules.Checker{Costs: costs}, 0
			}
			if cap(job.step.Evidence) > batchBytes && k > 0 {
				job.step.Evidence = nil // or each job of each batch might keep a large one
			}
		}
		b.count, b.bytes = 0, 0
		p.empty <- b
	}
}

// next returns the job to fill. It is the same one until submit.
func (p *pool) next() *job { return &p.filling.jobs[p.filling.count] }

func (p *pool) submit() {
	b := p.filling
	b.bytes += len(p.next().step.Evidence) + len(p.next().node.Status)
	if b.count++; b.count == batchJobs || b.bytes >= batchBytes {
		p.full <- b
		p.filling = <-p.empty
	}
}

func (p *pool) fail(step int64, err error) {
	for {
		first := p.first.Load()
		if first != nil && first.step < step || p.first.CompareAndSwap(first, &failure{step, err}) {
			return
		}
	}
}

func (p *pool) hasFailed() bool { return p.first.Load() != nil }

// wait tests what is left, and returns the first failure, or nil.
func (p *pool) wait() *failure {
	p.full <- p.filling
	close(p.full)
	p.workers.Wait()
	return p.first.Load()
}
