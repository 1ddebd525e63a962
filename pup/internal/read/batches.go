package read

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/pupgen/pupgen/pup/internal/numbered"
)

// decodeRoutes reads a reply, or several that stand in a list or one after another. Services limit the size of a
// request, so users ask in batches.
func decodeRoutes(text string) (*Routes, error) {
	var replies []json.RawMessage
	for decoder := json.NewDecoder(strings.NewReader(text)); decoder.More(); {
		var reply json.RawMessage
		if err := decoder.Decode(&reply); err != nil {
			return nil, explainJSON(text, err)
		}
		replies = append(replies, reply)
	}
	if len(replies) == 1 && replies[0][0] == '[' {
		if !slices.ContainsFunc([]string{"rows", "durations", "distances", "times", "sources_to_targets"},
			func(key string) bool { return strings.Contains(text, `"`+key+`"`) }) {
			return decodeGoogleRoutes(text)
		}
		list := replies[0]
		replies = nil
		_ = json.Unmarshal(list, &replies) // it is known to be a list
	}
	var batches []*Routes
	for k, reply := range replies {
		r, err := decodeReply(string(reply))
		if len(replies) == 1 {
			return r, err
		} else if err != nil {
			return nil, fmt.Errorf("in reply %d of %d: %w", k+1, len(replies), err)
		}
		batches = append(batches, r)
	}
	return joinBatches(batches)
}

// joinBatches makes one matrix of several. It tells their ends apart by their addresses or their places.
func joinBatches(batches []*Routes) (*Routes, error) {
	all := &Routes{Service: batches[0].Service, units: batches[0].units, Measures: map[string][]float64{}}
	origins, destinations := map[string]int{}, map[string]int{}
	rows, columns := make([][]int, len(batches)), make([][]int, len(batches))
	for n, b := range batches {
		rows[n], columns[n] = number(b.Origins, origins, &all.Origins),
			number(b.Destinations, destinations, &all.Destinations)
		if rows[n] == nil || columns[n] == nil {
			return nil, errors.New("found several replies, and no addresses or places by which to join the batches; " +
				"write their routes as a table with the columns customer, site and distance")
		} else if !maps.Equal(b.units, all.units) {
			return nil, fmt.Errorf("reply %d has other units than the first; expected batches of one request", n+1)
		}
		all.estimated += b.estimated
	}
	width := len(all.Destinations)
	if err := numbered.CheckSize("the matrix", len(all.Origins), width); err != nil {
		return nil, err
	}
	fault := func(at int, what string) error {
		return fmt.Errorf("%s the route from origin %d to destination %d; expected batches that hold each once",
			what, at/width+1, at%width+1)
	}
	for _, measure := range slices.Sorted(maps.Keys(batches[0].Measures)) {
		values := slices.Repeat([]float64{math.NaN()}, len(all.Origins)*width)
		for n, b := range batches {
			for k, x := range b.Measures[measure] {
				at := rows[n][k/len(columns[n])]*width + columns[n][k%len(columns[n])]
				if !math.IsNaN(values[at]) {
					return nil, fault(at, "two of the replies have")
				}
				values[at] = x
			}
		}
		if at := slices.IndexFunc(values, math.IsNaN); at >= 0 {
			return nil, fault(at, "none of the replies has the "+measure+" of")
		}
		all.Measures[measure] = values
	}
	return all, nil
}

// number returns the indices of a batch's ends among all, to which it adds the new ones. Two of one batch
// are never the same. It returns nil if an end has neither an address nor a place.
func number(ends []Waypoint, known map[string]int, all *[]Waypoint) (indices []int) {
	uses := map[string]int{}
	for _, w := range ends {
		key := w.Name
		if w.Location != nil {
			key = fmt.Sprint(*w.Location, w.Moved)
		} else if key == "" {
			return nil
		}
		uses[key]++
		key = fmt.Sprint(uses[key], " ", key)
		if _, ok := known[key]; !ok {
			known[key], *all = len(*all), append(*all, w)
		}
		indices = append(indices, known[key])
	}
	return indices
}
