package proof_test

import (
	"math/big"
	"slices"

	"github.com/pupgen/pupgen/pup"
)

// A pricing is the section "Bounds" of the format page, for a settled node.
type pricing struct {
	*reference
	node   *part
	total  number
	prices []number

	evidence *tape
	shift    int
	charged  [][]number // r_k
	named    []int      // each customer's last named place, or -1
}

func (r *reference) price(n *part, evidence []byte) *pricing {
	p := &pricing{reference: r, node: n, total: num(0), prices: slices.Clone(r.opening), evidence: &tape{evidence, errFalse}}
	for _, excess := range r.excess {
		p.charged, p.named = append(p.charged, slices.Clone(excess)), append(p.named, -1)
	}
	stated := make([]number, len(r.lists))
	if len(evidence) > 0 {
		// All of the evidence is read before any of it is judged.
		for _, row := range p.read(stated) {
			row()
		}
	}
	for i, u := range stated {
		if u != nil {
			p.addStated(i, u)
		} else {
			p.addSilent(i)
		}
	}
	return p
}

func (p *pricing) count() int {
	most := uint64(len(p.evidence.rest))
	n := p.evidence.next()
	need(n <= most, errFalse, "a count is more than the bytes that are left")
	return int(n)
}

func shifted(x number, shift int) number {
	x = new(big.Int).Lsh(x, uint(shift))
	need(x.CmpAbs(num(1<<60)) <= 0, errUnreadable, "a multiplier is over the limit")
	return x
}

func (p *pricing) value() number { return shifted(new(big.Int).SetUint64(p.evidence.next()), p.shift) }

// rising reads m, and m numbers that rise.
func (p *pricing) rising() (numbers []int) {
	for m, last := p.count(), -1; m > 0; m-- {
		last += 1 + p.evidence.index()
		numbers = append(numbers, last)
	}
	return numbers
}

// read fills in each u, and returns a function for each row that adds it.
func (p *pricing) read(stated []number) (rows []func()) {
	t := p.evidence
	shiftU := t.upTo(60)
	p.shift = t.upTo(60)
	for i := range stated {
		n, place := p.count(), -1
		if n > 0 {
			stated[i] = shifted(t.signed(), shiftU)
		}
		for ; n > 1; n-- {
			place += 1 + t.index()
			k, v := place, p.value()
			rows = append(rows, func() { p.addToPrice(p.siteAt(i, k), v); p.takeOff(i, k, v) })
		}
	}
	for range p.count() {
		customer, length, donor, depth, value := t.index(), t.index(), t.index(), t.index(), p.value()
		rows = append(rows, func() { p.addPair(customer, length, donor, depth, value) })
	}
	for range p.count() {
		value, members := p.value(), [][2]int{}
		for range p.count() {
			customer := t.index()
			for _, place := range p.rising() {
				members = append(members, [2]int{customer, place})
			}
		}
		rows = append(rows, func() { p.addParity(members, value) })
	}
	copies := map[[2]int]int{}
	for range p.count() {
		site, scenario, value := t.index(), t.index(), p.value()
		rows = append(rows, func() {
			p.addCapacity(site, scenario, value)
			copies[[2]int{site, scenario}]++
			need(copies[[2]int{site, scenario}] <= 1024, errUnreadable, "a capacity is repeated too often")
		})
	}
	optional := func() (n int) {
		if len(t.rest) > 0 {
			n = p.count()
			need(n > 0 || len(t.rest) > 0, errFalse, "the last part is empty")
		}
		return n
	}
	for range optional() {
		site, scenario, value, customers := t.index(), t.index(), p.value(), p.rising()
		rows = append(rows, func() { p.addCrowd(site, scenario, value, customers) })
	}
	last := -1
	for range optional() {
		last += 1 + t.index()
		q, value := last, p.value()
		rows = append(rows, func() { p.addRow(q, value) })
	}
	for range optional() {
		value, sites := p.value(), p.rising()
		rows = append(rows, func() { p.addClique(sites, value) })
	}
	need(len(t.rest) == 0, errFalse, "more evidence")
	return rows
}

func (p *pricing) siteAt(i, place int) int {
	need(i < len(p.lists) && place >= 0 && place < len(p.lists[i]), errFalse, "no such place")
	return p.lists[i][place]
}

func (p *pricing) addToPrice(site int, x number) { p.prices[site] = plus(p.prices[site], x) }

// charge adds a term in y that names its place.
func (p *pricing) charge(i, place int, value number) {
	p.charged[i][place], p.named[i] = plus(p.charged[i][place], value), max(p.named[i], place)
}

// takeOff adds a term in -z.
func (p *pricing) takeOff(i, place int, value number) {
	for k := range place + 1 {
		p.charge(i, k, minus(num(0), value))
	}
}

