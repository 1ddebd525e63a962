package sheet_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
)

// parts are the contents of an archive, by name.
type parts map[string]string

// usualParts returns a workbook around the XML of one worksheet.
func usualParts(xml string) parts {
	return parts{
		"xl/workbook.xml": `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels": `<Relationships><Relationship Id="a" Type="t/worksheet" Target="/xl/s.xml"/>` +
			`<Relationship Id="b" Type="t/sharedStrings" Target="t.xml"/></Relationships>`,
		"xl/t.xml": `<sst><si><r><t>bo</t></r><r><t>ld</t></r><rPh><t>aid</t></rPh></si></sst>`,
		"xl/s.xml": xml,
	}
}

func (p parts) edit(name, from, to string) parts {
	p[name] = strings.Replace(p[name], from, to, 1)
	return p
}

func (p parts) zipped(method uint16) string {
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for name, text := range p {
		part, _ := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method}) // a buffer takes everything
		_, _ = part.Write([]byte(text))
	}
	_ = archive.Close()
	return out.String()
}

func withWorksheet(xml string) string { return usualParts(xml).zipped(zip.Store) }

func sheetOf(rows string) string { return "<worksheet><sheetData>" + rows + "</sheetData></worksheet>" }

const worksheet = `<x:worksheet xmlns:x="x"><x:sheetData>
<x:row><x:c t="s"><x:v>0</x:v></x:c><x:c t="b"><x:v>1</x:v></x:c><x:c r="D1" t="e"><x:v>#N/A</x:v></x:c></x:row>
<x:row r="5"><x:c><x:f>1/10</x:f><x:v>0.10000000000000001</x:v></x:c><x:c><x:f>A1</x:f></x:c>
<x:c t="inlineStr"><x:is><x:t> a_x000D_b </x:t><x:rPh><x:t>aid</x:t></x:rPh></x:is></x:c></x:row>
</x:sheetData></x:worksheet>`

func TestWorksheetCells(t *testing.T) {
	got, err := texts(withWorksheet(worksheet))
	if want := [][]string{{"bold", "TRUE", "", "#N/A"}, {"0.1", "=A1", "a\rb"}}; err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func TestDamagedWorkbooksAreNotReadInPart(t *testing.T) {
	whole := withWorksheet(worksheet)
	for name, data := range map[string]string{
		"archive cut":      whole[:len(whole)/2],
		"digit flipped":    strings.Replace(whole, "0.1000", "0.2000", 1),
		"cut after a row":  withWorksheet(strings.SplitAfter(worksheet, "</x:row>")[0]),
		"entity":           withWorksheet(`<!DOCTYPE a [<!ENTITY e "1">]>` + strings.Replace(worksheet, "#N/A", "&e;", 1)),
		"missing text":     withWorksheet(strings.Replace(worksheet, ">0<", ">1<", 1)),
		"far column":       withWorksheet(strings.Replace(worksheet, "D1", "ZZZZZZZZZZZZZZZ1", 1)),
		"column backwards": withWorksheet(strings.Replace(worksheet, "D1", "A1", 1)),
		"wrong end tag":    withWorksheet(sheetOf("<row><c><v>1</t></c></row>")),
		"wrong prefix":     withWorksheet(strings.Replace(worksheet, "</x:c>", "</c>", 1)),
		"row left open":    withWorksheet(sheetOf("<row><c><v>1</v></c><row><c><v>2</v></c></row>")),
		"cell without row": withWorksheet(sheetOf("<c><v>1</v></c>")),
		"two values":       withWorksheet(sheetOf("<row><c><v>1</v><v>2</v></c></row>")),
		"two roots":        withWorksheet(worksheet + worksheet),
		"not UTF-8":        withWorksheet(strings.Replace(worksheet, "#N/A", "\xfc", 1)),
		"texts cut":        usualParts(worksheet).edit("xl/t.xml", "</sst>", "").zipped(zip.Store),
		"link lost":        usualParts(worksheet).edit("xl/workbook.xml", "</sheets>", `<sheet name="T" r:id="z"/></sheets>`).zipped(zip.Store),
		"row backwards":    withWorksheet(strings.Replace(worksheet, `r="5"`, `r="1"`, 1)),
	} {
		if _, err := texts(data); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestPartsAreFoundThroughLinks(t *testing.T) {
	const strict = "http://purl.oclc.org/ooxml/officeDocument/relationships/"
	for target, member := range map[string]string{
		"s.xml": "book/s.xml", "../data/s.xml": "data/s.xml", "/s.xml": "s.xml", "./S.XML": "book/s.xml", `a\s.xml`: `book\a\s.xml`,
		"my%20sheet.xml": "book/my sheet.xml", "%C3%A9.xml": "book/%c3%a9.xml",
	} {
		got, err := texts(parts{
			"_rels/.rels":              `<Relationships><Relationship Id="a" Type="` + strict + `officeDocument" Target="/book/main.xml"/></Relationships>`,
			"book/main.xml":            usualParts("")["xl/workbook.xml"],
			"book/_rels/main.xml.rels": `<Relationships><Relationship Id="a" Type="` + strict + `worksheet" Target="` + target + `"/></Relationships>`,
			member:                     sheetOf("<row><c><v>7</v></c></row>"),
		}.zipped(zip.Deflate))
		if err != nil || !reflect.DeepEqual(got, [][]string{{"7"}}) {
			t.Errorf("%s: got %q, %v", target, got, err)
		}
	}
}

func TestPartsInUTF16(t *testing.T) {
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		book := usualParts(worksheet).edit("xl/t.xml", "bo", "東𠮷")
		for name, xml := range book {
			book[name], _ = unicode.UTF16(order, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` + xml)
		}
		if got, err := texts(book.zipped(zip.Deflate)); err != nil || len(got) != 2 || got[0][0] != "東𠮷ld" {
			t.Errorf("got %q, %v", got, err)
		}
	}
}

