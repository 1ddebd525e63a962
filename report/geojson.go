package report

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"slices"
	"strconv"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/report/analysis"
	"github.com/pupgen/pupgen/report/internal/planmap"
)

type feature struct {
	Type       string         `json:"type"`
	Geometry   *geometry      `json:"geometry"` // null for a place without coordinates
	Properties map[string]any `json:"properties"`
}

type geometry struct {
	Type        string `json:"type"`
	Coordinates any    `json:"coordinates"`
}

// writeGeoJSON writes one feature a line.
func (a *account) writeGeoJSON(w io.Writer) error {
	if !HasCoordinates(a.in) {
		return errors.New("GeoJSON needs coordinates, and the instance has none")
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	before := `{"type":"FeatureCollection",`
	if code, err := strconv.Atoi(a.EPSG); err == nil { // without it, a GIS takes the numbers for degrees
		before += fmt.Sprintf(`"crs":{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::%d"}},`, code)
	}
	before += `"features":[`
	for f := range a.features() {
		text, err := json.Marshal(f)
		if err != nil {
			return err
		}
		_, _ = out.WriteString(before + "\n" + string(text))
		before = ","
	}
	_, _ = out.WriteString("\n]}\n")
	return out.Flush()
}

// features yields the lines, the customers and the sites, in the order in which
// a viewer should draw them.
func (a *account) features() iter.Seq[feature] {
	in, s := a.in, a.plan
	columns := a.customerColumns()
	if in.NumRivals() > 0 {
		columns = append(columns, column{"rival", func(k int) sheet.Cell {
			if s.Assignments[k].Site != pup.Unserved {
				return sheet.Text("")
			}
			return sheet.Text(siteID(in, destination(in, s.Assignments[k])))
		}})
	}
	if a.Today != nil {
		today := analysis.Destinations(in, a.Today)
		columns = append(columns, column{"today_site", func(k int) sheet.Cell { return sheet.Text(siteID(in, today[s.Assignments[k].Customer].Site)) }})
	}
	customer := func(kind string, g *geometry, i int) feature {
		properties := map[string]any{"kind": kind}
		addProperties(properties, columns, i)
		return feature{"Feature", g, properties}
	}
	return func(yield func(feature) bool) {
		for i, a := range s.Assignments {
			if a.Site == pup.Unserved {
				continue
			}
			from, to := in.Who(a.Customer).Location, in.Site(a.Site).Location
			if from != nil && to != nil && !yield(customer("assignment", line(*from, *to, in.Geographic()), i)) {
				return
			}
		}
		for i, a := range s.Assignments {
			if isLikeliest(in, s, i) && !yield(customer("customer", point(in.Who(a.Customer).Location, in.Geographic()), i)) {
				return
			}
		}
		for _, f := range a.siteFeatures() {
			if !yield(f) {
				return
			}
		}
	}
}

func addProperties(properties map[string]any, columns []column, row int) {
	for _, column := range columns {
		if cell := column.cell(row); cell.Kind == sheet.NumberCell {
			properties[column.name] = cell.Value
		} else if properties[column.name] = cell.Text; cell.Text == "" {
			properties[column.name] = nil
		}
	}
}

func (a *account) siteFeatures() []feature {
	in, s, own := a.in, a.plan, withOwn(nil, a.SiteColumns, "site", func(j int) int { return j })
	features := make([]feature, in.NumSites()+in.NumRivals())
	for j := range features {
		features[j] = feature{"Feature", point(in.Site(j).Location, in.Geographic()), map[string]any{"kind": "site", "site": in.Site(j).ID, "open": false}}
		site, properties := in.Site(j), features[j].Properties
		addProperties(properties, own, j)
		if in.HasOpeningCosts() {
			properties["opening_cost"] = site.OpeningCost
		}
		if in.HasCapacities() && !math.IsInf(site.Capacity, 1) {
			properties["capacity"] = site.Capacity
		}
	}
	for _, line := range a.siteLines() {
		if line.role == rivalSite {
			features[line.site].Properties["kind"] = "rival"
		} else if line.role != openSite {
			features[line.site].Properties["status"] = line.role
		}
	}
	for _, load := range slices.Concat(s.Sites, s.Rivals) {
		properties := features[load.Site].Properties
		properties["open"], properties["customers"], properties["cost"] = true, load.ExpectedCustomers, load.Cost
		if in.HasDemands() {
			properties["demand"] = load.Demand
		}
	}
	return features
}

func point(at *pup.Point, geographic bool) *geometry {
	if at == nil {
		return nil
	}
	x := at.X
	if geographic {
		x = planmap.Longitude(x)
	}
	return &geometry{"Point", [2]float64{x, at.Y}}
}

// line joins two places. One that crosses the date line is cut there, or
// viewers would draw it the long way round the globe (RFC 7946, 3.1.9).
func line(from, to pup.Point, geographic bool) *geometry {
	if geographic {
		from.X, to.X = planmap.Longitude(from.X), planmap.Longitude(to.X)
		// An end on the date line itself belongs on the side of the other end.
		if math.Abs(from.X) == 180 {
			from.X = math.Copysign(180, to.X)
		} else if math.Abs(to.X) == 180 {
			to.X = math.Copysign(180, from.X)
		}
	}
	a, b := [2]float64{from.X, from.Y}, [2]float64{to.X, to.Y}
	if !geographic || math.Abs(from.X-to.X) <= 180 {
		return &geometry{"LineString", [][2]float64{a, b}}
	}
	edge := math.Copysign(180, from.X)
	latitude := from.Y + (to.Y-from.Y)*(edge-from.X)/(to.X+2*edge-from.X)
	return &geometry{"MultiLineString", [][][2]float64{{a, {edge, latitude}}, {{-edge, latitude}, b}}}
}