func (p *pricing) addPair(customer, length, donor, depth int, value number) {
	p.siteAt(customer, length-1)
	p.siteAt(donor, depth-1)
	p.takeOff(customer, length-1, value)
	for k, site := range p.lists[donor][:depth] {
		if slices.Contains(p.lists[customer][:length], site) && p.node.status[site] != pup.Closed {
			p.charge(donor, k, value)
		}
	}
}

func (p *pricing) addParity(members [][2]int, value number) {
	runs, at, last := 0, map[int]int{}, [2]int{-1}
	for _, m := range members {
		at[p.siteAt(m[0], m[1])]++
		p.charge(m[0], m[1], value)
		if m[0] != last[0] || m[1] <= last[1] {
			runs++
		}
		last = m
	}
	p.total = minus(p.total, times(value, num(runs/2)))
	for site, n := range at {
		p.addToPrice(site, times(value, num(-((n+1)/2))))
	}
}

func (p *pricing) addCapacity(site, scenario int, value number) {
	capacity := p.capacity(site)
	demands, _ := p.in.Loads()
	p.addToPrice(site, minus(num(0), value))
	for i, list := range p.lists {
		k, demand := slices.Index(list, site), num(demands[i])
		if k < 0 || demand.Sign() == 0 || !slices.Contains(p.in.Scenarios(i), scenario) {
			continue
		}
		share := times(num(2), value)
		if demand.Cmp(times(num(2), capacity)) < 0 {
			share = over(times(value, demand), capacity)
		}
		p.charged[i][k] = plus(p.charged[i][k], share)
	}
}

func (p *pricing) addCrowd(site, scenario int, value number, customers []int) {
	for _, i := range customers {
		need(i < len(p.lists) && slices.Contains(p.lists[i], site) && slices.Contains(p.in.Scenarios(i), scenario), errFalse, "a customer cannot come")
	}
	surplus := minus(p.demand(scenario, func(i int) bool { return slices.Contains(customers, i) }), p.capacity(site))
	need(surplus.Sign() > 0, errFalse, "no surplus")
	p.addToPrice(site, value)
	for k := range p.prices {
		drawn := p.demand(scenario, func(i int) bool {
			return slices.Contains(customers, i) && slices.Contains(p.lists[i][:slices.Index(p.lists[i], site)], k)
		})
		p.addToPrice(k, over(minus(num(0), times(value, lesser(drawn, surplus))), surplus))
	}
}

// firstOpen returns the place of the customer's first open site, or the length of its list.
func (p *pricing) firstOpen(i int) int {
	if k := slices.IndexFunc(p.lists[i], func(j int) bool { return p.node.status[j] == pup.Open }); k >= 0 {
		return k
	}
	return len(p.lists[i])
}

func (p *pricing) addStated(i int, u number) {
	p.total = plus(p.total, u)
	for k, site := range p.lists[i] {
		if p.node.status[site] != pup.Closed && k <= max(p.firstOpen(i), p.named[i]) {
			p.addToPrice(site, lesser(num(0), minus(p.charged[i][k], u)))
		}
	}
	if unserved := len(p.lists[i]); p.firstOpen(i) == unserved {
		p.total = plus(p.total, lesser(num(0), minus(p.excess[i][unserved], u)))
	}
}

func (p *pricing) addSilent(i int) {
	need(p.named[i] < 0, errFalse, "a cut names a customer that states nothing")
	fallback, first := p.charged[i][p.firstOpen(i)], true
	p.total = plus(p.total, fallback)
	for k, site := range p.lists[i][:p.firstOpen(i)] {
		if p.node.status[site] != pup.Free {
			continue
		}
		change := minus(p.charged[i][k], fallback)
		if !first && p.node.most != 1 {
			change = lesser(num(0), change)
		}
		p.addToPrice(site, change)
		first = false
	}
}

func (p *pricing) choose() (bound, in, out number) {
	var sorted []number
	m := 0
	for _, j := range p.node.sites(pup.Free) {
		if sorted = append(sorted, p.prices[j]); p.prices[j].Sign() < 0 {
			m++
		}
	}
	slices.SortFunc(sorted, number.Cmp)
	m, bound = min(max(m, p.node.least), p.node.most), p.total
	for _, j := range p.node.sites(pup.Open) {
		bound = plus(bound, p.prices[j])
	}
	for _, price := range sorted[:m] {
		bound = plus(bound, price)
	}
	padded := slices.Concat([]number{num(0)}, sorted, []number{num(0)})
	if in, out = padded[m], padded[m+1]; m < p.node.most {
		in = greater(in, num(0))
	}
	if m > p.node.least {
		out = lesser(out, num(0))
	}
	return bound, in, out
}
