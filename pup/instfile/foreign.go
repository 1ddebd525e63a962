package instfile

import (
	"errors"
	"fmt"
	"regexp"
	"strings"
	"sync"

	"github.com/pupgen/pupgen/internal/textio"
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
	{aSolution, `(?:#[^\n]*\n\s*)*# (?:Solution for model|Objective value)`},                                           // Gurobi
	{aSolution, `\{\s*"SolutionInfo"`},
	{aSolution, `(?:<\?xml[^>]*>\s*)?<CPLEXSolution`},
	{aSolution, `Model status\s|Columns\s+Index\s`},                                          // HiGHS
	{aSolution, `solution status:|objective value:|=obj=|=infeas=`},                          // SCIP, MIPLIB
	{aSolution, `(?:c )?Problem:[^\n]*\n(?:c )?Rows:`},                                       // GLPK
	{aSolution, `(?:set_XXXX[^\n]*\s+)*(?:Value of objective function|This problem is inf)`}, // lp_solve
	{aSolution, `NAME[^\n]*\n\s*C\s`},                                                        // Xpress
	{aSolution, `(?:#[^\n]*\n\s*)*(?:\d+\s+)?[xy]_\d[_\d]*[\s,;=]+[-+.\deE]+\s*(?:\n|$)`},
	{aModel, `(?:\*[^\n]*\n\s*)*NAME[^\n]*\n\s*(?:ROWS|OBJSENSE)|\* [^\n]*\n\*`},
	{aModel, `\\[ *]|(?i:minimi[sz]e|maximi[sz]e)\s*\n`},
	{aLog, `Welcome to the CBC|Running HiGHS|GLPSOL|SCIP version|Gurobi [^\n]*logging started|Gurobi Optimizer version|Welcome to IBM|Log started \(V`},
}

// foreignPatterns are compiled on first use, to keep them out of start-up.
var foreignPatterns = sync.OnceValue(func() (patterns []*regexp.Regexp) {
	for _, file := range foreignFiles {
		patterns = append(patterns, regexp.MustCompile(`^(?:`+file.start+`)`))
	}
	return patterns
})

// A foreignError says what a file is, if not an instance.
type foreignError struct {
	line int
	what string
}

func (e foreignError) Error() string { return "this looks like " + e.what }

// refuseForeign returns an error if head is the start of something else than an instance.
func refuseForeign(head string) error {
	switch {
	case textio.IsZip(head):
		return nil
	case strings.HasPrefix(head, "\xd0\xcf\x11\xe0"):
		return foreignError{1, "an .xls or password-protected workbook; save it as plain xlsx or CSV"}
	case strings.Contains(head, "\x00"):
		return foreignError{1, "a binary file; expected text or an xlsx workbook"}
	}
	text := strings.TrimSpace(head)
	for k, pattern := range foreignPatterns() {
		if pattern.MatchString(text) {
			return foreignError{1 + strings.Count(head[:strings.Index(head, text)], "\n"), foreignFiles[k].what}
		}
	}
	return nil
}

// blame puts the file's name before an error from loading it.
func blame(name string, err error) error {
	if foreign, ok := errors.AsType[foreignError](err); ok {
		return fmt.Errorf("%s:%d: %w", name, foreign.line, err)
	}
	return fmt.Errorf("%s: %w", name, err)
}
