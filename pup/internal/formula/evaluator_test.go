package formula

import (
	"fmt"
	"hash/fnv"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/trig"
)

// A drawn formula has its text, with no more brackets than it needs, and a naive way to its value.
type drawn struct {
	text  string
	binds int // how tightly its outermost operator does
	value func(names map[string]float64) float64
}

const (
	bindsChoice = iota
	bindsOr
	bindsAnd
	bindsComparison
	bindsSum
	bindsProduct
	bindsMinus
	bindsPower
	bindsWhole
)

func (d drawn) within(binds int) string {
	if d.binds < binds {
		return "(" + d.text + ")"
	}
	return d.text
}

func count(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

var naiveOperators = []struct {
	text               string
	binds, left, right int
	value              func(x, y float64) float64
}{
	{"+", bindsSum, bindsSum, bindsProduct, func(x, y float64) float64 { return x + y }},
	{"-", bindsSum, bindsSum, bindsProduct, func(x, y float64) float64 { return x - y }},
	{"*", bindsProduct, bindsProduct, bindsMinus, func(x, y float64) float64 { return x * y }},
	{"/", bindsProduct, bindsProduct, bindsMinus, func(x, y float64) float64 { return x / y }},
	{"^", bindsPower, bindsWhole, bindsMinus, trig.Pow},
	{"**", bindsPower, bindsWhole, bindsMinus, trig.Pow},
	{"<", bindsComparison, bindsSum, bindsSum, func(x, y float64) float64 { return count(x < y) }},
	{"<=", bindsComparison, bindsSum, bindsSum, func(x, y float64) float64 { return count(x <= y) }},
	{">", bindsComparison, bindsSum, bindsSum, func(x, y float64) float64 { return count(x > y) }},
	{">=", bindsComparison, bindsSum, bindsSum, func(x, y float64) float64 { return count(x >= y) }},
	{"==", bindsComparison, bindsSum, bindsSum, func(x, y float64) float64 { return count(x == y) }},
	{"!=", bindsComparison, bindsSum, bindsSum, func(x, y float64) float64 { return count(x != y) }},
	{" and ", bindsAnd, bindsAnd, bindsComparison, func(x, y float64) float64 { return count(x != 0 && y != 0) }},
	{" or ", bindsOr, bindsOr, bindsAnd, func(x, y float64) float64 { return count(x != 0 || y != 0) }},
}

var naiveFunctions = []struct {
	layout string
	value  func(float64) float64
}{
	{"sqrt(%s)", math.Sqrt}, {"exp(%s)", trig.Exp}, {"log(%s)", trig.Log}, {"abs(%s)", math.Abs},
	{"floor(%s)", math.Floor}, {"ceil(%s)", math.Ceil}, {"round(%s)", math.Round},
	{"(not (%s))", func(x float64) float64 { return count(x == 0) }},
}

// strict applies f to the operands' values, unless one is NaN.
func strict(text string, binds int, f func(v []float64) float64, operands ...drawn) drawn {
	return drawn{text, binds, func(names map[string]float64) float64 {
		var v []float64
		for _, d := range operands {
			v = append(v, d.value(names))
		}
		if slices.ContainsFunc(v, math.IsNaN) {
			return math.NaN()
		}
		return f(v)
	}}
}

func draw(r *rand.Rand, depth int) drawn {
	if depth == 0 || r.IntN(8) == 0 {
		if r.IntN(3) == 0 {
			x := float64(r.IntN(40)) / []float64{1, 10}[r.IntN(2)]
			return drawn{fmt.Sprint(x), bindsWhole, func(map[string]float64) float64 { return x }}
		}
		text := []string{"distance", "demand", "site.rate", `pair["a b"]`}[r.IntN(4)]
		return drawn{text, bindsWhole, func(names map[string]float64) float64 { return names[text] }}
	}
	a, b, c := draw(r, depth-1), draw(r, depth-1), draw(r, depth-1)
	switch r.IntN(14) {
	case 0:
		return strict("-"+a.within(bindsMinus), bindsMinus, func(v []float64) float64 { return -v[0] }, a)
	case 1:
		return strict("min("+a.text+", "+b.text+")", bindsWhole, slices.Min, a, b)
	case 2:
		return strict("max("+a.text+", "+b.text+", "+c.text+")", bindsWhole, slices.Max, a, b, c)
	case 3:
		return strict(a.within(bindsSum)+" < "+b.within(bindsSum)+" <= "+c.within(bindsSum), bindsComparison,
			func(v []float64) float64 { return count(v[0] < v[1] && v[1] <= v[2]) }, a, b, c)
	case 4:
		return drawn{a.within(bindsOr) + " ? " + b.text + " : " + c.text, bindsChoice, func(names map[string]float64) float64 {
			if condition := a.value(names); math.IsNaN(condition) {
				return condition
			} else if condition != 0 {
				return b.value(names)
			}
			return c.value(names)
		}}
	case 5, 6:
		f := naiveFunctions[r.IntN(len(naiveFunctions))]
		return strict(fmt.Sprintf(f.layout, a.text), bindsWhole, func(v []float64) float64 { return f.value(v[0]) }, a)
	}
	op := naiveOperators[r.IntN([]int{5, len(naiveOperators)}[r.IntN(2)])]
	return strict(a.within(op.left)+op.text+b.within(op.right), op.binds, func(v []float64) float64 { return op.value(v[0], v[1]) }, a, b)
}

// drawInputs gives each name one value or a whole row.
func drawInputs(r *rand.Rand, names, length int) [][]float64 {
	inputs := make([][]float64, names)
	for k := range inputs {
		inputs[k] = make([]float64, []int{1, length}[r.IntN(2)])
		for j := range inputs[k] {
			if inputs[k][j] = float64(r.IntN(1000)-100) / 70; r.IntN(4) == 0 {
				inputs[k][j] = []float64{0, 1, 2, -1, math.NaN()}[r.IntN(5)]
			}
		}
	}
	return inputs
}

func TestRowsEqualANaiveEvaluatorOnEveryProcessor(t *testing.T) {
	hash := fnv.New64a()
	for seed := range uint64(1500) {
		r := rand.New(rand.NewPCG(seed, 0))
		d := draw(r, 1+r.IntN(4))
		f := mustParse(t, d.text)
		e, names := f.Evaluator(), map[string]float64{}
		for range 3 { // an evaluator keeps nothing of the last row
			out := make([]float64, []int{0, 1, 2, 7, 7, 7, 30, blockSize, 2*blockSize + 1}[r.IntN(9)])
			inputs := drawInputs(r, len(f.names), len(out))
			e.Row(inputs, out)
			for j, got := range out {
				for k, n := range f.names {
					names[n.String()] = inputs[k][j%len(inputs[k])]
				}
				if want := d.value(names); got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
					t.Fatalf("seed %d: %s is %v at %v, want %v", seed, d.text, got, names, want)
				}
				fmt.Fprintf(hash, "%x ", math.Float64bits(got))
			}
		}
	}
	if got, want := hash.Sum64(), uint64(0xec8c454827fb12fc); got != want {
		t.Errorf("the results have the hash %#x, want %#x", got, want)
	}
}

