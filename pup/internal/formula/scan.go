package formula

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/files/textio"
)

// The limits are far beyond what a person writes. They bound the parser's
// recursion, and the work and memory of an evaluator.
const (
	maxLength  = 10_000 // characters
	maxTokens  = 1000
	maxNesting = 50 // brackets
)

// A token is a number, a name, a function's name, an operator or a bracket.
type token struct {
	kind   kind
	text   string  // as typed
	at     int     // its first character, from 1
	spaced bool    // whether space precedes it
	symbol string  // the usual spelling of a sign or function
	value  float64 // of a number
	name   Name
}

type kind int8

const (
	end kind = iota // follows the last token
	number
	name
	function
	sign // an operator, a bracket or a comma
)

// is reports whether the token is one of the signs.
func (t token) is(symbols ...string) bool { return slices.Contains(symbols, t.symbol) }

// refuse returns an error that names the token, and gives the advice.
func (t token) refuse(advice string) error {
	if t.kind == end {
		return fmt.Errorf("the formula ends too soon; %s", advice)
	}
	return fmt.Errorf("found %s at character %d; %s", textio.Quote(t.text), t.at, advice)
}

// wordPart continues a word. Many scripts write vowels and accents as marks.
const wordPart = `[\pL\pM\p{Nd}_]`

var (
	word = regexp.MustCompile(`^[\pL_]` + wordPart + `*`)
	// A numeral takes in whatever clings to it, so that 15km and 1.2.3 are refused whole.
	numeral = regexp.MustCompile(`^\.?[0-9](?:[eE][+-][0-9]|\.|` + wordPart + `)*`)
	// column is .rate, ["Floor area"] or ['Floor area'].
	column = regexp.MustCompile(`^(?:\.(` + wordPart + `+)|\[\s*(?:("(?:[^"\\]|\\.)+")|'([^']+)')\s*\])`)
	// literal is a text in double, single or a word processor's quotes.
	literal = regexp.MustCompile(`^(?:("(?:[^"\\]|\\.)*")|'([^']*)'|“([^”]*)”)`)
	quote   = regexp.MustCompile(`^["'“]`)
	// punctuation is a sign, or something that another language takes for one.
	punctuation = regexp.MustCompile(`^(?s:\*\*|&&|\|\||[<>=!]=|<>|=[<>]|\?\?|/[/*]|.)`)
)

// signs gives each sign's usual spelling, also for what spreadsheets and word processors write.
var signs = map[string]string{
	"(": "(", ")": ")", ",": ",", "?": "?", ":": ":",
	"+": "+", "-": "-", "−": "-", "*": "*", "×": "*", "/": "/", "÷": "/", "^": "^", "**": "^",
	"<": "<", "<=": "<=", "≤": "<=", ">": ">", ">=": ">=", "≥": ">=", "==": "==", "!=": "!=", "<>": "!=", "≠": "!=",
	"and": "&&", "&&": "&&", "or": "||", "||": "||", "not": "!", "!": "!",
}

const columnAdvice = `write a column as customer.NAME, site.NAME or pair.NAME, or as site["Floor area"] if its name has spaces or signs`

// advise says what to write in place of a sign or function of another language.
func advise(foreign string) string {
	switch foreign {
	case "=":
		return "write == to compare, and do not name the result"
	case "=<", "=>":
		return "write <= or >="
	case "&", "|":
		return `write "and" or "or"`
	case "%", "mod":
		return "write 5% as 0.05, and a remainder as a - b * floor(a / b)"
	case ";":
		return "write one formula, with commas between a function's arguments"
	case "#", "//", "/*":
		return "a formula has no comments, and one / divides"
	case "??":
		return "a formula cannot stand in for an empty cell, so fill it in the file"
	case `"`, "'", "`", "“", "‘":
		return "a formula knows numbers but no text; " + columnAdvice
	case ".":
		return columnAdvice
	case "[", "]", "{", "}":
		return "group with ( and ), and " + columnAdvice
	case "if", "ifelse":
		return "write condition ? a : b"
	case "pow", "power", "²", "³":
		return "write a power as a^b"
	case "log10", "log2":
		return "write ln(x) / ln(10) for the base 10, and likewise for others"
	}
	return "a formula has + - * / ^, comparisons, a ? b : c, and the functions sqrt, exp, log, abs, floor, ceil, round, min and max"
}

