package solution_test

import (
	"strings"
	"testing"

	"github.com/pupgen/pupgen/pup"
)

// openIn reads a solution for P = 2, and returns its open sites or the error.
func openIn(t *testing.T, ids, text string) string {
	p := pup.Problem{P: 2, Customers: make([]pup.Customer, 1)}
	for id := range strings.SplitSeq(ids, "|") {
		p.Sites = append(p.Sites, pup.Site{ID: id})
	}
	in, err := pup.New(p)
	if err != nil {
		t.Fatal(err)
	}
	s, err := read(in, text)
	if err != nil {
		return err.Error()
	}
	var open pup.Plan
	for j, x := range s.X {
		if x == 1 {
			open = append(open, j)
		}
	}
	return strings.Join(in.SiteIDs(open), "|")
}

const (
	named    = "North Hall|Harbour|Air, Port"
	numbered = "1|2|3|4|5"
)

func TestHeadings(t *testing.T) {
	for _, heading := range []string{
		"site", "Site ID", "SITE_ID", "facility", "FacilityID", "id", "name", "NAME", "open", "Open sites:", "site_name",
		`"site"`, "\ufeffsite", "# a, b; c\n\nstore", "selected", "x", "site;;",
	} {
		if got := openIn(t, named, heading+"\nNorth Hall\r\n;;\n\"Air, Port\"\n"); got != "North Hall|Air, Port" {
			t.Errorf("%q over names: got %s", heading, got)
		}
		if got := openIn(t, numbered, heading+"\n2\n5"); got != "2|5" {
			t.Errorf("%q over numbers: got %s", heading, got)
		}
	}
}

func TestTablesOfSites(t *testing.T) {
	for _, c := range []struct{ ids, text, want string }{
		{numbered, ",site\n0,2\n1,5\n", "2|5"},
		{numbered, "\tsite\n0\t2\n1\t5\n", "2|5"},
		{numbered, ",0\n0,2\n1,5\n", "2|5"},
		{numbered, ",open\n0,1\n1,5\n", "1|5"},
		{numbered, "Unnamed: 0,id\n1,3\n2,5\n", "3|5"},
		{numbered, "\"\",\"x\"\n\"1\",3\n\"2\",5\n", "3|5"},
		{numbered, "id,site,customers\n1,3,4\n2,5,1\n", "3|5"},
		{numbered, "id,site name,x,y\n3,Harbour,1,2\n5,Mill,2,4\n", "3|5"},
		{numbered, "site,open\n1,0\n2,1\n3,0\n4,1\n", "2|4"},
		{numbered, "Open sites:\n2 4\n", "2|4"},
		{named, "0\nNorth Hall\nHarbour\n", "North Hall|Harbour"},
		{named, "id;name\n1;North Hall\n2;Air, Port\n", "North Hall|Air, Port"},
		{named, "name,Is Open\nNorth Hall,TRUE\nHarbour,True\n\"Air, Port\",\n", "North Hall|Harbour"},
		{"Site 1|Site 2|Site 3", "site\nSite 1\nSite 3\n", "Site 1|Site 3"},
		{named, "site\nHarbour\n", "Harbour"}, // for the verdict to fault

		// An id is never a header.
		{"Depot|Mill|Farm", "Depot\nMill\n", "Depot|Mill"},
		{"name|Mill|Farm", "name\nMill\nFarm\n", "name|Mill|Farm"},
		{"0|1|2", "0\n2\n", "0|2"},
	} {
		if got := openIn(t, c.ids, c.text); got != c.want {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestDoubtfulTablesOfSites(t *testing.T) {
	for _, c := range []struct{ ids, text, want string }{
		{named, "Nort Hall\nHarbour\n", `f:1: found "Nort Hall"`},
		{named, "Mill\nNorth Hall\nHarbour\n", `f:1: found "Mill"`},
		{"Depot|Mill|Farm", "depot\nMill\nFarm\n", `f:1: found "depot"`},
		{"Depot 1|Mill|Farm", "Depot\nMill\n", `f:1: found "Depot", which is a header or a misspelt id such as Depot 1`},
		{numbered, "0\n2\n4\n", `f:1: found "0"`},
		{named, "site\nNort Hall\nHarbour\n", `f:2: found "Nort Hall"; expected the id of one of`},
		{named, "site\n", "f:1: found only the header"},
		{numbered, "id,site\n1,33\n2,55\n", `f:2: found "33"`},
		{numbered, "site,facility\n1,3\n2,5\n", `f:1: both "site" and "facility" may hold the ids`},
		{numbered, "site,open,status\n1,1,closed\n", `f:1: both "open" and "status" may say`},
		{numbered, "site,open\n1,1\n2,0.5\n", `f:3: found "0.5" under "open"`},
		{numbered, "site,open\n1,0\n1,1\n", "f:3: found site 1 a second time"},
		{named, "id,cost\n1,3\n", "f:1: found no column with the ids of sites"},
	} {
		if got := openIn(t, c.ids, c.text); !strings.HasPrefix(got, c.want) {
			t.Errorf("%q: got %s, want %s", c.text, got, c.want)
		}
	}
}

func TestSitesThatLookAlike(t *testing.T) {
	const ids, want = "Zürich|Elm\u00a0St|Oak", "Zürich|Elm\u00a0St"
	for _, text := range []string{"Zu\u0308rich\nElm St\n", "site,open\nZu\u0308rich,1\nElm St,1\nOak,0\n"} {
		if got := openIn(t, ids, text); got != want {
			t.Errorf("%q gives %s", text, got)
		}
	}
}
