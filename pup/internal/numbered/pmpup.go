package numbered

import (
	"fmt"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
)

// spareSites is how far site numbers may run past the number of pairs. A site
// that nobody lists is harmless, but a slip of the finger must not make millions.
const spareSites = 10_000

// A listedPair is a line of a PMPUP file. Its indices count from 0.
type listedPair struct {
	pup.Choice
	customer, line int
}

// readPMPUP reads P, and then "site customer cost preference" for each usable pair.
func readPMPUP(s *scanner) (*File, error) {
	header, err := s.header("P")
	if err != nil {
		return nil, err
	}
	d := newFile("a PMPUP file", s.line)
	d.P, d.HasPreferences = header[0], true
	var pairs []listedPair
	for s.next() {
		pair, err := s.pair()
		if err != nil {
			return nil, err
		}
		pairs = append(pairs, pair)
	}
	if err := d.addListed(s, pairs); err != nil {
		return nil, err
	}
	// The format states no size, so uneven lists are the only sign of lost lines.
	for i, customer := range d.Customers {
		if n, first := len(customer.Choices), len(d.Customers[0].Choices); n != first {
			d.notef("%s lists %d site(s) for customer 1 and %d for customer %d; if all should have equally many, the file is cut off",
				s.name, first, n, i+1)
			break
		}
	}
	return d, nil
}

func (s *scanner) pair() (listedPair, error) {
	if len(s.words) != 4 {
		return listedPair{}, s.errorf(`found %s; expected "site customer cost preference", as the first line holds P alone`, s.found())
	}
	numbers, err := s.header("the site", "the customer")
	if err != nil {
		return listedPair{}, err
	}
	site, customer := numbers[0], numbers[1]
	if site < 1 || customer < 1 {
		return listedPair{}, s.errorf("found site %d and customer %d; expected numbers from 1", site, customer)
	}
	var values [2]float64
	for k, meaning := range []string{"cost", "preference"} {
		var ok bool
		if values[k], ok = textio.Number(s.words[2+k]); !ok {
			return listedPair{}, s.notNumber(s.words[2+k], fmt.Sprintf("%s of customer %d at site %d", meaning, customer, site))
		}
	}
	return listedPair{pup.Choice{Site: site - 1, Cost: values[0], Preference: values[1]}, customer - 1, s.line}, nil
}

// addListed sizes the problem by the highest numbers among the pairs.
func (d *File) addListed(s *scanner, pairs []listedPair) error {
	lineOf := make(map[[2]int]int, len(pairs))
	choices := map[int][]pup.Choice{}
	var last listedPair // the first pair of the highest customer
	sites := 0
	for _, pair := range pairs {
		s.line = pair.line
		key := [2]int{pair.customer, pair.Site}
		if first, ok := lineOf[key]; ok {
			return s.errorf("site %d and customer %d are paired on line %d already; expected each pair once", pair.Site+1, pair.customer+1, first)
		}
		if pair.Site >= len(pairs)+spareSites {
			return s.errorf("found site %d in a file of only %d pairs; expected sites numbered from 1", pair.Site+1, len(pairs))
		}
		lineOf[key] = pair.line
		choices[pair.customer] = append(choices[pair.customer], pair.Choice)
		sites = max(sites, pair.Site+1)
		if pair.customer > last.customer {
			last = pair
		}
	}
	d.Sites = make([]pup.Site, sites)
	for i := 0; i <= last.customer; i++ {
		if choices[i] == nil {
			s.line = last.line
			return s.errorf("found customer %d, but no line for customer %d; is the file cut off?", last.customer+1, i+1)
		}
		d.Customers = append(d.Customers, pup.Customer{Choices: choices[i]})
	}
	return nil
}
