package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/pupgen/pupgen/internal/files/sheet"
	"github.com/pupgen/pupgen/pup"
	"github.com/pupgen/pupgen/pup/instfile"
	"github.com/pupgen/pupgen/pup/random"
)

func randomCommand() command {
	return command{Command: &cli.Command{
		Name:  "random",
		Usage: "draw an instance of the paper's RND family, or of another",
		Description: "In RND, customers and sites are uniform on a square of side 100, demands on [0, 10], and a cost is\n" +
			"demand x distance. A seed gives the same bytes on every platform.",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "family", Value: "rnd", Usage: "draw from the `FAMILY` " + strings.Join(random.Families(), ", ")},
			&cli.StringFlag{Name: "size", Value: "200x150", Usage: "`CUSTOMERSxSITES` of the instance"},
			&cli.StringFlag{Name: "p", DefaultText: "10, or half the sites if fewer", Usage: "open `N` sites"},
			&cli.Float64Flag{Name: "delta", DefaultText: "0.3 for rnd, else 0", Usage: "draw preferences as distance x U[1-`D`, 1+D]"},
			&cli.Uint64Flag{Name: "seed", Value: 1, Usage: "seed `S` of all draws"},
			outputFlag("write to `FILE`"),
			instanceFormatFlag(),
		},
		Action: runRandom,
	}}
}

func runRandom(c *cli.Context) error {
	format, err := instanceFormat(c)
	if err != nil {
		return err
	}
	customers, sites, err := parseSize(c.String("size"))
	if err != nil {
		return err
	}
	p, err := strconv.Atoi(strings.TrimSpace(c.String("p")))
	if c.IsSet("p") && (err != nil || p < 1) {
		return fmt.Errorf("-p is %q; expected a whole number of sites, 1 or more", c.String("p"))
	}
	if p == 0 {
		p = min(10, (sites+1)/2)
	}
	family, err := flagChoice(c, "family")
	if err != nil {
		return err
	}
	s := random.Settings{Family: family, Customers: customers, Sites: sites, P: p, Delta: c.Float64("delta"), Seed: c.Uint64("seed")}
	if !c.IsSet("delta") {
		s.Delta = s.UsualDelta()
	} else if !s.UsesDelta() {
		note(c, "the family %s has preferences of its own, so --delta is not used", family)
	}
	in, err := random.New(s)
	if err != nil {
		return err
	}
	if family == "clusters" && in.OnDemand() && (format != instfile.Plain || !c.IsSet("format")) {
		return writePoints(c, in, format)
	}
	return writeInstance(c, in, format)
}

// writePoints writes the sites of a map as a table, in CSV unless another is asked for.
func writePoints(c *cli.Context, in *pup.Instance, format instfile.Format) error {
	if format == instfile.Plain {
		format = instfile.CSV
	}
	rows := [][]sheet.Cell{{sheet.Text("id"), sheet.Text("x"), sheet.Text("y")}}
	for j := range in.NumSites() {
		site := in.Site(j)
		rows = append(rows, []sheet.Cell{sheet.Text(site.ID), sheet.Number(site.Location.X), sheet.Number(site.Location.Y)})
	}
	err := writeOutput(c, c.String("output"), func(w io.Writer) error { return sheet.Write(w, sheet.Format(format), slices.Values(rows)) })
	if err == nil {
		note(c, "the table holds the points alone: read it with -p %d --round down", in.P())
	}
	return err
}

func parseSize(size string) (customers, sites int, err error) {
	first, second, _ := strings.Cut(strings.ToLower(size), "x")
	customers, firstErr := strconv.Atoi(strings.TrimSpace(first))
	sites, secondErr := strconv.Atoi(strings.TrimSpace(second))
	if errors.Join(firstErr, secondErr) != nil {
		return 0, 0, fmt.Errorf("--size is %q; expected customers x sites, such as 200x150", size)
	}
	return customers, sites, nil
}
