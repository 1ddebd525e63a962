package numbered

import (
	"fmt"
	"slices"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/pup"
)

// readPlain reads "customers sites p", a row of costs for each customer, and
// then a row of preferences for each.
func readPlain(s *scanner, costsOnly bool) (*File, error) {
	header, err := s.header("the number of customers", "the number of sites", "P")
	if err != nil {
		return nil, err
	}
	customers, sites := header[0], header[1]
	if err := s.checkSize(customers, sites); err != nil {
		return nil, err
	}
	d := newFile("a plain file", s.line)
	d.Problem = pup.Problem{P: header[2], Customers: make([]pup.Customer, customers), Sites: make([]pup.Site, sites)}
	row := make([]pup.Choice, 0, sites)
	for i := range d.Customers {
		if row, err = s.costRow(row[:0], i, d); err != nil {
			return nil, err
		}
		d.Customers[i].Choices = slices.Clone(row)
	}
	if !s.fork().next() {
		if costsOnly {
			return d, nil
		}
		return nil, s.errorf("the file ends after the costs; expected %d rows of preferences (if it has none, give --delta, 0 or more)", customers)
	}
	for i := range d.Customers {
		if err := s.preferenceRow(i, d); err != nil {
			return nil, err
		}
	}
	d.HasPreferences = true
	return d, s.end(fmt.Sprintf("%d rows of preferences", customers))
}

// row moves to customer i's row of a matrix, and checks its length.
func (s *scanner) row(matrix string, i int, d *File) error {
	if !s.next() {
		return s.errorf("the file ends after %d of the %d rows of %ss that the header promises", i, len(d.Customers), matrix)
	}
	if len(s.words) == len(d.Sites) {
		return nil
	}
	for _, word := range s.words {
		if _, ok := textio.Number(word); !ok && word != Unusable {
			return s.errorf("found %s among the %ss of customer %d; expected %s", textio.Quote(word), matrix, i+1, wanted(word))
		}
	}
	return s.errorf("found %d %s(s) for customer %d; expected %d, one for each site", len(s.words), matrix, i+1, len(d.Sites))
}

func (s *scanner) costRow(choices []pup.Choice, i int, d *File) ([]pup.Choice, error) {
	if err := s.row("cost", i, d); err != nil {
		return nil, err
	}
	for j, word := range s.words {
		if word == Unusable {
			continue
		}
		cost, ok := textio.Number(word)
		if !ok {
			return nil, s.errorf(`cost of customer %d at site %d is %s; expected %s, or "-" if the site cannot be used`,
				i+1, j+1, textio.Quote(word), wanted(word))
		}
		choices = append(choices, pup.Choice{Site: j, Cost: cost})
	}
	return choices, nil
}

func (s *scanner) preferenceRow(i int, d *File) error {
	if err := s.row("preference", i, d); err != nil {
		return err
	}
	choices := d.Customers[i].Choices
	for j, word := range s.words {
		usable := len(choices) > 0 && choices[0].Site == j
		if usable == (word == Unusable) {
			return s.errorf(`customer %d has "-" at site %d in only one of cost and preference; expected it in both or neither`, i+1, j+1)
		}
		if !usable {
			continue
		}
		preference, ok := textio.Number(word)
		if !ok {
			return s.notNumber(word, fmt.Sprintf("preference of customer %d at site %d", i+1, j+1))
		}
		choices[0].Preference = preference
		choices = choices[1:]
	}
	return nil
}
