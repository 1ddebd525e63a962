package read

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// An Account says what was understood. A wrong reading is obvious to the files'
// owner from a few names and one cost worked out, and often from nothing else.
type Account struct {
	Name, Kind string // of the file that makes the instance

	Customers, Sites, Cost, Choice string
	Rules                          string // empty if there are none
	NotUsed                        string // empty if all is used
	Assumed                        string // a sentence, if customers have no preferences

	// Unit is that of the distances, and CostUnit that of the costs. DemandName is the demands' header.
	Unit, CostUnit, DemandName string

	Tables map[*study.Table]TableAccount
}

// A TableAccount says what one table holds, and which of its columns no table uses.
type TableAccount struct{ Holds, NotUsed string }

func (p *pricing) account() Account {
	a := Account{Name: p.Name(), Kind: p.Pairs.Kind, Unit: cmp.Or(p.study.Unit, p.Pairs.units[study.Distance]), CostUnit: p.study.CostUnit}
	if p.study.Pairs == nil && p.problem.Geographic {
		a.Unit = "km"
	}
	if a.CostUnit == "" && p.cost.is(byCost) {
		if a.CostUnit = p.Pairs.units[study.Cost]; p.Pairs.currency != 0 {
			a.CostUnit = string(p.Pairs.currency)
		}
	}
	for _, t := range p.study.Tables() {
		a.DemandName = cmp.Or(a.DemandName, t.Columns[study.Demand].Header)
	}
	a.Customers, a.Sites = p.tellCustomers(a.DemandName), p.tellSites()
	a.Cost, a.Choice, a.Rules = p.tellCost(a.Unit), p.tellChoice(), tellRules(p.rules)
	if !p.hasPreferences() && !p.draws && IsDefault(p.chooseBy.text) {
		a.Assumed = fmt.Sprintf("%s (%s) has no preferences, so customers prefer the %s site; --delta draws others", a.Name, a.Kind, p.favourite())
	}
	a.Tables, a.NotUsed = p.tellTables()
	return a
}

// headers returns those that the lists have for some roles.
func (j *Joined) headers(noun study.Role, roles ...study.Role) string {
	var names []string
	for _, list := range j.lists[noun] {
		for _, role := range roles {
			if list.Has(role) {
				addOnce(&names, ColumnName(list.Header, list.At[role]))
			}
		}
	}
	return strings.Join(names, ", ")
}

// tellWho gives the count, where the ids stand, and the first few.
func (j *Joined) tellWho(noun study.Role) string {
	ids, where := j.Pairs.IDs(noun), ""
	switch t := j.study.Pairs; {
	case t == nil || t.Format.IsNumbered():
	case t.Format == study.Pairs:
		where = " (" + ColumnName(j.Pairs.Header, j.Pairs.At[noun]) + ")"
	case t.Format == study.Matrix || t.Format == study.Arrays:
		where = map[bool]string{true: " (its rows)", false: " (its columns)"}[t.Down() == noun]
	default:
		where = map[bool]string{true: " (its origins)", false: " (its destinations)"}[t.Down() == noun]
	}
	text := fmt.Sprintf("%s from %s%s", figure(float64(len(ids.Names))), ids.File, where)
	if ids.Lines == nil {
		return text + ", by number"
	}
	return text + ": " + firstOf(ids)
}

func firstOf(ids *IDs) string {
	const shown = 3
	var names []string
	for _, name := range ids.Names[:min(shown, len(ids.Names))] {
		names = append(names, shortened(name))
	}
	if len(ids.Names) > shown {
		names = append(names, "...")
	}
	return strings.Join(names, ", ")
}

func shortened(id string) string {
	const most = 30
	if letters := []rune(id); len(letters) > most {
		id = string(letters[:most-3]) + "..."
	}
	return readable.ID(id)
}

func (j *Joined) tellCustomers(demands string) string {
	text := j.tellWho(study.Customer)
	if total := 0.0; j.Pairs.Demands != nil {
		for _, demand := range j.Pairs.Demands {
			total += demand
		}
		if demands == "" || strings.EqualFold(demands, "demand") {
			text += "; their demand is " + figure(total) + " in all"
		} else {
			text += "; demand is " + readable.ID(demands) + ", " + figure(total) + " in all"
		}
	} else if !j.Pairs.HasCosts {
		text += "; each has a demand of 1"
	}
	if n := len(j.problem.Scenarios); n > 0 {
		text += fmt.Sprintf("; in %d scenario(s)", n)
	}
	return text
}

