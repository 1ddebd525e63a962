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
		return origin.At("p", fmt.Errorf("%s fixes the number of open sites, "+
			"so it cannot go with %sat-least or %[2]sat-most", p, dashes))
	case q.Close != nil && (q.P != 0 || ranged || q.Add != nil):
		return refuse("close", " fixes the number of open sites, so it cannot go with %s, %sadd, %[2]sat-least or "+
			"%[2]sat-most", p, dashes)
	case q.Add != nil && (q.P != 0 || ranged):
		return refuse("add", " fixes the number of open sites, so it cannot go with %s, %sat-least or %[2]sat-most", p,
			dashes)
	case strings.HasPrefix(q.Minimize, "sites") && (q.P != 0 || q.Add != nil || q.Close != nil):
		return refuse("minimize", " sites looks for the number of open sites, so it cannot go with %s, %sadd or "+
			"%[2]sclose; %[2]sat-most sets a limit", p, dashes)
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
	case q.Logit > pup.MaxScenarios:
		return refuse("logit", " is %d; expected 1 to %d parts", q.Logit, pup.MaxScenarios)
	case q.Logit != 0 && (q.Scenarios != 0 || q.Error != nil):
		return refuse("logit", " draws the customers' tastes itself, so it cannot go with %serror or %[1]sscenarios",
			dashes)
	case q.Scenarios < 0 || q.Scenarios > pup.MaxScenarios:
		return refuse("scenarios", " is %d; expected 1 to %d", q.Scenarios, pup.MaxScenarios)
	}
	kept := setOf(q.Keep)
	for _, label := range q.Skip {
		if kept[label] {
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

// Objective returns what plans are judged by, and whether the cost comes second.
func (q *Question) Objective() (first pup.Objective, thenCost bool) {
	name, thenCost := strings.CutSuffix(q.Minimize, ",cost")
	for _, o := range []pup.Objective{pup.LongestTrip, pup.SiteCount} {
		if name == o.String() {
			first = o
		}
	}
	return first, thenCost
}

// Override puts what the flags state in place of what the study does. Rules, and the labels
// to skip, keep, join or take as missing are added to the study's.
func (s *Study) Override(flags Question) {
	q, before := &s.Question, s.Question
	s.Lines = maps.Clone(s.Lines)
	fixes := flags.P != 0 || flags.Add != nil || flags.Close != nil
	if fixes {
		q.AtLeast, q.AtMost = 0, 0
	}
	if fixes || flags.AtLeast != 0 || flags.AtMost != 0 || strings.HasPrefix(flags.Minimize, "sites") {
		q.P, q.Add, q.Close = 0, nil, nil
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
	if slices.Contains(flags.Rules, noRules) {
		before.Rules = nil
	}
	q.Meant = join(before.Meant, flags.Meant, nil)
	q.Rules = less(join(before.Rules, flags.Rules, nil), []string{noRules})
	respelt := slices.DeleteFunc(slices.Clone(before.Same), func(old string) bool {
		wrong, _, _ := strings.Cut(old, "=")
		return !slices.ContainsFunc(flags.Same, func(given string) bool { return strings.HasPrefix(given, wrong+"=") })
	})
	q.Same, q.Missing = join(before.Same, flags.Same, respelt), join(before.Missing, flags.Missing, nil)
}

func less(items, gone []string) []string {
	isGone := setOf(gone)
	return slices.DeleteFunc(slices.Clone(items), func(item string) bool { return isGone[item] })
}

func setOf(items []string) map[string]bool {
	set := make(map[string]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// OnGlobe reports whether the coordinates are stated to be places on the globe.
func (q *Question) OnGlobe() bool { return q.Coordinates != "" && q.Coordinates != "plane" }

// Means reports whether the user vouches for every oddity of a kind.
func (q *Question) Means(kind string) bool { return slices.Contains(q.Meant, kind) }
