package proof_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os/exec"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/verify/proof"
	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

func TestTheCheckerImportsNoSolver(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "./...").Output()
	packages := strings.Fields(string(out))
	if err != nil || !slices.Contains(packages, "github.com/pupgen/pupgen/pup") {
		t.Fatalf("go list gave %q and %v", out, err)
	}
	for _, name := range packages {
		if strings.HasPrefix(name+"/", "github.com/pupgen/pupgen/solve/") {
			t.Errorf("the checker depends on %s", name)
		}
	}
}

func TestNoCutOrDamagedFileShowsAnythingElse(t *testing.T) {
	in := drawn(3, 9, 6)
	file := solved(t, in)
	whole := mustHold(t, in, file)
	for k := range file {
		if _, err := check(t, in, file[:k]); err == nil {
			t.Errorf("the first %d of %d bytes pass for a whole proof", k, len(file))
		}
		damaged := slices.Clone(file)
		damaged[k] ^= 1 << (k % 8)
		// Some bits of a frame's header mean nothing.
		if got, _ := check(t, in, damaged); got.Valid && (got.Bound != whole.Bound || got.Steps != whole.Steps) {
			t.Errorf("damage at byte %d gives %+v", k, got)
		}
	}
}

func TestAProofMayBeManyFrames(t *testing.T) {
	in := drawn(3, 9, 6)
	var file []byte
	for piece := range slices.Chunk(decode(t, in, solved(t, in)).content(in), 7) {
		file = append(file, pack(piece)...)
	}
	mustHold(t, in, file)
}

func TestUnreadableFilesAreRefused(t *testing.T) {
	in := tiny(t)
	start, whole := script{tinyStart}.content(in), script{tinyStart, noPlan(0)}.content(in)
	after := func(rest ...[]byte) []byte { return pack(slices.Concat(start, slices.Concat(rest...))) }
	repeated := func(step ...steps.Step) []byte {
		frame := pack(bytes.Repeat(script(step).content(in)[len("pupgen proof 1\n"):], 16))
		return append(pack(start), bytes.Repeat(frame, 4)...)
	}
	zeros := tinyBound(func(e *evidence) { e.parities = make([]parity, 1<<19) })
	for reason, file := range map[string][]byte{
		"the file is empty":         nil,
		"this is no proof":          []byte("x1 1\nx2 0\n"),
		"its start is damaged":      pack(bytes.Repeat([]byte("x"), 1<<20)),
		"no proof, or":              {0x28, 0xb5, 0x2f, 0xfd, 0, 20 << 3, 1, 0, 0}, // it asks for a window of 1 GiB
		`has version "4"`:           pack([]byte("pupgen proof 4\n")),
		"cut off after step 0":      pack([]byte("pupgen proof 1\n")),
		"cut off after step 1":      pack(start),
		"first step is no start":    script{noPlan(0)}.file(in),
		"unknown kind":              after([]byte("?\x00")),
		"found more after the end":  pack(append(whole, 0)),
		"1099511627776, which is":   after(put([]byte("L"), 0, 0, 0, 1<<40)),
		"over the limit of 3":       after(put([]byte("E"), 1<<30)),
		"limit of 256 times":        repeated(slices.Repeat(script{tinyStart}, 16)...),
		"past the limit for a file": after(bytes.Repeat([]byte("L\x00\x00\x00\x00"), 1<<20)),
		"has unpacked past":         repeated(zeros),
	} {
		if got, err := check(t, in, file); err == nil || !strings.Contains(err.Error(), reason) || got.Valid {
			t.Errorf("got %v and %v, want an error with %q", got.Problems, err, reason)
		}
	}
}

