package numbered

import (
	"errors"
	"regexp"
	"strings"
	"sync"
)

const (
	aSolution = "a solution, not an instance; the instance comes first, as in: pupgen verify INSTANCE SOLUTION"
	aModel    = "an LP or MPS model, not an instance; give the file that the model was written from"
	aLog      = "a solver's log, not an instance; give it to verify as --log"
)

// foreignFiles are what users pass in place of an instance, each told by how
// its text starts. The first match counts.
var foreignFiles = []struct{ what, start string }{
	{aSolution, `(?:Optimal|Infeasible|Integer infeasible|Unbounded|Stopped on|Status unknown)[^\n]* objective value`}, // CBC
	{aSolution, `name,solution\s|(?:FX|LO|UP) BOUND\d`},
	{aSolution, `(?:#[^\n]*\n\s*)*# (?:Solution for model|Objective value)`}, // Gurobi
	{aSolution, `\{\s*"SolutionInfo"`},
	{aSolution, `(?:<\?xml[^>]*>\s*)?<CPLEXSolution`},
	{aSolution, `Model status\s|Columns\s+Index\s`},                                                                           // HiGHS
	{aSolution, `solution status:|objective value:|no solution available|=obj=|=infeas=`},                                     // SCIP, MIPLIB
	{aSolution, `(?:c )?Problem:[^\n]*\n(?:c )?Rows:`},                                                                        // GLPK
	{aSolution, `(?:set_XXXX[^\n]*\s+)*(?:Value of objective function|(?:Suboptimal|Improved) solution|This problem is inf)`}, // lp_solve
	{aSolution, `NAME[^\n]*\n\s*C\s`},                                                                                         // Xpress
	{aSolution, `(?:#[^\n]*\n\s*)*(?:\d+\s+)?[xyz]_\d[_\d]*[\s,;=]+[-+.\deE]+\s*(?:\n|$)`},
	{aModel, `(?:\*[^\n]*\n\s*)*NAME[^\n]*\n\s*(?:ROWS|OBJSENSE)|\* [^\n]*\n\*`},
	{aModel, `\\[ *]|(?i:minimi[sz]e|maximi[sz]e)\s*\n`},
	{"data for CPLEX's OPL or for AMPL; save its matrix as CSV, with a row for each customer and a column for each site",
		`(?:(?s:/\*.*?\*/)\s*|(?://|#)[^\n]*\n\s*)*` +
			`(?:\w+\s*=\s*(?:[-\d.]+|#?[\[{][^=;]*[\]}]#?)\s*;|(?:param|set)\s[^;\n]*:=)`},
	{aLog, `Welcome to the CBC|Running HiGHS|GLPSOL|SCIP version|original problem has \d|Reading Problem `},
	{aLog, `Gurobi [^\n]*logging started|Gurobi Optimizer version|Welcome to IBM|Log started \(V|Version identifier: `},
}

// foreignPatterns are compiled on first use, to keep them out of start-up.
var foreignPatterns = sync.OnceValue(func() (patterns []*regexp.Regexp) {
	for _, file := range foreignFiles {
		patterns = append(patterns, regexp.MustCompile(`^(?:`+file.start+`)`))
	}
	return patterns
})

// RefuseForeign returns an error if head is the start of a solver's file.
func RefuseForeign(head string) error {
	head = strings.TrimSpace(head)
	for k, pattern := range foreignPatterns() {
		if pattern.MatchString(head) {
			return errors.New("this looks like " + foreignFiles[k].what)
		}
	}
	return nil
}
