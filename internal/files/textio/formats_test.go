package textio_test

import (
	"runtime"
	"strings"
	"testing"

	"github.com/pupgen/pupgen/internal/files/textio"
)

func zeros(n int) string { return strings.Repeat("\x00", n) }

var shapeHeader = "\x00\x00\x27\x0a" + zeros(23) + "\x94\xe8\x03\x00\x00\x01" + zeros(67)

func TestFormatsAreRefusedByName(t *testing.T) {
	const database = "SQLite format 3\x00"
	for want, data := range map[string]string{
		"a shapefile, which pupgen does not read; convert it with: ogr2ogr -f CSV -t_srs EPSG:4326 -lco GEOMETRY=AS_WKT " +
			"f.csv f": shapeHeader,
		"unpack it":                gzipped(shapeHeader),
		"the table of a shapefile": "\x03\x7e\x0c\x14\x07" + zeros(27) + "id" + zeros(9) + "C" + zeros(20),
		"is a GeoPackage":          database + zeros(52) + "GPKG" + zeros(30),
		"an SQLite database":       database + zeros(84),
		"a Parquet file":           "PAR1\x15\x04\x15\x48\x15\x40\x4c\x15\x0c\x15\x00PAR1",
		"a Feather or Arrow file":  "ARROW1\x00\x00\xff\xff\xff\xff",
		"an .xls":                  "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + zeros(16),
	} {
		if _, err := textio.ReadAll(strings.NewReader(data), "f", nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTextMayStartLikeAFormat(t *testing.T) {
	for _, want := range []string{"PAR1,LON2\n1,2\n", "ARROW1\t5\n"} {
		if got, err := textio.ReadAll(strings.NewReader(want), "f", nil); got != want || err != nil {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

func TestArchivesAreRefusedByName(t *testing.T) {
	for member, want := range map[string]string{
		"gis/Stores.SHP": "/vsizip/{f.zip}/gis/Stores.SHP", "a.gpkg": "GeoPackage", "content.xml": ".ods", "xl/workbook.bin": ".xlsb",
	} {
		if err := textio.RefuseArchive("f.zip", []string{"__MACOSX/._a.shp", member}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", member, err)
		}
	}
}

func TestCommandsQuoteTheName(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the quoting is that of a POSIX shell")
	}
	for name, want := range map[string]string{
		"Zürich.shp":     " Zürich.shp.csv Zürich.shp",
		"Bob's $(x).shp": ` 'Bob'\''s $(x).shp.csv' 'Bob'\''s $(x).shp'`,
		"-a.shp":         " ./-a.shp.csv ./-a.shp",
		"a\tb.shp":       " FILE.csv FILE.shp",
		textio.Name("-"): " FILE.csv FILE",
	} {
		if _, err := textio.ReadAll(strings.NewReader(shapeHeader), name, nil); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("got %v, want%s", err, want)
		}
	}
}
