package bench

import (
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pupgen/pupgen/solve"
)

func timed(instance, method string, seconds float64, status solve.Status) Record {
	return Record{
		Instance{Name: instance, P: 2, Digest: instance},
		Settings{Method: method, TimeLimit: time.Minute, Threads: 1},
		Outcome{Status: status, Objective: 7, Bound: 7, Elapsed: time.Duration(seconds * 1e9)},
	}
}

func TestNamesStayTextInMarkup(t *testing.T) {
	s := Summarize([]Record{timed(`[a|b_$1&<i>%`, "cbc:srm", 2, solve.Optimal)})
	for text, want := range map[string]string{
		s.Markdown(): `| \[a\|b\_\$1\&\<i>% | 2 | 7 | 2.00 | 0 |`,
		s.LaTeX():    `{[}a\textbar{}b\_\$1\&\textless{}i\textgreater{}\% & 2 & 7 & 2.00 & 0 \\`,
	} {
		if !strings.Contains(text, want) {
			t.Errorf("got\n%s\nwithout %s", text, want)
		}
	}
}

func TestTheProfileCountsFromTheFastestSolvedRun(t *testing.T) {
	s := Summarize([]Record{
		timed("a", "one", 1, solve.Optimal), timed("a", "two", 100, solve.Optimal),
		timed("b", "one", 0.1, solve.Feasible), timed("b", "two", 5, solve.Optimal),
		timed("c", "one", 1, solve.Optimal),
	})
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
	for k, want := range [][]float64{{0}, {2, 0}} {
		if got, runs := s.logRatios(s.series[k]); !slices.EqualFunc(got, want, near) || runs != 2 {
			t.Errorf("%s: got %v of %d runs, want %v of 2", s.series[k].label, got, runs, want)
		}
	}
}
