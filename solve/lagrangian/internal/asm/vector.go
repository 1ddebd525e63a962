package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// An isa is an instruction set. Its methods are arithmetic on vectors of
// float32; unless they say otherwise, they return a new register.
type isa struct {
	name  string
	width int // of a register, in bytes
}

type vector = reg.VecVirtual

func (v isa) wide() bool { return v.width == vectorSize }

func (v isa) register() vector {
	if v.wide() {
		return build.ZMM()
	}
	return build.YMM()
}

// eachPart visits the offset of each register's worth of lanes.
func (v isa) eachPart(body func(part int)) {
	for part := 0; part < vectorSize; part += v.width {
		body(part)
	}
}

// parts makes a register for each part, to hold all the lanes.
func (v isa) parts(start func(part int) vector) map[int]vector {
	registers := map[int]vector{}
	v.eachPart(func(part int) { registers[part] = start(part) })
	return registers
}

var constants = map[float32]operand.Mem{}

// constant returns memory that holds x in every lane.
func constant(x float32) operand.Mem {
	if _, ok := constants[x]; !ok {
		constants[x] = build.GLOBL(strings.ReplaceAll(fmt.Sprint("all", strconv.FormatFloat(float64(x), 'f', -1, 32)), ".", "_"), build.RODATA|build.NOPTR)
		for lane := 0; lane < vectorSize; lane += 4 {
			build.DATA(lane, operand.F32(x))
		}
	}
	return constants[x]
}

func (v isa) zero() vector {
	r := v.register()
	build.VXORPS(r, r, r)
	return r
}

func (v isa) load(from operand.Op) vector {
	r := v.register()
	build.VMOVUPS(from, r)
	return r
}

func (v isa) store(r vector, to operand.Mem) { build.VMOVUPS(r, to) }

func (v isa) broadcast(from operand.Op) vector {
	r := v.register()
	build.VBROADCASTSS(from, r)
	return r
}

func (v isa) binary(instruction func(...operand.Op), a vector, b operand.Op) vector {
	r := v.register()
	instruction(b, a, r)
	return r
}

func (v isa) add(a vector, b operand.Op) vector { return v.binary(build.VADDPS, a, b) }
func (v isa) sub(a vector, b operand.Op) vector { return v.binary(build.VSUBPS, a, b) }
func (v isa) mul(a vector, b operand.Op) vector { return v.binary(build.VMULPS, a, b) }
func (v isa) div(a vector, b operand.Op) vector { return v.binary(build.VDIVPS, a, b) }
func (v isa) min(a vector, b operand.Op) vector { return v.binary(build.VMINPS, a, b) }
func (v isa) max(a vector, b operand.Op) vector { return v.binary(build.VMAXPS, a, b) }

func (v isa) clip(a vector) vector { return v.min(v.max(a, constant(0)), constant(1)) }

// addTo adds b to a, in place.
func (v isa) addTo(a vector, b operand.Op) { build.VADDPS(b, a, a) }

// subFrom takes b from a, in place.
func (v isa) subFrom(a vector, b operand.Op) { build.VSUBPS(b, a, a) }

// mulAdd returns a + b·c in a's register.
func (v isa) mulAdd(a, b vector, c operand.Op) vector {
	build.VFMADD231PS(c, b, a)
	return a
}

// mulSub returns a - b·c in a's register.
func (v isa) mulSub(a, b vector, c operand.Op) vector {
	build.VFNMADD231PS(c, b, a)
	return a
}

// A predicate is a comparison, as VCMPPS numbers them.
type predicate = operand.U8

const (
	equal predicate = iota
	less
	atMost
)

// where returns c in the lanes where a stands in the relation to b, and zero elsewhere.
func (v isa) where(a vector, relation predicate, b, c operand.Op) vector {
	r := v.register()
	if v.wide() {
		mask := build.K()
		build.VCMPPS(relation, b, a, mask)
		build.VMOVUPS_Z(c, mask, r)
	} else {
		build.VCMPPS(relation, b, a, r)
		build.VANDPS(c, r, r)
	}
	return r
}

// gather returns the floats that the indices point at.
func (v isa) gather(floats, indices operand.Mem) vector {
	r, at := v.zero(), floats.Idx(v.load(indices), 4)
	if v.wide() {
		all := build.K()
		build.KXNORW(reg.K0, reg.K0, all)
		build.VGATHERDPS(at, all, r)
	} else {
		all := v.zero()
		build.VPCMPEQD(all, all, all)
		build.VGATHERDPS(all, at, r)
	}
	return r
}

// total returns the sum of a's lanes, in every lane.
func (v isa) total(a vector) vector {
	half, quarter := build.YMM(), build.XMM()
	if v.wide() {
		build.VEXTRACTF32X8(operand.U8(1), a, half)
		build.VADDPS(a.AsY(), half, half)
	} else {
		build.VMOVAPS(a, half)
	}
	build.VEXTRACTF128(operand.U8(1), half, quarter)
	build.VADDPS(half.AsX(), quarter, quarter)
	build.VHADDPS(quarter, quarter, quarter)
	build.VHADDPS(quarter, quarter, quarter)
	return v.broadcast(quarter)
}
