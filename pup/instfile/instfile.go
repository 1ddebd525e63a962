// Package instfile reads and writes instance files.
//
// [Read] tells the format from the content: pupgen's plain file, the PMPUP
// library's pair lists, OR-Library's cap and pmed files, or a table in CSV, TSV
// or xlsx. Any of them may be compressed with gzip, and text may be UTF-16.
// An error is one line that names the file, the line and the cause.
package instfile

import (
	"fmt"
	"io"

	"github.com/pupgen/pupgen/internal/textio"
	"github.com/pupgen/pupgen/pup"
)

// Options add to what a file says, or override it. The zero value takes the
// file as it stands.
type Options struct {
	// P is the number of sites to open; 0 takes the file's.
	P int
	// OptionalP accepts a file without P, and gives it the least P that its
	// forced sites allow. It suits callers that go on to [pup.Instance.WithP].
	OptionalP bool

	Ties       pup.Ties
	PreferHigh bool // the file's preferences are ratings: higher is preferred

	// Open and Closed force sites, named by id.
	Open, Closed []string

	// In a file without preferences each is drawn from Seed, as the distance
	// times a factor in [1-Delta, 1+Delta]. At 0, customers prefer the nearest site.
	Delta float64
	Seed  uint64
	// CostsOnly accepts a plain file that ends after its costs, which is
	// otherwise taken to be cut off.
	CostsOnly bool
}

// ReadFile is [Read] for the file at path, or for standard input if path is "-".
func ReadFile(path string, opts Options) (in *pup.Instance, notes []string, err error) {
	f, err := textio.Open(path)
	if err != nil {
		return nil, nil, err
	}
	defer f.Close()
	return Read(f, textio.Name(path), opts)
}

// Read reads an instance in any format, calling it name in messages. The notes
// are sentences for the user about what was assumed.
func Read(r io.Reader, name string, opts Options) (in *pup.Instance, notes []string, err error) {
	text, err := textio.ReadAll(r, refuseForeign)
	if err != nil {
		return nil, nil, blame(name, err)
	}
	d, err := readText(newScanner(name, text), opts)
	if err != nil {
		return nil, nil, err
	}
	if in, err = d.finish(name, opts); err != nil {
		return nil, nil, err
	}
	return in, d.notes, nil
}

// A draft is what a file says, before the options are applied.
type draft struct {
	pup.Problem
	format         string // such as "an OR-Library graph"
	pLine          int    // where the file gives P, or 0 if it does not
	hasPreferences bool
	notes          []string
}

func (d *draft) notef(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}
