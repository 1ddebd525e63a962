package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// layout points at the argument of the function being generated.
var layout reg.Register

// function generates a kernel. Its argument is the package's *layout.
func (v isa) function(name string, body func()) {
	build.TEXT(name+v.name, build.NOSPLIT, "func(m *struct{})")
	layout = build.Load(build.Param("m"), build.GP64())
	body()
	build.VZEROUPPER()
	build.RET()
}

func field(offset int) operand.Mem { return operand.Mem{Base: layout, Disp: offset} }

// base returns a cursor at the start of one of the layout's slices.
func base(slice int) operand.Mem {
	pointer := build.GP64()
	build.MOVQ(field(slice), pointer)
	return operand.Mem{Base: pointer}
}

// fork returns a second cursor at the same place.
func fork(cursor operand.Mem) operand.Mem {
	pointer := build.GP64()
	build.LEAQ(cursor, pointer)
	return operand.Mem{Base: pointer}
}

func length(slice int) operand.Mem { return field(slice + 8) }

func advance(cursor operand.Mem, bytes int) { build.ADDQ(operand.I32(bytes), cursor.Base) }

// skip advances the cursor by count times size.
func skip(cursor, count operand.Mem, size int) {
	bytes := build.GP64()
	build.IMUL3Q(operand.I32(size), count, bytes)
	build.ADDQ(bytes, cursor.Base)
}

// prefetch asks for the item that lies count items past the cursor. The processor
// does not foresee a pass that runs backward through each block.
func prefetch(cursor, count operand.Mem, size int) {
	next := fork(cursor)
	skip(next, count, size)
	for line := 0; line < size; line += vectorSize {
		build.PREFETCHT1(next.Offset(line))
	}
}

var loops int

// repeat runs the body count times, which may be none.
func repeat(count operand.Mem, body func()) {
	loops++
	again, test := fmt.Sprint("loop", loops), fmt.Sprint("test", loops)
	left := build.GP64()
	build.MOVQ(count, left)
	build.JMP(operand.LabelRef(test))
	build.Label(again)
	body()
	build.Label(test)
	build.DECQ(left)
	build.JGE(operand.LabelRef(again))
}
