package instfile_test

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

const (
	pairTable = "customer,site,cost,preference\n007,Zürich,1234.5,1\n007,B,2,2\n7.0,B,-3,1\n"
	costTable = ",Zürich,B\n007,1234.5,2\n7.0,-,-3\n"
	prefTable = "rank,B,Zürich\n7.0,1,-\n007,2,1\n"
	tableWant = "1 | Zürich B | 007: Zürich=1234.5 B=2 | 7.0: B=-3"
	cityTable = "name,x,y,demand\nZürich,0,0,2\n007,1.5,2,1\n"
	cityWant  = "1 | Zürich 007 | Zürich: Zürich=0 007=5 | 007: 007=0 Zürich=2.5"
)

// eachLine applies a change to each line of a table, the header being line 0.
func eachLine(change func(k int, line string) string) func(string) string {
	return func(text string) (changed string) {
		for k, line := range strings.Split(strings.TrimSuffix(text, "\n"), "\n") {
			changed += change(k, line) + "\n"
		}
		return changed
	}
}

// workbook stores each table in a sheet, with the cells that are plain numbers as numbers.
func workbook(tables ...string) string {
	book := excelize.NewFile()
	for k, table := range tables {
		name := "Sheet" + string(rune('1'+k))
		_, _ = book.NewSheet(name)
		for y, line := range strings.Split(table, "\n") {
			for x, text := range strings.Split(line, ",") {
				place, _ := excelize.CoordinatesToCellName(x+1, y+1)
				if text != "007" && text != "7.0" && strings.ContainsAny(text, "0123456789") {
					_ = book.SetCellDefault(name, place, text)
				} else {
					_ = book.SetCellStr(name, place, text)
				}
			}
		}
	}
	data, _ := book.WriteToBuffer()
	return data.String()
}

var tableSavings = map[string]func(string) string{
	"Windows-1252":  func(s string) string { s, _ = charmap.Windows1252.NewEncoder().String(s); return s },
	"tabs":          replacing(",", "\t"),
	"bars":          replacing(",", "|"),
	"semicolons":    replacing(",", ";", "1234.5", "1.234,5", "1.5", "1,5"),
	"declared":      func(s string) string { return "sep=;\n" + strings.ReplaceAll(s, ",", ";") },
	"quoted":        eachLine(func(_ int, s string) string { return `"` + strings.ReplaceAll(s, ",", `" , "`) + `"` }),
	"padded":        replacing(",", " ,\u00a0"),
	"headers":       replacing("customer", " Customer_ID", "site", "FACILITY", "cost", "Cost (EUR)", "preference", "Rank", "name", "ID"),
	"title":         func(s string) string { return "Clinics, 2024\n,,,\n" + s },
	"numeric title": func(s string) string { return "2024\n" + s },
	"empty rows":    replacing("\n", "\n,,,\n"),
	"last comma":    replacing("\n", ",\n"),
	"index":         eachLine(func(k int, s string) string { return []string{"", "0", "1", "2"}[k] + "," + s }),
	"remarks":       eachLine(func(k int, s string) string { return s + "," + []string{"Remarks", `"ok, 5"" ramp"`, "", ""}[k] }),
	"xlsx":          func(s string) string { return workbook(s) },
	"xlsx, title": func(s string) string {
		return workbook(",Title\n\n" + eachLine(func(_ int, s string) string { return "," + s })(s))
	},
	"xlsx, cover": func(s string) string { return workbook("Read me", s) },
}

func TestTablesHoweverSaved(t *testing.T) {
	for _, ways := range []map[string]func(string) string{savings, tableSavings} {
		for way, save := range ways {
			runAll(t, 1, []readCase{
				{name: "pairs/" + way, text: save(pairTable), want: tableWant},
				{name: "places/" + way, text: save(cityTable), want: cityWant},
				{name: "matrices/" + way, text: save(costTable), want: tableWant,
					opts: instfile.Options{Preferences: "g"}, files: map[string]string{"g": save(prefTable)}},
			})
		}
	}
}

