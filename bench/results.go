package bench

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/solve"
)

// resultsName matches the results files in a folder, and captures a shard's K and N.
var resultsName = regexp.MustCompile(`^results(?:-([0-9]{1,9})-of-([0-9]{1,9}))?\.csv$`)

// Read reads results files, and those in folders. The notes tell of shards whose
// files are missing.
func Read(paths ...string) (records []Record, notes []string, err error) {
	var files []string
	for _, path := range paths {
		inside, err := ResultsFiles(path)
		switch {
		case err != nil: // no folder; reading it as a file will tell what it is
			inside = []string{path}
		case len(inside) == 0:
			return nil, nil, fmt.Errorf("%s: found no results.csv or results-K-of-N.csv in the folder", path)
		}
		files = append(files, inside...)
	}
	records, err = readFiles(files)
	return records, missingShards(files), err
}

// Write writes records as a results file.
func Write(w io.Writer, records []Record) error {
	text := headerLine()
	for _, r := range records {
		text = append(text, r.line()...)
	}
	_, err := w.Write(text)
	return err
}

// ResultsFiles lists the results files in a folder.
func ResultsFiles(dir string) (files []string, err error) {
	entries, err := os.ReadDir(dir)
	for _, entry := range entries {
		if resultsName.MatchString(entry.Name()) {
			files = append(files, filepath.Join(dir, entry.Name()))
		}
	}
	return files, err
}

func missingShards(files []string) (notes []string) {
	found := map[int]map[string]bool{} // the shards K of each N
	for _, file := range files {
		if match := resultsName.FindStringSubmatch(filepath.Base(file)); match != nil && match[2] != "" {
			n, _ := strconv.Atoi(match[2]) // nine digits at most
			if found[n] == nil {
				found[n] = map[string]bool{}
			}
			found[n][match[1]] = true
		}
	}
	for n, shards := range found {
		if len(shards) < n {
			notes = append(notes, fmt.Sprintf("found the results of only %d of %d shards", len(shards), n))
		}
	}
	slices.Sort(notes)
	return notes
}

// storedIn returns the outcomes in a folder, which need not exist.
func storedIn(dir string) (map[runKey]Outcome, error) {
	files, err := ResultsFiles(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	records, err := readFiles(files)
	stored := map[runKey]Outcome{}
	for _, r := range records {
		stored[r.key()] = r.Outcome
	}
	return stored, err
}

func readFiles(files []string) (all []Record, err error) {
	for _, path := range files {
		text, err := readText(path)
		if err != nil {
			return nil, err
		}
		records, err := parseResults(text[:wholeRows(text)], path)
		if err != nil {
			return nil, err
		}
		all = append(all, records...)
	}
	return all, nil
}

// wholeRows returns the length of a results file without a last line that is
// still being written, or that a crash cut short.
func wholeRows(text string) int {
	if !strings.HasSuffix(text, "\n") && (startsWith(text, headerLine()) || startsWith(text, firstHeaderLine())) {
		if _, err := parseResults(text, ""); err != nil {
			return strings.LastIndexByte(text, '\n') + 1
		}
	}
	return len(text)
}

func parseResults(text, path string) (records []Record, err error) {
	if text == "" {
		return nil, nil
	}
	for row, err := range rowsOf(text, path) {
		if err != nil {
			return nil, err
		}
		var r Record
		if err := r.parse(row); err != nil {
			return nil, err
		}
		records = append(records, r)
	}
	return records, nil
}

func (r *Record) parse(row row) error {
	for _, c := range r.columns() {
		text, ok := row.cells[c.name]
		if !ok && !slices.Contains(laterColumns, c.name) {
			return row.sheet.Errorf(row.line, "found no column %q; expected a results file that bench wrote", c.name)
		}
		if err := c.read(text); err != nil {
			return row.errorAt(c.name, err)
		}
	}
	if r.Status == solve.Infeasible {
		r.Bound = math.Inf(1)
	}
	if hasPlan := r.Status == solve.Optimal || r.Status == solve.Feasible; hasPlan == math.IsInf(r.Objective, 1) {
		return row.errorAt("objective", fmt.Errorf("that does not fit the status %s", r.Status))
	}
	return nil
}

func headerLine() []byte {
	return csvLine(new(Record), func(c column) sheet.Cell { return sheet.Text(c.name) })
}

// firstHeaderLine returns the header of the first results files.
func firstHeaderLine() []byte {
	return bytes.Replace(headerLine(), []byte(","+strings.Join(laterColumns, ",")), nil, 1)
}

// startsWith reports whether the text's first line is the header, with either line end.
func startsWith(text string, header []byte) bool {
	line, _, found := strings.Cut(text, "\n")
	return found && strings.TrimSuffix(line, "\r")+"\n" == string(header)
}

func (r Record) line() []byte { return csvLine(&r, func(c column) sheet.Cell { return c.write() }) }

func csvLine(r *Record, cell func(column) sheet.Cell) []byte {
	var cells []sheet.Cell
	for _, c := range r.columns() {
		cells = append(cells, cell(c))
	}
	var line bytes.Buffer
	_ = sheet.Write(&line, sheet.CSV, slices.Values([][]sheet.Cell{cells})) // a buffer cannot fail
	return line.Bytes()
}
