package proof_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// A specimen is an instance within reach of brute force, and a proof that holds.
type specimen struct {
	in    *pup.Instance
	proof script
}

// specimens draws them on first use: the solver's and the forger's in turn.
type specimens map[uint8]specimen

func (all specimens) get(t testing.TB, seed uint8) specimen {
	s, known := all[seed]
	if !known && seed/16%2 == 0 {
		s.in = drawn(uint64(seed), 14, 8)
		s.proof = decode(t, s.in, solved(t, s.in))
	} else if !known {
		s.in, s.proof = forge(t, uint64(seed))
	}
	all[seed] = s
	return s
}

// mutated makes one change for each four bytes: what to change, in which step, where, and by how much.
func (s specimen) mutated(t testing.TB, changes []byte) specimen {
	s.proof = slices.Clone(s.proof)
	for ; len(changes) >= 4; changes = changes[4:] {
		k, at := int(changes[1])%(len(s.proof)-1), int(changes[2])
		step, by := &s.proof[k], int64(1-2*int(changes[3]%2))<<(changes[3]/2%63)
		switch changes[0] % 16 {
		case 0:
			s.in = cheaper(t, s.in, at, float64(changes[3]))
		case 1:
			s.proof = slices.Insert(s.proof, 1+at%(len(s.proof)-1), *step)
		case 2:
			if k > 0 {
				s.proof = slices.Delete(s.proof, k, k+1)
			}
		case 3:
			step.Kind = steps.Kind("BCLOFD"[at%6])
		case 4:
			step.Node = s.proof[at%len(s.proof)].Other
		case 5:
			step.Site, step.Count, step.Scenario = at%10, at%10, at/10%3
		case 6:
			step.Claim, step.Otherwise = max(0, step.Claim+by), max(0, step.Otherwise+by)
		case 7:
			step.Fixings = append(slices.Clone(step.Fixings[:min(len(step.Fixings), at/20)]), steps.Fixing{Site: at % 10, Open: by > 0})
		case 8:
			s.proof[0].Exponent, s.proof[0].Cap = s.proof[0].Exponent+at%5-2, max(0, s.proof[0].Cap+by)
		default:
			if e, ok := evidenceOf(s.in, step.Evidence); ok {
				e.mutate(changes[0]%16, at, by)
				step.Evidence = e.encode()
			}
		}
	}
	// With no claim of its own, a proof holds whenever its steps do, and shows all that they show.
	s.proof[len(s.proof)-1] = noPlan(math.Inf(-1))
	return s
}

func (e *evidence) mutate(what byte, at int, by int64) {
	i, size := at%len(e.customers), max(by, -by)
	c, place := &e.customers[i], at/16%4
	switch {
	case what == 9:
		c.stated = !c.stated
	case what == 10 && len(c.v) > 0:
		c.v[at%len(c.v)].Value += by
	case what == 11:
		e.pairs = append(e.pairs, steps.PairCut{Customer: i, Length: 1 + place, Donor: at / 3 % len(e.customers), Depth: 1 + at/64, Value: size})
	case what == 12:
		e.parities = append(e.parities, parity{size, []steps.Member{{Customer: i, Place: place}, {Place: at / 64}, {Customer: i}}})
	case what == 13:
		e.capacities = append(e.capacities, steps.Capacity{Site: at % 8, Scenario: at / 128, Value: size})
	case what == 14:
		e.crowds = append(e.crowds, crowd{at % 8, at / 128, size, []int{i / 2, i + 1}})
	case what == 15 && len(e.crowds) > 0:
		cut := &e.crowds[at%len(e.crowds)]
		cut.value, cut.guests = cut.value+by, cut.guests[min(at/128, len(cut.guests)):]
	default:
		c.u += by
	}
}

// cheaper lowers the costs of one site.
func cheaper(t testing.TB, in *pup.Instance, site int, by float64) *pup.Instance {
	p := in.Problem()
	for _, c := range p.Customers {
		for k := range c.Choices {
			if c.Choices[k].Site == site%len(p.Sites) {
				c.Choices[k].Cost -= by
			}
		}
	}
	return mustNew(t, p)
}

// try reports whether the file holds. If so it must be true, and must translate.
func try(t testing.TB, in *pup.Instance, file []byte) bool {
	got, _ := check(t, in, file)
	if mustBeTrue(t, in, got); got.Valid {
		if _, err := proof.WriteVeriPB(t.Context(), in, bytes.NewReader(file), got, io.Discard, io.Discard); err != nil && !errors.As(err, new(steps.LimitError)) {
			t.Fatal(err)
		}
	}
	return got.Valid
}

func TestMutatedProofsShowOnlyWhatIsTrue(t *testing.T) {
	t.Parallel()
	r, all, held := rand.NewChaCha8([32]byte{}), specimens{}, 0
	rounds := 6 * *seeds
	for round := range rounds {
		changes := make([]byte, 4*(1+round%3))
		_, _ = r.Read(changes) // it cannot fail
		if s := all.get(t, uint8(round%128)).mutated(t, changes); try(t, s.in, s.proof.file(s.in)) {
			held++
		}
	}
	if held < rounds/10 || held > rounds*9/10 {
		t.Errorf("%d of %d mutated proofs hold; expected many of either sort", held, rounds)
	}
}

// FuzzSteps changes the decoded steps of proofs that hold, and their instances.
func FuzzSteps(f *testing.F) {
	for what := range byte(16) {
		f.Add(17*what, []byte{what, 1, 3, 8})
	}
	all := specimens{}
	f.Fuzz(func(t *testing.T, seed uint8, changes []byte) {
		s := all.get(t, seed).mutated(t, changes[:min(len(changes), 200)])
		try(t, s.in, s.proof.file(s.in))
	})
}

// FuzzBytes changes the bytes under the compression.
func FuzzBytes(f *testing.F) {
	all := specimens{}
	for seed := uint8(16); seed < 32; seed++ {
		s := all.get(f, seed).mutated(f, nil)
		f.Add(seed, s.proof.content(s.in))
	}
	f.Fuzz(func(t *testing.T, seed uint8, content []byte) { try(t, all.get(t, seed).in, pack(content)) })
}