// Passing a limit leaves open whether the proof holds.
func TestALimitIsNoVerdict(t *testing.T) {
	shifted := tinyBound(func(e *evidence) { e.customers[0].u = 1 << 10 })
	shifted.Evidence[0] = 54
	for reason, s := range map[string]steps.Step{
		"exponent is -1023":     {Kind: steps.Start, Exponent: -1023},
		"exponent is 601":       {Kind: steps.Start, Exponent: 601},
		"limit of 2^56":         {Kind: steps.Start, Cap: 1<<56 + 1},
		"limit of 2^60":         shifted,
		"limit of 2^31":         tinyBound(func(e *evidence) { e.pairs = []steps.PairCut{{Length: 1 << 31}} }),
		"more than the limit f": tinyBound(func(e *evidence) { e.parities = make([]parity, 1<<20+100) }),
		"repeats a capacity":    tinyBound(func(e *evidence) { e.capacities = make([]steps.Capacity, 1025) }),
	} {
		mustRefuse(t, tiny(t), script{tinyStart, s, noPlan(0)}, reason)
	}
}

func TestOtherScenariosAreNamedAsTheCause(t *testing.T) {
	file, plain := script{tinyStart, noPlan(0)}.file(tiny(t)), drawn(0, 9, 3)
	for _, in := range []*pup.Instance{plain, testkit.WithScenarios(plain, 1)} {
		got, err := check(t, in, file)
		if err != nil || got.Valid || strings.Contains(got.Problems[0], "--scenarios, --error and --seed") != in.HasScenarios() {
			t.Errorf("got %v and %v", got.Problems, err)
		}
	}
}

func TestTooManyLiveNodesAreRefused(t *testing.T) {
	problem := tiny(t).Problem()
	problem.Sites = append(problem.Sites, make([]pup.Site, 50_000)...)
	in, p := mustNew(t, problem), script{tinyStart}
	for node := range uint64(6000) {
		p = append(p, steps.Step{Kind: steps.SplitCount, Other: node + 1})
	}
	if _, err := check(t, in, append(p, noPlan(0)).file(in)); err == nil || !strings.Contains(err.Error(), "live nodes") {
		t.Errorf("got %v", err)
	}
}

func TestTheFirstFailureIsNamedOnAnyNumberOfThreads(t *testing.T) {
	in, p := tiny(t), slices.Concat(script{tinyStart}, slices.Repeat(script{{Kind: steps.Bound}}, 2000), script{noPlan(0)})
	for k := 700; k < 2000; k += 50 {
		p[k].Claim = 99
	}
	for _, threads := range []int{1, 2, 16} {
		got, err := proof.Check(t.Context(), in, bytes.NewReader(p.file(in)), proof.Options{Threads: threads})
		if err != nil || got.Valid || !strings.HasPrefix(got.Problems[0], "step 701 fails") {
			t.Errorf("on %d threads, got %v and %v", threads, got.Problems, err)
		}
	}
}

// A fuse is a context that ends once it has been asked so many times.
type fuse struct {
	context.Context
	left atomic.Int64
}

func (f *fuse) Err() error {
	if f.left.Add(-1) < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestEveryPhaseEndsWithItsContext(t *testing.T) {
	t.Parallel()
	in := (testkit.Capacities | testkit.OpeningCosts).Sized(3, 12, 7)
	file := solved(t, in)
	checked := mustHold(t, in, file)
	for name, run := range map[string]func(context.Context) (bool, error){
		"check": func(ctx context.Context) (bool, error) {
			got, err := proof.Check(ctx, in, bytes.NewReader(file), proof.Options{Threads: 2})
			return got.Valid, err
		},
		"translation": func(ctx context.Context) (bool, error) {
			got, err := proof.WriteVeriPB(ctx, in, bytes.NewReader(file), checked, io.Discard, io.Discard)
			return got.Verdict != "", err
		},
	} {
		for asked, done := int64(0), false; !done; asked += 1 + asked/32 {
			ctx := &fuse{Context: t.Context()}
			ctx.left.Store(asked)
			var err error
			if done, err = run(ctx); done == errors.Is(err, context.DeadlineExceeded) || done && asked < 20 {
				t.Fatalf("the %s gives %v and %v if its context ends at look %d", name, done, err, asked)
			}
		}
	}
}
