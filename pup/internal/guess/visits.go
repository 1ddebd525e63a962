package guess

import (
	"fmt"

	"github.com/pupgen/pupgen/pup/internal/read"
	"github.com/pupgen/pupgen/pup/internal/study"
)

// Visits states a table of observed visits, with the column of counts as its demands. That one is named by counts,
// or else by its header, or there is none. It also returns the headers of the columns that may measure a trip.
func Visits(reader *read.Reader, flags Flags, path, counts string) (t *study.Table, measures []string, err error) {
	g := &guesser{study: &study.Study{}, reader: reader, flags: flags, met: map[role]bool{}, mainFile: path}
	if g.mapped, err = mapRoles(flags.Columns); err != nil {
		return nil, nil, err
	}
	f, err := g.open(path, func(s source) (*file, error) {
		f, err := g.findHeader(s, pairRoles, func(f *file) bool { return f.columns.has(customer) && f.columns.has(site) })
		if f == nil && err == nil {
			err = s.Errorf(1, "found no columns for who went where; name them with --columns customer=HEADER,site=HEADER")
		}
		return f.as(pairs), err
	})
	if err != nil {
		return nil, nil, err
	}
	if counts == "" {
		if found := indices(f.Header, wordsOf(`visits trips count`).names); len(found) == 1 {
			counts = f.Header[found[0]]
		}
	}
	if k, err := f.Find(study.Column{Header: counts}); err != nil {
		return nil, nil, fmt.Errorf("--visits: %w", err)
	} else if k != absent {
		g.state(f, demand, k)
	}
	return f.spec, read.Pick(f.Header, append(f.columns[distance], f.columns[cost]...)), g.stateRoles(f, customer, site)
}