func (j *Joined) tellSites() string {
	text := j.tellWho(study.Site)
	for _, status := range []pup.Status{pup.Open, pup.Closed, pup.Rival} {
		if n := j.count(status); n > 0 && (status != pup.Open || j.study.Close == nil) {
			text += fmt.Sprintf("; %d %s", n, map[pup.Status]string{pup.Open: "must be open", pup.Closed: "must stay shut", pup.Rival: "of rivals"}[status])
		}
	}
	part := func(counts bool, role study.Role, plural string) {
		if header := j.headers(study.Site, role); counts && header != "" && Fold(header) != Fold(string(role)) {
			text += "; " + plural + " from " + header
		} else if counts {
			text += "; with " + plural
		}
	}
	part(j.problem.HasOpeningCosts, study.OpeningCost, "opening costs")
	part(j.problem.HasCapacities, study.Capacity, "capacities")
	return text
}

// tellClosing adds to the line on the sites what --close has made of them.
func tellClosing(text string, in *pup.Instance, today int) string {
	if text += fmt.Sprintf("; the plan closes some of today's %d, and opens no other",
		today); in.SitesThatAre(pup.Open) != nil {
		text += "; these stay: " + readable.Abridged(in.SiteIDs(in.SitesThatAre(pup.Open)))
	}
	return text
}

// tellSource says where a pair's value comes from.
func (j *Joined) tellSource(role study.Role, unit string) string {
	p := j.Pairs
	if role == study.Preference && j.Preferences != nil {
		p = j.Preferences
	}
	if unit != "" && role == study.Distance && (!p.Has(role) || unit == p.units[role]) { // a header shows its own
		unit = " in " + unit
	} else {
		unit = ""
	}
	switch {
	case p.Name == "" && j.problem.Geographic:
		return "km on the globe from " + j.headers(study.Customer, study.Locating...)
	case p.Name == "":
		return "the straight line" + unit + " from " + j.headers(study.Customer, study.Locating...)
	case p.Has(role) && p.Kind == "arrays" && len(p.Header) > 1:
		return "the array " + ColumnName(p.Header, p.At[role]) + " of " + p.Name + strings.Replace(unit, " ", ", ", 1)
	case p.Has(role) && p.Kind != "arrays":
		return "the column " + ColumnName(p.Header, p.At[role]) + " of " + p.Name + strings.Replace(unit, " ", ", ", 1)
	case role == study.Preference && p.Kind == "a survey":
		return readable.Abridged(Pick(p.Header, p.Across)) + " from " + p.Name
	}
	return "the value in " + p.Name + strings.Replace(unit, " ", ", ", 1)
}

func (p *pricing) tellFormula(r *boundFormula, unit string) string {
	if r.is(byCost) || r.is(byDistance) || r.is(byPreference) {
		return p.tellSource(study.Role(r.Names()[0].Column), unit)
	}
	text := readable.Line(r.text)
	if r.uses(byDistance) && (r == p.cost || !p.cost.uses(byDistance)) {
		text += ", where distance is " + p.tellSource(study.Distance, unit)
	}
	return text
}

// tellCost works out the first cost that is not 0, among those of a few customers.
func (p *pricing) tellCost(unit string) string {
	const few = 20
	text, example := p.tellFormula(p.cost, unit), ""
	w := p.newPricer()
	for i := 0; i < min(few, len(p.problem.Customers)); i++ {
		if _, err := w.evaluate(i, 0); err != nil {
			break // pricing will come to it
		}
		for k, e := range w.row {
			if site := p.problem.Sites[e.Site]; (example == "" || w.costs[k] != 0) && isFinite(w.costs[k]) && site.Status != pup.Rival {
				sum := figure(w.costs[k])
				if worked := w.costOf.worked(k, figure); strings.Trim(worked, "() ") != sum {
					sum = readable.Line(strings.TrimSpace(worked)) + " = " + sum
				}
				if example = fmt.Sprintf("; %s at %s: %s", p.called(study.Customer, i), p.called(study.Site, e.Site), sum); w.costs[k] != 0 {
					return text + example
				}
			}
		}
	}
	return text + example
}

