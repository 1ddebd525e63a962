package formula

import (
	"errors"
	"math/big"
	"slices"
	"strings"
)

// A Rule is a condition on a plan, as its user has written it:
//
//	sum(site.build_cost) + 50 * count(not today) <= 2000
//	share(distance <= 8) >= 0.9 per customer.district
type Rule struct {
	Subject Subject
	Sense   string // "<=", ">=" or "==", with the subject on the left

	Sums      []Sum    // of [Sums]
	Condition *Formula // of [Share]

	// A [Load] or a [Trip] has a formula for its limit, and every other subject a number.
	Limit   *big.Rat
	LimitOf *Formula

	Per *Formula // a single column, as text; nil if the rule has no groups
}

// A Subject is what a rule limits.
type Subject string

// The subjects.
const (
	Sums    Subject = "sum"
	Spacing Subject = "spacing"
	Load    Subject = "load"
	Trip    Subject = "trip"
	Share   Subject = "share"
)

// A Sum is a number times sum(Of), count(Of) or open(Of).
type Sum struct {
	Factor   *big.Rat
	Function string
	Of       *Formula // nil in count(); for open, a single [Literal]
}

// ruleFunctions are those that only a rule has.
var ruleFunctions = []string{"sum", "count", "open", "share"}

const ruleAdvice = `a rule compares sum(...), count(...), open("A"), share(...), spacing, load or trip ` +
	"with a limit, as in sum(site.build_cost) <= 900"

// ParseRule parses a rule. Its errors are like those of [Parse].
func ParseRule(text string) (*Rule, error) {
	tokens, err := scan(text, true)
	if err != nil {
		return nil, err
	}
	r := new(Rule)
	if tokens, err = r.cutGroups(tokens); err != nil {
		return nil, err
	}
	left, right, err := r.cutComparison(tokens)
	if err != nil {
		return nil, err
	}
	if subjectOf(left) == Sums && subjectOf(right) != Sums {
		left, right, r.Sense = right, left, opposites[r.Sense]
	}
	if r.Subject = subjectOf(left); r.Subject == Sums {
		err = r.readSums(left, right)
	} else {
		err = r.readLimit(left, right)
	}
	if err != nil {
		return nil, err
	}
	return r, r.checkGroups()
}

var opposites = map[string]string{"<=": ">=", ">=": "<=", "==": "=="}

// Formulas returns all that the rule has.
func (r *Rule) Formulas() []*Formula {
	all := []*Formula{r.Condition, r.LimitOf, r.Per}
	for _, sum := range r.Sums {
		all = append(all, sum.Of)
	}
	return slices.DeleteFunc(all, func(f *Formula) bool { return f == nil })
}

// Noun returns what the rule's groups hold, and what the formula of its limit is of.
func (r *Rule) Noun() string {
	if r.Subject == Trip || r.Subject == Share {
		return "customer"
	}
	return "site"
}

// cutGroups takes "per COLUMN" off the end.
func (r *Rule) cutGroups(tokens []token) (rest []token, err error) {
	k := slices.IndexFunc(tokens, func(t token) bool { return t.isWord("per") })
	if k < 0 {
		return tokens, nil
	}
	if len(tokens) != k+3 || tokens[k+1].name.Of != "site" && tokens[k+1].name.Of != "customer" {
		return nil, tokens[k].refuse("end the rule with per and one column, as in per site.district")
	}
	tokens[k+1].name.As = Text
	r.Per, err = compile(tokens[k+1:])
	return ended(tokens[:k]), err
}

func (r *Rule) checkGroups() error {
	if r.Per != nil && r.Per.names[0].Of != r.Noun() {
		return r.Per.tokens[0].refuse("this rule's groups are of " + r.Noun() + "s, so write per " + r.Noun() + ".COLUMN")
	}
	return nil
}

func (t token) isWord(word string) bool {
	return t.kind == name && t.name.Of == "" && strings.EqualFold(t.text, word)
}

// ended returns a copy of the tokens with an end behind them.
func ended(tokens []token) []token { return append(slices.Clip(tokens), token{}) }

// cutComparison finds the one comparison that stands in no brackets.
func (r *Rule) cutComparison(tokens []token) (left, right []token, err error) {
	var open []token
	at := -1
	for k, t := range tokens {
		switch {
		case t.is("(") && len(open) == maxNesting:
			return nil, nil, t.refuse("the brackets are too deep")
		case t.is("("):
			open = append(open, t)
		case t.is(")") && len(open) == 0:
			return nil, nil, t.refuse("no ( comes before it")
		case t.is(")"):
			open = open[:len(open)-1]
		case len(open) > 0:
		case t.is("<", ">", "!="):
			return nil, nil, t.refuse("a rule compares with <=, >= or ==")
		case t.is("?"):
			return nil, nil, t.refuse("put the choice in brackets, as in trip <= (customer.urban ? 15 : 40)")
		case t.is("&&", "||"), t.is("<=", ">=", "==") && at >= 0:
			return nil, nil, t.refuse("a rule makes one comparison; give each as a rule of its own")
		case t.is("<=", ">=", "=="):
			at = k
		}
	}
	switch {
	case len(open) > 0:
		return nil, nil, open[0].refuse("close it with )")
	case at < 0:
		return nil, nil, errors.New("found no <=, >= or == outside brackets; " + ruleAdvice)
	case at == 0 || at == len(tokens)-2:
		return nil, nil, tokens[at].refuse("it needs something on either side; " + ruleAdvice)
	}
	r.Sense = tokens[at].symbol
	return ended(tokens[:at]), tokens[at+1:], nil
}

