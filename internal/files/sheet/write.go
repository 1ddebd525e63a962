package sheet

import (
	"bufio"
	"fmt"
	"io"
	"iter"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
)

// Write writes the rows, the first of which is the header. The sequence may
// be read twice, and may reuse its slice.
func Write(w io.Writer, format Format, rows iter.Seq[[]Cell]) error {
	switch format {
	case CSV:
		return writeDelimited(w, ',', rows)
	case TSV:
		return writeDelimited(w, '\t', rows)
	case XLSX:
		return WriteWorkbook(w, []Tab{{"Sheet1", rows}})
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

// exactDigits is how many decimal digits always survive as a float64.
const exactDigits = 15

// passesForNumber reports whether text such as 007 or 1.50 would change if it
// were taken for a number. Quotes are the one hint that CSV has against that.
func passesForNumber(text string) bool {
	if text == "" || text[0] > '9' {
		return false
	}
	x, ok := textio.Number(text)
	return ok && (len(text) > exactDigits || string(textio.AppendNumber(nil, x)) != text)
}
