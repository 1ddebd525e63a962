package tiles

import (
	"cmp"
	"math"
	"slices"
)

// cut deals the customers into at most so many tiles. In each pass it halves those
// whose customers would pay the most to reach the centre.
func cut(customers []Customer, most int) []Tile {
	tiles := []Tile{newTile(customers)}
	for len(tiles) < most {
		slices.SortStableFunc(tiles, func(a, b Tile) int { return cmp.Compare(b.spread, a.spread) })
		before := len(tiles)
		for k := range min(1+before/4, most-before, before) {
			if low, high := tiles[k].halve(); len(low) > 0 && len(high) > 0 {
				tiles[k] = newTile(low)
				tiles = append(tiles, newTile(high))
			}
		}
		if len(tiles) == before {
			break
		}
	}
	return tiles
}

// newTile takes longitudes and latitudes for a plane. That only makes a poorer tile.
func newTile(customers []Customer) Tile {
	t := Tile{Customers: customers, centre: customers[0].at.Point}
	var x, y float64
	for _, c := range customers {
		t.weight, x, y = t.weight+c.Weight, x+c.Weight*(c.at.X-t.centre.X), y+c.Weight*(c.at.Y-t.centre.Y)
	}
	if x, y = x/t.weight, y/t.weight; math.Abs(x)+math.Abs(y) <= math.MaxFloat64 { // or the weight is 0
		t.centre.X, t.centre.Y = t.centre.X+x, t.centre.Y+y
	}
	x, y = 0, 0
	for _, c := range customers {
		x, y = x+c.Weight*math.Abs(c.at.X-t.centre.X), y+c.Weight*math.Abs(c.at.Y-t.centre.Y)
	}
	t.spread, t.tall = x+y, y > x
	return t
}

// halve parts the customers at the centre, across the tile's longer side.
func (t *Tile) halve() (low, high []Customer) {
	n := 0
	for k, c := range t.Customers {
		if t.tall && c.at.Y < t.centre.Y || !t.tall && c.at.X < t.centre.X {
			t.Customers[k], t.Customers[n] = t.Customers[n], c
			n++
		}
	}
	return t.Customers[:n], t.Customers[n:]
}
