package solution

import "regexp"

// notSolutions tells the files that users give for a solution by mistake.
var notSolutions = []struct {
	start *regexp.Regexp
	is    string
}{
	{regexp.MustCompile(`(?mi)^(minimize|subject to|rows)\s*$|^[\\*] P-median with`), "a model; expected the solution that a solver wrote for it"},
	{regexp.MustCompile(`(?m)^[\w ]*,name,increase,variable`), "CBC's ranging report, which has no values; solve with -printingOptions normal"},
	{regexp.MustCompile(`^\d+ \d+ : Number of columns`), "in HiGHS's old raw style; solve with write_solution_style = 0"},
	{regexp.MustCompile(`\x00`), "binary; expected a solution in text (for Xpress, an .slx file)"},
}

// mistakeWindow is how many bytes from its start are enough to tell what a file is.
const mistakeWindow = 1 << 20

// reconsider looks for a better answer than the error of a file that is in no
// format with a mark of its own. Some solvers write no file when they have no
// solution, so a log that says as much is accepted in its place.
func (r *reader) reconsider(err error) (*Solution, error) {
	r.number = 1
	start := r.all[:min(len(r.all), mistakeWindow)]
	for _, not := range notSolutions {
		if not.start.MatchString(start) {
			return nil, r.errorf("the file is %s", not.is)
		}
	}
	switch log := parseLog(r.all); {
	case log.Solver == "":
		return nil, err
	case log.Status == Infeasible, log.Status == Stopped && log.Objective == nil:
		return &Solution{Claim: log}, nil
	case log.Status == Unstated && log.Objective == nil:
		return nil, r.errorf("the file is a log of %s that does not say how the run ended, as when it is killed; expected the solution file, if one was written", log.Solver)
	default:
		return nil, r.errorf("the file is a log of %s; expected the solution file, with the log given by --log", log.Solver)
	}
}
