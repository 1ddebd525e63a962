package steps

import (
	"cmp"
	"encoding/binary"
	"errors"
	"math"
)

// Decode fills m from a step's evidence, for an instance of so many customers and of
// that [Size]. Without any evidence, no customer is stated. No multiplier but a U is negative.
func (m *Multipliers) Decode(evidence []byte, customers, size int) error {
	*m = Multipliers{m.Customers[:0], m.V[:0], m.Pairs[:0], m.Parities[:0], m.Members[:0], m.Capacities[:0],
		m.Crowds[:0], m.Guests[:0], m.Rows[:0], m.Cliques[:0]}
	if len(evidence) == 0 {
		m.Customers = append(m.Customers, make([]Customer, customers)...)
		return nil
	}
	d := decoder{rest: evidence, items: mostItems(size)}
	shiftU, shift := d.shift(), d.shift()
	for range customers {
		c := Customer{First: len(m.V)}
		if count := d.count(); count > 0 {
			c.Stated, c.U = true, d.signedValue(shiftU)
			for place := -1; count > 1; count-- {
				place += 1 + d.index()
				m.V = append(m.V, Placed{place, d.value(shift)})
			}
		}
		c.End = len(m.V)
		m.Customers = append(m.Customers, c)
	}
	for range d.count() {
		m.Pairs = append(m.Pairs, PairCut{d.index(), d.index(), d.index(), d.index(), d.value(shift)})
	}
	for range d.count() {
		cut := ParityCut{First: len(m.Members), Value: d.value(shift)}
		for range d.count() {
			customer, place := d.index(), -1
			for range d.count() {
				place += 1 + d.index()
				m.Members = append(m.Members, Member{customer, place})
			}
		}
		cut.End = len(m.Members)
		m.Parities = append(m.Parities, cut)
	}
	for range d.count() {
		m.Capacities = append(m.Capacities, Capacity{d.index(), d.index(), d.value(shift)})
	}
	// The last parts are left out from where all are empty.
	for _, part := range []func(*decoder, int){m.decodeCrowd, m.decodeRow, m.decodeClique} {
		if len(d.rest) == 0 {
			break
		}
		count := d.count()
		if count == 0 && len(d.rest) == 0 {
			d.fail(errDamaged)
		}
		for range count {
			part(&d, shift)
		}
	}
	if len(d.rest) > 0 {
		d.fail(errDamaged)
	}
	return d.err
}

func (m *Multipliers) decodeCrowd(d *decoder, shift int) {
	cut := CrowdCut{Site: d.index(), Scenario: d.index(), Value: d.value(shift)}
	cut.First, cut.End = m.decodeGuests(d)
	m.Crowds = append(m.Crowds, cut)
}

func (m *Multipliers) decodeRow(d *decoder, shift int) {
	row := d.index()
	if len(m.Rows) > 0 {
		row += 1 + m.Rows[len(m.Rows)-1].Row
	}
	m.Rows = append(m.Rows, RowValue{row, d.value(shift)})
}

func (m *Multipliers) decodeClique(d *decoder, shift int) {
	cut := CliqueCut{Value: d.value(shift)}
	cut.First, cut.End = m.decodeGuests(d)
	m.Cliques = append(m.Cliques, cut)
}

// decodeGuests reads rising numbers, and returns where they stand.
func (m *Multipliers) decodeGuests(d *decoder) (first, end int) {
	first, guest := len(m.Guests), -1
	for range d.count() {
		guest += 1 + d.index()
		m.Guests = append(m.Guests, guest)
	}
	return first, len(m.Guests)
}

var (
	errDamaged  = errors.New("its multipliers are damaged")
	errTooLarge = OverLimit("a multiplier is over the limit of 2^60")
	errFarIndex = OverLimit("an index is over the limit of 2^31 - 1")
	errTooMany  = OverLimit("its multipliers are more than the limit for this instance")
)

// A decoder yields zeros once anything has failed.
type decoder struct {
	rest  []byte
	items int // how many more the counts may add up to
	err   error
}

func (d *decoder) fail(err error) int {
	d.rest, d.err = nil, cmp.Or(d.err, err)
	return 0
}

func (d *decoder) number() uint64 {
	if len(d.rest) > 0 && d.rest[0] < 0x80 {
		x := d.rest[0]
		d.rest = d.rest[1:]
		return uint64(x)
	}
	x, n := binary.Uvarint(d.rest)
	if n <= 0 {
		return uint64(d.fail(errDamaged))
	}
	d.rest = d.rest[n:]
	return x
}

func (d *decoder) upTo(most int, otherwise error) int {
	if x := d.number(); x <= uint64(most) {
		return int(x)
	}
	return d.fail(otherwise)
}

func (d *decoder) index() int { return d.upTo(math.MaxInt32, errFarIndex) }
func (d *decoder) shift() int { return d.upTo(60, errTooLarge) }

// count reads how many items follow, each of at least a byte.
func (d *decoder) count() int {
	n := d.upTo(len(d.rest), errDamaged)
	if d.items -= n; d.items < 0 {
		return d.fail(errTooMany)
	}
	return n
}

func (d *decoder) value(shift int) int64 { return int64(d.upTo(Largest>>shift, errTooLarge)) << shift }

func (d *decoder) signedValue(shift int) int64 {
	x := signed(d.number())
	if x > Largest>>shift || x < -(Largest>>shift) {
		return int64(d.fail(errTooLarge))
	}
	return x << shift
}
