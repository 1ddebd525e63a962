package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/internal/files/textio"
	"github.com/pupgen/pupgen/internal/memory"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/internal/roads"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
)

func roadsCommand() command {
	ofPlaces := []string{"customers", "sites", "columns", "coordinates", "swap-axes", "decimal", "header", "skip", "keep",
		"meant", "repeats"}
	return command{operands: operands{least: 1, most: 1}, Command: &cli.Command{
		Name:      "roads",
		Usage:     "find the minutes and km by road, from an extract of OpenStreetMap",
		ArgsUsage: "REGION.osm.pbf --customers FILE --sites FILE",
		Description: "The table has the fastest route from each customer to each site, and any command reads it.\n" +
			"It leaves out a pair without a route. Map data is by OpenStreetMap's contributors, under the ODbL.",
		Flags: slices.Concat(optionFlags(func(name, _ string) bool { return slices.Contains(ofPlaces, name) }),
			someSearchFlags("time-limit", "threads"), []cli.Flag{
				outputFlag("write the table to `FILE`: .csv, .tsv or .xlsx"),
				&cli.StringFlag{Name: "travel", Value: "car", Usage: "go by `MEANS`: car, bike or foot"},
				&cli.Float64Flag{Name: "max-minutes", DefaultText: "no limit",
					Usage: "leave out routes of more than `M` minutes"},
			}),
		Action: runRoads,
	}}
}

func runRoads(c *cli.Context) error {
	travel, errTravel := flagChoice(c, "travel")
	limits, err := searchLimits(c)
	opts := roads.Options{Travel: cmp.Or(travel, "car"), MaxMinutes: c.Float64("max-minutes"), Threads: limits.Threads}
	if err := cmp.Or(errTravel, err); err != nil {
		return err
	} else if c.IsSet("max-minutes") && !(opts.MaxMinutes > 0) {
		return fmt.Errorf("--max-minutes is %v; expected a number above 0", opts.MaxMinutes)
	}
	customers, sites, err := readPlaces(c)
	if err != nil {
		return err
	}
	format, named := sheet.FormatOf(c.String("output"))
	if !named {
		format = sheet.CSV
	}
	table, err := findRoutes(c, limits.TimeLimit, customers.places, sites.places, opts)
	if err != nil {
		return err
	}
	routed, routes := [2][]bool{make([]bool, len(customers.ids)), make([]bool, len(sites.ids))}, 0
	for i := range customers.ids {
		for j := range sites.ids {
			if _, _, ok := table.Route(i, j); ok {
				routed[0][i], routed[1][j], routes = true, true, routes+1
			}
		}
	}
	doubts := slices.Concat(customers.doubts(table.Customers, routed[0]), sites.doubts(table.Sites, routed[1]))
	if err := cmp.Or(warn(c, doubts...), sheet.CheckRows(format, routes)); err != nil {
		return err
	} else if routes == 0 {
		return fmt.Errorf("%s: found no route by %s; does the extract cover the places?", c.Args().First(), opts.Travel)
	}
	note(c, "found %d of %d routes by %s; map data (c) OpenStreetMap contributors, ODbL", routes,
		len(customers.ids)*len(sites.ids), opts.Travel)
	return writeOutput(c, c.String("output"), func(w io.Writer) error {
		return sheet.Write(w, format, routeRows(table, customers.ids, sites.ids))
	})
}

