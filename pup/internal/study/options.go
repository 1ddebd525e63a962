package study

import "slices"

// This file declares every option, once. Its name is both its flag and its key in a study, and
// the command line, the help, completion, the TOML and requests from Go all go by these lists.

// A Question holds what is not said of one file. A zero value is not stated.
type Question struct {
	P, AtLeast, AtMost int
	Add, Close         *int

	Cost, ChooseBy string // formulas
	Minimize       string
	Rules          []string
	Prefer, Ties   string
	Unranked       string

	Open, Closed, Rivals []string

	Today        string
	Within       []float64
	By           string
	Alternatives *int

	MaxDistance, UnservedCost *float64
	Delta, Error              *float64
	Scenarios, Logit          int
	Seed                      *uint64

	Coordinates, Round string
	Unit, CostUnit     string

	Decimal, Negative, Repeats string
	Skip, Keep, Same, Missing  []string
	Meant                      []string // the kinds of oddity that get no warning
}

// A Request is what a user says beside the files: a question, and what to make of files that
// no study describes yet. The guesser turns the latter into tables.
type Request struct {
	Question

	Main             string // the instance's path; empty beside a study
	Customers, Sites []string
	Preferences      string
	Columns          map[string]string

	OpeningCosts, Capacities, CostsOnly bool
	BesideVisits                        bool // Columns may name the customers and sites of another table

	Shape, Header, RowIDs, Rows        string
	Values, Diagonal, OneWay, SwapAxes string
}

// The headings under which the help lists options.
const (
	todayGroup     = "Today and other plans"
	instanceGroup  = "Instance"
	partsGroup     = "Opening costs, capacities and reach"
	uncertainGroup = "Uncertain preferences"
	tablesGroup    = "Tables (CSV, TSV, xlsx, GeoJSON)"
	doubtsGroup    = "Settling what a warning asks"
)

// An option is a field that a flag can set. In its help, the name of the value stands in
// backquotes, and what holds without the option follows a "|".
type option struct {
	field
	group, help string
}

// A count is a number of sites.
type count int

// A formula is a text that must not be blank.
type formula string

// rules are texts, which a repeated flag gives one by one. Their flag is --rule.
type rules []string

// noRules, given as a rule, drops those of a study.
const noRules = "none"

// paths are those of files, which a repeated flag names one by one.
type paths []string

func (q *Question) options() []option {
	return []option{
		{field{"p", (*count)(&q.P), ""}, instanceGroup, "open `N` sites, whatever the file says"},
		{field{"add", &q.Add, ""}, instanceGroup, "open `N` sites beyond those that must be open, in place of P"},
		{field{"close", &q.Close, ""}, instanceGroup, "close `N` of today's sites and open none, in place of P"},
		{field{"at-least", (*count)(&q.AtLeast), ""}, partsGroup, "open `N` sites or more, in place of P"},
		{field{"at-most", (*count)(&q.AtMost), ""}, partsGroup, "open `N` sites or fewer, in place of P"},
		{field{"cost", (*formula)(&q.Cost), ""}, instanceGroup,
			"the operator pays `FORMULA` for a pair, such as \"demand * (distance > 15)\"" +
				"|the file's, or demand * distance"},
		{field{"choose-by", (*formula)(&q.ChooseBy), ""}, instanceGroup,
			"customers take the open site with the lowest `FORMULA`, such as \"distance / sqrt(site.size)\"" +
				"|the file's preferences, or the nearest"},
		{field{"minimize", &q.Minimize, "cost longest-trip sites longest-trip,cost sites,cost"}, instanceGroup,
			"judge plans by `WHAT`: cost, longest-trip or sites; add ,cost to prove the cheapest of the best|cost"},
		{field{"rules", (*rules)(&q.Rules), ""}, instanceGroup,
			"plans must keep `RULE`, such as \"sum(site.build_cost) <= 900\" or \"trip <= 30\""},
		{field{"prefer", &q.Prefer, "low high"}, instanceGroup,
			"the preferred `END` of the values: low, or high for ratings|low"},
		{field{"ties", &q.Ties, "optimistic pessimistic"}, instanceGroup,
			"`RULE` for equally preferred sites: optimistic takes the operator's cheapest, pessimistic the dearest" +
				"|optimistic"},
		{field{"unranked", &q.Unranked, "last unusable"}, instanceGroup,
			"`RULE` for sites that a customer has not ranked: last, nearest first, or unusable"},
		{field{"open", &q.Open, ""}, instanceGroup,
			"sites `A,B` must be open, or all in a --sites file; they count toward P"},
		{field{"closed", &q.Closed, ""}, instanceGroup, "sites `A,B` must stay shut"},
		{field{"rivals", &q.Rivals, ""}, instanceGroup,
			"sites `A,B` are a rival's: always open and never counted; who goes there is lost, at --unserved-cost"},
		{field{"today", (*path)(&q.Today), ""}, todayGroup,
			"compare with the sites in `FILE`, such as a list of ids; with --add and no file, with those that must be open"},
		{field{"within", &q.Within, ""}, todayGroup,
			"also give the share of all demand that is served within the distance `D`"},
		{field{"by", &q.By, ""}, todayGroup,
			"also give the figures for each group of customers: those with the same text in their `COLUMN`"},
		{field{"alternatives", &q.Alternatives, ""}, todayGroup,
			"also find the next `K` cheapest plans, under a time limit of their own|none"},
		{field{"max-distance", &q.MaxDistance, ""}, partsGroup,
			"a customer cannot use a site that is farther than `D`|none"},
		{field{"unserved-cost", &q.UnservedCost, ""}, partsGroup,
			"a customer who can use no open site costs `C` times its demand|everyone must be served"},
		{field{"delta", &q.Delta, ""}, instanceGroup,
			"for a file without preferences, draw them as distance x U[1-`D`, 1+D]|nearest site"},
		{field{"error", &q.Error, ""}, uncertainGroup,
			"each preference may be off by a factor within 1 ± `E`, such as 0.2|none"},
		{field{"scenarios", &q.Scenarios, ""}, uncertainGroup,
			"minimise the mean cost over `N` draws of that error|trust the forecast"},
		{field{"logit", &q.Logit, ""}, uncertainGroup,
			"customers spread over the open sites in proportion to exp(-choose-by); split each into `N` parts|all go to one"},
		{field{"seed", &q.Seed, ""}, instanceGroup, "seed `S` of the draws for --delta, --error and --logit|1"},
		{field{"coordinates", &q.Coordinates, "plane degrees radians mercator"}, doubtsGroup,
			"`KIND` of coordinates: plane, or on the globe degrees, radians or Web mercator"},
		{field{"round", &q.Round, "down nearest none"}, instanceGroup,
			"round distances computed from coordinates: `HOW` is down, nearest or none"},
		{field{"unit", &q.Unit, ""}, tablesGroup, "label the distances with the `UNIT`, such as km|the header's"},
		{field{"cost-unit", &q.CostUnit, ""}, tablesGroup, "label the costs with the `UNIT`, such as EUR"},
		{field{"decimal", &q.Decimal, "point comma"}, tablesGroup,
			"decimal `MARK`, point or comma, where a number such as 1,234 is ambiguous"},
		{field{"negative", &q.Negative, "zero unusable"}, doubtsGroup, "`RULE` for a distance below 0: zero or unusable"},
		{field{"skip", &q.Skip, ""}, doubtsGroup, "leave out the rows and columns labelled `A,B`"},
		{field{"keep", &q.Keep, ""}, doubtsGroup, "take the rows, columns or numbers `A,B` as they stand"},
		{field{"meant", &q.Meant, "ids far apart system zeros layout order skips cut"}, doubtsGroup,
			"these `KINDS` of oddity get no warning: ids, far, apart, system, zeros, layout, order, skips or cut"},
		{field{"repeats", &q.Repeats, "sum refuse"}, doubtsGroup,
			"`RULE` for a customer that is listed on several rows: sum its demands, or refuse"},
		{field{"same", &q.Same, ""}, doubtsGroup, "read a misspelt id as another: `WRONG=RIGHT`"},
		{field{"missing", &q.Missing, ""}, doubtsGroup,
			"`MARK` of a pair that cannot be used, such as 9999; rank=0 marks an unranked site"},
	}
}