// scan cuts the text into tokens, of which the last is the end. A rule also has texts, and more functions.
func scan(text string, isRule bool) ([]token, error) {
	if n := utf8.RuneCountInString(text); n > maxLength {
		return nil, fmt.Errorf("the formula has %d characters; expected at most %d", n, maxLength)
	}
	// A spreadsheet's formula starts with =.
	rest, fromSheet := strings.CutPrefix(strings.TrimLeftFunc(text, unicode.IsSpace), "=")
	var tokens []token
	for {
		trimmed := strings.TrimLeftFunc(rest, unicode.IsSpace)
		t := token{at: 1 + utf8.RuneCountInString(text[:len(text)-len(trimmed)]), spaced: trimmed != rest}
		if trimmed == "" {
			return append(tokens, t), nil
		}
		if err := t.read(trimmed, isRule); err != nil {
			return nil, err
		}
		switch {
		case t.symbol == "log" && (fromSheet || t.text != "log"):
			return nil, t.refuse("a spreadsheet's LOG has the base 10: write ln(x) / ln(10) for that, or ln(x) for the natural logarithm")
		case len(tokens) == maxTokens:
			return nil, t.refuse(fmt.Sprintf("a formula may have at most %d numbers, names and signs, so compute a part of it in a column", maxTokens))
		}
		tokens, rest = append(tokens, t), trimmed[len(t.text):]
	}
}

// read sets the token to the one with which the text starts.
func (t *token) read(text string, isRule bool) error {
	if parts := literal.FindStringSubmatch(text); parts != nil && isRule {
		t.kind, t.text, t.name = name, parts[0], Name{Of: Literal, Column: parts[2] + parts[3]}
		return t.unquote(parts[1])
	} else if t.text = quote.FindString(text); t.text != "" && isRule {
		return t.refuse("close the text with the same kind of quote")
	}
	if t.text = numeral.FindString(text); t.text != "" {
		return t.readNumber()
	}
	isWord := word.MatchString(text)
	if t.text = punctuation.FindString(text); isWord {
		t.text = word.FindString(text)
	}
	lower, rest := strings.ToLower(t.text), text[len(t.text):]
	switch {
	case signs[lower] != "":
		t.kind, t.symbol = sign, signs[lower]
	case isWord && strings.HasPrefix(strings.TrimLeftFunc(rest, unicode.IsSpace), "("):
		if t.kind, t.symbol = function, lower; functions[lower] == nil && isRule && !slices.Contains(ruleFunctions, lower) {
			return t.refuse("there is no such function; " + ruleAdvice)
		} else if functions[lower] == nil && !isRule {
			return t.refuse("there is no such function; " + advise(lower))
		}
	case isWord && (strings.HasPrefix(rest, ".") || strings.HasPrefix(rest, "[")):
		return t.readColumn(lower, rest)
	case isWord:
		t.kind, t.name = name, Name{Column: t.text}
	default:
		t.kind = sign
		return t.refuse(advise(lower))
	}
	return nil
}

func (t *token) readNumber() error {
	x, err := strconv.ParseFloat(t.text, 64)
	t.kind, t.value = number, x
	digits, _, _ := strings.Cut(strings.ToLower(t.text), "e")
	switch {
	case strings.ContainsAny(t.text, "_xX") || err != nil && x == 0:
		return t.refuse("write a number as 1500, 0.5 or 1e6, without a unit, and a product as 2 * distance")
	case err != nil || x == 0 && strings.Trim(digits, "0.") != "":
		return t.refuse("expected a number that is 0, or from 1e-300 to 1e300")
	}
	return nil
}

// readColumn reads the rest of a name such as site.rate.
func (t *token) readColumn(of, rest string) error {
	t.kind = name
	parts := column.FindStringSubmatch(rest)
	if parts == nil || of != "customer" && of != "site" && of != "pair" {
		t.text += rest[:1]
		return t.refuse(columnAdvice)
	}
	t.text, t.name = t.text+parts[0], Name{Of: of, Column: parts[1] + parts[3]}
	return t.unquote(parts[2])
}

// unquote sets the column to a text in double quotes, unless there is none.
func (t *token) unquote(quoted string) (err error) {
	if quoted != "" {
		if t.name.Column, err = strconv.Unquote(quoted); err != nil {
			return t.refuse(`between double quotes, write a backslash as \\ and a line break as \n`)
		}
	}
	return nil
}