func TestOtherArchivesAreNamed(t *testing.T) {
	for want, members := range map[string]parts{"shapefile": {"a.shp": "", "a.dbf": ""}, "no xlsx workbook": {"a.txt": ""}} {
		if _, err := sheet.Open(members.zipped(zip.Store), "f"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBombsAreRefused(t *testing.T) {
	for name, book := range map[string]parts{
		"texts":    usualParts(worksheet).edit("xl/t.xml", "<sst>", "<sst>"+strings.Repeat("<si/>", 9<<20)),
		"one text": usualParts(worksheet).edit("xl/s.xml", "#N/A", strings.Repeat("0", 9<<20)),
	} {
		if _, err := texts(book.zipped(zip.Deflate)); !errors.Is(err, textio.ErrExpansion) || strings.Contains(err.Error(), "damaged") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestRepeatedLongIDsAreNoBomb(t *testing.T) {
	row := []sheet.Cell{sheet.Text(strings.Repeat("x", 30_000))}
	rows := slices.Repeat([][]sheet.Cell{row}, 4600)
	if got, err := texts(write(t, sheet.XLSX, rows...)); err != nil || len(got) != len(rows) || got[len(got)-1][0] != row[0].Text {
		t.Errorf("got %d rows, %v", len(got), err)
	}
}

func TestEveryPassStartsAtTheTop(t *testing.T) {
	var rows [][]sheet.Cell
	for k := range 30_000 {
		rows = append(rows, []sheet.Cell{sheet.Text(strconv.Itoa(k)), {}, sheet.Number(float64(k) / 7)})
	}
	sheets, err := sheet.Open(write(t, sheet.XLSX, rows...), "f")
	if err != nil {
		t.Fatal(err)
	}
	for _, want := range []int{1, 9000, 5, len(rows), len(rows)} {
		k := 0
		for row, err := range sheets[0].Rows {
			if err != nil || row.Line != k+1 || row.At(0) != rows[k][0] || row.At(1) != rows[k][1] || row.At(2).Value != rows[k][2].Value {
				t.Fatalf("row %d: got %v, %v", k+1, row, err)
			}
			if k++; k == want && k < len(rows) {
				break
			}
		}
		if k != want {
			t.Errorf("got %d rows, want %d", k, want)
		}
	}
}

func TestSplitTab(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(os.Mkdir("d.xlsx#1", 0o700), os.WriteFile("d.xlsx#1/b.xlsx", nil, 0o600), os.WriteFile("c.xlsx#A", nil, 0o600)); err != nil {
		t.Fatal(err)
	}
	for path, want := range map[string]string{
		"b.xlsx#A": "A", "b.XLSM#A#1": "A#1", "b.xltx#A": "A", "b.xltm#A": "A", "b.xlsx.gz#A": "A", "b.xlsx#a.xlsx#1": "a.xlsx#1",
		"d.xlsx#1/b.xlsx#A": "A", "c.xlsx#A": "", "b.csv#A": "",
	} {
		if file, tab := sheet.SplitTab(path); tab != want || file != strings.TrimSuffix(path, "#"+want) {
			t.Errorf("SplitTab(%q) = %q, %q", path, file, tab)
		}
	}
}

func TestNumberFormats(t *testing.T) {
	for _, c := range []struct {
		format string
		value  float64
		text   string
		kind   sheet.Kind
	}{
		{"000", 7, "007", sheet.NumberCell},
		{"000000000.00", 60816029, "060816029.00", sheet.NumberCell},
		{`00000\-0000`, 21340001, "02134-0001", sheet.NumberCell},
		{"0.00", 1.23456, "1.23456", sheet.NumberCell},
		{`[Red]#,##0 "days"`, 1234.5, "1234.5", sheet.NumberCell},
		{"General", 6081602900123, "6081602900123", sheet.NumberCell},
		{"[mm]", 0.5, "0.5", sheet.DateCell},
		{"d-mmm", 45413, "45413", sheet.DateCell},
	} {
		book := excelize.NewFile()
		style, _ := book.NewStyle(&excelize.Style{CustomNumFmt: &c.format})
		if err := errors.Join(book.SetCellValue("Sheet1", "B3", c.value), book.SetCellStyle("Sheet1", "B3", "B3", style)); err != nil {
			t.Fatal(err)
		}
		data, _ := book.WriteToBuffer()
		sheets, err := sheet.Open(data.String(), "f")
		if err != nil {
			t.Fatal(err)
		}
		var got sheet.Row
		for row, err := range sheets[0].Rows {
			if got = row; err != nil {
				t.Fatal(err)
			}
		}
		if want := (sheet.Cell{Kind: c.kind, Text: c.text, Value: c.value}); got.Line != 3 || got.At(1) != want {
			t.Errorf("%s: got %+v, want %+v in B3", c.format, got, want)
		}
	}
}

// FuzzWorksheet changes the XML, as a change to the archive only fails its checksum.
// It also holds the cursor against encoding/xml, which gets every row that has a comment.
func FuzzWorksheet(f *testing.F) {
	f.Add(worksheet)
	for _, c := range cellCases {
		f.Add(sheetOf(`<row r="2" spans="1:1">` + c.xml + `</row><row/>`))
	}
	rowEnd := regexp.MustCompile(`</(x:)?row>`)
	f.Fuzz(func(t *testing.T, xml string) {
		rows, err := texts(withWorksheet(xml))
		if err != nil && !strings.HasPrefix(err.Error(), "f:") {
			t.Fatalf("got the error %q", err)
		}
		for _, row := range rows {
			if row[len(row)-1] == "" {
				t.Fatalf("the row %q ends with an empty cell", row)
			}
		}
		if strings.Contains(xml, "<!") || strings.Contains(xml, "\x00") {
			return // a comment could land in another, in CDATA or in UTF-16
		}
		want, wantErr := texts(withWorksheet(rowEnd.ReplaceAllString(xml, "<!---->$0")))
		if !reflect.DeepEqual(rows, want) || (err == nil) != (wantErr == nil) {
			t.Fatalf("got %q, %v; encoding/xml gets %q, %v", rows, err, want, wantErr)
		}
	})
}
