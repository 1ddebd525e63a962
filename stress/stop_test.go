package stress_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/random"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/stress"
)

func ended(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

func TestStoppedDrawsAreThoseOfAShorterRun(t *testing.T) {
	stress.ShortRounds(t)
	eachCase(t, func(t *testing.T, in *pup.Instance, plan pup.Plan, e float64) {
		const asked = 50_000
		got := must(stress.RunUntil(ended(t), in, plan, stress.Options{Error: e, Draws: asked}))
		if got.Draws < 1 || got.Draws >= asked || got.Asked != asked {
			t.Fatalf("made %d draws of %d", got.Draws, got.Asked)
		}
		want := must(stress.Run(t.Context(), in, plan, got.Options))
		if want.Asked = asked; !reflect.DeepEqual(got, want) {
			t.Fatalf("got %+v, want %+v", got, want)
		}
	})
}

func TestRoundsLeaveTheDrawsAsTheyAre(t *testing.T) {
	in := must(random.Scenarios(forecast(), 3, 0.5, 1))
	plan, opts := must(testkit.Enumerate(t.Context(), in, solve.Options{})).Plan, stress.Options{Error: 0.3, Draws: 5000}
	want := must(stress.Run(t.Context(), in, plan, opts))
	stress.ShortRounds(t)
	if got := must(stress.Run(t.Context(), in, plan, opts)); !reflect.DeepEqual(got.Costs, want.Costs) || !reflect.DeepEqual(got.Sites, want.Sites) {
		t.Errorf("the mean is %v in many rounds, and %v in one", got.Mean, want.Mean)
	}
	if _, err := stress.Run(ended(t), in, plan, opts); !errors.Is(err, context.Canceled) {
		t.Errorf("a stopped Run gives the error %v", err)
	}
}

func TestCompareStopsBothPlansAtTheSameDraw(t *testing.T) {
	stress.ShortRounds(t)
	in := forecast()
	plan := must(testkit.Enumerate(t.Context(), in, solve.Options{})).Plan
	h := must(stress.Compare(ended(t), in, plan, testkit.Enumerate, solve.Options{}, stress.Options{Error: 0.3}))
	if h.Hedged.Draws != 1 || h.Trusting.Draws != 1 || !math.IsInf(h.Low, -1) || h.Gains() {
		t.Errorf("got %d and %d draws, and the interval %v to %v", h.Hedged.Draws, h.Trusting.Draws, h.Low, h.High)
	}
}

func forecast() *pup.Instance {
	return misjudged(testkit.Parts(0).Sized(1, 20, 8), func(_ int, c pup.Choice) float64 { return math.Abs(c.Preference) })
}
