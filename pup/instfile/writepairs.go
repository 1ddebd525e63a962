package instfile

import (
	"iter"
	"slices"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// pairRows yields a header and a row for each usable pair, in each scenario if there
// are any. Where those alone would lose a customer or a site, or change the sites'
// order, it adds rows with "-".
func pairRows(in *pup.Instance) iter.Seq[[]sheet.Cell] {
	return func(yield func([]sheet.Cell) bool) {
		var header []sheet.Cell
		for _, r := range []study.Role{study.Customer, study.Site, study.Cost, study.Preference, study.Distance, study.Demand} {
			if (r != study.Distance || in.HasDistances()) && (r != study.Demand || in.HasDemands()) {
				header = append(header, sheet.Text(string(r)))
			}
		}
		header = append(header, []sheet.Cell{sheet.Text(string(study.Scenario)), sheet.Text(string(study.Probability))}[:len(scenarioCells(in, 0))]...)
		if !yield(header) {
			return
		}
		complete := needAllSites(in)
		var row []sheet.Cell
		for s := range in.NumScenarios() {
			given, tail := in.Given(s), scenarioCells(in, s)
			for i := range given.NumCustomers() {
				choices, leading := bySite(given, i), 0
				if len(choices) == 0 {
					leading = 1
				}
				if complete[i] {
					leading = in.NumSites()
				}
				for j, choice := range withGaps(choices, leading) {
					if row = append(appendPair(row[:0], given, i, j, choice), tail...); !yield(row) {
						return
					}
				}
			}
		}
	}
}

// scenarioCells returns a scenario's id, if there are several, and its probability, if those differ.
func scenarioCells(in *pup.Instance, s int) []sheet.Cell {
	if in.NumScenarios() == 1 {
		return nil
	}
	id, p := in.Scenario(s)
	for other := range in.NumScenarios() {
		if _, q := in.Scenario(other); q != p {
			return []sheet.Cell{sheet.Text(id), sheet.Number(p)}
		}
	}
	return []sheet.Cell{sheet.Text(id)}
}

// needAllSites marks the customers who get a row for every site: the first if the
// sites' order needs it, and those whose usable sites depend on the scenario.
func needAllSites(in *pup.Instance) []bool {
	marked := make([]bool, in.NumOriginals())
	marked[0] = !sitesReadBack(in.Given(0))
	for i := 1; i < in.NumCustomers(); i++ {
		if in.Original(i) == in.Original(i-1) && !slices.EqualFunc(bySite(in, i), bySite(in, i-1), func(a, b pup.Choice) bool { return a.Site == b.Site }) {
			marked[in.Original(i)] = true
		}
	}
	return marked
}

func bySite(in *pup.Instance, i int) []pup.Choice {
	return slices.SortedFunc(slices.Values(in.Ranking(i)), func(a, b pup.Choice) int { return a.Site - b.Site })
}

// withGaps yields the sites of the sorted choices, and nil for each of the
// leading sites that is not among them.
func withGaps(choices []pup.Choice, leading int) iter.Seq2[int, *pup.Choice] {
	return func(yield func(int, *pup.Choice) bool) {
		for j, k := 0, 0; j < leading || k < len(choices); j++ {
			var choice *pup.Choice
			if k < len(choices) && (j >= leading || choices[k].Site == j) {
				choice, j = &choices[k], choices[k].Site
				k++
			}
			if !yield(j, choice) {
				return
			}
		}
	}
}

// sitesReadBack reports whether the usable pairs name all the sites, in an order
// that gives each its index again.
func sitesReadBack(in *pup.Instance) bool {
	names := make([]string, in.NumSites())
	for j := range names {
		names[j] = in.Site(j).ID
	}
	seen := make([]bool, len(names))
	var order []int
	for i := 0; i < in.NumCustomers() && len(order) < len(names); i++ {
		for _, c := range bySite(in, i) {
			if !seen[c.Site] {
				seen[c.Site], order = true, append(order, c.Site)
			}
		}
		if len(in.Ranking(i)) == 0 && !seen[0] {
			return false // its row with "-" would name a site out of turn
		}
	}
	return len(order) == len(names) && (slices.IsSorted(order) || read.OwnNumbers(names) != nil)
}

func appendPair(row []sheet.Cell, in *pup.Instance, i, j int, choice *pup.Choice) []sheet.Cell {
	row = append(row, sheet.Text(in.Who(i).ID), sheet.Text(in.Site(j).ID))
	values := [...]sheet.Cell{sheet.Text(read.Unusable), sheet.Text(read.Unusable), sheet.Text(read.Unusable)}
	if choice != nil {
		values = [...]sheet.Cell{sheet.Number(choice.Cost), sheet.Number(choice.Preference), sheet.Number(choice.Distance)}
	}
	row = append(row, values[:2]...)
	if in.HasDistances() {
		row = append(row, values[2])
	}
	if in.HasDemands() {
		row = append(row, sheet.Number(in.Who(i).Demand))
	}
	return row
}
