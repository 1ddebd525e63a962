package main

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A listing is the instructions of one function for ARM64, which avo does not
// know. They name virtual registers until print gives those real ones.
type listing struct {
	first, body []instruction // first sets the constants
	spans       []span        // of the loops in body
	registers   int
}

// The virtual registers.
type (
	general int
	float   int
)

type instruction struct {
	operands []any
	text     func(operands ...any) string // gets the number of each real register
}

// A span runs from one instruction to another, and includes both.
type span struct{ from, to int }

func (l *listing) general() general {
	l.registers++
	return general(l.registers)
}

func (l *listing) float() float {
	l.registers++
	return float(l.registers)
}

func formatted(format string, operands []any) instruction {
	return instruction{operands, func(operands ...any) string { return fmt.Sprintf(format, operands...) }}
}

func (l *listing) emit(format string, operands ...any) {
	l.body = append(l.body, formatted(format, operands))
}

func (l *listing) emitFirst(format string, operands ...any) {
	l.first = append(l.first, formatted(format, operands))
}

// loop notes that what the body emits may run many times. A register that is first
// named within it must not carry a value from one round to the next.
func (l *listing) loop(body func()) {
	from := len(l.body)
	body()
	l.spans = append(l.spans, span{from, len(l.body) - 1})
}

// lives returns when each operand is in use, counted in instructions from the start
// of body: from its first mention to its last, or to the end of a loop that it enters.
func (l *listing) lives() map[any]span {
	lives := map[any]span{}
	for k, in := range slices.Concat(l.first, l.body) {
		at := k - len(l.first)
		for _, o := range in.operands {
			life, ok := lives[o]
			if !ok {
				life.from = at
			}
			life.to = at
			for _, loop := range l.spans {
				if life.from < loop.from && loop.from <= at {
					life.to = max(life.to, loop.to)
				}
			}
			lives[o] = life
		}
	}
	return lives
}

// A bank lists the virtual register that last held each real one of a kind.
type bank []any

// How many registers of each kind a kernel may use. Above R15 lie those of the
// linker (R16, R17), of macOS and Windows (R18), and of Go (R26 to R30).
const (
	generalRegisters = 16
	floatRegisters   = 32
)

// number returns the real register of a virtual one. At its first mention, that
// is one whose last holder's life has ended. It returns -1 if there is none.
func (b bank) number(virtual any, lives map[any]span) int {
	r := slices.Index(b, virtual)
	if r < 0 {
		r = slices.IndexFunc(b, func(holder any) bool { return holder == nil || lives[holder].to < lives[virtual].from })
	}
	if r >= 0 {
		b[r] = virtual
	}
	return r
}

func (l *listing) print(file *bytes.Buffer) error {
	lives, generals, floats := l.lives(), make(bank, generalRegisters), make(bank, floatRegisters)
	for _, in := range slices.Concat(l.first, l.body) {
		operands := slices.Clone(in.operands)
		for k, o := range operands {
			var r int
			switch o.(type) {
			case general:
				r = generals.number(o, lives)
			case float:
				r = floats.number(o, lives)
			default:
				continue
			}
			if r < 0 {
				return errors.New("out of registers")
			}
			operands[k] = r
		}
		text := in.text(operands...)
		if !strings.HasSuffix(text, ":") {
			file.WriteByte('\t')
		}
		fmt.Fprintln(file, text)
	}
	return nil
}
