package bench

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
)

// paperMethod is the one that the paper measures the others against.
const paperMethod = "benders-as"

// A Summary lays results out with a row for each instance and a series for each
// method. A method that ran under several settings makes a series for each.
type Summary struct {
	instances []Instance
	series    []series
	reference int // the series that ratios divide by
}

type series struct {
	Settings
	label string
	runs  map[instanceKey]Record
}

// Summarize lays out the results. Of repeated runs it takes the last.
func Summarize(records []Record) *Summary {
	s := &Summary{}
	listed := map[instanceKey]bool{}
	for _, r := range records {
		if !listed[r.Instance.key()] {
			listed[r.Instance.key()] = true
			s.instances = append(s.instances, r.Instance)
		}
		k := slices.IndexFunc(s.series, func(c series) bool { return c.Settings == r.Settings })
		if k < 0 {
			k, s.series = len(s.series), append(s.series, series{Settings: r.Settings, runs: map[instanceKey]Record{}})
		}
		s.series[k].runs[r.Instance.key()] = r
	}
	slices.SortStableFunc(s.instances, func(a, b Instance) int {
		return cmp.Or(cmp.Compare(padNumbers(a.Name), padNumbers(b.Name)), cmp.Compare(a.Delta, b.Delta), cmp.Compare(a.P, b.P), cmp.Compare(a.Seed, b.Seed))
	})
	for k := range s.series {
		s.series[k].label = s.label(s.series[k].Settings)
	}
	if s.reference = slices.IndexFunc(s.series, func(c series) bool { return c.Method == paperMethod }); s.reference < 0 {
		allTimed := func(c series) bool { return !math.IsNaN(tallyOf(c.on(s.instances)).mean) }
		s.reference = max(0, slices.IndexFunc(s.series, allTimed))
	}
	return s
}

var digits = regexp.MustCompile(`[0-9]+`)

// padNumbers makes pmed3 sort before pmed11.
func padNumbers(name string) string {
	return digits.ReplaceAllStringFunc(name, func(number string) string { return fmt.Sprintf("%020s", number) })
}

// label names a series by its method, and the settings that not all series share.
func (s *Summary) label(own Settings) string {
	var differences []string
	for _, describe := range []func(Settings) string{Settings.limitText, Settings.threadsText, Settings.gapText} {
		if slices.ContainsFunc(s.series, func(other series) bool { return describe(other.Settings) != describe(own) }) {
			differences = append(differences, describe(own))
		}
	}
	if differences == nil {
		return readable.ID(own.Method)
	}
	return fmt.Sprintf("%s (%s)", readable.ID(own.Method), strings.Join(differences, ", "))
}

func (s Settings) limitText() string {
	if s.TimeLimit == 0 {
		return "no limit"
	}
	return fmt.Sprintf("limit %v s", s.TimeLimit.Seconds())
}

func (s Settings) threadsText() string {
	if s.Threads == 1 {
		return "1 thread"
	}
	return fmt.Sprintf("%d threads", s.Threads)
}

func (s Settings) gapText() string { return fmt.Sprintf("gap %v", s.GapLimit) }

// shared returns the instances that every series has run, on which means compare.
func (s *Summary) shared() []Instance {
	return slices.DeleteFunc(slices.Clone(s.instances), func(in Instance) bool {
		return slices.ContainsFunc(s.series, func(c series) bool { return c.runs[in.key()].pending() })
	})
}

// on returns the series' runs on those of the instances that it has run.
func (c series) on(instances []Instance) (runs []Record) {
	for _, in := range instances {
		if r, ok := c.runs[in.key()]; ok {
			runs = append(runs, r)
		}
	}
	return runs
}
