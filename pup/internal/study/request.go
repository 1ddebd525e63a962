package study

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
)

// A Declaration describes an option to whoever offers it to users.
type Declaration struct {
	Name, Group   string
	Help, Default string // in Help, the name of the value stands in backquotes
	Choices       []string

	IsSwitch   bool // it takes no value
	IsList     bool // it may be repeated
	IsVerbatim bool // a value of a list is one item, even if it has commas
	IsPath     bool
}

// Declarations lists the options.
func Declarations() (all []Declaration) {
	for _, o := range new(Request).options() {
		d := Declaration{Name: o.key, Group: o.group, Choices: strings.Fields(o.choices)}
		d.Help, d.Default, _ = strings.Cut(o.help, "|")
		switch o.value.(type) {
		case *bool:
			d.IsSwitch = true
		case *path:
			d.IsPath = true
		case *paths:
			d.IsList, d.IsVerbatim, d.IsPath = true, true, true
		case *rules:
			d.Name, d.IsList, d.IsVerbatim = "rule", true, true
		case *[]string, *[]float64, *map[string]string:
			d.IsList = true
		}
		all = append(all, d)
	}
	return all
}

// Dashed spells an option's name as its flag.
func Dashed(name string) string { return "--"[:min(len(name), 2)] + name }

// Set gives options their values: texts as they would be typed, numbers, truths, or slices of those.
func (r *Request) Set(values map[string]any) error {
	options := r.options()
	for _, key := range slices.Sorted(maps.Keys(values)) {
		k := slices.IndexFunc(options, func(o option) bool {
			return o.key == spelt(key) ||
				o.key == "rules" && key == "rule"
		})
		if k < 0 {
			var known []string
			for _, o := range options {
				known = append(known, o.key)
			}
			return fmt.Errorf("unknown option %q%s", key, readable.DidYouMean(key, known))
		}
		if err := r.set(options[k].field, plainValue(values[key])); err != nil {
			return err
		}
	}
	// Switching a part off overrides a study's column for it.
	for key, role := range map[string]Role{"opening-costs": OpeningCost, "capacities": Capacity} {
		if _, named := r.Columns[string(role)]; values[key] == false && !named {
			r.setColumn(string(role), "")
		}
	}
	r.CostsOnly = r.CostsOnly || values["delta"] != nil
	return nil
}

func (r *Request) set(f field, value any) error {
	if text, ok := value.(string); ok && f.key == "at-least" && strings.TrimSpace(text) == "0" {
		value = "1" // every plan opens a site
	}
	expected := ""
	switch to := f.value.(type) {
	case *path: // unlike a study's, it counts from the working folder
		*to = path(fmt.Sprint(value))
	case *map[string]string:
		return r.addColumns(value)
	case *formula:
		if *to = formula(fmt.Sprint(value)); strings.TrimSpace(string(*to)) == "" {
			return fmt.Errorf("--%s is empty; expected a formula such as \"demand * distance\"", f.key)
		}
	default:
		expected = decoder{}.set(f, value)
	}
	switch {
	case expected != "" && f.key == "scenarios":
		return fmt.Errorf("--scenarios is %v; expected 1 to %d", value, pup.MaxScenarios)
	case expected != "" && f.key == "alternatives":
		return fmt.Errorf("--alternatives is %v; expected %s", value, expected)
	case expected != "":
		return fmt.Errorf("%s is %s; expected %s", Dashed(f.key), shownItems(value), expected)
	}
	return f.checkChoice("--")
}

func shownItems(value any) string {
	var items []string
	for _, item := range itemsOf(value) {
		items = append(items, fmt.Sprint(item))
	}
	return shown(strings.Join(items, ","))
}

// addColumns takes ROLE=HEADER for each role.
func (r *Request) addColumns(value any) error {
	for _, item := range itemsOf(value) {
		role, header, ok := strings.Cut(fmt.Sprint(item), "=")
		if old, twice := r.Columns[role]; twice && old != header || !ok {
			return fmt.Errorf("--columns has %q; expected ROLE=HEADER, such as site=Store, and each role once", item)
		}
		r.setColumn(role, header)
	}
	return nil
}

// setColumn leaves the old map as it is, since copies of the request share it.
func (r *Request) setColumn(role, header string) {
	columns := map[string]string{}
	maps.Copy(columns, r.Columns)
	columns[role], r.Columns = header, columns
}

// plainValue turns a Go value into what the TOML library would give for it.
func plainValue(value any) any {
	switch v := reflect.ValueOf(value); {
	case !v.IsValid():
		return nil
	case v.CanInt():
		return v.Int()
	case v.CanUint():
		return fmt.Sprint(value)
	case v.Kind() == reflect.Slice:
		items := make([]any, v.Len())
		for k := range items {
			items[k] = plainValue(v.Index(k).Interface())
		}
		return items
	}
	return value
}

// With returns the request as it is once more flags are typed after it, or false if those clash with it.
func (r Request) With(more []Flag) (Request, bool) {
	options := r.options()
	for _, flag := range more {
		f := options[slices.IndexFunc(options, func(o option) bool { return o.key == flag.Name })].field
		var value any = true
		switch to := f.value.(type) {
		case *[]string:
			value = slices.Concat(*to, flag.Items)
		case *map[string]string:
			value = flag.Items
		case *string, *path, *formula:
			if value = flag.Items[0]; f.isStated() && fmt.Sprint(f.get()) != value {
				return r, false
			}
		}
		if r.set(f, plainValue(value)) != nil {
			return r, false
		}
	}
	return r, true
}

// Check refuses an option that is out of its range, or that contradicts another.
func (r *Request) Check() error {
	for _, o := range r.options() {
		if err := o.checkChoice("--"); err != nil {
			return err
		}
	}
	return r.Question.Check(Origin{})
}

// Stated returns the stated options by name, as [Request.Set] takes them.
func (q *Question) Stated() map[string]any {
	values := map[string]any{}
	for _, f := range q.fields() {
		if v := reflect.Indirect(reflect.ValueOf(f.get())); !f.isStated() {
			continue
		} else if v.Kind() == reflect.String {
			values[f.key] = v.String()
		} else if list, ok := f.get().(rules); ok {
			values[f.key] = []string(list)
		} else if v.CanInt() {
			values[f.key] = int(v.Int())
		} else {
			values[f.key] = v.Interface()
		}
	}
	return values
}
