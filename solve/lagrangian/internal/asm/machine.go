package main

// Pointers and vectors are registers. A kernel may use any number of them, as
// long as the processor can hold those that are in use at one time.
type (
	pointer int
	vector  int
)

// layout points at the kernel's argument, its package's layout.
const layout pointer = 0

// An address lies a fixed number of bytes past a pointer. A cursor is an address
// whose pointer moves.
type address struct {
	base   pointer
	offset int
}

func (a address) Offset(bytes int) address { return address{a.base, a.offset + bytes} }

func field(offset int) address { return address{layout, offset} }

// length is where the length of one of the layout's slices stands.
func length(slice int) address { return field(slice + 8) }

// A constant is the same in every lane.
type constant float32

// An operand is a vector, the address of one, or a constant.
type operand interface{ isOperand() }

func (vector) isOperand()   {}
func (address) isOperand()  {}
func (constant) isOperand() {}

// An operation is arithmetic on each lane of a and b.
type operation int

const (
	plus operation = iota
	minus
	times
	over
	minimum // b if a is NaN
	maximum // likewise
	addProduct
	subtractProduct
)

// A relation compares a with b.
type relation int

const (
	equal relation = iota
	less
	atMost
)

// A machine writes the instructions of one instruction set.
type machine interface {
	// function generates a kernel, and appends the instruction set to its name.
	function(name string, body func())
	// repeat runs the body count times, which may be none. A count is an int64.
	repeat(count address, body func())

	// base returns a cursor at the start of one of the layout's slices.
	base(slice int) address
	// fork returns a second cursor at the same place.
	fork(cursor address) address
	advance(cursor address, bytes int)
	// skip advances the cursor by count times size.
	skip(cursor, count address, size int)
	// item returns the address of an array's item. The index is an int32.
	item(array, index address, size int) address
	// scratch returns room on the stack for all the lanes.
	scratch() address
	prefetch(line address)

	// register returns a vector that holds nothing yet.
	register() vector
	zero() vector
	load(from operand) vector
	// fixed and broadcast return a number in every lane. The vector is read-only.
	fixed(x constant) vector
	broadcast(from address) vector
	store(a vector, to address)
	storeFirstLane(a vector, to address)

	// compute puts the result into to, or adds or subtracts it there if it is a product's.
	compute(op operation, to, a vector, b operand)
	// where returns c in the lanes where a stands in the relation to b, and zero elsewhere.
	where(a vector, r relation, b, c operand) vector
	// total returns the sum of a's lanes, as broadcast would.
	total(a vector) vector
	// gather returns the floats that a vector's worth of indices point at.
	gather(floats, indices address) vector
	// scatterAdd adds each of the 16 values to the float that its index points at.
	// Lanes may collide, so it goes one by one.
	scatterAdd(floats, indices, values address)
}
