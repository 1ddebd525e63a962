package sheet

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/pupgen/pupgen/internal/textio"
)

// Write writes the rows, the first of which is the header. The sequence may
// reuse its slice.
func Write(w io.Writer, format Format, rows iter.Seq[[]Cell]) error {
	switch format {
	case CSV:
		return writeDelimited(w, ',', rows)
	case TSV:
		return writeDelimited(w, '\t', rows)
	case XLSX:
		return writeWorkbook(w, rows)
	}
	return fmt.Errorf("unknown format %q; expected csv, tsv or xlsx", format)
}

func writeDelimited(w io.Writer, delimiter byte, rows iter.Seq[[]Cell]) error {
	out := bufio.NewWriter(w)
	var line []byte
	for row := range rows {
		line = line[:0]
		for k, cell := range row {
			if k > 0 {
				line = append(line, delimiter)
			}
			if cell.Kind == NumberCell {
				line = textio.AppendNumber(line, cell.Value)
			} else {
				line = appendText(line, cell.Text)
			}
		}
		line = append(line, '\n')
		if _, err := out.Write(line); err != nil {
			return err
		}
	}
	return out.Flush()
}

func appendText(line []byte, text string) []byte {
	if needsGuard(text) {
		text = guard + text
	}
	if !strings.ContainsAny(text, delimiters+"\"\r\n") && !passesForNumber(text) {
		return append(line, text...)
	}
	line = append(line, '"')
	line = append(line, strings.ReplaceAll(text, `"`, `""`)...)
	return append(line, '"')
}

// passesForNumber reports whether text such as 007 or 1.50 would change if it
// were taken for a number. Quotes are the one hint that CSV has against that.
func passesForNumber(text string) bool {
	const exactDigits = 15
	if text == "" || text[0] > '9' {
		return false
	}
	x, ok := textio.Number(text)
	return ok && (len(text) > exactDigits || string(textio.AppendNumber(nil, x)) != text)
}

func writeWorkbook(w io.Writer, rows iter.Seq[[]Cell]) error {
	book := excelize.NewFile()
	defer book.Close()
	stream, err := book.NewStreamWriter(book.GetSheetName(0))
	if err != nil {
		return err
	}
	// The built-in format "@" keeps a cell text even after it is edited.
	const textFormat = 49
	textStyle, err := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	if err != nil {
		return err
	}
	line := 0
	for row := range rows {
		if line++; line > excelize.TotalRows {
			return fmt.Errorf("an xlsx sheet holds at most %d rows; write CSV instead", excelize.TotalRows)
		}
		if line == 1 && len(row) > 0 {
			const width = 18 // characters: most ids and numbers show in full
			if err := stream.SetColWidth(1, len(row), width); err != nil {
				return err
			}
		}
		values, err := workbookValues(row, textStyle)
		if err != nil {
			return err
		}
		if err := stream.SetRow(fmt.Sprint("A", line), values); err != nil {
			return err
		}
	}
	if err := stream.Flush(); err != nil {
		return err
	}
	return book.Write(w)
}

func workbookValues(row []Cell, textStyle int) ([]any, error) {
	values := make([]any, len(row))
	for k, cell := range row {
		switch {
		case cell.Kind == NumberCell:
			values[k] = cell.Value
		case !fitsWorkbook(cell.Text):
			return nil, fmt.Errorf("xlsx cannot hold %s, which is too long or has control characters; write CSV instead", textio.Quote(cell.Text))
		case cell.Text != "":
			values[k] = excelize.Cell{StyleID: textStyle, Value: cell.Text}
		}
	}
	return values, nil
}

// fitsWorkbook reports whether excelize would store the text unchanged.
func fitsWorkbook(text string) bool {
	notXML := func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' || r == 0xfffe || r == 0xffff }
	short := len(text) <= excelize.TotalCellChars || len(utf16.Encode([]rune(text))) <= excelize.TotalCellChars
	return short && utf8.ValidString(text) && !strings.ContainsFunc(text, notXML)
}
