package textio

import (
	"errors"
	"fmt"
	"path"
	"regexp"
	"strings"

	"github.com/pupgen/pupgen/internal/shell"
)

// A format is a kind of file that holds tables, but that pupgen does not read.
type format struct {
	what    string
	command string // converts the file %[1]s to the CSV file %[2]s
}

// CSV holds no reference system, so each layer is brought into the same one.
const (
	ogr2ogr      = "ogr2ogr -f CSV -t_srs EPSG:4326 -lco GEOMETRY=AS_WKT %[2]s %[1]s"
	ogr2ogrTable = "ogr2ogr -f CSV %[2]s %[1]s"
)

// pandas takes the names as arguments, so that they need no quoting for Python.
func pandas(reader, options string) string {
	return `python3 -c "import sys, pandas; pandas.` + reader + `(sys.argv[1]).to_csv(sys.argv[2]` + options + `)" %[1]s %[2]s`
}

var (
	shapefile   = format{"a shapefile", ogr2ogr}
	dBase       = format{"the table of a shapefile (dBASE)", ogr2ogrTable}
	geoPackage  = format{"a GeoPackage", ogr2ogr + " (add the layer's name if it has several)"}
	sqlite      = format{"an SQLite database, such as a GeoPackage", ogr2ogr + " (add the table's name if it has several)"}
	flatGeobuf  = format{"a FlatGeobuf file", ogr2ogr}
	parquet     = format{"a Parquet file", pandas("read_parquet", "")}
	feather     = format{"a Feather or Arrow file", pandas("read_feather", "")}
	openOffice  = format{"an OpenDocument spreadsheet (.ods)", excelCommand}
	binaryExcel = format{"a binary workbook (.xlsb)", excelCommand}

	excelCommand = pandas("read_excel", ", index=False") + " (or save it as xlsx)"
)

// refuseFormat returns an error if head is the start of a format known by name.
func refuseFormat(head, name string, zipped bool) error {
	if strings.HasPrefix(head, "\xd0\xcf\x11\xe0") {
		return errors.New("this looks like an .xls or password-protected workbook; save it as plain xlsx or CSV")
	}
	f, ok := formatOf(head)
	if !ok {
		return nil
	}
	file := fileName(name)
	if zipped {
		file = strings.TrimSuffix(file, ".gz")
		return f.refusal("unpack it, and convert it", file, file)
	}
	return f.refusal("convert it", file, file)
}

func formatOf(head string) (format, bool) {
	at := func(offset int, magic string) bool {
		return len(head) >= offset && strings.HasPrefix(head[offset:], magic)
	}
	switch {
	case !strings.Contains(head, "\x00"):
		// A table may well start with an id such as PAR1.
	case at(0, "\x00\x00\x27\x0a") && at(28, "\xe8\x03\x00\x00"):
		return shapefile, true
	case at(0, "SQLite format 3\x00") && at(68, "GP"):
		return geoPackage, true
	case at(0, "SQLite format 3\x00"):
		return sqlite, true
	case at(0, "PAR1") || at(0, "PARE"):
		return parquet, true
	case at(0, "ARROW1") || at(0, "FEA1"):
		return feather, true
	case at(0, "fgb\x03fgb"):
		return flatGeobuf, true
	case isDBase(head):
		return dBase, true
	}
	return format{}, false
}

// isDBase goes by the version, the date and the first field's type, as dBASE has
// no magic number.
func isDBase(head string) bool {
	const month, day, fieldType = 2, 3, 43
	return len(head) > fieldType && strings.IndexByte("\x03\x04\x30\x31\x83\x8b\xf5", head[0]) >= 0 &&
		head[month] <= 12 && head[day] <= 31 && strings.IndexByte("CNFDLMIBT", head[fieldType]) >= 0
}

// RefuseArchive returns an error if a zip archive with these members is a format
// that pupgen knows by name and does not read.
func RefuseArchive(name string, members []string) error {
	file := fileName(name)
	for _, member := range members {
		lower, inner := strings.ToLower(member), "/vsizip/{"+file+"}/"+member
		switch {
		case strings.HasPrefix(member, "__MACOSX/"):
		case path.Ext(lower) == ".shp":
			return format{"a zipped shapefile", shapefile.command}.refusal("convert it", inner, file)
		case path.Ext(lower) == ".gpkg":
			return format{"a zipped GeoPackage", geoPackage.command}.refusal("convert it", inner, file)
		case lower == "content.xml":
			return openOffice.refusal("convert it", file, file)
		case path.Base(lower) == "workbook.bin":
			return binaryExcel.refusal("convert it", file, file)
		}
	}
	return nil
}

// refusal keeps the extension in the new file's name, lest the command replace
// a CSV file of the user's.
func (f format) refusal(advice, source, file string) error {
	return fmt.Errorf("this is %s, which pupgen does not read; %s with: %s",
		f.what, advice, fmt.Sprintf(f.command, shellWord(source), shellWord(file+".csv")))
}

// fileName returns what to call the named input in a command.
func fileName(name string) string {
	switch {
	case name == Name("-"):
		return "FILE"
	case strings.HasPrefix(name, "-"):
		return "./" + name
	}
	return name
}

var (
	plainWord = regexp.MustCompile(`^[\pL\pN_./:+-]+$`)
	// No quoting keeps a control character on one line.
	unquotable = regexp.MustCompile(`\pC`)
)

// shellWord returns text as one argument for the user's shell, or a placeholder.
func shellWord(text string) string {
	if unquotable.MatchString(text) {
		return "FILE" + plainWord.FindString(path.Ext(text))
	}
	return shell.Quote(text)
}
