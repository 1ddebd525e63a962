package instfile_test

import (
	"cmp"
	"encoding/csv"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup/instfile"
)

// A suggestion is flags in a row, as a message spells them for a POSIX shell.
var (
	aFlag       = regexp.MustCompile(`--([a-z-]+)(?:[ =]('(?:[^']|'\\'')*'|[^ ]+))?`)
	aSuggestion = regexp.MustCompile(`(?:^|, (?:or (?:else )?)?)((?:--(?:capacities|opening-costs)\b ?|--[a-z-]+[ =](?:'(?:[^']|'\\'')*'|[^ ]*[^ ,]) ?)+)`)
)

// suggestions returns the options that each piece of advice in a message leads to.
func suggestions(t *testing.T, message string, opts options) (followed []options) {
	k := strings.LastIndex(message, "; give --")
	if k < 0 || strings.Contains(message, "; give --sites a table") { // that one asks for a file
		return nil
	}
	for _, match := range aSuggestion.FindAllStringSubmatch(message[k+len("; give "):], -1) {
		o := opts
		for _, flag := range aFlag.FindAllStringSubmatch(strings.NewReplacer("--capacities ", "--capacities=true ", "--opening-costs ", "--opening-costs=true ").Replace(match[1]), -1) {
			follow(t, &o, flag[1], strings.ReplaceAll(strings.TrimSuffix(strings.TrimPrefix(flag[2], "'"), "'"), `'\''`, "'"))
		}
		followed = append(followed, o)
	}
	return followed
}

func follow(t *testing.T, o *options, flag, value string) {
	a := &o.Answers
	words := map[string]*string{"shape": &a.Shape, "header": &a.Header, "row-ids": &a.RowIDs, "rows": &a.Rows, "values": &a.Values, "diagonal": &a.Diagonal,
		"one-way": &a.OneWay, "coordinates": &a.Coordinates, "swap-axes": &a.SwapAxes, "unranked": &a.Unranked, "negative": &a.Negative, "preferences": &o.Preferences}
	lists := map[string]*[]string{"skip": &a.Skip, "keep": &a.Keep, "same": &a.Same, "missing": &a.Missing, "open": &o.Open}
	items, err := csv.NewReader(strings.NewReader(cmp.Or(value, "true"))).Read()
	switch {
	case err != nil:
		t.Fatalf("--%s %s: %v", flag, value, err)
	case words[flag] != nil:
		*words[flag] = value
	case lists[flag] != nil:
		*lists[flag] = slices.Concat(*lists[flag], items)
	case flag == "prefer":
		o.PreferHigh, o.PreferLow = value == "high", value == "low"
	case flag == "decimal":
		o.Decimal = map[string]rune{"point": '.', "comma": ','}[value]
	case flag == "capacities" || flag == "opening-costs":
		o.Capacities, o.OpeningCosts = o.Capacities || flag == "capacities", o.OpeningCosts || flag == "opening-costs"
	case flag == "columns":
		o.Columns = maps.Collect(maps.All(o.Columns))
		for _, item := range items {
			role, header, _ := strings.Cut(item, "=")
			o.Columns[role] = header
		}
	default:
		o.Keys = maps.Collect(maps.All(o.Keys))
		o.Keys[flag] = value
	}
}

// checkAdvice follows each suggestion of a warning or an error, which must then be gone.
// After a warning's, the files must still be read. It returns how many it followed.
func checkAdvice(t *testing.T, path string, opts options, r *instfile.Reading, refusal error) (followed int) {
	t.Helper()
	var messages []string
	if refusal != nil {
		messages = []string{refusal.Error()}
	} else {
		messages = r.Warnings
	}
	for _, message := range messages {
		doubt, _, _ := strings.Cut(message, "; give --")
		for _, o := range suggestions(t, message, opts) {
			if o.P != 0 { // another reading has other sites
				o.P, o.OptionalP = 0, true
			}
			next, err := instfile.Load(path, o)
			isSame := func(text string) bool { return strings.HasPrefix(text, doubt) }
			if followed++; err != nil && (refusal == nil || isSame(err.Error())) || err == nil && slices.ContainsFunc(next.Warnings, isSame) {
				t.Errorf("%s\nis followed by %+v, which gives %v, %+v", message, o, err, next)
			}
		}
	}
	return followed
}

func TestAdviceThatFailsIsNotGiven(t *testing.T) {
	const trips = "customer,site,distance\na,A,1\na,B,2\n"
	runAll(t, 1, []readCase{
		{name: "a capacity that cannot be read", text: trips, opts: options{Sites: "s"}, files: byName{"s": "id,capacity\nA,5\nB,large\n"},
			warn: `(the likeliest other reading fails too: s:3: "capacity" of site "B" is "large"; give a number, or leave it empty for no limit); give --columns capacity= if`},
		{name: "two capacities", text: trips, opts: options{Sites: "s"}, files: byName{"s": "id,day capacity,night capacity\nA,5,1\nB,6,1\n"},
			warn: "give --capacities --columns 'capacity=day capacity' to use it"},
		{name: "the only customer", text: trips, opts: options{Customers: "c"}, files: byName{"c": "id\nz\n"}, err: `c:2: customer "z" is missing from f; expected the same ids in both files (the`},
	})
}
