package read

import (
	"cmp"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
)

// A googleElement is a route of the Distance Matrix API.
type googleElement struct {
	Status             string
	Duration, Distance struct{ Value *float64 }
	InTraffic          struct{ Value *float64 } `json:"duration_in_traffic"`
}

// unpackGoogle returns the durations in traffic, if any route has one. The usual duration stands in for the others.
func (a *answer) unpackGoogle() (inTraffic [][]routeLength, err error) {
	var cells, slowed []cell
	hasTraffic := false
	for i, row := range a.Rows {
		for j, e := range row.Elements {
			if e.Status != "OK" && e.Status != "ZERO_RESULTS" && e.Status != "MAX_ROUTE_LENGTH_EXCEEDED" {
				//nolint:staticcheck // a name
				return nil, fmt.Errorf("Google answered %s from origin %d to destination %d; mend the address that it did "+
					"not find, and ask again", textio.Quote(e.Status), i+1, j+1)
			}
			cells = append(cells, cell{i, j, e.Duration.Value, e.Distance.Value})
			slowed = append(slowed, cell{i, j, cmp.Or(e.InTraffic.Value, e.Duration.Value), nil})
			hasTraffic = hasTraffic || e.InTraffic.Value != nil
		}
	}
	if a.Durations, a.Distances, err = arrange(cells); err == nil && hasTraffic {
		inTraffic, _, err = arrange(slowed)
	}
	return inTraffic, err
}

// A googleRoute is one of the Routes API, which leaves out a field that is 0. Its client for Python spells the
// names with underscores, and may give the condition by its number.
type googleRoute struct {
	OriginIndex, DestinationIndex int
	DistanceMeters                *float64
	Origin                        int      `json:"origin_index"`
	Destination                   int      `json:"destination_index"`
	Meters                        *float64 `json:"distance_meters"`

	Condition, Duration any
	Status, Error       struct {
		Code    int
		Message string
	}
}

// seconds reads "910s", or the same as an object.
func (e googleRoute) seconds() (float64, bool) {
	if parts, ok := e.Duration.(map[string]any); ok {
		whole, _ := textio.Number(fmt.Sprint(parts["seconds"]))
		nanos, _ := textio.Number(fmt.Sprint(parts["nanos"]))
		return whole + nanos/1e9, true
	}
	text, _ := e.Duration.(string)
	return textio.Number(strings.TrimSuffix(text, "s"))
}

func decodeGoogleRoutes(text string) (*Routes, error) {
	var elements []googleRoute
	if err := json.Unmarshal([]byte(text), &elements); err != nil {
		return nil, explainJSON(text, err)
	}
	var cells []cell
	hasDistances := strings.Contains(text, `"distanceMeters"`) || strings.Contains(text, `"distance_meters"`)
	for _, e := range elements {
		c := cell{from: cmp.Or(e.OriginIndex, e.Origin), to: cmp.Or(e.DestinationIndex, e.Destination)}
		if e.Status.Code != 0 || e.Error.Code != 0 {
			return nil, fmt.Errorf("the service answered %s from origin %d to destination %d; ask it again",
				textio.Quote(e.Status.Message+e.Error.Message), c.from+1, c.to+1)
		}
		seconds, timed := e.seconds()
		meters := cmp.Or(e.DistanceMeters, e.Meters)
		exists := false
		switch fmt.Sprint(e.Condition) {
		case "ROUTE_EXISTS", "1":
			exists = true
		case "<nil>", "", "0", "ROUTE_MATRIX_ELEMENT_CONDITION_UNSPECIFIED": // it was not asked for
			exists = timed || e.DistanceMeters != nil || *cmp.Or(meters, new(0.0)) > 0
		}
		if exists && timed {
			c.duration = &seconds
		}
		if exists && hasDistances {
			c.distance = cmp.Or(meters, new(0.0))
		}
		cells = append(cells, c)
	}
	durations, distances, err := arrange(cells)
	if err != nil {
		return nil, err
	}
	r := &Routes{Service: "Google's matrix", units: map[string]string{Durations: "s", Distances: "m"}}
	if err := r.fill(durations, distances, nil); err != nil {
		return nil, err
	}
	return r, nil
}