// subjectOf returns [Sums] for any side that is not just one of the other subjects.
func subjectOf(side []token) Subject {
	for _, subject := range []Subject{Spacing, Load, Trip} {
		if len(side) == 2 && side[0].isWord(string(subject)) {
			return subject
		}
	}
	if side[0].kind == function && side[0].symbol == string(Share) && closing(side, 1) == len(side)-2 {
		return Share
	}
	return Sums
}

// closing returns the index of the bracket that closes the one at k. The brackets must match.
func closing(tokens []token, k int) int {
	for depth := 0; ; k++ {
		if tokens[k].is("(") {
			depth++
		} else if tokens[k].is(")") {
			if depth--; depth == 0 {
				return k
			}
		}
	}
}

// readLimit reads a rule whose subject stands alone.
func (r *Rule) readLimit(subject, limit []token) (err error) {
	switch {
	case r.Subject == Spacing && r.Sense != ">=":
		return subject[0].refuse("it has a lower limit, as in spacing >= 5")
	case r.Subject == Trip && r.Sense != "<=":
		return subject[0].refuse("it has an upper limit, as in trip <= 30")
	case r.Subject == Load || r.Subject == Trip:
		r.LimitOf, err = inner(limit)
		return err
	case r.Subject == Share && len(subject) == 4:
		return subject[0].refuse("say which trips count, as in share(distance <= 8)")
	case r.Subject == Share:
		if r.Condition, err = inner(ended(subject[2 : len(subject)-2])); err != nil {
			return err
		}
	}
	side, err := readSide(limit)
	switch r.Limit = side.constant; {
	case err != nil:
		return err
	case side.sums != nil:
		return limit[0].refuse("the limit of " + string(r.Subject) + " is a number")
	case r.Subject == Share && (r.Limit.Sign() < 0 || r.Limit.Cmp(big.NewRat(1, 1)) > 0):
		return limit[0].refuse("a share is from 0 to 1, so write 90% as 0.9")
	}
	return nil
}

// readSums moves the sums to the left, and the numbers to the right.
func (r *Rule) readSums(leftTokens, rightTokens []token) error {
	left, err := readSide(leftTokens)
	if err != nil {
		return err
	}
	right, err := readSide(rightTokens)
	if err != nil {
		return err
	}
	if left.sums == nil {
		left, right, r.Sense = right, left, opposites[r.Sense]
	}
	if left.sums == nil {
		return errors.New("it compares two numbers; " + ruleAdvice)
	}
	left = left.plus(right.times(big.NewRat(-1, 1)))
	r.Sums, r.Limit = left.sums, left.constant.Neg(left.constant)
	return nil
}

// inner compiles a formula within a rule.
func inner(tokens []token) (*Formula, error) {
	for _, t := range tokens {
		if t.kind == function && slices.Contains(ruleFunctions, t.symbol) {
			return nil, t.refuse("it cannot stand within a formula; " + ruleAdvice)
		}
	}
	if err := checkOrder(tokens); err != nil {
		return nil, err
	}
	if err := markTexts(tokens); err != nil {
		return nil, err
	}
	return compile(tokens)
}

// markTexts finds the columns that are compared as text, and refuses a text that is not compared with one.
func markTexts(tokens []token) error {
	isColumn := func(t *token) bool { return t.name.Of == "site" || t.name.Of == "customer" }
	parts := func(k int) bool {
		return k < 0 || tokens[k].kind == end || tokens[k].is("(", ")", ",", "&&", "||", "?", ":")
	}
	for k, t := range tokens {
		if !t.is("==", "!=") || !parts(k-2) || !parts(k+2) {
			continue
		}
		switch a, b := &tokens[k-1], &tokens[k+1]; {
		case isColumn(a) && isColumn(b):
			a.name.As, b.name.As = TextOrNumber, TextOrNumber
		case isColumn(a) && b.name.Of == Literal, isColumn(b) && a.name.Of == Literal:
			a.name.As, b.name.As = Text, Text
		}
	}
	for _, t := range tokens {
		if t.name.Of == Literal && t.name.As != Text {
			return t.refuse(`compare a text with a column of the sites or customers, as in site.kind == "kiosk"`)
		}
	}
	return nil
}
