package bench

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/pupgen/pupgen/internal/files/safefile"
)

// A resultsFile grows by a row as each run ends. Each shard has its own, because
// appends from several machines can garble a file on a network drive.
type resultsFile struct{ file *os.File }

// ResultsName returns the name of the file in Dir to which [Run] adds its results.
func (o Options) ResultsName() string {
	if o.Shards > 0 {
		return fmt.Sprintf("results-%d-of-%d.csv", o.Shard, o.Shards)
	}
	return "results.csv"
}

func openResults(opts Options) (resultsFile, error) {
	if err := os.MkdirAll(opts.Dir, 0o777); err != nil {
		return resultsFile{}, err
	}
	path := filepath.Join(opts.Dir, opts.ResultsName())
	if err := addLaterColumns(path); err != nil {
		return resultsFile{}, err
	}
	file, err := safefile.Append(path)
	if err != nil {
		return resultsFile{}, err
	}
	f := resultsFile{file}
	if err := f.prepare(); err != nil {
		f.close()
		return resultsFile{}, err
	}
	return f, nil
}

// addLaterColumns rewrites a file that has only the first columns, so that rows can be added to it.
func addLaterColumns(path string) error {
	text, _ := os.ReadFile(path) // opening it to append will tell of any error
	if !startsWith(string(text), firstHeaderLine()) {
		return nil
	}
	records, err := readFiles([]string{path})
	if err != nil {
		return err
	}
	var door safefile.Door
	if err := door.Claim(path); err != nil {
		return err
	}
	return door.Write(context.Background(), path, func(w io.Writer) error { return Write(w, records) })
}

// prepare leaves the file with a header, and ending in a whole line.
func (f resultsFile) prepare() error {
	text, err := io.ReadAll(f.file)
	header := headerLine()
	switch whole := wholeRows(string(text)); {
	case err != nil:
		return err
	case len(text) == 0:
		return f.write(header)
	case !startsWith(string(text), header):
		return fmt.Errorf("%s:1: cannot add rows, because another program has changed the header or the encoding; use another folder, and join the two with --merge", f.file.Name())
	case whole < len(text):
		return os.Truncate(f.file.Name(), int64(whole)) // Windows refuses this on a file opened to append
	case text[len(text)-1] != '\n':
		return f.write([]byte("\n"))
	}
	return nil
}

func (f resultsFile) append(r Record) error { return f.write(r.line()) }

func (f resultsFile) write(line []byte) error {
	if _, err := f.file.Write(line); err != nil {
		return err
	}
	return f.file.Sync()
}

func (f resultsFile) close() { _ = f.file.Close() } // every write was synced
