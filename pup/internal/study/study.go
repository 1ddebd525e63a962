// Package study holds a study: the statement of what a user's files mean, and of
// the question that is asked of them.
//
//	files and flags → package guess → study → package read → instance
//
// A study is only data. This package checks its keys, and reads and writes it as
// TOML; it opens none of the files that a study names.
package study

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
)

// A Study names the files, and says what each column is.
type Study struct {
	Question

	// Pairs holds the costs or distances. Without it, they are measured between
	// the customers' and the sites' coordinates.
	Pairs       *Table
	Preferences *Table

	// The tables of each kind are joined by id: a new id adds a place, and a known
	// one adds columns to it.
	Customers, Sites []*Table

	Origin
}

// A Table is one file, or one sheet of a workbook.
type Table struct {
	File, Sheet string
	Format      Format

	// The header is the first row after TitleRows that has all the named columns.
	// Empty rows do not count.
	TitleRows   int
	NoHeader    bool
	ShortHeader bool // it has no cell above the ids, as R writes a matrix

	Columns     map[Role]Column
	Choices     []Column // of a survey, the favourite first
	Skip        []string // the ids whose rows are left out
	SkipColumns []Column // of a matrix

	// For pairs.
	Rows, Values             string
	Diagonal, OneWay         string
	IDsFrom                  []string // "customers", "sites": the lists that lend their ids, row by row
	CostsOnly                bool     // a plain file may end after its costs
	OpeningCosts, Capacities bool     // those of an OR-Library cap file count

	// For places.
	All      string            // the status of every site
	Statuses map[string]string // what other words in the column of statuses mean
	Prefix   string            // goes before each id
	Numbered bool              // an id that is empty or repeated gets its row's number
	SwapAxes bool

	Seen

	Origin
}

// Seen is what a file was like when its study was written, so that a later change can get a warning.
// It has no bearing on the instance, and a part that is not stated is not checked.
type Seen struct {
	Unused Headers   // the columns of numbers that are left out on purpose
	Extent []float64 // of the places: the least x and y, and then the greatest
	Order  string    // a checksum of the ids that a table of pairs takes row by row
}

// Headers is a list that is stated even if it is empty, unless it is nil.
type Headers []string

// A Format is a way to lay out a file.
type Format string

// The formats. Those from Plain on have no header, and go by numbers.
const (
	Places  Format = "places"  // a row for each customer or site
	Pairs   Format = "pairs"   // a row for each customer and site
	Matrix  Format = "matrix"  // a cell for each
	Choices Format = "choices" // a row for each customer, with its first and second choice
	Routes  Format = "routes"  // a routing service's matrix, as JSON
	Arrays  Format = "arrays"  // NumPy's, each named as a column is

	Plain  Format = "plain"
	PMPUP  Format = "pmpup"
	Cap    Format = "cap"
	Pmed   Format = "pmed"
	TSPLIB Format = "tsplib"
)

// IsNumbered reports whether the format has no ids, so that customers and sites go by their numbers.
func (f Format) IsNumbered() bool {
	return slices.Contains([]Format{Plain, PMPUP, Cap, Pmed, TSPLIB}, f)
}

// IsSheet reports whether the format has rows of cells.
func (f Format) IsSheet() bool { return f != Routes && f != Arrays && !f.IsNumbered() }

// A Role is what a column means.
type Role string

// The roles, spelt as --columns takes them.
const (
	ID       Role = "id"
	Customer Role = "customer"
	Site     Role = "site"

	X        Role = "x"
	Y        Role = "y"
	Lon      Role = "lon"
	Lat      Role = "lat"
	LatLon   Role = "lat_lon" // both in one cell
	LonLat   Role = "lon_lat"
	Geometry Role = "geometry"

	Cost       Role = "cost"
	Distance   Role = "distance"
	Preference Role = "preference"
	Demand     Role = "demand"

	Status      Role = "status"
	OpeningCost Role = "opening_cost"
	Capacity    Role = "capacity"

	Scenario    Role = "scenario"
	Probability Role = "probability"
)

// Locating lists the roles that place a customer or a site.
var Locating = []Role{X, Y, Lon, Lat, LatLon, LonLat, Geometry}

// Other returns Site for Customer, and Customer for Site.
func (r Role) Other() Role {
	if r == Customer {
		return Site
	}
	return Customer
}

// Plural returns "customers" or "sites", as keys and flags have them.
func (r Role) Plural() string { return string(r) + "s" }

// A Column is named by its header or, where that will not do, by its number from 1.
type Column struct {
	Header string
	Number int
}

func (c Column) String() string {
	if c.Number > 0 {
		return strconv.Itoa(c.Number)
	}
	return strconv.Quote(c.Header)
}

// Has reports whether a column has any of the roles.
func (t *Table) Has(roles ...Role) bool {
	return slices.ContainsFunc(roles, func(r Role) bool { return t.Columns[r] != Column{} })
}

// Down returns who the rows of a matrix are, or where routes start.
func (t *Table) Down() Role {
	if t.Rows == Site.Plural() {
		return Site
	}
	return Customer
}

// Lists returns the tables of the customers, or of the sites.
func (s *Study) Lists(noun Role) []*Table {
	if noun == Customer {
		return s.Customers
	}
	return s.Sites
}

// Tables returns every table.
func (s *Study) Tables() []*Table {
	all := slices.Concat([]*Table{s.Pairs}, s.Customers, s.Sites, []*Table{s.Preferences})
	return slices.DeleteFunc(all, func(t *Table) bool { return t == nil })
}

// Clone returns a copy that may be changed, or nil for nil.
func (t *Table) Clone() *Table {
	if t == nil {
		return nil
	}
	c := *t
	c.Columns, c.Statuses, c.Lines = map[Role]Column{}, maps.Clone(t.Statuses), maps.Clone(t.Lines)
	maps.Copy(c.Columns, t.Columns)
	c.Skip, c.SkipColumns, c.IDsFrom = slices.Clone(t.Skip), slices.Clone(t.SkipColumns), slices.Clone(t.IDsFrom)
	return &c
}

// An Origin says where the keys stand in a study's file. It is zero for what was guessed.
type Origin struct {
	Name  string
	Lines map[string]int // by key
}

// At returns the error behind the place of the key, if that stands in a file.
func (o Origin) At(key string, err error) error {
	if line, ok := o.Lines[spelt(key)]; ok && err != nil {
		return fmt.Errorf("%s:%d: %w", o.Name, line, err)
	}
	return err
}
