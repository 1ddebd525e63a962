// Package record writes the steps of a proof. docs/proof-format.md has the format.
package record

import (
	"encoding/binary"
	"io"
	"math"
	"sync"
	"sync/atomic"

	"github.com/klauspost/compress/zstd"

	"github.com/pupgen/pupgen/pup"
)

// A Writer takes steps from any number of threads. After a failure it drops them,
// and Close reports it.
type Writer struct {
	// OnFailure, if set, is called once when writing fails.
	OnFailure func()

	nodes   atomic.Uint64
	mutex   sync.Mutex
	packer  *zstd.Encoder
	scratch []byte
	err     error
}

// NewWriter starts a proof. It states the oldest version of the format that has all the steps that the
// instance can call for, so that older checkers read it too.
func NewWriter(to io.Writer, in *pup.Instance) *Writer {
	w, header := NewPiece(to, 0), "pupgen proof 2\n"
	if in.Minimizes() != pup.TotalCost {
		header = "pupgen proof 3\n" + in.Minimizes().String() + "\n"
	} else if in.HasOnly(^pup.SideRules) {
		header = "pupgen proof 1\n"
	}
	_, w.err = io.WriteString(w.packer, header)
	return w
}

// NewPiece starts steps that are to be appended to a proof. The numbers of their
// new nodes follow the given one.
func NewPiece(to io.Writer, lastNode uint64) *Writer {
	w := new(Writer)
	w.nodes.Store(lastNode)
	// The options are valid, and nothing is written yet, so this cannot fail.
	w.packer, _ = zstd.NewWriter(to, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<20), zstd.WithEncoderConcurrency(2))
	return w
}

// Close writes what is buffered.
func (w *Writer) Close() error {
	if err := w.packer.Close(); w.err == nil {
		w.err = err
	}
	return w.err
}

func (w *Writer) step(kind byte, rest []byte, numbers ...uint64) {
	w.mutex.Lock()
	defer w.mutex.Unlock()
	if w.err != nil {
		return
	}
	w.scratch = Append(append(w.scratch[:0], kind), numbers...)
	if _, w.err = w.packer.Write(w.scratch); w.err == nil && len(rest) > 0 {
		_, w.err = w.packer.Write(rest)
	}
	if w.err != nil && w.OnFailure != nil {
		w.OnFailure()
	}
}

// Append encodes numbers.
func Append[T int | int32 | uint64](to []byte, numbers ...T) []byte {
	for _, x := range numbers {
		to = binary.AppendUvarint(to, uint64(x))
	}
	return to
}

// Signed folds 0, -1, 1, -2 into 0, 1, 2, 3.
func Signed(x int64) uint64 { return uint64(x<<1 ^ x>>63) }

// NoneBelow starts a part which shows that no plan has an objective below the bound. It is about
// the clauses or, if there are none, about the whole instance.
func (w *Writer) NoneBelow(bound float64, clauses []pup.Clause) {
	var list []byte
	for _, c := range clauses {
		list = Append(list, c.Customer, c.Guard+1)
	}
	w.step('M', list, math.Float64bits(bound), uint64(len(clauses)))
}

// CheapestUpTo starts a part about the cost of the plans whose objective is at most the limit.
func (w *Writer) CheapestUpTo(limit float64) { w.step('P', nil, math.Float64bits(limit)) }

// Start voids all earlier steps, and makes node 0 the root. A unit is 2^exponent.
func (w *Writer) Start(customers, sites, exponent int, limit int64) {
	w.step('S', nil, uint64(customers), uint64(sites), Signed(int64(exponent)), uint64(limit))
}

// SplitOnSite opens a site at the node, and returns the new node that closes it.
func (w *Writer) SplitOnSite(node uint64, site int32) (other uint64) {
	other = w.nodes.Add(1)
	w.step('B', nil, node, other, uint64(site))
	return other
}

// SplitOnCount has the node open more than count sites, and returns the new node that does not.
func (w *Writer) SplitOnCount(node uint64, count int) (other uint64) {
	other = w.nodes.Add(1)
	w.step('C', nil, node, other, uint64(count))
	return other
}

// Bound claims a bound, and that going against a fixing costs at least otherwise.
// A fixing is twice the site, plus 1 if it opens.
func (w *Writer) Bound(node uint64, claim int64, fixings []uint64, otherwise int64, evidence []byte) {
	numbers := append(append(make([]uint64, 0, 8), node, uint64(claim), uint64(len(fixings))), fixings...)
	if len(fixings) > 0 {
		numbers = append(numbers, uint64(otherwise))
	}
	w.step('L', evidence, append(numbers, uint64(len(evidence)))...)
}

// Overflow closes a site, or ends the node if that is open.
func (w *Writer) Overflow(node uint64, site, scenario int) {
	w.step('O', nil, node, uint64(site), uint64(scenario))
}

// TooNear closes a site that is too near an open one, or ends the node if both are open.
func (w *Writer) TooNear(node uint64, site, open int) {
	w.step('N', nil, node, uint64(site), uint64(open))
}

// Forced decides a site whose other side breaks a row, or ends the node if it has that other status.
// The fixing is as for a bound.
func (w *Writer) Forced(node uint64, row int, fixing uint64) {
	w.step('R', nil, node, uint64(row), fixing+1)
}

// Broken ends a node at which a row cannot hold.
func (w *Writer) Broken(node uint64, row int) { w.step('R', nil, node, uint64(row), 0) }

// TooFew ends a node whose sites cannot hold the demand.
func (w *Writer) TooFew(node uint64, scenario int) { w.step('F', nil, node, uint64(scenario)) }

// Dominated closes the first site of each pair, as the second can take its place.
func (w *Writer) Dominated(node uint64, pairs []int32) {
	w.step('W', Append(nil, pairs...), node, uint64(len(pairs)/2))
}

// Drop ends a node at its bound.
func (w *Writer) Drop(node uint64) { w.step('D', nil, node) }

// End states the result: the plan, if any, with its cost, and the bound.
func (w *Writer) End(plan []int, objective, bound float64) {
	w.step('E', Append(Append(nil, plan...), math.Float64bits(objective), math.Float64bits(bound)), uint64(len(plan)))
}
