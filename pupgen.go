// Package pupgen solves the p-median problem with user preferences: a request goes in, and the
// answer that "pupgen solve --json" prints comes out.
//
// The packages below it are the steps on the way. Package pup states a problem without files, gen writes
// it as a model for another solver, and verify judges that solver's solution.
package pupgen

import (
	"cmp"
	"context"

	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/method"
)

// A Request is a study, and how to search.
type Request struct {
	// Study is the path of a study, or of any other instance file. It may be empty if Keys name the customers.
	Study string

	// Keys set the study's keys or override them, as the flags of those names do. A value is a text, a
	// number, a truth or a slice of those: {"add": 2, "open": []string{"North", "Mill"}}.
	Keys map[string]any

	Method string // as --method names it; empty for the embedded solver
	Search solve.Options
}

// An Answer has the fields of the JSON, such as Status, Objective, Open, Summary, Today and Warnings, and
// package encoding/json gives that JSON. A nil pointer stands for a value that does not exist.
type Answer = ask.Answer

// Solve reads the files and finds the best plan. When ctx ends or the time limit passes, the answer has
// the best plan and bound so far. An instance without a plan is an answer too, and no error.
//
// Look at the answer's Understood and Warnings: they say what the files were taken to mean.
func Solve(ctx context.Context, r Request) (*Answer, error) {
	name := cmp.Or(r.Method, method.Default)
	search, err := method.Lookup(name)
	if err = cmp.Or(err, method.Check(r.Search, name)); err != nil {
		return nil, err
	}
	request := ask.Request{Instance: r.Study, Keys: r.Keys}
	q, err := ask.Read(request, ask.Use{Task: "solve", AnyP: request.MayNameToday()})
	if err != nil {
		return nil, err
	}
	if _, err := q.Settle(nil, ""); err != nil {
		return nil, err
	}
	solved, err := q.Solve(ctx, search, r.Search)
	if err != nil {
		return nil, err
	}
	return solved.Answer(), nil
}
