// Package instfile reads and writes instance files.
//
// [Read] tells the format from the content: pupgen's plain file, the PMPUP
// library's pair lists, OR-Library's cap and pmed files, TSPLIB, a table in CSV,
// TSV or xlsx, GeoJSON points, or an OSRM table. Any of them may be compressed with gzip, and text may be UTF-16.
// An error is one line that names the file, the line and the cause.
package instfile

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/table"
	"github.com/pupgen/pupgen/pup/perturb"
)

// Options add to what a file says, or override it. The zero value takes the
// file as it stands.
type Options struct {
	// P is the number of sites to open; 0 takes the file's.
	P int
	// Add, unless nil, stands for P: so many sites open beyond those that must.
	Add *int
	// OptionalP accepts a file without P, and gives it the least P that its
	// forced sites allow. It suits callers that go on to [pup.Instance.WithP].
	OptionalP bool
	// AnyP accepts a file without P too, but lets any number of sites open. It suits
	// callers that have a plan already.
	AnyP bool

	// AtLeast and AtMost limit the number of open sites, and either replaces the
	// file's P; 0 is no limit. With OpeningCosts or Capacities and no P anywhere,
	// a plan may open any number from 1 up.
	AtLeast, AtMost int

	// OpeningCosts and Capacities switch on those columns of Sites, or of an
	// OR-Library cap file.
	OpeningCosts, Capacities bool
	// MaxDistance, unless nil, makes the pairs that lie farther apart unusable.
	MaxDistance *float64
	// UnservedCost, unless nil, is what a unit of demand costs if its customer can
	// use no open site.
	UnservedCost *float64

	Ties       pup.Ties
	PreferHigh bool // the file's preferences are ratings: higher is preferred
	PreferLow  bool // lower is preferred, even under a header such as "rating"

	// Open and Closed force sites, named by id.
	Open, Closed []string
	// Rivals are sites of a [pup.Rival], named by id.
	Rivals []string

	// In a file without preferences each is drawn from Seed, as the distance
	// times a factor in [1-Delta, 1+Delta]. At 0, customers prefer the nearest site.
	Delta float64
	Seed  uint64
	// Error is the share by which each preference may be off. Unless it is 0,
	// preferences that a factor does not suit are refused. Scenarios, unless 0, is
	// how many to draw with that error from Seed: see [random.Scenarios].
	Error     float64
	Scenarios int
	// CostsOnly accepts a plain file that ends after its costs, which is
	// otherwise taken to be cut off.
	CostsOnly bool

	// Columns gives the headers of a table's columns where they are not the usual
	// ones, by role: customer, site, cost, preference, distance, demand, id, x, y,
	// lon, lat, geometry, status, opening_cost, capacity, scenario or probability. An
	// empty header leaves the role without a column.
	Columns map[string]string
	// Customers and Sites are the paths of tables with a row for each: its id,
	// and any of coordinates, demand, status, opening cost and capacity.
	Customers, Sites string
	// Preferences is the path of a table of preferences: a matrix, columns for the
	// first and second choice, or rows of customer, site and rank.
	Preferences string
	// Decimal is the decimal mark in tables, '.' or ','; 0 leaves it to the content.
	Decimal rune

	Answers Answers
}

// Answers settle what a file leaves in doubt, and silence the warning about it.
// Each is the flag of the same name; an empty one leaves it to the evidence.
type Answers struct {
	Shape       string // "pairs", "matrix" or "places"
	Header      string // "yes", or "no": columns go by their numbers
	RowIDs      string // "yes", or "no": a matrix's first column holds values
	Rows        string // "customers" or "sites": a matrix's rows, or where routes start
	Values      string // "cost", or "distance", which demand multiplies
	Diagonal    string // "zero" or "unusable": a place's pair with itself, where it has no value
	OneWay      string // "mirror" or "keep": a pair that is given one way only
	Coordinates string // "plane" or "degrees"
	SwapAxes    string // "customers", "sites", "both" or "none"
	Round       string // "down", "nearest" or "none": distances computed from coordinates
	Unranked    string // "last" or "unusable": sites that a customer has not ranked

	Skip    []string // ids and headers whose rows and columns are left out
	Keep    []string // ids and headers that are what they seem
	Same    []string // misspelt ids, each as WRONG=RIGHT
	Missing []string // further marks for a missing value, each as VALUE or ROLE=VALUE
}

func (o Options) table() table.Options {
	t := table.Options{Columns: o.Columns, Customers: o.Customers, Sites: o.Sites, Preferences: o.Preferences, Decimal: o.Decimal,
		OpeningCosts: o.OpeningCosts, Capacities: o.Capacities, UsesDemands: o.Capacities || o.UnservedCost != nil, Answers: table.Answers(o.Answers)}
	if o.PreferHigh {
		t.Prefer = "high"
	} else if o.PreferLow {
		t.Prefer = "low"
	}
	return t
}

