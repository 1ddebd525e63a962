package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/bench"
	"github.com/pupgen/pupgen/internal/ask"
	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/internal/readable"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
)

// gridFlags are the instance flags, with lists in place of single values.
func gridFlags() []cli.Flag {
	lists := []cli.Flag{
		&cli.StringFlag{Category: instanceCategory, Name: "size", Usage: "also draw instances of the `SIZES` 200x150,300x100"},
		&cli.StringFlag{Category: instanceCategory, Name: "family", DefaultText: "rnd", Usage: "draw the sizes from each `LIST`ed family: " + strings.Join(random.Families(), ", ")},
		&cli.StringFlag{Category: instanceCategory, Name: "p", Usage: "open each `LIST`ed number of sites: 5,10 or 5..30"},
		&cli.StringFlag{Category: instanceCategory, Name: "delta", DefaultText: "0.3 for rnd, else 0", Usage: "draw preferences at each `LIST`ed delta: 0.3,0.5"},
		&cli.StringFlag{Category: instanceCategory, Name: "seed", DefaultText: "1", Usage: "draw with each `LIST`ed seed: 1,2,3 or 1..3"},
	}
	return append(instanceFlags("p", "delta", "seed"), lists...)
}

// gridCases returns the instances that bench's files and flags stand for.
func gridCases(c *cli.Context, known *bench.Optima) ([]bench.Case, error) {
	g := bench.Grid{Files: c.Args().Slice(), Known: known}
	g.Note = func(text string) { note(c, "%s", text) }
	g.Loaded = func(read *instfile.Reading) error {
		printUnderstood(c, read.Understood)
		return addInputs(doorOf(c), read.Files)
	}
	g.Warn = func(text string) error { return warn(c, text) }
	err := cmp.Or(
		gridOptions(c, &g.Read),
		parseList(c, "size", &g.Sizes, parseSizes),
		parseList(c, "family", &g.Families, parseFamilies),
		parseList(c, "p", &g.Ps, parsePs),
		parseList(c, "delta", &g.Deltas, parseDeltas),
		parseList(c, "seed", &g.Seeds, parseSeeds))
	if err != nil {
		return nil, err
	}
	if len(g.Families) > 0 && len(g.Sizes) == 0 {
		return nil, errors.New("--family needs sizes to draw, such as --size 1000x1000")
	}
	if len(g.Files) == 0 && g.Read.Customers != "" {
		g.Files = []string{g.Read.Customers}
	}
	if len(g.Files)+len(g.Sizes) == 0 {
		return nil, errors.New("bench needs instance files, or sizes to draw such as --size 200x150 -p 10")
	}
	for _, d := range instfile.Declarations() {
		ofFiles := d.Group == instanceCategory || d.Group == partsCategory
		harmless := slices.Contains([]string{"p", "delta", "seed", "round", "unranked"}, d.Name)
		if len(g.Sizes) > 0 && c.IsSet(d.Name) && ofFiles && !harmless {
			return nil, fmt.Errorf("--%s applies to files only, so it cannot go with --size", d.Name)
		}
	}
	inputs, err := g.Inputs()
	if err != nil {
		return nil, err
	}
	if err := addInputs(doorOf(c), inputs); err != nil {
		return nil, err
	}
	return g.Cases()
}

// gridOptions reads the instance flags. A grid looks at some itself, and needs those as fields.
func gridOptions(c *cli.Context, opts *instfile.Options) error {
	r, errFlags := request(c, "p", "delta", "seed", "customers", "sites", "preferences")
	asked, err := instfile.Parse(r.Keys)
	*opts = r.Options()
	opts.Preferences, opts.CostsOnly = c.String("preferences"), c.IsSet("delta")
	if paths := c.StringSlice("customers"); len(paths) > 0 {
		opts.Customers, opts.MoreCustomers = paths[0], paths[1:]
	}
	if paths := c.StringSlice("sites"); len(paths) > 0 {
		opts.Sites, opts.MoreSites = paths[0], paths[1:]
	}
	for _, name := range []string{"delta", "seed"} {
		if c.IsSet(name) {
			opts.Given = append(opts.Given, name)
		}
	}
	opts.Error, _ = asked["error"].(float64)
	opts.Scenarios, _ = asked["scenarios"].(int)
	if err = cmp.Or(errFlags, err); err != nil || safefile.Ext(r.Instance) == ".toml" { // a study may state the other
		return err
	}
	return ask.Use{Task: c.Command.Name}.CheckError(c.IsSet("error"), c.IsSet("scenarios"))
}

func parseSizes(item string) ([]bench.Size, error) {
	customers, sites, err := parseSize(item)
	return []bench.Size{{Customers: customers, Sites: sites}}, err
}

func parseFamilies(item string) ([]string, error) {
	names, item := random.Families(), strings.ToLower(item)
	if !slices.Contains(names, item) {
		return nil, fmt.Errorf("--family holds %q%s; expected one of %s", item, readable.DidYouMean(item, names),
			strings.Join(names, ", "))
	}
	return []string{item}, nil
}

func parseDeltas(item string) ([]float64, error) {
	delta, err := strconv.ParseFloat(item, 64)
	if err != nil || !(delta >= 0 && delta <= 1) {
		return nil, fmt.Errorf("--delta holds %q; expected a number from 0 to 1", item)
	}
	return []float64{delta}, nil
}
