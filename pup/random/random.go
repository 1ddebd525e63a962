// Package random draws instances and preferences as Tian, Lin and He do, and
// instances shaped like planners' data. A seed gives the same numbers on every
// platform and in every release.
package random

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/pup"
)

// Settings pick one instance of a family.
type Settings struct {
	Customers, Sites int
	P                int
	Delta            float64 // how far preferences stray from distance, from 0 to 1
	Seed             uint64
	Family           string // one of [Families]; empty means "rnd"
}

// Families lists the names of the families, "rnd" first.
func Families() []string {
	names := make([]string, len(families))
	for k, f := range families {
		names[k] = f.name
	}
	return names
}

func (s Settings) family() (family, bool) {
	k := slices.Index(Families(), cmp.Or(s.Family, "rnd"))
	return families[max(k, 0)], k >= 0
}

// UsesDelta reports whether Delta counts. It does not in a family with preferences of its own.
func (s Settings) UsesDelta() bool {
	f, _ := s.family()
	return f.kind != ownPreferences
}

// UsualDelta returns the paper's delta for its own family, and 0 for the others.
func (s Settings) UsualDelta() float64 {
	if cmp.Or(s.Family, "rnd") == "rnd" {
		return 0.3
	}
	return 0
}

// New draws an instance. That of the paper's RND family has customers and sites
// uniform on [0, 100]², demands uniform on [0, 10], cost = demand × distance,
// and preferences as [Preferences] draws them. docs/instances.md describes the others.
func New(s Settings) (*pup.Instance, error) {
	f, ok := s.family()
	if !ok {
		return nil, fmt.Errorf("unknown family %q; expected one of %s", s.Family, strings.Join(Families(), ", "))
	}
	if err := s.checkSize(f.kind == onDemand); err != nil {
		return nil, err
	}
	p, err := f.draw(s)
	if err != nil {
		return nil, err
	}
	p.P = s.P
	if f.kind == onDemand {
		in, err := pup.New(p)
		if err != nil || s.Delta == 0 {
			return in, err
		}
		if err := in.CheckRoom("--delta", 0); err != nil {
			return nil, err
		}
		p = in.Problem()
	}
	if f.kind != ownPreferences {
		if err := Preferences(&p, s.Delta, s.Seed); err != nil {
			return nil, err
		}
	}
	return pup.New(p)
}

func (s Settings) checkSize(placesOnly bool) error {
	const mostPlaces, placeBytes = 10_000_000, 250
	size := fmt.Sprintf("the size %dx%d", s.Customers, s.Sites)
	switch {
	case s.Customers < 1 || s.Sites < 1:
		return fmt.Errorf("the size is %dx%d; expected at least one customer and one site", s.Customers, s.Sites)
	case placesOnly && max(s.Customers, s.Sites) > mostPlaces:
		return fmt.Errorf("%s is over the limit of %d places", size, mostPlaces)
	case placesOnly:
		return memory.Check(size, int64(s.Customers+s.Sites)*placeBytes)
	case s.Customers > pup.MaxPairs/s.Sites:
		return fmt.Errorf("%s is over the limit of %d pairs", size, pup.MaxPairs)
	}
	return memory.Check(size, int64(s.Customers*s.Sites)*int64(unsafe.Sizeof(pup.Choice{})))
}

// Preferences sets each choice's preference to its distance times a factor
// drawn uniformly from [1-delta, 1+delta], in the order the choices are listed.
// Where the problem has no distances, the cost stands in.
func Preferences(p *pup.Problem, delta float64, seed uint64) error {
	if !(delta >= 0 && delta <= 1) {
		return errors.New("delta must lie between 0 and 1")
	}
	draws := newStream(seed, preferenceStream)
	for _, customer := range p.Customers {
		for k, c := range customer.Choices {
			base := c.Cost
			if p.HasDistances {
				base = c.Distance
			}
			customer.Choices[k].Preference = base * draws.uniform(1-delta, 1+delta)
		}
	}
	return nil
}
