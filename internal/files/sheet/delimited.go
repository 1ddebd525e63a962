package sheet

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
)

// delimiters are those that a file may use. A comma comes last because it also
// turns up in numbers and titles.
const delimiters = "\t;|,"

func openDelimited(text, name string) *Sheet {
	s := &Sheet{Name: name}
	text, recoded := textio.FromWindows1252(text)
	if recoded {
		s.Note = name + " is not UTF-8, so it is read as Windows-1252; if names look wrong, save it as UTF-8"
	}
	start := splitter{text: text, line: 1}
	if start.delimiter = start.declaredDelimiter(); start.delimiter == 0 {
		start.delimiter = guessDelimiter(start)
	}
	s.Delimiter = start.delimiter
	s.MaxRows = 1 + max(strings.Count(text, "\n"), strings.Count(text, "\r"))
	s.NoCommas = !strings.Contains(text, ",") || s.Delimiter == ',' && !strings.Contains(text, `"`)
	s.Rows = func(yield func(Row, error) bool) {
		for rows := start; rows.text != ""; {
			row, err := rows.next()
			if err != nil {
				yield(row, s.Errorf(row.Line, "%v", err))
				return
			}
			if row.Cells = trimRow(row.Cells); len(row.Cells) > 0 && !yield(row, nil) {
				return
			}
		}
	}
	return s
}

// guessDelimiter returns the delimiter that splits the most of the first rows.
func guessDelimiter(start splitter) byte {
	const sample = 100
	best, most := byte(','), 0
	for _, delimiter := range []byte(delimiters) {
		rows, split := start, 0
		rows.delimiter = delimiter
		for seen := 0; seen < sample && rows.text != ""; {
			row, err := rows.next()
			if err != nil {
				break
			}
			if cells := len(trimRow(row.Cells)); cells > 0 {
				seen++
				split += min(cells-1, 1)
			}
		}
		if split > most {
			best, most = delimiter, split
		}
	}
	if rowsOfWords(start, sample) > most {
		return ' '
	}
	return best
}

// IsSpaced reports whether a text is a table whose cells are separated by spaces.
func IsSpaced(text string) bool { return guessDelimiter(splitter{text: text, line: 1}) == ' ' }

// rowsOfWords counts the first rows if spaces make a table of them, and otherwise returns 0. Names have spaces too.
// So all rows must be as wide, but for a header without a corner, and those below it must have numbers.
func rowsOfWords(rows splitter, sample int) (seen int) {
	rows.delimiter = ' '
	header, width, labels := 0, 0, map[string]bool{}
	for seen < sample && rows.text != "" {
		row, err := rows.next()
		cells := trimRow(row.Cells)
		isNumber := func(c Cell) bool { return c.Text != "" && strings.Trim(c.Text, "0123456789.,+-eE") == "" }
		switch {
		case err != nil:
			return 0
		case len(cells) == 0:
			continue
		case seen == 0:
			header = len(cells)
		case len(cells) != cmp.Or(width, max(header, 2)) && (width > 0 || len(cells) != header+1 || header < 2),
			!slices.ContainsFunc(cells[1:], isNumber), len(cells) == 2 && labels[cells[0].Text]:
			return 0
		default:
			width, labels[cells[0].Text] = len(cells), true
		}
		seen++
	}
	if header < 2 || seen < 2 || width == 2 && seen < 4 {
		return 0
	}
	return seen
}

// A splitter cuts delimited text into rows. Unlike encoding/csv it copies
// nothing, takes any line ending and space around quotes, and takes a quote
// within a cell as it stands without also forgiving one that is never closed.
type splitter struct {
	text      string // what is left
	line      int
	delimiter byte
	cells     []Cell
}

// declaredDelimiter consumes Excel's first line "sep=;", if it is there.
func (s *splitter) declaredDelimiter() byte {
	const prefix = "sep="
	n := len(prefix)
	if len(s.text) < n+2 || !strings.EqualFold(s.text[:n], prefix) || !isLineEnd(s.text[n+1]) || !strings.Contains(delimiters, s.text[n:n+1]) {
		return 0
	}
	delimiter := s.text[n]
	s.text = s.text[n+1:]
	return delimiter
}

func isLineEnd(c byte) bool { return c == '\n' || c == '\r' }

func (s *splitter) next() (Row, error) {
	row := Row{Line: s.line, Cells: s.cells[:0]}
	for {
		text, err := s.cell()
		if err != nil {
			return row, err
		}
		if text = trim(text); strings.HasPrefix(text, guard) && needsGuard(text) {
			text = trim(text[len(guard):])
		}
		row.Cells = append(row.Cells, Cell{Text: text})
		if s.text == "" || s.text[0] != s.delimiter {
			break
		}
		s.text = s.text[1:]
	}
	s.text = strings.TrimPrefix(strings.TrimPrefix(s.text, "\r"), "\n")
	s.line++
	s.cells, row.Width = row.Cells, len(row.Cells)
	return row, nil
}

// cell consumes the text up to the next delimiter or line end.
func (s *splitter) cell() (string, error) {
	for s.text != "" && s.text[0] == ' ' {
		s.text = s.text[1:]
	}
	if !strings.HasPrefix(s.text, `"`) {
		return s.bare(), nil
	}
	text, err := s.quoted()
	if err == nil && trim(s.bare()) != "" {
		err = errors.New(`found text after a closing quote; expected a quote within quotes to be doubled ("")`)
	}
	return text, err
}

func (s *splitter) bare() string {
	text, end := s.text, 0
	for end < len(text) && text[end] != s.delimiter && !isLineEnd(text[end]) {
		end++
	}
	s.text = text[end:]
	return text[:end]
}

func (s *splitter) quoted() (string, error) {
	text, doubled := s.text, false
	for end := 1; end < len(text); end++ {
		switch c, rest := text[end], text[end+1:]; {
		case c == '\n' || c == '\r' && !strings.HasPrefix(rest, "\n"):
			s.line++
		case c != '"':
		case strings.HasPrefix(rest, `"`):
			doubled = true
			end++
		case doubled:
			s.text = rest
			return strings.ReplaceAll(text[1:end], `""`, `"`), nil
		default:
			s.text = rest
			return text[1:end], nil
		}
	}
	return "", errors.New("a quote opens here and never closes; is the file cut off?")
}