func TestNumbersInTables(t *testing.T) {
	costs := func(delimiter string, cells ...string) string {
		text := "customer;site;cost\n"
		for k, cell := range cells {
			text += string(rune('a'+k)) + `;S;"` + cell + "\"\n"
		}
		return strings.ReplaceAll(text, ";", delimiter)
	}
	const ambiguous = `f:2: cost of customer "a" at site "S" is "1,234"; that may be 1234 or 1.234`
	runAll(t, 1, []readCase{
		{name: "no clue", text: costs(",", "1,234", "5"), err: ambiguous},
		{name: "semicolons are no clue", text: costs(";", "1,234"), err: ambiguous},
		{name: "clues disagree", text: costs(";", "1,234", "1,5", "1.5"), err: ambiguous},
		{name: "point is the default", text: costs(",", "1.234"), want: "1 | S | a: S=1.234"},
		{name: "but not with semicolons", text: costs(";", "1.234"), err: `f:2: cost of customer "a" at site "S" is "1.234"; that may be`},
		{name: "nor beside a comma", text: costs("\t", "1.234", "5,678"), err: `f:2: cost of customer "a" at site "S" is "1.234"; that may be`},
		{name: "a later comma", text: costs(";", "1,234", "1.234", "0,125"), want: "1 | S | a: S=1.234 | b: S=1234 | c: S=0.125", note: "f:3: 1.234 is read as 1234"},
		{name: "a later point", text: costs(",", "1,234", "2.5"), want: "1 | S | a: S=1234 | b: S=2.5", note: "f:2: 1,234 is read as 1234"},
		{name: "two groups", text: costs(",", "1,234", "1,000,000"), want: "1 | S | a: S=1234 | b: S=1e+06"},
		{name: "declared comma", text: costs(",", "1,234", "1.234"), opts: instfile.Options{Decimal: ','}, want: "1 | S | a: S=1.234 | b: S=1234"},
		{name: "declared point", text: costs(";", "1,234"), opts: instfile.Options{Decimal: '.'}, want: "1 | S | a: S=1234"},
		{name: "declared wrongly", text: costs(";", "1.5"), opts: instfile.Options{Decimal: ','}, err: `f:2: cost of customer "a" at site "S" is "1.5"; expected ","`},
		{name: "spellings", text: costs(";", "1 234,5", "1\u202f234", "1'234.5", "−2", "1,5E+2", "12,34,567", "-€ 3", "4 €"),
			want: "1 | S | a: S=1234.5 | b: S=1234 | c: S=1234.5 | d: S=-2 | e: S=150 | f: S=1.234567e+06 | g: S=-3 | h: S=4"},
		{name: "two currencies", text: costs(",", "$1", "€1"), err: `f:3: cost of customer "b" at site "S" is "€1"; expected one currency`},
	})
	for _, cell := range []string{"-inf", "1e999", "0x10", "1_000", "12 34", "1,2,3", "1.2.3", "1,234.567,890", "1.234 567", "5%", "n/a", "1.5,"} {
		runAll(t, 1, []readCase{{name: cell, text: costs(";", cell), err: `f:2: cost of customer "a" at site "S" is "` + cell + `"; give a number`}})
	}
}

func TestTableShapes(t *testing.T) {
	type opts = instfile.Options
	type names = map[string]string
	runAll(t, 1, []readCase{
		{name: "distance times demand", text: "demand,Distance,site,customer\n3,2,A,a\n3,1,B,a\n0,1,B,b\n0,2,A,b\n", want: "1 | A B | a: B=3 A=6 | b: B=0 A=0"},
		{name: "cost beside distance", text: "customer,site,cost,distance\na,A,1,9\na,B,2,8\n", want: "1 | A B | a: B=2 A=1", note: "nearest site"},
		{name: "mapped", text: "site,to,km,cost\na,A,1,9\n", opts: opts{Columns: names{"Customer": "site", "facility": "TO", "distance": "km", "cost": ""}},
			want: "1 | A | a: A=1", note: "not used   f: cost"},
		{name: "numbers keep their places", text: "customer,site,cost\n2,3,1\n1,1,2\n1,2,3\n", want: "1 | 1 2 3 | 1: 1=2 2=3 | 2: 3=1"},
		{name: "dash", text: "customer,site,cost,rank\na,A,-,\na,B,1,1\n", want: "1 | A B | a: B=1", note: `"-" in 1 row`},
		{name: "lookalikes", text: "customer,site,cost\na,Elm St,1\na,elm\u00a0st,2\n", note: "are read as two sites"},
		{name: "numbered sites in TSV", text: "\t1\t2\t3\n1\t4\t5\t6\n", want: "1 | 1 2 3 | 1: 1=4 2=5 3=6", note: "matrix of costs for 1 customers by 3 sites"},
		{name: "sites X and Y", text: "cost,X,Y\na,1,2\n", want: "1 | X Y | a: X=1 Y=2"},
		{name: "ids last", text: "A,B,customer\n1,2,a\n", want: "1 | A B | a: A=1 B=2"},
		{name: "ids after an index", text: ",tract,A\n0,17,2\n", opts: opts{Columns: names{"customer": "tract"}}, want: "1 | A | 17: A=2"},
		{name: "no ids down the side", text: "A,B\n1,2\n3,4\n", note: `the column "A" is read as the customers' ids`},
		{name: "totals", text: ",A\na,1\nTotal,1\n", note: `f:3: "Total" is read as a customer`},
		{name: "matrix of distances", text: "Distance (km),A\na,2\n", opts: opts{Customers: "c"}, files: names{"c": "id,demand\na,3\n"}, want: "1 | A | a: A=6"},
		{name: "matrix of costs", text: ",A\na,2\n", opts: opts{Customers: "c"}, files: names{"c": "id,demand\na,3\n"}, want: "1 | A | a: A=2", note: "not multiplied"},
		{name: "customers as the instance", text: cityTable, opts: opts{Sites: "s"}, files: names{"s": "site,x,y,status\nA,3,4,Open\nB,0,0,\n"},
			want: "1 | A(open) B | Zürich: B=0 A=10 | 007: A=2.5 B=2.5"},
		{name: "sites as the instance", text: "site,x,y\nA,3,4\n", opts: opts{Customers: "c"}, files: names{"c": cityTable}, want: "1 | A | Zürich: A=10 | 007: A=2.5"},
		{name: "the id column that matches", text: pairTable, opts: opts{Sites: "s"}, files: names{"s": "id,name,status\n1,B,closed\n2,Zürich,\n"},
			want: strings.Replace(tableWant, "Zürich B", "Zürich B(closed)", 1)},
		{name: "a flag overrides a status", text: pairTable, opts: opts{Sites: "s", Open: []string{"B"}}, files: names{"s": "id,status\nB,closed\nZürich,\n"},
			note: "--open overrides the status of site B"},
		{name: "beside a plain file", text: "1 2 1\n5 3\n", opts: opts{Sites: "s", Preferences: "g"}, files: names{"s": "id,status\n2,open\n1,\n", "g": ",2,1\n1,9,8\n"},
			want: "1 | 1 2(open) | 1: 1=5 2=3"},
	})
}

