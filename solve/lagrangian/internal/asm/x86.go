package main

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/mmcloughlin/avo/build"
	avo "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/pass"
	"github.com/mmcloughlin/avo/printer"
	"github.com/mmcloughlin/avo/reg"
)

// An x86 is the machine for AVX-512 and AVX2. It leaves the registers to avo.
type x86 struct {
	*build.Context
	wide bool // AVX-512

	pointers  []reg.Register
	vectors   []reg.VecVirtual
	constants map[constant]avo.Mem
	loops     int
}

func assembleX86(kernels func(isa)) ([]byte, error) {
	x := &x86{Context: build.NewContext(), wide: true, constants: map[constant]avo.Mem{}}
	kernels(isa{x, 64})
	x.wide = false
	kernels(isa{x, 32})
	file, err := x.Result()
	if err != nil {
		return nil, err
	}
	if err := pass.Compile.Execute(file); err != nil {
		return nil, err
	}
	return printer.NewGoAsm(printer.Config{Name: "../asm"}).Print(file)
}

func (x *x86) function(name string, body func()) {
	if x.wide {
		x.Function(name + "AVX512")
	} else {
		x.Function(name + "AVX2")
	}
	x.Attributes(build.NOSPLIT)
	x.SignatureExpr("func(m *struct{})")
	x.pointers = []reg.Register{layout: x.Load(x.Param("m"), x.GP64())}
	body()
	x.VZEROUPPER()
	x.RET()
}

func (x *x86) repeat(count address, body func()) {
	x.loops++
	again, test := fmt.Sprint("loop", x.loops), fmt.Sprint("test", x.loops)
	left := x.GP64()
	x.MOVQ(x.memory(count), left)
	x.JMP(avo.LabelRef(test))
	x.Label(again)
	body()
	x.Label(test)
	x.DECQ(left)
	x.JGE(avo.LabelRef(again))
}

func (x *x86) memory(a address) avo.Mem { return avo.Mem{Base: x.pointers[a.base], Disp: a.offset} }

func (x *x86) cursor(r reg.Register) address {
	x.pointers = append(x.pointers, r)
	return address{base: pointer(len(x.pointers) - 1)}
}

func (x *x86) base(slice int) address {
	r := x.GP64()
	x.MOVQ(x.memory(field(slice)), r)
	return x.cursor(r)
}

func (x *x86) fork(cursor address) address {
	r := x.GP64()
	x.LEAQ(x.memory(cursor), r)
	return x.cursor(r)
}

func (x *x86) advance(cursor address, bytes int) { x.ADDQ(avo.I32(bytes), x.pointers[cursor.base]) }

func (x *x86) skip(cursor, count address, size int) {
	bytes := x.GP64()
	x.IMUL3Q(avo.I32(size), x.memory(count), bytes)
	x.ADDQ(bytes, x.pointers[cursor.base])
}

func (x *x86) item(array, index address, size int) address {
	r := x.GP64()
	x.IMUL3L(avo.U32(size), x.memory(index), r.As32())
	x.ADDQ(x.pointers[array.base], r)
	return x.cursor(r).Offset(array.offset)
}

func (x *x86) scratch() address {
	local := x.AllocLocal(vectorSize)
	return x.cursor(local.Base).Offset(local.Disp)
}

func (x *x86) prefetch(line address) { x.PREFETCHT1(x.memory(line)) }

func (x *x86) operand(o operand) avo.Op {
	switch o := o.(type) {
	case vector:
		return x.vectors[o]
	case address:
		return x.memory(o)
	}
	return x.constant(o.(constant))
}

// constant returns memory that holds c in every lane.
func (x *x86) constant(c constant) avo.Mem {
	if _, ok := x.constants[c]; !ok {
		x.constants[c] = x.StaticGlobal("all" + strings.ReplaceAll(strconv.FormatFloat(float64(c), 'f', -1, 32), ".", "_"))
		x.DataAttributes(build.RODATA | build.NOPTR)
		for lane := 0; lane < vectorSize; lane += 4 {
			x.AddDatum(lane, avo.F32(c))
		}
	}
	return x.constants[c]
}

