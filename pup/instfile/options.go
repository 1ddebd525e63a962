package instfile

import (
	"cmp"
	"slices"

	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/internal/guess"
	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Options add to what a file or a study says, or override it. The zero value takes the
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
	// OwnColumns fills [Reading.CustomerColumns] and [Reading.SiteColumns].
	OwnColumns bool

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

	// Cost is a formula for what the operator pays for a pair, such as
	// "demand * (distance > 15)". Customers take the open site with the lowest value
	// of the formula ChooseBy. Without them, the files decide.
	Cost, ChooseBy string

	Ties       pup.Ties
	PreferHigh bool // the file's preferences are ratings: higher is preferred
	PreferLow  bool // lower is preferred, even under a header such as "rating"

	// Open and Closed force sites, named by id or, for all in one, by their file.
	Open, Closed []string
	// Rivals are sites of a [pup.Rival], named by id.
	Rivals []string
	// Today is the path of today's sites. It is passed on, or written into a study. If a rule or the
	// option "close" needs those sites, ReadToday reads them; verify.ReadSites does that for any solution file.
	Today     string
	ReadToday func(path string, in *pup.Instance) (pup.Plan, error)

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
	// lon, lat, lat_lon, lon_lat, geometry, status, opening_cost, capacity, scenario or
	// probability. An empty header leaves the role without a column.
	Columns map[string]string
	// Customers and Sites are the paths of tables with a row for each: its id,
	// and any of coordinates, demand, status, opening cost and capacity.
	Customers, Sites string
	// MoreCustomers and MoreSites are further such tables. A new id in one adds a
	// place, and a known id adds columns to it.
	MoreCustomers, MoreSites []string
	// Preferences is the path of a table of preferences: a matrix, columns for the
	// first and second choice, or rows of customer, site and rank.
	Preferences string
	// Decimal is the decimal mark in tables, '.' or ','; 0 leaves it to the content.
	Decimal rune

	Answers Answers

	// Given names those of "ties", "delta", "error" and "seed" that override a study
	// even at their zero value. Unless it is nil, Seed does so only if it is named.
	Given []string

	// Keys sets options by the names of their flags, such as "add" or "choose-by", and overrides the
	// fields above. A value is a text, a number, a truth or, for a flag that takes a list, a slice.
	// Options that have no field can be set only here.
	Keys map[string]any

	besideVisits bool
}

// Declarations describes the options that [Options.Keys] takes. It serves the command line, and may change.
func Declarations() []study.Declaration { return study.Declarations() }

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
	Negative    string // "zero" or "unusable": a distance below 0

	Skip    []string // ids and headers whose rows and columns are left out
	Keep    []string // ids and headers that are what they seem
	Same    []string // misspelt ids, each as WRONG=RIGHT
	Missing []string // further marks for a missing value, each as VALUE or ROLE=VALUE
}

// flags returns what the options state. Beside a study, a zero value states nothing unless it is among those given.
func (o Options) flags(path string, besideStudy bool) (guess.Flags, error) {
	a := o.Answers
	given := func(flag string, isZero bool) bool {
		return slices.Contains(o.Given, flag) || !isZero && (o.Given == nil || flag != "seed")
	}
	paths := func(first string, more []string) []string {
		return append([]string(nil), slices.DeleteFunc(slices.Concat([]string{first}, more), func(path string) bool { return path == "" })...)
	}
	q := study.Question{P: o.P, Add: o.Add, AtLeast: o.AtLeast, AtMost: o.AtMost, Cost: o.Cost, ChooseBy: o.ChooseBy,
		Open: o.Open, Closed: o.Closed, Rivals: o.Rivals, Today: o.Today, MaxDistance: o.MaxDistance, UnservedCost: o.UnservedCost, Scenarios: o.Scenarios,
		Unranked: a.Unranked, Coordinates: a.Coordinates, Round: a.Round, Negative: a.Negative, Skip: a.Skip, Keep: a.Keep, Same: a.Same, Missing: a.Missing}
	if o.PreferHigh {
		q.Prefer = "high"
	} else if o.PreferLow {
		q.Prefer = "low"
	}
	if given("ties", o.Ties == pup.Optimistic) {
		q.Ties = map[pup.Ties]string{pup.Optimistic: "optimistic", pup.Pessimistic: "pessimistic"}[o.Ties]
	}
	if given("delta", o.Delta == 0) {
		q.Delta = &o.Delta
	}
	if given("error", o.Error == 0) {
		q.Error = &o.Error
	}
	if given("seed", o.Seed == 0) {
		q.Seed = &o.Seed
	}
	if o.Decimal != 0 {
		q.Decimal = cmp.Or(map[rune]string{'.': "point", ',': "comma"}[o.Decimal], string(o.Decimal))
	}
	flags := guess.Flags{Question: q, Main: path, Customers: paths(o.Customers, o.MoreCustomers),
		Sites: paths(o.Sites, o.MoreSites), Preferences: o.Preferences,
		Columns: o.Columns, OpeningCosts: o.OpeningCosts, Capacities: o.Capacities, CostsOnly: o.CostsOnly,
		Shape: a.Shape, Header: a.Header, RowIDs: a.RowIDs, Rows: a.Rows, Values: a.Values, Diagonal: a.Diagonal, OneWay: a.OneWay, SwapAxes: a.SwapAxes}
	err := flags.Set(o.Keys)
	flags.BesideVisits = o.besideVisits
	if flags.Seed == nil && !besideStudy && (flags.Delta != nil || flags.Error != nil || flags.Logit != 0) {
		flags.Seed = &o.Seed
	}
	return flags, cmp.Or(err, flags.Check())
}

// inForce returns the options with the question that the study asks.
func (o Options) inForce(s *study.Study, r *read.Result) Options {
	in := r.Forecast
	o.P, o.Add, o.AtLeast, o.AtMost, o.Cost, o.ChooseBy, o.Today = s.P, s.Add, s.AtLeast, s.AtMost, r.CostFormula, r.ChoiceFormula, s.Today
	o.Open, o.Closed, o.Rivals, o.MaxDistance, o.UnservedCost = s.Open, s.Closed, s.Rivals, s.MaxDistance, s.UnservedCost
	o.OpeningCosts, o.Capacities, o.Ties, o.PreferHigh, o.Answers.Keep = in.HasOpeningCosts(), in.HasCapacities(), in.Ties(), s.Prefer == "high", s.Keep
	o.Delta, o.Error, o.Seed, o.Scenarios = *cmp.Or(s.Delta, new(0.0)), *cmp.Or(s.Error, new(0.0)), *cmp.Or(s.Seed, new(uint64(1))), s.Scenarios
	if o.Given = []string{"ties", "seed"}; r.RulesDecideCount && o.AtLeast+o.AtMost == 0 && s.Close == nil {
		o.AtLeast = 1
	}
	if s.Delta != nil {
		o.Given = append(o.Given, "delta")
	}
	if s.Error != nil {
		o.Given = append(o.Given, "error")
	}
	return o
}

// Parse checks options that are given as in [Options.Keys], and returns them as in [Reading.Asked].
func Parse(keys map[string]any) (map[string]any, error) {
	flags, err := Options{Keys: keys}.flags("", true)
	return flags.Stated(), err
}
