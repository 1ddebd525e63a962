package report

import (
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
)

// reserved are the headers that pupgen's tables and map layers use, or that its readers of plans look for.
var reserved = strings.Fields("customer site share cost demand distance choice cheapest_site extra_cost rival " +
	"today_site " +
	"kind open status customers capacity opening_cost")

// withOwn appends the user's own columns. Place returns the customer or site of a row. A header that is taken gets
// the noun before it.
func withOwn(columns []column, own [][]string, noun string, place func(row int) int) []column {
	taken := slices.Clone(reserved)
	for _, c := range columns {
		taken = append(taken, c.name)
	}
	for _, texts := range own {
		name, cells := texts[0], texts[1:]
		for slices.Contains(taken, strings.ToLower(name)) {
			name = noun + "_" + name
		}
		taken = append(taken, strings.ToLower(name))
		isText := slices.ContainsFunc(cells, func(text string) bool { return text != "" && !isPlainNumber(text) })
		columns = append(columns, column{name, func(row int) sheet.Cell {
			text := cells[place(row)]
			if isText || text == "" {
				return sheet.Text(text)
			}
			x, _ := strconv.ParseFloat(text, 64)
			return sheet.Number(x)
		}})
	}
	return columns
}

// isPlainNumber reports whether a text loses nothing as a number, as 007 or a code of twenty digits would.
func isPlainNumber(text string) bool {
	x, err := strconv.ParseFloat(text, 64)
	isLongCode := !strings.Contains(text, ".") && len(text) > 15
	return err == nil && isFinite(x) && !isLongCode && strconv.FormatFloat(x, 'f', -1, 64) == text
}

// customerColumns are those of the table of who goes where, with the user's own.
func (a *account) customerColumns() []column {
	return withOwn(assignmentColumns(a.in, a.plan), a.CustomerColumns, "customer",
		func(k int) int { return a.in.Original(a.plan.Assignments[k].Customer) })
}
