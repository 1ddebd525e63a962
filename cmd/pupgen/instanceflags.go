package main

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/files/safefile"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/perturb"
)

// instanceFlags are the flags of every command that reads an instance.
func instanceFlags() []cli.Flag {
	flags := []cli.Flag{
		&cli.StringFlag{Category: instanceCategory, Name: "p", Usage: "open `N` sites, whatever the file says"},
		&cli.StringFlag{Category: instanceCategory, Name: "add", Usage: "open `N` sites beyond those that must be open, in place of P"},
		&cli.StringSliceFlag{Category: instanceCategory, Name: "rivals", Usage: "sites `A,B` are a rival's: always open and never counted; who goes there is lost, at --unserved-cost"},
		&cli.StringFlag{Category: instanceCategory, Name: "cost", DefaultText: "the file's, or demand * distance",
			Usage: "the operator pays `FORMULA` for a pair, such as \"demand * (distance > 15)\""},
		&cli.StringFlag{Category: instanceCategory, Name: "choose-by", DefaultText: "the file's preferences, or the nearest",
			Usage: "customers take the open site with the lowest `FORMULA`, such as \"distance / sqrt(site.size)\""},
		&cli.StringFlag{Category: instanceCategory, Name: "ties", Value: "optimistic",
			Usage: "`RULE` for equally preferred sites: optimistic takes the operator's cheapest, pessimistic the dearest"},
		&cli.StringFlag{Category: instanceCategory, Name: "prefer", Value: "low", Usage: "the preferred `END` of the values: low, or high for ratings"},
		&cli.StringSliceFlag{Category: instanceCategory, Name: "open", Usage: "sites `A,B` must be open, or all in a --sites file; they count toward P"},
		&cli.StringSliceFlag{Category: instanceCategory, Name: "closed", Usage: "sites `A,B` must stay shut"},
		&cli.Float64Flag{Category: instanceCategory, Name: "delta", DefaultText: "nearest site",
			Usage: "for a file without preferences, draw them as distance x U[1-`D`, 1+D]"},
		&cli.Uint64Flag{Category: instanceCategory, Name: "seed", Value: 1, Usage: "seed `S` of the draws for --delta and --error"},

		&cli.BoolFlag{Category: partsCategory, Name: "opening-costs", DisableDefaultText: true, Usage: "each open site adds its opening_cost from --sites, or a cap file's fixed cost"},
		&cli.BoolFlag{Category: partsCategory, Name: "capacities", DisableDefaultText: true, Usage: "the demand that chooses a site may not exceed its capacity from --sites, or a cap file's"},
		&cli.StringFlag{Category: partsCategory, Name: "at-least", Usage: "open `N` sites or more, in place of P"},
		&cli.StringFlag{Category: partsCategory, Name: "at-most", Usage: "open `N` sites or fewer, in place of P"},
		&cli.Float64Flag{Category: partsCategory, Name: "max-distance", DefaultText: "none", Usage: "a customer cannot use a site that is farther than `D`"},
		&cli.Float64Flag{Category: partsCategory, Name: "unserved-cost", DefaultText: "everyone must be served", Usage: "a customer who can use no open site costs `C` times its demand"},

		&cli.Float64Flag{Category: uncertainCategory, Name: "error", DefaultText: "none", Usage: "each preference may be off by a factor within 1 ± `E`, such as 0.2"},
		&cli.IntFlag{Category: uncertainCategory, Name: "scenarios", DefaultText: "trust the forecast", Usage: "minimise the mean cost over `N` draws of that error"},

		&cli.StringSliceFlag{Category: tablesCategory, Name: "columns", Usage: "name other headers, as `ROLE=HEADER,...`: customer=Tract,site=Store"},
		&cli.StringSliceFlag{Category: tablesCategory, Name: "customers", TakesFile: true, KeepSpace: true, Usage: "`FILE` with each customer's id, and x, y or lon, lat, and demand"},
		&cli.StringSliceFlag{Category: tablesCategory, Name: "sites", TakesFile: true, KeepSpace: true, Usage: "`FILE` with each site's id, and x, y or lon, lat, and status, opening_cost and capacity"},
		&cli.StringFlag{Category: tablesCategory, Name: "preferences", TakesFile: true, Usage: "`FILE` with preferences: a matrix, first and second choices, or customer, site, rank"},
		&cli.StringFlag{Category: tablesCategory, Name: "decimal", Usage: "decimal `MARK`, point or comma, where a number such as 1,234 is ambiguous"},
	}
	for _, a := range answerFlags(&instfile.Answers{}) {
		category := doubtsCategory
		if a.name == "round" || a.name == "unranked" {
			category = instanceCategory
		}
		if a.list != nil {
			flags = append(flags, &cli.StringSliceFlag{Category: category, Name: a.name, Usage: a.usage})
		} else {
			flags = append(flags, &cli.StringFlag{Category: category, Name: a.name, Usage: a.usage})
		}
	}
	return flags
}

