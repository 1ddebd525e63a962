package solution

import "strings"

const (
	scipStatus    = "solution status:"
	scipObjective = "objective value:"
	scipNone      = "no solution available"
)

func isSCIP(r *reader) bool {
	return strings.HasPrefix(r.line, scipStatus) || strings.HasPrefix(r.line, scipObjective) || r.line == scipNone
}

func readSCIP(r *reader) error {
	if status, ok := strings.CutPrefix(r.line, scipStatus); ok {
		r.claim.setStatus(status)
		arrived := func() bool { return r.line == scipNone || strings.HasPrefix(r.line, scipObjective) }
		if err := r.skipHeaders("an objective value", arrived); err != nil {
			return err
		}
	}
	if r.noSolution = r.line == scipNone; r.noSolution {
		return nil
	}
	if err := r.setObjective(strings.TrimSpace(r.line[len(scipObjective):])); err != nil {
		return err
	}
	// SCIP itself ends each line with the column's cost; files made for it need not.
	bySCIP := strings.Contains(r.rest, "(obj:")
	for r.next() {
		pair, cost, _ := strings.Cut(r.line, "(obj:")
		fields := strings.Fields(pair)
		if cost == "" && (bySCIP || !isPair(fields)) && r.atHeader() {
			continue
		}
		if len(fields) != 2 || cost != "" && !strings.HasSuffix(cost, ")") {
			return r.unexpected("a name, a value and (obj:COST)")
		}
		if err := r.set(fields[0], fields[1]); err != nil {
			return err
		}
	}
	if !bySCIP || r.holdsNone() {
		return nil
	}
	return r.checkShuffledWhole()
}
