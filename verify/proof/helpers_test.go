package proof_test

import (
	"bytes"
	"encoding/binary"
	"math"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	"github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// A script is a proof as decoded steps. The encoder here follows docs/proof-format.md,
// and shares nothing with the solver's.
type script []steps.Step

func put[T int | int64 | uint64](b []byte, numbers ...T) []byte {
	for _, n := range numbers {
		b = binary.AppendUvarint(b, uint64(n))
	}
	return b
}

func fold(n int64) uint64 { return uint64(n<<1 ^ n>>63) }

func (p script) content(in *pup.Instance) []byte {
	b := []byte("pupgen proof 1\n")
	if in.SideRules() != nil {
		b = []byte("pupgen proof 2\n")
	}
	for _, s := range p {
		if b = append(b, byte(s.Kind)); s.Kind != steps.Start && s.Kind != steps.End {
			b = put(b, s.Node)
		}
		switch s.Kind {
		case steps.Start:
			b = put(put(b, in.NumCustomers(), in.NumSites()), fold(int64(s.Exponent)), uint64(s.Cap))
		case steps.SplitSite:
			b = put(put(b, s.Other), s.Site)
		case steps.SplitCount:
			b = put(put(b, s.Other), s.Count)
		case steps.Bound:
			b = put(put(b, s.Claim), len(s.Fixings))
			for _, f := range s.Fixings {
				b = put(b, 2*f.Site+map[bool]int{true: 1}[f.Open])
			}
			if len(s.Fixings) > 0 {
				b = put(b, s.Otherwise)
			}
			b = append(put(b, len(s.Evidence)), s.Evidence...)
		case steps.Overflow:
			b = put(b, s.Site, s.Scenario)
		case steps.TooFew:
			b = put(b, s.Scenario)
		case steps.TooNear:
			b = put(b, s.Site, s.Open)
		case steps.Broken:
			code := 0
			for _, f := range s.Fixings {
				code = 1 + 2*f.Site + map[bool]int{true: 1}[f.Open]
			}
			b = put(b, s.Row, code)
		case steps.End:
			b = put(put(put(b, len(s.Plan)), s.Plan...), math.Float64bits(s.Objective), math.Float64bits(s.Least))
		}
	}
	return b
}

var packer, _ = zstd.NewWriter(nil, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithWindowSize(1<<20), zstd.WithEncoderConcurrency(1))

func pack(content []byte) []byte { return packer.EncodeAll(content, nil) }

func (p script) file(in *pup.Instance) []byte { return pack(p.content(in)) }

// evidence is multipliers in a form that is easy to change.
type evidence struct {
	customers  []customer
	pairs      []steps.PairCut
	parities   []parity
	capacities []steps.Capacity
	crowds     []crowd
	rows       []steps.RowValue // rising
	cliques    []crowd          // their guests are sites
}

type crowd struct {
	site, scenario int
	value          int64
	guests         []int // rising
}

type customer struct {
	stated bool
	u      int64
	v      []steps.Placed // at rising places
}

type parity struct {
	value   int64
	members []steps.Member
}

func (e evidence) encode() []byte {
	b := []byte{0, 0}
	for _, c := range e.customers {
		if !c.stated {
			b = append(b, 0)
			continue
		}
		b = put(put(b, 1+len(c.v)), fold(c.u))
		last := -1
		for _, v := range c.v {
			b, last = put(put(b, v.Place-last-1), v.Value), v.Place
		}
	}
	b = put(b, len(e.pairs))
	for _, cut := range e.pairs {
		b = put(put(b, cut.Customer, cut.Length, cut.Donor, cut.Depth), cut.Value)
	}
	b = put(b, len(e.parities))
	for _, cut := range e.parities {
		b = put(put(b, cut.value), len(cut.members))
		for _, m := range cut.members {
			b = put(b, m.Customer, 1, m.Place)
		}
	}
	b = put(b, len(e.capacities))
	for _, row := range e.capacities {
		b = put(put(b, row.Site, row.Scenario), row.Value)
	}
	if len(e.crowds)+len(e.rows)+len(e.cliques) > 0 {
		b = put(b, len(e.crowds))
	}
	for _, cut := range e.crowds {
		b = putRising(put(put(b, cut.site, cut.scenario), cut.value), cut.guests)
	}
	if len(e.rows)+len(e.cliques) > 0 {
		b = put(b, len(e.rows))
	}
	last := -1
	for _, row := range e.rows {
		b, last = put(put(b, row.Row-last-1), row.Value), row.Row
	}
	if len(e.cliques) > 0 {
		b = put(b, len(e.cliques))
	}
	for _, cut := range e.cliques {
		b = putRising(put(b, cut.value), cut.guests)
	}
	return b
}

func putRising(b []byte, numbers []int) []byte {
	b = put(b, len(numbers))
	last := -1
	for _, n := range numbers {
		b, last = put(b, n-last-1), n
	}
	return b
}

// evidenceOf reports false for bytes that do not decode.
func evidenceOf(in *pup.Instance, encoded []byte) (e evidence, ok bool) {
	var m steps.Multipliers
	if m.Decode(encoded, in.NumCustomers(), steps.Size(in)) != nil {
		return e, false
	}
	for _, c := range m.Customers {
		e.customers = append(e.customers, customer{c.Stated, c.U, m.V[c.First:c.End:c.End]})
	}
	for _, cut := range m.Parities {
		e.parities = append(e.parities, parity{cut.Value, m.Members[cut.First:cut.End:cut.End]})
	}
	for _, cut := range m.Crowds {
		e.crowds = append(e.crowds, crowd{cut.Site, cut.Scenario, cut.Value, m.Guests[cut.First:cut.End:cut.End]})
	}
	for _, cut := range m.Cliques {
		e.cliques = append(e.cliques, crowd{value: cut.Value, guests: m.Guests[cut.First:cut.End:cut.End]})
	}
	e.pairs, e.capacities, e.rows = m.Pairs, m.Capacities, m.Rows
	return e, true
}

func decode(t testing.TB, in *pup.Instance, file []byte) (p script) {
	t.Helper()
	r, err := steps.NewReader(bytes.NewReader(file), in)
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	for s := (steps.Step{}); s.Kind != steps.End; p = append(p, s) {
		s = steps.Step{}
		if err := r.Next(&s); err != nil {
			t.Fatal(err)
		}
	}
	return p
}

// solved returns the embedded solver's proof.
func solved(t testing.TB, in *pup.Instance) []byte {
	t.Helper()
	var file bytes.Buffer
	if _, err := lagrangian.Solve(t.Context(), in, solve.Options{Threads: 1, Proof: &file}); err != nil {
		t.Fatal(err)
	}
	return file.Bytes()
}

func check(t testing.TB, in *pup.Instance, file []byte) (proof.Result, error) {
	return proof.Check(t.Context(), in, bytes.NewReader(file), proof.Options{Threads: 2})
}

func mustHold(t testing.TB, in *pup.Instance, file []byte) proof.Result {
	t.Helper()
	got, err := check(t, in, file)
	if err != nil || !got.Valid {
		t.Fatalf("got %v and %v, want a proof that holds", got.Problems, err)
	}
	return got
}

// mustFail wants a proof that can be read and does not hold, for the given reason.
func mustFail(t *testing.T, in *pup.Instance, p script, reason string) {
	t.Helper()
	got, err := check(t, in, p.file(in))
	if err != nil || got.Valid || !strings.Contains(got.Problems[0], reason) || got.Plan != nil || !math.IsInf(got.Bound, -1) {
		t.Errorf("got %v, %v and %v, want a failure with %q", got.Valid, got.Problems, err, reason)
	}
}

// mustRefuse wants an error, and so no verdict, for the given reason.
func mustRefuse(t *testing.T, in *pup.Instance, p script, reason string) {
	t.Helper()
	if got, err := check(t, in, p.file(in)); err == nil || !strings.Contains(err.Error(), reason) || got.Valid {
		t.Errorf("got %v and %v, want an error with %q", got.Problems, err, reason)
	}
}

// mustBeTrue holds whatever the checker accepts to brute force.
func mustBeTrue(t testing.TB, in *pup.Instance, got proof.Result) {
	t.Helper()
	if !got.Valid {
		if len(got.Problems) > 0 && strings.Contains(got.Problems[0], "please report") {
			t.Fatal(got.Problems[0])
		}
		return
	}
	if _, optimum := testkit.BruteForce(in); got.Bound > optimum {
		t.Fatalf("the checker accepts the bound %v, but the optimum is %v", got.Bound, optimum)
	}
	if got.Plan != nil && (in.Check(got.Plan) != nil || in.Cost(got.Plan) != got.Objective) {
		t.Fatalf("the checker accepts the plan %v at %v", got.Plan, got.Objective)
	}
}

// drawn returns an instance with any of the optional parts and of the awkward kinds, or with side rules.
func drawn(seed uint64, customers, sites int) *pup.Instance {
	if seed%3 == 2 {
		return testkit.Ruled(seed, customers, sites)
	}
	in := testkit.Parts(seed%16).Sized(seed, customers, sites)
	if seed%5 == 4 {
		in = testkit.Parts(seed%16).AddTo(testkit.Kinds[seed/5%uint64(len(testkit.Kinds))].Sized(seed, customers, sites), seed)
	}
	if seed%7 == 6 {
		return testkit.WithScenarios(in, seed)
	}
	return in
}

func mustNew(t testing.TB, p pup.Problem) *pup.Instance {
	t.Helper()
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return in
}

func noPlan(least float64) steps.Step {
	return steps.Step{Kind: steps.End, Objective: math.Inf(1), Least: least}
}
