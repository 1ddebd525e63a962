package read

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/numbered"
)

// An answer has the fields of every service whose matrix is a JSON object.
type answer struct {
	// OSRM, Mapbox, openrouteservice and GraphHopper.
	Code, Message                  string
	Durations, Distances, Times    [][]routeLength
	Sources, Destinations, Targets json.RawMessage
	Estimated                      [][]int         `json:"fallback_speed_cells"`
	Tenths                         [][]routeLength `json:"distance_table"` // of a second, in OSRM 4
	Metadata                       struct{ Query struct{ Units string } }

	// Valhalla.
	Cells json.RawMessage `json:"sources_to_targets"`
	Units string
	Error json.RawMessage

	// Google's Distance Matrix API.
	Status               any
	ErrorMessage         string   `json:"error_message"`
	OriginAddresses      []string `json:"origin_addresses"`
	DestinationAddresses []string `json:"destination_addresses"`
	Rows                 []struct{ Elements []googleElement }
}

// A routeLength is none for null.
type routeLength float64

func (x *routeLength) UnmarshalJSON(data []byte) error {
	value, ok := textio.Number(string(data))
	if string(data) == "null" {
		value = none
	} else if !ok {
		return &json.UnmarshalTypeError{Value: string(data), Field: "a number or null"}
	}
	*x = routeLength(value)
	return nil
}

// decodeReply reads one reply that is a JSON object.
func decodeReply(text string) (*Routes, error) {
	var a answer
	if err := json.Unmarshal([]byte(text), &a); err != nil {
		return nil, explainJSON(text, err)
	}
	r := &Routes{Service: "an OSRM table", units: map[string]string{Durations: "s", Distances: cmp.Or(a.Metadata.Query.Units, "m")}, estimated: len(a.Estimated)}
	var inTraffic [][]routeLength
	var err error
	switch status, _ := a.Status.(string); {
	case a.Code != "" && a.Code != "Ok":
		err = fmt.Errorf("OSRM answered %s, and no table; ask it again", textio.Quote(strings.TrimSpace(a.Code+" "+a.Message)))
	case a.Error != nil && string(a.Error) != "null" || a.OriginAddresses != nil && status != "" && status != "OK":
		err = fmt.Errorf("the service answered %s, and no matrix; ask it again", textio.Quote(strings.TrimSpace(status+" "+a.ErrorMessage+string(a.Error))))
	case a.Cells != nil:
		r.Service, r.units[Distances], a.Destinations = "Valhalla's matrix", UnitName(cmp.Or(a.Units, "km")), a.Targets
		err = a.unpackValhalla()
	case a.Rows != nil:
		r.Service = "Google's matrix"
		inTraffic, err = a.unpackGoogle()
	case a.Tenths != nil:
		a.Durations = a.Tenths
		for _, row := range a.Tenths {
			for k, x := range row {
				if row[k] /= 10; x == math.MaxInt32 {
					row[k] = routeLength(none)
				}
			}
		}
	case a.Durations == nil:
		a.Durations = a.Times
	}
	if r.units[InTraffic] = "s"; err == nil {
		err = r.fill(a.Durations, a.Distances, inTraffic)
	}
	if err != nil {
		return nil, err
	}
	describe(r.Origins, a.Sources, a.OriginAddresses)
	describe(r.Destinations, a.Destinations, a.DestinationAddresses)
	return r, nil
}

// fill takes the matrices that are there, which must have one shape.
func (r *Routes) fill(durations, distances, inTraffic [][]routeLength) error {
	r.Measures = map[string][]float64{}
	for k, rows := range [][][]routeLength{durations, distances, inTraffic} {
		measure := []string{Durations, Distances, InTraffic}[k]
		switch {
		case len(rows) == 0 || len(rows[0]) == 0:
			continue
		case r.Origins == nil:
			r.Origins, r.Destinations = make([]Waypoint, len(rows)), make([]Waypoint, len(rows[0]))
		case len(rows) != len(r.Origins):
			return fmt.Errorf("found %d rows of distances and %d of durations; expected as many", len(rows), len(r.Origins))
		}
		if err := numbered.CheckSize("the matrix", len(rows), len(r.Destinations)); err != nil {
			return err
		}
		values := make([]float64, 0, len(rows)*len(r.Destinations))
		for i, row := range rows {
			if len(row) != len(r.Destinations) {
				return fmt.Errorf("row %d of the %s has %d values; expected %d, as in the first", i+1, measure, len(row), len(r.Destinations))
			}
			for _, x := range row {
				values = append(values, float64(x))
			}
		}
		r.Measures[measure] = values
	}
	if len(r.Measures) == 0 {
		return errors.New("found no durations or distances; expected a routing service's matrix")
	}
	return nil
}