func (r *Request) options() []option {
	return slices.Concat(r.Question.options(), []option{
		{field{"opening-costs", &r.OpeningCosts, ""}, partsGroup,
			"each open site adds its opening_cost from --sites, or a cap file's fixed cost"},
		{field{"capacities", &r.Capacities, ""}, partsGroup,
			"the demand that chooses a site may not exceed its capacity from --sites, or a cap file's"},
		{field{"columns", &r.Columns, ""}, tablesGroup,
			"name other headers, as `ROLE=HEADER,...`: customer=Tract,site=Store"},
		{field{"customers", (*paths)(&r.Customers), ""}, tablesGroup,
			"`FILE` with each customer's id, and x, y or lon, lat, and demand"},
		{field{"sites", (*paths)(&r.Sites), ""}, tablesGroup,
			"`FILE` with each site's id, and x, y or lon, lat, and status, opening_cost and capacity"},
		{field{"preferences", (*path)(&r.Preferences), ""}, tablesGroup,
			"`FILE` with preferences: a matrix, first and second choices, or customer, site, rank"},
		{field{"shape", &r.Shape, "pairs matrix places"}, doubtsGroup,
			"the table's `SHAPE`: pairs, matrix or places"},
		{field{"header", &r.Header, "yes no"}, doubtsGroup,
			"`ANSWER`, yes or no: is the first row a header? If not, columns go by their numbers"},
		{field{"row-ids", &r.RowIDs, "yes no"}, doubtsGroup,
			"`ANSWER`, yes or no: does a matrix's first column hold ids?"},
		{field{"rows", &r.Rows, "customers sites"}, doubtsGroup,
			"`WHO` a matrix's rows or the routes' origins are: customers or sites"},
		{field{"values", &r.Values, "cost distance"}, doubtsGroup,
			"`WHAT` the values are: cost, or distance, which demand multiplies"},
		{field{"diagonal", &r.Diagonal, "zero unusable"}, doubtsGroup,
			"`RULE` for a place's missing pair with itself: zero or unusable"},
		{field{"one-way", &r.OneWay, "mirror keep"}, doubtsGroup, "`RULE` for pairs given one way only: mirror or keep"},
		{field{"swap-axes", &r.SwapAxes, "customers sites both none"}, doubtsGroup,
			"`WHO` has the two coordinates swapped: customers, sites, both or none"},
	})
}

func (q *Question) fields() (fields []field) {
	for _, o := range q.options() {
		fields = append(fields, o.field)
	}
	return fields
}