func TestARowMayReplaceItsInput(t *testing.T) {
	row := slices.Repeat([]float64{3}, blockSize+1)
	mustParse(t, "x * x + x").Evaluator().Row([][]float64{row}, row)
	if want := slices.Repeat([]float64{12}, blockSize+1); !slices.Equal(row, want) {
		t.Errorf("got %v, want 12 throughout", row)
	}
}

// BenchmarkTenMillionPairs should take at most 0.5 s for each formula.
func BenchmarkTenMillionPairs(b *testing.B) {
	for _, text := range []string{
		"demand * (0.8 * distance + site.rate)", "demand * (distance > 15)", "-demand * exp(-distance / 10)",
		"demand * distance^2", "distance / sqrt(site.floor_area)", "distance^1.5", "log(distance)",
	} {
		for _, sites := range []int{20, 2000} {
			b.Run(fmt.Sprintf("%s/%d", strings.NewReplacer(" ", "", "/", "÷").Replace(text), sites), func(b *testing.B) {
				f, r := mustParse(b, text), rand.New(rand.NewPCG(1, 0))
				// Rows differ, so that the processor cannot learn their branches.
				pool := make([]float64, 1<<16+sites)
				for k := range pool {
					pool[k] = 30 * r.Float64()
				}
				e, inputs, out := f.Evaluator(), make([][]float64, len(f.names)), make([]float64, sites)
				for b.Loop() {
					for range 10_000_000 / sites {
						for k, n := range f.names {
							if inputs[k] = pool[r.IntN(1<<16):][:sites]; n.Column == "demand" {
								inputs[k] = inputs[k][:1]
							}
						}
						e.Row(inputs, out)
					}
				}
			})
		}
	}
}
