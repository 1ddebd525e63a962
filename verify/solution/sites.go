package solution

import (
	"encoding/csv"
	"strings"

	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup"
)

// maxListLine is how long a line can be, per site, and still be tried as a list
// of ids. It spares one-line JSON from being split every which way.
const maxListLine = 1 << 10

func isSites(r *reader) bool {
	line := r.pastComments()
	if len(line) > maxListLine*r.in.NumSites() {
		return false
	}
	_, ok := newSiteIndex(r.in).parse(line)
	return ok
}

// readSites reads a plain list of the ids of the open sites.
func readSites(r *reader) error {
	index := newSiteIndex(r.in)
	for more := true; more; more = r.next() {
		ids, ok := index.parse(r.line)
		if !ok && isComment(r.line) {
			if err := readComment(r); err != nil {
				return err
			}
			continue
		}
		if strings.Trim(r.line, `,;"`) == "" && !ok {
			continue // a spreadsheet's empty row
		}
		for _, id := range ids {
			if err := setSite(r, index, id, true); err != nil {
				return err
			}
		}
	}
	return nil
}

func setSite(r *reader, index siteIndex, id string, open bool) error {
	j, ok := index.find(id)
	if !ok && len(r.values) == 0 && !r.headed {
		return r.errorf("found %s; expected a solver's solution file, or the ids of the open sites, such as %s", textio.Quote(id), readable.ID(r.in.Site(0).ID))
	}
	if !ok {
		return r.errorf("found %s; expected the id of one of the instance's %d sites", textio.Quote(id), r.in.NumSites())
	}
	if j >= r.in.NumSites() {
		if open {
			return r.errorf("found site %s, which is a rival's; expected the operator's sites only, as rivals are always open", readable.ID(id))
		}
		return nil
	}
	c := column{stem: stemX, site: int32(j + 1)}
	if _, twice := r.values[c]; twice {
		return r.errorf("found site %s a second time; expected a list of the open sites, each once", readable.ID(id))
	}
	if r.values[c] = 0; open {
		r.values[c] = 1
	}
	return nil
}

// A siteIndex finds sites by id, rivals too.
type siteIndex map[string]int

func newSiteIndex(in *pup.Instance) siteIndex {
	index := make(siteIndex, in.NumSites())
	for j := range in.NumSites() + in.NumRivals() {
		index[textio.Canonical(in.Site(j).ID)] = j
	}
	for j := range in.NumSites() + in.NumRivals() { // a Go caller's instance may have two that look alike
		index[in.Site(j).ID] = j
	}
	return index
}

// find also takes a spelling that only looks the same.
func (index siteIndex) find(id string) (j int, ok bool) {
	if j, ok = index[id]; !ok {
		j, ok = index[textio.Canonical(id)]
	}
	return j, ok
}

// parse splits a line into ids. As an id may hold any separator, it tries each
// way, and returns the first that yields only known ids, or else the closest.
func (index siteIndex) parse(line string) (ids []string, ok bool) {
	ways := [][]string{{line}}
	for _, separator := range ",;\t " {
		ways = append(ways, splitQuoted(line, separator))
	}
	ids, most := ways[0], 0
	for _, way := range append(ways, splitPair(line)) {
		known := 0
		for _, id := range way {
			if _, found := index.find(id); found {
				known++
			}
		}
		if known == len(way) && known > 0 {
			return way, true
		}
		if known > most {
			ids, most = way, known
		}
	}
	return ids, false
}

func splitQuoted(line string, separator rune) []string {
	record := csv.NewReader(strings.NewReader(line))
	record.Comma, record.TrimLeadingSpace = separator, true
	fields, err := record.Read()
	if err != nil {
		return nil
	}
	var kept []string
	for _, field := range fields {
		if field = strings.TrimSpace(field); field != "" {
			kept = append(kept, field)
		}
	}
	return kept
}
