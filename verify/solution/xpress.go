package solution

import "strings"

func isXpress(r *reader) bool {
	return strings.Fields(r.line)[0] == "NAME" && !strings.HasPrefix(r.rest, "ROWS") && !pairsHeader.MatchString(r.line)
}

// readXpress reads an .slx file. Of several solutions it keeps the last.
func readXpress(r *reader) error {
	ended := false
	for r.next() {
		fields := strings.Fields(r.line)
		ended = r.line == "ENDATA"
		switch {
		case ended:
		case fields[0] == "NAME":
			clear(r.values)
		case len(fields) != 3 || len(fields[0]) != 1:
			if r.atHeader() {
				continue
			}
			return r.unexpected("C, a column's name and its value")
		case fields[0] == "C": // other letters are slacks, duals and reduced costs
			if err := r.set(fields[1], fields[2]); err != nil {
				return err
			}
		}
	}
	if !ended {
		return r.cutOff(`"ENDATA"`)
	}
	return nil
}
