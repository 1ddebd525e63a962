// Package whatif packs what the page's script needs to price any set of sites. That takes no solver: each
// customer goes to the first open site on its list. docs/development.md says how the script is laid out, and
// templates/script/data.js has the same types.
package whatif

import (
	"bytes"
	"math"
	"slices"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
)

// Data goes into the page as JSON.
type Data struct {
	Sites     []Site   `json:"sites"` // the operator's, and then the rivals
	Names     []string `json:"names"` // of the customers
	Copies    int      `json:"copies"`
	Least     int      `json:"least"`
	Most      int      `json:"most"`
	Globe     bool     `json:"globe"`
	Rules     []Rule   `json:"rules"`
	Scenarios [][]int  `json:"scenarios"` // by copy, if loads count in several
	Rounded   bool     `json:"rounded"`   // the lists' values have only seven digits

	Columns map[string]Column `json:"columns"`
}

// A Site has nil for what it lacks.
type Site struct {
	ID       string      `json:"id"`
	Line     string      `json:"line"` // its row in a saved plan
	Color    string      `json:"color"`
	Status   string      `json:"status"`
	At       *[2]float64 `json:"at"` // on the map
	Place    *[2]float64 `json:"place"`
	Opening  float64     `json:"opening"`
	Capacity *float64    `json:"capacity"`
	Room     *int64      `json:"room"` // the capacity in the units of the column "units"
}

// A Setting is what the data depend on beside the instance.
type Setting struct {
	// Plans are those that the page names, its own first. The lists reach far enough for each.
	Plans  []pup.Plan
	Colors []string                  // by site
	At     func(pup.Point) pup.Point // on the map; nil without one
	Groups []int                     // by customer, from 1, or 0 for none; nil without groups
	Taken  int                       // the bytes of the rest of the page
}

// mostCopies keeps a page within some 15 MB.
const mostCopies = 250_000

// New returns nil if the page cannot hold the instance.
func New(in *pup.Instance, s Setting) *Data {
	if in.NumCustomers() > mostCopies || !in.HasOnly(pup.BasicRules|pup.CapacityRule|pup.SideRules) {
		return nil
	}
	d := &Data{Copies: in.NumCustomers(), Globe: in.Geographic(), Columns: map[string]Column{}, Rules: []Rule{}}
	d.Least, d.Most = in.OpenRange()
	d.addSites(in, s)
	d.addCustomers(in, s)
	if !d.addRules(in) || !d.addLists(in, s) {
		return nil
	}
	return d
}

func (d *Data) addSites(in *pup.Instance, s Setting) {
	_, rooms := in.Loads()
	for j := range in.NumSites() + in.NumRivals() {
		site := in.Site(j)
		out := Site{ID: site.ID, Line: savedLine(site.ID), Color: s.Colors[j]}
		out.Status = map[pup.Status]string{pup.Open: "open", pup.Closed: "closed", pup.Rival: "rival"}[site.Status]
		if site.Location != nil {
			at := s.At(*site.Location)
			out.At, out.Place = &[2]float64{at.X, at.Y}, &[2]float64{site.Location.X, site.Location.Y}
		}
		if in.HasOpeningCosts() && j < in.NumSites() {
			out.Opening = site.OpeningCost
		}
		if j < len(rooms) && !math.IsInf(site.Capacity, 1) {
			out.Capacity, out.Room = &site.Capacity, &rooms[j]
		}
		d.Sites = append(d.Sites, out)
	}
}

// savedLine spells an open site under the header "site,open", which verify reads.
func savedLine(id string) string {
	var line bytes.Buffer
	// a buffer takes all
	_ = sheet.Write(&line, sheet.CSV, slices.Values([][]sheet.Cell{{sheet.Text(id), sheet.Number(1)}}))
	return line.String()
}

// each returns a value for each of n things.
func each(n int, value func(int) float64) []float64 {
	values := make([]float64, n)
	for k := range values {
		values[k] = value(k)
	}
	return values
}

func (d *Data) addCustomers(in *pup.Instance, s Setting) {
	n := in.NumCustomers()
	for i := range n {
		if in.Original(i) == len(d.Names) {
			d.Names = append(d.Names, in.Who(i).ID)
		}
		if in.NumScenarios() > 1 && !in.HasOnly(^(pup.CapacityRule | pup.LoadRule)) {
			d.Scenarios = append(d.Scenarios, in.Scenarios(i))
		}
	}
	if in.HasScenarios() {
		d.Columns["original"] = pack(each(n, func(i int) float64 { return float64(in.Original(i)) }), false)
	}
	d.Columns["share"], d.Columns["demand"] = pack(each(n, in.Share), false), pack(each(n, in.Demand), false)
	d.Columns["unserved"] = pack(each(n, in.UnservedCost), false)
	if units, _ := in.Loads(); units != nil {
		d.Columns["units"] = pack(each(n, func(i int) float64 { return float64(units[i]) }), false)
	}
	if s.Groups != nil {
		d.Columns["group"] = pack(each(n, func(i int) float64 { return float64(s.Groups[in.Original(i)]) }), false)
	}
	if s.At != nil {
		d.addPoints(in, "x", "y", s.At, true)
	}
}

func (d *Data) addPoints(in *pup.Instance, x, y string, moved func(pup.Point) pup.Point, rounds bool) {
	xs, ys := make([]float64, d.Copies), make([]float64, d.Copies)
	for i := range xs {
		p := pup.Point{X: math.NaN(), Y: math.NaN()}
		if at := in.Who(i).Location; at != nil {
			p = moved(*at)
		}
		xs[i], ys[i] = p.X, p.Y
	}
	d.Columns[x], d.Columns[y] = pack(xs, rounds), pack(ys, rounds)
}
