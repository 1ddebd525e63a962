// Package bench times exact methods over many instances, keeps each result in a
// CSV file, and sums the results up as Tian, Lin and He do.
//
// A [Grid] lists the instances, [Run] solves them, and a [Summary] makes the
// table and the figures. [Contradictions] and [Optima] check the results.
package bench

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"github.com/pupgen/pupgen/internal/highs"
	"github.com/pupgen/pupgen/internal/version"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/goal"
	"github.com/pupgen/pupgen/solve/method"
)

// Options steer a benchmark.
type Options struct {
	// Methods are named as package method does, or as SOLVER:MODEL for another solver on one of
	// pupgen's models, such as gurobi:srm. None means the default.
	Methods []string

	// Search applies to every run. Its Start is ignored.
	Search solve.Options

	// Dir is the folder of the results. It is made if need be.
	Dir string

	// Shard K of Shards takes every Shards-th instance from the K-th, counted
	// from 1, and has a results file of its own. Zero Shards means all instances.
	Shard, Shards int

	// Planned, if set, sees all runs before the first begins, and can refuse them
	// with an error. Those still to do have no Status.
	Planned func(runs []Record) error

	// Finished, if set, hears of each new result once it is stored.
	Finished func(Record)
}

// A job is one method on one case.
type job struct {
	Case
	Record
	runner runner
}

// Run solves each case with each method, one run at a time, and appends each
// result to a file in the folder as it ends. It takes a result from the folder
// instead if the instance's data and all settings are the same.
//
// It finds every solver and reads every instance first, so that bad input fails at once.
// It verifies every answer. A run that ctx
// cuts short is not stored; Run then returns the other results and ctx's error.
func Run(ctx context.Context, cases []Case, opts Options) ([]Record, error) {
	if opts.Search.Proof != nil {
		return nil, errors.New("a proof is of one search, but a benchmark takes several")
	}
	if len(opts.Methods) == 0 {
		opts.Methods = []string{method.Default}
	}
	runners, err := findRunners(ctx, opts)
	if err != nil {
		return nil, err
	}
	if opts.Shards != 0 && (opts.Shard < 1 || opts.Shard > opts.Shards) {
		return nil, fmt.Errorf("the shard is %d of %d; expected K of N, with K from 1 to N", opts.Shard, opts.Shards)
	}
	jobs, err := plan(ctx, cases, runners, opts)
	if err != nil {
		return nil, err
	}
	if opts.Planned != nil {
		if err := opts.Planned(records(jobs)); err != nil {
			return nil, err
		}
	}
	err = runAll(ctx, jobs, opts)
	return slices.DeleteFunc(records(jobs), Record.pending), err
}

func records(jobs []job) []Record {
	list := make([]Record, len(jobs))
	for k, j := range jobs {
		list[k] = j.Record
	}
	return list
}

// plan lists the shard's jobs, with the results that the folder already holds.
func plan(ctx context.Context, cases []Case, runners map[string]runner, opts Options) ([]job, error) {
	stored, err := storedIn(opts.Dir)
	if err != nil {
		return nil, err
	}
	var jobs []job
	planned := map[runKey]bool{}
	for k, c := range cases {
		if opts.Shards > 0 && k%opts.Shards != opts.Shard-1 {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		_, instance, err := c.load()
		if err != nil {
			return nil, err
		}
		for _, name := range opts.Methods {
			r := Record{Instance: instance, Settings: settings(name, opts.Search)}
			if planned[r.key()] {
				continue // listed twice, or at two deltas that make no difference
			}
			planned[r.key()] = true
			r.Outcome = stored[r.key()]
			jobs = append(jobs, job{c, r, runners[name]})
		}
	}
	return jobs, nil
}

func settings(name string, opts solve.Options) Settings {
	s := Settings{Method: name, TimeLimit: max(opts.TimeLimit, 0), Threads: goal.Threads(opts), GapLimit: opts.Gap}
	switch {
	case opts.Gap == solve.NoGap:
		s.GapLimit = 0
	case !(opts.Gap > 0):
		s.GapLimit = solve.DefaultGap
	}
	return s
}

func runAll(ctx context.Context, jobs []job, opts Options) error {
	if !slices.ContainsFunc(jobs, job.pending) {
		return nil
	}
	results, err := openResults(opts)
	if err != nil {
		return err
	}
	defer results.close()
	for k := range jobs {
		j := &jobs[k]
		if !j.pending() {
			continue
		}
		if err := j.run(ctx, opts.Search); err != nil {
			return err
		}
		if err := results.append(j.Record); err != nil {
			return err
		}
		if opts.Finished != nil {
			opts.Finished(j.Record)
		}
	}
	return nil
}

func (j *job) run(ctx context.Context, opts solve.Options) error {
	in, instance, err := j.load()
	if err != nil {
		return err
	}
	opts.Start = nil
	settle(ctx)
	outcome, err := j.runner(ctx, in, opts)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		return fmt.Errorf("%s on %s: %w", j.Method, instance, err)
	}
	j.Instance = instance // the file may have changed since the plan was made
	j.Outcome = outcome
	j.Elapsed, j.CPU = j.Elapsed.Round(time.Microsecond), j.CPU.Round(time.Microsecond)
	j.Version, j.Finished = version.String(), time.Now().UTC().Truncate(time.Second)
	return nil
}

// settle keeps what the last run left behind from slowing the next: its garbage,
// and a HiGHS that has not yet noticed its time limit.
func settle(ctx context.Context) {
	const poll = 10 * time.Millisecond
	for highs.Busy() && ctx.Err() == nil {
		time.Sleep(poll)
	}
	runtime.GC()
}
