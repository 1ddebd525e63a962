package main

// An isa is an instruction set, as the kernels use it. Its methods are arithmetic
// on vectors of float32; unless they say otherwise, they return a new one.
type isa struct {
	machine
	width int // of a vector, in bytes
}

// eachPart visits the offset of each vector's worth of lanes.
func (v isa) eachPart(body func(part int)) {
	for part := 0; part < vectorSize; part += v.width {
		body(part)
	}
}

// parts makes a vector for each part, to hold all the lanes.
func (v isa) parts(start func(part int) vector) map[int]vector {
	registers := map[int]vector{}
	v.eachPart(func(part int) { registers[part] = start(part) })
	return registers
}

func (v isa) binary(op operation, a vector, b operand) vector {
	r := v.register()
	v.compute(op, r, a, b)
	return r
}

func (v isa) add(a vector, b operand) vector { return v.binary(plus, a, b) }
func (v isa) sub(a vector, b operand) vector { return v.binary(minus, a, b) }
func (v isa) mul(a vector, b operand) vector { return v.binary(times, a, b) }
func (v isa) div(a vector, b operand) vector { return v.binary(over, a, b) }
func (v isa) min(a vector, b operand) vector { return v.binary(minimum, a, b) }
func (v isa) max(a vector, b operand) vector { return v.binary(maximum, a, b) }

func (v isa) clip(a vector) vector { return v.min(v.max(a, constant(0)), constant(1)) }

// addTo adds b to a, in place.
func (v isa) addTo(a vector, b operand) { v.compute(plus, a, a, b) }

// subFrom takes b from a, in place.
func (v isa) subFrom(a vector, b operand) { v.compute(minus, a, a, b) }

// mulAdd returns a + b·c in a's register.
func (v isa) mulAdd(a, b vector, c operand) vector {
	v.compute(addProduct, a, b, c)
	return a
}

// mulSub returns a - b·c in a's register.
func (v isa) mulSub(a, b vector, c operand) vector {
	v.compute(subtractProduct, a, b, c)
	return a
}