func TestBadTables(t *testing.T) {
	type opts = instfile.Options
	type names = map[string]string
	side := func(name, text string, o opts, other, err string) readCase {
		return readCase{name: name, text: text, opts: o, files: names{"g": other}, err: err}
	}
	const demands = "customer,site,distance,demand\na,A,1,5\n"
	runAll(t, 1, []readCase{
		{name: "empty cost", text: pairTable + "c,B,,1", err: `f:5: cost of customer "c" at site "B" is empty; give a number, or delete the row`},
		{name: "empty preference", text: pairTable + "c,B,1", err: `f:5: preference of customer "c" at site "B" is empty`},
		{name: "an accountant's zero", text: pairTable + "c,B,-,1", err: `f:5: cost of customer "c" at site "B" is "-"`},
		{name: "empty id", text: pairTable + ",B,1,1", err: "f:5: the customer in column 1 is empty"},
		{name: "repeated pair", text: pairTable + "007,B,2,2", err: `f:5: customer "007" and site "B" are paired in row 3 already`},
		{name: "shifted cells", text: pairTable + "c,B,1,5,1", err: "f:5: found 5 cells under a header of 4"},
		{name: "open quote", text: pairTable + "\"c,B,1,1\nd,B,1,1\n", err: "f:5: a quote opens here and never closes"},
		{name: "lines within quotes count", text: pairTable + "\"c\nd\",B,1,1\ne,B,x,1\n", err: `f:7: cost of customer "e"`},
		{name: "header only", text: "customer,site,cost\n", err: "f:1: found no rows below the header"},
		{name: "no cost", text: "customer,site,fare\na,A,1\n", err: "f:1: found no cost column among customer, site, fare; name it with --columns cost=HEADER"},
		{name: "no site", text: "customer,shop,cost\n1,1,1\n", err: "f:1: found no site column"},
		{name: "two costs", text: "customer,site,cost,Cost\na,A,1,2\n", err: `f:1: columns 3 ("cost") and 4 ("Cost") could both be the cost`},
		{name: "unknown headers", text: "i,j,c\na,1,5\na,2,6\n", err: `f:3: customer "a" is listed in row 2 already; expected each customer once (if this is no matrix`},
		{name: "no header", text: "1,2,3\n4,5,6\n", err: "f:1: found the number 1 where a header should start"},
		{name: "two demands", text: demands + "a,B,1,6\n", err: `f:3: customer "a" has two demands, 6 here and 5 in row 2`},
		{name: "negative distance", text: demands + "a,B,-1,5\n", err: `f:3: distance of customer "a" at site "B" is "-1"; expected 0 or more`},
		{name: "unknown role", text: pairTable, opts: opts{Columns: names{"price": "cost"}}, err: `--columns names the role "price"`},
		{name: "mapped to nothing", text: pairTable, opts: opts{Columns: names{"cost": "price"}}, err: `f: found no column "price"`},
		{name: "short row in a matrix", text: costTable + "c,1\n", err: `f:4: cost of customer "c" at site "B" is empty; give a number, or "-"`},
		{name: "word in a matrix", text: ",A,B\na,n/a,1\nb,1,2\n", err: `f:2: cost of customer "a" at site "A" is "n/a"`},
		{name: "site twice in a matrix", text: ",A,A\na,1,2\n", err: `f:1: site "A" heads two columns`},
		{name: "no corner", text: "A,B\na,1,2\nb,3,4\n", err: "f:2: found 3 cells under a header of 2"},
		{name: "swapped degrees", text: "id,lon,lat\na,37,-122\n", err: `f:2: "lat" of customer "a" is "-122"; expected degrees within ±90`},
		{name: "two tables", text: workbook(pairTable, costTable), err: `f: found tables in the sheets Sheet1, Sheet2; name one, as in "f#Sheet1"`},

		side("customer missing there", pairTable, opts{Customers: "g"}, "id\n007\n", `f:4: customer "7.0" is missing from g; expected the same ids`),
		side("customer missing here", pairTable, opts{Customers: "g"}, "id\n007\n7.0\nc\n", `g:4: customer "c" is missing from f`),
		side("zeros lost", pairTable, opts{Customers: "g"}, "id\n7\n7.0\n", `g:2: customer "7" is missing from f; it has "007", but ids are text`),
		side("site listed twice", pairTable, opts{Sites: "g"}, "id\nB\nB\n", `g:3: site "B" is listed in row 2 already`),
		side("status", pairTable, opts{Sites: "g"}, "id,status\nB,2\n", `g:2: "status" of site "B" is "2"; expected open, closed`),
		side("half a coordinate", pairTable, opts{Sites: "g"}, "id,lat\nB,1\n", "g:1: found no lon column"),
		side("demands differ", demands, opts{Customers: "g"}, "id,demand\na,6\n", `g:2: customer "a" has two demands, 6 here and 5 in f:2`),
		side("plane and globe", cityTable, opts{Sites: "g"}, "id,lon,lat\nA,1,2\n", "g:1: only one of this file and f has lon and lat"),
		side("sites without coordinates", cityTable, opts{Sites: "g"}, "id\nA\n", "g:1: found no coordinates"),
		side("matrices differ in sites", costTable, opts{Preferences: "g"}, ",B\n007,1\n7.0,1\n", `f:1: site "Zürich" is missing from g`),
		side("matrices differ in dashes", costTable, opts{Preferences: "g"}, strings.Replace(prefTable, "-", "2", 1), `g:2: customer "7.0" can use site "Zürich" by only one`),
	})
}

