package guess

import (
	"math"
	"slices"

	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A total is a row or column that sums up the others: their sum, mean, least or
// greatest value. The cells show that in any language.
type total struct {
	index int
	kind  string // such as "sum"; empty if only the label speaks for it
	named bool   // the label says so too
	skip  bool   // the evidence is enough to leave it out
}

// A line without a telling label is left out only if chance would make it match
// less often than surely, and pointed out below perhaps. Totals mostly come
// last, so a line elsewhere must reach anywhere.
const (
	perhaps  = 3e-4
	surely   = 1e-5
	anywhere = 1e-8
)

// findTotals tests each line against those before it, those since the last
// total, and, for the first, those after it. Protected lines are no totals.
func findTotals(labels []string, lines [][]float64, protected func(string) bool) (found []total) {
	if len(lines) < 2 {
		return nil
	}
	alike := commonPattern(labels)
	if sumWords.occursIn(alike) {
		alike = ""
	}
	judge := func(k int, others ...tally) (total, bool) {
		label := labels[k]
		atEnd := k == 0 || k >= len(lines)-2
		ordinary := alike != "" && pattern(label) == alike // "c7" after "c6"
		if protected(label) || ordinary && !atEnd {
			return total{}, false
		}
		t, chance := total{index: k}, 1.0
		for _, body := range others {
			if kind, c := body.explain(lines[k]); c < chance {
				t.kind, chance = kind, c
			}
		}
		switch {
		case ordinary:
			return t, chance < anywhere
		case t.kind != "" && (sumWords.names(label) || summaryWords.names(label)),
			chance < 0.01 && (label == "" || sumWords.occursIn(label) || summaryWords.occursIn(label)):
			t.named, t.skip = true, true
		case chance < anywhere || atEnd && chance < surely:
			t.skip = true
		case sumWords.names(label):
			// A sum that is out of date still tops every line.
			t.named, t.skip = true, others[0].isToppedBy(lines[k])
		case !atEnd || chance >= perhaps:
			return t, false
		}
		return t, true
	}
	rest := newTally(len(lines[0]))
	for k, line := range lines[1:] {
		if k+3 < len(lines) || !sumWords.occursIn(labels[k+1]) && !summaryWords.names(labels[k+1]) {
			rest.add(line)
		}
	}
	all, run := newTally(len(lines[0])), newTally(len(lines[0]))
	for k, line := range lines {
		others := []tally{all, run}
		if k == 0 {
			others = []tally{rest}
		}
		t, ok := judge(k, others...)
		if ok {
			found = append(found, t)
		}
		if t.skip {
			run = newTally(len(line))
		} else {
			all.add(line)
			run.add(line)
		}
	}
	return found
}

// A tally sums up lines, place by place.
type tally []figures

type figures struct {
	count            int
	sum, least, most float64
	leastBy, mostBy  int // the lines that hold them, counted within the tally
	lines            int
	fractions        bool
}

func newTally(width int) tally { return make(tally, width) }

func (t tally) add(line []float64) {
	for k, x := range line {
		f := &t[k]
		if f.lines++; math.IsNaN(x) {
			continue
		}
		if f.count == 0 || x < f.least {
			f.least, f.leastBy = x, f.lines
		}
		if f.count == 0 || x > f.most {
			f.most, f.mostBy = x, f.lines
		}
		f.count, f.sum, f.fractions = f.count+1, f.sum+x, f.fractions || x != math.Trunc(x)
	}
}

func (t tally) isToppedBy(line []float64) bool {
	topped := 0
	for k, x := range line {
		if t[k].count > 1 && x <= t[k].most {
			return false
		} else if t[k].count > 1 && x > t[k].most {
			topped++
		}
	}
	return topped > 0
}

// explain returns the kind of total that the line is, and how likely so close a
// match is by chance. It returns "" and 1 for none.
func (t tally) explain(line []float64) (kind string, chance float64) {
	chance = 1
	for _, candidate := range []string{"sum", "mean", "least", "greatest"} {
		if c := t.chanceOf(candidate, line); c < chance {
			kind, chance = candidate, c
		}
	}
	return kind, chance
}

// chanceOf forgives one miss in five, as where a row of sums meets a column of means.
func (t tally) chanceOf(kind string, line []float64) float64 {
	chance, misses, holder, twin := 1.0, 0, 0, true
	for k, x := range line {
		f := t[k]
		if math.IsNaN(x) || f.count < 2 {
			continue
		}
		want, by := f.want(kind)
		if !f.matches(kind, x, want) {
			if misses++; misses > len(line)/5 {
				return 1
			}
			chance *= float64(len(line))
			continue
		}
		// x is one of about so many numbers that could have stood here.
		options := (max(f.most, x) - min(f.least, x)) / read.LastDigit(x)
		switch {
		case kind == "sum":
			options *= float64(f.count)
		case by > 0:
			options = min(options, float64(f.count))
			twin, holder = twin && (holder == 0 || holder == by), by
		}
		if x != 0 && options > 1 {
			chance /= options
		}
	}
	if holder > 0 && twin { // two places at one address
		return 1
	}
	return chance
}

// want returns a total's value and, if it is one line's, that line.
func (f figures) want(kind string) (value float64, by int) {
	switch kind {
	case "sum":
		return f.sum, 0
	case "mean":
		return f.sum / float64(f.count), 0
	case "least":
		return f.least, f.leastBy
	}
	return f.most, f.mostBy
}

// matches allows for figures that were rounded as they were saved.
func (f figures) matches(kind string, x, want float64) bool {
	off := math.Abs(x - want)
	switch {
	case off <= 1e-9*math.Abs(want):
		return true
	case kind != "sum" && kind != "mean" || off > 1+0.01*math.Abs(want):
		return false
	}
	step := min(1, read.LastDigit(x))
	if kind == "mean" {
		return off <= 0.501*step || f.fractions && off <= step && step < 1
	}
	return (f.fractions || x > 100*float64(f.count)) && off <= step*math.Sqrt(float64(f.count))
}

// settleTotals says what it makes of each total among the ids, and returns the
// indices of those to leave out. From a table that a study states, it leaves out none.
func (g *guesser) settleTotals(f *file, list *read.IDs, totals []total) (gone []int) {
	for _, t := range totals {
		name, where, noun := list.Names[t.index], list.Where(t.index), string(list.Noun)
		skip, keep := study.With("skip", name), study.With("keep", name)
		switch t.skip = t.skip && !f.stated; {
		case name == "" && !t.skip: // the reader refuses it
		case name == "" && t.kind != "", t.skip && t.named && t.kind != "":
		case t.skip && t.kind == "":
			g.warnf("%s: %q is left out as a total, though it does not quite sum up the others", where, name).Give("if it is a "+noun, keep).OrElse(skip)
		case t.skip:
			g.warnf("%s: %q is left out, because it is the %s of the others, as a total is", where, name, t.kind).Give("if it is a "+noun, keep).OrElse(skip)
		case t.kind == "" || t.named && !f.stated:
			g.warnf("%s: %q is read as a %s, because it does not sum up the others", where, name, noun).Give("if it is a total", skip).OrElse(keep)
		default:
			g.warnf("%s: %q is read as a %s, but it is the %s of the others", where, name, noun, t.kind).Give("if it is a total", skip).OrElse(keep)
		}
		if t.skip {
			gone, g.dropped[name] = append(gone, t.index), true
		}
	}
	return gone
}

// skipRows leaves out the rows with these ids. It does so only for an id of which
// every row is meant, and otherwise the reader refuses the id as repeated.
func (f *file) skipRows(list *read.IDs, gone []int) {
	meant := map[string]int{}
	for _, k := range gone {
		meant[list.Names[k]]++
	}
	for k := 0; k < len(list.Names) && len(gone) > 0; k++ {
		meant[list.Names[k]]--
	}
	for _, k := range gone {
		if meant[list.Names[k]] == 0 {
			f.skip(list.Names[k])
		}
	}
}

func (f *file) skip(id string) {
	if !slices.Contains(f.spec.Skip, id) {
		f.spec.Skip = append(f.spec.Skip, id)
	}
}
