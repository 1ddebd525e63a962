package read

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// The user's own columns are those of a list that have no role. They are no part of the instance, but
// results can be grouped by one, and saved tables repeat them.

// byColumn returns the customers' column that the study groups results by.
func byColumn(s *study.Study) formula.Name {
	return formula.Name{Of: string(study.Customer), Column: strings.TrimPrefix(s.By, "customer."), As: formula.Text}
}

// checkGroups refuses a column to group by that the files lack.
func (j *Joined) checkGroups() error {
	name := byColumn(j.study)
	switch {
	case j.study.By == "" || j.cells(name) != nil:
		return nil
	case j.lists[study.Customer] == nil:
		return j.study.At("by", fmt.Errorf("--by %q needs a table of the customers with that column; "+
			"give it with --customers", j.study.By))
	}
	return j.study.At("by", fmt.Errorf("--by %q: %s", j.study.By,
		strings.ReplaceAll(j.adviseName(name, name.Of), "customer.", "")))
}

// groups returns each customer's, as the instance numbers them. It is nil unless the study asks.
func (j *Joined) groups(n numbering) (groups []string) {
	if j.study.By == "" {
		return nil
	}
	groups = make([]string, len(n.customers))
	for i, cell := range j.cells(byColumn(j.study)) {
		groups[n.customers[i]] = cell
	}
	return groups
}

// findOwnColumns leaves out all of a table that also holds pairs, since its other columns are those.
func (p *placeParser) findOwnColumns(s *study.Study) {
	for _, t := range []*study.Table{s.Pairs, s.Preferences} {
		if t != nil && t.File == p.spec.File && t.Sheet == p.spec.Sheet {
			return
		}
	}
	hasRole := map[int]bool{}
	for _, k := range p.At {
		hasRole[k] = true
	}
	for k, header := range p.Table.Header {
		if !hasRole[k] && !IsUnnamed(header) {
			p.own = append(p.own, k)
		}
	}
}

// ownText gives a workbook's number in full, unless it is shown as a code such as 007.
func ownText(cell sheet.Cell) string {
	if cell.Kind == sheet.NumberCell && (!strings.HasPrefix(cell.Text, "0") ||
		strings.Trim(cell.Text, "0123456789") != "" ||
		cell.Text == "0") {
		return strconv.FormatFloat(cell.Value, 'f', -1, 64)
	}
	return strings.Clone(cell.Text) // or it would keep the whole file in memory
}

// ownColumns returns each column's header, and then its cells as the instance numbers the places.
func (j *Joined) ownColumns(noun study.Role) (columns [][]string) {
	ids := j.Pairs.IDs(noun)
	order := Indices(ids.Names, func(string) bool { return true })
	for k, number := range OwnNumbers(ids.Names) {
		order[number] = k
	}
	if noun == study.Site { // rivals come last
		rivals := slices.DeleteFunc(slices.Clone(order), func(k int) bool { return j.Status(k) != pup.Rival })
		order = append(slices.DeleteFunc(order, func(k int) bool { return j.Status(k) == pup.Rival }), rivals...)
	}
	var headers []string
	var cells [][]string
	for _, list := range j.lists[noun] {
		filled := map[int]bool{}
		for n, k := range list.own {
			at := slices.Index(headers, list.Header[k])
			if at < 0 || filled[at] { // a table may have a header twice
				at, headers, cells = len(headers), append(headers, list.Header[k]), append(cells, make([]string, len(order)))
			}
			filled[at] = true
			for row, place := range list.Rows {
				if text := place.own[n]; text != "" {
					cells[at][ids.Find(list.IDs.Names[row])] = text
				}
			}
		}
	}
	for k, header := range headers {
		columns = append(columns, slices.Insert(Pick(cells[k], order), 0, header))
	}
	return columns
}
