package stress

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/perturb"
)

// roundWork is the number of preferences that are drawn between two looks at the
// context, which takes about a tenth of a second. Tests lower it.
var roundWork = 20_000_000

// price meets the plans with the same draws, until all are made or ctx ends.
//
// The draws are made in rounds, and the first round in any case. Within a round they
// are sorted by scenario, so that one scenario is held at a time. Only whole rounds
// count: the result of n draws is the same, whether n were asked for or time ran out.
func price(ctx context.Context, in *pup.Instance, opts Options, plans ...pup.Plan) ([]*Result, error) {
	opts.Draws = cmp.Or(opts.Draws, DefaultDraws)
	if err := check(in, opts, plans); err != nil {
		return nil, err
	}
	tallies := make([]*tally, len(plans))
	for k, plan := range plans {
		tallies[k] = newTally(in, plan, opts)
	}
	fields, held := make([]*field, len(plans)), -1
	hold := func(s int) (err error) {
		if s == held {
			return nil
		}
		given := in.Given(s)
		for k := 0; k < len(plans) && err == nil; k++ {
			fields[k], err = newField(given, plans[k], opts.Error)
		}
		held = s
		return err
	}
	if err := hold(0); err != nil {
		return nil, err
	}
	root, size, made := perturb.Fresh(opts.Seed), roundSize(in, fields), 0
	for made == 0 || made < opts.Draws && ctx.Err() == nil {
		end := min(made+size, opts.Draws)
		for s, draws := range drawsByScenario(in, root, made, end) {
			if err := hold(s); err != nil {
				return nil, err
			}
			for k, t := range tallies {
				if _, probability := in.Scenario(s); made == 0 {
					t.addExtremes(fields[k], probability)
				}
				for _, d := range draws {
					t.addDraw(fields[k], d, root.At(d))
				}
			}
		}
		made = end
	}
	results := make([]*Result, len(plans))
	for k, t := range tallies {
		results[k] = t.result(made)
	}
	return results, nil
}

func check(in *pup.Instance, opts Options, plans []pup.Plan) error {
	if opts.Draws < 1 || opts.Draws > maxDraws {
		return fmt.Errorf("--draws is %d; expected 1 to %d", opts.Draws, maxDraws)
	}
	err, sites := perturb.Check(in, opts.Error), 0
	for _, plan := range plans {
		err, sites = cmp.Or(err, in.CheckSites(plan)), sites+len(plan)
	}
	const others = 4 // a draw's cost, its copies for sorting and plotting, and its number
	return cmp.Or(err, memory.CheckMore(fmt.Sprintf("%d draws for %d sites", opts.Draws, sites), 8*int64(opts.Draws)*int64(sites+others*len(plans))))
}

// roundSize returns the number of draws in a round, going by the first scenario's fields.
func roundSize(in *pup.Instance, fields []*field) int {
	// Each round ranks every scenario anew, and should draw for at least as long.
	const ranking = 16 // the time to rank a pair, in preferences drawn
	round, each := roundWork, 1
	if in.HasScenarios() {
		round = max(round, ranking*in.NumScenarios()*fields[0].in.NumPairs())
	}
	for _, f := range fields {
		each += f.contenders + len(f.sure.demands)
	}
	return max(1, round/each)
}

// drawsByScenario picks a scenario for each draw from first to before end.
func drawsByScenario(in *pup.Instance, root perturb.Key, first, end int) [][]int {
	ends, total := make([]float64, in.NumScenarios()-1), 0.0
	for s := range ends {
		_, probability := in.Scenario(s)
		total += probability
		ends[s] = total
	}
	picked := make([][]int, in.NumScenarios())
	for d := first; d < end; d++ {
		s, _ := slices.BinarySearch(ends, root.At(d).Unit())
		picked[s] = append(picked[s], d)
	}
	return picked
}
