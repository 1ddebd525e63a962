package veripb

import (
	"fmt"
	"maps"
	"slices"

	"github.com/pupgen/pupgen/verify/proof/internal/steps"
)

// lemma derives a row when a step first needs it.
func (t *translator) lemma(key string, derive func() id) id {
	if t.poll(); t.lemmas[key] == 0 {
		t.lemmas[key] = derive()
	}
	return t.lemmas[key]
}

// tidy forgets the lemmas once they are many. Call it only between steps.
func (t *translator) tidy() {
	const mostLemmas = 200_000
	if len(t.lemmas) > mostLemmas {
		t.forget(slices.Sorted(maps.Values(t.lemmas))...)
		clear(t.lemmas)
	}
}

// servedBy returns the row: if the site at a place is open, the customer goes there or to an earlier one.
func (t *translator) servedBy(i, place int) id {
	return t.lemma(string(list([]id{id(i), id(place)})), func() id {
		s := sumOf(t.pairRow(i, t.ranks[i][place], notPassed))
		for k := range t.ranks[i][place] + 1 {
			s = s.plus(t.pairRow(i, k, chain), 1)
		}
		return t.pol(s)
	})
}

// atMostOne returns the row that a customer takes at most one of the places.
func (t *translator) atMostOne(i int, places []int) id {
	var untaken []string
	for _, k := range places {
		untaken = append(untaken, "~"+y(i, int(t.lists[i].Site[k])))
	}
	return t.add("ia %s : %d", atLeast(len(places)-1, untaken...), t.takesOne[i]+1)
}

// pairCut returns the cut, and the donor's places in it. If those are n, their
// rows add up to n·z ≥ Σy. With n-1 times Σy ≤ 1, a division by n leaves z ≥ Σy.
func (t *translator) pairCut(cut steps.PairCut) (row id, places []int) {
	placeOf := make(map[int32]int, cut.Length)
	for k, site := range t.lists[cut.Customer].Site[:cut.Length] {
		placeOf[site] = k + 1
	}
	donor := t.lists[cut.Donor].Site
	for k, site := range donor[:cut.Depth] {
		if placeOf[site] > 0 {
			places = append(places, k)
		}
	}
	// A cut without places says nothing. One on a single customer follows from y ≥ 0.
	if len(places) == 0 || cut.Customer == cut.Donor {
		return 0, nil
	}
	return t.lemma(fmt.Sprint("pair", cut.Customer, cut.Length, cut.Donor, cut.Depth), func() id {
		var s sum
		for _, k := range places {
			s = s.plus(t.servedBy(cut.Customer, placeOf[donor[k]]-1), 1).plus(t.pairRow(cut.Donor, t.ranks[cut.Donor][k], onlyIfOpen), 1)
		}
		n, one := int64(len(places)), t.atMostOne(cut.Donor, places)
		defer t.forget(one)
		return t.pol(s.plus(one, n-1).divided(n))
	}), places
}

// A run is rising places of one customer.
type run struct {
	customer int
	places   []int
}

func runsOf(members []steps.Member) (runs []run) {
	for k, m := range members {
		if k == 0 || m.Customer != members[k-1].Customer || m.Place <= members[k-1].Place {
			runs = append(runs, run{customer: m.Customer})
		}
		last := &runs[len(runs)-1]
		last.places = append(last.places, m.Place)
	}
	return runs
}

// parityCut halves the sum of "at most one" for each run and "only if open" for each member.
func (t *translator) parityCut(runs []run) id {
	return t.lemma(fmt.Sprint("parity", runs), func() id {
		var s sum
		var ones []id
		for _, r := range runs {
			ones = append(ones, t.atMostOne(r.customer, r.places))
			s = s.plus(ones[len(ones)-1], 1)
			for _, k := range r.places {
				s = s.plus(t.pairRow(r.customer, t.ranks[r.customer][k], onlyIfOpen), 1)
			}
		}
		defer t.forget(ones...)
		return t.pol(s.divided(2))
	})
}

// crowdCut adds to the capacity's row that each guest comes to the open site unless a
// better one is open. Saturation then cuts each factor off at the surplus.
func (t *translator) crowdCut(site, scenario int, guests []int) id {
	return t.lemma(fmt.Sprint("crowd", site, scenario, guests), func() id {
		demands, _ := t.in.Loads()
		s := sumOf(t.capacityRow(site, scenario))
		for _, i := range t.loaders(site, scenario) {
			if _, isGuest := slices.BinarySearch(guests, i); !isGuest {
				s = fmt.Appendf(s, " %s %d * +", y(i, site), demands[i])
				continue
			}
			place := slices.Index(t.lists[i].Site, int32(site))
			s = s.plus(t.servedBy(i, place), demands[i])
			for _, rank := range t.ranks[i][:place] {
				s = s.plus(t.pairRow(i, rank, onlyIfOpen), demands[i])
			}
		}
		return t.pol(append(s, " s"...))
	})
}