// describe adds what the answer says of the ends, if it says it of each. That is
// only for maps and warnings, so what is not understood is left out.
func describe(points []Waypoint, raw json.RawMessage, addresses []string) {
	type end struct {
		Location []float64
		Lon, Lat *float64
		Distance float64
		Snapped  float64 `json:"snapped_distance"`
	}
	var ends []end
	if nested := [][]end{}; json.Unmarshal(raw, &nested) == nil { // as older Valhalla has them
		ends = slices.Concat(nested...)
	} else if json.Unmarshal(raw, &ends) != nil {
		ends = nil
	}
	for k := range points {
		if len(addresses) == len(points) {
			points[k].Name = strings.TrimSpace(addresses[k])
		}
		if len(ends) != len(points) {
			continue
		}
		at := ends[k].Location
		if ends[k].Lon != nil && ends[k].Lat != nil {
			at = []float64{*ends[k].Lon, *ends[k].Lat}
		}
		if points[k].Moved = max(ends[k].Distance, ends[k].Snapped); len(at) >= 2 && math.Abs(at[0]) <= 180 && math.Abs(at[1]) <= 90 {
			points[k].Location = &pup.Point{X: at[0], Y: at[1]}
		}
	}
}

// A cell is a route that names its ends.
type cell struct {
	from, to           int
	duration, distance *float64 // nil without a route
}

// arrange puts the cells in rows, and refuses any that is missing or repeated. A measure that no cell has is nil.
func arrange(cells []cell) (durations, distances [][]routeLength, err error) {
	slices.SortStableFunc(cells, func(a, b cell) int { return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to)) })
	width := 1
	for width < len(cells) && cells[width].from == cells[0].from {
		width++
	}
	var values [2][]routeLength
	var given [2]bool
	for k, c := range cells {
		if c.from != k/width || c.to != k%width {
			return nil, nil, fmt.Errorf("the route from origin %d to destination %d, counted from 0, is missing or repeated; expected each once, with both indices", k/width, k%width)
		}
		for m, x := range []*float64{c.duration, c.distance} {
			given[m], values[m] = given[m] || x != nil, append(values[m], routeLength(*cmp.Or(x, &none)))
		}
	}
	if given[0] {
		durations = slices.Collect(slices.Chunk(values[0], width))
	}
	if given[1] {
		distances = slices.Collect(slices.Chunk(values[1], width))
	}
	return durations, distances, nil
}

// unpackValhalla reads both of its forms: two matrices, or an object for each route.
func (a *answer) unpackValhalla() (err error) {
	if bytes.HasPrefix(a.Cells, []byte("{")) {
		return explainIfJSON(a.Cells, json.Unmarshal(a.Cells, a))
	}
	type route struct {
		Time, Distance *float64
		From           float64 `json:"from_index"`
		To             float64 `json:"to_index"`
	}
	rows := make([][]route, 1)
	into := any(&rows[0])
	if bytes.HasPrefix(bytes.TrimSpace(bytes.TrimPrefix(a.Cells, []byte("["))), []byte("[")) {
		into = &rows
	}
	if err := json.Unmarshal(a.Cells, into); err != nil {
		return explainIfJSON(a.Cells, err)
	}
	var cells []cell
	for _, r := range slices.Concat(rows...) {
		cells = append(cells, cell{int(r.From), int(r.To), r.Time, r.Distance})
	}
	a.Durations, a.Distances, err = arrange(cells)
	return err
}

func explainIfJSON(data []byte, err error) error {
	if err == nil {
		return nil
	}
	return explainJSON(string(data), err)
}
