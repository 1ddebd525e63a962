package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/solvers"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/method"
)

// maxThreads catches a mistyped --threads before it exhausts the memory.
const maxThreads = 4096

// searchFlags are the flags of every command that runs an exact method.
func searchFlags() []cli.Flag {
	return []cli.Flag{
		&cli.StringFlag{Category: searchCategory, Name: "method", Value: method.Default, Usage: "exact method `NAME`: " + strings.Join(method.Names(), ", ")},
		&cli.StringFlag{Category: searchCategory, Name: "time-limit", Usage: "stop after `TIME`, in seconds (60) or with a unit (5m)"},
		&cli.IntFlag{Category: searchCategory, Name: "threads", DefaultText: "all cores", Usage: "use `N` cores"},
		&cli.Float64Flag{Category: searchCategory, Name: "gap", Value: solve.DefaultGap, Usage: "stop at the relative gap `G`"},
		&cli.StringFlag{Category: searchCategory, Name: "highs", TakesFile: true, Usage: "`PATH` of libhighs, for the methods on HiGHS"},
	}
}

// someSearchFlags returns those with the given names.
func someSearchFlags(names ...string) []cli.Flag {
	return slices.DeleteFunc(searchFlags(), func(f cli.Flag) bool { return !slices.Contains(names, f.Names()[0]) })
}

// searchLimits reads the search flags that do not depend on the method.
func searchLimits(c *cli.Context) (solve.Options, error) {
	threads, err := flagThreads(c)
	opts := solve.Options{Threads: threads, Gap: c.Float64("gap"), HiGHS: c.String("highs")}
	if err != nil {
		return opts, err
	}
	if !(opts.Gap >= 0 && opts.Gap < 1) {
		return opts, fmt.Errorf("--gap is %v; expected a share from 0 to below 1, such as 0.01 for 1%%", opts.Gap)
	}
	opts.Gap = max(opts.Gap, solve.NoGap)
	if c.IsSet("time-limit") {
		opts.TimeLimit, err = parseTime("time-limit", c.String("time-limit"))
	}
	return opts, err
}

// searchOptions reads the search flags, and makes sure that every method can run.
func searchOptions(c *cli.Context) (solve.Options, error) {
	opts, err := searchLimits(c)
	if err != nil {
		return opts, err
	}
	names, err := methodNames(c)
	if err != nil {
		return opts, err
	}
	if err := checkProofFlag(c, names); err != nil {
		return opts, err
	}
	return opts, method.Check(opts, names...)
}

func flagThreads(c *cli.Context) (int, error) {
	threads := c.Int("threads")
	if threads < 0 || threads > maxThreads {
		return 0, fmt.Errorf("--threads is %d; expected 1 to %d", threads, maxThreads)
	}
	return threads, nil
}

func parseTime(flag, text string) (time.Duration, error) {
	seconds, err := strconv.ParseFloat(text, 64)
	if err != nil {
		var limit time.Duration
		limit, err = time.ParseDuration(text)
		seconds = limit.Seconds()
	}
	if err != nil || !(seconds > 0) {
		return 0, fmt.Errorf("--%s is %q; expected seconds (60) or a duration (5m), above zero", flag, text)
	}
	// A duration holds 292 years; a longer limit is no limit.
	return max(1, time.Duration(math.Round(min(seconds*float64(time.Second), 1<<62)))), nil
}

// methodNames returns the known methods that --method lists, each once.
func methodNames(c *cli.Context) ([]string, error) {
	var names []string
	for name := range strings.SplitSeq(c.String("method"), ",") {
		name = strings.ToLower(strings.TrimSpace(name))
		solver, _, hasModel := strings.Cut(name, ":")
		switch _, err := method.Lookup(name); {
		case err == nil, hasModel && c.Command.Name == "bench": // which checks the two names itself
		case slices.Contains(solvers.Names(), solver):
			return nil, fmt.Errorf("%w; pupgen bench times another solver on a model, as in --method %s:strong", err, solver)
		default:
			return nil, fmt.Errorf("%w%s", err, readable.DidYouMean(name, method.Names()))
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names, nil
}

// oneMethod returns the method of a command that runs only one.
func oneMethod(c *cli.Context) (solve.Func, error) {
	names, err := methodNames(c)
	if err != nil {
		return nil, err
	}
	if len(names) > 1 {
		return nil, fmt.Errorf("%s runs one method; verify and bench compare several", c.Command.Name)
	}
	return method.Lookup(names[0])
}