// An answerFlag fills one of the reader's answers: a word, or a list.
type answerFlag struct {
	name, usage string
	word        *string
	list        *[]string
}

func answerFlags(a *instfile.Answers) []answerFlag {
	return []answerFlag{
		{"round", "round distances computed from coordinates: `HOW` is down, nearest or none", &a.Round, nil},
		{"unranked", "`RULE` for sites that a customer has not ranked: last, nearest first, or unusable", &a.Unranked, nil},
		{"shape", "the table's `SHAPE`: pairs, matrix or places", &a.Shape, nil},
		{"header", "`ANSWER`, yes or no: is the first row a header? If not, columns go by their numbers", &a.Header, nil},
		{"row-ids", "`ANSWER`, yes or no: does a matrix's first column hold ids?", &a.RowIDs, nil},
		{"rows", "`WHO` a matrix's rows or the routes' origins are: customers or sites", &a.Rows, nil},
		{"values", "`WHAT` the values are: cost, or distance, which demand multiplies", &a.Values, nil},
		{"diagonal", "`RULE` for a place's missing pair with itself: zero or unusable", &a.Diagonal, nil},
		{"one-way", "`RULE` for pairs given one way only: mirror or keep", &a.OneWay, nil},
		{"coordinates", "`KIND` of coordinates: plane or degrees", &a.Coordinates, nil},
		{"swap-axes", "`WHO` has the two coordinates swapped: customers, sites, both or none", &a.SwapAxes, nil},
		{"negative", "`RULE` for a distance below 0: zero or unusable", &a.Negative, nil},
		{"skip", "leave out the rows and columns labelled `A,B`", nil, &a.Skip},
		{"keep", "take the rows, columns or numbers `A,B` as they stand", nil, &a.Keep},
		{"same", "read a misspelt id as another: `WRONG=RIGHT`", nil, &a.Same},
		{"missing", "`MARK` of a pair that cannot be used, such as 9999; rank=0 marks an unranked site", nil, &a.Missing},
	}
}

// flagP returns the value of -p, or 0 without one.
func flagP(c *cli.Context) (int, error) { return flagCount(c, "-p") }

// flagCount returns the number of sites that a flag gives, or 0 without it.
func flagCount(c *cli.Context, flag string) (int, error) {
	name := strings.TrimLeft(flag, "-")
	if !c.IsSet(name) {
		return 0, nil
	}
	n, err := strconv.Atoi(strings.TrimSpace(c.String(name)))
	if name == "at-least" && err == nil && n == 0 {
		return 1, nil // every plan opens a site
	}
	if err != nil || n < 1 {
		return 0, fmt.Errorf("%s is %q; expected a whole number of sites, 1 or more", flag, c.String(name))
	}
	return n, nil
}

func addPartFlags(c *cli.Context, opts *instfile.Options) (err error) {
	opts.OpeningCosts, opts.Capacities = c.Bool("opening-costs"), c.Bool("capacities")
	if c.IsSet("max-distance") {
		opts.MaxDistance = new(c.Float64("max-distance"))
	}
	if c.IsSet("unserved-cost") {
		opts.UnservedCost = new(c.Float64("unserved-cost"))
	}
	if opts.AtLeast, err = flagCount(c, "--at-least"); err != nil {
		return err
	}
	opts.AtMost, err = flagCount(c, "--at-most")
	return err
}

