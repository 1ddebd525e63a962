package formula

import "math"

// blockSize is how many pairs go through all steps together: enough to hide
// the cost of a call, and few enough to stay in the processor's cache.
const blockSize = 256

// An Evaluator computes a formula. Each goroutine needs its own.
type Evaluator struct {
	steps  []step
	blocks [][blockSize]float64 // each step's results
	varies []bool               // whether a step's results differ along the row
}

// Evaluator returns a new evaluator of the formula.
func (f *Formula) Evaluator() *Evaluator {
	return &Evaluator{f.steps, make([][blockSize]float64, len(f.steps)), make([]bool, len(f.steps))}
}

// Row fills out with the formula's values. inputs[k] belongs to Names()[k], and
// has len(out) values, or one that holds for the whole row. One of them may be
// out itself. A result may be infinite or NaN, but is never -0.
func (e *Evaluator) Row(inputs [][]float64, out []float64) {
	if len(out) == 0 {
		return
	}
	e.settle(inputs, min(len(out), blockSize))
	for from := 0; from < len(out); from += blockSize {
		n := min(len(out)-from, blockSize)
		for k := range e.steps {
			if s := &e.steps[k]; e.varies[k] && s.operation == nil {
				copy(e.blocks[k][:], inputs[s.input][from:from+n:len(inputs[s.input])])
			} else if e.varies[k] {
				e.operate(k, n)
			}
		}
		for k, x := range e.blocks[len(e.steps)-1][:n] {
			if out[from+k] = x + 0; math.IsNaN(x) { // -0 + 0 is 0
				out[from+k] = math.NaN() // processors differ in a NaN's sign
			}
		}
	}
}

// settle computes once each step that is the same all along the row, and repeats its result n times.
func (e *Evaluator) settle(inputs [][]float64, n int) {
	for k := range e.steps {
		s, block := &e.steps[k], e.blocks[k][:n]
		e.varies[k] = s.operation == nil && s.input >= 0 && len(inputs[s.input]) != 1
		for _, operand := range s.operands {
			e.varies[k] = e.varies[k] || e.varies[operand]
		}
		switch {
		case e.varies[k]:
			continue
		case s.operation != nil:
			e.operate(k, 1)
		case s.input >= 0:
			block[0] = inputs[s.input][0]
		default:
			block[0] = s.number
		}
		x := block[0]
		for i := range block {
			block[i] = x
		}
	}
}

// operate computes the first n results of step k.
func (e *Evaluator) operate(k, n int) {
	var operands [3][]float64
	for i, operand := range e.steps[k].operands {
		operands[i] = e.blocks[operand][:n]
	}
	e.steps[k].operation(e.blocks[k][:n], operands[0], operands[1], operands[2])
}
