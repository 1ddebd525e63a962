package lagrangian

import (
	"cmp"
	"fmt"
	"math"

	"github.com/pupgen/pupgen/solve/lagrangian/internal/bound"
	"github.com/pupgen/pupgen/solve/lagrangian/internal/record"
	"github.com/pupgen/pupgen/solve/lagrangian/subtree"
)

// A proof counts in units of about 2^-precision of the incumbent's excess. That
// leaves 64-bit sums room for a million terms of that size.
const precision = 40

// finest is the exponent of the smallest unit. Its inverse is still a double.
const finest = -1000

// startProof moves the search to a table whose costs are whole units, and starts
// the proof, or starts it over.
func (s *search) startProof(onFailure func()) {
	if s.proof == nil {
		if s.isPart {
			s.proof = record.NewPiece(s.opts.Proof, 0)
		} else {
			s.proof = record.NewWriter(s.opts.Proof, s.in)
		}
		s.proof.OnFailure, s.exactFloor = onFailure, s.Floor
	}
	// An earlier start's coarse units may have rounded the floor far below every plan.
	dearest := s.Ceiling
	if plan, _ := s.best.Plan(); plan != nil {
		dearest = s.in.Cost(plan)
	}
	_, exponent := math.Frexp(cmp.Or(dearest-s.exactFloor, math.Abs(s.exactFloor), 1))
	if exponent = max(exponent-precision, finest); s.in.WholeCosts() {
		exponent = min(exponent, 0)
	}
	s.countIn(exponent)
	s.scale = &subtree.Scale{Exponent: exponent, Limit: s.best.Limit()}
	s.proof.Start(s.NumCustomers(), len(s.Status), exponent, int64(bound.Dearest(s.scale.Limit, s.Grid)/s.Grid))
}

// countIn moves the search to a table in units of 2^exponent.
func (s *search) countIn(exponent int) {
	plan, _ := s.best.Plan()
	audit := s.workers[0].bounder.judge.Audit
	s.setUp(s.OnGrid(math.Ldexp(1, exponent), len(s.workers)), plan)
	for _, w := range s.workers {
		w.bounder.judge.Proof, w.bounder.judge.Audit = s.proof, audit
	}
}

// endProof states what the search has shown.
func (s *search) endProof() error {
	if s.proof == nil {
		return nil
	}
	excess := s.bound()
	for _, w := range s.workers {
		excess = min(excess, w.bounder.judge.Offered.Load())
	}
	return s.claim(excess)
}

// claim ends a proof whose steps reach the given excess.
func (s *search) claim(excess float64) error {
	result := s.best.Result(excess)
	s.proof.End(result.Plan, result.Objective, s.best.Proven(excess, s.Grid))
	return s.closeProof()
}

func (s *search) closeProof() error {
	if s.proof == nil {
		return nil
	}
	if err := s.proof.Close(); err != nil {
		return fmt.Errorf("writing the proof: %w", err)
	}
	return nil
}
