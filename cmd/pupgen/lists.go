package main

import (
	"encoding/csv"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"
)

// maxListed catches a mistyped range before it is spelled out.
const maxListed = 100_000

// flagList returns the comma-separated items of a flag that may be repeated. An
// item that holds a comma stands in double quotes, as in CSV.
func flagList(c *cli.Context, name string) (items []string, err error) {
	for _, value := range c.StringSlice(name) {
		list := csv.NewReader(strings.NewReader(value))
		list.LazyQuotes, list.TrimLeadingSpace, list.FieldsPerRecord = true, true, -1
		lines, err := list.ReadAll()
		if err != nil {
			return nil, fmt.Errorf("--%s is %q: %w", name, value, err)
		}
		for _, item := range slices.Concat(lines...) {
			if item = strings.TrimSpace(item); item != "" {
				items = append(items, item)
			}
		}
	}
	return items, nil
}

// parseList appends what each comma-separated item of a flag stands for.
func parseList[T any](c *cli.Context, name string, list *[]T, parse func(item string) ([]T, error)) error {
	if !c.IsSet(name) {
		return nil
	}
	for item := range strings.SplitSeq(c.String(name), ",") {
		if item = strings.TrimSpace(item); item == "" {
			return fmt.Errorf("the flag %q is %q; expected values with commas between them", name, c.String(name))
		}
		values, err := parse(item)
		if err != nil {
			return err
		}
		*list = append(*list, values...)
	}
	return nil
}

// parseRange reads 5..30, or 5 as a range of one.
func parseRange(item string) (first, last uint64, ok bool) {
	from, to, isRange := strings.Cut(item, "..")
	if !isRange {
		to = from
	}
	number := func(text string) (uint64, error) {
		return strconv.ParseUint(strings.TrimPrefix(strings.TrimSpace(text), "+"), 10, 64)
	}
	first, errFirst := number(from)
	last, errLast := number(to)
	return first, last, errFirst == nil && errLast == nil && first <= last
}

func parseSeeds(item string) (seeds []uint64, err error) {
	first, last, ok := parseRange(item)
	if !ok || last-first >= maxListed {
		return nil, fmt.Errorf("--seed holds %q; expected a whole number, or a rising range such as 1..3 of at most %d", item, maxListed)
	}
	for k := range last - first + 1 {
		seeds = append(seeds, first+k)
	}
	return seeds, nil
}

func parsePs(list string) ([]int, error) { return parseCounts("-p", list, 1) }

// parseCounts reads numbers and ranges, and returns each number once, in rising order.
func parseCounts(flag, list string, least uint64) (counts []int, err error) {
	for item := range strings.SplitSeq(list, ",") {
		first, last, ok := parseRange(item)
		if !ok || first < least || last > math.MaxInt {
			return nil, fmt.Errorf("%s holds %q; expected a whole number from %d, or a rising range such as 5..30", flag, item, least)
		}
		if int(last-first) >= maxListed-len(counts) {
			return nil, fmt.Errorf("%s %s lists more than the limit of %d values", flag, list, maxListed)
		}
		for k := range last - first + 1 {
			counts = append(counts, int(first+k))
		}
	}
	slices.Sort(counts)
	return slices.Compact(counts), nil
}
