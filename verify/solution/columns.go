package solution

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
)

// A column is a variable of some formulation. It counts from 1, as the names
// do, with 0 for the customer or site that it does not have.
type column struct {
	stem           stem
	customer, site int32
}

type stem uint8

const (
	stemX stem = iota
	stemY
	stemU
	stemZ
	stemAlpha
	stemBeta
	stemLongest
)

var stems = map[string]stem{"x": stemX, "y": stemY, "u": stemU, "z": stemZ, "alpha": stemAlpha, "beta": stemBeta}

// parseColumn reads a name such as y_12_3, whatever the instance.
func parseColumn(name string) (c column, ok bool) {
	if name == "longest" {
		return column{stem: stemLongest}, true
	}
	prefix, numbers, _ := strings.Cut(name, "_")
	if c.stem, ok = stems[prefix]; !ok {
		return c, false
	}
	switch c.stem {
	case stemX:
		c.site = parseIndex(numbers)
		return c, c.site > 0
	case stemAlpha, stemU:
		c.customer = parseIndex(numbers)
		return c, c.customer > 0
	}
	customer, site, _ := strings.Cut(numbers, "_")
	c.customer, c.site = parseIndex(customer), parseIndex(site)
	return c, c.customer > 0 && c.site > 0
}

// parseIndex reads a number from 1 up, as a model spells it, or returns 0.
func parseIndex(s string) int32 {
	n, err := strconv.ParseInt(s, 10, 32)
	if err != nil || s[0] < '1' {
		return 0
	}
	return int32(n)
}

// A catalog knows which columns the models of an instance have.
type catalog struct {
	in     *pup.Instance
	edited bool      // rows and columns may have been added to the model
	usable [][]int32 // each customer's sites in rising order, from 1; made when first needed
}

func newCatalog(in *pup.Instance) catalog {
	return catalog{in: in, usable: make([][]int32, in.NumCustomers())}
}

// errForeign ends the error about a column that a user may have added.
var errForeign = errors.New("if the model was edited, pupgen verify --check-only ignores the columns that were added")

func (t catalog) find(name string) (column, error) {
	c, ok := parseColumn(name)
	var why string
	switch {
	case !ok:
		return c, fmt.Errorf("found the column %s, which no pupgen model has; expected a name such as x_3 or y_12_3; %w",
			textio.Quote(name), errForeign)
	case int(c.site) > t.in.NumSites():
		why = fmt.Sprintf("the instance has %d sites", t.in.NumSites())
	case int(c.customer) > t.in.NumCustomers():
		why = fmt.Sprintf("the instance has %d customers", t.in.NumCustomers())
	case c.stem == stemLongest && t.in.Minimizes() != pup.LongestTrip:
		why = "the instance is not read with --minimize longest-trip"
	case c.stem == stemU && !t.in.HasUnservedCost():
		why = "the instance has no unserved cost"
	case c.customer > 0 && c.site > 0 && !t.canUse(c):
		why = fmt.Sprintf("customer number %d cannot use site number %d", c.customer, c.site)
	default:
		return c, nil
	}
	if c.stem != stemX && c.stem != stemY { // no verdict rests on it
		return c, fmt.Errorf("found the column %s, but %s; is this a solution of another instance? %w", name, why,
			errForeign)
	}
	return c, fmt.Errorf("found the column %s, but %s; is this a solution of another instance?", name, why)
}

func (t catalog) canUse(c column) bool {
	i := int(c.customer - 1)
	if t.in.OnDemand() || len(t.in.Ranking(i)) == t.in.NumSites() {
		return true
	}
	if t.usable[i] == nil {
		for _, choice := range t.in.Ranking(i) {
			t.usable[i] = append(t.usable[i], int32(choice.Site+1))
		}
		slices.Sort(t.usable[i])
	}
	_, found := slices.BinarySearch(t.usable[i], c.site)
	return found
}

// gather sorts the values of x and y into the solution.
func (s *Solution) gather(in *pup.Instance, values map[column]float64) {
	s.X = make([]float64, in.NumSites())
	for c, value := range values {
		switch c.stem {
		case stemX:
			s.X[c.site-1] = value
		case stemY, stemU:
			if s.Y == nil {
				s.Y = make([][]Share, in.NumCustomers())
			}
			if value != 0 && c.stem == stemY {
				s.Y[c.customer-1] = append(s.Y[c.customer-1], Share{int(c.site - 1), value})
			}
		}
	}
	for _, shares := range s.Y {
		slices.SortFunc(shares, func(a, b Share) int { return cmp.Compare(a.Site, b.Site) })
	}
}
