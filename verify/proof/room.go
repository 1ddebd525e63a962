package proof

import (
	"fmt"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// A room keeps a replay within the memory that there is. It gives up threads
// before it refuses.
type room struct {
	threads int

	fixed, forAThread, forANode int64 // bytes
	evidence, nodes             int   // the most so far, rounded up
}

const (
	// nodeBytes is the most memory that a proof's live nodes may take.
	nodeBytes = 256 << 20

	// decodedBytes is what a byte of evidence may take in a thread: one byte can be the
	// member of a cut, which stands in two growing lists.
	decodedBytes = 96
)

// checkMemory is a variable for the tests.
var checkMemory = memory.Check

// newRoom counts the instance, its lists in whole units, and so many other bytes.
func newRoom(in *pup.Instance, threads int, other int64) (*room, error) {
	const unpacking, listedPair, pairInUnits, customer, customerInAThread, siteInAThread = 16 << 20, 32, 14, 256, 160, 256
	pairs, customers, sites := int64(in.NumPairs()), int64(in.NumCustomers()), int64(in.NumSites())
	r := &room{threads: threads, forANode: sites + 128}
	r.fixed = other + unpacking + pairInUnits*pairs + customer*customers
	if !in.OnDemand() {
		r.fixed += listedPair * pairs
	}
	r.forAThread = 4*batchBytes + customerInAThread*customers + siteInAThread*sites
	return r, r.fit("checking this instance")
}

// admit makes room for a step on a tree of so many live nodes.
func (r *room) admit(s *steps.Step, nodes int) error {
	if most := nodeBytes / r.forANode; int64(nodes) > most {
		return fmt.Errorf("at step %d the proof has more than the limit of %d live nodes", s.Number, most)
	}
	if len(s.Evidence) <= r.evidence && nodes <= r.nodes {
		return nil
	}
	r.evidence, r.nodes = max(r.evidence, len(s.Evidence)*9/8), max(r.nodes, nodes*9/8)
	return r.fit(fmt.Sprintf("checking step %d", s.Number))
}

func (r *room) fit(what string) error {
	for ; ; r.threads /= 2 {
		bytes := r.fixed + int64(r.nodes)*r.forANode + int64(r.threads)*(r.forAThread+decodedBytes*int64(r.evidence))
		if err := checkMemory(what, bytes); err == nil || r.threads == 1 {
			return err
		}
	}
}
