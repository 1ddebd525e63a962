package formula

import (
	"errors"
	"fmt"
	"strings"
)

// checkOrder checks that values and operators take turns and that brackets
// match. It also refuses what people read in two ways, though the parser would pick one.
func checkOrder(tokens []token) error {
	if len(tokens) == 1 {
		return errors.New("the formula is empty; write one such as demand * distance")
	}
	groups := []group{{}} // the whole formula, and each bracket that is open
	wantValue := true
	for k, t := range tokens {
		g := &groups[len(groups)-1]
		startsValue := t.kind == number || t.kind == name || t.kind == function || t.is("(", "!")
		var err error
		switch {
		case wantValue && t.is("&&", "||"):
			err = t.refuse("write it between two conditions, as in a > 1 and b > 1")
		case wantValue && !startsValue && !t.is("+", "-"):
			err = t.refuse("expected a number or a name")
		case !wantValue && startsValue:
			err = missingOperator(tokens[k-1], t)
		case t.is("(") && len(groups) > maxNesting:
			err = t.refuse(fmt.Sprintf("brackets may be at most %d deep", maxNesting))
		case t.is("("):
			groups = append(groups, group{open: t, listing: k > 0 && tokens[k-1].kind == function && takesMany(tokens[k-1].symbol)})
		case t.is(")") && len(groups) == 1:
			err = t.refuse("no ( comes before it")
		case t.kind == end && len(groups) > 1:
			err = g.open.refuse("close it with )")
		case t.is(")") || t.kind == end:
			err, groups = g.close(), groups[:len(groups)-1]
		case t.is(","):
			err = g.comma(tokens[k-1], t, tokens[k+1])
		case t.is("!"):
			g.not = &tokens[k]
		case !wantValue:
			err = g.operator(&tokens[k])
		}
		if err != nil {
			return err
		}
		wantValue = t.kind != number && t.kind != name && !t.is(")")
	}
	return nil
}

func missingOperator(before, t token) error {
	if before.name.Of != "" && t.kind != sign {
		return t.refuse("expected an operator such as * before it, or else " + columnAdvice)
	}
	return t.refuse("expected an operator such as * before it")
}

// A group is the whole formula, or what stands in a pair of brackets.
type group struct {
	open    token
	listing bool // whether it holds the arguments of min or max
	commas  int
	decimal *token // a comma between digits, with those digits

	// Since the last and, or, ?, : or comma:
	not, comparison *token
}

// operator notes an operator between two values.
func (g *group) operator(t *token) error {
	switch {
	case t.is("&&", "||", "?", ":", ","):
		g.not, g.comparison = nil, nil
	case g.not != nil:
		return g.not.refuse(fmt.Sprintf("show how far it reaches: write not (a %[1]s b), or (not a) %[1]s b", t.symbol))
	case t.is("<", "<=", ">", ">=", "==", "!="):
		if g.comparison != nil && (t.is("==", "!=") || g.comparison.is("==", "!=")) {
			return t.refuse(`join two comparisons with "and", or put one in brackets`)
		}
		g.comparison = t
	}
	return nil
}

const decimalAdvice = "write a number with a decimal point and no commas, as in 1500.5"

func (g *group) comma(before, t, after token) error {
	const digits = "0123456789"
	if before.kind == number && after.kind == number && !t.spaced && !after.spaced && strings.Trim(before.text, digits) == "" {
		g.decimal = &token{kind: number, text: before.text + t.text + after.text, at: before.at}
	}
	switch {
	case !g.listing && g.decimal != nil:
		return g.decimal.refuse(decimalAdvice)
	case !g.listing:
		return t.refuse("only min and max take more than one argument; for two decimals write round(x * 100) / 100")
	}
	g.commas++
	return g.operator(&t)
}

// close refuses max(x, 1,5), which may mean 1.5. In max(0,5 * x) the comma can only part two arguments.
func (g *group) close() error {
	switch {
	case g.listing && g.commas == 0:
		return g.open.refuse("min and max take two or more arguments, as in min(distance, 15)")
	case g.decimal != nil && g.commas > 1:
		return g.decimal.refuse(decimalAdvice + ", or put a space after the comma between two arguments")
	}
	return nil
}
