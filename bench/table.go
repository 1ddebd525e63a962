package bench

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/texttable"
	"github.com/pupgen/pupgen/verify"
)

// missing stands in the table for a value that does not exist.
const missing = "-"

// Table returns the paper's table as text: each run's seconds, gap and ratio of
// times, and each method's mean time and average relative improvement (ARI).
func (s *Summary) Table() string {
	if len(s.instances) == 0 {
		return "No run has finished.\n"
	}
	t := s.layOut()
	rows := slices.Concat([][]string{t.methods, t.headings}, t.runs, [][]string{nil}, t.totals)
	return texttable.Align("l", rows) + "\n" + strings.Join(append(t.caption, ""), "\n")
}

// A table has the summary's cells, for any kind of text. All its rows have the same length.
type table struct {
	methods      []string // each above the first of its columns; the other cells are empty
	headings     []string
	runs, totals [][]string
	caption      []string
}

func (s *Summary) layOut() (t table) {
	labels := s.labelColumns()
	blank := make([]string, len(labels)-1)
	t.methods, t.caption = make([]string, len(labels)), s.caption()
	for _, column := range labels {
		t.headings = append(t.headings, column[0])
	}
	for k, c := range s.series {
		t.methods = append(t.methods, s.cells(k, c.label, "", "")...)
		t.headings = append(t.headings, s.cells(k, "seconds", "gap", "ratio")...)
	}
	for n, in := range s.instances {
		var row []string
		for _, column := range labels {
			row = append(row, column[n+1])
		}
		for k := range s.series {
			row = append(row, s.runCells(k, in)...)
		}
		t.runs = append(t.runs, row)
	}
	for _, row := range s.totals() {
		t.totals = append(t.totals, slices.Insert(row, 1, blank...))
	}
	return t
}

// labelColumns returns the columns that describe the instances, each from its
// heading down. It leaves out those that would say nothing.
func (s *Summary) labelColumns() (labels [][]string) {
	add := func(heading string, text func(Instance) string) {
		column := []string{heading}
		for _, in := range s.instances {
			column = append(column, text(in))
		}
		labels = append(labels, column)
	}
	add("instance", func(in Instance) string { return readable.ID(in.Name) })
	if slices.ContainsFunc(s.instances, func(in Instance) bool { return in.Delta != 0 }) {
		add("delta", func(in Instance) string { return fmt.Sprint(in.Delta) })
	}
	add("P", func(in Instance) string {
		if in.P == 0 {
			return "free"
		}
		return strconv.Itoa(in.P)
	})
	if slices.ContainsFunc(s.instances, func(in Instance) bool { return in.Seed != 0 }) {
		add("seed", func(in Instance) string { return fmt.Sprint(in.Seed) })
	}
	if s.hasNamesakes() {
		add("digest", func(in Instance) string { return readable.ID(in.Digest) })
	}
	add("best cost", s.bestCost)
	return labels
}

// hasNamesakes reports whether only their digests tell two instances apart.
func (s *Summary) hasNamesakes() bool {
	names := map[string]bool{}
	for _, in := range s.instances {
		names[in.String()] = true
	}
	return len(names) < len(s.instances)
}

func (s *Summary) bestCost(in Instance) string {
	best, proven := math.Inf(1), false
	for _, c := range s.series {
		if r, ok := c.runs[in.key()]; ok {
			best, proven = min(best, r.Objective), proven || r.solved()
		}
	}
	if proven && math.IsInf(best, 1) {
		return "infeasible"
	}
	return readable.Cost(best)
}

// cells returns the cells of series k in a row. The reference has no ratio.
func (s *Summary) cells(k int, seconds, gap, ratio string) []string {
	if k == s.reference {
		return []string{seconds, gap}
	}
	return []string{seconds, gap, ratio}
}

func (s *Summary) runCells(k int, in Instance) []string {
	r, ok := s.series[k].runs[in.key()]
	if !ok {
		return s.cells(k, missing, missing, missing)
	}
	if r.Fault != "" {
		return s.cells(k, readable.ID(string(r.Fault)), missing, missing)
	}
	ratio := missing
	if reference := s.series[s.reference].runs[in.key()]; reference.solved() {
		ratio = atLeast(!r.solved()) + threeDigits(r.seconds()/reference.seconds())
	}
	gap := readable.Percent(r.gap())
	if r.proven() {
		gap = "0"
	}
	return s.cells(k, atLeast(!r.solved())+threeDigits(r.seconds()), gap, ratio)
}

// A tally sums up one series' runs.
type tally struct {
	runs, solved int
	mean, worst  float64 // NaN if some run has no time
	cpu          float64 // the mean; NaN if that of some run is not known
}

