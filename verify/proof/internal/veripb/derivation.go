package veripb

import (
	"bufio"
	"math/big"
	"strconv"

	"github.com/pupgen/pupgen/verify/proof/internal/wide"
)

// A derivation writes VeriPB's rules, and counts the constraints that they add.
type derivation struct {
	w    *bufio.Writer
	last id
}

// add writes a rule that adds a constraint.
func (d *derivation) add(format string, args ...any) id {
	printf(d.w, format+";\n", args...)
	d.last++
	return d.last
}

func (d *derivation) pol(s sum) id { return d.add("pol%s", s) }

// rup has VeriPB find a constraint by propagation: on the hints, or without any on all that it holds.
func (d *derivation) rup(constraint string, hints ...id) id {
	if len(hints) == 0 {
		return d.add("rup %s", constraint)
	}
	return d.add("rup %s : ~%s", constraint, list(hints))
}

func (d *derivation) forget(ids ...id) {
	if len(ids) > 0 {
		printf(d.w, "del id%s;\n", list(ids))
	}
}

func list(ids []id) (text []byte) {
	for _, c := range ids {
		text = appendNumber(text, int64(c))
	}
	return text
}

func appendNumber(text []byte, n int64) []byte { return strconv.AppendInt(append(text, ' '), n, 10) }

// A sum is constraints times factors, in the reverse Polish notation of the rule pol.
type sum []byte

func sumOf(first id) sum { return appendNumber(nil, int64(first)) }

// plus adds a constraint times a factor that is not negative.
func (s sum) plus(c id, factor int64) sum {
	if factor == 0 {
		return s
	}
	first := len(s) == 0
	if s = appendNumber(s, int64(c)); factor != 1 {
		s = append(appendNumber(s, factor), " *"...)
	}
	if first {
		return s
	}
	return append(s, " +"...)
}

// either adds one of two opposite constraints: up for a positive factor, down for a negative one.
func (s sum) either(up, down id, factor wide.Int) sum {
	if factor.Negative() {
		up = down
	}
	return s.plusBig(up, factor.Big())
}

// plusEquation adds an equation times any factor, to a sum that is not empty.
func (s sum) plusEquation(c id, factor *big.Int) sum {
	if factor.Sign() < 0 {
		c++
	}
	return s.plusBig(c, factor)
}

// plusBig adds a constraint times the size of a factor, to a sum that is not empty.
func (s sum) plusBig(c id, factor *big.Int) sum {
	if factor.Sign() == 0 {
		return s
	}
	s = append(appendNumber(s, int64(c)), ' ')
	return append(new(big.Int).Abs(factor).Append(s, 10), " * +"...)
}

// divided rounds up.
func (s sum) divided(by int64) sum { return append(appendNumber(s, by), " d"...) }
