package report

import (
	"testing"

	"github.com/pupgen/pupgen/solve"
)

func TestStoppedSearchSaysHowFarItGot(t *testing.T) {
	for share, want := range map[float64]string{0: "", 1: "", 1e-9: "under 0.1%", 0.0042: "about 0.4%", 0.00999: "about 1%", 0.304: "about 30%"} {
		if want != "" {
			want = " By an estimate, " + want + " of the search was done."
		}
		if got := searched(solve.Result{Searched: share}); got != want {
			t.Errorf("at %v: got %q, want %q", share, got, want)
		}
	}
}