func addInstanceFlags(c *cli.Context, opts *instfile.Options) error {
	ties, err := flagChoice(c, "ties")
	if err != nil {
		return err
	}
	if ties == "pessimistic" {
		opts.Ties = pup.Pessimistic
	}
	prefer, err := flagChoice(c, "prefer")
	if err != nil {
		return err
	}
	opts.PreferHigh, opts.PreferLow = prefer == "high", prefer == "low" && c.IsSet("prefer")
	if opts.Open, err = flagList(c, "open"); err != nil {
		return err
	}
	if opts.Closed, err = flagList(c, "closed"); err != nil {
		return err
	}
	if opts.Rivals, err = flagList(c, "rivals"); err != nil {
		return err
	}
	if c.IsSet("add") && opts.Add == nil { // sweep has read its list
		n, err := strconv.Atoi(strings.TrimSpace(c.String("add")))
		if err != nil || n < 0 {
			return fmt.Errorf("--add is %q; expected a whole number of sites, 0 or more", c.String("add"))
		}
		opts.Add = &n
	}
	opts.Cost, opts.ChooseBy, opts.Given = c.String("cost"), c.String("choose-by"), []string{}
	for _, name := range []string{"cost", "choose-by"} {
		if c.IsSet(name) && strings.TrimSpace(c.String(name)) == "" {
			return fmt.Errorf("--%s is empty; expected a formula such as \"demand * distance\"", name)
		}
	}
	for _, name := range []string{"ties", "delta", "error", "seed"} {
		if c.IsSet(name) {
			opts.Given = append(opts.Given, name)
		}
	}
	opts.Delta, opts.Seed, opts.CostsOnly = c.Float64("delta"), c.Uint64("seed"), c.IsSet("delta")
	return cmp.Or(addPartFlags(c, opts), addErrorFlags(c, opts))
}

func addErrorFlags(c *cli.Context, opts *instfile.Options) error {
	opts.Error, opts.Scenarios = c.Float64("error"), c.Int("scenarios")
	if c.IsSet("scenarios") && (opts.Scenarios < 1 || opts.Scenarios > pup.MaxScenarios) {
		return fmt.Errorf("--scenarios is %d; expected 1 to %d", opts.Scenarios, pup.MaxScenarios)
	}
	if safefile.Ext(c.Args().First()) == ".toml" {
		return nil // the study may state the other, so this is checked once it is read
	}
	return cmp.Or(checkErrorFlags(c), perturb.CheckError(opts.Error))
}

// pricesPlans reports whether the command has a use for --error without --scenarios.
func pricesPlans(c *cli.Context) bool {
	return slices.Contains([]string{"stress", "report", "init"}, c.Command.Name)
}

func checkErrorFlags(c *cli.Context) error {
	switch {
	case c.IsSet("scenarios") && !c.IsSet("error"):
		return errors.New("--scenarios needs the share by which a preference may be off, such as --error 0.2")
	case c.IsSet("error") && !c.IsSet("scenarios") && !pricesPlans(c):
		return fmt.Errorf("%s uses --error only to draw scenarios; add --scenarios 20, or price a given plan with pupgen stress", c.Command.Name)
	}
	return nil
}

func addTableFlags(c *cli.Context, opts *instfile.Options) error {
	opts.Preferences = c.String("preferences")
	if paths := c.StringSlice("customers"); len(paths) > 0 {
		opts.Customers, opts.MoreCustomers = paths[0], paths[1:]
	}
	if paths := c.StringSlice("sites"); len(paths) > 0 {
		opts.Sites, opts.MoreSites = paths[0], paths[1:]
	}
	mark, err := flagChoice(c, "decimal")
	if err != nil {
		return err
	}
	opts.Decimal = map[string]rune{"point": '.', "comma": ','}[mark]
	for _, a := range answerFlags(&opts.Answers) {
		if a.word != nil {
			*a.word = strings.ToLower(c.String(a.name))
		} else if *a.list, err = flagList(c, a.name); err != nil {
			return err
		}
	}
	columns, err := flagList(c, "columns")
	opts.Columns = map[string]string{}
	for _, column := range columns {
		role, header, ok := strings.Cut(column, "=")
		if _, twice := opts.Columns[role]; twice || !ok {
			return fmt.Errorf("--columns has %q; expected ROLE=HEADER, such as site=Store, and each role once", column)
		}
		opts.Columns[role] = header
	}
	for flag, role := range map[string]string{"opening-costs": "opening_cost", "capacities": "capacity"} {
		if _, named := opts.Columns[role]; c.IsSet(flag) && !c.Bool(flag) && !named { // --capacities=false overrides a study
			opts.Columns[role] = ""
		}
	}
	if len(opts.Columns) == 0 {
		opts.Columns = nil
	}
	return err
}
