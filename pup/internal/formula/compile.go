package formula

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/file"
	"github.com/expr-lang/expr/parser"
)

// A step gives one value for each pair: a number, an input, or an operation on earlier steps.
type step struct {
	operation operation // nil for a number or an input
	operands  []int
	input     int // an index into the names, or -1 for a number
	number    float64
}

// width is the room for each token in an outline.
const width = 3

// outline spells the tokens for the parser, with 1 for each number and name, and
// f for each function. The parser's language is much larger than ours, and has its
// own ideas of words and numbers; this way it only sees what both agree on. A node's
// place in the outline, divided by the width, is the index of its token.
func outline(tokens []token) string {
	var b strings.Builder
	for _, t := range tokens {
		spelling := t.symbol
		switch t.kind {
		case number, name:
			spelling = "1"
		case function:
			spelling = "f"
		}
		fmt.Fprintf(&b, "%-*s", width, spelling)
	}
	return b.String()
}

// compile turns tokens that have passed [checkOrder] into steps.
func compile(tokens []token) (*Formula, error) {
	tree, err := parser.Parse(outline(tokens))
	if fault, ok := errors.AsType[*file.Error](err); ok { // nothing else is left to go wrong
		return nil, tokens[fault.From/width].refuse("each ? needs one :, as in distance > 15 ? 1 : 0")
	} else if err != nil {
		return nil, err
	}
	c := compiler{&Formula{tokens: tokens}, map[ast.Node]int{}}
	for _, t := range tokens {
		if t.kind == name && !slices.Contains(c.names, t.name) {
			c.names = append(c.names, t.name)
		}
	}
	c.node(tree.Node)
	return c.Formula, nil
}

type compiler struct {
	*Formula
	// The parser turns a < b < c into a < b && b < c, with one node for both b.
	// Compiled twice, it would double the steps at each level of nesting.
	done map[ast.Node]int
}

// node returns the step that gives the node's value.
func (c compiler) node(n ast.Node) int {
	k, ok := c.done[n]
	if !ok {
		k = c.newNode(n)
		c.done[n] = k
	}
	return k
}

func (c compiler) newNode(n ast.Node) int {
	switch n := n.(type) {
	case *ast.UnaryNode:
		return c.apply(prefixes[n.Operator], c.node(n.Node))
	case *ast.BinaryNode:
		return c.apply(operators[n.Operator], c.node(n.Left), c.node(n.Right))
	case *ast.ConditionalNode:
		return c.apply(choose, c.node(n.Cond), c.node(n.Exp1), c.node(n.Exp2))
	case *ast.CallNode:
		symbol, result := c.token(n).symbol, c.node(n.Arguments[0])
		if !takesMany(symbol) {
			return c.apply(functions[symbol], result)
		}
		for _, argument := range n.Arguments[1:] {
			result = c.apply(functions[symbol], result, c.node(argument))
		}
		return result
	}
	t := c.token(n) // a number or a name
	c.steps = append(c.steps, step{input: slices.Index(c.names, t.name), number: t.value})
	return len(c.steps) - 1
}

func (c compiler) token(n ast.Node) token { return c.tokens[n.Location().From/width] }

func (c compiler) apply(op operation, operands ...int) int {
	c.steps = append(c.steps, step{operation: op, operands: operands})
	return len(c.steps) - 1
}
