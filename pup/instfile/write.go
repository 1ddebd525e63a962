package instfile

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A Format is a kind of file that [Write] writes.
type Format string

// The plain file, and the tables with a row for each usable pair.
const (
	Plain Format = "plain"
	CSV   Format = "csv"
	TSV   Format = "tsv"
	XLSX  Format = "xlsx"
)

// FormatOf returns the table format that the path's extension names, less any
// .gz, and [Plain] for every other path.
func FormatOf(path string) Format {
	if format, ok := sheet.FormatOf(path); ok {
		return Format(format)
	}
	return Plain
}

// Write writes the instance, with every number exact. [Read] gives the same
// instance back, but for what [Losses] lists.
func Write(w io.Writer, in *pup.Instance, format Format) error {
	if in.SideRules() != nil {
		return errors.New("an instance file cannot hold rules, and without them it is another problem; " +
			"pupgen init writes a study that has them, and --rule none leaves a study's rules out")
	}
	if in.Minimizes() != pup.TotalCost {
		return errors.New("an instance file cannot hold an objective, and without it is another problem; " +
			"pupgen init writes a study that has it, and --minimize cost overrides a study's")
	} else if !in.HasOnly(pup.BasicRules | pup.CapacityRule) {
		return pup.ErrOtherRule
	}
	if logit, _ := in.Logit(); logit != nil {
		return errors.New("an instance file cannot hold the parts of --logit; pupgen init writes a study that has it")
	}
	in = in.RivalsAsCandidates()
	if err := in.CheckRoom("an instance file", 0); err != nil {
		return err
	}
	switch format {
	case Plain:
		if in.HasScenarios() {
			return errors.New("a plain file cannot hold scenarios; write a table such as .csv")
		}
		if in.P() == 0 {
			return errors.New("a plain file must say how many sites to open; give -p, or write a table such as .csv")
		}
		return writePlain(w, in)
	case CSV, TSV, XLSX:
		if err := sheet.CheckRows(sheet.Format(format), pairsInAllScenarios(in)); err != nil {
			return err
		}
		return sheet.Write(w, sheet.Format(format), pairRows(in))
	}
	return fmt.Errorf("unknown format %q; expected plain, csv, tsv or xlsx", format)
}

func pairsInAllScenarios(in *pup.Instance) (pairs int) {
	if !in.HasScenarios() {
		return in.NumPairs()
	}
	for i := range in.NumCustomers() {
		pairs += len(in.Ranking(i)) * len(in.Scenarios(i))
	}
	return pairs
}

// Losses returns a sentence for each part of the instance that the format
// cannot hold, with the flags that bring it back where there are any.
func Losses(in *pup.Instance, format Format) []string {
	c := takeCensus(in)
	holder, siteIDs := "a table of pairs", c.siteIDs
	if format == Plain {
		holder, siteIDs = "a plain file", numbers(len(c.siteIDs))
	}
	flagP := "-p"
	if in.P() > max(1, len(c.open)) { // any less may be what Options.OptionalP made up
		flagP += " " + strconv.Itoa(in.P())
	}
	demands := "demands and distances, which only reports use"
	if in.HasDemands() && (in.HasCapacities() || in.HasUnservedCost()) {
		demands = "demands and distances: give the demands with --customers"
	}
	unserved := ""
	if in.HasUnservedCost() {
		unserved = readable.Amount(in.Stated().UnservedCost)
	}
	least, most := in.OpenRange()
	var losses []string
	for _, loss := range []struct {
		when bool
		what string
	}{
		{format == Plain && (!isNumbered(c.customerIDs) || !isNumbered(c.siteIDs)), "ids: customers and sites go by their numbers"},
		{format == Plain && (in.HasDemands() || in.HasDistances()), demands},
		{format != Plain && slices.ContainsFunc(slices.Concat(c.customerIDs, c.siteIDs), isPadded), "the space around ids"},
		{c.located, "coordinates"},
		{format != Plain && least == most, "P: read it with " + flagP},
		{least != most, fmt.Sprintf("the limits on the number of sites: read it with --at-least %d --at-most %d", least, most)},
		{in.HasOpeningCosts(), "opening costs: read it with --opening-costs and a --sites file that has them"},
		{in.HasCapacities(), "capacities: read it with --capacities and a --sites file that has them"},
		{unserved != "", "the cost of the unserved: read it with --unserved-cost " + unserved},
		{len(c.open) > 0, "forced sites: read it with --open " + flagList(c.open, siteIDs)},
		{len(c.closed) > 0, "forced sites: read it with --closed " + flagList(c.closed, siteIDs)},
		{len(c.rivals) > 0, "rivals: read it with --rivals " + flagList(c.rivals, siteIDs)},
		{in.Ties() == pup.Pessimistic && in.NumTied() > 0, "the rule for ties: read it with --ties pessimistic"},
	} {
		if loss.when {
			losses = append(losses, holder+" cannot hold "+loss.what)
		}
	}
	return losses
}

// A census gathers what an instance holds beside its pairs.
type census struct {
	customerIDs, siteIDs []string
	open, closed, rivals pup.Plan
	located              bool
}

func takeCensus(in *pup.Instance) (c census) {
	for i := range in.NumCustomers() {
		c.customerIDs = append(c.customerIDs, in.Who(i).ID)
		c.located = c.located || in.Who(i).Location != nil
	}
	for j := range in.NumSites() + in.NumRivals() {
		site := in.Site(j)
		c.siteIDs = append(c.siteIDs, site.ID)
		c.located = c.located || site.Location != nil
		switch site.Status {
		case pup.Open:
			c.open = append(c.open, j)
		case pup.Closed:
			c.closed = append(c.closed, j)
		case pup.Rival:
			c.rivals = append(c.rivals, j)
		}
	}
	return c
}

func numbers(n int) []string {
	ids := make([]string, n)
	for k := range ids {
		ids[k] = strconv.Itoa(k + 1)
	}
	return ids
}

func isNumbered(ids []string) bool { return slices.Equal(ids, numbers(len(ids))) }

func isPadded(id string) bool { return id != strings.TrimSpace(id) }

// flagList spells the sites as --open and --closed take them.
func flagList(sites pup.Plan, ids []string) string {
	var items []string
	for _, j := range sites {
		items = append(items, ids[j])
	}
	return study.Argument(items...)
}
