package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/cmd/pupgen/internal/job"
	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/conflict"
)

func mergeCommand() command {
	return command{operands: operands{least: 1, most: 1}, Command: &cli.Command{
		Name:      "merge",
		Usage:     "report a job so far, as solve would",
		ArgsUsage: "DIR",
		Description: "It may run at any time, and changes nothing in the job. It searches only at the end of a job: " +
			"with\n" +
			"--scenarios for the plan that trusts the forecast, and for the rules that leave no plan.\n" +
			"--time-limit and --threads are for that.\n" +
			"Exit code: 0 if the plan is proven optimal, 1 if the instance is infeasible, 3 if that is still open.",
		Flags: slices.Concat(someSearchFlags("time-limit", "threads"), solvedFlags(),
			optionFlags(func(name, _ string) bool { return name == "today" || name == "within" }),
			[]cli.Flag{strictFlag()}),
		Action: runMerge,
	}}
}

func runMerge(c *cli.Context) error {
	var r solved
	files, err := r.files(c)
	if err != nil {
		return err
	}
	opts, err := searchLimits(c)
	if err != nil {
		return err
	}
	if err := checkProofFlag(c, nil); err != nil {
		return err
	}
	j, err := openJob(c)
	if err != nil {
		return err
	}
	q, err := recall(c, j)
	if err != nil {
		return err
	}
	r.Solved = &ask.Solved{Question: q}
	var state job.State
	unsaved, err := withProof(c, func(ctx context.Context, proof io.Writer) (err error) {
		if proof != nil { // the pieces stay in the job, so Ctrl-C loses nothing
			proof = safefile.Until(ctx, proof)
		}
		if state, err = j.Merge(proof); err == nil {
			r.Hedge, err = j.Hedge(ctx, state, opts)
		}
		if err == nil {
			r.Conflict, err = conflict.Find(ctx, q.Instance, solve.Result{Status: state.Status}, opts)
		}
		return err
	})
	if err != nil {
		return err
	}
	r.Result = state.Result
	r.Job = &ask.Job{Parts: j.Parts, Done: j.Parts - len(state.Unfinished),
		Unfinished: append([]int{}, state.Unfinished...)}
	printUnderstood(c, q.Understood)
	q.Warnings = append(q.Warnings, faultWarnings(c, state)...)
	if err := warn(c, q.Warnings...); err != nil {
		return err
	}
	return r.deliver(c, files, unsaved)
}

// recall returns the job's question, with the flags that override it.
func recall(c *cli.Context, j *job.Job) (*ask.Question, error) {
	r, errFlags := request(c)
	in, err := j.Instance()
	if err = cmp.Or(errFlags, err); err != nil {
		return nil, err
	}
	q, notes, err := ask.Recall(j.Memo, in, r.Keys)
	printNotes(c, notes)
	return q, cmp.Or(err, checkAssignments(c, in))
}

// faultWarnings names the files that cannot be used. One whose part is done without it is only noted.
func faultWarnings(c *cli.Context, state job.State) (warnings []string) {
	for _, fault := range state.Faults {
		if _, open := slices.BinarySearch(state.Unfinished, fault.Part); open {
			warnings = append(warnings, fmt.Sprintf("part %d: %v; work on that part again", fault.Part, fault.Err))
		} else {
			note(c, "part %d: %v; the part is done without it", fault.Part, fault.Err)
		}
	}
	return warnings
}

func partsText(p *ask.Job) string {
	switch {
	case p == nil:
		return ""
	case p.Done == p.Parts:
		return fmt.Sprintf("\nParts done: %d of %[1]d.\n", p.Parts)
	}
	return fmt.Sprintf("\nParts done: %d of %d (%d%%). Not done: %s\n", p.Done, p.Parts, 100*p.Done/p.Parts, ranges(p.Unfinished))
}

// ranges words rising numbers as sbatch --array reads them: 1-3,7.
func ranges(numbers []int) string {
	var words []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && numbers[n] == numbers[0]+n {
			n++
		}
		word := strconv.Itoa(numbers[0])
		if n > 1 {
			word += "-" + strconv.Itoa(numbers[n-1])
		}
		words, numbers = append(words, word), numbers[n:]
	}
	return strings.Join(words, ",")
}
