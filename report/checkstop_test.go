package report

import (
	"bytes"
	"context"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/solve"
	"github.com/pupgen/pupgen/solve/lagrangian"
	checker "github.com/pupgen/pupgen/verify/proof"
)

func TestAStoppedCheckSaysSoAndLeavesTheProofWhole(t *testing.T) {
	for delay, want := range map[time.Duration]string{time.Minute: "checked in exact arithmetic", time.Hour: "its check was stopped"} {
		synctest.Test(t, func(t *testing.T) {
			late := func(ctx context.Context, in *pup.Instance, opts solve.Options) (solve.Result, error) {
				time.Sleep(delay)
				return lagrangian.Solve(ctx, in, opts)
			}
			var file bytes.Buffer
			page, err := NewPage(t.Context(), shops(t), Options{Method: late, Search: solve.Options{Proof: &file, TimeLimit: time.Minute}})
			if err != nil {
				t.Fatal(err)
			}
			if !strings.Contains(page.Verdict(), want) || page.Settled() != (delay == time.Minute) {
				t.Errorf("after %v: %s", delay, page.Verdict())
			}
			if r, err := checker.Check(t.Context(), shops(t), &file, checker.Options{}); err != nil || !r.Valid {
				t.Errorf("after %v, the proof gives %+v, %v", delay, r, err)
			}
		})
	}
}