func (j *Joined) called(noun study.Role, k int) string {
	name := j.Pairs.IDs(noun).Names[k]
	if _, isNumber := textio.Number(name); isNumber {
		return string(noun) + " " + name
	}
	return shortened(name)
}

func (p *pricing) tellChoice() string {
	end, text := map[bool]string{true: "highest", false: "lowest"}[p.study.Prefer == "high"], ""
	switch {
	case p.draws:
		text = fmt.Sprintf("the %s open site, as it seems after a draw within %v of the truth, from seed %d", p.favourite(), *p.study.Delta, seedOf(p.study))
	case p.chooseBy.is(byDistance) && end == "lowest":
		if text = "the nearest open site"; !p.cost.uses(byDistance) {
			text += ", by " + p.tellSource(study.Distance, "")
		}
	case p.chooseBy.is(byCost) && end == "lowest":
		text = "the cheapest open site"
	case p.chooseBy.is(byPreference) && p.ranks != nil && p.study.Preferences.Format == study.Choices:
		text = "the first open site among " + p.tellSource(study.Preference, "")
	case p.chooseBy.is(byPreference):
		text = "the open site with the " + end + " preference: " + p.tellSource(study.Preference, "")
	default:
		text = "the open site with the " + end + " " + p.tellFormula(p.chooseBy, "")
	}
	if p.study.Logit != 0 {
		text += fmt.Sprintf(", give or take the random tastes of a logit, in %d parts from seed %d", p.study.Logit,
			seedOf(p.study))
	}
	if p.reach != none {
		text += "; none beyond " + figure(p.reach)
	}
	return text
}

// tellTables also names each file's columns and rows that play no part. A file may be in the study twice.
func (j *Joined) tellTables() (tables map[*study.Table]TableAccount, unused string) {
	var sources []*Source
	var holds []string
	if j.study.Pairs != nil {
		sources, holds = append(sources, &j.Pairs.Source), append(holds, "")
	}
	for _, list := range slices.Concat(j.lists[study.Customer], j.lists[study.Site]) {
		sources, holds = append(sources, &list.Source), append(holds, figure(float64(len(list.Rows)))+" row(s): "+firstOf(list.IDs))
	}
	if j.Preferences != nil {
		sources, holds = append(sources, &j.Preferences.Source), append(holds, "")
	}
	if j.study.Pairs != nil && j.Pairs.Customers.Lines != nil {
		holds[0] = "customers: " + firstOf(j.Pairs.Customers) + "; sites: " + firstOf(j.Pairs.Sites)
	}
	tables = map[*study.Table]TableAccount{}
	var told []string
	for n, t := range j.study.Tables() {
		s := sources[n]
		same := Indices(sources, func(other *Source) bool { return other.Name == s.Name })
		var columns, parts []string
		for k, header := range s.Header {
			if !IsUnnamed(header) && !slices.ContainsFunc(Pick(sources, same), func(other *Source) bool { return k < len(other.Used) && other.Used[k] }) {
				columns = append(columns, header)
			}
		}
		if tables[t] = (TableAccount{holds[n], readable.IDs(columns)}); len(columns) > 0 {
			parts = append(parts, readable.IDs(columns))
		}
		if len(s.leftOut) > 0 {
			parts = append(parts, "rows left out: "+readable.Abridged(s.leftOut))
		}
		if len(parts) > 0 && same[0] == n {
			told = append(told, s.Name+": "+strings.Join(parts, ", and "))
		}
	}
	return tables, strings.Join(told, "; ")
}

// figure writes a number for a glance: in groups of three digits, and to about four of them after the point.
func figure(x float64) string {
	text := texttable.Round(4, []float64{x}).Grouped(x)
	if strings.Contains(text, ".") && !strings.Contains(text, "e") {
		text = strings.TrimSuffix(strings.TrimRight(text, "0"), ".")
	}
	return text
}
