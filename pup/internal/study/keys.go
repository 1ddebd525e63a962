package study

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup"
)

// A field is a key of a study's file, and where its value is kept. These lists are
// the format: reading, writing, checking and overriding all go by them.
type field struct {
	key     string
	value   any    // a pointer
	choices string // the words that it may be, if it is one of a few
}

// A column stands for the pointer that a map cannot give.
type column struct {
	table *Table
	role  Role
}

// A path is relative to the study in its file, and to the working folder in memory.
type path string

// An opposite is written as the opposite of what is kept.
type opposite bool

func (q *Question) fields() []field {
	return []field{
		{"p", &q.P, ""}, {"add", &q.Add, ""}, {"at-least", &q.AtLeast, ""}, {"at-most", &q.AtMost, ""},
		{"cost", &q.Cost, ""}, {"choose-by", &q.ChooseBy, ""},
		{"prefer", &q.Prefer, "low high"}, {"ties", &q.Ties, "optimistic pessimistic"}, {"unranked", &q.Unranked, "last unusable"},
		{"open", &q.Open, ""}, {"closed", &q.Closed, ""}, {"rivals", &q.Rivals, ""}, {"today", (*path)(&q.Today), ""},
		{"max-distance", &q.MaxDistance, ""}, {"unserved-cost", &q.UnservedCost, ""},
		{"delta", &q.Delta, ""}, {"error", &q.Error, ""}, {"scenarios", &q.Scenarios, ""}, {"seed", &q.Seed, ""},
		{"coordinates", &q.Coordinates, "plane degrees"}, {"round", &q.Round, "down nearest none"},
		{"unit", &q.Unit, ""}, {"cost-unit", &q.CostUnit, ""},
		{"decimal", &q.Decimal, "point comma"}, {"negative", &q.Negative, "zero unusable"},
		{"skip", &q.Skip, ""}, {"keep", &q.Keep, ""}, {"same", &q.Same, ""}, {"missing", &q.Missing, ""},
	}
}

// The sections of a study's file.
const (
	pairsSection       = "pairs"
	preferencesSection = "preferences"
)

var sectionFormats = map[string]string{pairsSection: "pairs matrix routes plain pmpup cap pmed tsplib", preferencesSection: "pairs matrix choices"}

// fields lists the keys that a table of its format may have in the section.
func (t *Table) fields(section string) []field {
	all := []field{{"file", (*path)(&t.File), ""}}
	add := func(when bool, more ...field) {
		if when {
			all = append(all, more...)
		}
	}
	isSheet := t.Format != Routes && !t.Format.IsNumbered()
	add(isSheet, field{"sheet", &t.Sheet, ""})
	add(t.Format != Places, field{"format", (*string)(&t.Format), sectionFormats[section]})
	add(isSheet, field{"header", (*opposite)(&t.NoHeader), ""}, field{"title-rows", &t.TitleRows, ""})
	add(t.Format == Matrix, field{"short-header", &t.ShortHeader, ""})
	add(t.Format == Matrix || t.Format == Routes, field{"rows", &t.Rows, "customers sites"})
	for _, role := range Roles(section, t.Format) {
		add(true, field{spelt(string(role)), column{t, role}, ""})
	}
	add(t.Format == Choices, field{"choices", &t.Choices, ""})
	if section == pairsSection {
		add(t.Format == Matrix || t.Format == Plain || t.Format == PMPUP, field{"values", &t.Values, "cost distance"})
		add(t.Format == Matrix || t.Format == Routes, field{"ids-from", &t.IDsFrom, "customers sites"})
		add(isSheet, field{"diagonal", &t.Diagonal, "zero unusable"}, field{"one-way", &t.OneWay, "mirror keep"})
		add(t.Format == Plain, field{"costs-only", &t.CostsOnly, ""})
		add(t.Format == Cap, field{"opening-costs", &t.OpeningCosts, ""}, field{"capacities", &t.Capacities, ""})
	}
	add(section == Site.Plural(), field{"all", &t.All, ""}, field{"statuses", &t.Statuses, ""})
	add(t.Format == Places, field{"swap-axes", &t.SwapAxes, ""}, field{"prefix", &t.Prefix, ""}, field{"numbered", &t.Numbered, ""})
	add(isSheet, field{"skip", &t.Skip, ""})
	add(t.Format == Matrix, field{"skip-columns", &t.SkipColumns, ""})
	return all
}

// Roles lists those that the columns of a table may have in a section.
func Roles(section string, format Format) []Role {
	switch ranks := section == preferencesSection; {
	case section == Customer.Plural():
		return slices.Concat([]Role{ID}, Locating, []Role{Demand})
	case section == Site.Plural():
		return slices.Concat([]Role{ID}, Locating, []Role{Status, OpeningCost, Capacity})
	case format == Pairs && ranks:
		return []Role{Customer, Site, Preference, Scenario, Probability}
	case format == Pairs:
		return []Role{Customer, Site, Cost, Distance, Preference, Demand, Scenario, Probability}
	case format == Matrix && ranks:
		return []Role{ID}
	case format == Matrix:
		return []Role{ID, Demand}
	case format == Choices:
		return []Role{Customer}
	case format == Routes:
		return []Role{Distance}
	}
	return nil
}

// spelt returns a key as the format spells it: Choose_By is choose-by.
func spelt(key string) string { return strings.ToLower(strings.ReplaceAll(key, "_", "-")) }

func (f field) get() any {
	if c, ok := f.value.(column); ok {
		return c.table.Columns[c.role]
	}
	return reflect.ValueOf(f.value).Elem().Interface()
}