func (x *x86) register() vector {
	if x.wide {
		x.vectors = append(x.vectors, x.ZMM())
	} else {
		x.vectors = append(x.vectors, x.YMM())
	}
	return vector(len(x.vectors) - 1)
}

// into returns the new vector that the instruction computes from the operands.
func (x *x86) into(instruction func(...avo.Op), from ...avo.Op) vector {
	r := x.register()
	instruction(append(from, x.vectors[r])...)
	return r
}

func (x *x86) zero() vector {
	r := x.register()
	x.VXORPS(x.vectors[r], x.vectors[r], x.vectors[r])
	return r
}

func (x *x86) fixed(c constant) vector {
	if c == 0 {
		return x.zero()
	}
	return x.load(c)
}

func (x *x86) load(from operand) vector      { return x.into(x.VMOVUPS, x.operand(from)) }
func (x *x86) broadcast(from address) vector { return x.into(x.VBROADCASTSS, x.memory(from)) }

func (x *x86) store(a vector, to address)          { x.VMOVUPS(x.vectors[a], x.memory(to)) }
func (x *x86) storeFirstLane(a vector, to address) { x.VMOVSS(x.vectors[a].AsX(), x.memory(to)) }

func (x *x86) compute(op operation, to, a vector, b operand) {
	instructions := [...]func(...avo.Op){
		plus: x.VADDPS, minus: x.VSUBPS, times: x.VMULPS, over: x.VDIVPS, minimum: x.VMINPS, maximum: x.VMAXPS,
		addProduct: x.VFMADD231PS, subtractProduct: x.VFNMADD231PS,
	}
	instructions[op](x.operand(b), x.vectors[a], x.vectors[to])
}

func (x *x86) where(a vector, r relation, b, c operand) vector {
	predicate := [...]avo.U8{equal: 0, less: 1, atMost: 2}[r]
	result := x.register()
	to := x.vectors[result]
	if x.wide {
		mask := x.K()
		x.VCMPPS(predicate, x.operand(b), x.vectors[a], mask)
		x.VMOVUPS_Z(x.operand(c), mask, to)
	} else {
		x.VCMPPS(predicate, x.operand(b), x.vectors[a], to)
		x.VANDPS(x.operand(c), to, to)
	}
	return result
}

func (x *x86) total(a vector) vector {
	whole, half, quarter := x.vectors[a], x.YMM(), x.XMM()
	if x.wide {
		x.VEXTRACTF32X8(avo.U8(1), whole, half)
		x.VADDPS(whole.AsY(), half, half)
	} else {
		x.VMOVAPS(whole, half)
	}
	x.VEXTRACTF128(avo.U8(1), half, quarter)
	x.VADDPS(half.AsX(), quarter, quarter)
	x.VHADDPS(quarter, quarter, quarter)
	x.VHADDPS(quarter, quarter, quarter)
	return x.into(x.VBROADCASTSS, quarter)
}

func (x *x86) gather(floats, indices address) vector {
	r, at := x.zero(), x.memory(floats).Idx(x.operand(x.load(indices)).(reg.Register), 4)
	if x.wide {
		all := x.K()
		x.KXNORW(reg.K0, reg.K0, all)
		x.VGATHERDPS(at, all, x.vectors[r])
	} else {
		all := x.operand(x.zero())
		x.VPCMPEQD(all, all, all)
		x.VGATHERDPS(all, at, x.vectors[r])
	}
	return r
}

func (x *x86) scatterAdd(floats, indices, values address) {
	for lane := 0; lane < vectorSize; lane += 4 {
		at, sum := x.GP64(), x.XMM()
		x.MOVL(x.memory(indices.Offset(lane)), at.As32())
		x.VMOVSS(x.memory(values.Offset(lane)), sum)
		x.VADDSS(x.memory(floats).Idx(at, 4), sum, sum)
		x.VMOVSS(sum, x.memory(floats).Idx(at, 4))
	}
}
