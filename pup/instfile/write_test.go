package instfile_test

import (
	"crypto/sha256"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/testkit"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
)

var tableFormats = []instfile.Format{instfile.CSV, instfile.TSV, instfile.XLSX}

// checkRoundTrip reads the instance back with the options that Losses asks for.
func checkRoundTrip(t *testing.T, in *pup.Instance, format instfile.Format) {
	t.Helper()
	opts := instfile.Options{Ties: in.Ties()}
	if format != instfile.Plain {
		opts.P = in.P()
	}
	for _, site := range in.Problem().Sites {
		switch site.Status {
		case pup.Open:
			opts.Open = append(opts.Open, site.ID)
		case pup.Closed:
			opts.Closed = append(opts.Closed, site.ID)
		}
	}
	back := mustRead(t, mustWrite(t, in, format), opts)
	want, got := in.Problem(), back.Problem()
	for _, p := range []pup.Problem{want, got} {
		for i := range p.Customers {
			p.Customers[i].Choices = append([]pup.Choice{}, p.Customers[i].Choices...) // nil and empty are the same
		}
	}
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s:\nwrote %+v\nread  %+v", format, want, got)
	}
}

func TestRoundTrip(t *testing.T) {
	ids := []string{"=1+1", "007", "7", "<script>", `a"b`, "two\nlines", "060816029.00", "-", "'@x", "a,b;c", "#3", "site"}
	for _, kind := range testkit.Kinds {
		for seed := range uint64(6) {
			in := kind.Small(seed)
			checkRoundTrip(t, in, instfile.Plain)
			checkRoundTrip(t, in, instfile.CSV)

			p := in.Problem()
			for i := range p.Customers {
				p.Customers[i].ID = ids[i]
			}
			for j := range p.Sites {
				p.Sites[j].ID = ids[len(ids)-1-j]
			}
			if seed%2 == 0 {
				p.Customers[int(seed)%len(p.Customers)].Choices = nil
			}
			named, err := pup.New(p)
			if err != nil {
				t.Fatal(err)
			}
			checkRoundTrip(t, named, tableFormats[seed%3])
		}
	}
	for _, format := range tableFormats {
		checkRoundTrip(t, mustRead(t, orCap, instfile.Options{P: 1, Delta: 0.5}), format)
	}
}

func TestTablesListOnlyUsablePairsWhereTheyCan(t *testing.T) {
	got := mustWrite(t, mustRead(t, "2 2 2\n- 1\n2 -\n- 3\n4 -\n", instfile.Options{}), instfile.CSV)
	if want := "customer,site,cost,preference\n1,2,1,3\n2,1,2,4\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestLosses(t *testing.T) {
	in := mustRead(t, "id,x,y\nA,0,0\n\"B,b\",1,0\nC,2,0\n", instfile.Options{P: 2, Ties: pup.Pessimistic, Open: []string{"B,b"}, Closed: []string{"C"}})
	for format, want := range map[instfile.Format][]string{
		instfile.Plain: {"ids", "demands and distances", "coordinates", "--open 2", "--closed 3", "--ties pessimistic"},
		instfile.CSV:   {"coordinates", "-p 2", `--open '"B,b"'`, "--closed C", "--ties pessimistic"},
	} {
		if got := instfile.Losses(in, format); !slices.EqualFunc(got, want, strings.Contains) {
			t.Errorf("%s: got %q, want %q", format, got, want)
		}
	}
	if got := instfile.Losses(mustRead(t, plain, instfile.Options{}), instfile.Plain); got != nil {
		t.Errorf("a plain file loses %q", got)
	}
}

// Users publish seeds in place of files, so these bytes must never change.
func TestRandomBytesArePinned(t *testing.T) {
	in, err := random.New(random.Settings{Customers: 200, Sites: 150, P: 10, Delta: 0.3, Seed: 1})
	if err != nil {
		t.Fatal(err)
	}
	for format, want := range map[instfile.Format]string{
		instfile.Plain: "46f537a0dc138050b68e32c5cfcc48513f4c19e00d1e2fc0897d163e8b6be33e",
		instfile.CSV:   "7b45c2d3c3c220b28c2c5cce58dce80861660f8a807c982d473c3ba11e0b37f4",
	} {
		if got := fmt.Sprintf("%x", sha256.Sum256([]byte(mustWrite(t, in, format)))); got != want {
			t.Errorf("%s: got SHA-256 %s, want %s", format, got, want)
		}
	}
}