func (f field) isStated() bool {
	v := reflect.ValueOf(f.get())
	if v.Kind() == reflect.Slice || v.Kind() == reflect.Map {
		return v.Len() > 0
	}
	return !v.IsZero()
}

// checkChoice refuses a word that is not among the field's. A flag has dashes.
func (f field) checkChoice(dashes string) error {
	words, _ := f.get().([]string)
	if word, ok := f.get().(string); ok && word != "" {
		words = []string{word}
	}
	for _, word := range words {
		if choices := strings.Fields(f.choices); len(choices) > 0 && !slices.Contains(choices, word) {
			return fmt.Errorf("%s%s is %q; expected %s", dashes, f.key, word, strings.Join(choices, " or "))
		}
	}
	return nil
}

// Check refuses a value out of its range, and two that contradict each other. For
// flags, give no origin.
func (q *Question) Check(origin Origin) error {
	dashes, p := "--", "-p"
	if origin.Name != "" {
		dashes, p = "", "p"
	}
	for _, f := range q.fields() {
		if err := f.checkChoice(dashes); err != nil {
			return origin.At(f.key, err)
		}
	}
	outside := func(x *float64, most float64) bool { return x != nil && !(*x >= 0 && *x <= most) }
	refuse := func(key, format string, args ...any) error {
		return origin.At(key, errors.New(dashes+key+fmt.Sprintf(format, args...)))
	}
	switch ranged := q.AtLeast != 0 || q.AtMost != 0; {
	case q.P != 0 && ranged:
		return origin.At("p", fmt.Errorf("%s fixes the number of open sites, so it cannot go with %sat-least or %[2]sat-most", p, dashes))
	case q.Add != nil && (q.P != 0 || ranged):
		return refuse("add", " fixes the number of open sites, so it cannot go with %s, %sat-least or %[2]sat-most", p, dashes)
	case q.Add != nil && (*q.Add < 0 || *q.Add > pup.MaxPairs):
		return refuse("add", " is %d; expected 0 or more, and no more than there are sites", *q.Add)
	case q.AtMost != 0 && q.AtLeast > q.AtMost:
		return refuse("at-least", " %d is more than %sat-most %d", q.AtLeast, dashes, q.AtMost)
	case q.MaxDistance != nil && !(*q.MaxDistance >= 0):
		return refuse("max-distance", " is %v; expected 0 or more", *q.MaxDistance)
	case outside(q.UnservedCost, pup.MaxCost):
		return refuse("unserved-cost", " is %v; expected a number from 0 to %v", *q.UnservedCost, pup.MaxCost)
	case outside(q.Error, 1):
		return refuse("error", " is %v; expected a share from 0 to 1, such as 0.2 for 20%%", *q.Error)
	case q.Scenarios < 0 || q.Scenarios > pup.MaxScenarios:
		return refuse("scenarios", " is %d; expected 1 to %d", q.Scenarios, pup.MaxScenarios)
	}
	for _, label := range q.Skip {
		if slices.Contains(q.Keep, label) {
			return origin.At("keep", fmt.Errorf("%q is named by both %sskip and %[2]skeep", label, dashes))
		}
	}
	readAs := map[string]string{}
	for _, same := range q.Same {
		wrong, right, _ := strings.Cut(same, "=")
		if wrong == "" || right == "" {
			return refuse("same", " has %q; expected WRONG=RIGHT, such as 'Elm Stret=Elm Street'", same)
		} else if before, twice := readAs[wrong]; twice && before != right {
			return refuse("same", " is given twice for %q, as %q and %q; give it once", wrong, before, right)
		}
		readAs[wrong] = right
	}
	return nil
}

// Override puts what the flags state in place of what the study does. The labels
// to skip, keep, join or take as missing are added to the study's.
func (s *Study) Override(flags Question) {
	q, before := &s.Question, s.Question
	s.Lines = maps.Clone(s.Lines)
	if flags.P != 0 || flags.Add != nil {
		q.AtLeast, q.AtMost = 0, 0
	}
	if flags.P != 0 || flags.Add != nil || flags.AtLeast != 0 || flags.AtMost != 0 {
		q.P, q.Add = 0, nil
	}
	named := slices.Concat(flags.Open, flags.Closed, flags.Rivals)
	q.Open, q.Closed, q.Rivals = less(q.Open, named), less(q.Closed, named), less(q.Rivals, named)
	own := q.fields()
	for k, f := range flags.fields() {
		if f.isStated() {
			reflect.ValueOf(own[k].value).Elem().Set(reflect.ValueOf(f.get()))
			delete(s.Lines, f.key)
		}
	}
	join := func(old, given, contrary []string) []string {
		return slices.Concat(less(old, slices.Concat(given, contrary)), given)
	}
	q.Skip, q.Keep = join(before.Skip, flags.Skip, flags.Keep), join(before.Keep, flags.Keep, flags.Skip)
	respelt := slices.DeleteFunc(slices.Clone(before.Same), func(old string) bool {
		wrong, _, _ := strings.Cut(old, "=")
		return !slices.ContainsFunc(flags.Same, func(given string) bool { return strings.HasPrefix(given, wrong+"=") })
	})
	q.Same, q.Missing = join(before.Same, flags.Same, respelt), join(before.Missing, flags.Missing, nil)
}

func less(items, gone []string) []string {
	return slices.DeleteFunc(slices.Clone(items), func(item string) bool { return slices.Contains(gone, item) })
}