// A Reading is an instance, and what the reader has to tell of its files.
type Reading struct {
	Instance *pup.Instance
	// Forecast is the instance before [Options.Scenarios] were drawn for it, or else the same.
	Forecast *pup.Instance
	// Summary says in one sentence what was read: the shape, the counts, and the
	// column of each role.
	Summary string
	// Notes say what was assumed or skipped.
	Notes []string
	// Warnings say that the instance may not be the one that the files mean, why,
	// and which flag settles it. A clean file has none.
	Warnings []string

	// Options are those in force.
	Options Options
	// Today is the path of today's sites, if a study names one.
	Today string
	// Unit is that of the distances, such as "km" or "min", CostUnit that of the costs,
	// and DemandName the header of the demands. Each is empty where the files do not say.
	Unit, CostUnit, DemandName string
}

// Load reads the file at path, or standard input if path is "-". Here and in the
// options, "book.xlsx#Costs" names one sheet of a workbook.
//
// For an instance of coordinates alone, path is the customers' file. It may be
// empty if opts.Customers names that file.
func Load(path string, opts Options) (*Reading, error) {
	if opts.Customers != "" && (path == "" || path == opts.Customers) {
		path, opts.Customers = opts.Customers, ""
	} else if path == opts.Sites && opts.Customers != "" {
		opts.Sites = ""
	}
	path, tab := sheet.SplitTab(path)
	f, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return read(f, textio.Name(path), tab, opts)
}

// ReadFile is [Load] with the warnings and notes in one list, warnings first.
func ReadFile(path string, opts Options) (in *pup.Instance, notes []string, err error) {
	return flatten(Load(path, opts))
}

// Read is [ReadFile] for a reader, which it calls name in messages.
func Read(r io.Reader, name string, opts Options) (in *pup.Instance, notes []string, err error) {
	return flatten(read(r, name, "", opts))
}

func flatten(r *Reading, err error) (*pup.Instance, []string, error) {
	if err != nil {
		return nil, nil, err
	}
	return r.Instance, slices.Concat(r.Warnings, r.Notes), nil
}

func read(r io.Reader, name, tab string, opts Options) (*Reading, error) {
	if err := cmp.Or(opts.table().Check(), opts.checkParts(), perturb.CheckError(opts.Error)); err != nil {
		return nil, err
	}
	text, err := textio.ReadAll(r, name, refuseForeign)
	if err != nil {
		return nil, err
	}
	d, err := parse(text, name, tab, opts)
	if err != nil {
		return nil, err
	}
	in, err := d.finish(name, opts)
	if err != nil {
		return nil, err
	}
	summary := fmt.Sprintf("%s is read as %s for %d customers by %d sites, with %d usable pairs", name, d.Format, in.NumOriginals(), in.NumSites(), in.NumPairs())
	if in.HasScenarios() {
		summary = fmt.Sprintf("%s is read as %s for %d customers by %d sites, in %d scenario(s)", name, d.Format, in.NumOriginals(), in.NumSites(), in.NumScenarios())
	}
	if len(d.Columns) > 0 {
		// A table can be read in many ways, so its user should see which it was.
		summary += " (" + strings.Join(d.Columns, "; ") + ")"
		d.Notes = append(d.Notes, summary)
	}
	reading := &Reading{Instance: in, Forecast: in, Summary: summary, Notes: d.Notes, Warnings: d.Warnings, Options: opts}
	if d.Measured && d.Geographic {
		reading.Unit = "km"
	}
	if err := reading.addError(name, opts); err != nil {
		return nil, err
	}
	return reading, nil
}

// A draft is what a file says, before the options are applied.
type draft struct {
	table.Draft
	pLine int // where the file gives P, or 0 if it does not
}

func newDraft(format string, pLine int) *draft {
	return &draft{table.Draft{Format: format}, pLine}
}

func parse(text, name, tab string, opts Options) (*draft, error) {
	s := newScanner(name, text)
	isMap := isTSPLIB(s.fork())
	if !isMap && (textio.IsZip(text) || table.IsJSON(text) || opts.Answers.Shape+opts.Answers.Header != "" || isTable(s.fork())) {
		d, err := table.Read(text, name, tab, opts.table())
		if err != nil {
			return nil, err
		}
		return &draft{Draft: *d}, nil
	}
	var d *draft
	var err error
	if isMap {
		d, err = readTSPLIB(s, opts.Answers.Round)
	} else {
		d, err = readText(s, opts.CostsOnly || opts.Preferences != "")
	}
	if err != nil {
		return nil, err
	}
	return d, table.Extend(&d.Draft, name, opts.table())
}