func TestDatesAreNeitherNumbersNorIDs(t *testing.T) {
	for place, want := range map[string]string{
		"A2": "f:2: the customer in column 1 is stored as a date",
		"C2": `f:2: cost of customer "007" at site "Zürich" is "45413"; the cell holds a date`,
	} {
		book, err := excelize.OpenReader(strings.NewReader(workbook(pairTable)))
		if err == nil {
			err = book.SetCellValue("Sheet1", place, time.Date(2024, time.May, 1, 0, 0, 0, 0, time.UTC))
		}
		if err != nil {
			t.Fatal(err)
		}
		data, _ := book.WriteToBuffer()
		readCase{name: place, text: data.String(), err: want}.run(t)
	}
}

func TestNamedSheets(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.WriteFile("book.xlsx", []byte(workbook(prefTable, costTable)), 0o600); err != nil {
		t.Fatal(err)
	}
	in, _, err := instfile.ReadFile("book.xlsx#sheet2", instfile.Options{P: 1, Preferences: "book.xlsx#Sheet1"})
	if err != nil || describe(in) != tableWant {
		t.Errorf("got %v, %v", in, err)
	}
	if _, _, err := instfile.ReadFile("book.xlsx#Costs", instfile.Options{}); err == nil || !strings.Contains(err.Error(), "expected one of Sheet1, Sheet2") {
		t.Errorf("got %v", err)
	}
}

func TestGreatCircle(t *testing.T) {
	in := mustRead(t, "id,latitude,longitude\na,0,179.5\nb,0,-179.5\npole,90,0\nopposite,0,-0.5\n", instfile.Options{P: 1})
	const degree = 6371.0088 * math.Pi / 180
	want := []float64{0, degree, 90 * degree, 180 * degree}
	if !in.Geographic() || !slices.EqualFunc(in.Ranking(0), want, func(c pup.Choice, km float64) bool { return math.Abs(c.Distance-km) < 1e-6 }) {
		t.Errorf("got %v, want the distances %v", in.Ranking(0), want)
	}
}
