package read

import (
	"fmt"
	"math"
	"math/big"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/exact"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A rule is one of the study's, with its formulas bound to the files. It numbers customers and sites
// as the files do, and becomes a [pup.SideRule] once the instance and today's sites are known.
type rule struct {
	*formula.Rule
	text   string
	bound  map[*formula.Formula]*boundFormula
	opened map[*formula.Formula]int // the site of each open("A")
	groups []group
	meets  [][]*big.Int // of a share, as the instance numbers them
}

type group struct {
	name    string
	members []int
}

// ruleError says which rule a fault is in.
func (j *Joined) ruleError(text string, err error) error {
	return j.study.At("rules", fmt.Errorf("the rule `%s`: %w", readable.Line(text), err))
}

func (j *Joined) bindRules() (rules []*rule, err error) {
	for _, text := range j.study.Rules {
		r := &rule{text: strings.TrimSpace(text), bound: map[*formula.Formula]*boundFormula{}}
		r.opened = map[*formula.Formula]int{}
		if r.Rule, err = formula.ParseRule(r.text); err == nil {
			err = j.bindRule(r)
		}
		if err != nil {
			return nil, j.ruleError(r.text, err)
		}
		rules = append(rules, r)
	}
	return rules, nil
}

func (j *Joined) bindRule(r *rule) error {
	for _, f := range r.Formulas() {
		of := r.Noun()
		if f == r.Condition {
			of = "pair"
		}
		bound := &boundFormula{Formula: f, text: r.text}
		for _, name := range f.Names() {
			in := j.ruleInput(name, of)
			if in == nil {
				return f.Refuse(name, j.adviseName(name, of))
			}
			bound.inputs = append(bound.inputs, in)
		}
		if r.bound[f] = bound; f != r.Per {
			if err := j.checkTexts(f, r); err != nil {
				return err
			}
		}
	}
	return j.findGroups(r)
}

// today is the name that is 1 for a site that is open today.
const today = "today"

// ruleInput returns nil for a name that a formula of a site, a customer or a pair does not have.
func (j *Joined) ruleInput(name formula.Name, of string) input {
	switch fits := of == "pair" || name.Of == of || of == "customer" && name == (formula.Name{Column: "demand"}); {
	case name.Of == formula.Literal:
		code := j.codeOf(name.Column, formula.Text)
		return func(_ int, _ []Entry, values []float64) []float64 { return append(values, code) }
	case name == formula.Name{Column: today} && of == "site":
		return ofEntry(func(e *Entry) float64 { return j.isToday[e.Site] })
	case !fits:
		return nil
	case name.As != formula.Number:
		return j.textInput(name)
	}
	return j.input(name)
}

func (j *Joined) adviseName(name formula.Name, of string) string {
	known := j.knownNames(name.As != formula.Number)
	if of != "pair" {
		known = slices.DeleteFunc(known, func(s string) bool {
			return !strings.HasPrefix(s, of) && (s != "demand" || of != "customer" || name.As != formula.Number)
		})
	}
	if of == "site" && name.As == formula.Number {
		known = append(known, today)
	}
	advice := "the files do not have it"
	if name == (formula.Name{Column: byDistance}) && of == "pair" {
		advice = "the files have only costs, so give --values distance if those are distances"
	}
	if of != "pair" && name.Of != of && j.ruleInput(name, "pair") != nil {
		advice = "the formula here is of a " + of
	}
	_, shortest, _ := strings.Cut(readable.Nearest(name.String(), known), ".")
	if name.Of == "" || readable.Nearest(name.Column, []string{shortest}) != "" { // "site." alone makes no likeness
		advice += hintAt(name, known)
	}
	return advice + "; expected one of " + strings.Join(known, ", ")
}

// findGroups leaves rivals out, as no rule is about them.
func (j *Joined) findGroups(r *rule) error {
	noun := study.Role(r.Noun())
	var cells []string
	if r.Per != nil {
		cells = j.cells(r.Per.Names()[0])
	}
	index, empty := map[string]int{}, 0
	for k := range j.Pairs.IDs(noun).Names {
		name := ""
		if noun == study.Site && j.problem.Sites[k].Status == pup.Rival {
			continue
		} else if cells != nil {
			if name = cells[k]; name == "" {
				empty++
				continue
			}
		}
		if _, known := index[name]; !known {
			index[name], r.groups = len(r.groups), append(r.groups, group{name: name})
		}
		r.groups[index[name]].members = append(r.groups[index[name]].members, k)
	}
	if r.Per == nil {
		return nil
	}
	column, folded := r.Per.Names()[0], map[string]string{}
	if len(r.groups) == 0 {
		return r.Per.Refuse(column, "all its cells are empty, so there is no group")
	} else if empty > 0 {
		j.notef("%d %s(s) have an empty %s, and are in no group", empty, noun, column)
	}
	for _, g := range r.groups {
		if other, twice := folded[strings.ToLower(g.name)]; twice {
			j.notef("%s has both %q and %q, which count as two groups", column, other, g.name)
		}
		folded[strings.ToLower(g.name)] = g.name
	}
	return nil
}

// limitsTheCount reports whether the rule puts a ceiling on a sum, or on the number of all sites.
func (r *rule) limitsTheCount() bool {
	return slices.ContainsFunc(r.Sums, func(sum formula.Sum) bool {
		isCeiling := r.Sense == "==" || (r.Sense == "<=") == (sum.Factor.Sign() > 0)
		return isCeiling && (sum.Function == "sum" || sum.Of == nil && r.Per == nil && len(r.Sums) == 1)
	})
}

func (r *rule) usesToday() bool {
	return slices.ContainsFunc(r.Formulas(), func(f *formula.Formula) bool { return r.bound[f].uses(today) })
}

func tellRules(rules []*rule) string {
	var told []string
	for _, r := range rules {
		if told = append(told, r.text); r.Per != nil {
			told[len(told)-1] += fmt.Sprintf(" (%d group(s))", len(r.groups))
		}
	}
	return strings.Join(told, "; ")
}

// A numbering gives the instance's number for each of the files' customers and sites, and -1 for a rival.
type numbering struct{ customers, sites []int }

func (j *Joined) numbering() (n numbering) {
	order := func(ids *IDs) []int {
		if own := OwnNumbers(ids.Names); own != nil {
			return own
		}
		return Indices(ids.Names, func(string) bool { return true })
	}
	n.customers, n.sites = order(j.Pairs.Customers), order(j.Pairs.Sites)
	at := make([]int, len(n.sites))
	for k, place := range n.sites {
		at[place] = k
	}
	own := 0
	for _, k := range at {
		if n.sites[k] = -1; j.problem.Sites[k].Status != pup.Rival {
			n.sites[k], own = own, own+1
		}
	}
	return n
}

// markPairs finds the pairs that count toward a share. It comes before the choices are listed.
func (p *pricing) markPairs(r *rule, n numbering) error {
	w, condition := p.newPricer(), r.bound[r.Condition].start()
	r.meets = make([][]*big.Int, len(n.customers))
	var values []float64
	for i, number := range n.customers {
		for s := range max(1, len(p.problem.Scenarios)) {
			if _, err := w.evaluate(i, s); err != nil {
				return err
			}
			values = condition.of(i, w.row, values)
			words := make([]big.Word, len(n.sites)/bits.UintSize+1)
			for k, e := range w.row {
				switch site, j := p.problem.Sites[e.Site], n.sites[e.Site]; {
				case j < 0 || values[k] == 0:
				case !math.IsNaN(values[k]):
					words[j/bits.UintSize] |= 1 << (j % bits.UintSize)
				case site.Status != pup.Closed && e.Distance <= p.reach:
					return p.ruleError(r.text, fmt.Errorf("it has no value for customer %q at site %q: %s",
						p.problem.Customers[i].ID, site.ID, condition.whyNot(k, values[k])))
				}
			}
			r.meets[number] = append(r.meets[number], new(big.Int).SetBits(words))
		}
	}
	return nil
}

var (
	ruleKinds = map[formula.Subject]pup.RuleKind{
		formula.Sums: pup.SumRule, formula.Spacing: pup.SpacingRule, formula.Load: pup.LoadRule,
		formula.Trip: pup.TripRule, formula.Share: pup.ShareRule,
	}
	senses = map[string]pup.Sense{"<=": pup.AtMost, ">=": pup.AtLeast, "==": pup.Exactly}
)

// sideRule states the rule for the instance.
func (r *rule) sideRule(in *pup.Instance, n numbering) (*pup.SideRule, error) {
	side := &pup.SideRule{Text: r.text, Kind: ruleKinds[r.Subject], Sense: senses[r.Sense], Meets: r.meets}
	if r.Subject == formula.Spacing {
		side.Exempt = in.SitesThatAre(pup.Open)
	}
	numbers, v := n.sites, valuer{rule: r, in: in, numbering: n, started: map[*formula.Formula]*evaluation{}}
	if r.Noun() == "customer" {
		numbers = n.customers
	}
	for _, g := range r.groups {
		stated := pup.Group{Name: g.name, Limit: r.Limit}
		for _, k := range slices.SortedFunc(slices.Values(g.members),
			func(a, b int) int { return numbers[a] - numbers[b] }) {
			value, err := v.valueOf(k)
			if err != nil {
				return nil, err
			} else if value != nil {
				stated.Values = append(stated.Values, value)
			}
			stated.Members = append(stated.Members, numbers[k])
		}
		side.Groups = append(side.Groups, stated)
	}
	return side, nil
}

// A valuer works out a rule's formulas for single customers or sites.
type valuer struct {
	*rule
	numbering
	in      *pup.Instance
	started map[*formula.Formula]*evaluation
}

// valueOf returns a member's factor or limit, or nil if the rule has neither.
func (v valuer) valueOf(k int) (*big.Rat, error) {
	if v.LimitOf != nil {
		return v.compute(v.LimitOf, k)
	} else if v.Sums == nil {
		return nil, nil
	}
	total := new(big.Rat)
	for _, sum := range v.Sums {
		x, err := big.NewRat(1, 1), error(nil)
		switch {
		case sum.Function == "open" && k != v.opened[sum.Of]:
			continue
		case sum.Function != "open" && sum.Of != nil:
			if x, err = v.compute(sum.Of, k); err != nil {
				return nil, err
			} else if sum.Function == "count" && x.Sign() != 0 {
				x.SetInt64(1)
			}
		}
		total.Add(total, x.Mul(x, sum.Factor))
	}
	return total, nil
}

// compute takes a formula's result to 15 digits, which undoes the rounding in such as 3 * 1.1.
// A site that must stay shut need have no value.
func (v valuer) compute(f *formula.Formula, k int) (*big.Rat, error) {
	if v.started[f] == nil {
		v.started[f] = v.bound[f].start()
	}
	e := v.started[f]
	x := e.of(k, []Entry{{Choice: pup.Choice{Site: k}}}, nil)[0]
	switch {
	case !isFinite(x) && v.Noun() == "customer":
		i := 0
		for v.in.Original(i) != v.customers[k] {
			i++
		}
		return nil, fmt.Errorf("it has no finite value for customer %q: %s", v.in.Who(i).ID, e.whyNot(0, x))
	case !isFinite(x) && v.in.Site(v.sites[k]).Status == pup.Closed:
		x = 0
	case !isFinite(x):
		site, hint := v.in.Site(v.sites[k]), ""
		if site.Status == pup.Open && v.Sums != nil {
			hint = "; sites that must be open count too, unless the formula starts with today ? 0 :"
		}
		return nil, fmt.Errorf("it has no finite value for site %q: %s%s", site.ID, e.whyNot(0, x), hint)
	case f.Computes() && x != math.Trunc(x):
		x, _ = strconv.ParseFloat(strconv.FormatFloat(x, 'e', 14, 64), 64)
	}
	return exact.Decimal(x), nil
}
