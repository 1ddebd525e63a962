package bench

import (
	"fmt"
	"math"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/solve"
)

// Contradictions returns a sentence for each run whose bound lies above a plan
// that some run found for the same instance.
func Contradictions(records []Record) (sentences []string) {
	cheapest := map[string]Record{}
	for _, r := range records {
		if best, ok := cheapest[r.Digest]; !ok || r.Objective < best.Objective {
			cheapest[r.Digest] = r
		}
	}
	for _, r := range records {
		if best := cheapest[r.Digest]; r.Bound > best.Objective {
			sentences = append(sentences, fmt.Sprintf("%s: %s, but %s found a plan that costs %s",
				r.Instance, r.claim(), readable.ID(best.Method), readable.Cost(best.Objective)))
		}
	}
	return sentences
}

// Refutations returns a sentence for each run whose answer was shown to be false.
func Refutations(records []Record) (sentences []string) {
	for _, r := range records {
		if r.Fault == Refuted {
			sentences = append(sentences, r.String())
		}
	}
	return sentences
}

// claim puts the run's bound in words.
func (r Record) claim() string {
	if r.Status == solve.Infeasible {
		return readable.ID(r.Method) + " says that no plan exists"
	}
	return fmt.Sprintf("%s says that no plan costs less than %s", readable.ID(r.Method), readable.Cost(r.Bound))
}

// A Comparison is how runs fare against known optima.
type Comparison struct {
	Confirmed  int      // runs that proved the known optimum, or one within the known bounds
	Unproven   int      // runs that agree with it, but stopped short of a proof
	Unlisted   int      // runs on instances without a known optimum
	Mismatches []string // a sentence for each of the other runs

	// Improvements has a sentence for each run that beat a best known value. Such a
	// run is also counted as confirmed or unproven.
	Improvements []string
}

// Compare holds each run's plan and bound against its instance's known optimum.
func (o *Optima) Compare(records []Record) Comparison {
	var c Comparison
	for _, r := range records {
		known, ok := o.find(r.Instance)
		if !ok {
			c.Unlisted++
			continue
		}
		found := fmt.Sprintf("%s: %s found a plan that costs %s", r.Instance, readable.ID(r.Method), readable.Cost(r.Objective))
		if clearlyBelow(r.Objective+o.Within, known.bound) {
			c.Mismatches = append(c.Mismatches, found+", but "+known.String())
			continue
		}
		if clearlyBelow(r.Objective+o.Within, known.best) {
			c.Improvements = append(c.Improvements, found+", but "+known.String())
		}
		switch {
		case clearlyBelow(known.best+o.Within, r.Bound):
			c.Mismatches = append(c.Mismatches, fmt.Sprintf("%s: %s, but %s", r.Instance, r.claim(), known))
		case r.proven():
			c.Confirmed++
		default:
			c.Unproven++
		}
	}
	return c
}

func (known interval) String() string {
	switch {
	case math.IsInf(known.bound, 1):
		return "the instance is known to be infeasible"
	case known.bound >= known.best:
		return "the known optimum is " + readable.Cost(known.best)
	case math.IsInf(known.bound, -1):
		return "the best known plan costs " + readable.Cost(known.best)
	case math.IsInf(known.best, 1):
		return "the best known bound is " + readable.Cost(known.bound)
	}
	return fmt.Sprintf("the optimum is known to lie from %s to %s", readable.Cost(known.bound), readable.Cost(known.best))
}

// clearlyBelow reports whether a < b. It allows for an optimum that was rounded
// or proved to the default gap, unless both numbers are whole or one is infinite.
func clearlyBelow(a, b float64) bool {
	if a == math.Trunc(a) && b == math.Trunc(b) || math.IsInf(a, 0) || math.IsInf(b, 0) {
		return a < b
	}
	return a < b-solve.DefaultGap*max(math.Abs(a), math.Abs(b))
}
