package read

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/twpayne/go-geom/encoding/geojson"
	"github.com/twpayne/go-geom/encoding/wkt"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// A feature keeps its values as they are written, so that a long id loses no digit.
type feature struct {
	Type       string
	ID         json.RawMessage
	Properties map[string]json.RawMessage
	Geometry   *geojson.Geometry
	Features   []feature
	CRS        struct{ Properties struct{ Name string } }
}

// openLayer sees a GeoJSON file as a table: a row for each feature, a column for each
// property, and the geometry last. Row n is feature n.
func openLayer(data, name string) (sheets []*sheet.Sheet, system string, err error) {
	y, err := readLayer(data)
	if err != nil {
		return nil, "", fmt.Errorf("%s: %w", name, err)
	}
	return []*sheet.Sheet{{Name: name, Rows: func(yield func(sheet.Row, error) bool) {
		for _, row := range y.rows {
			if !yield(row, nil) {
				return
			}
		}
	}}}, y.system, nil
}

type layer struct {
	system string // an EPSG code
	rows   []sheet.Row
}

// readLayer reads a collection of features, or a sequence of them.
func readLayer(data string) (*layer, error) {
	const wgs84 = "4326"
	y := &layer{system: wgs84}
	var features []feature
	for decoder := json.NewDecoder(strings.NewReader(strings.ReplaceAll(data, "\x1e", " "))); decoder.More(); {
		var top feature
		if err := decoder.Decode(&top); err != nil {
			return nil, explainJSON(data, err)
		}
		switch top.Type {
		case "Feature":
			features = append(features, top)
		case "FeatureCollection":
			features = append(features, top.Features...)
		default:
			return nil, errors.New("found JSON that is neither GeoJSON features nor, as the instance, a matrix of OSRM, Valhalla or Google")
		}
		if system := top.CRS.Properties.Name; system != "" && !strings.Contains(system, "CRS8") {
			y.system = system[strings.LastIndexAny(system, ":/")+1:]
		}
	}
	if len(features) == 0 {
		return nil, errors.New("the GeoJSON has no features")
	}
	return y, y.tabulate(features)
}

func (y *layer) tabulate(features []feature) error {
	keys := map[string]bool{}
	for _, f := range features {
		for key := range f.Properties {
			keys[key] = true
		}
	}
	header := slices.Sorted(maps.Keys(keys))
	const featureID = "fid" // as GDAL calls it; a property that names the place comes first
	hasIDs := features[0].ID != nil && !keys[featureID]
	row := sheet.Row{}
	for _, key := range header {
		row.Cells = append(row.Cells, sheet.Text(strings.TrimSpace(key)))
	}
	if hasIDs {
		row.Cells = append(row.Cells, sheet.Text(featureID))
	}
	y.rows = append(y.rows, sheet.Row{Cells: append(row.Cells, sheet.Text(string(study.Geometry)))})
	for n, f := range features {
		row := sheet.Row{Line: n + 1}
		for _, key := range header {
			row.Cells = append(row.Cells, jsonCell(f.Properties[key]))
		}
		if hasIDs {
			row.Cells = append(row.Cells, jsonCell(f.ID))
		}
		text := "null"
		// The decoder would take a coordinate that is null for 0.
		if f.Geometry != nil && (f.Geometry.Coordinates == nil || !bytes.Contains(*f.Geometry.Coordinates, []byte("null"))) {
			g, err := f.Geometry.Decode()
			if err == nil && g != nil {
				text, err = wkt.Marshal(g)
			}
			if err != nil {
				return fmt.Errorf("the geometry of feature %d is damaged: %s", n+1, textio.Quote(err.Error()))
			}
		}
		row.Cells = append(row.Cells, sheet.Text(text))
		y.rows = append(y.rows, row)
	}
	return nil
}

func jsonCell(raw json.RawMessage) sheet.Cell {
	var text string
	if len(raw) == 0 || json.Unmarshal(raw, &text) == nil { // a string, or null
		return sheet.Text(strings.TrimSpace(text))
	}
	if x, ok := textio.Number(string(raw)); ok {
		return sheet.Cell{Kind: sheet.NumberCell, Value: x, Text: string(raw)}
	}
	return sheet.Text(string(bytes.Join(bytes.Fields(raw), []byte(" "))))
}

// explainJSON words a decoder's error for the file's owner.
func explainJSON(data string, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok && int(syntax.Offset) < len(data) {
		return fmt.Errorf("the JSON is damaged in line %d: %w", 1+strings.Count(data[:syntax.Offset], "\n"), err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the JSON has %s where %s should be", textio.Quote(wrong.Value), textio.Quote(cmp.Or(wrong.Field, "an object")))
	}
	return errors.New("the JSON is cut off")
}
