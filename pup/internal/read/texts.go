package read

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/formula"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A formula computes with numbers alone. So where a rule compares texts, each gets a number of its own.

func tidy(text string) string { return textio.Canonical(strings.TrimSpace(text)) }

// codeOf returns the number that stands for a text. Between two columns, 4 equals 4.0, and an empty cell has no value.
func (j *Joined) codeOf(text string, form formula.Form) float64 {
	if text = tidy(text); form == formula.TextOrNumber {
		if x, isNumber := textio.Number(text); isNumber {
			text = fmt.Sprint(x + 0)
		} else if text == "" {
			return math.NaN()
		}
	}
	if _, known := j.codes[text]; !known {
		j.codes[text] = float64(len(j.codes))
	}
	return j.codes[text]
}

// cells returns a column's texts, or nil if there is no such column. The ids stand in for a column "id".
func (j *Joined) cells(name formula.Name) []string {
	name.As = formula.Text
	if j.texts[name] == nil && strings.EqualFold(name.Column, string(study.ID)) {
		return j.Pairs.IDs(study.Role(name.Of)).Names
	}
	return j.texts[name]
}

func (j *Joined) textInput(name formula.Name) input {
	var codes []float64
	for _, text := range j.cells(name) {
		codes = append(codes, j.codeOf(text, name.As))
	}
	if codes == nil {
		return nil
	} else if name.Of == "customer" {
		return ofCustomer(codes)
	}
	return ofEntry(func(e *Entry) float64 { return codes[e.Site] })
}

// checkTexts looks for each text of a formula in the files. One that is nowhere would
// silently count nothing, so it gets a note or, if it looks misspelt, an error.
func (j *Joined) checkTexts(f *formula.Formula, r *rule) error {
	if slices.ContainsFunc(r.Sums, func(sum formula.Sum) bool { return sum.Of == f && sum.Function == "open" }) {
		return j.findOpened(f, r)
	}
	for _, pair := range f.Comparisons() {
		column, literal := pair[0], pair[1]
		cells, text := slices.Compact(slices.Sorted(slices.Values(j.cells(column)))), tidy(literal.Column)
		if slices.Contains(cells, text) {
			continue
		}
		if k := slices.IndexFunc(cells, func(cell string) bool { return Fold(cell) == Fold(text) }); k >= 0 && text != "" {
			return f.Refuse(literal, fmt.Sprintf("no cell of %s is that; did you mean %q?", column, cells[k]))
		}
		j.notef("no cell of %s is %q; it has %s", column, text, readable.Abridged(cells))
	}
	return nil
}

// findOpened finds the site of an open("A").
func (j *Joined) findOpened(f *formula.Formula, r *rule) error {
	literal, ids := f.Names()[0], j.Pairs.Sites
	switch k := ids.Find(literal.Column); {
	case k == Absent:
		return f.Refuse(literal, "there is no such site"+readable.DidYouMean(literal.Column, ids.Names)+
			"; expected one of "+readable.Abridged(ids.Names))
	case j.problem.Sites[k].Status == pup.Rival:
		return f.Refuse(literal, "that site is a rival's, and a rule is about the operator's own")
	default:
		r.opened[f] = k
	}
	return nil
}
