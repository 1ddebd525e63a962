package solution

import (
	"regexp"
	"strings"
)

var cbcHeader = regexp.MustCompile(`^(\pL.*?)\s+-\s+objective\s+value\s+(\S+)$`)

func isCBC(r *reader) bool { return cbcHeader.MatchString(r.line) }

func readCBC(r *reader) error {
	header := cbcHeader.FindStringSubmatch(r.line)
	r.claim.setStatus(header[1])
	r.noSolution = strings.Contains(r.claim.Words, "no integer solution") || r.claim.Words == "Status unknown"
	if err := r.setObjective(header[2]); err != nil {
		return err
	}
	for r.next() {
		fields := strings.Fields(strings.TrimPrefix(r.line, "**"))
		if len(fields) != 4 {
			return r.unexpected("an index, a name, a value and a reduced cost")
		}
		if err := r.set(fields[1], fields[2]); err != nil {
			return err
		}
	}
	return nil
}
