package study

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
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

// An extent is the two corners of a rectangle.
type extent []float64

// An opposite is written as the opposite of what is kept.
type opposite bool

// The sections of a study's file.
const (
	pairsSection       = "pairs"
	preferencesSection = "preferences"
)

var sectionFormats = map[string]string{
	pairsSection:       "pairs matrix routes arrays plain pmpup cap pmed tsplib",
	preferencesSection: "pairs matrix choices arrays",
}

// fields lists the keys that a table of its format may have in the section.
func (t *Table) fields(section string) []field {
	all := []field{{"file", (*path)(&t.File), ""}}
	add := func(when bool, more ...field) {
		if when {
			all = append(all, more...)
		}
	}
	isSheet := t.Format.IsSheet()
	isGrid := t.Format == Matrix || t.Format == Routes || t.Format == Arrays
	add(isSheet, field{"sheet", &t.Sheet, ""})
	add(t.Format != Places, field{"format", (*string)(&t.Format), sectionFormats[section]})
	add(isSheet, field{"header", (*opposite)(&t.NoHeader), ""}, field{"title-rows", &t.TitleRows, ""})
	add(t.Format == Matrix, field{"short-header", &t.ShortHeader, ""})
	add(isGrid, field{"rows", &t.Rows, "customers sites"})
	for _, role := range Roles(section, t.Format) {
		add(true, field{spelt(string(role)), column{t, role}, ""})
	}
	add(t.Format == Choices, field{"choices", &t.Choices, ""})
	if section == pairsSection {
		add(t.Format == Matrix || t.Format == Plain || t.Format == PMPUP, field{"values", &t.Values, "cost distance"})
		add(isGrid, field{"ids-from", &t.IDsFrom, "customers sites"})
		add(isSheet, field{"diagonal", &t.Diagonal, "zero unusable"}, field{"one-way", &t.OneWay, "mirror keep"})
		add(t.Format == Plain, field{"costs-only", &t.CostsOnly, ""})
		add(t.Format == Cap, field{"opening-costs", &t.OpeningCosts, ""}, field{"capacities", &t.Capacities, ""})
	}
	add(section == Site.Plural(), field{"all", &t.All, ""}, field{"statuses", &t.Statuses, ""})
	add(t.Format == Places, field{"swap-axes", &t.SwapAxes, ""}, field{"prefix", &t.Prefix, ""}, field{"numbered", &t.Numbered, ""})
	add(isSheet, field{"skip", &t.Skip, ""})
	add(t.Format == Matrix, field{"skip-columns", &t.SkipColumns, ""})
	add(t.Format == Places || t.Format == Pairs, field{"unused", &t.Unused, ""})
	add(t.Format == Places, field{"extent", (*extent)(&t.Extent), ""})
	add(isGrid && section == pairsSection, field{"ids-order", &t.Order, ""})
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
	case format == Arrays && ranks:
		return []Role{Preference}
	case format == Arrays:
		return []Role{Cost, Distance, Preference, Demand}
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
	if _, counts := f.value.(*Headers); !counts && (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) {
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
			return fmt.Errorf("%s%s is %q; expected %s%s", dashes, f.key, word, strings.Join(choices, " or "),
				readable.DidYouMean(word, choices))
		}
	}
	return nil
}
