package read

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"iter"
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

	ExceededTransferLimit bool
}

// A Layer is what a file says of its places as a whole.
type Layer struct {
	System string // the EPSG code of the geometries, if it gives one
	IsCut  bool   // an ArcGIS server says that it has more features than it sent
}

// openLayer sees a GeoJSON file as a table: a row for each feature, a column for each
// property, and the geometry last. Row n is feature n.
func openLayer(data, name string) (sheets []*sheet.Sheet, about Layer, err error) {
	features, about, err := readFeatures(data)
	s := &sheet.Sheet{Name: name}
	if err == nil {
		s.Rows, err = tabulate(features)
	}
	if err != nil {
		return nil, about, fmt.Errorf("%s: %w", name, err)
	}
	return []*sheet.Sheet{s}, about, nil
}

// readFeatures reads a collection of features, or a sequence of either.
func readFeatures(data string) (features []feature, about Layer, err error) {
	const wgs84 = "4326"
	about.System = wgs84
	if strings.HasPrefix(strings.TrimSpace(data), "[") {
		return nil, about, errors.New("found a list of objects in plain JSON, which is no GeoJSON; save it as CSV, " +
			`as with pandas.read_json(FILE).to_csv("places.csv", index=False)`)
	}
	for decoder := json.NewDecoder(strings.NewReader(strings.ReplaceAll(data, "\x1e", " "))); decoder.More(); {
		var top feature
		if err := decoder.Decode(&top); err != nil {
			return nil, about, explainJSON(data, err)
		}
		switch top.Type {
		case "Feature":
			features = append(features, top)
		case "FeatureCollection": // of several pages, only the last need be whole
			features = append(features, top.Features...)
			about.IsCut = top.ExceededTransferLimit || string(top.Properties["exceededTransferLimit"]) == "true"
		default:
			return nil, about, errors.New("found JSON that is neither GeoJSON features nor, as the instance, a matrix of " +
				"OSRM, Valhalla or Google; save plain JSON as CSV, as pandas.read_json(FILE).to_csv(...) does")
		}
		if system := top.CRS.Properties.Name; system != "" && !strings.Contains(system, "CRS8") {
			about.System = system[strings.LastIndexAny(system, ":/")+1:]
		}
	}
	if len(features) == 0 {
		return nil, about, errors.New("the GeoJSON has no features")
	}
	return features, about, nil
}

// tabulate keeps only the cells that a feature has, since each may have properties of its own.
func tabulate(features []feature) (iter.Seq2[sheet.Row, error], error) {
	columnOf := map[string]int{}
	for _, f := range features {
		for key := range f.Properties {
			columnOf[key] = 0
		}
	}
	var header []sheet.Cell
	for k, key := range slices.Sorted(maps.Keys(columnOf)) {
		columnOf[key], header = k, append(header, sheet.Text(strings.TrimSpace(key)))
	}
	const featureID = "fid" // as GDAL calls it; a property that names the place comes first
	_, isTaken := columnOf[featureID]
	hasIDs := features[0].ID != nil && !isTaken
	if hasIDs {
		header = append(header, sheet.Text(featureID))
	}
	header = append(header, sheet.Text(string(study.Geometry)))
	type placed struct {
		column int
		sheet.Cell
	}
	rows := make([][]placed, len(features))
	for n, f := range features {
		for key, value := range f.Properties {
			rows[n] = append(rows[n], placed{columnOf[key], jsonCell(value)})
		}
		if hasIDs {
			rows[n] = append(rows[n], placed{len(header) - 2, jsonCell(f.ID)})
		}
		text, err := f.wellKnownText()
		if err != nil {
			return nil, fmt.Errorf("the geometry of feature %d is damaged: %s", n+1, textio.Quote(err.Error()))
		}
		rows[n] = append(rows[n], placed{len(header) - 1, sheet.Text(text)})
	}
	return func(yield func(sheet.Row, error) bool) {
		cells, more := make([]sheet.Cell, len(header)), yield(sheet.Row{Cells: header}, nil)
		for n := 0; n < len(rows) && more; n++ {
			for _, c := range rows[n] {
				cells[c.column] = c.Cell
			}
			more = yield(sheet.Row{Line: n + 1, Cells: cells}, nil)
			for _, c := range rows[n] {
				cells[c.column] = sheet.Cell{}
			}
		}
	}, nil
}

func (f feature) wellKnownText() (string, error) {
	// The decoder would take a coordinate that is null for 0.
	if f.Geometry == nil || f.Geometry.Coordinates != nil && bytes.Contains(*f.Geometry.Coordinates, []byte("null")) {
		return "null", nil
	}
	g, err := f.Geometry.Decode()
	if err != nil || g == nil {
		return "null", err
	}
	return wkt.Marshal(g)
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
