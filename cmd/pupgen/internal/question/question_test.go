package question

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

func file(t *testing.T, name, text string) string {
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func load(t *testing.T, opts instfile.Options) *instfile.Reading {
	read, err := instfile.Load(file(t, "pairs.csv", "customer,site,cost\nAsh,A,1\nAsh,B,2\nAsh,C,3\n"), opts)
	if err != nil {
		t.Fatal(err)
	}
	return read
}

func TestToday(t *testing.T) {
	list := file(t, "today.txt", "A C\n")
	adding := instfile.Options{Open: []string{"A"}, Add: new(1)}
	for name, c := range map[string]struct {
		opts  instfile.Options
		path  string
		want  pup.Plan
		notes int
	}{
		"none":                   {opts: instfile.Options{Open: []string{"A"}, P: 2}},
		"those that must open":   {opts: adding, want: pup.Plan{0}},
		"a list":                 {opts: instfile.Options{P: 1}, path: list, want: pup.Plan{0, 2}},
		"a list that may shrink": {opts: adding, path: list, want: pup.Plan{0, 2}, notes: 1},
	} {
		today, notes, err := Today(load(t, c.opts), c.path)
		if err != nil || !slices.Equal(today, c.want) || len(notes) != c.notes {
			t.Errorf("%s: today is %v, with %q and %v; want %v", name, today, notes, err, c.want)
		}
	}
}

func TestCount(t *testing.T) {
	if LacksCount(load(t, instfile.Options{AnyP: true, AtMost: 2})) {
		t.Error("a limit leaves the count to the plan")
	}
	read := load(t, instfile.Options{AnyP: true})
	if !LacksCount(read) {
		t.Fatal("nothing gives a count")
	}
	if err := SetCount(read, 2); err != nil || LacksCount(read) || read.Forecast.P() != 2 {
		t.Errorf("the count is not set: %v", err)
	}
}

func TestTotals(t *testing.T) {
	if ps, notes := Totals(load(t, instfile.Options{P: 1}).Instance, []int{0, 2}); !slices.Equal(ps, []int{2}) || len(notes) != 1 {
		t.Errorf("with no site forced open: %v, %q", ps, notes)
	}
	if ps, notes := Totals(load(t, instfile.Options{P: 1, Open: []string{"B"}}).Instance, []int{0, 2}); !slices.Equal(ps, []int{1, 3}) || notes != nil {
		t.Errorf("with one: %v, %q", ps, notes)
	}
}
