package formula

import (
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/internal/exact"
)

// A side is one side of a rule's comparison: a number plus multiples of sums. Its arithmetic is exact.
type side struct {
	constant *big.Rat
	sums     []Sum
}

func (s side) plus(other side) side {
	return side{new(big.Rat).Add(s.constant, other.constant), slices.Concat(s.sums, other.sums)}
}

func (s side) times(x *big.Rat) side {
	product := side{new(big.Rat).Mul(s.constant, x), slices.Clone(s.sums)}
	for k, sum := range s.sums {
		product.sums[k].Factor = new(big.Rat).Mul(sum.Factor, x)
	}
	return product
}

// A sideReader holds the tokens that are left. Their brackets match.
type sideReader struct{ rest []token }

func readSide(tokens []token) (side, error) {
	r := sideReader{tokens}
	s, err := r.sum()
	if err == nil && r.rest[0].kind != end {
		err = r.unexpected()
	}
	return s, err
}

func (r *sideReader) next() (t token) {
	t, r.rest = r.rest[0], r.rest[1:]
	return t
}

func (r *sideReader) unexpected() error {
	if r.rest[0].is(",") {
		return r.rest[0].refuse(decimalAdvice)
	}
	return r.rest[0].refuse("outside sum(...) and count(...), a rule has only + - * / between its numbers and sums")
}

func (r *sideReader) sum() (side, error) {
	total, err := r.product()
	for err == nil && r.rest[0].is("+", "-") {
		var more side
		if more, err = r.product(); err == nil { // it takes the sign
			total = total.plus(more)
		}
	}
	return total, err
}

func (r *sideReader) product() (side, error) {
	a, err := r.value()
	for err == nil && r.rest[0].is("*", "/") {
		var b side
		operator := r.next()
		switch b, err = r.value(); {
		case err != nil:
		case operator.is("/") && (b.sums != nil || b.constant.Sign() == 0):
			err = operator.refuse("a rule divides only by a number that is not 0; multiply both sides instead")
		case operator.is("/"):
			a = a.times(b.constant.Inv(b.constant))
		case b.sums == nil:
			a = a.times(b.constant)
		case a.sums == nil:
			a = b.times(a.constant)
		default:
			err = operator.refuse("a sum can be multiplied only by a number")
		}
		if err == nil && (a.constant.Num().BitLen() > mostBits || a.constant.Denom().BitLen() > mostBits) {
			err = operator.refuse("the result is too large or too small for a limit")
		}
	}
	return a, err
}

// mostBits bounds the digits of a product, and is just enough for any one number that can be typed.
const mostBits = 1200

func (r *sideReader) value() (side, error) {
	switch t := r.next(); {
	case t.kind == number:
		return side{constant: exact.Decimal(t.value)}, nil
	case t.is("+", "-"):
		s, err := r.value()
		if err == nil && t.is("-") {
			s = s.times(big.NewRat(-1, 1))
		}
		return s, err
	case t.is("("):
		s, err := r.sum()
		if err == nil && !r.rest[0].is(")") {
			return s, r.unexpected()
		} else if err == nil {
			r.next()
		}
		return s, err
	case t.kind == function && t.symbol != string(Share) && slices.Contains(ruleFunctions, t.symbol):
		return r.call(t)
	case t.name.Of == "site":
		return side{}, t.refuse("a column of the sites belongs within sum(...) or count(...)")
	case t.isWord(string(Spacing)), t.isWord(string(Load)), t.isWord(string(Trip)), t.symbol == string(Share):
		return side{}, t.refuse("it stands alone on one side of a rule, with its limit on the other")
	default:
		return side{}, t.refuse(ruleAdvice)
	}
}

func (r *sideReader) call(function token) (s side, err error) {
	last := closing(r.rest, 0)
	sum, argument := Sum{Factor: big.NewRat(1, 1), Function: function.symbol}, r.rest[1:last]
	switch r.rest = r.rest[last+1:]; {
	case sum.Function == "open" && len(argument) == 1 && argument[0].kind == number: // an id such as 7
		argument[0].kind, argument[0].name = name, Name{Of: Literal, Column: argument[0].text}
		sum.Of, err = compile(ended(argument))
	case sum.Function == "open" && len(argument) == 1 && argument[0].name.Of == Literal:
		sum.Of, err = compile(ended(argument))
	case sum.Function == "open":
		err = function.refuse(`it takes one site's id in quotes, as in open("Mill Lane")`)
	case len(argument) > 0:
		sum.Of, err = inner(ended(argument))
	case sum.Function == "sum":
		err = function.refuse("say what to add up, as in sum(site.build_cost), or write count()")
	}
	return side{new(big.Rat), []Sum{sum}}, err
}