func findRoutes(c *cli.Context, limit time.Duration, customers, sites []roads.Place, opts roads.Options) (*roads.Table,
	error) {
	path := c.Args().First()
	file, err := textio.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	info, err := os.Stat(path)
	extract, canReread := file.(io.ReaderAt)
	if err != nil || !canReread || !info.Mode().IsRegular() {
		return nil, errors.New("the extract is read twice, so it must be a file, and no pipe")
	}
	running, stop := interruptible(c)
	defer stop()
	ctx, unwatch := memory.Watch(running)
	defer unwatch()
	if limit > 0 {
		defer time.AfterFunc(limit, unwatch).Stop()
	}
	show, erase := liveText()
	defer erase()
	if shown := (time.Time{}); show != nil {
		opts.Progress = func(task string, share float64) {
			if share == 0 || time.Since(shown) > 200*time.Millisecond {
				show(fmt.Sprintf("%s  %.0f%%", task, 100*share))
				shown = time.Now()
			}
		}
	}
	table, err := roads.Find(ctx, extract, info.Size(), customers, sites, opts)
	if errors.Is(err, context.Canceled) && running.Err() == nil {
		erase()
		note(c, "stopped at the limit on time or memory, so nothing is written")
		return nil, exitUndecided
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return table, nil
}

// A placeList is the customers or the sites.
type placeList struct {
	noun   string
	ids    []string
	places []roads.Place
}

// readPlaces reads the lists as any command would, but for the columns that routes do not need.
func readPlaces(c *cli.Context) (customers, sites placeList, err error) {
	r, err := request(c)
	if err != nil || !c.IsSet("customers") {
		return customers, sites, cmp.Or(err, errors.New("roads needs the places: give --customers and --sites"))
	}
	columns, _ := r.Keys["columns"].([]string)
	for _, role := range []string{"demand", "status", "opening_cost", "capacity"} {
		isGiven := func(item string) bool { return strings.HasPrefix(item, role+"=") }
		if !slices.ContainsFunc(columns, isGiven) && (role != "demand" || !c.IsSet("repeats")) {
			columns = append(columns, role+"=")
		}
	}
	meant, _ := r.Keys["meant"].([]string)
	opts := r.With("columns", columns).With("meant", append(meant, "far")).Options()
	opts.OptionalP = true
	read, err := instfile.Load("", opts)
	if err != nil {
		return customers, sites, err
	}
	in := read.Instance
	if !in.Geographic() || !in.OnDemand() {
		return customers, sites, errors.New("roads needs lists of places in longitude and latitude; give " +
			"--coordinates degrees if they are, or convert them with ogr2ogr -t_srs EPSG:4326")
	}
	customers.noun, sites.noun = "customer", "site"
	for i := range in.NumCustomers() {
		customers.add(in.Who(i).ID, in.Who(i).Location)
	}
	for j := range in.NumSites() {
		sites.add(in.Site(j).ID, in.Site(j).Location)
	}
	read.Understood = instfile.Understood{}
	return customers, sites, adopt(c, read)
}

func (l *placeList) add(id string, at *pup.Point) {
	l.ids, l.places = append(l.ids, id), append(l.places, roads.Place{Lon: at.X, Lat: at.Y})
}

// doubts names the places whose routes are missing, or start elsewhere.
func (l placeList) doubts(stops []roads.Stop, routed []bool) (doubts []string) {
	const far = 500 // metres
	faults := []string{
		"lie outside the extract, or over 5 km from any road, and have no routes",
		"are cut off from the main network, and so lack most routes",
		"have no route",
		fmt.Sprintf("lie over %d m from a road that they can use, and that stretch is not counted", far),
	}
	named := make([][]string, len(faults))
	for k, s := range stops {
		if n := slices.Index([]bool{s.Outside, s.CutOff, !routed[k], s.Metres > far}, true); n >= 0 {
			named[n] = append(named[n], l.ids[k])
		}
	}
	for n, ids := range named {
		const most = 20
		if list := readable.IDs(ids[:min(len(ids), most)]); len(ids) > most {
			doubts = append(doubts, fmt.Sprintf("%d %s(s) %s: %s, ...", len(ids), l.noun, faults[n], list))
		} else if len(ids) > 0 {
			doubts = append(doubts, fmt.Sprintf("%d %s(s) %s: %s", len(ids), l.noun, faults[n], list))
		}
	}
	return doubts
}

func routeRows(table *roads.Table, customers, sites []string) iter.Seq[[]sheet.Cell] {
	return func(yield func([]sheet.Cell) bool) {
		row := []sheet.Cell{sheet.Text("customer"), sheet.Text("site"), sheet.Text("minutes"), sheet.Text("km")}
		more := yield(row)
		for i := 0; i < len(customers) && more; i++ {
			for j := 0; j < len(sites) && more; j++ {
				if minutes, km, ok := table.Route(i, j); ok {
					row[0], row[1] = sheet.Text(customers[i]), sheet.Text(sites[j])
					row[2], row[3] = sheet.Number(math.Round(100*minutes)/100), sheet.Number(math.Round(1000*km)/1000)
					more = yield(row)
				}
			}
		}
	}
}
