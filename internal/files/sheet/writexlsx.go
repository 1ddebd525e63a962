package sheet

import (
	"archive/zip"
	"bufio"
	"fmt"
	"io"
	"iter"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/texttable"
)

// The limits of a worksheet.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
	maxText    = 1<<15 - 1 // in UTF-16 units
)

const (
	xmlHeader   = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	schemas     = "http://schemas.openxmlformats.org/"
	mainSchema  = ` xmlns="` + schemas + `spreadsheetml/2006/main"`
	linkSchema  = schemas + "officeDocument/2006/relationships"
	linksStart  = `<Relationships xmlns="` + schemas + `package/2006/relationships">`
	contentType = "application/vnd.openxmlformats-officedocument.spreadsheetml."
)

// styles has two besides the plain one: 1 for text, and 2 for the header. Both have
// the built-in format 49, which keeps a cell text even after it is edited.
const styles = `<styleSheet` + mainSchema + `>
<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
<cellXfs count="3">
<xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/>
<xf numFmtId="49" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>
<xf numFmtId="49" fontId="1" fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"/>
</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`

// A Tab is a sheet to write. Its name is the program's own, and needs no escapes.
// Its first row is the header. The sequence is read twice, and may reuse its slice.
type Tab struct {
	Name string
	Rows iter.Seq[[]Cell]
}

// frameParts returns the names and contents of all of a workbook but its worksheets.
func frameParts(tabs []Tab) [][2]string {
	var types, sheets, links string
	for k, tab := range tabs {
		types += fmt.Sprintf(`<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, k+1, contentType)
		sheets += fmt.Sprintf(`<sheet name="%s" sheetId="%d" r:id="rId%[2]d"/>`, tab.Name, k+1)
		links += fmt.Sprintf(`<Relationship Id="rId%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, k+1, linkSchema)
	}
	return [][2]string{
		{"[Content_Types].xml", `<Types xmlns="` + schemas + `package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
<Override PartName="/xl/workbook.xml" ContentType="` + contentType + `sheet.main+xml"/>
<Override PartName="/xl/styles.xml" ContentType="` + contentType + `styles+xml"/>
` + types + `</Types>`},
		{"_rels/.rels", linksStart + `<Relationship Id="rId1" Type="` + linkSchema + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook` + mainSchema + ` xmlns:r="` + linkSchema + `"><bookViews><workbookView/></bookViews><sheets>` + sheets + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", linksStart + links +
			`<Relationship Id="rId` + strconv.Itoa(len(tabs)+1) + `" Type="` + linkSchema + `/styles" Target="styles.xml"/></Relationships>`},
		{"xl/styles.xml", styles},
	}
}

// WriteWorkbook writes an xlsx file. It does without excelize, which cuts numbers to
// 15 digits and so would change costs and create ties.
func WriteWorkbook(w io.Writer, tabs []Tab) error {
	archive := zip.NewWriter(w)
	for _, frame := range frameParts(tabs) {
		part, err := archive.Create(frame[0])
		if err == nil {
			_, err = io.WriteString(part, xmlHeader+frame[1])
		}
		if err != nil {
			return err
		}
	}
	for k, tab := range tabs {
		part, err := archive.Create(fmt.Sprintf("xl/worksheets/sheet%d.xml", k+1))
		if err == nil {
			err = writeWorksheet(bufio.NewWriter(part), tab.Rows)
		}
		if err != nil {
			return err
		}
	}
	return archive.Close()
}

// sheetStart keeps the header in view, and fits the columns to the first rows.
func sheetStart(rows iter.Seq[[]Cell]) []byte {
	const sample, numberWidth, mostWidth, padding = 1000, 11, 60, 3
	var widths []int
	seen := 0
	for row := range rows {
		for k, cell := range row {
			if k == len(widths) {
				widths = append(widths, numberWidth)
			}
			widths[k] = max(widths[k], texttable.Width(cell.Text))
		}
		if seen++; seen == sample {
			break
		}
	}
	b := []byte(xmlHeader + `<worksheet` + mainSchema + `>
<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<sheetFormatPr defaultRowHeight="15"/>`)
	if len(widths) > 0 {
		b = append(b, "<cols>"...)
		for k, width := range widths {
			b = fmt.Appendf(b, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, k+1, min(width, mostWidth)+padding)
		}
		b = append(b, "</cols>"...)
	}
	return append(b, "<sheetData>"...)
}

func writeWorksheet(out *bufio.Writer, rows iter.Seq[[]Cell]) (err error) {
	text, line := sheetStart(rows), 0
	for row := range rows {
		if line++; line > maxRows || len(row) > maxColumns {
			return fmt.Errorf("xlsx cannot hold more than %d rows or %d columns; write CSV instead", maxRows, maxColumns)
		}
		if text, err = appendRow(text, line, row); err != nil {
			return err
		}
		if _, err := out.Write(text); err != nil {
			return err
		}
		text = text[:0]
	}
	_, _ = out.Write(append(text, "</sheetData></worksheet>"...)) // Flush reports a failure
	return out.Flush()
}

func appendRow(b []byte, line int, row []Cell) ([]byte, error) {
	number, style := strconv.Itoa(line), "1"
	if line == 1 {
		style = "2"
	}
	b = append(b, `<row r="`+number+`">`...)
	for k, cell := range row {
		place := columnName(k+1) + number
		switch {
		case cell.Kind == NumberCell:
			b = append(b, `<c r="`+place+`"><v>`...)
			b = append(textio.AppendNumber(b, cell.Value), "</v></c>"...)
		case !utf8.ValidString(cell.Text) || len(cell.Text) > maxText && len(utf16.Encode([]rune(cell.Text))) > maxText:
			return nil, fmt.Errorf("xlsx cannot hold %s, which is too long or not UTF-8; write CSV instead", textio.Quote(cell.Text))
		case cell.Text != "":
			b = append(b, `<c r="`+place+`" s="`+style+`" t="inlineStr"><is><t xml:space="preserve">`...)
			b = append(appendEscaped(b, cell.Text), "</t></is></c>"...)
		}
	}
	return append(b, "</row>"...), nil
}

// appendEscaped spells the text for XML, and what XML cannot hold as unescape reads it.
func appendEscaped(b []byte, text string) []byte {
	for k, r := range text {
		switch {
		case strings.ContainsRune("&<>\r", r):
			b = fmt.Appendf(b, "&#%d;", r)
		case r < ' ' && r != '\t' && r != '\n', r == 0xfffe, r == 0xffff, r == '_' && escaped.MatchString(text[k:min(k+escapeSize, len(text))]):
			b = fmt.Appendf(b, "_x%04X_", r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return b
}

// columnName returns A for column 1, and AA for column 27.
func columnName(column int) string {
	if column == 0 {
		return ""
	}
	return columnName((column-1)/26) + string(rune('A'+(column-1)%26))
}
