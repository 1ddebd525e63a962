// Package formula compiles what a user writes for a cost or a preference, such as
//
//	demand * (0.8 * distance + site.rate)
//
// and computes it for a customer's whole row of sites at once.
//
// From the loosest to the tightest, the operators are:
//
//	a ? b : c
//	or ||
//	and &&
//	< <= > >= == !=    1 or 0; a < b <= c is a < b and b <= c
//	+ -
//	* /
//	-a
//	^ **               from the right
//
// Languages disagree on how far not (or !) reaches, so it needs brackets wherever
// that matters. Every number but 0 is true. The functions are sqrt, exp, log or ln,
// abs, floor, ceil, round, min and max.
//
// NaN stands for an empty cell. It makes the result NaN, unless it is only in the
// branch of a ? b : c that is not taken. Results have the same bits on every processor.
package formula

import (
	"slices"
	"strconv"
	"strings"
)

// A Name is something whose value a formula needs.
type Name struct {
	Of     string // "customer", "site" or "pair", or "" for a bare name
	Column string
	As     Form
}

// Literal stands in [Name.Of] for a text in quotes, which is then the Column. Only a [Rule] has such names.
const Literal = "literal"

// A Form says what a formula takes a column's cells for.
type Form int8

// The forms. A text is only ever compared with another, so any number that no other text has can stand for it.
const (
	Number       Form = iota
	Text              // the column is compared with a literal, or makes groups
	TextOrNumber      // it is compared with another column
)

// String returns the name as it must be typed: distance, site.rate, site["Floor area"].
func (n Name) String() string {
	switch {
	case n.Of == "":
		return n.Column
	case n.Column != "" && word.FindString(n.Column) == n.Column:
		return n.Of + "." + n.Column
	}
	return n.Of + "[" + strconv.Quote(n.Column) + "]"
}

// A Formula is a compiled formula. It never changes, so goroutines may share it.
type Formula struct {
	tokens []token
	names  []Name
	steps  []step // each after those that it needs; the last gives the result
}

// Parse compiles a formula. It takes any bare name and any column. An error is
// one line that says where the fault is and what to write, but does not repeat the text.
func Parse(text string) (*Formula, error) {
	tokens, err := scan(text, false)
	if err != nil {
		return nil, err
	}
	if err := checkOrder(tokens); err != nil {
		return nil, err
	}
	return compile(tokens)
}

// Names returns the formula's names, each once, in the order of their first use.
func (f *Formula) Names() []Name { return slices.Clone(f.names) }

// Worked returns the formula as typed, on one line, with values[k] in place of
// Names()[k]. A negative value gets brackets where its sign could be misread.
func (f *Formula) Worked(values []string) string {
	var b strings.Builder
	for k, t := range f.tokens {
		text := t.text
		if t.kind == name {
			text = values[slices.Index(f.names, t.name)]
			if strings.HasPrefix(text, "-") && (k > 0 && f.tokens[k-1].is("+", "-", "*", "/", "^") || f.tokens[k+1].is("^")) {
				text = "(" + text + ")"
			}
		}
		if t.spaced && k > 0 && t.kind != end {
			b.WriteByte(' ')
		}
		b.WriteString(text)
	}
	return b.String()
}

// Refuse returns an error that says where the formula has the name, and gives the advice.
func (f *Formula) Refuse(n Name, advice string) error {
	return f.tokens[slices.IndexFunc(f.tokens,
		func(t token) bool { return t.kind == name && t.name == n })].refuse(advice)
}

// Computes reports whether the formula is more than one name or number.
func (f *Formula) Computes() bool { return len(f.steps) > 1 }

// Comparisons returns each column that is compared with a literal, and that literal.
func (f *Formula) Comparisons() (pairs [][2]Name) {
	for k, t := range f.tokens {
		switch {
		case t.name.Of != Literal || t.name.As != Text:
		case f.tokens[k+1].is("==", "!="):
			pairs = append(pairs, [2]Name{f.tokens[k+2].name, t.name})
		default:
			pairs = append(pairs, [2]Name{f.tokens[k-2].name, t.name})
		}
	}
	return pairs
}