func tallyOf(runs []Record) tally {
	t := tally{runs: len(runs)}
	for _, r := range runs {
		if r.solved() {
			t.solved++
		}
		t.mean += r.seconds() / float64(len(runs))
		t.worst = max(t.worst, r.seconds())
		t.cpu += r.CPU.Seconds() / float64(len(runs))
		if !r.timed() {
			t.mean, t.worst = math.NaN(), math.NaN()
		}
		if !r.timed() || r.CPU == 0 {
			t.cpu = math.NaN()
		}
	}
	return t
}

// totals returns the rows below the instances, each a heading and the series' cells.
func (s *Summary) totals() [][]string {
	shared := s.shared()
	if len(shared) == 0 {
		return nil
	}
	solved, worst, mean, ari := []string{"solved"}, []string{"worst"}, []string{"mean"}, []string{"ARI"}
	cpu, anyCPU := []string{"mean CPU"}, false
	reference := tallyOf(s.series[s.reference].on(shared))
	for k, c := range s.series {
		t := tallyOf(c.on(shared))
		over, ratio, improvement := atLeast(t.solved < t.runs), t.mean/reference.mean, missing
		if math.IsNaN(t.mean) {
			over = ""
		}
		if anyCPU = anyCPU || t.cpu > 0; k != s.reference && ratio > 0 {
			improvement = fmt.Sprintf("%.2f%%", 100*(ratio-1))
		}
		solved = append(solved, s.cells(k, fmt.Sprintf("%d/%d", t.solved, t.runs), "", "")...)
		worst = append(worst, s.cells(k, over+threeDigits(t.worst), "", "")...)
		mean = append(mean, s.cells(k, over+threeDigits(t.mean), "", threeDigits(ratio))...)
		ari = append(ari, s.cells(k, improvement, "", "")...)
		cpu = append(cpu, s.cells(k, threeDigits(t.cpu), "", "")...)
	}
	rows := [][]string{solved, worst, mean}
	if anyCPU {
		rows = append(rows, cpu)
	}
	if len(s.series) > 1 {
		rows = append(rows, ari)
	}
	return rows
}

// faultMeanings explains the words that stand in place of a time.
var faultMeanings = []struct {
	Fault
	meaning string
}{
	{Refuted, "verify showed the answer to be false, so the run is unsolved"},
	{TooLarge, "the solver's licence does not allow the model, so there is no time"},
	{Failed, "the solver left no answer; the column remark of the results says why"},
}

func (s *Summary) count(counts func(Record) bool) (n int) {
	for _, c := range s.series {
		for _, r := range c.runs {
			if counts(r) {
				n++
			}
		}
	}
	return n
}

func (s *Summary) caption() []string {
	var lines []string
	if len(s.series) > 1 {
		lines = append(lines, fmt.Sprintf("ratio = seconds / those of %s; ARI = ratio of the means - 1.", s.series[s.reference].label))
	}
	if s.count(func(r Record) bool { return !r.solved() && r.timed() }) > 0 {
		lines = append(lines, "A run marked > is unsolved, and counts at its time limit.")
	}
	for _, f := range faultMeanings {
		if s.count(func(r Record) bool { return r.Fault == f.Fault }) > 0 {
			lines = append(lines, fmt.Sprintf("%s: %s.", f.Fault, f.meaning))
		}
	}
	if n := s.count(func(r Record) bool { return r.proven() && r.Verdict == verify.Undecided }); n > 0 {
		lines = append(lines, fmt.Sprintf("%d of the solved runs rest on the solver's word: verify found no fault, "+
			"but reached no proof in time.", n))
	}
	if shared := len(s.shared()); shared < len(s.instances) {
		lines = append(lines, fmt.Sprintf("The totals cover the %d of %d instances that every method has run.", shared, len(s.instances)))
	}
	if c := s.series[0]; c.label == readable.ID(c.Method) {
		lines = append(lines, fmt.Sprintf("Every run: %s, %s, %s.", c.limitText(), c.threadsText(), c.gapText()))
	}
	return append(lines, s.versions()...)
}

// versions returns a line that names the other solvers' versions, if there are any.
func (s *Summary) versions() []string {
	var versions []string
	for _, c := range s.series {
		for _, r := range c.on(s.instances) {
			name, _, isOther := strings.Cut(r.Method, ":")
			if text := readable.ID(name) + " " + readable.ID(r.SolverVersion); isOther && !slices.Contains(versions, text) {
				versions = append(versions, text)
			}
		}
	}
	if versions == nil {
		return nil
	}
	return []string{"Solvers: " + strings.Join(versions, ", ") + ". Their times include reading the model."}
}

func atLeast(unfinished bool) string {
	if unfinished {
		return ">"
	}
	return ""
}

// threeDigits formats a positive number with three significant digits, or as
// many as stand before the point. NaN stands for a missing value.
func threeDigits(x float64) string {
	if math.IsNaN(x) {
		return missing
	}
	const mostDecimals = 6
	decimals := 2 - int(math.Floor(math.Log10(x)))
	return strconv.FormatFloat(x, 'f', min(max(decimals, 0), mostDecimals), 64)
}
